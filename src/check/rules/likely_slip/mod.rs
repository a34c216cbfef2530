//! `likely-slip`: [`lists`], [`arithmetic`] and [`functors`] each have one kind.

mod arithmetic;
mod functors;
mod lists;

use crate::check::checker::Checker;
use crate::check::{Finding, Rule};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "likely-slip",
    severity: Severity::Warning,
    summary: "A term is one slip away from what the code around it seems to need.",
    harm: "It is valid Prolog, so the program loads, and then fails or raises an error far from the cause.",
    remedy: "What the hint says. If the term is meant, silence the finding with a comment.",
    details: "\
None of these is proved.

| written | probably meant | why |
| --- | --- | --- |
| `[X, Xs]` in a head | `[X\\|Xs]` | The clause recurses on `Xs` in the same argument. |
| `M = N + 1` | `M is N + 1` | The clause uses the operands, or the result, as numbers. |
| `piar(K, V)` | `pair(K, V)` | The program has the first just once, and the second in the same kind of place. |",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.shown_sites().filter(|site| site.is_written() && !site.unit.is_test()) {
        findings.extend(lists::comma_for_bar(site));
        findings.extend(arithmetic::unevaluated(checker, site));
    }
    functors::find(checker.program, findings);
}
