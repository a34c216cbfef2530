//! `analyze`.

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::{AnalysisArguments, InputArguments};
use super::session::{Session, Status};
use crate::report::json::JsonReport;

const EXAMPLES: &str = "\
Examples:
  ground-share analyze qsort.pl
  ground-share analyze qsort.pl --entry 'qsort(ground,free)' --domain frs --full
  ground-share analyze main.pl util.pl --goal 'main([a,b])' --format json";

/// Print the program with the inferred state at every point
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// How to write the result
    #[arg(long, short, default_value = "json")]
    format: Format,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Json,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let loaded = session.load(&arguments.input.options())?;
    let analysis = session.analyze(loaded, &arguments.analysis.options())?;
    let stats = session.stats(loaded, analysis);
    match arguments.format {
        Format::Json => session.print_json(&JsonReport { analysis, stats })?,
    }
    session.warn(loaded.program, analysis.warnings());
    Ok(Status::of(loaded.program))
}
