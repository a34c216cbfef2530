//! `unreachable`.

use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::mentions::{Mentions, has_outside_callers, named_by_directives};
use crate::check::site::Site;
use crate::check::unifier::{Fit, fit};
use crate::check::unit::Unit;
use crate::check::{Finding, Rule};
use crate::domains::VarSet;
use crate::program::{ClauseId, Control, PredicateId, Tabling, WarningCode};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;
use crate::types::Symbol;
use crate::typing::join_into;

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

A clause is reported if an earlier one matches every call that it does, and cuts at once. It is also reported if its \
head matches no type that the predicate is called with. Tables of facts are left alone, and only `--possible` shows several \
such clauses of one predicate.",
};

pub fn find(checker: &Checker<'_>, mentions: &Mentions<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    let is_called = |id: PredicateId| !checker.outcome.patterns[id].is_empty();
    let own = || program.predicates.indices().filter(|&id| program.has_own_clause(id));
    own().for_each(|id| shadowed_clauses(checker, id, findings));
    unmatched_clauses(checker, findings);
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

/// The clauses whose heads match none of the types that their predicate is called with.
fn unmatched_clauses(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    // A call that is not reached may be the one that the clause is for.
    let is_behind_head = |site: Site<'_>, id| {
        site.unit.clause.is_some_and(|it| it.1.predicate == id)
            && site.unit.sites().all(|it| checker.typed_states(it).next().is_none())
    };
    let mut lacks_calls: VarSet = named_by_directives(program).map(PredicateId::raw).collect();
    for site in checker.own_units().flat_map(Unit::sites).filter(|&site| checker.typed_states(site).next().is_none()) {
        lacks_calls.extend(site.predicate().filter(|&id| !is_behind_head(site, id)).map(|id| id.raw()));
    }
    for (id, predicate) in program.predicates.iter_enumerated() {
        let is_for_toplevel = predicate.module == Atom::USER && checker.entries.are_default;
        if !predicate.runs_as_written()
            || lacks_calls.contains(id.raw())
            || is_for_toplevel
            || has_outside_callers(program, id)
        {
            continue;
        }
        // A table of facts is data, and need not be used in full.
        let is_table = predicate.has_only_facts(program);
        let mut given = None;
        for (_, call) in checker.invocations_of(id).filter_map(|it| it.1).filter(|_| !is_table) {
            join_into(&mut checker.types(), &mut given, Some(&call.input[..predicate.arity as usize]));
        }
        let Some(given) = given.filter(|all| !all.iter().all(|it| it.is_mode())) else { continue };
        let misfit = |&clause: &ClauseId| {
            let head = checker.written_types(program.terms.arguments(program.clauses[clause].head));
            let position = head.iter().zip(&given).position(|it| checker.types().are_disjoint(*it.0, *it.1))?;
            // Code for a list is not dead because the list is empty so far.
            let is_empty = checker.types()[given[position]].only_root() == Some(Symbol::NIL);
            (!is_empty && program.clauses[clause].is_in_source() && !program.clauses[clause].is_uncertain)
                .then_some((clause, position))
        };
        let misfits = Vec::from_iter(predicate.clauses.iter().filter_map(misfit));
        // With several, the predicate is just more general than this program needs.
        let certainty = if misfits.len() == 1 { Certainty::Proved } else { Certainty::Possible };
        for (clause, position) in misfits {
            let (name, found) = (program.indicator(id), checker.type_phrase(given[position]));
            let message = format!("no call matches this clause of {name}, since argument {} {found}", position + 1);
            let finding = Finding::new(&RULE, certainty, program.head_location(clause), message);
            let hint = "compare the head with the terms that the callers build, or remove the clause";
            findings.push(Finding { needs_agreement: true, ..finding.with_hint(hint) });
        }
    }
}
