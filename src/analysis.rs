//! The way in: options, and the analysis of a loaded program.

use std::fmt;
use std::time::{Duration, Instant};

use crate::domains::{self, Domain, DomainVisitor, Work};
use crate::interpreter::{Configuration, Context, Detail, Failure, Outcome, interpret};
use crate::program::{Program, Warning};
use crate::solver::SolverKind;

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
    pub(crate) detail: Detail,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            domain: "best".into(),
            depth: None,
            solver: SolverKind::default(),
            oldt: false,
            context: Context::default(),
            budget: Work::default().budget,
            trust_meta_calls: false,
            verify: cfg!(debug_assertions),
            detail: Detail::default(),
        }
    }
}

impl Options {
    pub(crate) fn configuration(&self, depth: u32) -> Configuration {
        Configuration {
            solver: self.solver,
            oldt: self.oldt,
            context: self.context,
            work: Work { budget: self.budget.max(1), depth, ..Work::default() },
            trusts_meta_calls: self.trust_meta_calls,
            verify: self.verify,
            detail: self.detail,
        }
    }
}

/// Why there is no analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnalysisError {
    /// No domain has this name.
    UnknownDomain(String),
    /// [`SolverKind::Delta`] was asked for without [`Options::oldt`].
    NotDistributive,
    /// [`Options::verify`] found this call unsolved. A domain has broken an obligation.
    NoFixpoint(String),
}

impl fmt::Display for AnalysisError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AnalysisError::UnknownDomain(name) => {
                write!(formatter, "there is no domain `{name}`; choose from {}", domains::domain_names().join(", "))
            }
            AnalysisError::NotDistributive => formatter.write_str(
                "the delta solver is right only for a distributive system, and joining a call's answers is not \
                 distributive; add --oldt, or choose wr, wrc or wdfs",
            ),
            AnalysisError::NoFixpoint(call) => write!(formatter, "the result is not a fixpoint at {call}"),
        }
    }
}

impl std::error::Error for AnalysisError {}

/// What is proved of a program.
#[derive(Debug)]
pub struct Analysis<'p> {
    pub(crate) program: &'p Program,
    pub(crate) domain: String,
    pub(crate) outcome: Outcome,
    pub(crate) elapsed: Duration,
}

impl Analysis<'_> {
    /// Those of loading, then those of the analysis.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.program.warnings.iter().chain(&self.outcome.warnings)
    }
}

/// Analyses a program from its entries.
pub fn analyze<'p>(program: &'p Program, options: &Options) -> Result<Analysis<'p>, AnalysisError> {
    struct Run<'a, 'p>(&'p Program, &'a Options, &'static str, u32);

    impl<'p> DomainVisitor for Run<'_, 'p> {
        type Output = Result<Analysis<'p>, AnalysisError>;

        fn visit<D: Domain>(self) -> Self::Output {
            run::<D>(self.0, self.1, self.2, self.3)
        }
    }

    let unknown = || AnalysisError::UnknownDomain(options.domain.clone());
    let name = domains::canonical_name(&options.domain).ok_or_else(unknown)?;
    let depth = options.depth.or(domains::describe(name).map(|(_, depth)| depth)).unwrap_or_default();
    domains::with_domain(name, depth > 0, Run(program, options, name, depth)).ok_or_else(unknown)?
}

/// As [`analyze`], in a domain of your own. [`Options::domain`] is only its name in the report.
pub fn analyze_with<'p, D: Domain>(program: &'p Program, options: &Options) -> Result<Analysis<'p>, AnalysisError> {
    match options.depth {
        Some(depth @ 1..) => run::<domains::Pattern<D>>(program, options, &options.domain, depth),
        _ => run::<D>(program, options, &options.domain, 0),
    }
}

fn run<'p, D: Domain>(
    program: &'p Program,
    options: &Options,
    name: &str,
    depth: u32,
) -> Result<Analysis<'p>, AnalysisError> {
    let start = Instant::now();
    let outcome = interpret::<D>(program, &options.configuration(depth)).map_err(|failure| match failure {
        Failure::NotDistributive => AnalysisError::NotDistributive,
        Failure::NoFixpoint(call) => AnalysisError::NoFixpoint(call),
    })?;
    Ok(Analysis { program, domain: name.into(), outcome, elapsed: start.elapsed() })
}
