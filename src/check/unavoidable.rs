//! Whether a call that has some pattern really gets to a goal of its callee.

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use super::typed::Progress;
use super::unifier::{Fit, fit};
use crate::builtins::Flag;
use crate::domains::VarSet;
use crate::interpreter::RunId;
use crate::syntax::{Atom, Node, TermId};

impl Checker<'_> {
    /// Whether the call, which `caller` makes unless an entry does, gets to the state or has no way to succeed.
    pub fn is_unavoidable(&self, state: CallState<'_>, caller: Option<Site<'_>>) -> bool {
        let (terms, site, pattern) = (&self.program.terms, state.site, &self.activations[state.run.activation].pattern);
        let Some((_, clause)) = site.unit.clause else { return true };
        let fit_of = |head| caller.map_or(Fit::Possibly, |caller| fit(terms, caller.term, head));
        if fit_of(clause.head) == Fit::Never || self.may_be_preempted(state, |head| fit_of(head) != Fit::Never) {
            return false;
        }
        let gives_up = || {
            self.activations.runs(state.run.activation).any(|run| self.reaches(state, run, |it| it.has(Flag::Never)))
        };
        if !self.may_succeed(state) && !caller.is_some_and(|caller| caller.setting().is_tested) && !gives_up() {
            return true;
        }
        // A list may be expected to have an element. Any other term in a head selects among calls.
        let mut seen = VarSet::default();
        let accepts = |(&argument, position): (&TermId, u32)| {
            pattern.call.is_free(position) && !clause.single_sided
                || terms.subterms(argument).all(|part| match terms.node(part) {
                    Node::Var(variable) => seen.insert(variable),
                    other => matches!(other, Node::Compound { name: Atom::CONS, .. }),
                })
        };
        let is_no_test = |site: Site<'_>| {
            let name = site.builtin().map_or("", |builtin| builtin.name);
            site.is_cut()
                || self.surely_passes(state, site)
                || matches!(name, "is" | "true" | "write" | "writeln" | "writeq" | "nl" | "format")
        };
        // A nested goal may come after others that are not on its path, such as a condition that failed.
        let earlier =
            || site.outermost().within().filter(|it| it.id < site.id && (it.nested.is_empty() || it.extra > 0));
        (fit_of(clause.head) == Fit::Surely
            || state.trace().is_some_and(|it| !it.goals[0].may_fail)
            || site.unit.head_arguments().iter().zip(0..).all(accepts))
            && !site.outermost().setting().is_in_branch
            && earlier().count() <= site.before().filter(|it| it.point == site.point).count()
            && site.before().all(is_no_test)
    }

    /// Whether an earlier clause whose head `fits` may answer the same call, or cut it.
    fn may_be_preempted(&self, state: CallState<'_>, fits: impl Fn(TermId) -> bool) -> bool {
        let (program, unit, call) =
            (self.program, state.site.unit, &self.activations[state.run.activation].pattern.call);
        let functor = |term| match program.terms.node(term) {
            Node::Compound { name, arity, .. } => Some(Node::Compound { name, arity, first_argument: 0 }),
            node @ (Node::Atom(_) | Node::Integer(_)) => Some(node),
            _ => None,
        };
        let is_apart = |head| {
            let mut pairs = program.terms.arguments(head).iter().zip(unit.head_arguments()).zip(0..);
            pairs.any(|((&a, &b), at)| call.is_bound(at) && functor(a).zip(functor(b)).is_some_and(|(a, b)| a != b))
        };
        self.activations.runs(state.run.activation).any(|run| {
            let earlier = self.activations[run].clauses.iter().filter(|&&id| Some(id) < unit.clause.map(|own| own.0));
            earlier.map(|&clause| program.clauses[clause].head).any(|head| fits(head) && !is_apart(head))
                && (Progress::of(self, state.invocation(), run.run).exits()
                    || self.reaches(state, run, |site| site.is_cut()))
        })
    }

    fn reaches(&self, state: CallState<'_>, run: RunId, wanted: fn(Site<'_>) -> bool) -> bool {
        let progress = Progress::of(self, state.invocation(), run.run);
        self.unit(run).is_some_and(|unit| unit.sites().any(|site| wanted(site) && progress.starts(site)))
    }
}
