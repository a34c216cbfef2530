//! What control tells: the else branch, and the clauses after a cut, run only if a guard has failed.

use smallvec::SmallVec;

use super::goal::Callee;
use super::loops::Comparison;
use super::primitives::Primitive;
use super::*;
use crate::domains::{Cell, Property, Var, VarSet};
use crate::program::{Clause, Control};
use crate::syntax::{Atom, TermId};

/// A predicate's later cuts are not looked at.
const MOST_GUARDS: usize = 48;
/// Of the guards whose heads clash with a clause's, one tells it much the same as the next.
const MOST_CLASHING: usize = 2;
const LONGEST_GUARD: usize = 8;

type Conditions = SmallVec<[Condition; 4]>;

/// The head and the tests of a clause up to its cut, in terms of the arguments.
pub(super) struct Guard {
    conditions: Slice<Condition>,
    /// Set if a comparison of two arguments or integers is all there is to it.
    comparison: Option<Comparison>,
}

/// Reads a guard. A variable that it meets first is its own, and may be used only in a term to match.
struct Reading {
    conditions: Conditions,
    /// For the terms to match, the index of the condition and the variables.
    matched: SmallVec<[(usize, VarSet); 4]>,
}

impl Normaliser<'_> {
    /// A goal that was delayed can make any unification fail, and bind any variable.
    pub(super) fn trusts_control(&self) -> bool {
        self.settings.reads_control && self.assumptions.hazard == Hazard::None && !self.program.sets_occurs_check
    }

    /// Emits what holds if the goal has failed.
    pub(super) fn failure_of(&mut self, goal: TermId, module: Atom) {
        if !self.trusts_control() {
            return;
        }
        self.count_failure(goal, module);
        let mut reading = Reading::new();
        if self
            .conjuncts(goal)
            .is_some_and(|goals| goals.iter().all(|&goal| self.read_test(goal, module, &mut reading)))
        {
            self.refute(reading);
        }
    }

    pub(super) fn failure_of_unification(&mut self, left: TermId, right: TermId) {
        let mut reading = Reading::new();
        if self.trusts_control() && self.read_unification(left, right, &mut reading) {
            self.refute(reading);
        }
    }

    fn refute(&mut self, reading: Reading) {
        let conditions = Slice::pushed(&mut self.code.conditions, reading.finish());
        self.emit(Op::Refute(conditions));
    }

    /// Emits what the cuts of earlier clauses imply for the arguments.
    pub(super) fn refute_earlier(&mut self, guards: &[Guard], head: &[TermId]) {
        let mut clashing = 0;
        for guard in guards {
            let clashes = self.code[guard.conditions].iter().any(|condition| {
                matches!(*condition, Condition::Unifies(position, Cell::Functor(functor))
                    if self.functor_of(self.terms.node(head[position as usize])).is_some_and(|own| own != functor))
            });
            clashing += usize::from(clashes);
            if !clashes || clashing <= MOST_CLASHING {
                self.emit(Op::Refute(guard.conditions));
            }
        }
    }

    pub(super) fn failed_comparisons(guards: &[Guard]) -> impl Iterator<Item = Comparison> {
        guards.iter().filter_map(|guard| guard.comparison)
    }

    /// Adds the guard of the clause, if it has a cut that only tests come before.
    pub(super) fn add_guard(&mut self, clause: &Clause, guards: &mut Vec<Guard>) {
        let Some(mut rest) = clause.body.filter(|_| guards.len() < MOST_GUARDS && !clause.single_sided) else { return };
        let mut tests = SmallVec::<[TermId; 4]>::new();
        loop {
            let (first, after) = match Control::of(&self.terms, rest) {
                Control::And(first, after) => (first, Some(after)),
                _ => (rest, None),
            };
            if self.starts_with_cut(first) {
                break;
            }
            let Some(after) = after.filter(|_| tests.len() < LONGEST_GUARD) else { return };
            tests.push(first);
            rest = after;
        }
        let head = self.program.terms.arguments(clause.head);
        self.draft.reset(clause.variable_count, head.len() as u32, 0);
        let mut others = SmallVec::<[(Var, TermId); 4]>::new();
        for (slot, &argument) in (0..).zip(head) {
            match self.as_new_variable(argument) {
                Some(variable) => self.draft.adopt(variable, slot),
                None => others.push((slot, argument)),
            }
        }
        let mut reading = Reading::new();
        let is_readable = others.iter().all(|&(slot, argument)| self.read_match(slot, argument, &mut reading))
            && tests.iter().all(|&test| self.read_test(test, clause.module, &mut reading));
        if is_readable {
            let comparison = match tests[..] {
                [test] if others.is_empty() => self.comparison_of_arguments(test, clause.module),
                _ => None,
            };
            guards.push(Guard { conditions: Slice::pushed(&mut self.code.conditions, reading.finish()), comparison });
        }
    }

    fn starts_with_cut(&self, mut goal: TermId) -> bool {
        loop {
            match self.terms.functor(goal) {
                Some((Atom::SINGLE | Atom::COMMA, &[first, ..])) => goal = first,
                functor => return matches!(functor, Some((Atom::CUT, []))),
            }
        }
    }

    fn conjuncts(&self, mut goal: TermId) -> Option<SmallVec<[TermId; 4]>> {
        let mut goals = SmallVec::new();
        while let Control::And(first, rest) = Control::of(&self.terms, self.unaliased(goal)) {
            goals.push(first);
            goal = rest;
            if goals.len() > LONGEST_GUARD {
                return None;
            }
        }
        goals.push(goal);
        Some(goals)
    }

    pub(super) fn resolved(&self, goal: TermId, module: Atom) -> Option<(Callee, Atom, SmallVec<[TermId; 4]>)> {
        let goal = self.unaliased(goal);
        let (name, arguments) =
            self.terms.functor(goal).filter(|_| module != Atom::OPAQUE || self.is_from_model(goal))?;
        let module = if self.is_from_model(goal) { Atom::MODELS } else { module };
        Some((self.callee(module, name, arguments.len()), name, arguments.into()))
    }

    fn read_test(&mut self, goal: TermId, module: Atom, reading: &mut Reading) -> bool {
        let Some((callee, name, arguments)) = self.resolved(goal, module) else { return false };
        if let (Callee::Primitive(Primitive::Unify), &[left, right]) = (callee, &arguments[..]) {
            return self.read_unification(left, right, reading);
        }
        let all = self.opaque(&arguments);
        if !self.is_small(all) || !self.variables_in(all).is_subset(&self.draft.defined) {
            return false;
        }
        let has_variable = arguments.iter().any(|&argument| self.as_variable(argument).is_some());
        let condition = match (callee, &arguments[..]) {
            (Callee::Primitive(Primitive::True), _) => return name != Atom::CUT,
            (Callee::Primitive(Primitive::Test(property)), &[term]) if has_variable => {
                Condition::Has(self.slot_holding(term), property)
            }
            (Callee::Primitive(primitive @ (Primitive::Identical | Primitive::Distinct)), &[left, right])
                if has_variable =>
            {
                let (slot, term) = self.comparands(left, right);
                if primitive == Primitive::Identical {
                    Condition::Identical(slot, term)
                } else {
                    Condition::Distinct(slot, term)
                }
            }
            (Callee::Builtin(..), [_, _])
                if matches!(self.program.atoms.text(name), "<" | ">" | "=<" | ">=" | "=:=" | "=\\=") =>
            {
                Condition::Compares(self.cells_of_variables(all))
            }
            (_, &[inner]) if name == Atom::NOT => {
                let opposite = match self.resolved(inner, module) {
                    Some((Callee::Primitive(Primitive::Test(Property::Free)), _, term)) => (term[0], Property::Bound),
                    Some((Callee::Primitive(Primitive::Test(Property::Bound)), _, term)) => (term[0], Property::Free),
                    _ => return false,
                };
                if self.as_variable(opposite.0).is_none() {
                    return false;
                }
                Condition::Has(self.slot_holding(opposite.0), opposite.1)
            }
            _ => return false,
        };
        reading.conditions.push(condition);
        true
    }

    fn read_unification(&mut self, left: TermId, right: TermId, reading: &mut Reading) -> bool {
        let is_old = |this: &Self, term| this.as_variable(term).is_some() && this.as_new_variable(term).is_none();
        let (variable, term) = if is_old(self, left) { (left, right) } else { (right, left) };
        is_old(self, variable) && {
            let slot = self.slot_holding(variable);
            self.read_match(slot, term, reading)
        }
    }

    fn read_match(&mut self, slot: Var, term: TermId, reading: &mut Reading) -> bool {
        let term = self.unaliased(term);
        if self.as_new_variable(term).is_some() {
            return false;
        }
        let cell = if self.as_variable(term).is_some() {
            Cell::Var(self.slot_holding(term))
        } else {
            let arguments = self.terms.arguments(term);
            let distinct: VarSet = arguments.iter().filter_map(|&argument| self.as_new_variable(argument)).collect();
            let functor = self.functor_of(self.terms.node(term)).filter(|_| distinct.len() == arguments.len());
            functor.map_or(Cell::Opaque(0), Cell::Functor)
        };
        let variables = self.variables_in(term);
        if !matches!(cell, Cell::Var(_)) {
            reading.matched.push((reading.conditions.len(), variables));
        }
        reading.conditions.push(Condition::Unifies(slot, cell));
        true
    }
}

impl Reading {
    fn new() -> Self {
        Reading { conditions: Conditions::new(), matched: SmallVec::new() }
    }

    /// A functor's arguments match anything only if no other term has them.
    fn finish(mut self) -> Conditions {
        for (index, variables) in &self.matched {
            let is_tied = self.matched.iter().any(|(other, theirs)| other != index && variables.meets(theirs));
            if let Condition::Unifies(_, cell) = &mut self.conditions[*index]
                && is_tied
            {
                *cell = Cell::Opaque(0);
            }
        }
        self.conditions
    }
}
