//! `always-fails`.
//!
//! Most goals that fail for the calls at hand are tests that select a clause. So the suspects' predicates are
//! analysed once more with arbitrary arguments, and only what still fails is reported.

use super::instantiation_error;
use crate::analysis::analyze_from;
use crate::builtins::{Flag, Primitive};
use crate::check::checker::Checker;
use crate::check::site::{Catch, Site};
use crate::check::state::CallState;
use crate::check::unifier::{Fit, fit};
use crate::check::{Finding, Rule, declared};
use crate::domains::VarSet;
use crate::interpreter::Detail;
use crate::program::{Callee, ClauseId, Entries, Entry, Mode, PredicateId};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;
use crate::{AnalysisError, Options, Program};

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
    for site in checker.sites().filter(|&site| should_succeed(site)) {
        let Some(state) = checker.states(site).find(|state| checker.is_reached(state.run.activation)) else { continue };
        let (callee, mut causes) = (site.predicate(), Vec::new());
        let hint = match callee {
            Some(_) => "mend the arguments, or add the missing clause",
            None => "look at what the goals before it bind; if failure is meant, write `fail`",
        };
        let finding = |predicament: String| {
            let message = format!("{} {predicament}", site.quote(site.term));
            Finding { hint: Some(hint.into()), ..checker.finding(&RULE, true, state, message) }
        };
        if callee.is_some_and(|id| matches_no_head(checker.program, site, id)) {
            findings.push(finding(format!("always fails: no clause of {} matches it", site.indicator())));
        } else if contradicts_earlier(site) {
            findings.push(finding("always fails".into()));
        } else if let Some((clause, _)) = site.unit.clause
            && checker.states(site).all(|state| stops(checker, state))
            && checker.states(site).all(|state| only_fails(checker, state, &mut causes))
        {
            let finding = finding(match callee {
                Some(_) => format!("never succeeds: {} has no answer for such arguments", site.indicator()),
                None => "always fails".into(),
            });
            suspects.push(Suspect { finding, goal: (clause, site.point), callee, causes });
        }
    }
    suspects
}

pub fn confirm(program: &Program, options: &Options, suspects: Vec<Suspect>) -> Result<Vec<Finding>, AnalysisError> {
    if suspects.is_empty() {
        return Ok(Vec::new());
    }
    let callers = suspects.iter().map(|suspect| program.clauses[suspect.goal.0].predicate);
    let predicates: VarSet = callers.chain(suspects.iter().filter_map(|it| it.callee)).map(PredicateId::raw).collect();
    let more = predicates.iter().map(|id| Entry::uniform(program, PredicateId::from_raw(id), Mode::Any, false));
    let calls = program.entries.calls.iter().cloned().chain(more).collect();
    let options = Options { detail: Detail::Points, cache: None, ..options.clone() };
    let general = analyze_from(program, &Entries::new(calls, program.entries.directives.clone()), &options)?.outcome;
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
fn should_succeed(site: Site<'_>) -> bool {
    let (terms, setting) = (&site.unit.program.terms, site.setting());
    if site.is_nested() || setting.is_tested || setting.catch != Catch::None || site.unit.is_doubtful {
        return false;
    }
    let variables: VarSet = terms.variables(site.term).collect();
    let asks_the_program = |earlier: Site<'_>| {
        !matches!(earlier.callee, Callee::Builtin(_) | Callee::Undefined)
            && terms.variables(earlier.term).any(|x| variables.contains(x))
    };
    let is_guard = || site.later().any(Site::is_cut) || site.before().any(asks_the_program);
    match site.callee {
        Callee::Predicate(_) => !setting.has_alternative,
        Callee::Builtin(_) => !(variables.is_empty() || setting.has_alternative && is_guard()),
        _ => false,
    }
}

fn matches_no_head(program: &Program, site: Site<'_>, id: PredicateId) -> bool {
    let predicate = &program.predicates[id];
    let mut clauses = predicate.clauses.iter().map(|&clause| &program.clauses[clause]);
    // An argument that is a goal gains a module on the way.
    predicate.is_closed()
        && !predicate.is_meta_predicate()
        && clauses.all(|clause| !clause.single_sided && fit(&program.terms, site.term, clause.head) == Fit::Never)
}

/// `X = []` and later `X = [_|_]`. The text shows this, even where a loss of precision hides it from the states.
fn contradicts_earlier(site: Site<'_>) -> bool {
    let terms = &site.unit.program.terms;
    let binding = |site: Site<'_>| {
        let (true, &[left, right]) = (site.is(Primitive::Unify), site.arguments()) else { return None };
        let (name, arguments) = terms.functor(right).filter(|&(name, _)| name != Atom::OPAQUE)?;
        Some((terms.as_variable(left)?, name, arguments.len()))
    };
    let clashes = |own: (u32, _, _)| site.before().filter_map(binding).any(|other| other.0 == own.0 && other != own);
    binding(site).is_some_and(clashes)
}

fn stops(checker: &Checker<'_>, state: CallState<'_>) -> bool {
    checker.activations[state.run].states.points[state.site.point as usize].is_none()
}

/// Whether a goal that does not succeed just fails: it does not raise, give up on purpose, or wait for data.
fn only_fails(checker: &Checker<'_>, state: CallState<'_>, causes: &mut Vec<(ClauseId, u32)>) -> bool {
    let (mut pending, mut seen) = (vec![state], VarSet::default());
    while let Some(state) = pending.pop() {
        let is_plain = match state.site.callee {
            Callee::Predicate(id) => checker.program.predicates[id].is_closed() && declared::broken_at(state).is_none(),
            // Its outcome depends on its arguments alone.
            Callee::Builtin(it) => it.has(Flag::Pure) && !it.has(Flag::Never) && !it.takes_code(),
            _ => false,
        };
        if !is_plain || instantiation_error::culprits(state).is_some() {
            return false;
        }
        for run in checker.callees(state).filter(|id| seen.insert(id.raw())).flat_map(|id| checker.activations.runs(id))
        {
            let Some(unit) = checker.unit(run) else { continue };
            let numbered = unit.sites().filter(|site| !site.is_nested());
            let states = numbered.filter_map(|site| CallState::before(checker.activations, run, site));
            for stop in states.filter(|&state| stops(checker, state)) {
                causes.extend(unit.clause.map(|(clause, _)| (clause, stop.site.point)));
                pending.push(stop);
            }
        }
    }
    true
}
