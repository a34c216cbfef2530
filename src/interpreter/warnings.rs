//! From notes in the code to warnings at the goals that the user wrote.

use std::collections::{BTreeMap, BTreeSet};

use super::solution::Solution;
use crate::normaliser::{Address, Hazard, Note};
use crate::program::{Control, EntryKind, Location, Program, Warning, WarningCode};
use crate::solver::Unknown;
use crate::syntax::{TermId, quote_atom};

pub(super) type Notes = BTreeSet<(Unknown, Address, Note)>;

impl Solution<'_, '_> {
    fn is_users(&self, x: Unknown) -> bool {
        let normaliser = &self.engine.normaliser;
        self.engine
            .procedure_of(x)
            .is_some_and(|p| normaliser.predicate_of(p).is_some() || normaliser.entry_of(p).is_some())
    }

    /// The notes of the reached entries, with those in models moved to the calls that lead there.
    pub fn notes_at_users_goals(&self, reached: &[Unknown]) -> Notes {
        let notes =
            |&x: &Unknown| self.engine.notes.range((x, 0, Note::FIRST)..).take_while(move |note| note.0 == x).copied();
        let mut pending: Vec<_> =
            if self.engine.notes.is_empty() { Vec::new() } else { reached.iter().flat_map(notes).collect() };
        let mut callers = BTreeMap::<Unknown, Vec<(Unknown, Address)>>::new();
        if pending.iter().any(|note| !self.is_users(note.0)) {
            for &x in reached {
                for &(address, callee) in self.dependencies[x as usize].iter().filter(|read| !self.is_users(read.1)) {
                    callers.entry(callee).or_default().push((x, address));
                }
            }
        }
        let (mut found, mut passed_up) = (Notes::new(), BTreeSet::new());
        while let Some((x, address, note)) = pending.pop() {
            if self.is_users(x) {
                found.insert((x, address, note));
            } else if passed_up.insert((x, note)) {
                pending.extend(callers.get(&x).into_iter().flatten().map(|&(caller, address)| (caller, address, note)));
            }
        }
        found
    }

    pub fn warnings(&self, notes: &Notes) -> Vec<Warning> {
        let program = self.engine.normaliser.program;
        let sites: BTreeMap<_, _> = notes.iter().map(|&(x, address, note)| ((address, note), x)).collect();
        let mut goals_of = (None, Vec::new());
        let mut warnings: Vec<Warning> = Vec::new();
        for ((address, note), x) in sites {
            let (mut location, body) = self.origin(x, address);
            if goals_of.0 != body {
                goals_of = (body, body.map(|body| Control::goals(&program.terms, body)).unwrap_or_default());
            }
            let number = self.engine.normaliser.code.instructions[address as usize].goal as usize;
            let goal = number
                .checked_sub(1)
                .and_then(|index| goals_of.1.get(index))
                .copied()
                .filter(|_| note != Note::Widened);
            if let Some((location, goal)) = location.as_mut().zip(goal) {
                location.span = program.terms.span(goal);
            }
            warnings.extend(describe(program, note, goal).map(|(code, message)| Warning { code, location, message }));
        }
        warnings.sort_by(|a, b| (a.location, a.code, &a.message).cmp(&(b.location, b.code, &b.message)));
        warnings.dedup();
        warnings
    }

    /// The clause or entry that an instruction comes from, and its body.
    fn origin(&self, x: Unknown, address: Address) -> (Option<Location>, Option<TermId>) {
        let normaliser = &self.engine.normaliser;
        let (program, code) = (normaliser.program, &normaliser.code);
        let Some(procedure) = self.engine.procedure_of(x) else { return (None, None) };
        if let Some(entry) = normaliser.entry_of(procedure) {
            return (entry.location, if let EntryKind::Goal { goal, .. } = entry.kind { Some(goal) } else { None });
        }
        let clause = &code.clauses[code.clauses.partition_point(|clause| clause.instructions.end <= address)];
        match code[clause.sources].first() {
            Some(&source) => (Some(program.clause(source).location), program.clause(source).body),
            None => {
                let first = normaliser.predicate_of(procedure).and_then(|id| program.predicate(id).clauses.first());
                (first.map(|&clause| program.clause(clause).location), None)
            }
        }
    }
}

fn describe(program: &Program, note: Note, goal: Option<TermId>) -> Option<(WarningCode, String)> {
    let indicator = |name, arity: usize| format!("{}/{arity}", quote_atom(program.atoms.text(name)));
    let call = goal
        .and_then(|goal| program.terms.functor(goal))
        .map_or_else(|| "this call".into(), |(name, a)| indicator(name, a.len()));
    Some(match note {
        Note::Deferred | Note::Asserts(..) | Note::Hazard(Hazard::None) => return None,
        Note::Widened => (
            WarningCode::Widened,
            "a state, or the number of call patterns, outgrew the budget in this clause; see --budget".into(),
        ),
        Note::UnknownPredicate(name, arity) => {
            let unknown = indicator(name, arity as usize);
            (
                WarningCode::UnknownPredicate,
                format!("{unknown} has clauses that are not known, so it may bind or call its arguments"),
            )
        }
        Note::UnknownGoal => (WarningCode::UnknownGoal, format!("{call} may run a goal that is not known here")),
        Note::RuntimeLoad => (WarningCode::RuntimeLoad, format!("{call} loads code, which is not analysed")),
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
