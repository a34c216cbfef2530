//! The call graph of the program's own predicates, as one analysis found it.

use std::collections::BTreeSet;

use ahash::AHashMap;
use serde::Serialize;

use crate::interpreter::{ActivationId, Activations, Call};
use crate::program::{PredicateId, Program};
use crate::report::shown::reported_predicates;

/// The page numbers only the predicates that it shows.
pub struct Numbers(AHashMap<PredicateId, usize>);

impl Numbers {
    pub fn of(program: &Program) -> Numbers {
        Numbers(reported_predicates(program).zip(0..).collect())
    }

    pub fn get(&self, id: PredicateId) -> Option<usize> {
        self.0.get(&id).copied()
    }
}

#[derive(Default, Serialize)]
pub struct Calls {
    callees: BTreeSet<usize>,
    /// It runs a goal that is not known. That may call nearly anything, so it has no edges.
    unknown: bool,
}

impl Calls {
    /// What these activations call, looking through built-ins such as `maplist/3`.
    pub fn of(starts: impl IntoIterator<Item = ActivationId>, activations: &Activations, numbers: &Numbers) -> Calls {
        let starts = Vec::from_iter(starts);
        let follows = |call: Call| {
            activations[call.callee].predicate.is_none() && !activations[call.caller].is_unknown(call.goal)
        };
        let calls = activations.search(starts.iter().flat_map(|&id| activations.calls_from(id)), &follows);
        let visited = starts.iter().copied().chain(calls.iter().filter(|&&call| follows(call)).map(|call| call.callee));
        let mut runs = visited.flat_map(|id| &activations[id].runs);
        Calls {
            callees: calls.iter().filter_map(|call| numbers.get(activations[call.callee].predicate?)).collect(),
            unknown: runs.any(|run| run.notes.iter().any(|note| run.is_unknown(note.0))),
        }
    }
}
