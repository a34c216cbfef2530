//! From notes in the code to warnings at the goals that the user wrote.

use std::collections::{BTreeMap, BTreeSet};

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
    let mut said_once = BTreeSet::new();
    for ((address, note), x) in sites {
        // Each unknown goal may do this, and none is more to blame than another.
        if matches!(note, Note::PossibleLoad | Note::PossibleHazard(_)) && !said_once.insert(note) {
            continue;
        }
        let (location, goal) =
            if note == Note::Widened { (origin(engine, x, address).0, None) } else { place(engine, x, address) };
        warnings.extend(describe(program, note, goal).map(|(code, message)| Warning { code, location, message }));
    }
    warnings.sort_by(|a, b| (a.location, a.code, &a.message).cmp(&(b.location, b.code, &b.message)));
    warnings.dedup();
    warnings
}

pub(super) fn types_widened(has_types: bool) -> Warning {
    let loss =
        if has_types { "some keep little more than kinds and lists" } else { "none are given, and no determinism" };
    let message = format!("the types took more work than is allowed, so {loss}");
    Warning { code: WarningCode::Widened, location: None, message }
}

/// Where the user has written the goal that an instruction comes from, and that goal.
pub(super) fn place(engine: &Engine<'_>, x: Unknown, address: Address) -> (Option<Location>, Option<TermId>) {
    let (normaliser, (whole, body)) = (&engine.normaliser, origin(engine, x, address));
    let number = normaliser.code().instructions[address as usize].goal;
    let goal = body.and_then(|body| body.written_at(number));
    (whole.map(|whole| goal.map_or(whole, |goal| normaliser.program.locate(goal, whole))), goal)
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
    use WarningCode::*;
    let (code, text) = match note {
        Note::Deferred
        | Note::LacksFlows
        | Note::Unconfirmed
        | Note::Asserts(..)
        | Note::Hazard(Hazard::None)
        | Note::PossibleHazard(Hazard::None) => {
            return None;
        }
        Note::InLibrary => {
            (Library, "runs foreign or unknown code in its library, which may bind or call what it is given")
        }
        Note::PossibleLoad => (RuntimeLoad, "may load code, which is not analysed"),
        Note::Widened => {
            (Widened, "a state, or the number of call patterns, outgrew the budget in this clause; see --budget")
        }
        Note::Exhausted => (
            Widened,
            "this predicate took more work than is allowed, so little but groundness is proved of it; see --budget",
        ),
        Note::Tabling => (Tabling, "tabling may generalise this predicate's calls and combine its answers"),
        Note::UnknownPredicate(..) => {
            (UnknownPredicate, "has clauses that are not known, so it may bind or call its arguments")
        }
        Note::UnknownGoal => (UnknownGoal, "may run a goal that is not known here"),
        Note::RuntimeLoad => (RuntimeLoad, "loads or redeclares code, which is not analysed"),
        Note::Hazard(hazard) | Note::PossibleHazard(hazard) => match hazard {
            Hazard::DelayedGoals => (DelayedGoal, "may bind variables later, so var/1 proves nothing of those"),
            Hazard::GlobalVariables => {
                (GlobalVariable, "fetches a term with variables, which any call may then bind or alias")
            }
            Hazard::GroundMutation => {
                (Mutation, "changes a term in place, so little but groundness is proved of what may hold it")
            }
            _ => (Mutation, "may put a variable into a ground term, so what may hold that need not stay ground"),
        },
    };
    let subject = match note {
        Note::Widened | Note::Exhausted | Note::Tabling => return Some((code, text.into())),
        Note::PossibleLoad | Note::PossibleHazard(_) => {
            return Some((
                code,
                format!("an unknown goal may call a built-in that the program names, and that {text}"),
            ));
        }
        Note::UnknownPredicate(name, arity) => Some((name, arity as usize)),
        _ => goal.and_then(|goal| program.terms.functor(goal)).map(|(name, arguments)| (name, arguments.len())),
    };
    let subject = subject.map_or("this call".into(), |(name, arity)| program.functor_text(name, arity));
    Some((code, format!("{subject} {text}")))
}
