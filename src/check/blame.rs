//! Whether a fault that shows in one call pattern is real.
//!
//! A pattern forgets which constants a call passes, so it may reach a clause or branch that no such call takes.
//! A fault counts if the clause brings it about by itself. If it comes with the arguments, it counts if the call
//! cannot avoid it, and the same is then asked of the caller.

use std::collections::VecDeque;

use ahash::HashSet;

use super::Step;
use super::body::{Callee, Catch, Goal, is_cut};
use super::calls::Call;
use super::checker::{Checker, Visit};
use super::moment::Moment;
use super::unifier::{Fit, fit};
use crate::domains::VarSet;
use crate::syntax::{Atom, Node, TermId};

/// What is wrong with the terms that are blamed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    Unbound,
    Bound,
}

impl<'a> Checker<'a> {
    /// The chain of calls that leads to the fault, if it is real.
    pub fn blame(&self, moment: Moment<'_>, culprits: &[TermId], flaw: Flaw) -> Option<Vec<Step>> {
        let is_excused = moment.goal.setting.catch != Catch::None || self.is_doubtful(moment.body);
        if is_excused || !self.calls.is_reached(moment.visit.activation) {
            return None;
        }
        let mut seen = HashSet::default();
        let mut pending = VecDeque::from([(moment, culprits.to_vec(), Vec::new())]);
        while let Some((moment, culprits, onward)) = pending.pop_front() {
            let activation = moment.visit.activation;
            let positions = self.inherited_positions(moment, &culprits, flaw);
            if positions.is_empty() {
                return Some(self.chain(activation, &onward));
            }
            for &call in self.calls.to(activation) {
                let onward = [&[call], &onward[..]].concat();
                let Some(body) = self.body(call.caller) else {
                    if self.is_entry(call.caller.activation) && self.is_unavoidable(moment, None) {
                        return Some(self.chain(call.caller.activation, &onward));
                    }
                    continue;
                };
                let Some(goal) = self.goal_of(call) else { continue };
                let Some(caller) = Moment::before(self, call.caller, body, goal) else { continue };
                // A call that breaks a declaration is the cause, and is reported itself.
                if self.declared.broken_at(self.program, caller).is_none()
                    && self.is_unavoidable(moment, Some(goal))
                    && seen.insert((call.caller, call.goal))
                {
                    let arguments = self.program.terms.arguments(goal.term);
                    pending.push_back((caller, positions.iter().map(|at| arguments[at as usize]).collect(), onward));
                }
            }
        }
        None
    }

    /// The arguments of the head on which the state of the culprits depends.
    fn inherited_positions(&self, moment: Moment<'_>, culprits: &[TermId], flaw: Flaw) -> VarSet {
        let terms = &self.program.terms;
        let everywhere = moment.for_all_patterns(self);
        let (mut variables, mut is_general) = (Vec::new(), true);
        for part in culprits.iter().flat_map(|&culprit| terms.subterms(culprit)) {
            let Node::Var(variable) = terms.node(part) else { continue };
            if flaw == Flaw::Unbound && !moment.is_ground(part) {
                is_general &= moment.unbound(part) == everywhere.unbound(part);
                variables.push(variable);
            } else if flaw == Flaw::Bound && culprits.contains(&part) {
                is_general &= everywhere.is_bound(part);
                variables.push(variable);
            }
        }
        let is_linked = |x: u32| variables.iter().any(|&y| x == y || moment.may_share(x, y));
        let arguments = moment.body.head_arguments.iter().zip(0..);
        let linked: VarSet =
            arguments.filter(|(term, _)| terms.variables(**term).any(is_linked)).map(|a| a.1).collect();
        if is_general || !linked.is_empty() { linked } else { (0..moment.body.head_arguments.len() as u32).collect() }
    }

