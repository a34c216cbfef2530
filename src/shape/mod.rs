//! What a variable's term looks like and where its parts were built, after Reps, "Shape Analysis as a
//! Generalized Path Problem": [`build`] makes a graph of the program, and a question is a search for paths in it.

mod answer;
mod build;
mod calls;
mod flows;
mod grammar;
mod measure;
mod output;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ahash::HashSet;
pub(crate) use answer::Question;

use self::calls::Calls;
use self::flows::Flows;
use crate::interpreter::{ClauseStates, Detail};
use crate::program::{ClauseId, Program};
use crate::reachability::Solver;
use crate::{Analysis, AnalysisError, Options, analyze};

/// Answers questions about the terms of one program, and keeps what each has found for the next.
#[derive(Debug)]
pub struct Shapes {
    solver: Solver,
    flows: Flows,
    calls: Calls,
    states: Vec<Option<Arc<ClauseStates>>>,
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
        assert!(outcome.activations.len() >= program.entries.len(), "the analysis needs `Shapes::options`");
        let calls = Calls::of(program, outcome);
        let (graph, flows) = build::build(program, outcome, &calls);
        let mut copied_from = calls.ancestors(flows.copying.iter().map(|&id| program.clause(id).predicate));
        copied_from.extend(&flows.copying);
        Shapes { solver: Solver::new(graph), flows, calls, states: outcome.clauses.clone(), copied_from }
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
