//! A finished fixpoint, and which of its entries the roots lead to.

use super::engine::{Engine, Key};
use super::warnings::Notes;
use crate::domains::DynState;
use crate::normaliser::{Address, Note, Store};
use crate::solver::{Dependencies, Unknown};

/// By unknown.
#[derive(Clone, Copy)]
pub(super) enum Values<'a> {
    One(&'a [Option<DynState>]),
    Sets(&'a [Vec<DynState>]),
}

pub(super) struct Solution<'a, 'p> {
    pub engine: &'a Engine<'p>,
    pub values: Values<'a>,
    /// By unknown, sorted.
    pub dependencies: Dependencies,
    /// One for each entry, then for each directive.
    roots: &'a [Unknown],
}

impl<'a, 'p> Solution<'a, 'p> {
    pub fn new(
        engine: &'a Engine<'p>,
        values: Values<'a>,
        mut dependencies: Dependencies,
        roots: &'a [Unknown],
    ) -> Self {
        dependencies.resize(engine.table.len(), Vec::new());
        for reads in &mut dependencies {
            reads.sort_unstable();
            reads.dedup();
        }
        Solution { engine, values, dependencies, roots }
    }

    /// The answers: a set of them, or at most one.
    pub fn value(&self, x: Unknown) -> &[DynState] {
        match self.values {
            Values::One(values) => values.get(x as usize).map_or(&[], Option::as_slice),
            Values::Sets(values) => values.get(x as usize).map_or(&[], Vec::as_slice),
        }
    }

    /// The call pattern of an entry of the table. A merged one may have a set of them.
    pub fn inputs(&self, x: Unknown) -> &[DynState] {
        self.engine.key(x).pattern().map_or_else(|| self.value(self.engine.input_of(x)), std::slice::from_ref)
    }

    /// What `x` looks up at the addresses.
    pub fn reads(&self, x: Unknown, addresses: std::ops::Range<Address>) -> &[(Address, Unknown)] {
        let reads = &self.dependencies[x as usize];
        &reads[reads.partition_point(|read| read.0 < addresses.start)
            ..reads.partition_point(|read| read.0 < addresses.end)]
    }

    /// The unknowns that the roots lead to, nearest first.
    fn reached_from(&self, roots: impl Iterator<Item = Unknown>) -> Vec<Unknown> {
        let mut seen = vec![false; self.dependencies.len()];
        let mut is_new = |x: &Unknown| !std::mem::replace(&mut seen[*x as usize], true);
        let mut reached: Vec<Unknown> = roots.filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&x) = reached.get(next) {
            reached.extend(self.dependencies[x as usize].iter().map(|read| read.1).filter(&mut is_new));
            next += 1;
        }
        reached
    }

    pub fn stores_read(&self) -> impl Iterator<Item = Store> {
        let store = |x| if let Key::Store(store) = *self.engine.key(x) { Some(store) } else { None };
        self.reached_from(self.roots.iter().copied()).into_iter().filter_map(store)
    }

    /// The calls that a run from the entries may make, and the notes of those and of the directives.
    pub fn reported(&self) -> (Vec<Unknown>, Notes) {
        let program = self.engine.normaliser.program;
        let mut reported = self.reached_from(self.roots.iter().copied());
        let notes = self.notes_at_users_goals(&reported);
        if !program.directives.is_empty() {
            let deferring = notes.iter().filter(|note| note.2 == Note::Deferred).map(|note| note.0);
            reported = self.reached_from(self.roots[..program.entries.len()].iter().copied().chain(deferring));
        }
        reported.retain(|&x| self.engine.procedure_of(x).is_some());
        (reported, notes)
    }
}
