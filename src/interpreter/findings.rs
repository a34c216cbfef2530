//! From a fixpoint to the facts that are reported.

use std::sync::Arc;

use index_vec::index_vec;
use rayon::prelude::*;

use super::activations::*;
use super::configuration::{Configuration, Detail};
use super::losses;
use super::outcome::Outcome;
use super::solution::{Notes, Solution};
use super::states::*;
use super::warnings::{types_widened, warnings};
use crate::flow::Gaps;
use crate::normaliser::{Address, ClauseCode, Note};
use crate::program::{ClauseId, PredicateId};
use crate::solver::Unknown;
use crate::threads::beside;

/// With fewer entries in the table than this, threads cost more than they save.
const FEWEST_FOR_THREADS: usize = 1000;
/// The same for working out types beside the states.
const FEWEST_FOR_TWO_THREADS: usize = 100;

/// What one predicate adds to the outcome.
#[derive(Default)]
struct Findings {
    patterns: Vec<CallPattern>,
    /// For each of its activations, the index of its pattern.
    indices: Vec<(Unknown, usize)>,
    clauses: Vec<(ClauseId, Arc<ClauseStates>)>,
    notes: Notes,
}

impl Solution<'_, '_> {
    fn by_predicate(&self, reported: &[Unknown]) -> Vec<(PredicateId, Unknown)> {
        let predicate_of = |&x: &Unknown| Some((self.engine.predicate_of(x)?, x));
        let mut by_predicate: Vec<_> = reported.iter().filter_map(predicate_of).collect();
        by_predicate.sort_unstable();
        by_predicate
    }

    /// The states of just one clause.
    pub fn states_of(&self, clause: ClauseId) -> Option<ClauseStates> {
        let (normaliser, mut entries) = (&self.engine.normaliser, self.by_predicate(&self.reported().0));
        entries.retain(|entry| entry.0 == normaliser.program.clauses[clause].predicate);
        let is_wanted = |code: &ClauseCode| normaliser.code()[code.sources].contains(&clause);
        let index = self.clauses_of(entries.first()?.1).iter().position(is_wanted)?;
        Some(self.joined_states(&self.most_general(&entries), index, false, &mut Interner::new()).0)
    }

    /// Every variant of a predicate has the same clauses in the same order.
    fn clauses_of(&self, x: Unknown) -> &[ClauseCode] {
        let normaliser = &self.engine.normaliser;
        self.engine.procedure_of(x).map_or(&[], |procedure| normaliser.written_clauses(procedure))
    }

    /// The states of the clause at `index`, and the places at which they were widened.
    fn joined_states(
        &self,
        calls: &[Unknown],
        index: usize,
        with_starts: bool,
        interner: &mut Interner,
    ) -> (ClauseStates, Notes) {
        let mut states = ClauseStates::unreached(self.clauses_of(calls[0])[index].goal_count, with_starts);
        let mut notes = Notes::new();
        for &x in calls {
            let widened = self.replay(x, &self.clauses_of(x)[index], &mut states, interner);
            notes.extend(widened.into_iter().map(|address| (x, address, Note::Widened)));
        }
        (states, notes)
    }

    pub fn outcome(
        &self,
        &Configuration { detail, infers_types, joins_states, .. }: &Configuration,
        gaps: &Gaps,
    ) -> Outcome {
        let program = self.engine.normaliser.program;
        let (reported, mut notes) = self.reported();
        let by_predicate = self.by_predicate(&reported);
        let groups: Vec<_> = by_predicate.chunk_by(|a, b| a.0 == b.0).collect();
        let of_group = |interner: &mut Interner, group: &&[(PredicateId, Unknown)]| {
            self.findings(group, if joins_states { detail } else { Detail::Patterns }, interner)
        };
        let has_threads = |fewest| detail > Detail::Patterns && reported.len() >= fewest;
        let of_modes = || {
            let is_parallel = has_threads(FEWEST_FOR_THREADS);
            let activations = (detail == Detail::Activations).then(|| self.activations(&reported, &notes, is_parallel));
            (mapped(&groups, is_parallel, of_group), activations.unwrap_or_default())
        };
        let of_types = || infers_types.then(|| self.typing(&reported, detail, joins_states)).flatten();
        let (typing, (findings, (mut activations, widened))) =
            beside(infers_types && has_threads(FEWEST_FOR_TWO_THREADS), of_types, of_modes);
        notes.extend(widened.into_iter().filter(|_| !joins_states));
        if let Some(typing) = typing.as_ref().filter(|_| detail == Detail::Activations) {
            let index_of = indices_of(&reported);
            for &id in &typing.reached {
                typing.calls[id].activation.iter().for_each(|x| activations.all[index_of[x]].typed.push(id));
            }
        }
        let mut outcome = Outcome {
            patterns: index_vec![Vec::new(); program.predicates.len()],
            clauses: index_vec![None; if detail > Detail::Patterns { program.clauses.len() } else { 0 }],
            activations,
            assumptions: self.engine.normaliser.assumptions().clone(),
            stores: self.filled_stores(),
            has_kinds: self.engine.domain.has_kinds(),
            evaluations: self.engine.evaluations,
            typing,
            ..Outcome::default()
        };
        let mut indices = ahash::HashMap::default();
        for (group, found) in groups.iter().zip(findings) {
            indices.extend(
                found
                    .indices
                    .into_iter()
                    .filter(|_| infers_types && joins_states)
                    .map(|(x, index)| (x, (group[0].0, index))),
            );
            outcome.patterns[group[0].0] = found.patterns;
            found.clauses.into_iter().for_each(|(clause, states)| outcome.clauses[clause] = Some(states));
            notes.extend(found.notes);
        }
        if let Some(typing) = outcome.typing.as_mut().filter(|_| joins_states) {
            typing.gather(program, |x| {
                indices.get(&x).map(|&(id, index)| (id, index, &*outcome.patterns[id][index].call))
            });
        }
        outcome.warnings = warnings(self.engine, &notes);
        if infers_types && outcome.typing.as_ref().is_none_or(|it| it.is_widened) {
            outcome.warnings.push(types_widened(outcome.typing.is_some()));
        }
        if detail != Detail::Activations {
            (outcome.own_calls, outcome.losses) = self.own_calls_and_losses(&reported, gaps);
            losses::add_gaps(program, gaps, &mut outcome);
        }
        outcome
    }

