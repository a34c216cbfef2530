//! `parallel`.

use std::io::Write;

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::{AnalysisArguments, InputArguments, TextOrJson};
use super::session::{Session, Status};
use crate::domain_names;
use crate::parallel::Parallelism;

const EXAMPLES: &str = "\
Examples:
  ground-share parallel tak.pl
  ground-share parallel qsort.pl --entry 'qsort(ground,free)' --format json
  ground-share parallel tak.pl --emit swi > tak_threads.pl";

/// Find the body goals that are independent, and the run-time checks that are still needed
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    format: TextOrJson,
    /// Write a program that runs the groups on threads, instead of the report
    #[arg(long, value_name = "SYSTEM", conflicts_with = "format")]
    emit: Option<System>,
    /// Skip the analyses in the other domains, which count the checks that each saves
    #[arg(long)]
    no_savings: bool,
    #[command(flatten)]
    analysis: AnalysisArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum System {
    /// SWI-Prolog
    Swi,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let program = session.load(&arguments.input.options())?;
    let options = arguments.analysis.options();
    let progress = session.progress("analysing", 1);
    let mut found = Parallelism::of(program, &options)?;
    if arguments.emit.is_none() {
        let own = [arguments.analysis.domain];
        found.compare_domains(if arguments.no_savings { &own } else { domain_names() }, &options)?;
    }
    drop(progress);
    let stats = session.stats_of(&found.analysis);
    let printed = match (arguments.emit, arguments.format) {
        (Some(System::Swi), _) => match found.to_swi() {
            Ok(text) => session.print(|out| out.write_all(text.as_bytes())),
            Err(cause) => Err(format!("--emit swi cannot be used: {cause}").into()),
        },
        (None, TextOrJson::Text) => session.print(|out| out.write_all(found.to_text().as_bytes())),
        (None, TextOrJson::Json) => session.print_json(&found.json()),
    };
    let status = session.finish(program, found.analysis.warnings(), stats);
    printed.map(|()| status)
}
