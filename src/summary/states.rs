//! The module's worst-case states, which hold whatever its callers and imports do.

use std::sync::Arc;

use super::module::{Module, defined};
use crate::domains::Facts;
use crate::interpreter::{Detail, Outcome};
use crate::program::summary::{Reduced, ReducedClause, Stored};
use crate::program::{ClauseId, Control, Entry, EntryKind, Mode, PredicateId, Program};
use crate::report::json::variable_names;
use crate::syntax::{Atom, Dialect, Syntax, read_query};
use crate::{AnalysisError, Options, analyze};

/// Other modules may have stored any term anywhere, and may make any name.
const STORES: &str = "'$any'(T), '$escape'(T), '$record'(T), '$store_anywhere'(T), atom_codes(_, [])";
/// They may also delay goals and pass terms through global variables.
const HAZARDS: &str = "'$any'(T), '$delay'(T), '$recall'(_)";

pub struct WorstCase {
    /// For any calls of the predicates that others can name.
    pub interface: Outcome,
    /// For any calls of any predicate, in a program that does anything but change terms in place.
    pub any: Outcome,
}

pub fn entry(program: &Program, predicate: PredicateId, mode: Mode) -> Entry {
    let modes = vec![mode; program.predicate(predicate).arity as usize];
    let kind = EntryKind::Pattern { predicate, modes, exported: true };
    Entry { text: String::new(), module: program.first_module(), kind, location: None }
}

fn add_directive(program: &mut Program, text: &str) {
    let syntax = Syntax::new(Dialect::Swi, &mut program.atoms);
    let read = read_query(text, &syntax, Arc::make_mut(&mut program.terms), &mut program.atoms).expect("it is a term");
    let kind = EntryKind::Goal { goal: read.term, variable_count: read.variable_count };
    program.directives.push(Entry { text: String::new(), module: Atom::MODELS, kind, location: None });
}

impl WorstCase {
    pub fn analyze(program: &mut Program, module: &Module, domain: &str) -> Result<WorstCase, AnalysisError> {
        // All that an unknown goal can name is an entry, and linking notices a call of anything else.
        let options = Options { domain: domain.into(), trust_meta_calls: true, ..Options::default() };
        let is_visible = |id: &PredicateId| module.predicates.get(id).is_none_or(|predicate| predicate.visible);
        let all = defined(program);
        add_directive(program, STORES);
        program.entries = all.iter().filter(|id| is_visible(id)).map(|&id| entry(program, id, Mode::Any)).collect();
        program.sets_occurs_check = false;
        let interface = analyze(program, &options)?.outcome;
        add_directive(program, HAZARDS);
        program.entries = all.iter().map(|&id| entry(program, id, Mode::Any)).collect();
        let any = analyze(program, &Options { detail: Detail::Activations, ..options })?.outcome;
        Ok(WorstCase { interface, any })
    }

    /// What the report needs of a predicate whose clauses are gone.
    pub fn reduced(&self, program: &Program, id: PredicateId) -> Reduced {
        let predicate = program.predicate(id);
        let outcomes = [&self.interface, &self.any];
        let arguments = |facts: Option<Facts>| facts.map(|facts| Stored::of(&facts, predicate.arity as usize));
        let clause = |&id: &ClauseId| {
            let (clause, names) = (program.clause(id), variable_names(program, id));
            let goals = clause.body.map_or(0, |body| Control::goals(&program.terms, body).len());
            let states = |outcome: &Outcome| {
                let exit = outcome.states_of(id).and_then(|states| states.exit.as_ref());
                let states = (0..=goals).map(|point| outcome.point(id, point)).chain([exit]);
                states.map(|state| state.map(|facts| Stored::of(facts, names.len()))).collect()
            };
            ReducedClause {
                line: program.file(clause.location.file).source.line(clause.location.span.start),
                states: outcomes.map(states),
                variables: names.iter().map(|&name| name.into()).collect(),
            }
        };
        Reduced {
            name: program.atoms.text(predicate.name).into(),
            arity: predicate.arity,
            vanished: false,
            call: outcomes.map(|outcome| arguments(outcome.call(id))),
            success: outcomes.map(|outcome| arguments(outcome.success(id))),
            clauses: predicate.clauses.iter().map(clause).collect(),
        }
    }

    /// The variables that are ground before or after a goal of the source. `None` if no run gets there.
    pub fn ground(&self, program: &Program, clause: ClauseId, goal: Option<usize>, after: bool) -> Option<Vec<u32>> {
        let Some(goal) = goal else { return Some(Vec::new()) };
        let states = self.any.states_of(clause)?;
        let facts = if after { &states.points[goal] } else { &states.before[goal] }.as_ref()?;
        let named = (0..).zip(&program.clause(clause).named_variables);
        Some(named.filter(|&(index, _)| facts.is_ground(index)).map(|(_, &(variable, _))| variable).collect())
    }
}
