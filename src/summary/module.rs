//! Which of a module's predicates can be reduced, and which of those others can name.

use std::collections::{BTreeMap, BTreeSet};

use ahash::HashSet;

use super::callees::is_built_in;
use super::clause::{Callee, Goal, Term};
use super::convert::{Converted, convert};
use crate::program::summary::PRIMITIVES;
use crate::program::{ClauseId, Control, EntryKind, PredicateId, Program, Tabling};
use crate::syntax::{Atom, Node, TermId};

/// A predicate with a clause of more nodes than this is left as it is.
const LARGEST_CLAUSE: usize = 1000;

pub struct Predicate {
    pub name: Atom,
    pub arity: usize,
    pub clauses: Vec<(ClauseId, Converted)>,
    /// It is exported, or named by something other than a goal of a reducible clause.
    pub visible: bool,
    /// Its number in the order of the source, which does not depend on other files.
    pub rank: usize,
}

pub struct Module {
    /// The reducible predicates, in the order of the source.
    pub order: Vec<PredicateId>,
    pub predicates: BTreeMap<PredicateId, Predicate>,
}

/// The predicates that have a clause, in the order of the first.
pub fn defined(program: &Program) -> Vec<PredicateId> {
    let mut seen = HashSet::default();
    program
        .clauses
        .iter()
        .map(|clause| clause.predicate)
        .filter(|&id| !program.is_model(id) && seen.insert(id))
        .collect()
}

/// The heads and bodies of the module's clauses, and its queries.
fn code(program: &Program) -> impl Iterator<Item = (Option<PredicateId>, TermId)> {
    let clauses = program.clauses.iter().filter(|clause| !program.is_model(clause.predicate));
    let queries = program.directives.iter().filter_map(|entry| match entry.kind {
        EntryKind::Goal { goal, .. } => Some((None, goal)),
        EntryKind::Pattern { .. } => None,
    });
    clauses
        .flat_map(|clause| clause.body.into_iter().chain([clause.head]).map(|term| (Some(clause.predicate), term)))
        .chain(queries)
}

fn functors(program: &Program, term: TermId) -> impl Iterator<Item = (Atom, usize)> {
    program.terms.subterms(term).filter_map(|part| match program.terms.node(part) {
        Node::Text(name, _) => Some((name, 0)),
        _ => program.terms.functor(part).map(|(name, arguments)| (name, arguments.len())),
    })
}

/// The built-ins that the module calls, or could through a closure.
pub fn built_ins(program: &Program) -> BTreeSet<(String, u32)> {
    let mut found = HashSet::default();
    for goal in code(program).flat_map(|(_, term)| Control::goals(&program.terms, term)) {
        let Some((name, arguments)) = program.terms.functor(goal) else { continue };
        found.insert((name, arguments.len()));
        let closures = arguments.iter().flat_map(|&argument| functors(program, argument));
        found.extend(closures.flat_map(|(name, arity)| (arity..arity + 8).map(move |arity| (name, arity))));
    }
    let found = found.into_iter().filter(|&(name, arity)| is_built_in(program, name, arity));
    let can_be_redefined = |&(name, _): &(Atom, usize)| ![Atom::EQUALS, Atom::TRUE, Atom::FAIL].contains(&name);
    found.filter(can_be_redefined).map(|(name, arity)| (program.atoms.text(name).into(), arity as u32)).collect()
}

/// The functors within the arguments of the built-ins that treat clauses as data.
fn reflected(program: &Program) -> HashSet<(Atom, usize)> {
    let is_reflection = |name| ["assert", "retract", "clause"].iter().any(|&w| program.atoms.text(name).starts_with(w));
    let parts = code(program).flat_map(|(_, term)| program.terms.subterms(term));
    let uses = parts.filter_map(|part| program.terms.functor(part)).filter(|&(name, _)| is_reflection(name));
    let head = |mut clause| {
        while let Some((Atom::COLON, &[_, inner]) | (Atom::NECK, &[inner, _])) = program.terms.functor(clause) {
            clause = inner;
        }
        functors(program, clause).next()
    };
    uses.filter_map(|(_, arguments)| head(*arguments.first()?)).collect()
}

fn is_reducible(program: &Program, id: PredicateId) -> bool {
    let (predicate, module) = (program.predicate(id), program.first_module());
    let is_plain_node = |part| match program.terms.node(part) {
        Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } | Node::Compound { arity: 0, .. } => false,
        Node::Compound { name, .. } => !PRIMITIVES.contains(&program.atoms.text(name)),
        _ => true,
    };
    let is_plain = |&clause: &ClauseId| {
        let clause = program.clause(clause);
        let nodes = || clause.body.into_iter().chain([clause.head]).flat_map(|term| program.terms.subterms(term));
        clause.module == module
            && clause.location.file == program.roots[0]
            && !clause.single_sided
            && nodes().nth(LARGEST_CLAUSE).is_none()
            && nodes().all(is_plain_node)
    };
    predicate.module == module
        && !(predicate.open || predicate.unordered || predicate.conditional || predicate.hook)
        && !(predicate.transparent || predicate.delays)
        && predicate.tabling == Tabling::None
        && predicate.meta_arguments.is_empty()
        && predicate.clauses.iter().all(is_plain)
}

