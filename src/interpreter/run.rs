//! One analysis from start to end.

use super::engine::{Context, Engine, Key};
use super::graph::Graph;
use super::memo::Memo;
use super::oldt::Oldt;
use super::outcome::Outcome;
use super::solution::{Solution, Values};
use crate::domains::{Domain, Work};
use crate::normaliser::Assumptions;
use crate::program::Program;
use crate::solver::{Dependencies, Solver, SolverKind, System, Unknown, retrace};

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

/// Also gives the cache's new contents, if they have changed.
pub fn interpret<D: Domain>(
    program: &Program,
    configuration: &Configuration,
    cache: Option<&[u8]>,
) -> Result<(Outcome, Option<Vec<u8>>), Failure> {
    let mut memo = cache.map(Memo::from_bytes);
    let outcome = interpret_with::<D>(program, configuration, &mut memo)?;
    Ok((outcome, memo.and_then(|memo| memo.to_bytes())))
}

pub(super) fn interpret_with<D: Domain>(
    program: &Program,
    configuration: &Configuration,
    memo: &mut Option<Memo<D>>,
) -> Result<Outcome, Failure> {
    let mut assumptions = Assumptions::default();
    let mut evaluations = 0;
    loop {
        let mut engine = Engine::new(program, configuration, assumptions, memo.is_some());
        engine.evaluations = evaluations;
        let roots: Vec<_> =
            engine.roots().into_iter().map(|procedure| engine.unknown(Key::Call(procedure, D::unused()))).collect();
        let attempt = if configuration.oldt {
            solve(&mut Oldt::new(engine), &roots, configuration, |values| Values::Sets(values))?
        } else {
            let mut graph = Graph { engine, memo: memo.take(), demand: None };
            let attempt = solve(&mut graph, &roots, configuration, |values| Values::One(values));
            *memo = graph.memo;
            attempt?
        };
        (assumptions, evaluations) = match attempt {
            Attempt::Done(outcome) => return Ok(outcome),
            Attempt::Again(assumptions, evaluations) => (assumptions, evaluations),
        };
        tracing::debug!(hazard = ?assumptions.hazard, asserted = assumptions.asserted.len(), "starting again");
        memo.iter_mut().for_each(Memo::forget_addresses);
    }
}

/// A constraint system over an [`Engine`].
pub(super) trait OverEngine<'p, D: Domain>: System {
    fn engine(&mut self) -> &mut Engine<'p, D>;

    /// Runs `check` with no help from a cache.
    fn afresh<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        check(self)
    }
}

impl<'p, D: Domain> OverEngine<'p, D> for Oldt<'p, D> {
    fn engine(&mut self) -> &mut Engine<'p, D> {
        &mut self.engine
    }
}

impl<'p, D: Domain> OverEngine<'p, D> for Graph<'p, D> {
    fn engine(&mut self) -> &mut Engine<'p, D> {
        &mut self.engine
    }

    fn afresh<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let memo = self.memo.take();
        let result = check(self);
        self.memo = memo;
        result
    }
}

enum Attempt {
    Done(Outcome),
    /// With the evaluations so far.
    Again(Assumptions, u64),
}

fn solve<'p, D: Domain, S: OverEngine<'p, D>>(
    system: &mut S,
    roots: &[Unknown],
    configuration: &Configuration,
    values: impl for<'a> FnOnce(&'a [S::Value]) -> Values<'a, D>,
) -> Result<Attempt, Failure> {
    let mut solver = Solver::new(configuration.solver, system).ok_or(Failure::NotDistributive)?;
    let dependencies = settle(&mut solver, system, roots, configuration)?;
    let engine = system.engine();
    Ok(match engine.better_assumptions() {
        Some(assumptions) => Attempt::Again(assumptions, engine.evaluations),
        None => Attempt::Done(
            Solution::new(engine, values(solver.values()), dependencies, roots).outcome(configuration.detail),
        ),
    })
}

/// Solves for the roots, and gives what each unknown reads in the end.
pub(super) fn settle<'p, D: Domain, S: OverEngine<'p, D>>(
    solver: &mut Solver<S>,
    system: &mut S,
    roots: &[Unknown],
    configuration: &Configuration,
) -> Result<Dependencies, Failure> {
    // What the directives store is there before the entries run.
    roots.iter().rev().for_each(|&root| solver.solve(system, root));
    let recorded = solver.dependencies();
    if system.is_abandoned() || recorded.is_some() && !configuration.verify {
        return Ok(recorded.unwrap_or_default());
    }
    let evaluations = system.engine().evaluations;
    let retraced = system.afresh(|system| retrace(system, solver.values(), roots));
    system.engine().evaluations = evaluations;
    let retraced = retraced.map_err(|x| Failure::NoFixpoint(system.engine().describe(x)))?;
    Ok(recorded.unwrap_or(retraced))
}
