//! What the rules look at: each clause and query, with the runs that the analysis made of it.

use super::site::{Site, Unit};
use super::state::CallState;
use super::{Finding, Rule, Settings};
use crate::interpreter::{Activations, Callers, Outcome, RunId};
use crate::program::{Expansion, Location, Program, WarningCode};

pub struct Checker<'a> {
    pub program: &'a Program,
    pub outcome: &'a Outcome,
    pub activations: &'a Activations,
    pub settings: &'a Settings,
    /// By clause, then by entry. Facts and models have none.
    units: Vec<Option<Unit<'a>>>,
    /// The calls that the program's text makes, leaving out those that expect an error.
    pub callers: Callers,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, outcome: &'a Outcome, settings: &'a Settings) -> Self {
        let clauses = program.clauses.iter_enumerated().map(|(id, clause)| {
            (clause.body.is_some() && !program.is_model(clause.predicate)).then(|| Unit::of_clause(program, id))
        });
        let queries = program.entries.calls.iter().map(|entry| {
            let query = entry.query()?;
            Some(Unit::new(program, None, &query.body, entry.location?, query.is_uncertain))
        });
        let (units, activations) = (clauses.chain(queries).collect(), &outcome.activations);
        let mut checker = Checker { program, outcome, activations, settings, units, callers: Callers::new() };
        for run in activations.all_runs() {
            if let Some(unit) = checker.unit_index(run).and_then(|index| checker.units[index].as_mut()) {
                unit.runs.push(run);
            }
        }
        checker.callers = activations.callers(&|call| checker.is_meant(call));
        checker
    }

    fn unit_index(&self, run: RunId) -> Option<usize> {
        let of_entry = self.activations.entry(run.activation).map(|entry| self.program.clauses.len() + entry);
        of_entry.or(self.activations[run].clauses.first().map(|clause| clause.index()))
    }

    pub fn unit(&self, run: RunId) -> Option<&Unit<'a>> {
        self.units.get(self.unit_index(run)?)?.as_ref()
    }

    /// The goals of the program's own files, in the clauses that are tried.
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        let is_checked = |unit: &&Unit<'_>| {
            let is_written = unit.clause.is_none_or(|(_, clause)| clause.expansion != Expansion::Library);
            !unit.runs.is_empty() && is_written && self.program.is_own(unit.location.file)
        };
        self.units.iter().flatten().filter(is_checked).flat_map(Unit::sites)
    }

    /// One for each run that gets there.
    pub fn states<'c>(&'c self, site: Site<'c>) -> impl Iterator<Item = CallState<'c>> {
        site.unit.runs.iter().filter_map(move |&run| CallState::before(self.activations, run, site))
    }

    /// Where a file is missing, or is loaded at run time.
    pub fn places_lacking_code(&self) -> impl Iterator<Item = Option<Location>> {
        let warnings = self.program.warnings.iter().chain(&self.outcome.warnings);
        warnings
            .filter(|it| matches!(it.code, WarningCode::RuntimeLoad | WarningCode::MissingFile))
            .map(|it| it.location)
    }

    pub fn lacks_code(&self) -> bool {
        self.places_lacking_code().next().is_some()
    }

    /// A finding at the goal, with a shortest chain of calls to it.
    pub fn finding(&self, rule: &'static Rule, is_proved: bool, state: CallState<'_>, message: String) -> Finding {
        Finding {
            chain: self.chain(state.run.activation, &[]),
            ..Finding::new(rule, is_proved, state.site.location(), message)
        }
    }
}
