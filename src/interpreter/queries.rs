//! The states at some points, each computed on demand. What one query has solved serves the next.

use ahash::AHashSet;

use super::configuration::{Configuration, Context, Failure};
use super::demand::Demand;
use super::engine::{Engine, Key};
use super::graph::Graph;
use super::memo::Memo;
use super::outcome::Outcome;
use super::run::{interpret_with, settle};
use super::solution::{Solution, Values};
use super::states::State;
use crate::normaliser::Assumptions;
use crate::program::{ClauseId, Entries, Point, Program};
use crate::solver::Solver;

/// The state at a point, and how many clause evaluations it took beyond those for earlier points.
pub struct Reply {
    pub state: State,
    pub evaluations: u64,
}

struct Session<'p> {
    graph: Graph<'p>,
    solver: Solver<Graph<'p>>,
    demands: u32,
}

/// Also gives the cache's new contents, if they have changed.
pub fn reply(
    program: &Program,
    entries: &Entries,
    configuration: &Configuration,
    points: &[(ClauseId, Point)],
    cache: Option<&[u8]>,
) -> Result<(Vec<Reply>, Option<Vec<u8>>), Failure> {
    let mut memo = cache.map(|bytes| Memo::from_bytes(bytes, configuration.domain));
    let mut replies = Vec::new();
    let mut evaluations = 0;
    let mut assumptions =
        Some(Assumptions::default()).filter(|_| !configuration.oldt && configuration.context == Context::Pattern);
    while let Some(assumed) = assumptions.take() {
        let graph = Graph {
            engine: Engine::new(program, entries, configuration, assumed, memo.is_some()),
            memo: memo.take(),
            demand: None,
        };
        let mut session = Session {
            solver: Solver::new(configuration.solver, &graph).ok_or(Failure::NotDistributive)?,
            graph,
            demands: 0,
        };
        for &(clause, point) in &points[replies.len()..] {
            let state = session.state_at(clause, point, configuration)?;
            evaluations += std::mem::take(&mut session.graph.engine.evaluations);
            let Some(state) = state else { break };
            replies.push(Reply { state, evaluations: std::mem::take(&mut evaluations) });
        }
        assumptions = session.graph.engine.better_assumptions();
        memo = session.graph.memo;
        memo.iter_mut().for_each(Memo::forget_addresses);
    }
    // Where calls are merged, what one gets depends on all the others.
    if replies.len() < points.len() {
        let outcome = interpret_with(program, entries, configuration, &mut memo)?;
        evaluations += outcome.evaluations;
        for &(clause, point) in &points[replies.len()..] {
            replies.push(Reply {
                state: state_in(&outcome, clause, point),
                evaluations: std::mem::take(&mut evaluations),
            });
        }
    }
    Ok((replies, memo.and_then(|memo| memo.to_bytes())))
}

fn state_in(outcome: &Outcome, clause: ClauseId, point: Point) -> State {
    outcome.states_of(clause)?.at(point).cloned()
}

impl Session<'_> {
    /// `None` if this session cannot tell.
    fn state_at(
        &mut self,
        clause: ClauseId,
        point: Point,
        configuration: &Configuration,
    ) -> Result<Option<State>, Failure> {
        let mut stores = AHashSet::new();
        loop {
            self.demands += 1;
            let (mut demand, engine) = (Demand::new(self.demands, clause, point, stores), &mut self.graph.engine);
            let procedures = engine.roots();
            let root = |procedure| {
                demand
                    .entry(engine, procedure, (configuration.domain.unused)())
                    .unwrap_or_else(|| engine.unknown(Key::Nothing))
            };
            let roots: Vec<_> = procedures.into_iter().map(root).collect();
            self.graph.demand = Some(demand);
            let dependencies = settle(&mut self.solver, &mut self.graph, &roots, configuration)?;
            let engine = &self.graph.engine;
            if engine.has_merged || engine.better_assumptions().is_some() {
                return Ok(None);
            }
            let solution = Solution::new(engine, Values::One(self.solver.values()), dependencies, &roots);
            stores = self.graph.demand.take().map(|demand| demand.stores).unwrap_or_default();
            let known = stores.len();
            stores.extend(solution.stores_read());
            if stores.len() == known {
                return Ok(Some(solution.states_of(clause).and_then(|states| states.at(point).cloned())));
            }
        }
    }
}
