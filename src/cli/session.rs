//! What every command does: load, analyse, print and warn.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstream::AutoStream;
use clap::ColorChoice;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Result;
use super::arguments::{GlobalArguments, Setup};
use super::progress::Progress;
use super::transcript::{self, Stream, Transcript};
use crate::project::Purpose;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::joined::join_hidden;
use crate::report::json::Stats;
use crate::report::warnings::{self, Placed};
use crate::{Analysis, AnalysisError, LoadError, Options, Program};

/// The exit status. Of two, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Status {
    Done = 0,
    Found = 1,
    BadInput = 2,
}

/// Standard output.
pub type Out = BufWriter<Stream>;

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

    /// With a cache, prints what the same command printed before, if nothing that it read has changed since.
    pub fn repeat(&self, Setup { project, options, .. }: &Setup) -> Result<Option<Status>> {
        let Some(directory) = options.cache.as_deref().filter(|_| !self.global.stats && self.global.verbose == 0)
        else {
            return Ok(None);
        };
        let terminal = (self.colours_output(), self.colours(io::stderr()), io::stdout().is_terminal());
        let Some(transcript) = Transcript::find_or_record(directory, project, terminal) else {
            return Ok(None);
        };
        for (mut stream, text) in transcript.parts {
            if stream == Stream::Output { self.print_text(text)? } else { _ = stream.write_all(text.as_bytes()) }
        }
        Ok(Some(transcript.status))
    }

    /// The program is never freed, since the process ends sooner without.
    pub fn load(&self, Setup { project, load, .. }: &Setup, purpose: Purpose) -> Result<&'static Program> {
        Ok(Box::leak(self.reading(|| project.program(load, purpose))?.into()))
    }

    /// As [`Session::load`], or the programs of a project if a directory is named.
    pub fn load_all(&self, setup: &Setup, purpose: Purpose) -> Result<Vec<&'static Program>> {
        Ok(self.read_all(setup, purpose)?.leak().iter().collect())
    }

    pub fn read_all(&self, Setup { project, load, .. }: &Setup, purpose: Purpose) -> Result<Vec<Program>> {
        self.reading(|| match load.files.iter().any(|path| crate::inputs::is_folder(path)) {
            true => project.programs(load, purpose),
            false => Ok(vec![project.program(load, purpose)?]),
        })
    }

    fn reading<T>(&self, read: impl FnOnce() -> std::result::Result<T, LoadError>) -> Result<T> {
        let (_progress, start) = (self.progress("reading", 1), Instant::now());
        let read = read()?;
        self.read_time.get_or_init(|| start.elapsed());
        Ok(read)
    }

    /// Runs `work` on each program, on threads if there are several.
    pub fn for_each<P: Send, R: Send>(
        &self,
        activity: &'static str,
        programs: Vec<P>,
        work: impl Fn(P) -> std::result::Result<R, AnalysisError> + Sync,
    ) -> Result<Vec<R>> {
        let progress = self.progress(activity, programs.len());
        let each = |program| work(program).inspect(|_| progress.step());
        let results: Vec<_> = match programs.len() {
            1 => programs.into_iter().map(each).collect(),
            _ => programs.into_par_iter().with_max_len(1).map(each).collect(),
        };
        Ok(results.into_iter().collect::<std::result::Result<_, _>>()?)
    }

    /// Like the programs, the results are never freed.
    pub fn analyze_all(
        &self,
        programs: &[&'static Program],
        options: &Options,
    ) -> Result<&'static [Analysis<'static>]> {
        let analyses =
            self.for_each("analysing", programs.to_vec(), |program| crate::analyze(program, options))?.leak();
        join_hidden(analyses);
        self.report_cache_error(analyses.iter().find_map(|analysis| analysis.cache_error.as_deref()));
        Ok(analyses)
    }

    pub fn analyze(&self, program: &'static Program, options: &Options) -> Result<&'static Analysis<'static>> {
        Ok(&self.analyze_all(&[program], options)?[0])
    }

    /// The result is right without a cache, so this is only a warning.
    pub fn report_cache_error(&self, error: Option<&str>) {
        if let Some(error) = error {
            transcript::discard();
            self.say(Diagnostic::new(Severity::Warning, error));
        }
    }

    pub fn progress(&self, activity: &'static str, steps: usize) -> Progress {
        let is_shown = self.global.verbose == 0 && io::stderr().is_terminal();
        if is_shown { Progress::show(activity, steps) } else { Progress::default() }
    }

    /// `None` without `--stats`.
    pub fn stats(&self, time: Duration, evaluations: u64) -> Option<Stats> {
        self.global.stats.then(|| Stats::new(self.read_time.get().copied().unwrap_or_default(), time, evaluations))
    }

    pub fn stats_of<'a>(&self, analyses: impl IntoIterator<Item = &'a Analysis<'a>>) -> Option<Stats> {
        let sum = |(time, count), it: &Analysis<'_>| (time + it.elapsed, count + it.outcome.evaluations);
        let (time, evaluations) = analyses.into_iter().fold((Duration::ZERO, 0), sum);
        self.stats(time, evaluations)
    }

    /// Writes the result. If its reader has gone, that is no error.
    pub fn print(&self, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, Stream::Output);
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
    pub fn warn(&self, warnings: &[Placed<'_>]) {
        let text = warnings::render(warnings, self.global.all_warnings, self.colours(io::stderr()));
        // There is nowhere to report a failure to write here.
        let _ = Stream::Errors.write_all(text.as_bytes());
    }

    /// Ends a command with the warnings, the statistics unless a report has taken them, and what was read.
    pub fn finish<'a>(
        &self,
        programs: &[&Program],
        warnings: impl Iterator<Item = Placed<'a>>,
        stats: Option<Stats>,
    ) -> Status {
        let warnings = warnings::distinct(warnings);
        self.warn(&warnings);
        self.sum_up(programs, &warnings, None, stats)
    }

    /// [`Session::finish`], once the warnings have been shown.
    pub fn sum_up(
        &self,
        programs: &[&Program],
        warnings: &[Placed<'_>],
        findings: Option<usize>,
        stats: Option<Stats>,
    ) -> Status {
        if let Some(Stats { read_ms, analysis_ms, clause_evaluations: count }) = stats {
            let times = format!("read in {read_ms:.2} ms, analysed in {analysis_ms:.2} ms");
            let _ = writeln!(Stream::Errors, "{times} with {count} clause evaluations");
        }
        let _ = Stream::Errors.write_all(warnings::last_lines(programs, findings, warnings).as_bytes());
        if programs.iter().all(|program| program.complete) { Status::Done } else { Status::BadInput }
    }

    /// Writes a message that is about no place on standard error.
    pub fn say(&self, diagnostic: Diagnostic) {
        let _ = writeln!(Stream::Errors, "{}", diagnostic.render_without_source(self.colours(io::stderr())));
    }

    pub fn report_error(&self, error: &dyn Display) {
        let message = error.to_string();
        let mut lines = message.lines().map(String::from);
        let title = Diagnostic::new(Severity::Error, lines.next().unwrap_or_default());
        self.say(Diagnostic { notes: lines.collect(), ..title });
    }
}
