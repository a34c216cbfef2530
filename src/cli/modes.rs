//! `modes`.

use clap::Args;

use super::Result;
use super::arguments::{Request, TextOrJson};
use super::session::{Session, Status};
use crate::Options;
use crate::interpreter::Detail;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::json::{reported_predicates, with_stats};
use crate::report::modes;

const EXAMPLES: &str = "\
Modes: ++ ground; + not a variable; -- an unbound variable; ? none of these is proved.

Examples:
  ground-share modes qsort.pl
  ground-share modes lists.pl --entry 'append(ground,ground,free)' --format json";

/// Print one line of inferred modes for each predicate
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    request: Request<TextOrJson>,
}

pub fn run(Arguments { request }: Arguments, session: &Session) -> Result<Status> {
    let program = session.load(&request.input.options())?;
    let analysis = session.analyze(program, &Options { detail: Detail::Patterns, ..request.analysis.options() })?;
    let mut stats = session.stats_of(analysis);
    match request.format {
        TextOrJson::Text => session.print(|out| modes::write(out, analysis, session.colours_output()))?,
        TextOrJson::Json => session.print_json(&with_stats(modes::json(analysis), &mut stats))?,
    }
    let status = session.finish(program, analysis.warnings(), stats);
    if reported_predicates(program).next().is_none() {
        session.say(Diagnostic::new(Severity::Note, "the program defines no predicate"));
    }
    Ok(status)
}
