//! `unreachable`.

use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::mentions::{Mentions, has_outside_callers, named_by_directives};
use crate::check::unifier::{Fit, fit};
use crate::check::{Finding, Rule};
use crate::program::{ClauseId, Control, PredicateId, Tabling, WarningCode};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;

/// How many clauses that start with a cut are compared with those after them.
const MOST_CUTS: usize = 64;

pub const RULE: Rule = Rule {
    code: "unreachable",
    severity: Severity::Warning,
    summary: "No run from the entries gets to a predicate or a clause.",
    harm: "Dead code misleads its readers, and often means that a call or a head is misspelt.",
    remedy: "Call it, export it, name it with `--entry`, or remove it. Put a clause before the one that hides it.",
    details: "\
A predicate is reported if nothing calls it and no other predicate names it, so what only dead code calls is not \
reported again. Exported, `public`, `multifile` and `dynamic` predicates and hooks never are. Where the entries are \
by default the predicates that nothing calls, none is unreachable: name the real ones with `--entry`.

A clause is reported if an earlier one matches every call that it does, and cuts at once.",
};

pub fn find(checker: &Checker<'_>, mentions: &Mentions<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    let is_called = |id: PredicateId| !checker.outcome.patterns[id].is_empty();
    let own = || program.predicates.indices().filter(|&id| program.has_own_clause(id));
    own().for_each(|id| shadowed_clauses(checker, id, findings));
    let mut uncalled: Vec<PredicateId> = own().filter(|&id| !is_called(id)).collect();
    if uncalled.is_empty() {
        return;
    }
    uncalled.sort_by_key(|&id| program.predicates[id].clauses[0]);

    // A head that is reported already, as one with a slip in its name is, needs no second finding.
    let reported: ahash::HashSet<_> = findings.iter().map(|it| it.location).collect();
    let lacking = [WarningCode::RuntimeLoad, WarningCode::MissingFile].map(|code| checker.warned_modules(code));
    let lacking = &lacking[0] | &lacking[1];
    let live = program.predicates.indices().filter(|&id| is_called(id) || has_outside_callers(program, id));
    for id in mentions.graph().roots(&uncalled, &Vec::from_iter(live.chain(named_by_directives(program)))) {
        let message = format!("{} is never called from the entries", program.indicator(id));
        let location = program.head_location(program.predicates[id].clauses[0]);
        // Code that we have not read calls what its own module and `user` have, and anything else only by a qualifier.
        let module = program.predicates[id].module;
        let certainty = match () {
            () if lacking.is_empty() => Certainty::Proved,
            () if module == Atom::USER || lacking.contains(&module) => Certainty::Possible,
            () => Certainty::Likely,
        };
        let finding = Finding::new(&RULE, certainty, location, message)
            .with_hint("call it, export it, name it with --entry, or remove it");
        findings.extend((!reported.contains(&location)).then_some(Finding { needs_agreement: true, ..finding }));
    }
}

fn shadowed_clauses(checker: &Checker<'_>, id: PredicateId, findings: &mut Vec<Finding>) {
    let (program, predicate) = (checker.program, &checker.program.predicates[id]);
    if predicate.dynamic || predicate.unordered || predicate.conditional || predicate.tabling != Tabling::None {
        return;
    }
    let mut cutting = Vec::new();
    for &id in &predicate.clauses {
        let clause = &program.clauses[id];
        let covers =
            |&&earlier: &&ClauseId| fit(&program.terms, clause.head, program.clauses[earlier].head) == Fit::Surely;
        if let Some(&earlier) = cutting.iter().find(covers) {
            let message = format!("this clause of {} is never tried", program.indicator(clause.predicate));
            findings.push(Finding {
                related: vec![(program.head_location(earlier), "this clause takes all its calls, and cuts".into())],
                hint: Some("put it before the other clause, or remove it".into()),
                ..Finding::new(&RULE, Certainty::Proved, program.head_location(id), message)
            });
            continue;
        }
        let body = program.body(id);
        let first = body.root.and_then(|root| body.conjuncts(root).next());
        let cuts = first.is_some_and(|first| matches!(body[first], Control::Goal(goal) if body.is_cut(goal)));
        if cuts && !clause.single_sided && !clause.is_uncertain && cutting.len() < MOST_CUTS {
            cutting.push(id);
        }
    }
}
