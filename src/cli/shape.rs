//! `shape`.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::Request;
use super::session::{Session, Status};
use crate::program::{At, Point, Program};
use crate::project::Purpose;
use crate::report::json::with_stats;
use crate::report::shown::variable_names;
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
    /// The clause that starts on this line of the first file; a goal's number, 0 for the head, or `exit`
    #[arg(long, value_name = "LINE[:POINT]", required_unless_present = "measure")]
    at: Option<At>,
    /// A named variable of that clause
    #[arg(long, value_name = "NAME", required_unless_present = "measure")]
    var: Option<String>,
    /// Instead, time N questions on demand against solving the whole graph
    #[arg(long, value_name = "N", conflicts_with_all = ["at", "var", "format"])]
    measure: Option<NonZeroUsize>,
    #[command(flatten)]
    request: Request<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    /// For Graphviz
    Dot,
}

pub fn run(Arguments { at, var, measure, request }: Arguments, session: &Session) -> Result<Status> {
    let setup = request.setup()?;
    let program = session.load(&setup, Purpose::States)?;
    let question = at.zip(var).map(|(at, name)| question(program, at, &name)).transpose();
    // A clause may be missing because it could not be read.
    let question = question.inspect_err(|_| session.warn(&Vec::from_iter(program.placed_warnings())))?;
    let analysis = session.analyze(program, &Shapes::options(&setup.options))?;
    let mut stats = session.stats_of([analysis]);
    let progress = session.progress("following terms", 1);
    let mut shapes = Shapes::of(analysis);
    let text = match (question.map(|question| shapes.shape(program, question)), request.format) {
        (None, _) => shapes.measure(program, measure.map_or(0, usize::from))?,
        (Some(shape), Format::Text) => shape.text(program),
        (Some(shape), Format::Dot) => shape.dot(program),
        (Some(shape), Format::Json) => format!("{}\n", with_stats(shape.json(program), &mut stats)),
    };
    drop(progress);
    session.print_text(text)?;
    Ok(session.finish(&[program], analysis.placed_warnings(), stats))
}

fn question(program: &Program, at: At, name: &str) -> Result<Question> {
    let (clause, point) = at.resolve(program)?;
    let point = match point {
        Point::After(goal) => Some(goal as u32),
        Point::Exit => None,
    };
    Question::new(program, clause, point, name).ok_or_else(|| {
        let names = variable_names(program, clause);
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        format!("the clause has no variable `{name}`; it has {names}").into()
    })
}