    /// Whether the call, which `caller` makes unless an entry does, gets to the moment or has no way to succeed.
    fn is_unavoidable(&self, moment: Moment<'_>, caller: Option<&Goal<'_>>) -> bool {
        let (program, activation) = (self.program, &self.outcome.activations[moment.visit.activation]);
        let Some(clause) = moment.body.clause.map(|id| program.clause(id)) else { return true };
        let fit_of = |head| caller.map_or(Fit::Possibly, |goal| fit(&program.terms, goal.term, head));
        if fit_of(clause.head) == Fit::Never {
            return false;
        }
        let is_test = caller.is_some_and(|goal| goal.setting.is_tested);
        if activation.pattern.success.is_none() && !is_test && !self.gives_up(moment.visit.activation) {
            return true;
        }
        let call = &activation.pattern.call;
        // A list may be expected to have an element. Any other term in a head selects among calls.
        let mut seen = VarSet::default();
        let accepts = |(&argument, position): (&TermId, u32)| {
            let mut parts = program.terms.subterms(argument).map(|part| program.terms.node(part));
            call.is_free(position) && !clause.single_sided
                || parts.all(|part| match part {
                    Node::Var(variable) => seen.insert(variable),
                    other => matches!(other, Node::Compound { name: Atom::CONS, .. }),
                })
        };
        let is_apart = |head| {
            let mut pairs = program.terms.arguments(head).iter().zip(moment.body.head_arguments).zip(0..);
            let differ = |a, b| {
                let functor = |term| program.terms.functor(term).map(|(name, arguments)| (name, arguments.len()));
                functor(a).zip(functor(b)).is_some_and(|(a, b)| a != b)
            };
            pairs.any(|((&a, &b), position)| call.is_bound(position) && differ(a, b))
        };
        let may_preempt = |run: usize| {
            let visit = Visit { run, ..moment.visit };
            let heads = self.run(visit).clauses.iter().map(|&id| program.clause(id).head);
            (self.run(visit).states.exit.is_some() || self.reaches(visit, |goal| is_cut(program, goal.term)))
                && heads.into_iter().any(|head| fit_of(head) != Fit::Never && !is_apart(head))
        };
        let is_earlier =
            |&run: &usize| activation.runs[run].clauses.first().is_none_or(|&other| Some(other) < moment.body.clause);
        let is_no_test = |goal: &Goal<'_>| {
            goal.is("is", 2)
                || goal.is("true", 0)
                || is_cut(program, goal.term)
                || matches!(goal.callee, Callee::Other("write" | "writeln" | "writeq" | "print" | "nl" | "format", _))
        };
        (fit_of(clause.head) == Fit::Surely || moment.body.head_arguments.iter().zip(0..).all(accepts))
            && !moment.body.goals_at(moment.goal.number)[0].setting.is_in_branch
            && !self.is_in_nested_branch(moment)
            && moment.body.before(moment.goal).all(is_no_test)
            && !(0..activation.runs.len()).filter(is_earlier).any(may_preempt)
    }

    /// Whether a nested goal comes after others that are not on its path, such as a condition that failed.
    fn is_in_nested_branch(&self, moment: Moment<'_>) -> bool {
        let together = moment.body.goals_at(moment.goal.number).iter();
        let earlier = together.take_while(|goal| !std::ptr::eq(*goal, moment.goal));
        let on_path = moment.body.before(moment.goal).filter(|goal| goal.number == moment.goal.number);
        earlier.filter(|goal| goal.called_arguments.is_empty()).count() > on_path.count()
    }

    fn reaches(&self, visit: Visit, wanted: impl Fn(&Goal<'_>) -> bool) -> bool {
        let is_reached = |goal: &Goal<'_>| self.run(visit).states.before[goal.number as usize].is_some();
        self.body(visit).is_some_and(|body| body.goals.iter().any(|goal| wanted(goal) && is_reached(goal)))
    }

    /// Whether a run of the activation gets to a goal such as `fail` or `throw/1`.
    fn gives_up(&self, activation: usize) -> bool {
        let mut runs = 0..self.outcome.activations[activation].runs.len();
        runs.any(|run| self.reaches(Visit { activation, run }, |goal| goal.row().is_some_and(|row| row.never_succeeds)))
    }

    /// The activations that the goal of a moment calls by name.
    pub fn callees(&self, moment: Moment<'_>) -> impl Iterator<Item = usize> {
        let (caller, number, term) = (moment.visit, moment.goal.number, moment.goal.term);
        let calls = self.run(caller).calls.iter().filter(move |call| call.0 == number);
        let calls = calls.map(move |&(goal, callee)| Call { caller, goal, callee });
        calls.filter(move |&call| self.goal_of(call).is_some_and(|goal| goal.term == term)).map(|call| call.callee)
    }
}
