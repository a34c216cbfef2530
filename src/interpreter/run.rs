//! One analysis from start to end.

use super::configuration::{Configuration, Detail};
use super::engine::Engine;
use super::error::{AnalysisError, Result};
use super::graph::Graph;
use super::memo::Memo;
use super::oldt::Oldt;
use super::outcome::Outcome;
use super::solution::{Solution, Values};
use crate::flow::FlowAnalysis;
use crate::normaliser::{Assumptions, Hazard, Normaliser, Settings};
use crate::program::{Entries, Program};
use crate::solver::{Dependencies, Solver, System, Unknown, retrace};

/// Analyses one program from one set of entries.
pub struct Interpreter<'p> {
    pub(super) program: &'p Program,
    pub(super) entries: &'p Entries,
    pub(super) configuration: &'p Configuration,
    pub(super) memo: Option<Memo>,
    flow_analysis: FlowAnalysis<'p>,
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p Program, entries: &'p Entries, setup: &'p Configuration, cache: Option<&[u8]>) -> Self {
        Interpreter {
            program,
            entries,
            configuration: setup,
            flow_analysis: FlowAnalysis::new(program, entries),
            memo: cache.map(|it| Memo::from_bytes(it, setup.domain)),
        }
    }

    /// The cache's new contents, if they have changed.
    pub fn into_cache(self) -> Option<Vec<u8>> {
        self.memo?.to_bytes()
    }

    /// An empty table, over code that is written on these assumptions.
    pub(super) fn engine(&mut self, mut assumptions: Assumptions) -> Engine<'p> {
        let settings = Settings {
            reads_functors: self.configuration.domain.reads_functors,
            reads_control: self.configuration.domain.reads_control,
            trusts_meta_calls: self.configuration.trusts_meta_calls,
            marks_goal_starts: self.configuration.detail == Detail::Activations,
            has_marks: self.configuration.infers_types,
            has_stable_functors: self.memo.is_some(),
            ..Settings::default()
        };
        assumptions.hazard = assumptions.hazard.max(self.configuration.least_hazard);
        self.flow_analysis.supply(settings, &mut assumptions);
        self.memo.iter_mut().for_each(Memo::forget_addresses);
        Engine::new(Normaliser::new(self.program, self.entries, settings, assumptions), self.configuration)
    }

    /// Starts again whenever the program turns out to break an assumption, as `setarg/3` does.
    pub fn analyze(&mut self) -> Result<Outcome> {
        let (mut assumptions, mut evaluations, mut allowance) = (Assumptions::default(), 0, None);
        loop {
            let mut engine = self.engine(assumptions);
            engine.evaluations = evaluations;
            engine.allowance = allowance.unwrap_or(engine.allowance);
            let assumed = engine.normaliser.assumptions();
            if assumed.hazard == Hazard::Mutation && assumed.flows.is_none() {
                engine.allowance.expect_little();
            }
            let (procedures, unused) = (engine.roots(), engine.domain.unused);
            let roots: Vec<_> = procedures.into_iter().map(|root| engine.call(root, unused())).collect();
            let (outcome, engine) = if self.configuration.oldt {
                let mut oldt = Oldt::new(engine);
                (self.solve(&mut oldt, &roots)?, oldt.engine)
            } else {
                let mut graph = Graph { engine, memo: self.memo.take(), demand: None };
                let outcome = self.solve(&mut graph, &roots)?;
                self.memo = graph.memo;
                (outcome, graph.engine)
            };

            let Some(better) = engine.better_assumptions() else { return Ok(outcome) };

            tracing::debug!(hazard = ?better.hazard, asserted = better.asserted.len(), "starting again");
            (assumptions, evaluations, allowance) =
                (better, engine.evaluations, Some(engine.allowance.for_next_attempt()));
        }
    }

    /// The outcome is empty if an assumption was broken.
    fn solve<S: OverEngine<'p>>(&self, system: &mut S, roots: &[Unknown]) -> Result<Outcome> {
        let mut solver = Solver::new(self.configuration.solver, system).ok_or(AnalysisError::NotDistributive)?;
        let reads = system.settle(&mut solver, roots, self.configuration.verify)?;
        let (engine, values) = (system.engine(), solver.into_values());
        let outcome = || {
            Solution::new(engine, S::values(&values), reads, roots)
                .outcome(self.configuration, &self.flow_analysis.gaps)
        };
        Ok(engine.better_assumptions().is_none().then(outcome).unwrap_or_default())
    }
}

/// A constraint system over an [`Engine`].
pub(super) trait OverEngine<'p>: System + Sized {
    fn engine(&mut self) -> &mut Engine<'p>;

    fn values(all: &[Self::Value]) -> Values<'_>;

    /// Runs `check` with no help from a cache.
    fn afresh<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        check(self)
    }

    /// Solves for the roots, and gives what each unknown reads in the end.
    fn settle(&mut self, by: &mut Solver<Self>, roots: &[Unknown], verify: bool) -> Result<Dependencies> {
        // What the directives store is there before the entries run.
        roots.iter().rev().for_each(|&root| by.solve(self, root));
        let recorded = by.dependencies();
        if self.is_abandoned() || recorded.is_some() && !verify {
            return Ok(recorded.unwrap_or_default());
        }
        let evaluations = self.engine().evaluations;
        self.engine().is_checking = true;
        let retraced = self.afresh(|system| retrace(system, by.values(), roots));
        let engine = self.engine();
        (engine.evaluations, engine.is_checking) = (evaluations, false);
        let retraced = retraced.map_err(|x| AnalysisError::NoFixpoint(self.engine().describe(x)))?;
        Ok(recorded.unwrap_or(retraced))
    }
}

impl<'p> OverEngine<'p> for Oldt<'p> {
    fn engine(&mut self) -> &mut Engine<'p> {
        &mut self.engine
    }

    fn values(all: &[Self::Value]) -> Values<'_> {
        Values::Sets(all)
    }
}

impl<'p> OverEngine<'p> for Graph<'p> {
    fn engine(&mut self) -> &mut Engine<'p> {
        &mut self.engine
    }

    fn values(all: &[Self::Value]) -> Values<'_> {
        Values::One(all)
    }

    fn afresh<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let memo = self.memo.take();
        let result = check(self);
        self.memo = memo;
        result
    }
}
