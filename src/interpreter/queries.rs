//! The states at some points, each computed on demand. What one query has solved serves the next.

use std::mem::take;

use ahash::AHashSet;

use super::configuration::Context;
use super::demand::Demand;
use super::error::{AnalysisError, Result};
use super::graph::Graph;
use super::run::{Interpreter, OverEngine};
use super::solution::Solution;
use super::states::State;
use crate::normaliser::Assumptions;
use crate::program::{ClauseId, Point};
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

impl Interpreter<'_> {
    pub fn reply(&mut self, points: &[(ClauseId, Point)]) -> Result<Vec<Reply>> {
        let (configuration, mut replies, mut evaluations) = (self.configuration, Vec::new(), 0);
        // Where calls are merged, what one gets depends on all the others, so the whole program is analysed.
        let mut assumptions =
            (!configuration.oldt && configuration.context == Context::Pattern).then(Assumptions::default);
        while let Some(assumed) = assumptions.take() {
            let graph = Graph { engine: self.engine(assumed), memo: self.memo.take(), demand: None };
            let solver = Solver::new(configuration.solver, &graph).ok_or(AnalysisError::NotDistributive)?;
            let mut session = Session { graph, solver, demands: 0 };
            for &(clause, point) in &points[replies.len()..] {
                let state = session.state_at(clause, point, configuration.verify)?;
                evaluations += take(&mut session.graph.engine.evaluations);
                let Some(state) = state else { break };
                replies.push(Reply { state, evaluations: take(&mut evaluations) });
            }

            (assumptions, self.memo) = (session.graph.engine.better_assumptions(), session.graph.memo);
        }
        if replies.len() < points.len() {
            let outcome = self.analyze()?;
            evaluations += outcome.evaluations;
            for &(clause, point) in &points[replies.len()..] {
                let state = outcome.states_of(clause).and_then(|states| states.at(point).cloned());
                replies.push(Reply { state, evaluations: take(&mut evaluations) });
            }
        }
        Ok(replies)
    }
}

impl Session<'_> {
    /// `None` if this session cannot tell.
    fn state_at(&mut self, clause: ClauseId, point: Point, verify: bool) -> Result<Option<State>> {
        let mut stores = AHashSet::new();
        loop {
            self.demands += 1;
            let (mut demand, engine) = (Demand::new(self.demands, clause, point, stores), &mut self.graph.engine);
            let (procedures, unused) = (engine.roots(), engine.domain.unused);
            let roots: Vec<_> = procedures.into_iter().map(|root| demand.entry(engine, root, unused())).collect();
            self.graph.demand = Some(demand);
            let dependencies = self.graph.settle(&mut self.solver, &roots, verify)?;
            let engine = &self.graph.engine;
            if engine.has_merged || engine.better_assumptions().is_some() {
                return Ok(None);
            }
            let solution = Solution::new(engine, Graph::values(self.solver.values()), dependencies, &roots);
            stores = self.graph.demand.take().map(|demand| demand.stores).unwrap_or_default();
            let known = stores.len();
            stores.extend(solution.stores_read());
            if stores.len() == known {
                return Ok(Some(solution.states_of(clause).and_then(|states| states.at(point).cloned())));
            }
        }
    }
}
