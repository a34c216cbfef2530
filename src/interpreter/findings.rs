//! From a fixpoint to the facts that are reported.

use std::sync::Arc;

use index_vec::index_vec;
use rayon::prelude::*;

use super::activations::*;
use super::configuration::Detail;
use super::outcome::Outcome;
use super::solution::{Notes, Solution};
use super::states::*;
use super::warnings::warnings;
use crate::domains::{Cell, DynState, Terms};
use crate::normaliser::{Address, ClauseCode, Note};
use crate::program::{ClauseId, PredicateId};
use crate::solver::Unknown;

/// With fewer entries in the table than this, threads cost more than they save.
const FEWEST_FOR_THREADS: usize = 1000;

/// What one predicate adds to the outcome.
#[derive(Default)]
struct Findings {
    patterns: Vec<CallPattern>,
    clauses: Vec<(ClauseId, Arc<ClauseStates>)>,
    widened: Vec<(Unknown, Address)>,
}

impl Solution<'_, '_> {
    fn by_predicate(&self, reported: &[Unknown]) -> Vec<(PredicateId, Unknown)> {
        let predicate_of = |&x: &Unknown| Some((self.engine.normaliser.predicate_of(self.engine.procedure_of(x)?)?, x));
        let mut by_predicate: Vec<_> = reported.iter().filter_map(predicate_of).collect();
        by_predicate.sort_unstable();
        by_predicate
    }

    /// The states of just one clause.
    pub fn states_of(&self, clause: ClauseId) -> Option<ClauseStates> {
        let normaliser = &self.engine.normaliser;
        let mut entries = self.by_predicate(&self.reported().0);
        entries.retain(|entry| entry.0 == normaliser.program.clauses[clause].predicate);
        let index = self
            .clauses_of(entries.first()?.1)
            .iter()
            .position(|code| normaliser.code()[code.sources].contains(&clause))?;
        Some(self.joined_states(&self.most_general(&entries), index, false, &mut Vec::new()))
    }

    /// Every variant of a predicate has the same clauses in the same order.
    fn clauses_of(&self, x: Unknown) -> &[ClauseCode] {
        let normaliser = &self.engine.normaliser;
        self.engine.procedure_of(x).map_or(&[], |procedure| normaliser.written_clauses(procedure))
    }

    fn joined_states(
        &self,
        entries: &[(PredicateId, Unknown)],
        index: usize,
        with_starts: bool,
        widened: &mut Vec<(Unknown, Address)>,
    ) -> ClauseStates {
        let mut states = ClauseStates::unreached(self.clauses_of(entries[0].1)[index].goal_count, with_starts);
        for &(_, x) in entries {
            widened.extend(
                self.replay(x, &self.clauses_of(x)[index], &mut states).into_iter().map(|address| (x, address)),
            );
        }
        states
    }

    pub fn outcome(&self, detail: Detail) -> Outcome {
        let program = self.engine.normaliser.program;
        let (reported, mut notes) = self.reported();
        let by_predicate = self.by_predicate(&reported);
        let groups: Vec<_> = by_predicate.chunk_by(|a, b| a.0 == b.0).collect();
        let of_group = |group: &&[(PredicateId, Unknown)]| self.findings(group, detail);
        let findings: Vec<Findings> = if detail > Detail::Patterns && reported.len() >= FEWEST_FOR_THREADS {
            groups.par_iter().map(of_group).collect()
        } else {
            groups.iter().map(of_group).collect()
        };

        let mut outcome = Outcome {
            patterns: index_vec![Vec::new(); program.predicates.len()],
            clauses: index_vec![None; if detail > Detail::Patterns { program.clauses.len() } else { 0 }],
            activations: if detail == Detail::Activations {
                self.activations(&reported, &notes)
            } else {
                Activations::default()
            },
            assumptions: self.engine.normaliser.assumptions().clone(),
            stores: self.filled_stores(),
            has_kinds: self.engine.domain.has_kinds(),
            evaluations: self.engine.evaluations,
            ..Outcome::default()
        };
        for (group, found) in groups.iter().zip(findings) {
            outcome.patterns[group[0].0] = found.patterns;
            found.clauses.into_iter().for_each(|(clause, states)| outcome.clauses[clause] = Some(states));
            notes.extend(found.widened.into_iter().map(|(x, address)| (x, address, Note::Widened)));
        }
        outcome.warnings = warnings(self.engine, &notes);
        outcome
    }

    fn pattern(&self, x: Unknown, arity: u32) -> CallPattern {
        let positions: smallvec::SmallVec<[Cell; 8]> = (0..arity).map(Cell::Var).collect();
        let facts = |patterns: &[DynState]| {
            let mut state = None;
            patterns.iter().for_each(|pattern| join_into(&mut state, pattern.facts(Terms(&positions))));
            state
        };
        CallPattern { call: facts(self.inputs(x)).unwrap_or_default(), success: facts(self.value(x)) }
    }

