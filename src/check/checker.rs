//! What the rules look at: each clause and query, with the runs that one analysis made of it.

use std::cell::RefCell;

use ahash::HashSet;
use index_vec::{IndexVec, index_vec};

use super::finding::Certainty;
use super::site::Site;
use super::state::CallState;
use super::unit::{Unit, UnitId, Units};
use super::{Finding, Rule, Settings};
use crate::interpreter::{ActivationId, Activations, Callers, Outcome, RunId};
use crate::program::{Entries, Expansion, PredicateId, Program, WarningCode};
use crate::syntax::Atom;
use crate::types::Types;

pub struct Checker<'a> {
    pub program: &'a Program,
    pub entries: &'a Entries,
    pub outcome: &'a Outcome,
    pub activations: &'a Activations,
    pub settings: &'a Settings,
    units: &'a Units<'a>,
    /// One for each call pattern.
    runs: IndexVec<UnitId, Vec<RunId>>,
    /// The calls that do not expect an error. An activation has those that lead to it from the entries through known
    /// goals, if there are any.
    pub callers: Callers,
    pub(super) activations_of: IndexVec<PredicateId, Vec<ActivationId>>,
    /// Those of the analysis, and the ones that the rules add.
    pub(super) types: RefCell<Types>,
}

impl<'a> Checker<'a> {
    /// `outcome` was analysed from `entries`. Unless those are the program's own, none of them may be a query.
    pub fn new(
        program: &'a Program,
        entries: &'a Entries,
        units: &'a Units<'a>,
        outcome: &'a Outcome,
        settings: &'a Settings,
    ) -> Self {
        let (activations, runs) = (&outcome.activations, index_vec![Vec::new(); units.len()]);
        let activations_of = activations.by_predicate(program);
        let (callers, types) = (Callers::new(), outcome.typing.as_ref().map(|it| it.types.clone()).unwrap_or_default());
        let mut checker = Checker {
            program,
            entries,
            outcome,
            activations,
            settings,
            units,
            runs,
            callers,
            activations_of,
            types: types.into(),
        };
        for run in activations.all_runs() {
            checker.unit(run).into_iter().for_each(|unit| checker.runs[unit.id].push(run));
        }
        checker.callers = checker.find_callers();
        checker
    }

    pub fn unit(&self, run: RunId) -> Option<&'a Unit<'a>> {
        let index = match self.activations.entry(run.activation) {
            Some(entry) => self.entries.calls.get(entry)?.query().map(|_| self.program.clauses.len() + entry)?,
            None => self.activations[run].clauses.first()?.index(),
        };
        self.units[UnitId::new(index)].as_ref()
    }

    /// The rules of the predicate.
    pub fn units_of(&self, id: PredicateId) -> impl Iterator<Item = &'a Unit<'a>> + use<'a> {
        let units = self.units;
        self.program.predicates[id].clauses.iter().filter_map(move |it| units[UnitId::new(it.index())].as_ref())
    }

    /// Those of the program's own files, whether or not they are shown.
    pub fn own_units(&self) -> impl Iterator<Item = &'a Unit<'a>> + use<'a> {
        let program = self.program;
        self.units.iter().flatten().filter(move |unit| {
            program.is_own(unit.location.file) && unit.clause.is_none_or(|it| it.1.expansion != Expansion::Library)
        })
    }

    /// The goals whose findings are wanted.
    pub fn sites(&self) -> impl Iterator<Item = Site<'a>> + use<'a> {
        let program = self.program;
        self.own_units().filter(move |unit| program.concerns(Some(unit.location))).flat_map(Unit::sites)
    }

    /// The same, without those whose text another program of the project answers for.
    pub fn shown_sites(&self) -> impl Iterator<Item = Site<'a>> + use<'a> {
        let program = self.program;
        self.own_units().filter(move |unit| program.is_shown(unit.location.file)).flat_map(Unit::sites)
    }

    /// One for each run that gets there.
    pub fn states<'c>(&'c self, site: Site<'c>) -> impl Iterator<Item = CallState<'c>> {
        self.runs[site.unit.id].iter().filter_map(move |&run| CallState::before(self.activations, run, site))
    }

    /// Whether the clause may be meant to go wrong: it is doubtful, or all its callers expect an error.
    pub fn is_excused(&self, unit: &Unit<'_>) -> bool {
        let runs = &self.runs[unit.id];
        unit.is_doubtful || !runs.is_empty() && !runs.iter().any(|run| self.is_reached(run.activation))
    }

    /// The predicates that have a goal to which no run gets.
    pub fn unchecked(&self) -> impl Iterator<Item = PredicateId> {
        let is_unchecked =
            |site: &Site<'_>| !site.is_nested() && self.states(*site).next().is_none() && !self.is_excused(site.unit);
        self.shown_sites().filter(is_unchecked).filter_map(|site| Some(site.unit.clause?.1.predicate))
    }

    /// The modules of the files that have a warning with this code.
    pub fn warned_modules(&self, code: WarningCode) -> HashSet<Atom> {
        let warnings = self.program.warnings.iter().chain(&self.outcome.warnings).filter(|it| it.code == code);
        warnings.map(|it| it.location.map_or(Atom::USER, |at| self.program.files[at.file].module)).collect()
    }

    /// A finding at the goal, with a shortest chain of calls to it.
    pub fn finding(&self, rule: &'static Rule, certainty: Certainty, state: CallState<'_>, message: String) -> Finding {
        Finding {
            chain: self.chain(state.run.activation, &[]),
            ..Finding::new(rule, certainty, state.site.location(), message)
        }
    }

    /// The same for a fault that does not depend on the call. It has a chain if some entry leads to the clause.
    pub fn finding_at(&self, rule: &'static Rule, certainty: Certainty, site: Site<'_>, message: String) -> Finding {
        let mut chains = self.runs[site.unit.id].iter().map(|run| self.chain(run.activation, &[]));
        let chain = chains.find(|chain| !chain.is_empty()).unwrap_or_default();
        Finding { chain, ..Finding::new(rule, certainty, site.location(), message) }
    }
}
