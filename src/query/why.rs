//! What kept a variable from being proved ground, or independent of another.

use std::collections::{BTreeSet, VecDeque};

use crate::domains::{Facts, Var};
use crate::interpreter::{Activation, Outcome, Run};
use crate::normaliser::{Hazard, Note};
use crate::program::{ClauseId, Control, Location, Point, Program};
use crate::report::json::variable_names;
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
    fn holds(self, state: &Option<Facts>) -> bool {
        state.as_ref().is_some_and(|facts| match self {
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
    /// By activation, the activation, run and goal that first call it.
    callers: Vec<Option<(usize, &'a Run, u32)>>,
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program, outcome: &'a Outcome, clause: ClauseId, point: Point) -> Self {
        let mut callers = vec![None; outcome.activations.len()];
        let mut pending: VecDeque<usize> = (0..program.entries.len().min(callers.len())).collect();
        while let Some(caller) = pending.pop_front() {
            for run in &outcome.activations[caller].runs {
                for &(goal, callee) in &run.calls {
                    if callers[callee].is_none() {
                        callers[callee] = Some((caller, run, goal));
                        pending.push_back(callee);
                    }
                }
            }
        }
        let goals = goals_of(program, clause);
        Explainer { program, outcome, clause, point, goals, names: variable_names(program, clause), callers }
    }

    /// Empty if `x` is ground, or the point is never reached.
    pub fn explain(&self, x: Var) -> Vec<Reason> {
        let others = (0..self.names.len() as Var).filter(|&y| y != x);
        let mut reasons = Vec::new();
        for doubt in [Doubt::Nonground(x)].into_iter().chain(others.map(|y| Doubt::Shares(x, y))) {
            let mut found = BTreeSet::new();
            for (index, activation) in self.outcome.activations.iter().enumerate() {
                for run in activation.runs.iter().filter(|run| run.clauses.contains(&self.clause)) {
                    if doubt.holds(&run.states.at(self.point).cloned()) {
                        found.extend(self.reasons(doubt, index, run));
                    }
                }
            }
            reasons.extend(found);
        }
        reasons
    }

    fn reasons(&self, doubt: Doubt, activation: usize, run: &Run) -> Vec<Reason> {
        let name = |x: Var| self.names[x as usize];
        let text = match doubt {
            Doubt::Nonground(x) => format!("{} may not be ground", name(x)),
            Doubt::Shares(x, y) => format!("{} may share with {}", name(x), name(y)),
        };
        let last = if let Point::After(goal) = self.point { goal } else { self.goals.len() };
        let (states, clause) = (&run.states, self.program.clause(self.clause));
        let mut causes = Vec::new();
        let blamed: Vec<usize> = match doubt {
            Doubt::Nonground(x) => {
                (1..=last).filter(|&k| self.mentions(self.goals[k - 1], x) && doubt.holds(&states.points[k])).collect()
            }
            Doubt::Shares(..) => {
                (1..=last).filter(|&k| doubt.holds(&states.points[k]) && !doubt.holds(&states.before[k])).collect()
            }
        };
        match doubt {
            Doubt::Nonground(x) if !self.mentions(clause.head, x) => {
                causes.extend(
                    blamed
                        .is_empty()
                        .then(|| (Cause::NotYetBound, None, format!("no goal before this point binds {}", name(x)))),
                );
            }
            _ if doubt.holds(&states.points[0]) => causes.push(self.call_cause(doubt, activation)),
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
        if self.outcome.hazard >= Hazard::GroundMutation {
            causes.push((Cause::Hazard, None, "the program changes terms in place; see the `mutation` warning".into()));
        }
        causes
            .into_iter()
            .map(|(cause, location, message)| Reason { doubt: text.clone(), cause, location, message })
            .collect()
    }

    fn mentions(&self, term: TermId, x: Var) -> bool {
        let variable = self.program.clause(self.clause).named_variables[x as usize].0;
        self.program.terms.variables(term).any(|other| other == variable)
    }

    fn goal(&self, clause: ClauseId, goal: TermId) -> (Location, String) {
        let location = Location { span: self.program.terms.span(goal), ..self.program.clause(clause).location };
        let words: Vec<_> = self.program.file(location.file).source.slice(location.span).split_whitespace().collect();
        (location, abridged(&words.join(" "), 60))
    }

    fn call_cause(&self, doubt: Doubt, activation: usize) -> (Cause, Option<Location>, String) {
        let clause = self.program.clause(self.clause);
        let (call, head) =
            (&self.outcome.activations[activation].pattern.call, self.program.terms.arguments(clause.head));
        let positions =
            |x| (0..).zip(head).filter(move |&(_, &argument)| self.mentions(argument, x)).map(|(position, _)| position);
        let mut message = format!("it is called as {}", self.describe(&self.outcome.activations[activation]));
        let mut cause = Cause::CallPattern;
        if let Doubt::Shares(x, y) = doubt {
            match positions(x)
                .flat_map(|i| positions(y).map(move |j| (i, j)))
                .find(|&(i, j)| if i == j { !call.is_linear(i) } else { call.may_share(i, j) })
            {
                Some((i, j)) if i == j => message += &format!(", where argument {} may have a variable twice", i + 1),
                Some((i, j)) => {
                    message += &format!(", where arguments {} and {} may share", i.min(j) + 1, i.max(j) + 1)
                }
                None => (cause, message) = (Cause::Head, format!("unifying the head makes them share when {message}")),
            }
        }
        let (mut location, mut callee) = (None, activation);
        let mut links = 0;
        while let Some((caller, run, goal)) =
            self.callers[callee].filter(|_| links < LONGEST_CHAIN && callee >= self.program.entries.len())
        {
            if let Some(entry) = self.program.entries.get(caller) {
                message += &format!(", from the entry {}", abridged(&entry.text, 60));
                location = location.or(entry.location);
            } else if let Some(&source) = run.clauses.first() {
                let site = goals_of(self.program, source)
                    .get((goal as usize).wrapping_sub(1))
                    .map(|&goal| self.goal(source, goal).0);
                message += &format!(", from {}", self.describe(&self.outcome.activations[caller]));
                (location, links) = (location.or(site), links + 1);
            }
            callee = caller;
        }
        (cause, location, message)
    }

    fn describe(&self, activation: &Activation) -> String {
        let Some(predicate) = activation.predicate.map(|id| self.program.predicate(id)) else {
            return "a built-in".into();
        };
        let modes: Vec<_> = (0..predicate.arity)
            .map(|position| Word::of(&activation.pattern.call, position).brief().as_str())
            .collect();
        let name = crate::syntax::quote_atom(self.program.atoms.text(predicate.name));
        if modes.is_empty() { name.into() } else { format!("{name}({})", modes.join(",")) }
    }

    /// The nearest places, at or below the goals, where the analysis gave something up.
    fn losses(&self, run: &'a Run, goals: &[usize]) -> Vec<(Cause, Option<Location>, String)> {
        let mut found: Vec<(Cause, Option<Location>, String)> = Vec::new();
        let mut seen = BTreeSet::new();
        let mut pending = VecDeque::from([(run, true)]);
        while let Some((run, is_own)) = pending.pop_front() {
            let counts = |goal: u32| !is_own || goal == 0 || goals.contains(&(goal as usize));
            for &(goal, note) in run.notes.iter().filter(|note| counts(note.0)) {
                let (cause, message) = match note {
                    Note::Widened => (Cause::Widening, "a state was widened here; a larger --budget may prove more"),
                    Note::UnknownGoal | Note::UnknownPredicate(..) => {
                        (Cause::UnknownCode, "code that is not known is called here")
                    }
                    Note::Hazard(_) => (Cause::Hazard, "terms may be bound or changed later because of this goal"),
                    _ => continue,
                };
                if let Some(&clause) = run.clauses.first().filter(|_| found.iter().all(|other| other.0 != cause)) {
                    let at = goals_of(self.program, clause)
                        .get((goal as usize).wrapping_sub(1))
                        .map(|&goal| self.goal(clause, goal).0);
                    found.push((cause, at.or(Some(self.program.clause(clause).location)), message.into()));
                }
            }
            let callees = run.calls.iter().filter(|call| counts(call.0) && seen.insert(call.1));
            pending.extend(callees.flat_map(|call| &self.outcome.activations[call.1].runs).map(|run| (run, false)));
        }
        found
    }
}

fn goals_of(program: &Program, clause: ClauseId) -> Vec<TermId> {
    program.clause(clause).body.map(|body| Control::goals(&program.terms, body)).unwrap_or_default()
}
