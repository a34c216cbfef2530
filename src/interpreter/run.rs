//! One analysis from start to end.

use std::sync::Arc;

use rayon::prelude::*;

use super::engine::{Context, Engine, Key};
use super::graph::Graph;
use super::oldt::Oldt;
use super::outcome::*;
use super::replay::Solution;
use super::warnings::Notes;
use crate::domains::{Cell, Domain, Terms, Work};
use crate::normaliser::{Address, Assumptions, Normaliser, Note, Settings};
use crate::program::{ClauseId, PredicateId, Program};
use crate::solver::{Dependencies, Solver, SolverKind, System, Unknown, retrace};

/// With fewer entries in the table than this, threads cost more than they save.
const FEWEST_FOR_THREADS: usize = 1000;

/// How much of the result is wanted. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Patterns,
    #[default]
    Points,
    Activations,
}

#[derive(Clone, Debug)]
pub struct Configuration {
    pub solver: SolverKind,
    pub oldt: bool,
    pub context: Context,
    pub work: Work,
    pub trusts_meta_calls: bool,
    pub verify: bool,
    pub detail: Detail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    NotDistributive,
    /// The solver's result is no fixpoint at this call.
    NoFixpoint(String),
}

pub fn interpret<D: Domain>(program: &Program, configuration: &Configuration) -> Result<Outcome, Failure> {
    let mut assumptions = Assumptions::default();
    let mut evaluations = 0;
    loop {
        let (solution, roots) = solve::<D>(program, configuration, assumptions.clone(), &mut evaluations)?;
        let engine = &solution.engine;
        if engine.normaliser.unexpectedly_asserted != assumptions.asserted {
            // Taking these for unknown predicates may have led to hazards that are not there.
            assumptions =
                Assumptions { asserted: engine.normaliser.unexpectedly_asserted.clone(), ..Assumptions::default() };
        } else if engine.is_unsound() {
            assumptions.hazard = engine.hazard;
        } else {
            return Ok(Outcome { evaluations, ..solution.outcome(&roots, configuration.detail) });
        }
        tracing::debug!(?assumptions.hazard, "starting again");
    }
}

fn solve<'p, D: Domain>(
    program: &'p Program,
    configuration: &Configuration,
    assumptions: Assumptions,
    evaluations: &mut u64,
) -> Result<(Solution<'p, D>, Vec<Unknown>), Failure> {
    let settings = Settings {
        reads_functors: D::READS_FUNCTORS,
        reads_control: D::READS_CONTROL,
        trusts_meta_calls: configuration.trusts_meta_calls,
        marks_goal_starts: configuration.detail == Detail::Activations,
    };
    let mut engine = Engine {
        hazard: assumptions.hazard,
        normaliser: Normaliser::new(program, settings, assumptions),
        table: Default::default(),
        work: configuration.work.clone(),
        notes: Notes::new(),
        context: configuration.context,
        // Merging calls would make the answers depend on the solver.
        most_patterns: if configuration.oldt {
            u32::MAX
        } else {
            (configuration.work.budget / 2).try_into().unwrap_or(u32::MAX)
        },
        pattern_counts: Vec::new(),
    };
    let root = |index| {
        let procedure = engine.normaliser.root(index);
        engine.unknown(Key::Call(procedure, D::unused()))
    };
    let roots: Vec<Unknown> = (0..program.entries.len() + program.directives.len()).map(root).collect();
    let (engine, values, dependencies) = if configuration.oldt {
        let mut system = Oldt::new(engine);
        let (values, dependencies) = fixpoint(&mut system, &roots, configuration, evaluations)?;
        (system.engine, values.into_iter().map(Into::into).collect(), dependencies)
    } else {
        let mut system = Graph(engine);
        let (values, dependencies) = fixpoint(&mut system, &roots, configuration, evaluations)?;
        (system.0, values.into_iter().map(FromIterator::from_iter).collect(), dependencies)
    };
    let mut dependencies = dependencies.map_err(|x| Failure::NoFixpoint(engine.describe(x)))?;
    dependencies.resize(engine.table.len(), Vec::new());
    for reads in &mut dependencies {
        reads.sort_unstable();
        reads.dedup();
    }
    Ok((Solution { engine, values, dependencies, keeps_sets: configuration.oldt }, roots))
}

