//! Which of a module's predicates can be reduced, and which of those others can name.

use std::collections::{BTreeMap, BTreeSet};

use ahash::HashSet;

use super::clause::{Callee, Goal, Term};
use super::convert::{Converted, convert};
use crate::builtins::Flag;
use crate::program::summary::PRIMITIVES;
use crate::program::{CallGraph, ClauseId, EntryKind, GoalId, PredicateId, Program, Tabling};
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

#[derive(Default)]
pub struct Module {
    /// The reducible predicates, in the order of the source.
    pub order: Vec<PredicateId>,
    pub predicates: BTreeMap<PredicateId, Predicate>,
    /// The groups of private predicates that call one another, callees first.
    pub private_groups: Vec<Vec<PredicateId>>,
}

/// The predicates that have a clause, in the order of the first.
pub fn defined(program: &Program) -> Vec<PredicateId> {
    let mut seen = HashSet::default();
    program.source_clauses().map(|(_, clause)| clause.predicate).filter(|&id| seen.insert(id)).collect()
}

/// The heads and bodies of the module's clauses, and its queries.
fn code(program: &Program) -> impl Iterator<Item = (Option<PredicateId>, TermId)> {
    let clauses =
        program.source_clauses().flat_map(|(_, clause)| clause.parts().map(|part| (Some(clause.predicate), part)));
    clauses.chain(program.entries.queries().map(|query| (None, query.term)))
}

fn functors(program: &Program, term: TermId) -> impl Iterator<Item = (Atom, usize)> {
    program.terms.subterms(term).filter_map(|part| match program.terms.node(part) {
        Node::Text(name, _) => Some((name, 0)),
        _ => program.terms.functor(part).map(|(name, arguments)| (name, arguments.len())),
    })
}

/// The built-ins that the module calls, or could through a closure.
pub fn built_ins(program: &Program) -> BTreeSet<(String, u32)> {
    let mut found = BTreeSet::new();
    for goal in code(program).flat_map(|(_, term)| program.leaves(term)) {
        // A closure may be given more arguments.
        for ((name, arity), index) in
            functors(program, goal).zip(0..).filter(|it| !program.builtins_named(it.0.0).is_empty())
        {
            let is_built_in = |&arity: &u32| {
                program.builtin(name, arity).is_some_and(|builtin| !builtin.has(Flag::Fixed) && !builtin.is_private())
                    && program.resolve(program.first_module(), name, arity).is_none()
            };
            let arities = (arity as u32..).take(if index == 0 { 1 } else { 8 }).filter(is_built_in);
            found.extend(arities.map(|arity| (program.text(name).to_owned(), arity)));
        }
    }
    found
}

fn is_reducible(program: &Program, id: PredicateId) -> bool {
    let (predicate, module) = (&program.predicates[id], program.first_module());
    let is_plain_node = |part| match program.terms.node(part) {
        Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } | Node::Compound { arity: 0, .. } => false,
        Node::Compound { name, .. } => !PRIMITIVES.contains(&program.text(name)),
        _ => true,
    };
    let is_plain = |&clause: &ClauseId| {
        let (body, clause) = (program.body(clause), &program.clauses[clause]);
        let nodes = || clause.parts().flat_map(|term| program.terms.subterms(term));
        // A qualified goal is kept whole, and a cut in it would prune the clause that it is unfolded into.
        let hides_cut =
            |id: GoalId| body[id].written != body[id].term && body.within(id).any(|it| body[it].cuts_clause);
        clause.module == module
            && clause.location.file == program.roots[0]
            && !clause.single_sided
            && nodes().nth(LARGEST_CLAUSE).is_none()
            && nodes().all(is_plain_node)
            && !body.goals.indices().any(hides_cut)
    };
    predicate.module == module
        && !(predicate.open || predicate.unordered || predicate.conditional || predicate.hook)
        && !(predicate.transparent || predicate.delays)
        && predicate.tabling == Tabling::None
        && !predicate.is_meta_predicate()
        && !program.entries.survey(program).uses_as_clause(predicate.name, predicate.arity)
        && predicate.clauses.iter().all(is_plain)
}

impl Module {
    pub fn new(program: &Program) -> Module {
        let mut order = defined(program);
        order.retain(|&id| is_reducible(program, id));
        let predicate = |(rank, &id): (usize, &PredicateId)| {
            let clauses = program.predicates[id].clauses.iter().map(|&id| (id, convert(program, id)));
            let (name, arity) = (program.predicates[id].name, program.predicates[id].arity as usize);
            (id, Predicate { name, arity, clauses: clauses.collect(), visible: false, rank })
        };
        let mut module =
            Module { predicates: order.iter().enumerate().map(predicate).collect(), order, private_groups: Vec::new() };
        module.mark_visible(program);
        module.private_groups = module.find_private_groups(program);
        module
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
            if let Tabling::Aggregating(combiners) = &program.predicates[id].tabling {
                combiners.iter().for_each(|&(name, arity)| note((name, arity as usize)));
            }
        }
        let exports: HashSet<_> = program.modules[&program.first_module()].exports.iter().copied().collect();
        for predicate in self.predicates.values_mut() {
            predicate.visible = exports.contains(&(predicate.name, predicate.arity as u32))
                || named.get(&predicate.name).is_some_and(|&least| least <= predicate.arity);
        }
        for entry in program.entries.all() {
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

    fn find_private_groups(&self, program: &Program) -> Vec<Vec<PredicateId>> {
        let graph = CallGraph::with_edges(program, |clause| {
            let callees = CallGraph::called_by(program, clause).into_iter();
            callees.filter(|callee| self.predicates.get(callee).is_some_and(|it| !it.visible)).collect()
        });
        let mut groups = graph.components();
        groups.retain(|group| self.predicates.get(&group[0]).is_some_and(|predicate| !predicate.visible));
        groups.iter_mut().for_each(|group| group.sort_by_key(|id| self.predicates[id].rank));
        groups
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
