//! `parallel`.

use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::{Request, TextOrJson};
use super::session::{Session, Status};
use crate::domain_names;
use crate::parallel::Parallelism;
use crate::project::Purpose;

const EXAMPLES: &str = "\
Examples:
  ground-share parallel tak.pl
  ground-share parallel qsort.pl --entry 'qsort(ground,free)' --format json
  ground-share parallel tak.pl --emit swi > tak_threads.pl";

/// Find the body goals that are independent, and the run-time checks that are still needed
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write a program that runs the groups on threads, instead of the report
    #[arg(long, value_name = "SYSTEM", conflicts_with = "format")]
    emit: Option<System>,
    /// Skip the analyses in the other domains, which count the checks that each saves
    #[arg(long)]
    no_savings: bool,
    #[command(flatten)]
    request: Request<TextOrJson>,
}

#[derive(Clone, Copy, ValueEnum)]
enum System {
    /// SWI-Prolog
    Swi,
}

pub fn run(Arguments { emit, no_savings, request }: Arguments, session: &Session) -> Result<Status> {
    let setup = request.setup()?;
    let (program, options) = (session.load(&setup, Purpose::States)?, setup.options);
    let progress = session.progress("analysing", 1);
    let mut found = Parallelism::of(program, &options)?;
    if emit.is_none() {
        let own = Vec::from_iter(domain_names().iter().copied().filter(|&name| name == options.domain));
        found.compare_domains(if no_savings { &own } else { domain_names() }, &options)?;
    }
    drop(progress);
    let stats = session.stats_of([&found.analysis]);
    let printed = match (emit, request.format) {
        (Some(System::Swi), _) => match found.to_swi() {
            Ok(text) => session.print_text(text),
            Err(cause) => Err(format!("--emit swi cannot be used: {cause}").into()),
        },
        (None, TextOrJson::Text) => session.print_text(found.to_text()),
        (None, TextOrJson::Json) => session.print_json(&found.json()),
    };
    let status = session.finish(&[program], found.analysis.placed_warnings(), stats);
    printed.map(|()| status)
}
