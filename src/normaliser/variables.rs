//! The variables of the clause that is being written.
//!
//! Two numberings meet here: a `Node::Var` of the clause's terms, and its *slot*, the `Var` of a state.

use super::flows::Holder;
use crate::domains::{Var, VarSet};
use crate::syntax::TermId;

const NO_SLOT: Var = Var::MAX;

#[derive(Default)]
pub struct Variables {
    slots: Vec<Var>,
    pub slot_count: Var,
    /// A slot that is left unused.
    pub spare: Option<Var>,
    pub holders: Vec<Holder>,
    /// The variables of inlined models. Where one is known to equal a term, it is an *alias*, and the term
    /// is written in its place.
    pub model_locals: VarSet,
    /// Those that have a value on the path so far.
    pub defined: VarSet,
    /// Those that only name a slot which had its value before. No branch is missing them.
    pub slot_names: VarSet,
    /// What each is known to equal on the path so far, as `G` is after `G = p(X)`.
    known: Vec<Option<TermId>>,
    /// The variables that are known, in the order in which they became so.
    pub trail: Vec<u32>,
}

impl Variables {
    /// The first slots are the clause's `arguments`.
    pub fn reset(&mut self, variables: u32, arguments: u32) {
        self.slots.clear();
        self.known.clear();
        self.holders.clear();
        self.trail.clear();
        self.add(variables);
        (self.defined, self.slot_names, self.model_locals) = Default::default();
        (self.slot_count, self.spare) = (arguments, None);
    }

    pub fn count(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Adds `count` variables, and gives the first.
    pub fn add(&mut self, count: u32) -> u32 {
        let first = self.slots.len();
        self.slots.resize(first + count as usize, NO_SLOT);
        self.known.resize(first + count as usize, None);
        self.holders.resize(first + count as usize, Holder::Goal);
        first as u32
    }

    pub fn slot(&mut self, variable: u32) -> Var {
        if self.slots[variable as usize] == NO_SLOT {
            self.slots[variable as usize] = self.new_slot();
        }
        self.slots[variable as usize]
    }

    /// The slots that have been given out, with what each stands for.
    pub fn slots(&self) -> impl Iterator<Item = (Var, Holder)> {
        self.slots.iter().copied().zip(self.holders.iter().copied()).filter(|it| it.0 != NO_SLOT)
    }

    pub fn new_slot(&mut self) -> Var {
        self.slot_count += 1;
        self.slot_count - 1
    }

    /// Lets a new variable name a slot that has a value.
    pub fn adopt(&mut self, variable: u32, slot: Var) {
        self.slots[variable as usize] = slot;
        self.defined.insert(variable);
    }

    #[inline]
    pub fn known(&self, variable: u32) -> Option<TermId> {
        self.known[variable as usize]
    }

    pub fn learn(&mut self, variable: u32, term: TermId) {
        if self.known[variable as usize].is_none() {
            self.known[variable as usize] = Some(term);
            self.trail.push(variable);
        }
    }

    /// Forgets what was learnt since the trail had this length.
    pub fn backtrack(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|variable| self.known[variable as usize] = None);
    }
}
