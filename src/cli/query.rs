//! `query`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};

use super::Result;
use super::arguments::{Request, TextOrJson};
use super::session::{Out, Session, Status};
use crate::Options;
use crate::domains::Pairs;
use crate::domains::Var;
use crate::interpreter::Detail;
use crate::program::{At, Program};
use crate::project::Purpose;
use crate::query::why::{Explainer, Reason};
use crate::query::{Answer, answer};
use crate::report::json::{merged, optional, with_stats};
use crate::report::text::visible;
use crate::report::words::{Word, names_of};

const EXAMPLES: &str = "\
Examples:
  ground-share query qsort.pl --at 12:2
  ground-share query qsort.pl --at 12:exit --why Sorted
  ground-share query qsort.pl --at 9 --at 12 --stats --format json";

/// Print the state at one point, computing only what it depends on
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The first clause that starts on LINE, after goal POINT (0 is the head) or at `exit`; may be repeated
    #[arg(long, required = true, value_name = "LINE[:POINT]")]
    at: Vec<At>,
    /// Say what kept this variable from being proved ground or independent
    #[arg(long, value_name = "VARIABLE")]
    why: Option<String>,
    #[command(flatten)]
    request: Request<TextOrJson>,
}

pub fn run(Arguments { at, why, request }: Arguments, session: &Session) -> Result<Status> {
    let setup = request.setup()?;
    let (program, options) = (session.load(&setup, Purpose::States)?, setup.options);
    let answers = answer(program, &options, &at)?;
    session.report_cache_error(answers.cache_error.as_deref());
    let mut reasons = Vec::new();
    if let Some(name) = &why {
        let outcome = &session.analyze(program, &Options { detail: Detail::Activations, ..options })?.outcome;
        for (answer, at) in answers.each.iter().zip(&at) {
            let missing =
                || format!("the clause at {at} has no variable `{name}`; it has: {}", answer.names.join(", "));
            let x = answer.names.iter().position(|other| other == name).ok_or_else(missing)?;
            reasons.push(Explainer::new(program, outcome, answer.clause, answer.point).explain(x as Var));
        }
    }
    let evaluations = answers.each.iter().map(Answer::clause_evaluations).sum();
    let mut stats = session.stats(answers.elapsed, evaluations);
    let mut all = answers.each.iter().zip(&at).enumerate().map(|(index, (it, at))| (it, at, reasons.get(index)));
    if request.format == TextOrJson::Json {
        let mut all = all.map(|(answer, at, reasons)| {
            let why =
                optional("why", reasons.map(|reasons| reasons.iter().map(|it| reason(program, it)).collect::<Value>()));
            let count = optional("clause_evaluations", session.global.stats.then(|| answer.clause_evaluations()));
            merged([json!({ "at": at.to_string(), "state": answer.json_state() }), why, count])
        });
        let (first, more) = (all.next().unwrap_or_default(), Some(Vec::from_iter(all)).filter(|more| !more.is_empty()));
        session.print_json(&with_stats(merged([first, optional("more", more)]), &mut stats))?;
    } else {
        let name = why.as_deref();
        session.print(|out| {
            all.try_for_each(|(answer, &at, reasons)| write_text(out, program, answer, at, reasons.zip(name)))
        })?;
    }
    Ok(session.finish(&[program], program.placed_warnings(), stats))
}

fn reason(program: &Program, Reason { doubt, cause, location, message }: &Reason) -> Value {
    let (file, line) = location.map(|at| program.position(at)).map(|(file, line, _)| (file, line)).unzip();
    json!({ "doubt": doubt, "cause": cause, "file": file, "line": line, "message": message })
}

/// The reasons, and the name of the variable that they are about.
type Why<'a> = Option<(&'a Vec<Reason>, &'a str)>;

fn write_text(out: &mut Out, program: &Program, answer: &Answer<'_>, at: At, why: Why<'_>) -> io::Result<()> {
    let Answer { state: Some(facts), names, .. } = answer else { return writeln!(out, "{at}: never reached") };
    writeln!(out, "{at}:{}", if names.is_empty() { " reached; the clause has no named variables" } else { "" })?;
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for (x, name) in (0..).zip(names) {
        writeln!(out, "  {name:width$}  {}", Word::of(facts, x).as_str())?;
    }
    for clique in Pairs::of(facts).cliques() {
        writeln!(out, "  may share: {}", names_of(&clique, names, ", "))?;
    }
    let Some((reasons, name)) = why else { return Ok(()) };
    if reasons.is_empty() {
        writeln!(out, "{name} is ground here, so it shares with nothing.")?;
    }
    for same in reasons.chunk_by(|a, b| a.doubt == b.doubt) {
        writeln!(out, "{}:", same[0].doubt)?;
        for reason in same {
            let place =
                reason.location.map(|at| program.position(at)).map(|(file, line, _)| format!("{file}:{line}: "));
            writeln!(out, "  {}{}", visible(&place.unwrap_or_default()), visible(&reason.message))?;
        }
    }
    Ok(())
}
