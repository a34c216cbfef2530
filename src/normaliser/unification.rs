//! Equations between terms, solved as far as their syntax allows.

use smallvec::SmallVec;

use super::code::{Cells, Definition, Op};
use super::marks::Mark;
use super::writer::Writer;
use crate::domains::{Cell, Functor, Property, Var, VarSet};
use crate::syntax::{Atom, Node, TermId};

type Equations = SmallVec<[(Var, TermId); 8]>;

impl Writer<'_> {
    pub fn unify(&mut self, left: TermId, right: TermId) {
        let mut equations = Equations::new();
        let mut pending: SmallVec<[_; 8]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (mut left, mut right) = (self.unaliased(left), self.unaliased(right));
            let prefers_right = self.as_new_variable(right).is_some_and(|variable| {
                self.variables.model_locals.contains(variable) || self.as_new_variable(left).is_none()
            });
            if prefers_right || self.as_variable(left).is_none() {
                std::mem::swap(&mut left, &mut right);
            }
            if let Some(variable) = self.as_variable(left) {
                equations.extend(self.equate(variable, right).map(|slot| (slot, right)));
                continue;
            }
            match (self.names.functor_of(self.terms.node(left)), self.names.functor_of(self.terms.node(right))) {
                (Some(a), Some(b)) if a != b => return self.fail(),
                (Some(_), Some(_)) => {
                    let pairs = self.terms.arguments(left).iter().zip(self.terms.arguments(right));
                    pending.extend(pairs.map(|(&a, &b)| (a, b)).rev());
                }
                _ => equations.push((self.slot_holding(left), right)),
            }
        }
        self.emit_equations(&equations);
    }

    /// Defines the variable if it is new. If not, gives its slot, to be unified with the term.
    fn equate(&mut self, variable: u32, term: TermId) -> Option<Var> {
        if self.as_variable(term) == Some(variable) {
            return None;
        }
        let is_cyclic = self.occurs(variable, term);
        let is_new = !is_cyclic && !self.variables.defined.contains(variable);
        let slot = if is_new {
            let cells = self.cells(&[term]);
            self.define(variable, Definition::Term(cells));
            None
        } else {
            Some(self.touch(variable))
        };
        let is_worth_knowing = if self.variables.model_locals.contains(variable) {
            is_new
        } else {
            !is_cyclic && self.may_be_closure(term) && self.is_small(term)
        };
        if is_worth_knowing {
            self.variables.learn(variable, term);
        }
        slot
    }

    fn occurs(&mut self, variable: u32, term: TermId) -> bool {
        let mut found = false;
        self.each_variable(term, |_, other| found |= other == variable);
        found
    }

    pub fn define(&mut self, variable: u32, definition: Definition) {
        let slot = self.variables.slot(variable);
        self.variables.defined.insert(variable);
        self.emit(Op::Define(slot, definition));
    }

    /// Unifies `term` with a new variable that has this value.
    pub fn unify_with_new(&mut self, term: TermId, definition: Definition) {
        match self.as_new_variable(term) {
            Some(variable) => self.define(variable, definition),
            None => {
                let value = self.temporary(definition);
                self.unify(value, term);
            }
        }
    }

    /// Unifies `term` with some ground or atomic term.
    pub fn unify_with_cell(&mut self, term: TermId, cell: Cell) {
        if let Some(variable) = self.as_new_variable(term) {
            let cells = Cells::pushed(&mut self.code.cells, [cell]);
            return self.define(variable, Definition::Term(cells));
        }
        let cell = if self.as_variable(term).is_some() { cell } else { Cell::Ground };
        let start = self.code.cells.len();
        self.each_variable(term, |this, variable| {
            let slot = this.touch(variable);
            this.code.cells.extend([Cell::Var(slot), cell]);
        });
        if start < self.code.cells.len() {
            self.emit(Op::Unify(Cells::new(start, self.code.cells.len())));
        }
    }

    /// Head unification. A variable that is a whole argument takes over the argument's slot.
    pub fn unify_head(&mut self, arguments: &[TermId]) {
        let mut equations = Equations::new();
        for (slot, &argument) in (0..).zip(arguments) {
            match self.as_new_variable(argument) {
                Some(variable) => self.variables.adopt(variable, slot),
                None => equations.push((slot, argument)),
            }
        }
        self.emit_equations(&equations);
    }

    fn emit_equations(&mut self, equations: &[(Var, TermId)]) {
        let start = self.code.cells.len();
        for &(slot, term) in equations {
            self.code.cells.push(Cell::Var(slot));
            self.push_term(term);
        }
        if !equations.is_empty() {
            self.emit(Op::Unify(Cells::new(start, self.code.cells.len())));
        }
    }

    /// A type test, decided now if the term is no variable.
    pub fn test(&mut self, term: TermId, property: Property) {
        let term = self.unaliased(term);
        match (self.terms.node(term), property) {
            (Node::Var(_), _) | (_, Property::Ground) => self.each_variable(term, |this, variable| {
                let slot = this.touch(variable);
                let is_unsure = property == Property::Free && !this.taint(variable).is_empty();
                this.emit(if is_unsure { Op::SeemsFree(slot) } else { Op::Assume(slot, property) });
            }),
            (_, Property::Free) | (Node::Atom(_) | Node::Integer(_) | Node::Constant(_), Property::Compound) => {
                self.fail()
            }
            (node @ Node::Compound { .. }, Property::Atomic) if self.names.functor_of(node).is_some() => self.fail(),
            (Node::Text(..) | Node::Compound { name: Atom::OPAQUE, .. }, Property::Atomic | Property::Compound)
            | (Node::Compound { .. }, Property::Atomic) => self.mark(Mark::Test { may_cut: false }),
            _ => {}
        }
    }

    /// Whether the two have different principal functors.
    pub fn clash(&self, left: TermId, right: TermId) -> bool {
        let functor = |term| self.names.functor_of(self.node(term));
        functor(left).zip(functor(right)).is_some_and(|(a, b)| a != b)
    }

    /// Whether the two are the same variable or constant.
    pub fn is_same_text(&self, left: TermId, right: TermId) -> bool {
        let [left, right] = [left, right].map(|term| self.node(term));
        left == right && matches!(left, Node::Var(_) | Node::Atom(_) | Node::Integer(_))
    }

    /// The term's functor, if its arguments are distinct new variables.
    pub fn most_general_functor(&self, term: TermId) -> Option<Functor> {
        let new: VarSet = self.terms.arguments(term).iter().filter_map(|&it| self.as_new_variable(it)).collect();
        self.names.functor_of(self.terms.node(term)).filter(|functor| functor.arity as usize == new.len())
    }

    /// Whether one is the other's principal functor over distinct new variables.
    pub fn always_unify(&mut self, left: TermId, right: TermId) -> bool {
        [(left, right), (right, left)].into_iter().any(|(general, other)| {
            let [general, other] = [general, other].map(|term| self.unaliased(term));
            self.most_general_functor(general)
                .is_some_and(|it| Some(it) == self.names.functor_of(self.terms.node(other)))
                && !self.variables_in(other).meets(&self.variables_in(general))
        })
    }

    /// The operands of `==` or `\==`.
    pub fn comparands(&mut self, left: TermId, right: TermId) -> (Var, Cells) {
        let (left, right) = if self.as_variable(left).is_some() { (left, right) } else { (right, left) };
        (self.slot_holding(left), self.cells(&[right]))
    }
}
