//! The clause being written: its variables, and the emission of instructions and terms.

use super::loops::Counters;
use super::*;
use crate::domains::{Cell, Functor, Var, VarSet};
use crate::gather::PushAll;
use crate::program::PredicateId;
use crate::syntax::{Atom, Node, Span, TermId, TextMeaning};

const NO_SLOT: Var = Var::MAX;
/// Below this depth, or past this size, a term keeps only its variables.
const DEEPEST_FUNCTOR: u32 = 8;
const MOST_FUNCTORS: usize = 64;

/// Two numberings meet here: a `Node::Var` of the clause's terms, and its slot, the `Var` of a state.
#[derive(Default)]
pub(super) struct Draft {
    slots: Vec<Var>,
    pub slot_count: Var,
    /// The variables of inlined models. Where one is known to equal a term, it is an alias, and the term
    /// is written in its place.
    pub model_locals: VarSet,
    /// The term variables that have a value on the path so far.
    pub defined: VarSet,
    /// Term variables that only name a slot which had its value before. No branch is missing them.
    pub slot_names: VarSet,
    /// What a term variable is known to equal on the path so far.
    pub known: Vec<Option<TermId>>,
    pub known_trail: Vec<u32>,
    /// The path so far ends in `Fail`.
    pub has_failed: bool,
    pub goal: u32,
    pub counters: Counters,
    /// The models being inlined since the last goal that the user wrote.
    pub inlining: Vec<PredicateId>,
    pub nesting: u32,
    /// How many more closures the current source goal may have followed in line.
    pub fuel: u32,
    /// How often the shapes that this procedure was specialised for were built on earlier ones.
    pub generation: u32,
    /// A closure was looked up in `known` since this was last cleared.
    pub used_known: bool,
}

impl Draft {
    pub fn reset(&mut self, variables: u32, arguments: u32, generation: u32) {
        self.slots.clear();
        self.slots.resize(variables as usize, NO_SLOT);
        self.known.clear();
        self.known.resize(variables as usize, None);
        self.known_trail.clear();
        (self.defined, self.slot_names) = Default::default();
        self.counters = Counters::default();
        (self.slot_count, self.model_locals, self.generation) = (arguments, VarSet::default(), generation);
        (self.has_failed, self.goal, self.fuel) = (false, 0, super::goal::FUEL);
    }

    pub fn variable_count(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Adds `count` term variables, and gives the first.
    pub fn add_variables(&mut self, count: u32) -> u32 {
        let first = self.slots.len();
        self.slots.resize(first + count as usize, NO_SLOT);
        self.known.resize(first + count as usize, None);
        first as u32
    }

    pub fn slot(&mut self, variable: u32) -> Var {
        if self.slots[variable as usize] == NO_SLOT {
            self.slots[variable as usize] = self.new_slot();
        }
        self.slots[variable as usize]
    }

    pub fn new_slot(&mut self) -> Var {
        self.slot_count += 1;
        self.slot_count - 1
    }

    /// Lets a new term variable name a slot that has a value.
    pub fn adopt(&mut self, variable: u32, slot: Var) {
        self.slots[variable as usize] = slot;
        self.defined.insert(variable);
    }

    pub fn learn(&mut self, variable: u32, term: TermId) {
        if self.known[variable as usize].is_none() {
            self.known[variable as usize] = Some(term);
            self.known_trail.push(variable);
        }
    }

    pub fn unlearn_since(&mut self, mark: usize) {
        self.known_trail.drain(mark..).for_each(|variable| self.known[variable as usize] = None);
    }
}

impl Normaliser<'_> {
    pub(super) fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    pub(super) fn emit(&mut self, op: Op) -> Address {
        self.draft.has_failed |= matches!(op, Op::Fail);
        self.code.instructions.push(Instruction { op, goal: self.draft.goal, dead: Vars::default(), dead_unnamed: 0 });
        self.here() - 1
    }

    pub(super) fn fail(&mut self) {
        self.emit(Op::Fail);
    }

    pub(super) fn new_variable(&mut self) -> TermId {
        let variable = self.draft.add_variables(1);
        self.terms.add(Node::Var(variable), Span::default())
    }

    /// A term that names a slot which has a value.
    pub(super) fn term_for_slot(&mut self, slot: Var) -> TermId {
        let term = self.new_variable();
        let variable = self.draft.variable_count() - 1;
        self.draft.adopt(variable, slot);
        self.draft.slot_names.insert(variable);
        term
    }

    /// A new variable with this value.
    pub(super) fn temporary(&mut self, definition: Definition) -> TermId {
        let slot = self.draft.new_slot();
        self.emit(Op::Define(slot, definition));
        self.term_for_slot(slot)
    }

    /// A term with the variables of `parts`.
    pub(super) fn opaque(&mut self, parts: &[TermId]) -> TermId {
        self.terms.compound(Atom::OPAQUE, parts, Span::default())
    }

