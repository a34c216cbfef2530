//! `always-fails`.
//!
//! Most goals that fail for the calls at hand are tests that select a clause. So the suspects' predicates are
//! analysed once more with arbitrary arguments, and only what still fails is reported.

use super::instantiation_error;
use crate::check::body::{Body, Callee, Catch, Goal, is_cut};
use crate::check::checker::{Checker, Visit};
use crate::check::moment::Moment;
use crate::check::unifier::{Fit, fit};
use crate::check::{Finding, Rule};
use crate::domains::VarSet;
use crate::interpreter::Detail;
use crate::program::{ClauseId, Entry, EntryKind, Mode, PredicateId};
use crate::report::diagnostic::Severity;
use crate::{AnalysisError, Options, Program, analyze};

pub const RULE: Rule = Rule {
    code: "always-fails",
    severity: Severity::Warning,
    summary: "A goal can never succeed, however its clause is called.",
    explanation: "\
The goal contradicts what the clause has done before it, or calls a predicate that has no answer for such arguments.

Failure that has a purpose is not reported: `fail` and `a = b`, failure-driven loops, conditions, negations, and \
guards before a cut. Nor is a call that may be a switch, such as `debugging(on)` when another clause or branch \
follows. A caller that fails only because its callee always does is not reported again.",
};

/// A goal that fails in every call pattern that reaches it.
pub struct Suspect {
    finding: Finding,
    goal: (ClauseId, u32),
    callee: Option<PredicateId>,
    /// The goals at which the callee's clauses stop.
    causes: Vec<(ClauseId, u32)>,
}

/// Adds to `findings` what needs no second look.
pub fn suspects(checker: &Checker<'_>, findings: &mut Vec<Finding>) -> Vec<Suspect> {
    let mut suspects = Vec::new();
    for (body, goal, visits) in checker.goals().filter(|(body, goal, _)| should_succeed(checker, body, goal)) {
        let moments = || checker.moments(body, goal, visits);
        let Some(moment) = moments().find(|moment| checker.calls.is_reached(moment.visit.activation)) else { continue };
        let callee = if let Callee::Predicate(id) = goal.callee { Some(id) } else { None };
        let finding = |message: String, hint: &str| Finding {
            chain: checker.chain(moment.visit.activation, &[]),
            hint: Some(hint.into()),
            ..Finding::new(&RULE, true, checker.location(body, goal.term), message)
        };
        let (name, text) = (|| checker.indicator(goal.term), || checker.quote(body, goal.term));
        if callee.is_some_and(|id| matches_no_head(checker.program, goal, id)) {
            let message = format!("{} always fails: no clause of {} matches it", text(), name());
            findings.push(finding(message, "mend the arguments, or add the missing clause"));
            continue;
        }
        let mut causes = Vec::new();
        if let Some(clause) = body.clause
            && moments().all(|moment| stops(checker, moment))
            && moments().all(|moment| only_fails(checker, moment, &mut causes))
        {
            let finding = match callee {
                Some(_) => finding(
                    format!("{} never succeeds: {} has no answer for such arguments", text(), name()),
                    "mend the arguments, or add the missing clause",
                ),
                None => finding(
                    format!("{} always fails", text()),
                    "look at what the goals before it bind; if failure is meant, write `fail`",
                ),
            };
            suspects.push(Suspect { finding, goal: (clause, goal.number), callee, causes });
        }
    }
    suspects
}

pub fn confirm(
    program: &mut Program,
    options: &Options,
    suspects: Vec<Suspect>,
) -> Result<Vec<Finding>, AnalysisError> {
    if suspects.is_empty() {
        return Ok(Vec::new());
    }
    let callers = suspects.iter().map(|suspect| program.clause(suspect.goal.0).predicate);
    let predicates: VarSet =
        callers.chain(suspects.iter().filter_map(|suspect| suspect.callee)).map(|id| id.0).collect();
    let own_entries = program.entries.len();
    for predicate in predicates.iter().map(PredicateId) {
        let (module, arity) = (program.predicate(predicate).module, program.predicate(predicate).arity);
        let kind = EntryKind::Pattern { predicate, modes: vec![Mode::Any; arity as usize], exported: false };
        program.entries.push(Entry { text: String::new(), module, kind, location: None });
    }
    let general = analyze(program, &Options { detail: Detail::Points, cache: None, ..options.clone() })
        .map(|found| found.outcome);
    program.entries.truncate(own_entries);
    let general = general?;
    let still_fails = |suspect: &Suspect| {
        general.point(suspect.goal.0, suspect.goal.1 as usize).is_none()
            && suspect.callee.is_none_or(|callee| general.success(callee).is_some())
    };
    let confirmed: Vec<Suspect> = suspects.into_iter().filter(still_fails).collect();
    let is_cause = |goal: &(ClauseId, u32)| confirmed.iter().any(|other| other.goal == *goal);
    let is_first = |suspect: &&Suspect| !suspect.causes.iter().any(|goal| *goal != suspect.goal && is_cause(goal));
    Ok(confirmed.iter().filter(is_first).map(|suspect| suspect.finding.clone()).collect())
}

