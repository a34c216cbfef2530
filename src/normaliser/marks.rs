//! What the code says for the sake of types and determinism: cuts, conditions, built-ins, and terms in full.
//! A domain's states have no use for any of it.

use super::code::{Address, Cells, Definition, Op};
use super::writer::Writer;
use crate::builtins::Descriptor;
use crate::domains::{Cell, Var};
use crate::syntax::{Node, TermId};

#[derive(Clone, Copy, Debug)]
pub enum Mark {
    /// One that prunes the clause's alternatives.
    Cut,
    /// A test whose outcome the code does not follow. After a cut inside a meta-call, so is all that comes later.
    Test { may_cut: bool },
    /// Code that is not known runs here, and has any number of answers.
    Unknown,
    /// The built-in that this is part of calls a goal, and fails if that does, as `format("~@", [G])` does.
    FormatsGoal,
    /// In this clause, binding a variable may wake a goal.
    Watched,
    /// The clause stands for all its sources, which are ground facts.
    Facts,
    /// What the fork after it stands for. One without a mark may be anything.
    Fork(Branching),
    /// The code up to the address is a condition.
    Condition { end: Address, commits: bool },
    /// The code up to the address is a call of the built-in. Variables that are new there have no value yet.
    Builtin { end: Address, builtin: &'static Descriptor, arguments: Cells },
    /// A definition that only marks use.
    Define(Var, Definition),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    Or,
    /// These two have a condition at the start of the first branch.
    IfThenElse,
    Not,
    /// The second branch runs if the first raises an error. That is what `;` means in the model of `catch/3`.
    Recovery,
    /// One of the two is what runs.
    Either,
}

impl Writer<'_> {
    pub fn mark(&mut self, mark: Mark) {
        if self.settings.has_marks {
            self.emit(Op::Mark(mark));
        }
    }

    /// Marks the start of a call of a built-in. [`Self::end_region`] takes the result.
    pub fn start_builtin(&mut self, builtin: &'static Descriptor, arguments: &[TermId]) -> Address {
        if self.settings.has_marks {
            let start = self.code.cells.len();
            // Defining the new variables here would cost the domains time and precision.
            self.defines_variables = false;
            for &argument in arguments {
                self.push_term(argument);
            }
            self.defines_variables = true;
            self.mark(Mark::Builtin { end: 0, builtin, arguments: Cells::new(start, self.code.cells.len()) });
        }
        self.here()
    }

    pub fn start_condition(&mut self, commits: bool) -> Address {
        self.mark(Mark::Condition { end: 0, commits });
        self.here()
    }

    pub fn end_region(&mut self, start: Address) {
        let here = self.here();
        if let Op::Mark(Mark::Builtin { end, .. } | Mark::Condition { end, .. }) =
            &mut self.code.instructions[start as usize - 1].op
        {
            *end = here;
        }
    }

    /// Keeps the whole of a term whose cell, at this index, does not show its root.
    pub(super) fn keep_in_full(&mut self, index: usize, term: TermId) {
        if !self.settings.has_marks || matches!(self.code.cells[index], Cell::Var(_) | Cell::Functor(_)) {
            return;
        }
        let (mut nodes, mut pending) = (Vec::new(), vec![term]);
        while let Some(part) = pending.pop().map(|part| self.unaliased(part)) {
            pending.extend(self.terms.arguments(part).iter().rev());
            nodes.push(match self.terms.node(part) {
                Node::Var(variable) => Node::Var(self.variables.slot(variable)),
                node => node,
            });
        }
        self.code.in_full.insert(index as u32, nodes.into());
    }
}
