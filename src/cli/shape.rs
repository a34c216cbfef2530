//! `shape`.

use std::io::Write;
use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::Result;
use super::arguments::{AnalysisArguments, InputArguments};
use super::session::{Session, Status};
use crate::program::Program;
use crate::program::{At, Point};
use crate::report::json::Stats;
use crate::shape::{Question, Shapes};

const EXAMPLES: &str = "\
Examples:
  ground-share shape qsort.pl --at 3 --var Xs
  ground-share shape qsort.pl --goal 'qsort([3,1,2], S)' --at 3:exit --var Sorted
  ground-share shape qsort.pl --at 3:2 --var Left --format dot | dot -Tsvg > left.svg";

/// Show what a variable's term looks like, and where its parts were built
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The clause that starts on this line of the first file; a goal's number, 0 for the head, or `exit`
    #[arg(long, value_name = "LINE[:POINT]", required_unless_present = "measure")]
    at: Option<At>,
    /// A named variable of that clause
    #[arg(long, value_name = "NAME", required_unless_present = "measure")]
    var: Option<String>,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    format: Format,
    /// Instead, time N questions on demand against solving the whole graph
    #[arg(long, value_name = "N", conflicts_with_all = ["at", "var", "format"])]
    measure: Option<NonZeroUsize>,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    /// For Graphviz
    Dot,
}

#[derive(Serialize)]
struct WithStats<T> {
    #[serde(flatten)]
    shape: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let loaded = session.load(&arguments.input.options())?;
    let program = loaded.program;
    let question = arguments.at.zip(arguments.var).map(|(at, name)| question(program, at, &name)).transpose();
    // A clause may be missing because it could not be read.
    let question = question.inspect_err(|_| session.warn(program, &program.warnings))?;
    let analysis = session.analyze(loaded, &Shapes::options(&arguments.analysis.options()))?;
    let mut stats = session.stats(loaded, analysis);
    let progress = session.progress("following terms", 1);
    let mut shapes = Shapes::of(analysis);
    let text = match (question.map(|question| shapes.shape(program, question)), arguments.format) {
        (None, _) => shapes.measure(program, arguments.measure.map_or(0, usize::from))?,
        (Some(shape), Format::Text) => shape.text(program),
        (Some(shape), Format::Dot) => shape.dot(program),
        (Some(shape), Format::Json) => {
            serde_json::to_string(&WithStats { shape: shape.json(program), stats: stats.take() })? + "\n"
        }
    };
    drop(progress);
    session.print(|out| out.write_all(text.as_bytes()))?;
    session.warn(program, analysis.warnings());
    session.report_stats(stats);
    Ok(Status::of(program))
}

fn question(program: &Program, at: At, name: &str) -> Result<Question> {
    let (clause, point) = at.resolve(program)?;
    let point = match point {
        Point::After(goal) => Some(goal as u32),
        Point::Exit => None,
    };
    Question::new(program, clause, point, name).ok_or_else(|| {
        let names: Vec<_> = program.clauses[clause].named_variables.iter().map(|named| program.text(named.1)).collect();
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        format!("the clause has no variable `{name}`; it has {names}").into()
    })
}
