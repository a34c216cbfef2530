//! The clauses that leave a choice point for a predicate that should have none.

use ahash::HashSet;

use super::{Promise, RULE};
use crate::check::Finding;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::typed::{Invocation, Progress};
use crate::check::unit::Unit;
use crate::interpreter::RunId;
use crate::program::{ClauseId, PredicateId, Program};
use crate::syntax::{Node, TermId, deeper};

/// A clause is compared with so many of those after it, and with the last.
const MOST_COMPARED: usize = 32;

pub(super) fn find(checker: &Checker<'_>, promises: &[Promise], findings: &mut Vec<Finding>) {
    let (program, mut seen, mut reported) = (checker.program, HashSet::default(), HashSet::default());
    let is_declared = |id: PredicateId| {
        promises.binary_search_by_key(&id, |it| it.predicate).is_ok()
            || program.predicates[id].usages.iter().any(|it| it.determinism.is_some())
    };
    for &promise in promises {
        let mut pending = Vec::from_iter(checker.invocations_of(promise.predicate));
        while let Some(invocation @ (activation, typed)) = pending.pop() {
            let id = checker.activations[activation].predicate.filter(|&id| program.predicates[id].runs_as_written());
            if id.is_none() || !checker.is_reached(activation) || !seen.insert((activation, typed.map(|it| it.0))) {
                continue;
            }
            for run in
                checker.activations.runs(activation).filter(|it| Progress::of(checker, invocation, it.run).exits())
            {
                // One clause stands for its predicate.
                findings.extend(left_open(checker, promise, invocation, run).filter(|_| reported.insert(id)));
                // A test is mostly called in a condition, which cuts what its helpers leave.
                let Some(unit) = checker.unit(run).filter(|it| !it.is_doubtful && promise.word == "det") else {
                    continue;
                };
                let is_followed = |site: &Site<'_>| {
                    site.predicate().is_some_and(|id| program.has_own_clause(id) && !is_declared(id))
                        && !(site.is_nested() || site.setting().is_tested || site.later().any(commits))
                };
                let states =
                    unit.sites().filter(is_followed).filter_map(|site| checker.state_in(invocation, run.run, site));
                pending.extend(states.filter(|it| !it.site.later().any(ends)).flat_map(|state| checker.invoked(state)));
            }
        }
    }
}

/// `$` cuts too.
fn commits(site: Site<'_>) -> bool {
    site.is_cut() || matches!(site.call(), ("$", []))
}

/// As the `fail` of a failure-driven loop does.
fn ends(site: Site<'_>) -> bool {
    matches!(site.call().0, "fail" | "false")
}

/// The finding, if a later clause is still to be tried when the run's clause has succeeded.
fn left_open(
    checker: &Checker<'_>,
    promise: Promise,
    (activation, typed): Invocation<'_>,
    run: RunId,
) -> Option<Finding> {
    let (program, call) = (checker.program, &checker.activations[activation].pattern.call);
    let &[id] = &checker.activations[run].clauses[..] else { return None };
    let (clause, predicate) = (&program.clauses[id], &program.predicates[program.clauses[id].predicate]);
    let is_plain = |unit: &Unit<'_>| !unit.is_doubtful && !unit.sites().any(commits);
    if clause.single_sided || clause.is_uncertain || !checker.unit(run).is_none_or(is_plain) {
        return None;
    }
    let lines = || predicate.pldoc_lines();
    let is_output = |position: usize| {
        call.is_free(position as u32)
            || lines().next().is_some() && lines().all(|it| it.arguments[position].0.starts_with('-'))
    };
    let is_tried = |&&later: &&ClauseId| {
        let pairs =
            program.terms.arguments(clause.head).iter().zip(program.terms.arguments(program.clauses[later].head));
        !program.clauses[later].is_uncertain
            && !starts_with_unification(program, later)
            && pairs
                .enumerate()
                .all(|(position, (&own, &other))| is_output(position) || has_same_keys(program, own, other))
    };
    let later = &predicate.clauses[predicate.clauses.iter().position(|&it| it == id)? + 1..];
    let &later = later.iter().take(MOST_COMPARED).chain(later.last()).find(is_tried)?;

    let (name, is_own) = (program.indicator(clause.predicate), clause.predicate == promise.predicate);
    let owner = if is_own { "it".into() } else { program.indicator(promise.predicate) };
    let message = format!("this clause of {name} leaves a choice point, but {owner} is declared {}", promise.word);
    let is_single = typed.is_some_and(|it| it.1.determinism().is_single());
    let label = if is_single {
        "this clause is left to try, though it cannot succeed too"
    } else {
        "this clause is left to try"
    };
    let certainty = if is_own { Certainty::Proved } else { Certainty::Likely };
    Some(Finding {
        related: vec![(program.head_location(later), label.into()), promise.related(program)],
        ..Finding::new(&RULE, certainty, program.head_location(id), message)
            .with_hint("cut once this clause is known to be the right one, or use if-then-else")
    })
}

/// SWI-Prolog may index on such a goal as on the head.
fn starts_with_unification(program: &Program, clause: ClauseId) -> bool {
    program.body(clause).goals.first().is_some_and(|it| it.builtin().is_some_and(|it| it.name == "="))
}

/// Whether indexing, however deep, lets `later` through for every term that matches `own`.
fn has_same_keys(program: &Program, own: TermId, later: TermId) -> bool {
    let terms = &program.terms;
    match (terms.functor(own), terms.functor(later)) {
        _ if program.is_variable(later) => true,
        (Some((name, parts)), Some((other, others))) if (name, parts.len()) == (other, others.len()) => {
            parts.iter().zip(others).all(|it| deeper(|| has_same_keys(program, *it.0, *it.1)))
        }
        _ => matches!(terms.node(own), Node::Integer(_)) && terms.node(own) == terms.node(later),
    }
}
