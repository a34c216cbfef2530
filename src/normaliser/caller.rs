//! What the writers of particular goals ask of the expander above them: to branch, and to write other goals.

use std::ops::DerefMut;

use super::code::{Address, Op, Vars};
use super::marks::Mark;
use super::writer::Writer;
use crate::domains::VarSet;
use crate::program::PredicateId;
use crate::syntax::{Atom, TermId, deeper};

pub trait Caller<'p>: DerefMut<Target = Writer<'p>> + Sized {
    /// `call(Closure, Extra...)` in `module`. The module [`Atom::OPAQUE`] is one that is not known.
    fn call(&mut self, closure: TermId, extra: &[TermId], module: Atom);

    fn call_predicate(&mut self, id: PredicateId, arguments: &[TermId], module: Atom);

    /// Runs `write`, and then forgets what the caller itself has learnt in it.
    fn in_branch(&mut self, write: impl FnOnce(&mut Self));

    /// A disjunction.
    fn either(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let fork = self.emit(Op::Fork(0));
        let first = branch(self, first);
        self.code.instructions[fork as usize].op = Op::Fork(self.here());
        self.emit(Op::Nothing);
        let second = branch(self, second);
        merge(self, [first, second]);
    }

    /// A disjunction with a branch for each item.
    fn any_of<T: Copy>(&mut self, items: &[T], branch: &dyn Fn(&mut Self, T)) {
        match items {
            [] => self.fail(),
            [only] => branch(self, *only),
            _ => {
                let (left, right) = items.split_at(items.len() / 2);
                self.either(|this| this.any_of(left, branch), |this| this.any_of(right, branch));
            }
        }
    }

    /// `( Action, fail ; true )`: only what the action calls and stores counts.
    fn without_bindings(&mut self, action: impl FnOnce(&mut Self)) {
        self.mark(Mark::Unknown);
        self.otherwise(action, |_| {});
    }

    /// `( Action, fail ; Other )`.
    fn otherwise(&mut self, action: impl FnOnce(&mut Self), other: impl FnOnce(&mut Self)) {
        let failing = |this: &mut Self| {
            action(this);
            this.fail()
        };
        self.either(failing, other);
    }
}

/// The jump that ends a branch, and the variables that it defines if it can succeed.
type Branch = (Address, Option<VarSet>);

fn branch<'p, C: Caller<'p>>(out: &mut C, write: impl FnOnce(&mut C)) -> Branch {
    let (defined, known, had_failed) =
        (out.variables.defined.clone(), out.variables.trail.len(), std::mem::take(&mut out.has_failed));
    deeper(|| out.in_branch(write));
    out.variables.backtrack(known);
    let has_failed = std::mem::replace(&mut out.has_failed, had_failed);
    let defined = std::mem::replace(&mut out.variables.defined, defined);
    (out.emit(Op::Nothing), (!has_failed).then_some(defined))
}

/// Each branch jumps here, after making the variables that only the other has defined.
fn merge(out: &mut Writer<'_>, branches: [Branch; 2]) {
    out.has_failed |= branches.iter().all(|(_, defined)| defined.is_none());
    branches.iter().flat_map(|(_, defined)| defined).for_each(|defined| out.variables.defined.union_with(defined));
    for (jump, defined) in branches {
        let mut missing = defined.map(|defined| out.variables.defined.difference(&defined)).unwrap_or_default();
        missing.subtract(&out.variables.slot_names);
        let slots = Vars::pushed(&mut out.code.variables, missing.iter().map(|variable| out.variables.slot(variable)));
        out.code.instructions[jump as usize].op = Op::Jump(out.here(), slots);
    }
}
