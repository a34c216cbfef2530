//! What kept a variable from being proved ground, or independent of another.

use std::collections::BTreeSet;

use crate::domains::{Facts, Var};
use crate::interpreter::{Activation, ActivationId, Callers, Outcome, RunId};
use crate::normaliser::{Hazard, Note};
use crate::program::{ClauseId, Location, Point, Program};
use crate::report::shown::variable_names;
use crate::report::text::abridged;
use crate::report::words::Word;
use crate::syntax::TermId;

/// A call pattern is followed back through this many callers.
const LONGEST_CHAIN: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reason {
    /// What is not proved: "X may not be ground", say.
    pub doubt: String,
    pub cause: Cause,
    pub location: Option<Location>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    CallPattern,
    Head,
    Goal,
    NotYetBound,
    Widening,
    UnknownCode,
    Hazard,
}

/// Something that may hold of the clause's named variables.
#[derive(Clone, Copy)]
enum Doubt {
    Nonground(Var),
    Shares(Var, Var),
}

impl Doubt {
    fn holds(self, state: Option<&Facts>) -> bool {
        state.is_some_and(|facts| match self {
            Doubt::Nonground(x) => !facts.is_ground(x),
            Doubt::Shares(x, y) => facts.may_share(x, y),
        })
    }
}

