//! `bad-declaration`: [`interface`] has exports and imports, [`properties`] the other declarations, and [`layout`] the
//! order and the heads of clauses.

mod interface;
mod layout;
mod properties;

use crate::check::checker::Checker;
use crate::check::closures::Closures;
use crate::check::mentions::Mentions;
use crate::check::unseen::Unseen;
use crate::check::{Finding, Rule};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "bad-declaration",
    severity: Severity::Warning,
    summary: "A declaration names what is not there, or disagrees with the clauses.",
    harm: "It has no effect, or the wrong one. A clause with a slip in its head is missing from the predicate that it was meant for.",
    remedy: "Mend the name or the arity, on whichever side is wrong. A grammar rule is `name//1`.",
    details: "\
| what | severity |
| --- | --- |
| an export that is not defined | error |
| a clause for an ISO built-in, which SWI-Prolog refuses | error, and a warning for other systems |
| an import that its module does not export | warning |
| `det`, `meta_predicate`, `table`, `mode`, `public` or `module_transparent` for a predicate without clauses | warning |
| a `meta_predicate` argument that the clauses call with another number of arguments | warning |
| clauses of one predicate that are not together, unless it is `discontiguous` or `multifile` | warning |
| a clause that nothing calls, whose name or arity is one slip away from its neighbours' | warning |
| a PlDoc line whose name or arity is not that of the clauses below it | note |",
};

pub fn find(
    checker: &Checker<'_>,
    unseen: &Unseen,
    closures: &Closures,
    mentions: &Mentions<'_>,
    findings: &mut Vec<Finding>,
) {
    let program = checker.program;
    for declaration in program.declarations.iter().filter(|it| program.is_shown(it.location.file) && !it.is_uncertain) {
        interface::find(program, unseen, declaration, findings);
        properties::find(checker, unseen, closures, declaration, findings);
    }
    properties::find_in_comments(program, findings);
    layout::find(program, mentions, findings);
}
