//! The groups of arguments that commands share, for `#[command(flatten)]`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, ColorChoice, ValueEnum, ValueHint, value_parser};

use crate::analysis::DEFAULT_DOMAIN;
use crate::project::Project;
use crate::{Context, Dialect, LoadOptions, Options, SolverKind, domains};

#[derive(Args)]
#[command(next_help_heading = "General")]
pub struct GlobalArguments {
    /// Report times and clause evaluations
    #[arg(long, global = true)]
    pub stats: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", value_parser = parse_jobs)]
    pub jobs: Option<NonZeroUsize>,
    /// Trace the fixpoint on standard error; twice, the solver too
    #[arg(long, short, global = true, action = ArgAction::Count)]
    pub verbose: u8,
    /// Show each warning with its source, and not just one line for each cause
    #[arg(long, global = true)]
    pub all_warnings: bool,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

/// What a command that analyses one program takes. `F` lists its formats.
#[derive(Args)]
pub struct Request<F: ValueEnum + Send + Sync + 'static> {
    #[command(flatten)]
    pub input: InputArguments,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    pub format: F,
    #[command(flatten)]
    pub analysis: AnalysisArguments,
}

/// A request, with what the project's configuration adds to it.
pub struct Setup {
    pub project: Project,
    pub load: LoadOptions,
    pub options: Options,
}

impl<F: ValueEnum + Send + Sync> Request<F> {
    pub fn setup(&self) -> super::Result<Setup> {
        let InputArguments { files, reading } = &self.input;
        let project = Project::around(&files[0], Path::new("."))?;
        let (config, mut load) = (&project.config, project.configured(reading.options(files.clone())));
        load.dialect = reading.dialect.or(config.dialect).unwrap_or_default();
        let mut options =
            self.analysis.method.options(self.analysis.domain.or(config.domain).unwrap_or(DEFAULT_DOMAIN));
        options.trust_meta_calls |= config.trust_meta_calls;
        Ok(Setup { project, load, options })
    }
}

/// The files of one program, and how to read them.
#[derive(Args)]
pub struct InputArguments {
    /// Prolog source files; for `analyze`, `modes` and `check` also a project's directory
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingArguments,
}

#[derive(Args)]
pub struct ReadingArguments {
    /// Start from a call such as 'qsort(ground,free,any)', qsort/3 or top; may be repeated
    #[arg(long, short, value_name = "PATTERN", help_heading = "Input")]
    pub entry: Vec<String>,
    /// Start from a query such as 'qsort([3,1,2], S)'; may be repeated
    #[arg(long, short, value_name = "QUERY", help_heading = "Input")]
    pub goal: Vec<String>,
    /// Look for library(...) sources in this directory; may be repeated
    #[arg(long, short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Input")]
    pub library: Vec<PathBuf>,
    /// Read this summary, or those in this directory, in place of their modules' sources; may be repeated
    #[arg(long, value_name = "FILE_OR_DIR", value_hint = ValueHint::AnyPath, help_heading = "Input")]
    pub summary: Vec<PathBuf>,
    /// Do not read the library and packs of the installed SWI-Prolog
    #[arg(long, help_heading = "Input")]
    pub no_installed_library: bool,
    /// Whose syntax to read, where systems differ [default: auto]
    #[arg(long, value_parser = dialect_parser(), help_heading = "Input")]
    pub dialect: Option<Dialect>,
}

impl ReadingArguments {
    pub fn options(&self, files: Vec<PathBuf>) -> LoadOptions {
        LoadOptions {
            files,
            library_directories: self.library.clone(),
            entries: self.entry.clone(),
            goals: self.goal.clone(),
            dialect: self.dialect.unwrap_or_default(),
            reads_installed_library: !self.no_installed_library,
            summaries: self.summary.clone(),
            ..LoadOptions::default()
        }
    }
}

/// One domain, and how to analyse in it.
#[derive(Args)]
pub struct AnalysisArguments {
    /// The abstract domain [default: best]
    #[arg(long, short, value_parser = domain_parser(), help_heading = "Analysis")]
    pub domain: Option<&'static str>,
    #[command(flatten)]
    pub method: MethodArguments,
}

#[derive(Args)]
pub struct MethodArguments {
    /// Keep this many levels of functors [default: the domain's choice]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(..=64), help_heading = "Analysis")]
    pub depth: Option<u32>,
    /// The fixpoint algorithm
    #[arg(long, default_value = SolverKind::default().name(), value_parser = solver_parser())]
    #[arg(help_heading = "Analysis")]
    pub solver: SolverKind,
    /// Keep a set of answers for each call, instead of their join
    #[arg(long, help_heading = "Analysis")]
    pub oldt: bool,
    /// Which calls of a predicate are analysed apart: pattern, none or call-site:K
    #[arg(long, default_value = "pattern", value_parser = parse_context, help_heading = "Analysis")]
    pub context: Context,
    /// Widen a state that grows past this size
    #[arg(long, value_name = "N", default_value_t = Options::default().budget as u32, help_heading = "Analysis")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    pub budget: u32,
    /// Assume that a goal which is not known calls none of the program's predicates
    #[arg(long, help_heading = "Analysis")]
    pub trust_meta_calls: bool,
    /// Check in a separate pass that the result is a fixpoint
    #[arg(long, help_heading = "Analysis")]
    pub verify: bool,
    /// Keep results in this directory, and reuse those that an edit did not touch
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Analysis")]
    pub cache: Option<PathBuf>,
}

impl MethodArguments {
    pub fn options(&self, domain: &str) -> Options {
        let defaults = Options::default();
        Options {
            domain: domain.into(),
            depth: self.depth,
            solver: self.solver,
            oldt: self.oldt,
            context: self.context,
            budget: self.budget as usize,
            trust_meta_calls: self.trust_meta_calls,
            verify: self.verify || defaults.verify,
            cache: self.cache.clone(),
            ..defaults
        }
    }
}

/// For a command that has only these two formats.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

/// Gives a domain's own name, for an alias too.
pub fn domain_parser() -> impl TypedValueParser<Value = &'static str> {
    let canonical = |name: &str| domains::registered(name).map(|domain| domain.name);
    let values = domains::domain_names().iter().map(|&name| {
        let help = domains::registered(name).map_or("", |domain| domain.description);
        PossibleValue::new(name).help(help).aliases((canonical("sr") == Some(name)).then_some("sr"))
    });
    PossibleValuesParser::new(values).try_map(move |name| canonical(&name).ok_or("no such domain"))
}

fn solver_parser() -> impl TypedValueParser<Value = SolverKind> {
    one_of(SolverKind::ALL.map(|kind| (kind.name(), kind)))
}

pub fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    one_of(Dialect::ALL.map(|dialect| (dialect.name(), dialect)))
}

pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    values: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.map(|(name, _)| name)).try_map(move |given| {
        values.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("no such value")
    })
}

fn parse_context(text: &str) -> Result<Context, &'static str> {
    match (text, text.strip_prefix("call-site:").map(str::parse)) {
        ("pattern", _) => Ok(Context::Pattern),
        ("none", _) => Ok(Context::CallSites(0)),
        (_, Some(Ok(sites @ 0..=16))) => Ok(Context::CallSites(sites)),
        _ => Err("expected pattern, none or call-site:K, with K from 0 to 16"),
    }
}

fn parse_jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= 1024).ok_or("expected a number from 1 to 1024")
}
