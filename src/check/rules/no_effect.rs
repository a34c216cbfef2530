//! `no-effect`.

use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::{Finding, Rule};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;

pub const RULE: Rule = Rule {
    code: "no-effect",
    severity: Severity::Warning,
    summary: "A goal always succeeds and binds nothing.",
    harm: "The variable that it was meant to bind stays as it was.",
    remedy: "Name the other variable on one side. If the goal only hides a singleton, write `_` before that name instead.",
    details: "It is a unification whose two sides are the same and have a variable, as in `X = X`. Unit tests are left alone.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let terms = &checker.program.terms;
    for site in checker.shown_sites() {
        if let ("=" | "unify_with_occurs_check", &[left, right]) = site.call()
            && terms.are_same(left, right)
            && !terms.is_ground(left)
            // A dict does not show its keys.
            && terms.names(left).all(|name| name != Atom::OPAQUE)
            && site.is_written()
            && !site.unit.is_test()
        {
            let message = format!("{} does nothing, since both sides are the same", site.quote(site.term));
            let finding = Finding::new(&RULE, Certainty::Proved, site.location(), message);
            findings.push(finding.with_hint("is one side meant to be another variable?"));
        }
    }
}