impl Module {
    pub fn new(program: &Program) -> Module {
        let reflected = reflected(program);
        let functor = |id| (program.predicate(id).name, program.predicate(id).arity as usize);
        let mut order = defined(program);
        order.retain(|&id| is_reducible(program, id) && !reflected.contains(&functor(id)));
        let predicate = |(rank, &id): (usize, &PredicateId)| {
            let clauses = program.predicate(id).clauses.iter().map(|&id| (id, convert(program, program.clause(id))));
            let (name, arity) = functor(id);
            (id, Predicate { name, arity, clauses: clauses.collect(), visible: false, rank })
        };
        let mut module = Module { predicates: order.iter().enumerate().map(predicate).collect(), order };
        module.mark_visible(program);
        module
    }

    /// Leaves every predicate as it is.
    pub fn empty() -> Module {
        Module { order: Vec::new(), predicates: BTreeMap::new() }
    }

    fn mark_visible(&mut self, program: &Program) {
        // A closure has fewer arguments than its predicate, so each name goes with the least arity that it has.
        let mut named = BTreeMap::<Atom, usize>::new();
        let mut note = |(name, arity): (Atom, usize)| {
            named.entry(name).and_modify(|least| *least = arity.min(*least)).or_insert(arity);
        };
        let left = code(program).filter(|(id, _)| id.is_none_or(|id| !self.predicates.contains_key(&id)));
        left.flat_map(|(_, term)| functors(program, term)).for_each(&mut note);
        self.data().flat_map(Term::parts).filter_map(name_and_arity).for_each(&mut note);
        for id in defined(program) {
            if let Tabling::Aggregating(combiners) = &program.predicate(id).tabling {
                combiners.iter().for_each(|&(name, arity)| note((name, arity as usize)));
            }
        }
        let exports: HashSet<_> = program.modules[&program.first_module()].exports.iter().copied().collect();
        for predicate in self.predicates.values_mut() {
            predicate.visible = exports.contains(&(predicate.name, predicate.arity as u32))
                || named.get(&predicate.name).is_some_and(|&least| least <= predicate.arity);
        }
        for entry in program.entries.iter().chain(&program.directives) {
            if let EntryKind::Pattern { predicate, .. } = entry.kind {
                self.predicates.entry(predicate).and_modify(|predicate| predicate.visible = true);
            }
        }
    }

    pub fn in_order(&self) -> impl Iterator<Item = (PredicateId, &Predicate)> {
        self.order.iter().map(|&id| (id, &self.predicates[&id]))
    }

    /// The predicate that the goal calls, if that is to vanish.
    pub fn private_callee(&self, goal: &Goal) -> Option<PredicateId> {
        let Goal::Call(_, Callee::Own(id), _) = goal else { return None };
        self.predicates.get(id).filter(|predicate| !predicate.visible).map(|_| *id)
    }

    /// The terms that the reducible clauses build.
    pub fn data(&self) -> impl Iterator<Item = &Term> {
        fn of_goal(goal: &Goal) -> Vec<&Term> {
            if let Goal::Call(goal, ..) = goal { goal.arguments().iter().collect() } else { goal.terms() }
        }
        let clauses = self.in_order().flat_map(|(_, predicate)| &predicate.clauses).map(|(_, it)| &it.clause);
        clauses.flat_map(|clause| clause.head.iter().chain(clause.goals().flat_map(of_goal)))
    }

    /// The groups of private predicates that call one another, callees first.
    pub fn private_groups(&self) -> Vec<Vec<PredicateId>> {
        let callees = |id: PredicateId| self.predicates[&id].goals().filter_map(|goal| self.private_callee(goal));
        let private = || self.in_order().filter(|(_, predicate)| !predicate.visible).map(|(id, _)| id);
        let mut callers = BTreeMap::<PredicateId, Vec<PredicateId>>::new();
        private().for_each(|id| callees(id).for_each(|callee| callers.entry(callee).or_default().push(id)));
        // Kosaraju's two searches, the first along the calls backwards.
        let mut seen = HashSet::default();
        let backwards = |id| callers.get(&id).cloned().unwrap_or_default();
        let finished: Vec<_> = private().flat_map(|id| search(id, &backwards, &mut seen)).collect();
        seen.clear();
        let groups = finished.iter().rev().map(|&id| search(id, &|id| callees(id).collect(), &mut seen));
        groups.filter(|group| !group.is_empty()).collect()
    }
}

impl Predicate {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.clauses.iter().flat_map(|(_, converted)| converted.clause.goals())
    }
}

pub fn name_and_arity(term: &Term) -> Option<(Atom, usize)> {
    match *term {
        Term::Struct(name, _) | Term::Text(name, _) => Some((name, term.arguments().len())),
        _ => None,
    }
}

/// What `start` newly reaches, each after all that it reaches.
fn search(
    start: PredicateId,
    next: &impl Fn(PredicateId) -> Vec<PredicateId>,
    seen: &mut HashSet<PredicateId>,
) -> Vec<PredicateId> {
    let (mut finished, mut pending) = (Vec::new(), vec![(start, false)]);
    while let Some((id, is_done)) = pending.pop() {
        if is_done {
            finished.push(id);
        } else if seen.insert(id) {
            pending.push((id, true));
            pending.extend(next(id).into_iter().map(|next| (next, false)));
        }
    }
    finished
}