/// Explains from an outcome that has activations.
pub struct Explainer<'a> {
    program: &'a Program,
    outcome: &'a Outcome,
    clause: ClauseId,
    point: Point,
    goals: Vec<TermId>,
    names: Vec<&'a str>,
    callers: Callers,
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program, outcome: &'a Outcome, clause: ClauseId, point: Point) -> Self {
        let (goals, names) = (program.points(clause).skip(1).collect(), variable_names(program, clause));
        Explainer { program, outcome, clause, point, goals, names, callers: outcome.activations.callers(&|_| true) }
    }

    /// Empty if `x` is ground, or the point is never reached.
    pub fn explain(&self, x: Var) -> Vec<Reason> {
        let others = (0..self.names.len() as Var).filter(|&y| y != x);
        let mut reasons = Vec::new();
        for doubt in [Doubt::Nonground(x)].into_iter().chain(others.map(|y| Doubt::Shares(x, y))) {
            let activations = &self.outcome.activations;
            let runs = activations.all_runs().filter(|&id| activations[id].clauses.contains(&self.clause));
            let doubtful = runs.filter(|&id| doubt.holds(activations[id].states.at(self.point)));
            reasons.extend(doubtful.flat_map(|id| self.reasons(doubt, id)).collect::<BTreeSet<_>>());
        }
        reasons
    }

    fn reasons(&self, doubt: Doubt, run: RunId) -> Vec<Reason> {
        let name = |x: Var| self.names[x as usize];
        let text = match doubt {
            Doubt::Nonground(x) => format!("{} may not be ground", name(x)),
            Doubt::Shares(x, y) => format!("{} may share with {}", name(x), name(y)),
        };
        let last = if let Point::After(goal) = self.point { goal } else { self.goals.len() };
        let (states, clause) = (&self.outcome.activations[run].states, &self.program.clauses[self.clause]);
        let mut causes = Vec::new();
        let blamed: Vec<usize> = match doubt {
            Doubt::Nonground(x) => (1..=last)
                .filter(|&k| self.mentions(self.goals[k - 1], x) && doubt.holds(states.points[k].as_deref()))
                .collect(),
            Doubt::Shares(..) => (1..=last)
                .filter(|&k| doubt.holds(states.points[k].as_deref()) && !doubt.holds(states.before[k].as_deref()))
                .collect(),
        };
        match doubt {
            Doubt::Nonground(x) if !self.mentions(clause.head, x) => {
                let message = format!("no goal before this point binds {}", name(x));
                causes.extend(blamed.is_empty().then_some((Cause::NotYetBound, None, message)));
            }
            _ if doubt.holds(states.points[0].as_deref()) => causes.push(self.call_cause(doubt, run.activation)),
            _ => {}
        }
        for &goal in &blamed {
            let (location, source) = self.goal(self.clause, self.goals[goal - 1]);
            let effect = match (doubt, &states.points[goal]) {
                (Doubt::Nonground(x), Some(facts)) if facts.is_free(x) => format!("leaves {} unbound", name(x)),
                (Doubt::Nonground(x), _) => format!("may succeed without making {} ground", name(x)),
                (Doubt::Shares(..), _) => "may make them share".into(),
            };
            causes.push((Cause::Goal, Some(location), format!("goal {goal}, {source}, {effect}")));
        }
        causes.extend(self.losses(run, &blamed));
        if self.outcome.assumptions.hazard >= Hazard::GroundMutation {
            causes.push((Cause::Hazard, None, "the program changes terms in place; see the `mutation` warning".into()));
        }
        let reason = |(cause, location, message)| Reason { doubt: text.clone(), cause, location, message };
        causes.into_iter().map(reason).collect()
    }

    fn mentions(&self, term: TermId, x: Var) -> bool {
        let variable = self.program.clauses[self.clause].named_variables[x as usize].0;
        self.program.terms.variables(term).any(|other| other == variable)
    }

    fn goal(&self, clause: ClauseId, goal: TermId) -> (Location, String) {
        let location = self.program.locate(goal, self.program.clauses[clause].location);
        (location, abridged(self.program.source(location.file).slice(location.span), 60))
    }

    fn call_cause(&self, doubt: Doubt, activation: ActivationId) -> (Cause, Option<Location>, String) {
        let clause = &self.program.clauses[self.clause];
        let (call, head) =
            (&self.outcome.activations[activation].pattern.call, self.program.terms.arguments(clause.head));
        let positions =
            |x| (0..).zip(head).filter(move |&(_, &argument)| self.mentions(argument, x)).map(|(position, _)| position);
        let mut message = format!("it is called as {}", self.describe(&self.outcome.activations[activation]));
        let mut cause = Cause::CallPattern;
        if let Doubt::Shares(x, y) = doubt {
            let mut pairs = positions(x).flat_map(|i| positions(y).map(move |j| (i.min(j), i.max(j))));
            match pairs.find(|&(i, j)| if i == j { !call.is_linear(i) } else { call.may_share(i, j) }) {
                Some((i, j)) if i == j => message += &format!(", where argument {} may have a variable twice", i + 1),
                Some((i, j)) => message += &format!(", where arguments {} and {} may share", i + 1, j + 1),
                None => (cause, message) = (Cause::Head, format!("unifying the head makes them share when {message}")),
            }
        }
        let (activations, mut location, mut links) = (&self.outcome.activations, None, 0);
        for call in
            std::iter::successors(self.callers[activation].first(), |call| self.callers[call.caller.activation].first())
        {
            if let Some(entry) = activations.entry(call.caller.activation).map(|index| &self.program.entries[index]) {
                message += &format!(", from the entry {}", abridged(&entry.text, 60));
                location = location.or(entry.location);
            } else if let Some(&source) = activations[call.caller].clauses.first() {
                message += &format!(", from {}", self.describe(&activations[call.caller.activation]));
                (location, links) = (location.or(self.program.goal_location(source, call.goal)), links + 1);
            }
            if links == LONGEST_CHAIN {
                break;
            }
        }
        (cause, location, message)
    }

    fn describe(&self, activation: &Activation) -> String {
        let Some(id) = activation.predicate else { return "a built-in".into() };
        let predicate = &self.program.predicates[id];
        let modes = Word::of_arguments(&activation.pattern.call, predicate.arity);
        let name = crate::syntax::quote_atom(self.program.text(predicate.name));
        if modes.is_empty() { name.into() } else { format!("{name}({})", modes.join(",")) }
    }

    /// The nearest places, at or below the goals, where the analysis gave something up.
    fn losses(&self, own: RunId, goals: &[usize]) -> Vec<(Cause, Option<Location>, String)> {
        let (activations, mut found) = (&self.outcome.activations, Vec::<(Cause, Option<Location>, String)>::new());
        let counts = |goal: u32| goal == 0 || goals.contains(&(goal as usize));
        let below = activations.search(activations.calls_of(own).filter(|call| counts(call.goal)), &|_| true);
        let runs = [own].into_iter().chain(below.iter().flat_map(|call| activations.runs(call.callee)));
        for (index, run) in runs.map(|id| &activations[id]).enumerate() {
            for &(goal, note) in run.notes.iter().filter(|note| index > 0 || counts(note.0)) {
                let (cause, message) = match note {
                    Note::Widened => (Cause::Widening, "a state was widened here; a larger --budget may prove more"),
                    Note::UnknownGoal | Note::UnknownPredicate(..) => {
                        (Cause::UnknownCode, "code that is not known is called here")
                    }
                    Note::Hazard(_) => (Cause::Hazard, "terms may be bound or changed later because of this goal"),
                    _ => continue,
                };
                if let Some(&clause) = run.clauses.first().filter(|_| found.iter().all(|other| other.0 != cause)) {
                    let place =
                        self.program.goal_location(clause, goal).unwrap_or(self.program.clauses[clause].location);
                    found.push((cause, Some(place), message.into()));
                }
            }
        }
        found
    }
}
