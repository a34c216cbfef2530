//! What a variable's term looks like and where its parts were built, after Reps, "Shape Analysis as a
//! Generalized Path Problem": [`build`] makes a graph of the program, and a question is a search for paths in it.

mod answer;
mod build;
mod flows;
mod grammar;
mod measure;
mod output;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ahash::HashSet;
pub(crate) use answer::Question;
use index_vec::IndexVec;

use self::flows::Flows;
use crate::interpreter::{ClauseStates, Detail};
use crate::program::{ClauseId, PredicateId, Program};
use crate::reachability::Solver;
use crate::types::Types;
use crate::typing::ClauseTypes;
use crate::{Analysis, AnalysisError, Options, analyze};

/// Answers questions about the terms of one program, and keeps what each has found for the next.
#[derive(Debug)]
pub struct Shapes {
    solver: Solver,
    flows: Flows,
    /// By predicate, the clauses that call it, at once or through built-ins.
    callers: IndexVec<PredicateId, Vec<ClauseId>>,
    states: IndexVec<ClauseId, Option<Arc<ClauseStates>>>,
    /// Both are empty if the domain has no types.
    types: Types,
    typed: IndexVec<ClauseId, ClauseTypes>,
    /// The clauses that may be unfinished when a term with variables is copied.
    copied_from: HashSet<ClauseId>,
}

impl Shapes {
    /// Analyses the program and builds its graph.
    pub fn new(program: &Program, options: &Options) -> Result<Shapes, AnalysisError> {
        Ok(Shapes::of(&analyze(program, &Shapes::options(options))?))
    }

    /// The options of an analysis that [`Shapes::of`] can use.
    pub(crate) fn options(options: &Options) -> Options {
        Options { detail: Detail::Activations, ..options.clone() }
    }

    pub(crate) fn of(analysis: &Analysis<'_>) -> Shapes {
        let Analysis { program, outcome, .. } = analysis;
        let (activations, (graph, flows)) = (&outcome.activations, build::build(program, outcome));
        let mut callers: IndexVec<_, Vec<_>> = program.predicates.iter().map(|_| Vec::new()).collect();
        for run in activations.all_runs() {
            let Some(&clause) = activations[run].clauses.first() else { continue };
            activations
                .predicates_called(activations.calls_of(run))
                .into_iter()
                .for_each(|id| callers[id].push(clause));
        }
        let copying: Vec<_> = flows.copying.iter().copied().collect();
        let (solver, states) = (Solver::new(graph), outcome.clauses.clone());
        let (types, typed) =
            outcome.typing.as_ref().map(|it| (it.types.clone(), it.clauses.clone())).unwrap_or_default();
        let mut shapes = Shapes { solver, flows, callers, states, types, typed, copied_from: HashSet::default() };
        shapes.copied_from = shapes.waiting_for(program, copying.clone()).into_iter().chain(copying).collect();
        shapes
    }

    /// The clauses that may be waiting for a call to return while one of these runs.
    fn waiting_for(&self, program: &Program, mut clauses: Vec<ClauseId>) -> HashSet<ClauseId> {
        let mut found = HashSet::default();
        while let Some(clause) = clauses.pop() {
            clauses.extend(self.callers[program.clauses[clause].predicate].iter().filter(|&&it| found.insert(it)));
        }
        found
    }

    /// The grammar of a variable, a rule a line, in the first clause that starts on `line` of the first file.
    /// The point `None` is the clause's exit. Gives `None` if there is no such clause or variable.
    pub fn grammar(&mut self, program: &Program, line: u32, point: Option<u32>, variable: &str) -> Option<String> {
        let question = Question::on_line(program, line, point, variable)?;
        Some(self.grammar_of(program, question).text(program))
    }

    /// Markdown for an editor: the grammar, and where the root was built. `None` if nothing gets there.
    pub(crate) fn hover(&mut self, program: &Program, question: Question) -> Option<String> {
        self.facts(question)?;
        Some(output::markdown(program, &self.grammar_of(program, question), &self.root_places(question)))
    }
}
