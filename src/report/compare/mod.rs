//! Several analyses of several programs, side by side.
//!
//! This file has the figures. [`table`] lays them out for reading, and [`records`] for scripts.

mod disagreement;
pub mod records;
pub mod table;

use std::iter::Sum;
use std::time::Duration;

use serde::Serialize;

pub use self::disagreement::Disagreement;
use super::shown::{reported_predicates, source_clauses};
use crate::Analysis;
use crate::domains::Pairs;
use crate::program::{ClauseId, Program, WarningCode};

/// What differs from one column to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Axis {
    Domains,
    Solvers { domain: String, oldt: bool },
}

#[derive(Debug)]
pub struct Comparison {
    pub axis: Axis,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    /// The files that have no row, each with the cause.
    pub failures: Vec<(String, String)>,
    /// Whether times are shown.
    pub timed: bool,
}

/// One program.
#[derive(Debug)]
pub struct Row {
    pub file: String,
    pub entries: Vec<String>,
    pub complete: bool,
    pub clauses: usize,
    /// By column. `None` where the analysis was refused.
    pub cells: Vec<Option<Measure>>,
    /// Whether all the analyses have the same patterns and states.
    pub agree: bool,
    /// Only if asked for.
    pub disagreements: Option<Vec<Disagreement>>,
}

/// Sums over all program points. A point that is never reached adds only to `unreached`.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Measure {
    pub pairs: usize,
    pub ground: usize,
    pub free: usize,
    pub unreached: usize,
    pub widened: bool,
    pub evaluations: u64,
    #[serde(skip)]
    pub time: Duration,
}

impl Comparison {
    /// `None` for a column in which some analysis was refused.
    pub fn totals(&self) -> Vec<Option<Measure>> {
        (0..self.columns.len()).map(|column| self.rows.iter().map(|row| row.cells[column]).sum()).collect()
    }

    fn disagreements(&self) -> impl Iterator<Item = &Disagreement> {
        self.rows.iter().flat_map(|row| row.disagreements.iter().flatten())
    }

    fn names(&self, columns: &[usize]) -> Vec<&str> {
        columns.iter().map(|&column| &*self.columns[column]).collect()
    }
}

impl Row {
    /// There is one of `analyses` for each column, and all are of `program`.
    pub fn new(file: String, program: &Program, analyses: &[Option<Analysis<'_>>], explains: bool) -> Row {
        let outcomes: Vec<_> =
            analyses.iter().flatten().map(|it| (&it.outcome.patterns, &it.outcome.clauses)).collect();
        Row {
            file,
            entries: program.entries().map(String::from).collect(),
            complete: program.complete,
            clauses: reported_clauses(program).count(),
            cells: analyses.iter().map(|analysis| analysis.as_ref().map(Measure::of)).collect(),
            agree: outcomes.windows(2).all(|two| two[0] == two[1]),
            disagreements: explains.then(|| disagreement::find(program, analyses)),
        }
    }
}

impl Measure {
    pub fn of(analysis: &Analysis<'_>) -> Measure {
        let Analysis { program, outcome, .. } = analysis;
        let mut measure = Measure {
            widened: outcome.warnings.iter().any(|warning| warning.code == WarningCode::Widened),
            evaluations: outcome.evaluations,
            time: analysis.elapsed,
            ..Measure::default()
        };
        for id in reported_clauses(program) {
            for point in 0..=program.body(id).last_point() {
                let Some(facts) = outcome.point(id, point) else {
                    measure.unreached += 1;
                    continue;
                };
                measure.pairs += Pairs::of(facts).iter().count();
                measure.ground += program.clauses[id].named_variables.len() - facts.nonground.len();
                measure.free += facts.free.len();
            }
        }
        measure
    }

    pub fn milliseconds(&self) -> f64 {
        self.time.as_nanos() as f64 / 1e6
    }
}

impl Sum for Measure {
    fn sum<I: Iterator<Item = Measure>>(measures: I) -> Measure {
        measures.fold(Measure::default(), |a, b| Measure {
            pairs: a.pairs + b.pairs,
            ground: a.ground + b.ground,
            free: a.free + b.free,
            unreached: a.unreached + b.unreached,
            widened: a.widened || b.widened,
            evaluations: a.evaluations + b.evaluations,
            time: a.time + b.time,
        })
    }
}

fn reported_clauses(program: &Program) -> impl Iterator<Item = ClauseId> {
    reported_predicates(program).flat_map(|id| source_clauses(program, id))
}