    fn findings(&self, entries: &[(PredicateId, Unknown)], detail: Detail, interner: &mut Interner) -> Findings {
        let normaliser = &self.engine.normaliser;
        let arity = normaliser.program.predicates[entries[0].0].arity;
        let (mut all, mut found) =
            (Vec::from_iter(entries.iter().map(|&(_, x)| (self.pattern(x, arity), x))), Findings::default());
        all.sort_unstable();
        found.patterns.reserve_exact(all.len());
        for (pattern, x) in all {
            found.patterns.extend((found.patterns.last() != Some(&pattern)).then_some(pattern));
            found.indices.push((x, found.patterns.len() - 1));
        }
        // A library's states are not reported, but `shape` follows terms through them.
        let is_library = normaliser.program.is_librarys(entries[0].0);
        if detail == Detail::Patterns || detail == Detail::Points && is_library {
            return found;
        }
        let calls = self.most_general(entries);
        for (index, clause) in self.clauses_of(calls[0]).iter().enumerate().filter(|it| !it.1.sources.is_empty()) {
            let (states, notes) = self.joined_states(&calls, index, detail == Detail::Activations, interner);
            let sources = normaliser.code()[clause.sources].iter().copied();
            found.clauses.extend(sources.zip(std::iter::repeat(Arc::new(states))));
            found.notes.extend(notes);
        }
        found
    }

    /// Leaves out the entries that another covers: their states add nothing to the join.
    fn most_general(&self, entries: &[(PredicateId, Unknown)]) -> Vec<Unknown> {
        let (mut work, mut kept) = (self.engine.work.clone(), Vec::new());
        let mut covers = |larger: Unknown, smaller: Unknown| {
            let patterns = self.engine.key(larger).pattern().zip(self.engine.key(smaller).pattern());
            self.engine.procedure_of(larger) == self.engine.procedure_of(smaller)
                && patterns.is_some_and(|(larger, smaller)| larger.covers(smaller, &mut work))
        };
        for &(_, x) in entries.iter().rev() {
            if !kept.iter().any(|&other| covers(other, x)) {
                kept.retain(|&other| !covers(x, other));
                kept.push(x);
            }
        }
        kept
    }

    /// Also gives the places at which their states were widened.
    fn activations(&self, reported: &[Unknown], notes: &Notes, is_parallel: bool) -> (Activations, Notes) {
        let (normaliser, code) = (&self.engine.normaliser, self.engine.normaliser.code());
        let index_of = indices_of(reported);
        let goal = |address: Address| code.instructions[address as usize].goal;
        let activation = |interner: &mut Interner, &x: &Unknown| {
            let procedure = self.engine.procedure_of(x)?;
            let (predicate, mut widened) = (normaliser.predicate_of(procedure), Vec::new());
            let run = |clause: &ClauseCode| {
                let (start, end) = (clause.instructions.start, clause.instructions.end);
                let mut states = ClauseStates::unreached(clause.goal_count, true);
                widened.extend(
                    self.replay(x, clause, &mut states, interner)
                        .into_iter()
                        .map(|address| (x, address, Note::Widened)),
                );
                let calls = self.reads(x, start..end).iter();
                let calls = calls
                    .filter_map(|&(address, callee)| Some((goal(address), *index_of.get(&self.in_force(callee))?)));
                let notes = notes.range((x, start, Note::FIRST)..(x, end, Note::FIRST)).map(|it| (goal(it.1), it.2));
                Run { clauses: code[clause.sources].into(), states, calls: calls.collect(), notes: notes.collect() }
            };
            let arity = predicate.map_or(0, |id| normaliser.program.predicates[id].arity);
            let runs = normaliser.written_clauses(procedure).iter().map(run).collect();
            Some((Activation { predicate, pattern: self.pattern(x, arity), runs, typed: Default::default() }, widened))
        };
        let (all, widened): (Vec<_>, Vec<_>) = mapped(reported, is_parallel, activation).into_iter().flatten().unzip();
        let mut activations = Activations { all: all.into(), entry_count: normaliser.entries.calls.len() };
        let procedure = |id: ActivationId| self.engine.procedure_of(reported[id.index()]);
        activations.gather_nested_states(&|id| procedure(id).is_some_and(|it| normaliser.probes_for_caller(it)));
        (activations, widened.into_iter().flatten().collect())
    }
}

fn indices_of(reported: &[Unknown]) -> ahash::HashMap<Unknown, ActivationId> {
    reported.iter().copied().zip((0..).map(ActivationId::new)).collect()
}

fn mapped<T: Sync, R: Send>(
    all: &[T],
    is_parallel: bool,
    each: impl Fn(&mut Interner, &T) -> R + Sync + Send,
) -> Vec<R> {
    if is_parallel {
        return all.par_iter().map_init(Interner::new, each).collect();
    }
    let mut interner = Interner::new();
    all.iter().map(|it| each(&mut interner, it)).collect()
}
