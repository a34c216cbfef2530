//! The language server. One thread reads messages, one analyses, and [`server`] hears from both.

mod analysed;
mod diagnostics;
mod document;
mod hints;
mod hover;
mod options;
mod places;
mod preview;
mod server;
#[cfg(test)]
mod tests;

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::thread;

use lsp_server::Message;

use analysed::{Analysed, Job};
use server::Server;

/// As much as a main thread usually has.
const STACK_SIZE: usize = 8 << 20;

enum Event {
    Message(Message),
    Malformed(String),
    EndOfInput,
    /// With the URI of the running job's document.
    Previewed(String, Vec<lsp_types::Diagnostic>),
    Analysed(Job, Result<Box<Analysed>, String>),
}

/// Serves until the client leaves, and says whether it asked for a shutdown first.
pub fn serve(input: impl BufRead + Send + 'static, output: impl Write) -> io::Result<bool> {
    serve_with(input, output, Analysed::of)
}

type Analyser = fn(&Job) -> Result<Analysed, String>;

fn serve_with(mut input: impl BufRead + Send + 'static, output: impl Write, analyse: Analyser) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let (jobs, queue) = mpsc::channel::<Job>();
    let results = sender.clone();
    // Neither thread is joined, so that leaving waits for no analysis.
    thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        queue.into_iter().try_for_each(|job| {
            job.token.install();
            if let Ok(Some(listed)) = guarded(|| preview::of(&job)) {
                results.send(Event::Previewed(job.uri.clone(), listed)).ok()?;
            }
            let result = guarded(|| analyse(&job).map(Box::new)).flatten();
            results.send(Event::Analysed(job, result)).ok()
        })
    })?;
    thread::Builder::new().spawn(move || {
        loop {
            let event = match guarded(|| Message::read(&mut input)) {
                Ok(Ok(Some(message))) => Event::Message(message),
                Ok(Err(error)) if error.kind() == io::ErrorKind::InvalidData => Event::Malformed(error.to_string()),
                _ => Event::EndOfInput,
            };
            let is_last = matches!(event, Event::EndOfInput);
            if sender.send(event).is_err() || is_last {
                return;
            }
        }
    })?;
    Server::new(output, jobs).run(&events)
}

/// Turns a panic into a message.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", text.unwrap_or("no cause is known"))
    })
}
