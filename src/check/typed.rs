//! The states of a goal told apart by types, and the calls between them.

use std::cell::RefMut;

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use crate::builtins::Descriptor;
use crate::interpreter::{ActivationId, Call, RunId};
use crate::program::PredicateId;
use crate::syntax::TermId;
use crate::types::{Type, Types};
use crate::typing::{CallId, Clash, Trace, TypeList, TypedCall, type_of_term};

/// An activation, with one of its call patterns of types. That is `None` if the analysis has no types.
pub type Invocation<'a> = (ActivationId, Option<(CallId, &'a TypedCall)>);

impl<'a> Checker<'a> {
    pub fn types(&self) -> RefMut<'_, Types> {
        self.types.borrow_mut()
    }

    pub fn invocations(&self, id: ActivationId) -> impl Iterator<Item = Invocation<'a>> + use<'a> {
        let typing = self.outcome.typing.as_ref();
        let typed = self.activations[id].typed.iter().map(move |&it| typing.map(|typing| (it, &typing.calls[it])));
        typed.chain(typing.is_none().then_some(None)).map(move |typed| (id, typed))
    }

    pub fn invocations_of(&self, id: PredicateId) -> impl Iterator<Item = Invocation<'a>> {
        self.activations_of[id].iter().flat_map(|&it| self.invocations(it))
    }

    /// `None` if the invocation does not get there in that run.
    pub fn state_in<'c>(
        &'c self,
        (activation, typed): Invocation<'c>,
        run: usize,
        site: Site<'c>,
    ) -> Option<CallState<'c>> {
        let mut state = CallState::before(self.activations, RunId { activation, run }, site)?;
        state.typed = typed;
        state.trace().is_none_or(|it| it.goals[site.point as usize].before.is_some()).then_some(state)
    }

    /// The state, once for each call pattern of types that gets there.
    pub fn split<'c>(&'c self, state: CallState<'c>) -> impl Iterator<Item = CallState<'c>> {
        self.invocations(state.run.activation).filter_map(move |it| self.state_in(it, state.run.run, state.site))
    }

    pub fn typed_states<'c>(&'c self, site: Site<'c>) -> impl Iterator<Item = CallState<'c>> {
        self.states(site).flat_map(|state| self.split(state))
    }

    /// What the goal calls by name.
    pub fn invoked<'c>(&'c self, state: CallState<'c>) -> impl Iterator<Item = Invocation<'c>> {
        let all = self.callees(state).flat_map(|id| self.invocations(id));
        all.filter(move |it| it.1.is_none_or(|typed| arguments_for(state, typed.0).is_some()))
    }

    /// The states in which the goal of `call` makes the invocation that `callee` is in.
    pub fn invokers<'c>(&'c self, call: Call, callee: CallState<'c>) -> impl Iterator<Item = CallState<'c>> {
        let state = self.site_of(call).and_then(|site| CallState::before(self.activations, call.caller, site));
        let states = state.into_iter().flat_map(|it| self.split(it));
        states.filter(move |&it| callee.typed.is_none_or(|typed| arguments_for(it, typed.0).is_some()))
    }

    /// Whether the invocation that the state is in may succeed.
    pub fn may_succeed(&self, state: CallState<'_>) -> bool {
        self.activations[state.run.activation].pattern.success.is_some()
            && state.typed.is_none_or(|it| it.1.success.is_some())
    }

    /// Whether the types show that an earlier goal of the state's clause cannot fail.
    pub fn surely_passes(&self, state: CallState<'_>, earlier: Site<'_>) -> bool {
        let (Some(trace), Some(typing)) = (state.trace(), &self.outcome.typing) else { return false };
        let goal = &trace.goals[earlier.point as usize];
        !goal.may_fail && goal.calls.iter().all(|it| !typing.calls[it.0].answers.may_fail)
    }

    /// Of a term of the goal, just before it is called.
    pub fn type_of(&self, state: CallState<'_>, term: TermId) -> Type {
        let named = state.trace().and_then(|it| it.goals[state.site.point as usize].before.as_ref());
        // A lambda's variables are copied, and may be its parameters.
        let clause = state.site.unit.clause.filter(|_| !state.site.is_nested());
        let variable = |x| Some(named?[clause?.1.named_index(x)? as usize]);
        type_of_term(self.program, &mut self.types(), term, |x| variable(x).unwrap_or(Type::ANY))
    }

    /// The types of the terms as written, with each variable taken for `any`.
    pub fn written_types(&self, terms: &[TermId]) -> TypeList {
        terms.iter().map(|&it| type_of_term(self.program, &mut self.types(), it, |_| Type::ANY)).collect()
    }

    /// Of the arguments that are written.
    pub fn argument_types(&self, state: CallState<'_>) -> TypeList {
        let passed = self.invoked(state).find_map(|it| arguments_for(state, it.1?.0));
        match passed.filter(|it| it.len() >= state.site.arguments().len()) {
            Some(passed) => passed[..state.site.arguments().len()].into(),
            None => state.site.arguments().iter().map(|&it| self.type_of(state, it)).collect(),
        }
    }
}

/// The types with which the goal makes that call, if it does.
fn arguments_for(state: CallState<'_>, callee: CallId) -> Option<&[Type]> {
    state.trace()?.goals[state.site.point as usize].calls.iter().find(|it| it.0 == callee).map(|it| &*it.1)
}

/// What is wrong, if the goal's built-in surely raises a type error in this state.
pub fn clash(state: CallState<'_>) -> Option<Clash> {
    let (site, builtin): (_, &Descriptor) = (state.site, state.site.builtin()?);
    let is_same = |other: &Descriptor| std::ptr::eq(other, builtin);
    let mut all = state.trace()?.goals[site.point as usize].builtins.iter().filter(|it| is_same(it.0)).map(|it| it.1);
    let first = all.next()??;
    // Goals that are nested in one goal share its trace.
    let is_alone = || site.outermost().within().filter(|it| it.builtin().is_some_and(is_same)).count() == 1;
    (all.all(|it| it.is_some()) && is_alone()).then_some(first)
}

/// How far an invocation gets in one of its clauses.
#[derive(Clone, Copy)]
pub struct Progress<'c> {
    states: &'c crate::interpreter::ClauseStates,
    trace: Option<&'c Trace>,
}

impl<'c> Progress<'c> {
    pub fn of(checker: &Checker<'c>, (activation, typed): Invocation<'c>, run: usize) -> Self {
        Progress { states: &checker.activations[activation].runs[run].states, trace: typed.map(|it| &it.1.traces[run]) }
    }

    pub fn starts(self, site: Site<'_>) -> bool {
        let point = site.point as usize;
        self.states.before[point].is_some() && self.trace.is_none_or(|it| it.goals[point].before.is_some())
    }

    pub fn passes(self, site: Site<'_>) -> bool {
        let point = site.point as usize;
        self.states.points[point].is_some() && self.trace.is_none_or(|it| it.types.points[point].is_some())
    }

    pub fn exits(self) -> bool {
        self.states.exit.is_some() && self.trace.is_none_or(|it| it.types.exit.is_some())
    }
}
