//! `check`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum};

use super::Result;
use super::arguments::Request;
use super::session::{Session, Status};
use crate::check::baseline::Baseline;
use crate::check::formats::lines;
use crate::check::{RULES, Settings, answer_sets, check, formats, merged};
use crate::interpreter::Outcome;
use crate::paths::{identity, repository_around};
use crate::program::WarningCode;
use crate::project::Purpose;
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::json::with_stats;
use crate::report::text::count;
use crate::report::warnings::{Placed, distinct};
use crate::{Analysis, Options};

const EXAMPLES: &str = "\
Examples:
  ground-share check
  ground-share check main.pl --entry main
  ground-share check main.pl --possible --allow mode-violation
  ground-share check --format concise
  ground-share check main.pl --format sarif > findings.sarif
  ground-share check --explain singleton
  ground-share check --write-baseline known.json
  ground-share check --baseline known.json

A comment silences a finding on its line, or in the clause below it:
  % ground-share: allow(occurs-check)";

/// Report faults without running the program
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("files", |files| files.required(false).default_value(".")))]
pub struct Arguments {
    /// Also report what could not be ruled out
    #[arg(long)]
    possible: bool,
    /// Report nothing with this code; may be repeated
    #[arg(long, short = 'A', value_name = "CODE", value_delimiter = ',', value_parser = code_parser())]
    allow: Vec<String>,
    /// Report only the findings that this file does not list
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List all findings in this file, and report none
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    write_baseline: Option<PathBuf>,
    /// Say what a code means, why that is bad and what to write, and check nothing
    #[arg(long, value_name = "CODE", value_parser = code_parser(), hide_possible_values = true)]
    explain: Option<String>,
    #[command(flatten)]
    request: Request<Format>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Each finding with its source, and what leads to it
    Text,
    /// One line for each finding
    Concise,
    /// Annotations for GitHub Actions
    Github,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

fn code_parser() -> PossibleValuesParser {
    PossibleValuesParser::new(RULES.map(|rule| PossibleValue::new(rule.code).help(rule.summary)))
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    let Arguments { possible, allow, baseline, write_baseline, explain, request } = arguments;
    if let Some(rule) = RULES.iter().find(|rule| Some(rule.code) == explain.as_deref()) {
        let level = formats::level(rule.severity);
        session.print(|out| writeln!(out, "{} ({level})\n\n{}\n\n{}", rule.code, rule.summary, rule.explanation()))?;
        return Ok(Status::Done);
    }
    let setup = request.setup()?;
    if write_baseline.is_none()
        && let Some(status) = session.repeat(&setup)?
    {
        return Ok(status);
    }
    let (config, options) = (&setup.project.config, &Options { joins_states: false, ..setup.options.clone() });
    let settings = Settings::configured(possible, &allow, config)?;
    let baseline = baseline.or(setup.project.baseline()).filter(|_| write_baseline.is_none());
    let baseline = baseline.map(|path| Baseline::read(&path)).transpose()?;
    let programs = session.read_all(&setup, Purpose::Faults)?;
    let is_project = programs.len() > 1;
    let needs_fingerprints = baseline.is_some() || write_baseline.is_some() || request.format == Format::Sarif;
    let checked = session.for_each("checking", programs, |mut program| {
        let (findings, Analysis { domain, mut outcome, elapsed, cache_error, .. }) =
            check(&program, options, &settings)?;
        let sign = answer_sets::sign(&program);
        // The states and the terms of a project's programs would fill the memory. A fingerprint names clauses by their terms.
        if is_project {
            outcome = Outcome { warnings: outcome.warnings, evaluations: outcome.evaluations, ..Outcome::default() };
        }
        if is_project && !needs_fingerprints {
            program.forget_terms();
        }
        let program = &*Box::leak(program.into());
        Ok((((program, findings), sign), Analysis { program, domain, outcome, elapsed, cache_error }))
    })?;
    let ((mut findings, signs), analyses): ((Vec<_>, Vec<_>), Vec<_>) = checked.into_iter().unzip();
    let programs = Vec::from_iter(analyses.iter().map(|analysis| analysis.program));
    if let found @ 1.. = if settings.possible { 0 } else { answer_sets::set_aside(&mut findings, &signs) } {
        let message =
            format!("{} checked only for singletons; --possible shows all", count(found, "answer set program"));
        session.say(Diagnostic::new(Severity::Note, message));
    }
    let (mut findings, analyses) = (merged(findings), &*analyses.leak());
    if let Some(path) = write_baseline {
        Baseline::write(&path, &findings)?;
        let message = format!("{} now lists {}", path.display(), count(findings.drain(..).len(), "finding"));
        session.say(Diagnostic::new(Severity::Note, message));
    } else if let Some(known @ 1..) = baseline.map(|it| it.remove_from(&mut findings)) {
        session.say(Diagnostic::new(Severity::Note, format!("the baseline hides {}", count(known, "finding"))));
    }
    session.report_cache_error(analyses.iter().find_map(|analysis| analysis.cache_error.as_deref()));
    let mut stats = session.stats_of(analyses);
    let warnings = distinct(analyses.iter().flat_map(Analysis::placed_warnings));
    let is_listed =
        |it: &Placed<'_>| matches!(request.format, Format::Concise | Format::Github) && it.1.code.makes_incomplete();
    match request.format {
        Format::Text => {
            let colour = session.colours_output();
            let mut texts = findings.iter().map(|(program, it)| it.diagnostic(program).render(program, colour));
            session.print(|out| texts.try_for_each(|text| writeln!(out, "{text}\n")))?;
        }
        Format::Concise | Format::Github => {
            let unread = warnings.iter().filter(|it| is_listed(it)).map(|it| (it.0, Diagnostic::of(it.1)));
            let all = unread.chain(findings.iter().map(|(program, it)| (*program, it.diagnostic(program))));
            let root = (request.format == Format::Github).then(source_root);
            let mut lines = all.map(|(program, it)| match &root {
                Some(root) => lines::github(program, &it, root),
                None => lines::concise(program, &it),
            });
            session.print(|out| lines.try_for_each(|line| writeln!(out, "{line}")))?;
        }
        Format::Json => session.print_json(&with_stats(formats::json(&programs, &findings, &warnings), &mut stats))?,
        Format::Sarif => session.print_json(&formats::sarif(&programs, &findings, &warnings, &source_root()))?,
    }
    // A loss of precision makes no finding wrong. It matters only to what a clean `--possible` run certifies.
    let of_analysis = analyses.iter().flat_map(|it| it.outcome.warnings.iter().map(|warning| (it.program, warning)));
    let of_analysis = of_analysis.filter(|(_, warning)| settings.possible && warning.code != WarningCode::Widened);
    let shown = distinct(programs.iter().flat_map(|program| program.placed_warnings()).chain(of_analysis));
    session.warn(&Vec::from_iter(shown.iter().copied().filter(|it| !is_listed(it))));
    let status = session.sum_up(&programs, &shown, Some(findings.len()), stats);
    Ok(status.max(if findings.is_empty() { Status::Done } else { Status::Found }))
}

/// Services name a file from the root of its repository.
fn source_root() -> PathBuf {
    let here = identity(Path::new("."));
    repository_around(&here).unwrap_or(&here).to_owned()
}
