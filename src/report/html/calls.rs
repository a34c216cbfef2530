//! The call graph of the program's own predicates, as one analysis found it.

use std::collections::BTreeSet;

use ahash::{AHashMap, AHashSet};
use serde::Serialize;

use crate::interpreter::Activation;
use crate::normaliser::Note;
use crate::program::{PredicateId, Program};
use crate::report::json::reported_predicates;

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
    pub fn of(start: impl IntoIterator<Item = usize>, activations: &[Activation], numbers: &Numbers) -> Calls {
        let mut calls = Calls::default();
        let mut pending = Vec::from_iter(start);
        let mut seen = AHashSet::new();
        while let Some(index) = pending.pop() {
            for run in &activations[index].runs {
                let is_unknown = |note: &&(u32, Note)| matches!(note.1, Note::UnknownGoal | Note::UnknownPredicate(..));
                let unknown: Vec<u32> = run.notes.iter().filter(is_unknown).map(|note| note.0).collect();
                calls.unknown |= !unknown.is_empty();
                for &(goal, callee) in &run.calls {
                    match activations[callee].predicate {
                        Some(id) => calls.callees.extend(numbers.get(id)),
                        None if !unknown.contains(&goal) && seen.insert(callee) => pending.push(callee),
                        None => {}
                    }
                }
            }
        }
        calls
    }
}
