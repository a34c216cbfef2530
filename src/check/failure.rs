//! Why a goal does not succeed.

use ahash::HashSet;

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use super::typed::{Progress, clash};
use super::{declared, needs};
use crate::builtins::Flag;
use crate::program::{Callee, ClauseId};

pub fn stops(checker: &Checker<'_>, state: CallState<'_>) -> bool {
    !Progress::of(checker, state.invocation(), state.run.run).passes(state.site)
}

/// The goal, then those at which the clauses that it leads to stop, the nearest first. Each call pattern counts once.
pub fn stops_below<'c>(checker: &'c Checker<'c>, state: CallState<'c>) -> Vec<CallState<'c>> {
    let (mut found, mut seen, mut next) = (vec![state], HashSet::default(), 0);
    while let Some(&state) = found.get(next) {
        next += 1;
        let mut callees: Vec<_> = match state.typed {
            Some(_) => checker.invoked(state).collect(),
            None => checker.callees(state).map(|id| (id, None)).collect(),
        };
        callees.retain(|it| seen.insert((it.0, it.1.map(|typed| typed.0))));
        for (callee, run) in callees.into_iter().flat_map(|it| checker.activations.runs(it.0).map(move |run| (it, run)))
        {
            let numbered = checker.unit(run).into_iter().flat_map(|unit| unit.sites()).filter(|site| !site.is_nested());
            let states = numbered.filter_map(|site| checker.state_in(callee, run.run, site));
            found.extend(states.filter(|&state| stops(checker, state)));
        }
    }
    found
}

/// Whether a goal that stops just fails: it does not raise, give up on purpose, wait for data or run for ever.
pub fn only_fails(checker: &Checker<'_>, state: CallState<'_>) -> bool {
    let is_plain = match state.site.callee {
        Callee::Predicate(id) => {
            checker.program.predicates[id].is_closed() && declared::broken_at(state).is_none() && !is_loop(state.site)
        }
        // Its outcome depends on its arguments alone. One without variables, such as `a = b`, is there to fail.
        Callee::Builtin(it) => {
            it.has(Flag::Pure)
                && !it.has(Flag::Never)
                && !it.takes_code()
                && !checker.program.terms.is_ground(state.site.term)
        }
        _ => false,
    };
    is_plain && needs::culprits(state).is_none() && clash(state).is_none()
}

/// Whether the goal is a test, or has a head to match. A circle of calls without either runs for ever.
pub fn can_fail(site: Site<'_>) -> bool {
    let program = site.unit.program;
    let selects = |&clause: &ClauseId| {
        program.terms.arguments(program.clauses[clause].head).iter().any(|&it| !program.is_variable(it))
    };
    site.predicate().is_none_or(|id| program.predicates[id].clauses.iter().any(selects))
}

/// Whether it is the last call of a clause like `serve(Port) :- accept(Port), serve(Port)`, which takes nothing apart.
fn is_loop(site: Site<'_>) -> bool {
    site.unit.clause.is_some_and(|(_, clause)| site.predicate() == Some(clause.predicate))
        && site.later().next().is_none()
        && site.unit.head_arguments().iter().all(|&it| site.unit.program.is_variable(it))
}

/// A goal at which the call raises an instantiation error, if it has no way to succeed.
pub fn raiser<'c>(checker: &'c Checker<'c>, state: CallState<'c>) -> Option<Site<'c>> {
    let fails = checker.callees(state).all(|id| checker.activations[id].pattern.success.is_none());
    let stops = if fails { stops_below(checker, state) } else { Vec::new() };
    stops.into_iter().find(|&stop| needs::culprits(stop).is_some()).map(|stop| stop.site)
}
