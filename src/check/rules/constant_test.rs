//! `constant-test`.

use super::always_fails;
use crate::builtins::Flag;
use crate::check::checker::Checker;
use crate::check::failure::stops;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::unit::Catch;
use crate::check::{Finding, Rule, evident};
use crate::domains::VarSet;
use crate::program::PredicateId;
use crate::report::diagnostic::Severity;
use crate::types::Type;

pub const RULE: Rule = Rule {
    code: "constant-test",
    severity: Severity::Warning,
    summary: "A test goes the same way whenever it runs.",
    harm: "One branch is dead, and the case that the test was meant to catch goes unnoticed.",
    remedy: "Test the variable that was meant. Look for a misspelt name, or one that lacks its capital letter.",
    details: "\
It is a type test or a comparison of a variable that nothing has bound yet, as in `var(New)`; of a term that is written \
out, as in `ground(reply)`; of a term with itself; or one that the type of an earlier goal's result rules out, as in `length(L, N), atom(N)`. A test that holds only for the calls at hand is not reported, nor is \
one in a unit test. Where failure would end the clause, the code is `always-fails`.",
};

const HINT: &str = "test the variable that was meant, or remove the test";

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.shown_sites().filter(|site| site.is_written() && !site.unit.is_test() && !site.unit.is_doubtful)
    {
        let Some(outcome) = evident::outcome(site) else { continue };
        // Old programs write `a = b` for `fail`.
        let is_idiom = site.call().0 == "=" && !site.setting().is_tested && checker.program.terms.is_ground(site.term);
        if outcome.succeeds || !always_fails::should_succeed(site) && !is_idiom {
            let message = format!("{} is always {}, since {}", site.quote(site.term), outcome.succeeds, outcome.reason);
            let finding = Finding::new(&RULE, Certainty::Proved, site.location(), message);
            findings.push(finding.with_hint(HINT));
        }
    }
}

/// The conditions that fail in all their states, for a term that the clause itself has got.
fn failing_conditions<'c>(checker: &'c Checker<'c>) -> impl Iterator<Item = Site<'c>> {
    let program = checker.program;
    // A table of facts is there to be edited.
    let is_table = move |id: PredicateId| program.predicates[id].has_only_facts(program);
    checker.shown_sites().filter(move |&site| {
        let is_test = site.has(Flag::Test) || matches!(site.call().0, "=" | "==");
        let sources = || site.before().filter(move |it| program.terms.variables(site.term).any(|x| it.has_variable(x)));
        is_test
            && !always_fails::should_succeed(site)
            && site.setting().catch == Catch::None
            && site.is_written()
            && !(site.is_nested() || site.unit.is_test() || site.unit.is_doubtful)
            && checker.typed_states(site).next().is_some()
            && checker.typed_states(site).all(|state| state.typed.is_some() && stops(checker, state))
            && sources().next().is_some()
            && !sources().any(|it| it.predicate().is_some_and(is_table))
    })
}

pub fn suspects(checker: &Checker<'_>) -> Vec<PredicateId> {
    failing_conditions(checker).filter_map(|site| Some(site.unit.clause?.1.predicate)).collect()
}

/// In `checker`, the predicates in `general` have been called with arbitrary arguments.
pub fn find_by_types(checker: &Checker<'_>, general: &VarSet, findings: &mut Vec<Finding>) {
    let is_general = |site: &Site<'_>| site.unit.clause.is_some_and(|it| general.contains(it.1.predicate.raw()));
    for site in failing_conditions(checker).filter(is_general).filter(|&site| evident::outcome(site).is_none()) {
        let joined = |term| {
            let all = Vec::from_iter(checker.typed_states(site).map(|state| checker.type_of(state, term)));
            all.into_iter().fold(Type::NONE, |all, one| checker.types().join(all, one))
        };
        let variables = site.arguments().iter().filter(|&&it| checker.program.is_variable(it));
        let known = variables.map(|&it| (it, joined(it))).filter(|it| !it.1.is_mode());
        let reasons = Vec::from_iter(known.map(|it| format!("{} {}", site.quote(it.0), checker.type_phrase(it.1))));
        if !reasons.is_empty() {
            let message = format!("{} is always false, since {}", site.quote(site.term), reasons.join(" and "));
            findings.push(Finding::new(&RULE, Certainty::Proved, site.location(), message).with_hint(HINT));
        }
    }
}
