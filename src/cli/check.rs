//! `check`.

use std::io::Write;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::Request;
use super::session::{Session, Status};
use crate::check::{RULES, Settings, check, formats};
use crate::program::{Warning, WarningCode};
use crate::report::json::with_stats;

const EXAMPLES: &str = "\
Examples:
  ground-share check main.pl --entry main
  ground-share check main.pl --possible --allow mode-violation
  ground-share check main.pl --format sarif > findings.sarif

A comment silences a finding on its line, or in the clause below it:
  % ground-share: allow(occurs-check)";

/// Report the faults that the analysis proves
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Also report what could not be ruled out
    #[arg(long)]
    possible: bool,
    /// Report nothing with this code; may be repeated
    #[arg(long, short = 'A', value_name = "CODE", value_delimiter = ',', value_parser = code_parser())]
    allow: Vec<String>,
    #[command(flatten)]
    request: Request<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Sarif,
}

fn code_parser() -> PossibleValuesParser {
    PossibleValuesParser::new(RULES.map(|rule| PossibleValue::new(rule.code).help(rule.summary)))
}

pub fn run(Arguments { possible, allow, request }: Arguments, session: &Session) -> Result<Status> {
    let (load, options) = (request.input.options(), request.analysis.options());
    let settings = Settings { possible, allowed: allow, dialect: load.dialect };
    let (program, progress) = (session.load(&load)?, session.progress("checking", 1));
    let (findings, analysis) = check(program, &options, &settings)?;
    drop(progress);
    session.report_cache_error(analysis.cache_error.as_deref());
    let mut stats = session.stats_of(&analysis);
    let warnings: Vec<&Warning> = analysis.warnings().collect();
    match request.format {
        Format::Text => {
            let colour = session.colours_output();
            let mut texts = findings.iter().map(|finding| finding.diagnostic(program).render(program, colour));
            session.print(|out| texts.try_for_each(|text| writeln!(out, "{text}\n")))?;
        }
        Format::Json => session.print_json(&with_stats(formats::json(program, &findings, &warnings), &mut stats))?,
        Format::Sarif => session.print_json(&formats::sarif(program, &findings, &warnings))?,
    }
    // A loss of precision makes no finding wrong. It matters only to what a clean `--possible` run certifies.
    let is_shown = |warning: &&Warning| settings.possible && warning.code != WarningCode::Widened;
    let shown = program.warnings.iter().chain(analysis.outcome.warnings.iter().filter(is_shown));
    let status = session.finish(program, shown, stats);
    Ok(status.max(if findings.is_empty() { Status::Done } else { Status::Found }))
}