type Fixpoint<S> = (Vec<<S as System>::Value>, Result<Dependencies, Unknown>);

fn fixpoint<S: System>(
    system: &mut S,
    roots: &[Unknown],
    configuration: &Configuration,
    evaluations: &mut u64,
) -> Result<Fixpoint<S>, Failure> {
    let mut solver = Solver::new(configuration.solver, system).ok_or(Failure::NotDistributive)?;
    // What the directives store is there before the entries run.
    roots.iter().rev().for_each(|&root| solver.solve(system, root));
    *evaluations += solver.evaluations();
    let dependencies = match solver.dependencies() {
        _ if system.is_abandoned() => Ok(Vec::new()),
        Some(dependencies) if configuration.verify => retrace(system, solver.values(), roots).map(|_| dependencies),
        Some(dependencies) => Ok(dependencies),
        None => retrace(system, solver.values(), roots),
    };
    Ok((solver.into_values(), dependencies))
}

/// What one predicate adds to the outcome.
#[derive(Default)]
struct Findings {
    patterns: Vec<CallPattern>,
    clauses: Vec<(ClauseId, Arc<ClauseStates>)>,
    widened: Vec<(Unknown, Address)>,
}

impl<D: Domain> Solution<'_, D> {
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
        reached.retain(|&x| self.engine.procedure_of(x).is_some());
        reached
    }

    fn outcome(&self, roots: &[Unknown], detail: Detail) -> Outcome {
        let program = self.engine.normaliser.program;
        let mut reported = self.reached_from(roots.iter().copied());
        let mut notes = self.notes_at_users_goals(&reported);
        if !program.directives.is_empty() {
            let deferring = notes.iter().filter(|note| note.2 == Note::Deferred).map(|note| note.0);
            reported = self.reached_from(roots[..program.entries.len()].iter().copied().chain(deferring));
        }
        let predicate_of = |&x: &Unknown| Some((self.engine.normaliser.predicate_of(self.engine.procedure_of(x)?)?, x));
        let mut by_predicate: Vec<(PredicateId, Unknown)> = reported.iter().filter_map(predicate_of).collect();
        by_predicate.sort_unstable();
        let groups: Vec<_> = by_predicate.chunk_by(|a, b| a.0 == b.0).collect();
        let of_group = |group: &&[(PredicateId, Unknown)]| self.findings(group, detail);
        let findings: Vec<Findings> = if detail > Detail::Patterns && reported.len() >= FEWEST_FOR_THREADS {
            groups.par_iter().map(of_group).collect()
        } else {
            groups.iter().map(of_group).collect()
        };

        let mut outcome = Outcome {
            patterns: vec![Vec::new(); program.predicates.len()],
            clauses: vec![None; if detail > Detail::Patterns { program.clauses.len() } else { 0 }],
            activations: if detail == Detail::Activations { self.activations(&reported, &notes) } else { Vec::new() },
            hazard: self.engine.hazard,
            has_kinds: D::READS_FUNCTORS || D::READS_CONTROL,
            ..Outcome::default()
        };
        for (group, found) in groups.iter().zip(findings) {
            outcome.patterns[group[0].0.0 as usize] = found.patterns;
            found.clauses.into_iter().for_each(|(clause, states)| outcome.clauses[clause.0 as usize] = Some(states));
            notes.extend(found.widened.into_iter().map(|(x, address)| (x, address, Note::Widened)));
        }
        outcome.warnings = self.warnings(&notes);
        outcome
    }

    fn pattern(&self, x: Unknown, arity: u32) -> CallPattern {
        let positions: smallvec::SmallVec<[Cell; 8]> = (0..arity).map(Cell::Var).collect();
        let facts = |patterns: &[D]| {
            let mut state = None;
            patterns.iter().for_each(|pattern| join_into(&mut state, pattern.facts(Terms(&positions))));
            state
        };
        CallPattern { call: facts(self.inputs(x)).unwrap_or_default(), success: facts(self.value(x)) }
    }

    fn findings(&self, entries: &[(PredicateId, Unknown)], detail: Detail) -> Findings {
        let normaliser = &self.engine.normaliser;
        let arity = normaliser.program.predicate(entries[0].0).arity;
        let mut found = Findings {
            patterns: entries.iter().map(|&(_, x)| self.pattern(x, arity)).collect(),
            ..Findings::default()
        };
        found.patterns.sort_unstable();
        found.patterns.dedup();
        if detail == Detail::Patterns {
            return found;
        }
        // Every variant of a predicate has the same clauses in the same order.
        let clauses_of =
            |x| self.engine.procedure_of(x).map_or(&[][..], |p| &normaliser.code[normaliser.written_clauses(p)]);
        let (entries, mut widened) = (self.most_general(entries), Vec::new());
        for (index, clause) in
            clauses_of(entries[0].1).iter().enumerate().filter(|(_, clause)| !clause.sources.is_empty())
        {
            let mut states = ClauseStates::unreached(clause.goal_count, detail == Detail::Activations);
            for &(_, x) in &entries {
                self.replay(x, &clauses_of(x)[index], &mut states, &mut widened);
                found.widened.extend(widened.drain(..).map(|address| (x, address)));
            }
            let states = Arc::new(states);
            found.clauses.extend(normaliser.code[clause.sources].iter().map(|&source| (source, states.clone())));
        }
        found
    }

    /// Leaves out the entries that another covers: their states add nothing to the join.
    fn most_general(&self, entries: &[(PredicateId, Unknown)]) -> smallvec::SmallVec<[(PredicateId, Unknown); 4]> {
        let mut work = self.engine.work.clone();
        let mut covers = |larger: Unknown, smaller: Unknown| match (self.engine.key(larger), self.engine.key(smaller)) {
            (Key::Call(procedure, larger), Key::Call(same, smaller)) => {
                procedure == same && larger.covers(smaller, &mut work)
            }
            _ => false,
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

    fn activations(&self, reported: &[Unknown], notes: &Notes) -> Vec<Activation> {
        let (normaliser, code) = (&self.engine.normaliser, &self.engine.normaliser.code);
        let index_of: ahash::AHashMap<Unknown, usize> = reported.iter().copied().zip(0..).collect();
        let goal = |address: Address| code.instructions[address as usize].goal;
        let activation = |&x: &Unknown| {
            let procedure = self.engine.procedure_of(x)?;
            let predicate = normaliser.predicate_of(procedure);
            let run = |clause: &crate::normaliser::ClauseCode| {
                let (start, end) = (clause.instructions.start, clause.instructions.end);
                let mut states = ClauseStates::unreached(clause.goal_count, true);
                self.replay(x, clause, &mut states, &mut Vec::new());
                let calls = self
                    .reads(x, start..end)
                    .iter()
                    .filter_map(|&(address, callee)| Some((goal(address), *index_of.get(&callee)?)));
                let notes = notes
                    .range((x, start, Note::FIRST)..(x, end, Note::FIRST))
                    .map(|&(_, address, note)| (goal(address), note));
                Run { clauses: code[clause.sources].to_vec(), states, calls: calls.collect(), notes: notes.collect() }
            };
            let arity = predicate.map_or(0, |id| normaliser.program.predicate(id).arity);
            let runs = code[normaliser.written_clauses(procedure)].iter().map(run).collect();
            Some(Activation { predicate, pattern: self.pattern(x, arity), runs })
        };
        reported.iter().filter_map(activation).collect()
    }
}
