//! `analyze`.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::Request;
use super::session::{Session, Status};
use crate::report::annotated::{self, Settings};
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
    /// Show the whole state at every point, and every call pattern
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    request: Request<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

pub fn run(Arguments { full, request }: Arguments, session: &Session) -> Result<Status> {
    let program = session.load(&request.input.options())?;
    let analysis = session.analyze(program, &request.analysis.options())?;
    let mut stats = session.stats_of(analysis);
    match request.format {
        Format::Text => {
            let (colour, pictures_controls) = (session.colours_output(), io::stdout().is_terminal());
            let settings = Settings { full, colour, pictures_controls };
            session.print(|out| annotated::write(out, analysis, settings))?;
        }
        Format::Json => session.print_json(&JsonReport { analysis, stats: stats.take() })?,
        Format::Html => super::html::print_analysis(session, program, &request.analysis)?,
    }
    Ok(session.finish(program, analysis.warnings(), stats))
}
