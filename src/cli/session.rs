//! What every command does: load, analyse, print and warn.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::AutoStream;
use clap::ColorChoice;
use serde::Serialize;

use super::Result;
use super::arguments::GlobalArguments;
use super::progress::Progress;
use crate::program::Warning;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::json::Stats;
use crate::{Analysis, LoadOptions, Options, Program};

/// The exit status. Of two, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    Found = 1,
    BadInput = 2,
}

/// Standard output.
pub type Out = BufWriter<io::StdoutLock<'static>>;

pub struct Session {
    pub global: GlobalArguments,
    /// How long reading took.
    read_time: OnceLock<Duration>,
}

impl Session {
    pub fn new(global: GlobalArguments) -> Session {
        Session { global, read_time: OnceLock::new() }
    }

    /// Sets up tracing and threads, if they were asked for.
    pub fn start(&self) -> Result<()> {
        let GlobalArguments { verbose, jobs, .. } = self.global;
        if verbose > 0 {
            let level = if verbose == 1 { tracing::Level::DEBUG } else { tracing::Level::TRACE };
            let format = tracing_subscriber::fmt().without_time().with_target(false).with_level(false);
            format.with_max_level(level).log_internal_errors(false).with_writer(io::stderr).try_init()?;
        }
        // The traces of several threads would interleave.
        if let Some(jobs) = if verbose > 0 { Some(1) } else { jobs.map(usize::from) } {
            rayon::ThreadPoolBuilder::new().num_threads(jobs).use_current_thread().build_global()?;
        }
        Ok(())
    }

    /// The program is never freed, since the process ends sooner without.
    pub fn load(&self, options: &LoadOptions) -> Result<&'static Program> {
        let _progress = self.progress("reading", 1);
        let start = Instant::now();
        let program = Box::leak(Box::new(Program::load(options)?));
        self.read_time.get_or_init(|| start.elapsed());
        Ok(program)
    }

    /// Like the program, the result is never freed.
    pub fn analyze(&self, program: &'static Program, options: &Options) -> Result<&'static Analysis<'static>> {
        let _progress = self.progress("analysing", 1);
        let analysis = Box::leak(Box::new(crate::analyze(program, options)?));
        self.report_cache_error(analysis.cache_error.as_deref());
        Ok(analysis)
    }

    /// The result is right without a cache, so this is only a warning.
    pub fn report_cache_error(&self, error: Option<&str>) {
        error.into_iter().for_each(|error| self.say(Diagnostic::new(Severity::Warning, error)));
    }

    pub fn progress(&self, activity: &'static str, steps: usize) -> Progress {
        let is_shown = self.global.verbose == 0 && io::stderr().is_terminal();
        if is_shown { Progress::show(activity, steps) } else { Progress::default() }
    }

    /// `None` without `--stats`.
    pub fn stats(&self, time: Duration, evaluations: u64) -> Option<Stats> {
        self.global.stats.then(|| Stats::new(self.read_time.get().copied().unwrap_or_default(), time, evaluations))
    }

    pub fn stats_of(&self, analysis: &Analysis<'_>) -> Option<Stats> {
        self.stats(analysis.elapsed, analysis.outcome.evaluations)
    }

    /// Writes the result. If its reader has gone, that is no error.
    pub fn print(&self, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the output: {error}").into())
            }
            _ => Ok(()),
        }
    }

    pub fn print_text(&self, text: impl AsRef<[u8]>) -> Result<()> {
        self.print(|out| out.write_all(text.as_ref()))
    }

    pub fn print_json(&self, value: &impl Serialize) -> Result<()> {
        self.print(|out| {
            serde_json::to_writer(&mut *out, value)?;
            writeln!(out)
        })
    }

    /// Whether standard output takes colour.
    pub fn colours_output(&self) -> bool {
        self.colours(io::stdout())
    }

    fn colours(&self, stream: impl anstream::stream::RawStream) -> bool {
        let choice = match self.global.color {
            ColorChoice::Auto => anstream::ColorChoice::Auto,
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => return false,
        };
        // Making the stream also turns on a Windows console's escape codes.
        AutoStream::new(stream, choice).current_choice() == anstream::ColorChoice::AlwaysAnsi
    }

    /// Shows warnings and syntax errors on standard error.
    pub fn warn<'a>(&self, program: &Program, mut warnings: impl Iterator<Item = &'a Warning>) {
        let colour = self.colours(io::stderr());
        let mut errors = BufWriter::new(io::stderr().lock());
        // There is nowhere to report a failure to write here.
        let _ = warnings.try_for_each(|it| writeln!(errors, "{}\n", Diagnostic::of(it).render(program, colour)));
    }

    /// Ends a command with the warnings, and with the statistics unless a report has taken them.
    pub fn finish<'a>(
        &self,
        program: &Program,
        all: impl Iterator<Item = &'a Warning>,
        stats: Option<Stats>,
    ) -> Status {
        self.warn(program, all);
        if let Some(Stats { read_ms, analysis_ms, clause_evaluations: count }) = stats {
            let times = format!("read in {read_ms:.2} ms, analysed in {analysis_ms:.2} ms");
            let _ = writeln!(io::stderr(), "{times} with {count} clause evaluations");
        }
        if program.complete { Status::Done } else { Status::BadInput }
    }

    /// Writes a message that is about no place on standard error.
    pub fn say(&self, diagnostic: Diagnostic) {
        let _ = writeln!(io::stderr(), "{}", diagnostic.render_without_source(self.colours(io::stderr())));
    }

    pub fn report_error(&self, error: &dyn Display) {
        let message = error.to_string();
        let mut lines = message.lines().map(String::from);
        let title = Diagnostic::new(Severity::Error, lines.next().unwrap_or_default());
        self.say(Diagnostic { notes: lines.collect(), ..title });
    }
}