    /// Replaces an alias by the term that it stands for.
    #[inline]
    pub(super) fn unaliased(&self, mut term: TermId) -> TermId {
        while let Node::Var(variable) = self.terms.node(term)
            && self.draft.model_locals.contains(variable)
            && let Some(value) = self.draft.known[variable as usize]
        {
            term = value;
        }
        term
    }

    /// The variable that the term is, if this is its first occurrence.
    pub(super) fn as_new_variable(&self, term: TermId) -> Option<u32> {
        self.as_variable(term).filter(|&variable| !self.draft.defined.contains(variable))
    }

    #[inline]
    pub(super) fn as_variable(&self, term: TermId) -> Option<u32> {
        match self.terms.node(self.unaliased(term)) {
            Node::Var(variable) => Some(variable),
            _ => None,
        }
    }

    /// The slot of a variable, which is made now if this is its first occurrence.
    #[inline]
    pub(super) fn touch(&mut self, variable: u32) -> Var {
        let slot = self.draft.slot(variable);
        if self.draft.defined.insert(variable) {
            self.emit(Op::Define(slot, Definition::Free));
        }
        slot
    }

    /// A slot that holds the term.
    pub(super) fn slot_holding(&mut self, term: TermId) -> Var {
        if let Some(variable) = self.as_variable(term) {
            return self.touch(variable);
        }
        let (cells, slot) = (self.cells(&[term]), self.draft.new_slot());
        self.emit(Op::Define(slot, Definition::Term(cells)));
        slot
    }

    /// Calls `visit` on each occurrence of a variable, looking through aliases.
    #[inline]
    pub(super) fn each_variable(&mut self, term: TermId, mut visit: impl FnMut(&mut Self, u32)) {
        let mut pending = smallvec::SmallVec::<[TermId; 16]>::new();
        let mut next = Some(term);
        while let Some(part) = next {
            let part = self.unaliased(part);
            match self.terms.node(part) {
                Node::Var(variable) => visit(self, variable),
                Node::Compound { .. } => pending.push_all(self.terms.arguments(part).iter().rev().copied()),
                _ => {}
            }
            next = pending.pop();
        }
    }

    pub(super) fn variables_in(&mut self, term: TermId) -> VarSet {
        let mut found = VarSet::default();
        self.each_variable(term, |_, variable| {
            found.insert(variable);
        });
        found
    }

    pub(super) fn cells(&mut self, terms: &[TermId]) -> Cells {
        let start = self.code.cells.len();
        terms.iter().for_each(|&term| self.push_term(term));
        Cells::new(start, self.code.cells.len())
    }

    /// One term with the variables of `term`, and no structure.
    pub(super) fn cells_of_variables(&mut self, term: TermId) -> Cells {
        let start = self.code.cells.len();
        self.push_variables(term, Cell::Opaque);
        Cells::new(start, self.code.cells.len())
    }

    pub(super) fn push_term(&mut self, term: TermId) {
        let depth = if self.settings.reads_functors { DEEPEST_FUNCTOR } else { 0 };
        self.push_to_depth(term, depth, self.code.cells.len() + MOST_FUNCTORS);
    }

    fn push_to_depth(&mut self, term: TermId, depth: u32, limit: usize) {
        let term = self.unaliased(term);
        let node = self.terms.node(term);
        let cell = match (node, self.functor_of(node)) {
            (Node::Var(variable), _) => Cell::Var(self.touch(variable)),
            (Node::Compound { .. }, Some(functor)) if depth > 0 && self.code.cells.len() < limit => {
                self.code.cells.push(Cell::Functor(functor));
                for index in 0..functor.arity as usize {
                    self.push_to_depth(self.terms.arguments(term)[index], depth - 1, limit);
                }
                return;
            }
            (Node::Compound { .. }, Some(_)) if !self.settings.reads_functors => {
                return self.push_variables(term, |arity| Cell::Functor(Functor { name: 0, arity }));
            }
            (Node::Compound { .. }, _) => return self.push_variables(term, Cell::Opaque),
            _ if !self.settings.reads_functors => Cell::Ground,
            (_, Some(constant)) => Cell::Functor(constant),
            (Node::Text(_, TextMeaning::Codes | TextMeaning::Chars | TextMeaning::Unsettled), _) => Cell::Ground,
            _ => Cell::Atomic,
        };
        self.code.cells.push(cell);
    }

    fn push_variables(&mut self, term: TermId, root_for: impl FnOnce(u32) -> Cell) {
        let root = self.code.cells.len();
        self.code.cells.push(Cell::Ground);
        self.each_variable(term, |this, variable| {
            let slot = this.touch(variable);
            this.code.cells.push(Cell::Var(slot));
        });
        if let count @ 1.. = self.code.cells.len() - root - 1 {
            self.code.cells[root] = root_for(count as u32);
        }
    }

    #[inline]
    pub(super) fn functor_of(&self, node: Node) -> Option<Functor> {
        self.names.functor_of(node)
    }
}
