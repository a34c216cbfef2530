//! The way in: options, and the analysis of a loaded program.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::cache::CacheFile;
use crate::domains::{self, Domain, DynDomain, Registered, Work};
use crate::interpreter::{AnalysisError, Configuration, Context, Detail, Interpreter, Outcome, Result};
use crate::normaliser::Hazard;
use crate::program::{Entries, Program, Warning};
use crate::solver::SolverKind;

pub(crate) const DEFAULT_DOMAIN: &str = "best";

/// How to analyse. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// One of [`domain_names`](crate::domain_names).
    pub domain: String,
    /// How many levels of functors to keep. By default that is the domain's choice.
    pub depth: Option<u32>,
    /// The fixpoint algorithm.
    pub solver: SolverKind,
    /// Keep a set of answers for each call.
    pub oldt: bool,
    /// Which calls of a predicate are analysed apart.
    pub context: Context,
    /// The size past which a state, or a predicate's set of call patterns, is widened.
    pub budget: usize,
    /// Assume that a goal which is not known calls none of the program's predicates.
    pub trust_meta_calls: bool,
    /// Check in a separate pass that the result is a fixpoint.
    pub verify: bool,
    /// A directory in which evaluations are kept for later runs. It changes no result.
    pub cache: Option<PathBuf>,
    pub(crate) detail: Detail,
    /// If not, the caller has no use for types and determinism.
    pub(crate) infers_types: bool,
    /// If not, it reads only the states of each activation.
    pub(crate) joins_states: bool,
    /// What code that is left out is known to do.
    pub(crate) least_hazard: Hazard,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            domain: DEFAULT_DOMAIN.into(),
            depth: None,
            solver: SolverKind::default(),
            oldt: false,
            context: Context::default(),
            budget: Work::default().budget,
            trust_meta_calls: false,
            verify: cfg!(debug_assertions),
            cache: None,
            detail: Detail::default(),
            infers_types: true,
            joins_states: true,
            least_hazard: Hazard::None,
        }
    }
}

/// What is proved of a program.
#[derive(Debug)]
pub struct Analysis<'p> {
    pub(crate) program: &'p Program,
    pub(crate) domain: String,
    pub(crate) outcome: Outcome,
    pub(crate) elapsed: Duration,
    pub(crate) cache_error: Option<String>,
}

impl Analysis<'_> {
    /// Those of loading, then those of the analysis.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.program.warnings.iter().chain(&self.outcome.warnings).filter(|it| self.program.concerns(it.location))
    }

    pub(crate) fn placed_warnings(&self) -> impl Iterator<Item = (&Program, &Warning)> {
        self.warnings().map(|warning| (self.program, warning))
    }
}

/// Analyses a program from its entries.
pub fn analyze<'p>(program: &'p Program, options: &Options) -> Result<Analysis<'p>, AnalysisError> {
    analyze_from(program, &program.entries, options)
}

/// As [`analyze`], from other entries than the program's own.
pub(crate) fn analyze_from<'p>(program: &'p Program, entries: &Entries, options: &Options) -> Result<Analysis<'p>> {
    Task::new(program, options)?.analyze(entries)
}

/// As [`analyze`], in a domain of your own. [`Options::domain`] is only its name in the report.
pub fn analyze_with<'p, D: Domain>(program: &'p Program, options: &Options) -> Result<Analysis<'p>, AnalysisError> {
    let (plain, structured) = (DynDomain::of::<D>(), DynDomain::of::<domains::Pattern<D>>());
    Task::in_domain(program, options, &options.domain, 0, [plain, structured]).analyze(&program.entries)
}

/// A result, and why the cache could not be stored, if it could not.
type Cached<R> = (R, Option<String>);

/// A program, with options whose defaults are filled in.
pub(crate) struct Task<'a, 'p> {
    program: &'p Program,
    name: &'a str,
    cache: Option<&'a Path>,
    pub configuration: Configuration,
}

impl<'a, 'p> Task<'a, 'p> {
    pub fn new(program: &'p Program, options: &'a Options) -> Result<Self, AnalysisError> {
        let unknown = || AnalysisError::UnknownDomain(options.domain.clone());
        let Registered { name, depth, plain, structured, .. } =
            domains::registered(&options.domain).ok_or_else(unknown)?;
        let mut task = Task::in_domain(program, options, name, depth, [plain, structured]);
        let Configuration { domain, infers_types, .. } = &mut task.configuration;
        // Types are read off code that has functors. The other domains are there to be compared, and pay for nothing else.
        *infers_types = options.infers_types && name == DEFAULT_DOMAIN && domain.reads_functors;
        Ok(task)
    }

    fn in_domain(program: &'p Program, options: &'a Options, name: &'a str, depth: u32, forms: [DynDomain; 2]) -> Self {
        let depth = options.depth.unwrap_or(depth);
        let configuration = Configuration {
            domain: forms[usize::from(depth > 0)],
            solver: options.solver,
            oldt: options.oldt,
            context: options.context,
            work: Work { budget: options.budget.max(1), depth, ..Work::default() },
            trusts_meta_calls: options.trust_meta_calls,
            verify: options.verify,
            detail: options.detail,
            infers_types: false,
            joins_states: options.joins_states,
            least_hazard: options.least_hazard,
        };
        Task { program, name, cache: options.cache.as_deref(), configuration }
    }

    fn analyze(self, entries: &Entries) -> Result<Analysis<'p>, AnalysisError> {
        let start = Instant::now();
        let (outcome, cache_error) = self.run(entries, |interpreter| interpreter.analyze())?;
        Ok(Analysis { program: self.program, domain: self.name.into(), outcome, elapsed: start.elapsed(), cache_error })
    }

    /// Runs `work` with the cache, and then stores that.
    pub fn run<R>(&self, entries: &Entries, work: impl FnOnce(&mut Interpreter) -> Result<R>) -> Result<Cached<R>> {
        let Task { program, configuration, .. } = self;
        let file = self.cache.map(|directory| {
            let files: Vec<_> = program.roots.iter().map(|&file| &program.files[file].source.name).collect();
            let Work { depth, budget, .. } = configuration.work;
            CacheFile::new(directory, (files, configuration.domain.type_name, depth, budget))
        });
        let mut interpreter =
            Interpreter::new(program, entries, configuration, file.as_ref().map(CacheFile::read).as_deref());
        let result = work(&mut interpreter)?;
        Ok((result, file.zip(interpreter.into_cache()).and_then(|(file, contents)| file.write(&contents).err())))
    }
}
