//! How predicates use their arguments. This decides only which distinctions are worth making, never what is true.

use ahash::{AHashMap, AHashSet};
use index_vec::IndexVec;

use crate::builtins::Role;
use crate::program::{Builtin, Callee, ClauseId, PredicateId, Program, is_control};
use crate::syntax::{Arena, Atom, Node, TermId};

/// How many calls deep an argument is followed to see whether it is inspected.
const REACH: usize = 3;

type Argument = (PredicateId, usize);

#[derive(Default)]
pub struct ArgumentUses {
    /// By predicate, for each reach.
    inspected: IndexVec<PredicateId, [Option<u64>; REACH + 1]>,
    called: AHashMap<Argument, bool>,
}

fn bit(position: usize) -> u64 {
    1u64.checked_shl(position as u32).unwrap_or(0)
}

impl ArgumentUses {
    /// A bit for each of the first 64 positions whose functor may choose a clause. The functors of a ground
    /// argument that is only handed back would just multiply the call patterns.
    pub fn inspected(&mut self, program: &Program, id: PredicateId) -> u64 {
        self.inspected.resize(program.predicates.len(), Default::default());
        self.inspected_within(program, id, REACH)
    }

    /// What [`Self::inspected`] gave.
    pub fn known_inspected(&self, id: PredicateId) -> Option<u64> {
        self.inspected.get(id)?[REACH]
    }

    fn inspected_within(&mut self, program: &Program, id: PredicateId, reach: usize) -> u64 {
        if let Some(known) = self.inspected[id][reach] {
            return known;
        }
        let (terms, mut inspected) = (&program.terms, 0);
        for &clause in &program.predicates[id].clauses {
            let head = terms.arguments(program.clauses[clause].head);
            let positions = |keep: &dyn Fn(Node) -> bool| {
                head.iter().enumerate().take(64).filter(|it| keep(terms.node(*it.1))).fold(0, |all, it| all | bit(it.0))
            };
            let positions_of = |term| positions(&|node| node == terms.node(term));
            inspected |= positions(&|node| !matches!(node, Node::Var(_)));
            if inspected.count_ones() as usize == head.len().min(64) {
                break;
            }
            for goal in program.body(clause).numbered() {
                let arguments = terms.arguments(goal.term);
                inspected |= if goal.callee == Callee::Unknown { positions_of(goal.term) } else { 0 };
                let looked_into = match goal.callee {
                    _ if arguments.iter().all(|&argument| positions_of(argument) & !inspected == 0) => 0,
                    Callee::Predicate(callee) if reach > 0 => self.inspected_within(program, callee, reach - 1),
                    Callee::Builtin(builtin) if builtin.primitive.is_some() => u64::MAX,
                    Callee::Builtin(_) => goal.nested.iter().fold(0, |all, &(position, _)| all | bit(position)),
                    _ => 0,
                };
                let looked_at = arguments.iter().enumerate().filter(|it| looked_into & bit(it.0) != 0);
                inspected = looked_at.fold(inspected, |all, (_, &argument)| all | positions_of(argument));
            }
        }
        self.inspected[id][reach] = Some(inspected);
        inspected
    }

    /// Whether the argument may end up being used as code, here or in what it is passed on to.
    pub fn is_called(&mut self, program: &Program, start: Argument) -> bool {
        if let Some(&known) = self.called.get(&start) {
            return known;
        }
        let (mut seen, mut pending) = (AHashSet::from([start]), vec![start]);
        while let Some(argument @ (id, position)) = pending.pop() {
            let (predicate, mut passed_on) = (&program.predicates[id], Vec::new());
            let is_used =
                |&clause: &ClauseId| !program.is_model(id) && uses_as_code(program, clause, position, &mut passed_on);
            let known = self.called.get(&argument).copied();
            if known.unwrap_or_else(|| predicate.takes_code(position) || predicate.clauses.iter().any(is_used)) {
                self.called.insert(start, true);
                return true;
            }
            pending.extend(passed_on.into_iter().filter(|&argument| seen.insert(argument)));
        }
        self.called.extend(seen.into_iter().map(|argument| (argument, false)));
        false
    }
}

fn uses_as_code(program: &Program, clause: ClauseId, position: usize, passed_on: &mut Vec<Argument>) -> bool {
    let (terms, argument) = (&program.terms, program.terms.arguments(program.clauses[clause].head)[position]);
    let argument = if let Some((Atom::COLON, &[_, inner])) = terms.functor(argument) { inner } else { argument };
    let wanted @ Node::Var(_) = terms.node(argument) else { return false };
    let is_it = |&term: &TermId| terms.node(term) == wanted;
    let is_in =
        |term: TermId| may_be_closure(program, terms, term) && terms.subterms(term).take(64).any(|part| is_it(&part));
    program.body(clause).goals.iter().any(|goal| {
        let arguments = terms.arguments(goal.term);
        match goal.callee {
            Callee::Predicate(next) => {
                let passed = arguments.iter().enumerate().filter(|&(_, argument)| is_it(argument) || is_in(*argument));
                passed_on.extend(passed.map(|(position, _)| (next, position)));
                false
            }
            Callee::Builtin(builtin) if matches!(builtin.roles[..], [Role::Asserted | Role::Removed | Role::Inspected, ..]) => {
                let is_rule = |clause| matches!(terms.functor(clause), Some((Atom::NECK | Atom::COLON, parts)) if parts.iter().any(is_it));
                arguments.first().is_some_and(|clause| is_it(clause) || is_rule(*clause))
            }
            _ => is_it(&goal.term),
        }
    })
}

/// Whether a call with this functor, given more arguments perhaps, could run something.
pub fn may_be_closure(program: &Program, terms: &Arena, term: TermId) -> bool {
    terms.functor(term).is_some_and(|(name, arguments)| match name {
        Atom::CONS | Atom::NIL | Atom::OPAQUE | Atom::MINUS | Atom::PLUS | Atom::SLASH => false,
        Atom::COLON | Atom::CARET | Atom::NECK | Atom::CURLY => true,
        _ => {
            let fits = |it: &Builtin| it.is_variadic || it.arity() >= arguments.len();
            is_control(name, arguments.len())
                || !program.predicates_named(name).is_empty()
                || program.builtins_named(name).iter().any(fits)
        }
    })
}
