//! The library's way to read an analysis.

use super::shown::{reported_predicates, source_clauses, variable_names};
use crate::Analysis;
use crate::domains::{Facts, Var};
use crate::program::{ClauseId, PredicateId};

/// What is proved of one predicate. The variables of its [`Facts`] are argument positions, from 0.
#[derive(Clone, Copy)]
pub struct PredicateResult<'a> {
    analysis: &'a Analysis<'a>,
    id: PredicateId,
}

/// What is proved in one clause. The variables of its [`Facts`] index [`ClauseResult::variables`].
#[derive(Clone, Copy)]
pub struct ClauseResult<'a> {
    analysis: &'a Analysis<'a>,
    id: ClauseId,
}

/// A syntax error, or something that cost precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message<'a> {
    /// A stable name, such as `syntax-error`.
    pub code: &'static str,
    /// The cause, in words.
    pub text: &'a str,
    /// The file, line and column.
    pub place: Option<(&'a str, u32, u32)>,
}

impl Analysis<'_> {
    /// The predicates that the program defines.
    pub fn predicates(&self) -> impl Iterator<Item = PredicateResult<'_>> {
        reported_predicates(self.program).map(|id| PredicateResult { analysis: self, id })
    }

    /// The predicate that a call in the first file would run, if the program defines it.
    pub fn predicate(&self, name: &str, arity: u32) -> Option<PredicateResult<'_>> {
        let id = self.program.resolve(self.program.first_module(), self.program.atoms.get(name)?, arity)?;
        Some(PredicateResult { analysis: self, id })
    }

    /// The warnings of loading, then those of the analysis.
    pub fn messages(&self) -> impl Iterator<Item = Message<'_>> {
        self.warnings().map(|warning| {
            let place = warning.location.map(|location| self.program.position(location));
            Message { code: warning.code.as_str(), text: &warning.message, place }
        })
    }
}

impl<'a> PredicateResult<'a> {
    /// The module that defines it.
    pub fn module(self) -> &'a str {
        self.analysis.program.text(self.analysis.program.predicates[self.id].module)
    }

    /// Its name, without quotes.
    pub fn name(self) -> &'a str {
        self.analysis.program.text(self.analysis.program.predicates[self.id].name)
    }

    /// A grammar rule's includes its two lists.
    pub fn arity(self) -> u32 {
        self.analysis.program.predicates[self.id].arity
    }

    /// What holds at every call. `None` if it is never called.
    pub fn call(self) -> Option<Facts> {
        self.analysis.outcome.call(self.id)
    }

    /// What holds at every success. `None` if it never succeeds.
    pub fn success(self) -> Option<Facts> {
        self.analysis.outcome.success(self.id)
    }

    /// Each call pattern, with its success.
    pub fn patterns(self) -> impl Iterator<Item = (&'a Facts, Option<&'a Facts>)> {
        self.analysis.outcome.patterns[self.id].iter().map(|pattern| (&*pattern.call, pattern.success.as_deref()))
    }

    /// Its clauses, in order.
    pub fn clauses(self) -> impl Iterator<Item = ClauseResult<'a>> {
        let analysis = self.analysis;
        source_clauses(analysis.program, self.id).map(move |id| ClauseResult { analysis, id })
    }
}

impl<'a> ClauseResult<'a> {
    /// The file, and the line of its first token.
    pub fn place(self) -> (&'a str, u32) {
        let (file, line, _) = self.analysis.program.position(self.analysis.program.clauses[self.id].location);
        (file, line)
    }

    /// The names of its variables, in order of first occurrence.
    pub fn variables(self) -> Vec<&'a str> {
        variable_names(self.analysis.program, self.id)
    }

    /// The number by which its states know a variable.
    pub fn variable(self, name: &str) -> Option<Var> {
        self.variables().iter().position(|&other| other == name).map(|index| index as Var)
    }

    /// The state after the head, then after each goal. `None` where execution never gets.
    pub fn points(self) -> Vec<Option<&'a Facts>> {
        let Analysis { program, outcome, .. } = self.analysis;
        let goals = program.body(self.id).last_point();
        (0..=goals).map(|point| outcome.point(self.id, point)).collect()
    }

    /// The state at its success. `None` if it never succeeds.
    pub fn exit(self) -> Option<&'a Facts> {
        self.analysis.outcome.states_of(self.id)?.exit.as_deref()
    }
}
