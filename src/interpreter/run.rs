//! One analysis from start to end.

use super::configuration::{Configuration, Failure};
use super::engine::{Engine, Key};
use super::graph::Graph;
use super::memo::Memo;
use super::oldt::Oldt;
use super::outcome::Outcome;
use super::solution::{Solution, Values};
use crate::normaliser::Assumptions;
use crate::program::{Entries, Program};
use crate::solver::{Dependencies, Solver, System, Unknown, retrace};

/// Also gives the cache's new contents, if they have changed.
pub fn interpret(
    program: &Program,
    entries: &Entries,
    configuration: &Configuration,
    cache: Option<&[u8]>,
) -> Result<(Outcome, Option<Vec<u8>>), Failure> {
    let mut memo = cache.map(|bytes| Memo::from_bytes(bytes, configuration.domain));
    let outcome = interpret_with(program, entries, configuration, &mut memo)?;
    Ok((outcome, memo.and_then(|memo| memo.to_bytes())))
}

pub(super) fn interpret_with(
    program: &Program,
    entries: &Entries,
    configuration: &Configuration,
    memo: &mut Option<Memo>,
) -> Result<Outcome, Failure> {
    let mut assumptions = Assumptions::default();
    let mut evaluations = 0;
    loop {
        let mut engine = Engine::new(program, entries, configuration, assumptions, memo.is_some());
        engine.evaluations = evaluations;
        let roots: Vec<_> = engine
            .roots()
            .into_iter()
            .map(|procedure| engine.unknown(Key::Call(procedure, (configuration.domain.unused)())))
            .collect();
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
pub(super) trait OverEngine<'p>: System {
    fn engine(&mut self) -> &mut Engine<'p>;

    /// Runs `check` with no help from a cache.
    fn afresh<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        check(self)
    }
}

impl<'p> OverEngine<'p> for Oldt<'p> {
    fn engine(&mut self) -> &mut Engine<'p> {
        &mut self.engine
    }
}

impl<'p> OverEngine<'p> for Graph<'p> {
    fn engine(&mut self) -> &mut Engine<'p> {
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

fn solve<'p, S: OverEngine<'p>>(
    system: &mut S,
    roots: &[Unknown],
    configuration: &Configuration,
    values: impl for<'a> FnOnce(&'a [S::Value]) -> Values<'a>,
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
pub(super) fn settle<'p, S: OverEngine<'p>>(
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
