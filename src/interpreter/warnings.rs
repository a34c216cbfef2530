//! From notes in the code to warnings at the goals that the user wrote.

use std::collections::BTreeMap;

use super::engine::Engine;
use super::solution::Notes;
use crate::normaliser::{Address, Hazard, Note};
use crate::program::{Body, Location, Program, Warning, WarningCode};
use crate::solver::Unknown;
use crate::syntax::TermId;

pub(super) fn warnings(engine: &Engine<'_>, notes: &Notes) -> Vec<Warning> {
    let program = engine.normaliser.program;
    let sites: BTreeMap<_, _> = notes.iter().map(|&(x, address, note)| ((address, note), x)).collect();
    let mut warnings: Vec<Warning> = Vec::new();
    for ((address, note), x) in sites {
        let ((whole, body), number) =
            (origin(engine, x, address), engine.normaliser.code().instructions[address as usize].goal);
        let goal = body.and_then(|body| Some(body[body.goal_at(number)?].written)).filter(|_| note != Note::Widened);
        let location = whole.map(|whole| goal.map_or(whole, |goal| program.locate(goal, whole)));
        warnings.extend(describe(program, note, goal).map(|(code, message)| Warning { code, location, message }));
    }
    warnings.sort_by(|a, b| (a.location, a.code, &a.message).cmp(&(b.location, b.code, &b.message)));
    warnings.dedup();
    warnings
}

/// The clause or entry that an instruction comes from, and its body.
fn origin<'p>(engine: &Engine<'p>, x: Unknown, address: Address) -> (Option<Location>, Option<&'p Body>) {
    let (normaliser, procedure) = (&engine.normaliser, engine.procedure_of(x));
    let (program, code) = (normaliser.program, normaliser.code());
    if let Some(entry) = procedure.and_then(|procedure| normaliser.entry_of(procedure)) {
        return (entry.location, entry.query().map(|query| &query.body));
    }
    let clause = &code.clauses[code.clauses.partition_point(|clause| clause.instructions.end <= address)];
    let source = code[clause.sources].first();
    let first =
        procedure.and_then(|it| normaliser.predicate_of(it)).and_then(|id| program.predicates[id].clauses.first());
    (source.or(first).map(|&id| program.clauses[id].location), source.map(|&id| program.body(id)))
}

fn describe(program: &Program, note: Note, goal: Option<TermId>) -> Option<(WarningCode, String)> {
    let functor = goal.and_then(|goal| program.terms.functor(goal));
    let call =
        functor.map_or_else(|| "this call".into(), |(name, arguments)| program.functor_text(name, arguments.len()));
    Some(match note {
        Note::Deferred | Note::Asserts(..) | Note::Hazard(Hazard::None) => return None,
        Note::Widened => (
            WarningCode::Widened,
            "a state, or the number of call patterns, outgrew the budget in this clause; see --budget".into(),
        ),
        Note::UnknownPredicate(name, arity) => {
            let unknown = program.functor_text(name, arity as usize);
            (
                WarningCode::UnknownPredicate,
                format!("{unknown} has clauses that are not known, so it may bind or call its arguments"),
            )
        }
        Note::UnknownGoal => (WarningCode::UnknownGoal, format!("{call} may run a goal that is not known here")),
        Note::RuntimeLoad => {
            (WarningCode::RuntimeLoad, format!("{call} loads or redeclares code, which is not analysed"))
        }
        Note::Tabling => {
            (WarningCode::Tabling, "tabling may generalise this predicate's calls and combine its answers".into())
        }
        Note::Hazard(Hazard::DelayedGoals) => {
            (WarningCode::DelayedGoal, format!("{call} may bind variables later, so var/1 proves nothing anywhere"))
        }
        Note::Hazard(Hazard::GlobalVariables) => (
            WarningCode::GlobalVariable,
            format!("{call} fetches a term with variables, so any call may alias such terms"),
        ),
        Note::Hazard(Hazard::GroundMutation) => (
            WarningCode::Mutation,
            format!("{call} changes a term in place, so little but groundness is proved anywhere"),
        ),
        Note::Hazard(Hazard::Mutation) => (
            WarningCode::Mutation,
            format!("{call} may put a variable into a ground term, so not even groundness lasts"),
        ),
    })
}
