//! The command line. A command is one file here, with a variant of `Command` and an arm in `run`.

mod analyze;
mod arguments;
mod check;
mod compare;
mod compare_methods;
mod html;
mod lsp;
mod manual;
mod modes;
mod parallel;
mod progress;
mod query;
mod session;
mod shape;
mod summarize;
mod transcript;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use arguments::GlobalArguments;
use session::{Session, Status};

/// Why a command gave up. It is printed after `error:`, and the exit status is 2.
type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

const EXAMPLES: &str = "\
Examples:
  ground-share check
  ground-share analyze qsort.pl
  ground-share modes qsort.pl --entry 'qsort(ground,free)'
  ground-share compare *.pl

Exit status: 0 done; 1 `check` found something; 2 bad usage, or input that could not be read in full.";

/// Proves which variables of a Prolog program are ground, free, linear or independent.
#[derive(Parser)]
#[command(name = "ground-share", bin_name = "ground-share", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArguments,
}

#[derive(Subcommand)]
enum Command {
    Analyze(analyze::Arguments),
    Check(check::Arguments),
    Modes(modes::Arguments),
    Compare(compare::Arguments),
    Shape(shape::Arguments),
    Query(query::Arguments),
    Lsp(lsp::Arguments),
    Summarize(summarize::Arguments),
    #[command(display_order = 100)]
    Completions(manual::CompletionsArguments),
    #[command(display_order = 101)]
    Man(manual::ManArguments),
    Parallel(parallel::Arguments),
}

fn run(command: Command, session: &Session) -> Result<Status> {
    match command {
        Command::Analyze(arguments) => analyze::run(arguments, session),
        Command::Check(arguments) => check::run(arguments, session),
        Command::Summarize(arguments) => summarize::run(arguments, session),
        Command::Modes(arguments) => modes::run(arguments, session),
        Command::Compare(arguments) => compare::run(arguments, session),
        Command::Query(arguments) => query::run(arguments, session),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Completions(arguments) => manual::completions(arguments, session),
        Command::Man(arguments) => manual::man(arguments, session),
        Command::Shape(arguments) => shape::run(arguments, session),
        Command::Parallel(arguments) => parallel::run(arguments, session),
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Cli { command, global } = Cli::parse();
    let session = Session::new(global);
    let ended = session
        .start()
        .and_then(|()| run(command, &session))
        .inspect(|&status| _ = transcript::Transcript::store(status));
    let status = ended.unwrap_or_else(|error| {
        session.report_error(&error);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
