//! The states of the clauses that summaries have replaced.

use ahash::HashMap;

use crate::Analysis;
use crate::domains::{Facts, Var, VarSet};
use crate::interpreter::{CallPattern, State};
use crate::program::summary::{Linked, Reduced, ReducedClause, Stored, loop_name};
use crate::program::{FileId, PredicateId};

/// Which of a summary's states hold in this program.
#[derive(Clone, Copy)]
enum Validity {
    /// None of the module's reduced predicates is called.
    Unreached,
    Set(usize),
    None,
}

pub struct LinkedStates<'a>(HashMap<PredicateId, ReducedPredicate<'a>>);

#[derive(Clone, Copy)]
pub struct ReducedPredicate<'a> {
    pub stored: &'a Reduced,
    pub file: FileId,
    validity: Validity,
    /// If it stayed under another name, the calls that the analysis found.
    as_loop: Option<&'a [CallPattern]>,
}

/// Whether a predicate that has vanished is called all the same.
fn calls_vanished(analysis: &Analysis<'_>, linked: &Linked) -> bool {
    let mut predicates = linked.predicates.iter().zip(&linked.summary.reduced);
    predicates.any(|(&id, reduced)| reduced.vanished && !analysis.outcome.patterns[id].is_empty())
}

fn validity(analysis: &Analysis<'_>, linked: &Linked) -> Validity {
    let (hazard, hazards) = (analysis.outcome.assumptions.hazard as u8, linked.summary.hazards);
    if linked.predicates.iter().all(|&id| analysis.outcome.patterns[id].is_empty()) {
        Validity::Unreached
    } else if !linked.holds || hazard > hazards[1] {
        Validity::None
    } else {
        let is_unusual = hazard > hazards[0] || analysis.program.sets_occurs_check;
        Validity::Set(usize::from(is_unusual || calls_vanished(analysis, linked)))
    }
}

impl<'a> LinkedStates<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> LinkedStates<'a> {
        let (program, mut predicates) = (analysis.program, HashMap::default());
        for linked in &program.summaries {
            let is_direct = linked.holds && !calls_vanished(analysis, linked);
            let validity = validity(analysis, linked);
            for (&id, stored) in linked.predicates.iter().zip(&linked.summary.reduced) {
                let found = |id: PredicateId| &analysis.outcome.patterns[id][..];
                let renamed = program.atoms.get(&loop_name(&stored.name));
                let renamed =
                    renamed.and_then(|name| program.resolve(program.predicates[id].module, name, stored.arity));
                // Every call of these is one that the analysis has seen, unless a vanished predicate was called.
                let as_loop = renamed.filter(|_| is_direct).map(found);
                let calls = if stored.vanished { as_loop } else { linked.holds.then(|| found(id)) };
                let validity = if calls.is_some_and(<[_]>::is_empty) { Validity::Unreached } else { validity };
                predicates.insert(id, ReducedPredicate { stored, file: linked.file, validity, as_loop });
            }
        }
        LinkedStates(predicates)
    }

    pub fn reduced(&self, id: PredicateId) -> Option<ReducedPredicate<'a>> {
        self.0.get(&id).copied()
    }
}

impl ReducedPredicate<'_> {
    fn state<'s>(&self, count: usize, stored: impl FnOnce(usize) -> &'s Option<Stored>) -> State {
        match self.validity {
            Validity::Unreached => None,
            Validity::Set(set) => stored(set).as_ref().map(Stored::facts),
            Validity::None => {
                let all: VarSet = (0..count as Var).collect();
                Some(Facts { nonground: all.clone(), nonlinear: all.clone(), cliques: vec![all], ..Facts::default() })
            }
        }
    }

    /// Its patterns, unless those that the analysis found are all that there are.
    pub fn patterns(&self) -> Option<Vec<CallPattern>> {
        if let Some(patterns) = self.as_loop {
            return Some(patterns.to_vec());
        }
        let Reduced { arity, call, success, vanished, .. } = self.stored;
        let success = self.state(*arity as usize, |set| &success[set]);
        let pattern = self.state(*arity as usize, |set| &call[set]).map(|call| CallPattern::new(call, success));
        (*vanished || matches!(self.validity, Validity::None)).then(|| Vec::from_iter(pattern))
    }

    /// The states at a clause's points, then at its exit.
    pub fn states(&self, clause: &ReducedClause) -> Vec<State> {
        let points = 0..clause.states[0].len();
        points.map(|point| self.state(clause.variables.len(), |set| &clause.states[set][point])).collect()
    }
}
