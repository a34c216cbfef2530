//! The call graph that an analysis has found.

use ahash::{HashMap, HashSet};

use crate::interpreter::{Activation, Outcome};
use crate::program::{ClauseId, PredicateId, Program};

/// What a goal belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Clause(ClauseId),
    Entry(usize),
    /// The clauses of a predicate that the source does not show. Their goal number is 0.
    Unseen(PredicateId),
    /// Code that runs while loading, of which the analysis reports nothing.
    Loading,
}

#[derive(Debug, Default)]
pub(super) struct Calls {
    /// The activations that a goal calls, by the goal's owner and number.
    by_goal: HashMap<(Owner, u32), Vec<usize>>,
    /// By activation: those that call it, each with the clause that does.
    callers: Vec<Vec<(usize, Option<ClauseId>)>>,
    activations: HashMap<PredicateId, Vec<usize>>,
}

fn called_by(activation: &Activation) -> impl Iterator<Item = usize> {
    activation.runs.iter().flat_map(|run| &run.calls).map(|call| call.1)
}

impl Calls {
    pub fn of(program: &Program, outcome: &Outcome) -> Calls {
        let mut calls = Calls { callers: vec![Vec::new(); outcome.activations.len()], ..Calls::default() };
        for (index, activation) in outcome.activations.iter().enumerate() {
            if let Some(predicate) = activation.predicate {
                calls.activations.entry(predicate).or_default().push(index);
            }
            for run in &activation.runs {
                let clause = run.clauses.first().copied();
                for &(goal, callee) in &run.calls {
                    calls.callers[callee].push((index, clause));
                    let key = match (clause, activation.predicate) {
                        (Some(clause), _) => (Owner::Clause(clause), goal),
                        (None, Some(predicate)) => (Owner::Unseen(predicate), 0),
                        (None, None) if index < program.entries.len() => (Owner::Entry(index), goal),
                        (None, None) => continue,
                    };
                    calls.by_goal.entry(key).or_default().push(callee);
                }
            }
        }
        calls
    }

    /// The program's predicates that a goal calls, directly or through built-ins, in order.
    pub fn callees(&self, outcome: &Outcome, owner: Owner, goal: u32) -> Vec<PredicateId> {
        let mut pending = self.by_goal.get(&(owner, goal)).cloned().unwrap_or_default();
        let (mut found, mut seen) = (Vec::new(), HashSet::default());
        while let Some(index) = pending.pop() {
            let activation = &outcome.activations[index];
            match activation.predicate {
                Some(predicate) => found.push(predicate),
                None if seen.insert(index) => pending.extend(called_by(activation)),
                None => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The predicates that run for some other reason than an entry: a directive has left a goal behind.
    pub fn called_from_elsewhere(program: &Program, outcome: &Outcome) -> Vec<PredicateId> {
        let mut is_reached = vec![false; outcome.activations.len()];
        let mut pending: Vec<usize> = (0..program.entries.len().min(is_reached.len())).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                pending.extend(called_by(&outcome.activations[index]));
            }
        }
        let others = outcome.activations.iter().zip(is_reached).filter(|(_, is_reached)| !is_reached);
        others
            .flat_map(|(activation, _)| {
                let callees = called_by(activation).map(|callee| &outcome.activations[callee]);
                callees.chain([activation]).filter_map(|activation| activation.predicate)
            })
            .collect()
    }

    /// The clauses that may be waiting for a call to return while one of `predicates` runs.
    pub fn ancestors(&self, predicates: impl IntoIterator<Item = PredicateId>) -> HashSet<ClauseId> {
        let own = predicates.into_iter().filter_map(|predicate| self.activations.get(&predicate));
        let mut pending: Vec<usize> = own.flatten().copied().collect();
        let (mut found, mut is_seen) = (HashSet::default(), vec![false; self.callers.len()]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_seen[index], true) {
                pending.extend(self.callers[index].iter().map(|caller| caller.0));
                found.extend(self.callers[index].iter().filter_map(|caller| caller.1));
            }
        }
        found
    }
}
