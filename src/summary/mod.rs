//! Reducing a module to a summary, after Besson and Jensen, "Modular Class Analysis with Datalog".
//! A summary is itself an open program, so it serves every domain. The loader links it.

mod answers;
mod calls;
mod clause;
mod convert;
mod loss;
mod module;
mod partial;
mod remainder;
mod states;
mod unfold;
mod write;

use std::path::{Path, PathBuf};

use answers::{Answers, analyze_answers, answer_goal};
use calls::{Calls, write_all_calls};
use clause::{Clause, Fresh, Goal, Term};
use module::Module;
use states::WorstCase;
use unfold::{Definitions, Unfolder};
use write::Listing;

pub use loss::{Loss, losses};

pub use crate::program::summary::Summary;
use crate::program::summary::loop_name;
use crate::program::{Alone, PredicateId, Program, WarningCode};
use crate::syntax::Atom;
use crate::{AnalysisError, LoadError, LoadOptions, Options};

/// How a module is reduced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Each export becomes its answers and its calls, with open predicates doing anything.
    WorstCase,
    /// The clauses stay, and get the facts that follow without open predicates.
    PartialFixpoint,
    /// Private predicates are unfolded into the exports, and widened where that would diverge.
    #[default]
    Unfold,
}

impl Method {
    /// Every method.
    pub const ALL: [Method; 3] = [Method::WorstCase, Method::PartialFixpoint, Method::Unfold];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Method::WorstCase => "worst-case",
            Method::PartialFixpoint => "partial-fixpoint",
            Method::Unfold => "unfold",
        }
    }
}

/// How to summarise. Start from the default, and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SummaryOptions {
    /// The method.
    pub method: Method,
    /// With [`Method::Unfold`], keep a private predicate rather than widen it.
    pub keep_loops: bool,
    /// The domain of the states that the summary carries. Its clauses serve every domain.
    pub domain: String,
}

impl Default for SummaryOptions {
    fn default() -> Self {
        SummaryOptions { method: Method::default(), keep_loops: false, domain: Options::default().domain }
    }
}

impl SummaryOptions {
    pub(crate) fn name(&self) -> String {
        let keeps = self.keep_loops && self.method == Method::Unfold;
        format!("{}{}", self.method.name(), if keeps { " --keep-loops" } else { "" })
    }
}

/// Why there is no summary.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SummaryError {
    /// The file could not be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The file declares no module.
    #[error("{} declares no module, so all its predicates are open to other files", .0.display())]
    NoModule(PathBuf),
    /// The place and the cause of the first part of the module that could not be read or expanded.
    #[error("{0}; only a module that is read in full has a summary")]
    Incomplete(String),
    /// The module could not be analysed.
    #[error(transparent)]
    Analysis(#[from] AnalysisError),
}

/// Summarises the module in `file`, for a summary that will be stored at `output`. Nothing is written.
/// Of `reading`, the files, entries and goals are not used.
pub fn summarize(
    file: &Path,
    output: &Path,
    reading: &LoadOptions,
    options: &SummaryOptions,
) -> Result<Summary, SummaryError> {
    let reading =
        LoadOptions { files: vec![file.to_owned()], entries: Vec::new(), goals: Vec::new(), ..reading.clone() };
    let Alone { mut program, mutates, others } = Alone::load(&reading)?;
    check(&program, file)?;
    // Unfolding and answers both rely on a term staying what it was unified with.
    let module = if mutates { Module::default() } else { Module::new(&program) };
    let reduces = options.method != Method::PartialFixpoint && !module.order.is_empty();
    let reduced = module.order.iter().copied().filter(|_| reduces).collect();
    let mut summary = Summary {
        module: program.text(program.first_module()).into(),
        method: options.name(),
        dialect: reading.dialect.name().into(),
        files: remainder::remainders(&program, &reduced, output),
        built_ins: Vec::new(),
        hazards: [0; 2],
        reduced: Vec::new(),
        abstract_clauses: String::new(),
    };
    if reduces {
        program.sets_occurs_check = false;
        let worst = WorstCase::analyze(&program, &module, &others, &options.domain)?;
        reduce(&mut program, &module, &worst, options, &mut summary)?;
    } else {
        let (facts, mut listing) = (partial::derived_facts(&module), Listing::new(program.atoms));
        for (id, predicate) in module.in_order() {
            facts.get(&id).into_iter().flatten().for_each(|fact| listing.add(predicate.name, fact));
        }
        summary.abstract_clauses = listing.text;
    }
    Ok(summary)
}

