//! The state at one point, computed on demand, and why it is as it is.

pub mod why;

use std::time::{Duration, Instant};

use crate::analysis::Task;
use crate::interpreter::{Reply, State};
use crate::program::{At, ClauseId, Point, Program};
use crate::report::json::JsonState;
use crate::report::shown::variable_names;
use crate::{AnalysisError, Options};

/// The state at one point.
#[derive(Debug)]
pub struct Answer<'p> {
    pub(crate) clause: ClauseId,
    pub(crate) point: Point,
    pub(crate) names: Vec<&'p str>,
    pub(crate) state: State,
    has_kinds: bool,
    evaluations: u64,
}

impl Answer<'_> {
    /// The state, as the JSON report has it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.json_state()).expect("a state has only strings as keys")
    }

    /// How many it took, beyond those for the points before it.
    pub fn clause_evaluations(&self) -> u64 {
        self.evaluations
    }

    pub(crate) fn json_state(&self) -> JsonState<'_, '_> {
        JsonState { types: None, facts: self.state.as_ref(), names: &self.names, has_kinds: self.has_kinds }
    }
}

pub(crate) struct Answers<'p> {
    pub each: Vec<Answer<'p>>,
    pub elapsed: Duration,
    pub cache_error: Option<String>,
}

/// The states that [`analyze`](crate::analyze) gives at these points of the first file. It computes only
/// what they depend on, and what it computes for one serves the next.
pub fn query<'p>(program: &'p Program, options: &Options, points: &[At]) -> Result<Vec<Answer<'p>>, AnalysisError> {
    Ok(answer(program, options, points)?.each)
}

pub(crate) fn answer<'p>(program: &'p Program, options: &Options, points: &[At]) -> Result<Answers<'p>, AnalysisError> {
    let points: Result<Vec<_>, _> = points.iter().map(|at| at.resolve(program)).collect();
    let points = points.map_err(AnalysisError::NoSuchPoint)?;
    let (task, start) = (Task::new(program, options)?, Instant::now());
    let (replies, cache_error) = task.run(&program.entries, |interpreter| interpreter.reply(&points))?;
    let answer = |(Reply { state, evaluations }, (clause, point))| Answer {
        clause,
        point,
        names: variable_names(program, clause),
        state,
        has_kinds: task.configuration.domain.has_kinds(),
        evaluations,
    };
    Ok(Answers { elapsed: start.elapsed(), each: replies.into_iter().zip(points).map(answer).collect(), cache_error })
}