    fn findings(&self, entries: &[(PredicateId, Unknown)], detail: Detail) -> Findings {
        let normaliser = &self.engine.normaliser;
        let arity = normaliser.program.predicates[entries[0].0].arity;
        let mut found = Findings {
            patterns: entries.iter().map(|&(_, x)| self.pattern(x, arity)).collect(),
            ..Findings::default()
        };
        found.patterns.sort_unstable();
        found.patterns.dedup();
        if detail == Detail::Patterns {
            return found;
        }
        let entries = self.most_general(entries);
        for (index, clause) in
            self.clauses_of(entries[0].1).iter().enumerate().filter(|(_, clause)| !clause.sources.is_empty())
        {
            let states =
                Arc::new(self.joined_states(&entries, index, detail == Detail::Activations, &mut found.widened));
            found.clauses.extend(normaliser.code()[clause.sources].iter().map(|&source| (source, states.clone())));
        }
        found
    }

    /// Leaves out the entries that another covers: their states add nothing to the join.
    fn most_general(&self, entries: &[(PredicateId, Unknown)]) -> smallvec::SmallVec<[(PredicateId, Unknown); 4]> {
        let mut work = self.engine.work.clone();
        let mut covers = |larger: Unknown, smaller: Unknown| {
            let patterns = self.engine.key(larger).pattern().zip(self.engine.key(smaller).pattern());
            self.engine.procedure_of(larger) == self.engine.procedure_of(smaller)
                && patterns.is_some_and(|(larger, smaller)| larger.covers(smaller, &mut work))
        };
        let mut kept = smallvec::SmallVec::<[(PredicateId, Unknown); 4]>::new();
        for &entry in entries.iter().rev() {
            if !kept.iter().any(|other| covers(other.1, entry.1)) {
                kept.retain(|other| !covers(entry.1, other.1));
                kept.push(entry);
            }
        }
        kept
    }

    fn activations(&self, reported: &[Unknown], notes: &Notes) -> Activations {
        let (normaliser, code) = (&self.engine.normaliser, self.engine.normaliser.code());
        let index_of: ahash::AHashMap<Unknown, _> =
            reported.iter().copied().zip((0..).map(ActivationId::new)).collect();
        let goal = |address: Address| code.instructions[address as usize].goal;
        let activation = |&x: &Unknown| {
            let procedure = self.engine.procedure_of(x)?;
            let predicate = normaliser.predicate_of(procedure);
            let run = |clause: &ClauseCode| {
                let (start, end) = (clause.instructions.start, clause.instructions.end);
                let mut states = ClauseStates::unreached(clause.goal_count, true);
                self.replay(x, clause, &mut states);
                let calls = self
                    .reads(x, start..end)
                    .iter()
                    .filter_map(|&(address, callee)| Some((goal(address), *index_of.get(&callee)?)));
                let notes = notes
                    .range((x, start, Note::FIRST)..(x, end, Note::FIRST))
                    .map(|&(_, address, note)| (goal(address), note));
                Run { clauses: code[clause.sources].to_vec(), states, calls: calls.collect(), notes: notes.collect() }
            };
            let arity = predicate.map_or(0, |id| normaliser.program.predicates[id].arity);
            let runs = normaliser.written_clauses(procedure).iter().map(run).collect();
            Some(Activation { predicate, pattern: self.pattern(x, arity), runs })
        };
        let mut activations = Activations {
            all: reported.iter().filter_map(activation).collect(),
            entry_count: normaliser.entries.calls.len(),
        };
        // A lambda that is given to maplist/2 runs in a variant of that, which has the states of its goals.
        let probes = |id: ActivationId| {
            self.engine.procedure_of(reported[id.index()]).is_some_and(|it| normaliser.probes_for_caller(it))
        };
        for id in
            activations.all.indices().filter(|&id| !probes(id)).flat_map(|id| activations.runs(id)).collect::<Vec<_>>()
        {
            let variants = activations
                .search(activations.calls_of(id), &|call| probes(call.callee))
                .into_iter()
                .filter(|it| probes(it.callee));
            let states: Vec<_> = variants
                .flat_map(|call| &activations[call.callee].runs)
                .flat_map(|run| run.states.nested.clone())
                .collect();
            let nested = &mut activations.all[id.activation].runs[id.run].states.nested;
            states
                .into_iter()
                .filter_map(|(goal, state)| Some((goal, state?)))
                .for_each(|(goal, facts)| join_into(nested.entry(goal).or_default(), facts));
        }
        activations
    }
}
