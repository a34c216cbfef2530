//! The call graph that an analysis finds. Its nodes are *activations*: a procedure with one call pattern.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Index;

use ahash::HashSet;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;
use thin_vec::ThinVec;

use super::states::{CallPattern, ClauseStates, join_shared};
use crate::normaliser::Note;
use crate::program::{ClauseId, PredicateId, Program};
use crate::typing::CallId;

define_index_type! { pub struct ActivationId = u32; }

#[derive(Debug)]
pub struct Activation {
    /// `None` for an entry of the program, a model of a built-in, or the like.
    pub predicate: Option<PredicateId>,
    pub pattern: CallPattern,
    pub runs: Vec<Run>,
    /// Its call patterns of types. Each has a trace for each run.
    pub typed: SmallVec<[CallId; 4]>,
}

/// One clause of an [`Activation`].
#[derive(Debug)]
pub struct Run {
    /// Several for ground facts that look alike, and none for a clause that is not the source's.
    pub clauses: SmallVec<[ClauseId; 4]>,
    pub states: ClauseStates,
    /// A goal's number, and an activation that it calls.
    pub calls: SmallVec<[(u32, ActivationId); 2]>,
    /// A goal's number, and something about it that could not be modelled exactly.
    pub notes: ThinVec<(u32, Note)>,
}

impl Run {
    /// Whether the goal runs code that is not known, and so has calls that only stand for what that may do.
    pub fn is_unknown(&self, goal: u32) -> bool {
        self.notes
            .iter()
            .any(|it| it.0 == goal && matches!(it.1, Note::UnknownGoal | Note::UnknownPredicate(..) | Note::InLibrary))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunId {
    pub activation: ActivationId,
    pub run: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub caller: RunId,
    /// The number of the goal.
    pub goal: u32,
    pub callee: ActivationId,
}

/// By activation, some of the calls to it.
pub type Callers = IndexVec<ActivationId, Vec<Call>>;

#[derive(Debug, Default)]
pub struct Activations {
    /// Those of the entries come first, in their order.
    pub all: IndexVec<ActivationId, Activation>,
    pub(super) entry_count: usize,
}

impl Activations {
    pub fn by_predicate(&self, program: &Program) -> IndexVec<PredicateId, Vec<ActivationId>> {
        let mut all = index_vec::index_vec![Vec::new(); program.predicates.len()];
        for (id, activation) in self.all.iter_enumerated() {
            activation.predicate.into_iter().for_each(|it| all[it].push(id));
        }
        all
    }

    pub fn entries(&self) -> impl Iterator<Item = ActivationId> + use<> {
        (0..self.entry_count).map(ActivationId::new)
    }

    /// The number of the entry that the activation runs, if it runs one.
    pub fn entry(&self, id: ActivationId) -> Option<usize> {
        Some(id.index()).filter(|&index| index < self.entry_count)
    }

    pub fn runs(&self, activation: ActivationId) -> impl Iterator<Item = RunId> + use<> {
        (0..self.all[activation].runs.len()).map(move |run| RunId { activation, run })
    }

    pub fn all_runs(&self) -> impl Iterator<Item = RunId> {
        self.all.indices().flat_map(|id| self.runs(id))
    }

    pub fn calls_of(&self, caller: RunId) -> impl Iterator<Item = Call> {
        self[caller].calls.iter().map(move |&(goal, callee)| Call { caller, goal, callee })
    }

    pub fn calls_from(&self, id: ActivationId) -> impl Iterator<Item = Call> {
        self.runs(id).flat_map(|run| self.calls_of(run))
    }

    /// The calls that `starts` are or lead to, nearest first, going on only from those that `follows`.
    pub fn search(&self, starts: impl IntoIterator<Item = Call>, follows: &dyn Fn(Call) -> bool) -> Vec<Call> {
        let (mut pending, mut seen, mut found) = (VecDeque::from_iter(starts), HashSet::default(), Vec::new());
        while let Some(call) = pending.pop_front() {
            found.push(call);
            if follows(call) && seen.insert(call.callee) {
                pending.extend(self.calls_from(call.callee));
            }
        }
        found
    }

    /// The calls that `follows`, among those which such calls lead to from the entries.
    /// The first to each activation ends a shortest chain from an entry.
    pub fn callers(&self, follows: &dyn Fn(Call) -> bool) -> Callers {
        let mut callers: Callers = self.all.iter().map(|_| Vec::new()).collect();
        let calls = self.search(self.entries().flat_map(|entry| self.calls_from(entry)), follows);
        calls.into_iter().filter(|&call| follows(call)).for_each(|call| callers[call.callee].push(call));
        callers
    }

    /// The program's predicates that the calls run, at once or through built-ins such as `maplist/3`.
    pub fn predicates_called(&self, calls: impl IntoIterator<Item = Call>) -> BTreeSet<PredicateId> {
        let calls = self.search(calls, &|call| self[call.callee].predicate.is_none());
        calls.iter().filter_map(|call| self[call.callee].predicate).collect()
    }

    /// A lambda that is given to `maplist/2` runs in a variant of that, which therefore has the states of its goals.
    /// This hands them to the run that the lambda is written in.
    pub(super) fn gather_nested_states(&mut self, is_variant: &dyn Fn(ActivationId) -> bool) {
        for id in Vec::from_iter(self.all_runs().filter(|run| !is_variant(run.activation))) {
            let mut nested = self[id].states.nested.clone();
            let calls = self.search(self.calls_of(id), &|call| is_variant(call.callee));
            let runs = calls.iter().filter(|call| is_variant(call.callee)).flat_map(|call| &self[call.callee].runs);
            for (&goal, state) in runs.flat_map(|run| &run.states.nested) {
                state.iter().for_each(|facts| join_shared(nested.entry(goal).or_default(), facts));
            }
            self.all[id.activation].runs[id.run].states.nested = nested;
        }
    }
}

impl Index<ActivationId> for Activations {
    type Output = Activation;

    fn index(&self, id: ActivationId) -> &Activation {
        &self.all[id]
    }
}

impl Index<RunId> for Activations {
    type Output = Run;

    fn index(&self, id: RunId) -> &Run {
        &self.all[id.activation].runs[id.run]
    }
}
