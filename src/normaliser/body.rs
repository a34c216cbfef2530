//! Control constructs.

use super::*;
use crate::domains::VarSet;
use crate::program::Control;
use crate::syntax::{Atom, TermId};

/// Runs `action` on a stack that has room for a few more frames, however deep the source nests.
#[inline]
pub(super) fn deeper<R>(action: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(64 << 10, 1 << 20, action)
}

impl Normaliser<'_> {
    /// With `is_source`, the goals are the clause's own and have program points.
    pub(super) fn body(&mut self, mut body: TermId, module: Atom, is_source: bool) {
        loop {
            match Control::of(&self.terms, body) {
                Control::And(first, rest) => {
                    deeper(|| self.body(first, module, is_source));
                    body = rest;
                    continue;
                }
                Control::Or(first, second) => {
                    self.either(
                        |this| this.body(first, module, is_source),
                        |this| this.body(second, module, is_source),
                    );
                }
                Control::If { condition, then, otherwise: None, .. } => {
                    deeper(|| self.body(condition, module, is_source));
                    body = then;
                    continue;
                }
                Control::If { condition, then, otherwise: Some(otherwise), .. } => self.either(
                    |this| [condition, then].into_iter().for_each(|part| this.body(part, module, is_source)),
                    |this| {
                        this.failure_of(condition, module);
                        this.body(otherwise, module, is_source);
                    },
                ),
                Control::Not(goal) => self.either(
                    |this| {
                        this.body(goal, module, is_source);
                        this.fail();
                    },
                    |this| this.failure_of(goal, module),
                ),
                Control::Goal(goal) if is_source => self.source_goal(goal, module),
                Control::Goal(goal) | Control::Silent(goal) => {
                    self.call(goal, &[], module);
                    self.after_goal();
                }
            }
            return;
        }
    }

    fn source_goal(&mut self, goal: TermId, module: Atom) {
        self.draft.goal += 1;
        self.draft.fuel = super::goal::FUEL;
        if self.settings.marks_goal_starts {
            self.emit(Op::Before);
        }
        self.call(goal, &[], module);
        self.after_goal();
        self.emit(Op::After);
    }

    /// A disjunction.
    pub(super) fn either(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let fork = self.emit(Op::Fork(0));
        let (first_jump, first_defined) = self.branch(first);
        self.code.instructions[fork as usize].op = Op::Fork(self.here());
        self.emit(Op::Nothing);
        let (second_jump, second_defined) = self.branch(second);
        self.draft.has_failed |= first_defined.is_none() && second_defined.is_none();
        first_defined.iter().chain(&second_defined).for_each(|defined| self.draft.defined.union_with(defined));
        for (jump, defined) in [(first_jump, first_defined), (second_jump, second_defined)] {
            let mut missing = defined.map(|defined| self.draft.defined.difference(&defined)).unwrap_or_default();
            missing.subtract(&self.draft.slot_names);
            let slots =
                Vars::pushed(&mut self.code.variables, missing.iter().map(|variable| self.draft.slot(variable)));
            self.code.instructions[jump as usize].op = Op::Jump(self.here(), slots);
        }
    }

    /// A disjunction with a branch for each item.
    pub(super) fn any_of<T: Copy>(&mut self, items: &[T], branch: &impl Fn(&mut Self, T)) {
        match items {
            [] => self.fail(),
            [only] => branch(self, *only),
            _ => {
                let (left, right) = items.split_at(items.len() / 2);
                self.either(|this| this.any_of(left, branch), |this| this.any_of(right, branch));
            }
        }
    }

    /// Runs `action` for what it calls and stores, and drops its bindings.
    pub(super) fn aside(&mut self, action: impl FnOnce(&mut Self)) {
        self.either(
            |this| {
                action(this);
                this.fail();
            },
            |_| {},
        );
    }

    /// Gives the jump that ends the branch, and the variables that it defines if it can succeed.
    fn branch(&mut self, write: impl FnOnce(&mut Self)) -> (Address, Option<VarSet>) {
        let draft = &self.draft;
        let (defined, counters, known, had_failed) =
            (draft.defined.clone(), draft.counters.clone(), draft.known_trail.len(), draft.has_failed);
        self.draft.has_failed = false;
        deeper(|| write(self));
        self.draft.unlearn_since(known);
        self.draft.counters = counters;
        let has_failed = std::mem::replace(&mut self.draft.has_failed, had_failed);
        let defined = std::mem::replace(&mut self.draft.defined, defined);
        (self.emit(Op::Nothing), (!has_failed).then_some(defined))
    }

    /// Marks a place where terms may have been changed behind our back.
    pub(super) fn distrust(&mut self) {
        let defined = self.draft.defined.clone();
        let mut slots: VarSet = defined.iter().map(|variable| self.draft.slot(variable)).collect();
        if self.assumptions.mutates() {
            slots.extend(0..self.arity);
        }
        let slots = Vars::pushed(&mut self.code.variables, slots.iter());
        self.emit(Op::Distrust(slots));
    }

    /// Any binding may have woken a goal that uses global variables, or changes a term.
    pub(super) fn after_goal(&mut self) {
        if self.assumptions.hazard >= Hazard::GlobalVariables {
            self.distrust();
        }
    }
}
