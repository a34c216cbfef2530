//! `modes`.

use clap::Args;

use super::Result;
use super::arguments::{AnalysisArguments, InputArguments, TextOrJson};
use super::session::{Session, Status};
use crate::Options;
use crate::interpreter::Detail;
use crate::report::json::reported_predicates;
use crate::report::modes::{self, JsonModes};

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
    input: InputArguments,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let loaded = session.load(&arguments.input.options())?;
    let analysis = session.analyze(loaded, &Options { detail: Detail::Patterns, ..arguments.analysis.options() })?;
    let mut stats = session.stats(loaded, analysis);
    match arguments.format {
        TextOrJson::Text => session.print(|out| modes::write(out, analysis, session.colours_output()))?,
        TextOrJson::Json => session.print_json(&JsonModes::of(analysis, stats.take()))?,
    }
    session.warn(loaded.program, analysis.warnings());
    if reported_predicates(loaded.program).next().is_none() {
        session.remark("the program defines no predicate");
    }
    session.report_stats(stats);
    Ok(Status::of(loaded.program))
}
