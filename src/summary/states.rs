//! The module's worst-case states, which hold whatever its callers and imports do.

use super::module::{Module, defined};
use crate::Options;
use crate::analysis::analyze_from;
use crate::domains::Facts;
use crate::interpreter::{Detail, Outcome, Result};
use crate::program::summary::{Reduced, ReducedClause, Stored};
use crate::program::{ClauseId, Entries, Entry, Mode, PredicateId, Program};
use crate::report::shown::variable_names;

pub struct WorstCase {
    /// For any calls of the predicates that others can name.
    pub interface: Outcome,
    /// For any calls of any predicate, in a program that does anything but change terms in place.
    pub any: Outcome,
}

impl WorstCase {
    /// `others` stand for what other modules store, and for the hazards that they bring.
    pub fn analyze(program: &Program, module: &Module, others: &[Entry; 2], domain: &str) -> Result<WorstCase> {
        // All that an unknown goal can name is an entry, and linking notices a call of anything else.
        let options =
            Options { domain: domain.into(), trust_meta_calls: true, infers_types: false, ..Options::default() };
        let is_visible = |id: &PredicateId| module.predicates.get(id).is_none_or(|predicate| predicate.visible);
        let entries = |predicates: Vec<PredicateId>, others: &[Entry]| {
            let calls = predicates.into_iter().map(|id| Entry::uniform(program, id, Mode::Any, true)).collect();
            Entries::new(calls, [&program.entries.directives, others].concat())
        };
        let visible = defined(program).into_iter().filter(is_visible).collect();
        let interface = analyze_from(program, &entries(visible, &others[..1]), &options)?.outcome;
        let options = Options { detail: Detail::Activations, ..options };
        let any = analyze_from(program, &entries(defined(program), others), &options)?.outcome;
        Ok(WorstCase { interface, any })
    }

    /// What the report needs of a predicate whose clauses are gone.
    pub fn reduced(&self, program: &Program, id: PredicateId) -> Reduced {
        let predicate = &program.predicates[id];
        let outcomes = [&self.interface, &self.any];
        let arguments = |facts: Option<Facts>| facts.map(|facts| Stored::of(&facts, predicate.arity as usize));
        let clause = |&id: &ClauseId| {
            let (clause, names) = (&program.clauses[id], variable_names(program, id));
            let states = |outcome: &Outcome| {
                outcome.states(program, id).map(|state| state.map(|facts| Stored::of(facts, names.len()))).collect()
            };
            ReducedClause {
                line: program.line(clause.location),
                states: outcomes.map(states),
                variables: names.iter().map(|&name| name.into()).collect(),
            }
        };
        Reduced {
            name: program.text(predicate.name).into(),
            arity: predicate.arity,
            vanished: false,
            call: outcomes.map(|outcome| arguments(outcome.call(id))),
            success: outcomes.map(|outcome| arguments(outcome.success(id))),
            clauses: predicate.clauses.iter().map(clause).collect(),
        }
    }

    /// The variables that are ground before or after a goal of the source. `None` if no run gets there.
    pub fn ground(&self, program: &Program, clause: ClauseId, goal: Option<u32>, after: bool) -> Option<Vec<u32>> {
        let Some(goal) = goal.map(|goal| goal as usize) else { return Some(Vec::new()) };
        let states = self.any.states_of(clause)?;
        let facts = if after { &states.points[goal] } else { &states.before[goal] }.as_ref()?;
        let named = (0..).zip(&program.clauses[clause].named_variables);
        Some(named.filter(|&(index, _)| facts.is_ground(index)).map(|(_, &(variable, _))| variable).collect())
    }
}