fn check(program: &Program, file: &Path) -> Result<(), SummaryError> {
    let is_absent_import = |location| {
        program.modules[&program.first_module()].missing_imports.iter().any(|import| import.location == location)
    };
    for warning in program.warnings.iter().filter(|warning| warning.code.makes_incomplete()) {
        let Some(location) = warning.location else { continue };
        if warning.code != WarningCode::MissingFile || !is_absent_import(location) {
            return Err(SummaryError::Incomplete(format!("{}: {}", program.position_text(location), warning.message)));
        }
    }
    if program.first_module() == Atom::USER { Err(SummaryError::NoModule(file.to_owned())) } else { Ok(()) }
}

fn reduce(
    program: &mut Program,
    module: &Module,
    worst: &WorstCase,
    options: &SummaryOptions,
    summary: &mut Summary,
) -> Result<(), AnalysisError> {
    summary.built_ins = module::built_ins(program).into_iter().collect();
    summary.hazards = [worst.interface.assumptions.hazard as u8, worst.any.assumptions.hazard as u8];
    summary.reduced = module.order.iter().map(|&id| worst.reduced(program, id)).collect();
    let calls = Calls::new(program, module, worst);
    let answers = analyze_answers(program, module, worst)?;
    let widening = |id| worst_case(module, &calls, &answers, id);
    let definitions = match options.method {
        Method::Unfold => Unfolder { module, widening: &widening, keeps_loops: options.keep_loops }.run(),
        _ => module.in_order().filter(|(_, it)| it.visible).map(|(id, _)| (id, vec![widening(id)])).collect(),
    };
    for (reduced, (_, predicate)) in summary.reduced.iter_mut().zip(module.in_order()) {
        reduced.vanished = !predicate.visible;
    }
    let mut listing = Listing::new(program.atoms.clone());
    list_renaming_private(module, &definitions, &mut listing);
    calls.write(definitions.values().flatten(), &mut listing);
    write_all_calls(module, &mut listing);
    summary.abstract_clauses = listing.text;
    Ok(())
}

/// The predicate as one clause, which makes its calls and gives its answers.
fn worst_case(module: &Module, calls: &Calls, answers: &Answers, id: PredicateId) -> Clause {
    let arity = module.predicates[&id].arity;
    let answer = answer_goal(&answers[&id], arity, &mut Fresh(arity as u32));
    // Where a program has global variables, any call may alias the answer's variables. So one comes last too.
    let may_alias = answers[&id].as_ref().is_some_and(|facts| !facts.nonlinear.is_empty());
    let body = Goal::all([calls.of(id), answer].into_iter().chain(may_alias.then(|| calls.of(id))));
    Clause { head: (0..arity as u32).map(Term::Var).collect(), guard: None, body }
}

/// A private predicate that stays is renamed, so that linking can tell a call from outside by its old name.
fn list_renaming_private(module: &Module, definitions: &Definitions, listing: &mut Listing) {
    let name_of = |id: PredicateId, listing: &mut Listing| match &module.predicates[&id] {
        predicate if predicate.visible => predicate.name,
        predicate => listing.atoms.intern(&loop_name(listing.atoms.text(predicate.name))),
    };
    for &id in &module.order {
        for clause in definitions.get(&id).into_iter().flatten() {
            let body = clause.body.rewritten(&mut |goal| match (goal, module.private_callee(goal)) {
                (Goal::Call(call, callee, _), Some(id)) => {
                    Goal::Call(Term::Struct(name_of(id, listing), call.arguments().to_vec()), *callee, None)
                }
                _ => goal.clone(),
            });
            let name = name_of(id, listing);
            listing.add(name, &Clause { body, ..clause.clone() });
        }
    }
}
