//! `query`.

use std::io::{self, Write};

use clap::Args;

use super::Result;
use super::arguments::{AnalysisArguments, InputArguments, TextOrJson};
use super::session::{Session, Status};
use crate::Options;
use crate::domains::Var;
use crate::interpreter::Detail;
use crate::program::{At, Program};
use crate::query::why::{Cause, Explainer, Reason};
use crate::query::{Answer, answer};
use crate::report::json::{JsonState, Stats};
use crate::report::text::visible;
use crate::report::words::{Partners, Word, names_of};

const EXAMPLES: &str = "\
Examples:
  ground-share query qsort.pl --at 12:2
  ground-share query qsort.pl --at 12:exit --why Sorted
  ground-share query qsort.pl --at 9 --at 12 --stats --format json";

/// Print the state at one point, computing only what it depends on
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The first clause that starts on LINE, after goal POINT (0 is the head) or at `exit`; may be repeated
    #[arg(long, required = true, value_name = "LINE[:POINT]")]
    at: Vec<At>,
    /// Say what kept this variable from being proved ground or independent
    #[arg(long, value_name = "VARIABLE")]
    why: Option<String>,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

#[derive(serde::Serialize)]
struct JsonReason<'a> {
    doubt: &'a str,
    cause: Cause,
    file: Option<&'a str>,
    line: Option<u32>,
    message: &'a str,
}

impl<'a> JsonReason<'a> {
    fn of(program: &'a Program, reason: &'a Reason) -> Self {
        let place = reason.location.map(|at| (&program.files[at.file].source, at.span.start));
        let (file, line) = place.map(|(source, offset)| (&*source.name, source.line(offset))).unzip();
        JsonReason { doubt: &reason.doubt, cause: reason.cause, file, line, message: &reason.message }
    }
}

#[derive(serde::Serialize)]
struct JsonAnswer<'a> {
    at: String,
    state: JsonState<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<Vec<JsonReason<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clause_evaluations: Option<u64>,
}

#[derive(serde::Serialize)]
struct JsonAnswers<'a> {
    #[serde(flatten)]
    first: &'a JsonAnswer<'a>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    more: &'a [JsonAnswer<'a>],
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let (loaded, options) = (session.load(&arguments.input.options())?, arguments.analysis.options());
    let program = loaded.program;
    let answers = answer(program, &options, &arguments.at)?;
    session.report_cache_error(answers.cache_error.as_deref());
    let mut reasons = Vec::new();
    if let Some(name) = &arguments.why {
        let outcome = &session.analyze(loaded, &Options { detail: Detail::Activations, ..options })?.outcome;
        for (answer, at) in answers.each.iter().zip(&arguments.at) {
            let missing =
                || format!("the clause at {at} has no variable `{name}`; it has: {}", answer.names.join(", "));
            let x = answer.names.iter().position(|other| other == name).ok_or_else(missing)?;
            reasons.push(Explainer::new(program, outcome, answer.clause, answer.point).explain(x as Var));
        }
    }
    let evaluations = answers.each.iter().map(Answer::clause_evaluations).sum();
    let mut stats = session.global.stats.then(|| Stats::new(loaded.read_time, answers.elapsed, evaluations));
    let described = |(index, (answer, at)): (usize, (_, &At))| JsonAnswer {
        at: at.to_string(),
        state: Answer::json_state(answer),
        why: reasons.get(index).map(|reasons| reasons.iter().map(|reason| JsonReason::of(program, reason)).collect()),
        clause_evaluations: session.global.stats.then(|| answer.clause_evaluations()),
    };
    let all: Vec<_> = answers.each.iter().zip(&arguments.at).enumerate().map(described).collect();
    match arguments.format {
        TextOrJson::Text => {
            session.print(|out| all.iter().try_for_each(|answer| write_text(out, answer, arguments.why.as_deref())))?
        }
        TextOrJson::Json => {
            session.print_json(&JsonAnswers { first: &all[0], more: &all[1..], stats: stats.take() })?
        }
    }
    session.warn(program, &program.warnings);
    session.report_stats(stats);
    Ok(Status::of(program))
}

fn write_text(out: &mut impl Write, answer: &JsonAnswer<'_>, why: Option<&str>) -> io::Result<()> {
    let JsonState { facts: Some(facts), names, .. } = answer.state else {
        return writeln!(out, "{}: never reached", answer.at);
    };
    writeln!(
        out,
        "{}:{}",
        answer.at,
        if names.is_empty() { " reached; the clause has no named variables" } else { "" }
    )?;
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for (x, name) in (0..).zip(names) {
        writeln!(out, "  {name:width$}  {}", Word::of(facts, x).as_str())?;
    }
    for clique in Partners::of(facts).cliques() {
        writeln!(out, "  may share: {}", names_of(&clique, names, ", "))?;
    }
    let Some((reasons, name)) = answer.why.as_ref().zip(why) else { return Ok(()) };
    if reasons.is_empty() {
        writeln!(out, "{name} is ground here, so it shares with nothing.")?;
    }
    for same in reasons.chunk_by(|a, b| a.doubt == b.doubt) {
        writeln!(out, "{}:", same[0].doubt)?;
        for reason in same {
            let place = reason.file.zip(reason.line).map(|(file, line)| format!("{file}:{line}: ")).unwrap_or_default();
            writeln!(out, "  {}{}", visible(&place), visible(reason.message))?;
        }
    }
    Ok(())
}
