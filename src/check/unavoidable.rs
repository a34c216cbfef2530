//! Whether a call that has some pattern really gets to a goal of its callee.

use super::body::{Callee, Goal, is_cut};
use super::checker::{Checker, Visit};
use super::moment::Moment;
use super::unifier::{Fit, fit};
use crate::domains::VarSet;
use crate::syntax::{Atom, Node, TermId};

impl Checker<'_> {
    /// Whether the call, which `caller` makes unless an entry does, gets to the moment or has no way to succeed.
    pub fn is_unavoidable(&self, moment: Moment<'_>, caller: Option<&Goal<'_>>) -> bool {
        let (program, activation) = (self.program, &self.outcome.activations[moment.visit.activation]);
        let Some(clause) = moment.body.clause.map(|id| program.clause(id)) else { return true };
        let fit_of = |head| caller.map_or(Fit::Possibly, |goal| fit(&program.terms, goal.term, head));
        if fit_of(clause.head) == Fit::Never || self.may_be_preempted(moment, |head| fit_of(head) != Fit::Never) {
            return false;
        }
        let is_test = caller.is_some_and(|goal| goal.setting.is_tested);
        if activation.pattern.success.is_none() && !is_test && !self.gives_up(moment.visit.activation) {
            return true;
        }
        // A list may be expected to have an element. Any other term in a head selects among calls.
        let mut seen = VarSet::default();
        let accepts = |(&argument, position): (&TermId, u32)| {
            let mut parts = program.terms.subterms(argument).map(|part| program.terms.node(part));
            activation.pattern.call.is_free(position) && !clause.single_sided
                || parts.all(|part| match part {
                    Node::Var(variable) => seen.insert(variable),
                    other => matches!(other, Node::Compound { name: Atom::CONS, .. }),
                })
        };
        let is_no_test = |goal: &Goal<'_>| {
            is_cut(program, goal.term)
                || matches!(
                    goal.callee,
                    Callee::Other("is" | "true" | "write" | "writeln" | "writeq" | "nl" | "format", _)
                )
        };
        (fit_of(clause.head) == Fit::Surely || moment.body.head_arguments.iter().zip(0..).all(accepts))
            && !moment.body.goals_at(moment.goal.number)[0].setting.is_in_branch
            && !self.is_in_nested_branch(moment)
            && moment.body.before(moment.goal).all(is_no_test)
    }

    /// Whether an earlier clause whose head `fits` may answer the same call, or cut it.
    fn may_be_preempted(&self, moment: Moment<'_>, fits: impl Fn(TermId) -> bool) -> bool {
        let (program, activation) = (self.program, &self.outcome.activations[moment.visit.activation]);
        let functor = |term| match program.terms.node(term) {
            Node::Compound { name, arity, .. } => Some(Node::Compound { name, arity, first_argument: 0 }),
            node @ (Node::Atom(_) | Node::Integer(_)) => Some(node),
            _ => None,
        };
        let is_apart = |head| {
            let mut pairs = program.terms.arguments(head).iter().zip(moment.body.head_arguments).zip(0..);
            pairs.any(|((&a, &b), position)| {
                activation.pattern.call.is_bound(position) && functor(a).zip(functor(b)).is_some_and(|(a, b)| a != b)
            })
        };
        activation.runs.iter().enumerate().any(|(index, run)| {
            let earlier = run.clauses.iter().filter(|&&clause| Some(clause) < moment.body.clause);
            let cuts = || self.reaches(Visit { run: index, ..moment.visit }, |goal| is_cut(program, goal.term));
            earlier.map(|&clause| program.clause(clause).head).any(|head| fits(head) && !is_apart(head))
                && (run.states.exit.is_some() || cuts())
        })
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
}
