//! The table of calls, which both constraint systems are built over.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::machine::{Machine, Observer};
use crate::domains::{Domain, Property, Terms, Work};
use crate::normaliser::{Address, Cells, Hazard, Normaliser, Note, ProcedureId, Store, Target};
use crate::solver::Unknown;

/// Which calls of a predicate are analysed apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Context {
    /// Those with different call patterns.
    #[default]
    Pattern,
    /// Those that differ in this many of the last call sites. With 0, none.
    CallSites(u32),
}

/// An unknown of the constraint system.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key<D> {
    /// The success of a call.
    Call(ProcedureId, D),
    /// The success of all the calls that have a tag in common.
    Merged(ProcedureId, Tag),
    /// The call pattern of the [`Key::Merged`] that is numbered just before it.
    Input(Unknown),
    Store(Store),
    /// The states of a call's clause at an address.
    Point(Unknown, Address),
}

pub(super) type Tag = SmallVec<[u32; 4]>;

pub(super) struct Engine<'p, D> {
    pub normaliser: Normaliser<'p>,
    pub table: IndexSet<Key<D>, ahash::RandomState>,
    pub work: Work,
    pub notes: BTreeSet<(Unknown, Address, Note)>,
    /// The worst hazard met so far.
    pub hazard: Hazard,
    pub context: Context,
    /// Past this many patterns for one procedure, calls with the same modes are merged.
    pub most_patterns: u32,
    pub pattern_counts: Vec<u32>,
}

/// Where a call is looked up, and what it must first add to a merged call pattern.
pub(super) struct Lookup<D> {
    pub unknown: Unknown,
    pub input: Option<(Unknown, D)>,
}

/// Collects what an evaluation leaves behind.
pub(super) struct Effects<'a, D> {
    owner: Unknown,
    notes: &'a mut BTreeSet<(Unknown, Address, Note)>,
    hazard: &'a mut Hazard,
    pub stored: Vec<(Store, D)>,
}

impl<D: Domain> Observer<D> for Effects<'_, D> {
    fn note(&mut self, address: Address, note: Note) {
        if let Note::Hazard(hazard) = note {
            *self.hazard = hazard.max(*self.hazard);
        }
        self.notes.insert((self.owner, address, note));
    }

    fn store(&mut self, store: Store, state: &D, terms: Terms<'_>, work: &mut Work) {
        self.stored.push((store, state.project(terms, work)));
    }
}

impl<D: Domain> Engine<'_, D> {
    pub fn unknown(&mut self, key: Key<D>) -> Unknown {
        self.table.insert_full(key).0 as Unknown
    }

    pub fn key(&self, x: Unknown) -> &Key<D> {
        &self.table[x as usize]
    }

    pub fn procedure_of(&self, x: Unknown) -> Option<ProcedureId> {
        match *self.key(x) {
            Key::Call(procedure, _) | Key::Merged(procedure, _) => Some(procedure),
            _ => None,
        }
    }

    pub fn clause_start(&self, x: Unknown, index: u32) -> Option<Address> {
        let clauses = self.normaliser.written_clauses(self.procedure_of(x)?);
        Some(self.normaliser.code[clauses].get(index as usize)?.instructions.start)
    }

    /// For the trace.
    pub fn describe(&self, x: Unknown) -> String {
        let predicate = self.procedure_of(x).and_then(|procedure| self.normaliser.predicate_of(procedure));
        let name = predicate.map_or_else(|| format!("#{x}"), |predicate| self.normaliser.program.indicator(predicate));
        match self.key(x) {
            Key::Call(_, pattern) => name + &self.describe_pattern(x, Some(pattern)),
            _ => name,
        }
    }

    pub fn describe_pattern(&self, x: Unknown, pattern: Option<&D>) -> String {
        let arity = self.procedure_of(x).map_or(0, |procedure| self.normaliser.arity_of(procedure));
        let mode = |position| match pattern {
            Some(pattern) if pattern.knows(position, Property::Ground) => "ground",
            Some(pattern) if pattern.knows(position, Property::Free) => "free",
            _ => "any",
        };
        format!("({})", (0..arity).map(mode).collect::<Vec<_>>().join(","))
    }

    /// What it takes to run a clause of `owner`.
    pub fn machine(&mut self, owner: Unknown) -> (Machine<'_>, &mut Work, Effects<'_, D>) {
        let machine = Machine { code: &self.normaliser.code, hazard: self.normaliser.assumptions.hazard, kept: None };
        (
            machine,
            &mut self.work,
            Effects { owner, notes: &mut self.notes, hazard: &mut self.hazard, stored: Vec::new() },
        )
    }

    /// The code was made on assumptions that the program has turned out to break.
    pub fn is_unsound(&self) -> bool {
        self.hazard > self.normaliser.assumptions.hazard
    }

    pub fn note_widening(&mut self, owner: Unknown, address: Address) {
        if std::mem::take(&mut self.work.widened) {
            self.notes.insert((owner, address, Note::Widened));
        }
    }

    pub fn look_up(
        &mut self,
        caller: Unknown,
        address: Address,
        target: Target,
        arguments: Cells,
        state: &D,
    ) -> Lookup<D> {
        let procedure = match target {
            Target::Procedure(procedure) => procedure,
            Target::Store(store) => return Lookup { unknown: self.unknown(Key::Store(store)), input: None },
            Target::Dispatch(reflection) => {
                let goal = self.normaliser.code.terms(arguments).variables().next();
                self.normaliser.dispatched(reflection, goal.and_then(|goal| state.functor(goal)))
            }
        };
        let inspected = if D::READS_FUNCTORS { self.normaliser.inspected_arguments(procedure) } else { None };
        let key =
            Key::Call(procedure, call_pattern(state, self.normaliser.code.terms(arguments), inspected, &mut self.work));
        if self.pattern_counts.len() <= procedure.0 as usize {
            self.pattern_counts.resize(procedure.0 as usize + 1, 0);
        }
        let has_room = self.pattern_counts[procedure.0 as usize] < self.most_patterns;
        if self.context == Context::Pattern && has_room {
            let (unknown, is_new) = self.table.insert_full(key);
            self.pattern_counts[procedure.0 as usize] += u32::from(is_new);
            return Lookup { unknown: unknown as Unknown, input: None };
        } else if let Some(unknown) = self.table.get_index_of(&key) {
            return Lookup { unknown: unknown as Unknown, input: None };
        }
        let Key::Call(_, pattern) = key else { unreachable!("it was made above") };
        let tag = match (self.context, self.key(caller)) {
            (Context::CallSites(length), Key::Merged(_, sites)) => {
                [address].iter().chain(sites).copied().take(length as usize).collect()
            }
            (Context::CallSites(length), _) => [address].into_iter().take(length as usize).collect(),
            (Context::Pattern, _) => {
                self.notes.insert((caller, address, Note::Widened));
                let mode =
                    |x| u32::from(pattern.knows(x, Property::Ground)) + 2 * u32::from(pattern.knows(x, Property::Free));
                (0..self.normaliser.arity_of(procedure)).map(mode).collect()
            }
        };
        let unknown = self.unknown(Key::Merged(procedure, tag));
        Lookup { unknown, input: Some((self.unknown(Key::Input(unknown)), pattern)) }
    }
}

pub(super) fn call_pattern<D: Domain>(state: &D, arguments: Terms<'_>, inspected: Option<u64>, work: &mut Work) -> D {
    work.inspected = inspected;
    let pattern = state.project(arguments, work);
    work.inspected = None;
    pattern
}