/// Whether nothing about the goal's place says that it is there to fail.
fn should_succeed(checker: &Checker<'_>, body: &Body<'_>, goal: &Goal<'_>) -> bool {
    let (program, terms, setting) = (checker.program, &checker.program.terms, goal.setting);
    if setting.is_nested || setting.is_tested || setting.catch != Catch::None || checker.is_doubtful(body) {
        return false;
    }
    let variables: VarSet = terms.variables(goal.term).collect();
    let is_guard = || body.goals.iter().any(|later| later.number > goal.number && is_cut(program, later.term));
    let asks_the_program = |earlier: &Goal<'_>| {
        !matches!(earlier.callee, Callee::Other(..)) && terms.variables(earlier.term).any(|x| variables.contains(x))
    };
    match goal.callee {
        Callee::Predicate(_) => !setting.has_alternative,
        Callee::Other(..) => {
            !variables.is_empty()
                && goal.called_arguments.is_empty()
                && !(setting.has_alternative && (is_guard() || body.before(goal).any(asks_the_program)))
        }
        Callee::Variable | Callee::Unclear => false,
    }
}

fn is_closed(program: &Program, id: PredicateId) -> bool {
    let predicate = program.predicate(id);
    !(predicate.dynamic || predicate.open || predicate.multifile || predicate.clauses.is_empty())
}

fn matches_no_head(program: &Program, goal: &Goal<'_>, id: PredicateId) -> bool {
    let clauses = program.predicate(id).clauses.iter().map(|&clause| program.clause(clause));
    // An argument that is a goal gains a module on the way.
    is_closed(program, id)
        && program.predicate(id).meta_arguments.is_empty()
        && clauses.into_iter().all(|c| !c.single_sided && fit(&program.terms, goal.term, c.head) == Fit::Never)
}

fn stops(checker: &Checker<'_>, moment: Moment<'_>) -> bool {
    checker.run(moment.visit).states.points[moment.goal.number as usize].is_none()
}

/// Whether a goal that does not succeed just fails: it does not raise, give up on purpose, or wait for data.
fn only_fails(checker: &Checker<'_>, moment: Moment<'_>, causes: &mut Vec<(ClauseId, u32)>) -> bool {
    let (mut pending, mut seen) = (vec![moment], VarSet::default());
    while let Some(moment) = pending.pop() {
        let goal = moment.goal;
        match goal.callee {
            Callee::Predicate(id) if is_closed(checker.program, id) => {}
            Callee::Other(..) if is_plain_test(checker, moment) => continue,
            _ => return false,
        }
        if checker.declared.broken_at(checker.program, moment).is_some() {
            return false;
        }
        for activation in checker.callees(moment).filter(|&activation| seen.insert(activation as u32)) {
            for visit in (0..checker.outcome.activations[activation].runs.len()).map(|run| Visit { activation, run }) {
                let Some(body) = checker.body(visit) else { continue };
                let goals = body.goals.iter().filter(|goal| !goal.setting.is_nested);
                let moments = goals.filter_map(|goal| Moment::before(checker, visit, body, goal));
                for stop in moments.filter(|&moment| stops(checker, moment)) {
                    causes.extend(body.clause.map(|clause| (clause, stop.goal.number)));
                    pending.push(stop);
                }
            }
        }
    }
    true
}

/// Whether it is a built-in whose outcome depends on its arguments alone, and which has what it needs.
fn is_plain_test(checker: &Checker<'_>, moment: Moment<'_>) -> bool {
    let (goal, program) = (moment.goal, checker.program);
    let model =
        program.terms.functor(goal.term).and_then(|(name, arguments)| program.model(name, arguments.len() as u32));
    let calls_goals = model.is_some_and(|model| !program.predicate(model).meta_arguments.is_empty());
    let is_call = matches!(goal.callee, Callee::Other("call" | "phrase" | "apply" | ">>" | "\\", _));
    let runs_program = checker.run(moment.visit).calls.iter().any(|call| call.0 == goal.number);
    !(calls_goals || is_call || runs_program && goal.row().is_none())
        && goal.called_arguments.is_empty()
        && goal.row().is_none_or(|row| !row.never_succeeds && !row.side_effect)
        && instantiation_error::culprits(checker, moment).is_none()
}
