//! A finished fixpoint, and which of its entries the roots lead to.

use std::collections::{BTreeMap, BTreeSet};

use super::engine::{Engine, Key};
use super::patterns::Interned;
use super::states::{CallPattern, SharedState, join_shared};
use crate::domains::DynState;
use crate::normaliser::{Address, Note, Store, Subject};
use crate::solver::{Dependencies, Unknown};

pub(super) type Notes = BTreeSet<(Unknown, Address, Note)>;

/// By unknown.
#[derive(Clone, Copy)]
pub(super) enum Values<'a> {
    One(&'a [Option<Interned>]),
    Sets(&'a [Vec<DynState>]),
}

pub(super) struct Solution<'a, 'p> {
    pub engine: &'a Engine<'p>,
    pub values: Values<'a>,
    /// By unknown, sorted.
    pub dependencies: Dependencies,
    /// One for each entry, then for each directive.
    pub roots: &'a [Unknown],
}

impl<'a, 'p> Solution<'a, 'p> {
    pub fn new(engine: &'a Engine<'p>, values: Values<'a>, mut reads: Dependencies, roots: &'a [Unknown]) -> Self {
        reads.resize(engine.table.len(), Vec::new());
        engine.stand_ins.iter().for_each(|(&x, &stand_in)| reads[x as usize] = vec![(0, stand_in)]);
        for own in &mut reads {
            own.sort_unstable();
            own.dedup();
        }
        Solution { engine, values, dependencies: reads, roots }
    }

    /// The answers: a set of them, or at most one.
    pub fn value(&self, x: Unknown) -> &[DynState] {
        match self.values {
            Values::One(values) => values.get(x as usize).and_then(Option::as_deref).map_or(&[], std::slice::from_ref),
            Values::Sets(values) => values.get(x as usize).map_or(&[], Vec::as_slice),
        }
    }

    /// The call pattern of an entry of the table. A merged one may have a set of them.
    pub fn inputs(&self, x: Unknown) -> &[DynState] {
        self.engine.key(x).pattern().map_or_else(|| self.value(self.engine.input_of(x)), |it| std::slice::from_ref(it))
    }

    /// What is proved of the first so many arguments of an entry of the table.
    pub fn pattern(&self, x: Unknown, arity: u32) -> CallPattern {
        let call = match self.engine.key(x).pattern() {
            Some(pattern) => pattern.shared_facts(arity),
            None => self.facts(self.engine.input_of(x), arity).unwrap_or_default(),
        };
        CallPattern { call, success: self.facts(x, arity) }
    }

    fn facts(&self, x: Unknown, arity: u32) -> SharedState {
        if let Values::One(values) = self.values {
            return Some(values.get(x as usize)?.as_ref()?.shared_facts(arity));
        }
        let mut all = None;
        self.value(x).iter().for_each(|it| join_shared(&mut all, &it.facts_of_arguments(arity).into()));
        all
    }

    /// The call itself, or its stand-in if it was given up.
    pub fn in_force(&self, x: Unknown) -> Unknown {
        self.engine.stand_ins.get(&x).copied().unwrap_or(x)
    }

    /// What `x` looks up at the addresses.
    pub fn reads(&self, x: Unknown, addresses: std::ops::Range<Address>) -> &[(Address, Unknown)] {
        let reads = &self.dependencies[x as usize];
        &reads[reads.partition_point(|read| read.0 < addresses.start)
            ..reads.partition_point(|read| read.0 < addresses.end)]
    }

    /// The unknowns that the roots lead to, nearest first.
    fn reached_from(&self, roots: impl Iterator<Item = Unknown>) -> Vec<Unknown> {
        self.reached_through(roots, |_| true)
    }

    pub fn reached_through(
        &self,
        roots: impl Iterator<Item = Unknown>,
        is_open: impl Fn(Unknown) -> bool,
    ) -> Vec<Unknown> {
        let mut seen = vec![false; self.dependencies.len()];
        let mut is_new = |x: &Unknown| !std::mem::replace(&mut seen[*x as usize], true) && is_open(*x);
        let mut reached: Vec<Unknown> = roots.filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&x) = reached.get(next) {
            reached.extend(self.dependencies[x as usize].iter().map(|read| read.1).filter(&mut is_new));
            next += 1;
        }
        reached
    }

    pub fn filled_stores(&self) -> Vec<Store> {
        let filled = self.engine.table.iter().zip(0..).filter(|&(_, x)| !self.value(x).is_empty());
        filled.filter_map(|(key, _)| if let Key::Store(store) = *key { Some(store) } else { None }).collect()
    }

    pub fn stores_read(&self) -> impl Iterator<Item = Store> {
        let store = |x| if let Key::Store(store) = *self.engine.key(x) { Some(store) } else { None };
        self.reached_from(self.roots.iter().copied()).into_iter().filter_map(store)
    }

    pub fn is_users(&self, x: Unknown) -> bool {
        let (normaliser, procedure) = (&self.engine.normaliser, self.engine.procedure_of(x));
        // Without a clause it has no place to warn at.
        let is_own = |id| !normaliser.program.is_librarys(id) && !normaliser.program.predicates[id].clauses.is_empty();
        procedure.is_some_and(|it| normaliser.predicate_of(it).is_some_and(is_own) || normaliser.entry_of(it).is_some())
    }

    /// The note as the callers of `x` see it.
    fn passed_on(&self, x: Unknown, note: Note) -> Note {
        let normaliser = &self.engine.normaliser;
        match (self.engine.procedure_of(x).map(|procedure| normaliser.subject(procedure)), note) {
            (Some(Subject::Anything(_) | Subject::Guess(_)), Note::UnknownPredicate(..)) => Note::UnknownGoal,
            (Some(Subject::Anything(_) | Subject::Guess(_)), Note::RuntimeLoad) => Note::PossibleLoad,
            (Some(Subject::Anything(_) | Subject::Guess(_)), Note::Hazard(hazard)) => Note::PossibleHazard(hazard),
            (Some(&Subject::Predicate(id, _)), Note::UnknownPredicate(..)) if normaliser.program.is_librarys(id) => {
                Note::InLibrary
            }
            _ => note,
        }
    }

    /// The notes of the reached entries, with those in models and libraries moved to the calls that lead there.
    fn notes_at_users_goals(&self, reached: &[Unknown]) -> Notes {
        let notes =
            |&x: &Unknown| self.engine.notes.range((x, 0, Note::FIRST)..).take_while(move |note| note.0 == x).copied();
        let mut pending: Vec<_> = reached.iter().flat_map(notes).collect();
        let mut callers = BTreeMap::<Unknown, Vec<(Unknown, Address)>>::new();
        if pending.iter().any(|note| !self.is_users(note.0)) {
            for &x in reached.iter().filter(|&&x| self.in_force(x) == x) {
                for &(address, callee) in self.dependencies[x as usize].iter().filter(|read| !self.is_users(read.1)) {
                    callers.entry(self.in_force(callee)).or_default().push((x, address));
                }
            }
        }
        let (mut found, mut passed_up) = (Notes::new(), BTreeSet::new());
        while let Some((x, address, note)) = pending.pop() {
            if self.is_users(x) {
                found.insert((x, address, note));
            } else if passed_up.insert((x, note)) {
                let note = self.passed_on(x, note);
                pending.extend(callers.get(&x).into_iter().flatten().map(|&(caller, address)| (caller, address, note)));
            }
        }
        found
    }

    /// The calls that a run from the entries may make, and the notes of those and of the directives.
    pub fn reported(&self) -> (Vec<Unknown>, Notes) {
        let entries = self.engine.normaliser.entries;
        let mut reported = self.reached_from(self.roots.iter().copied());
        let notes = self.notes_at_users_goals(&reported);
        if !entries.directives.is_empty() {
            let deferring = notes.iter().filter(|note| note.2 == Note::Deferred).map(|note| note.0);
            reported = self.reached_from(self.roots[..entries.calls.len()].iter().copied().chain(deferring));
        }
        // A root that was given up has its stand-in in its place.
        let mut seen = ahash::HashSet::default();
        reported.iter_mut().for_each(|x| *x = self.in_force(*x));
        reported.retain(|&x| self.engine.procedure_of(x).is_some() && seen.insert(x));
        (reported, notes)
    }
}
