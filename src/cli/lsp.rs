//! `lsp`.

use std::io::{self, BufReader};

use clap::Args;

use super::Result;
use super::session::Status;

const EXAMPLES: &str = "\
Example, as the command that the editor runs:
  ground-share lsp

Entries and libraries go in the client's initializationOptions.";

/// Serve an editor over standard input and output: findings, hover and inlay hints
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Changes nothing; some clients pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: Arguments) -> Result<Status> {
    match crate::lsp::serve(BufReader::new(io::stdin()), io::stdout().lock()) {
        Ok(true) => Ok(Status::Done),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot serve: {error}").into()),
        // The protocol asks for status 1 when the client leaves without a shutdown.
        _ => Ok(Status::Found),
    }
}
