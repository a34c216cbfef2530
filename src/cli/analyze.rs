//! `analyze`.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::Request;
use super::session::{Session, Status};
use crate::Analysis;
use crate::project::Purpose;
use crate::report::annotated::{self, Settings};
use crate::report::json::JsonReport;
use crate::report::losses;

const EXAMPLES: &str = "\
Examples:
  ground-share analyze qsort.pl
  ground-share analyze . --format html > report.html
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
    let setup = request.setup()?;
    if let Some(status) = session.repeat(&setup)? {
        return Ok(status);
    }
    let programs = session.load_all(&setup, Purpose::States)?;
    let analyses = session.analyze_all(&programs, &setup.options)?;
    let mut stats = session.stats_of(analyses);
    match request.format {
        Format::Text => {
            let (colour, pictures_controls) = (session.colours_output(), io::stdout().is_terminal());
            let settings = Settings { full, colour, pictures_controls, names_files: analyses.len() > 1 };
            session.print(|out| analyses.iter().try_for_each(|analysis| annotated::write(out, analysis, settings)))?;
        }
        Format::Json => session.print_json(&JsonReport { analyses, stats: stats.take() })?,
        Format::Html => super::html::print_analyses(session, &programs, &setup.options)?,
    }
    losses::diagnostics(analyses).into_iter().for_each(|it| session.say(it));
    Ok(session.finish(&programs, analyses.iter().flat_map(Analysis::placed_warnings), stats))
}
