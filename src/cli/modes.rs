//! `modes`.

use std::io::Write;

use clap::Args;

use super::Result;
use super::arguments::{Request, TextOrJson};
use super::session::{Session, Status};
use crate::interpreter::Detail;
use crate::project::Purpose;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::json::with_stats;
use crate::report::shown::reported_predicates;
use crate::report::text::visible;
use crate::report::{losses, modes};
use crate::{Analysis, Options};

const EXAMPLES: &str = "\
Modes: ++ ground; + not a variable; -- an unbound variable; ? none of these is proved.

Examples:
  ground-share modes qsort.pl
  ground-share modes .
  ground-share modes lists.pl --entry 'append(ground,ground,free)' --format json";

/// Print PlDoc lines with each predicate's modes, types and determinism
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    request: Request<TextOrJson>,
}

pub fn run(Arguments { request }: Arguments, session: &Session) -> Result<Status> {
    let setup = request.setup()?;
    if let Some(status) = session.repeat(&setup)? {
        return Ok(status);
    }
    let programs = session.load_all(&setup, Purpose::States)?;
    let analyses = session.analyze_all(&programs, &Options { detail: Detail::Patterns, ..setup.options })?;
    let (mut stats, colour) = (session.stats_of(analyses), session.colours_output());
    match request.format {
        TextOrJson::Text => session.print(|out| {
            analyses.iter().try_for_each(|analysis| {
                if let ([_, _, ..], Some(&root)) = (analyses, analysis.program.roots.first()) {
                    writeln!(out, "% ==== {}", visible(&analysis.program.source(root).name))?;
                }
                modes::write(out, analysis, colour)
            })
        })?,
        TextOrJson::Json => session.print_json(&with_stats(modes::json(analyses), &mut stats))?,
    }
    if programs.iter().all(|program| program.complete && reported_predicates(program).next().is_none()) {
        session.say(Diagnostic::new(Severity::Note, "the program defines no predicate"));
    }
    losses::diagnostics(analyses).into_iter().for_each(|it| session.say(it));
    Ok(session.finish(&programs, analyses.iter().flat_map(Analysis::placed_warnings), stats))
}
