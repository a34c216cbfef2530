//! `constant-test`.

use super::always_fails;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::{Finding, Rule, evident};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "constant-test",
    severity: Severity::Warning,
    summary: "A test goes the same way whenever it runs.",
    harm: "One branch is dead, and the case that the test was meant to catch goes unnoticed.",
    remedy: "Test the variable that was meant. Look for a misspelt name, or one that lacks its capital letter.",
    details: "\
It is a type test or a comparison of a variable that nothing has bound yet, as in `var(New)`; of a term that is written \
out, as in `ground(reply)`; or of a term with itself. A test that holds only for the calls at hand is not reported, nor is \
one in a unit test. Where failure would end the clause, the code is `always-fails`.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.shown_sites().filter(|site| site.is_written() && !site.unit.is_test() && !site.unit.is_doubtful)
    {
        let Some(outcome) = evident::outcome(site) else { continue };
        // Old programs write `a = b` for `fail`.
        let is_idiom = site.call().0 == "=" && !site.setting().is_tested && checker.program.terms.is_ground(site.term);
        if outcome.succeeds || !always_fails::should_succeed(site) && !is_idiom {
            let message = format!("{} is always {}, since {}", site.quote(site.term), outcome.succeeds, outcome.reason);
            let finding = Finding::new(&RULE, Certainty::Proved, site.location(), message);
            findings.push(finding.with_hint("test the variable that was meant, or remove the test"));
        }
    }
}
