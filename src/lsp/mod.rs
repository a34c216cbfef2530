//! The language server. One thread reads messages, one previews edits, one analyses, and [`server`] hears from all.

mod actions;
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
use std::sync::mpsc::{self, Sender};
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
    Previewed(Job, Option<Vec<lsp_types::Diagnostic>>),
    Analysed(Job, Result<Box<Analysed>, String>),
}

/// Serves until the client leaves, and says whether it asked for a shutdown first.
pub fn serve(input: impl BufRead + Send + 'static, output: impl Write) -> io::Result<bool> {
    serve_with(input, output, Analysed::of)
}

type Analyser = fn(&Job) -> Result<Analysed, String>;

fn serve_with(mut input: impl BufRead + Send + 'static, output: impl Write, analyse: Analyser) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    // A preview has its own thread, so that it need not wait for a stale analysis to stop.
    let previews = worker(sender.clone(), |job| {
        let listed = job.run(preview::of).ok().flatten();
        Event::Previewed(job, listed)
    })?;
    let analyses = worker(sender.clone(), move |job| {
        let result = job.run(analyse).flatten().map(Box::new);
        Event::Analysed(job, result)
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
    Server::new(output, previews, analyses).run(&events)
}

/// The thread is never joined, so that leaving waits for no analysis.
fn worker(results: Sender<Event>, work: impl Fn(Job) -> Event + Send + 'static) -> io::Result<Sender<Job>> {
    let (jobs, queue) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || queue.into_iter().try_for_each(|job| results.send(work(job)).ok()))?;
    Ok(jobs)
}

impl Job {
    fn run<T>(&self, work: impl FnOnce(&Job) -> T) -> Result<T, String> {
        guarded(|| self.token.obeyed_by(|| work(self)))
    }
}

/// Turns a panic into a message.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", text.unwrap_or("no cause is known"))
    })
}
