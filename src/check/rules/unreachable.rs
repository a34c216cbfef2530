//! `unreachable`.

use crate::check::body::{Callee, is_cut};
use crate::check::checker::Checker;
use crate::check::unifier::{Fit, fit};
use crate::check::{Finding, Rule};
use crate::domains::VarSet;
use crate::program::{ClauseId, EntryKind, Location, PredicateId, Program, Tabling, WarningCode};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, TermId};

/// How many clauses that start with a cut are compared with those after them.
const MOST_CUTS: usize = 64;

pub const RULE: Rule = Rule {
    code: "unreachable",
    severity: Severity::Warning,
    summary: "No run from the entries gets to a predicate or a clause.",
    explanation: "\
A predicate is reported if nothing calls it and no other predicate names it, so what only dead code calls is not \
reported again. Exported, `public`, `multifile` and `dynamic` predicates and hooks never are. Where the entries are \
by default the predicates that nothing calls, none is unreachable: name the real ones with `--entry`.

A clause is reported if an earlier one matches every call that it does, and cuts at once.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    let is_called = |id: PredicateId| !checker.outcome.patterns_of(id).is_empty();
    let own = || program.predicate_ids().filter(|&id| program.has_own_clause(id));
    own().filter(|&id| is_called(id)).for_each(|id| shadowed_clauses(checker, id, findings));
    let mut uncalled: Vec<PredicateId> = own().filter(|&id| !is_called(id)).collect();
    if uncalled.is_empty() {
        return;
    }
    let mut warnings = program.warnings.iter().chain(&checker.outcome.warnings);
    let has_unseen_callers = warnings.any(|w| matches!(w.code, WarningCode::MissingFile | WarningCode::RuntimeLoad));
    let mentions = mentions(checker);
    let mut covered = VarSet::default();
    for id in program.predicate_ids().filter(|&id| is_called(id) || has_outside_callers(checker, id)) {
        cover(&mentions, id, &mut covered);
    }
    named_by_directives(program).into_iter().for_each(|id| cover(&mentions, id, &mut covered));
    // First those that nothing names, then one of each cycle that is left.
    let mut named = VarSet::default();
    for (callees, caller) in mentions.iter().zip(0..) {
        named.extend(callees.iter().map(|callee| callee.0).filter(|&callee| callee != caller));
    }
    uncalled.sort_by_key(|&id| (named.contains(id.0), program.predicate(id).clauses[0]));
    for id in uncalled {
        if !covered.contains(id.0) {
            cover(&mentions, id, &mut covered);
            let message = format!("{} is never called from the entries", program.indicator(id));
            let location = head(program, program.predicate(id).clauses[0]);
            let hint = Some("call it, export it, name it with --entry, or remove it".into());
            findings.push(Finding { hint, ..Finding::new(&RULE, !has_unseen_callers, location, message) });
        }
    }
}

fn head(program: &Program, clause: ClauseId) -> Location {
    let clause = program.clause(clause);
    Location { span: program.terms.span(clause.head), ..clause.location }
}

fn cover(mentions: &[Vec<PredicateId>], start: PredicateId, covered: &mut VarSet) {
    let mut pending = vec![start];
    while let Some(id) = pending.pop() {
        if covered.insert(id.0) {
            pending.extend(&mentions[id.0 as usize]);
        }
    }
}

fn has_outside_callers(checker: &Checker<'_>, id: PredicateId) -> bool {
    let (program, predicate) = (checker.program, checker.program.predicate(id));
    let home = program.modules.get(&predicate.module);
    let is_elsewhere =
        |&clause: &ClauseId| program.file(program.clause(clause).location.file).module != predicate.module;
    predicate.dynamic
        || predicate.multifile
        || predicate.hook
        || predicate.conditional
        || predicate.open
        || !program.has_own_clause(id)
        || predicate.clauses.iter().any(is_elsewhere)
        || home.is_none_or(|module| module.exports.contains(&(predicate.name, predicate.arity)))
        || checker.texts.iter().any(|text| text.hides(program.atoms.text(predicate.name)))
}

/// The predicates that a term or a part of it may stand for, given more arguments perhaps.
fn named_in(program: &Program, term: TermId) -> impl Iterator<Item = PredicateId> {
    let functors = program.terms.subterms(term).filter_map(|part| program.terms.functor(part));
    functors.flat_map(move |(name, arguments)| {
        let namesakes = program.predicates_named(name).iter().copied();
        namesakes.filter(move |&id| program.predicate(id).arity as usize >= arguments.len())
    })
}

/// By predicate, those that its clauses call or name.
fn mentions(checker: &Checker<'_>) -> Vec<Vec<PredicateId>> {
    let program = checker.program;
    let mut mentions = vec![Vec::new(); program.predicates.len()];
    for (clause, id) in program.clauses.iter().zip(0..).filter(|(clause, _)| !program.is_model(clause.predicate)) {
        let found = &mut mentions[clause.predicate.0 as usize];
        let in_arguments =
            |term| program.terms.arguments(term).iter().flat_map(|&argument| named_in(program, argument));
        found.extend(in_arguments(clause.head));
        let goals = checker.body_of(ClauseId(id)).into_iter().flat_map(|body| &body.goals);
        for goal in goals.filter(|goal| !goal.setting.is_nested) {
            match goal.callee {
                Callee::Predicate(callee) => found.extend(in_arguments(goal.term).chain([callee])),
                _ => found.extend(named_in(program, goal.term)),
            }
        }
    }
    mentions
}

fn named_by_directives(program: &Program) -> Vec<PredicateId> {
    let queries = program.entries.iter().chain(&program.directives).filter_map(|entry| match entry.kind {
        EntryKind::Goal { goal, .. } => Some(goal),
        EntryKind::Pattern { .. } => None,
    });
    let only_describes = |name: Atom| {
        let describing = ["mode", "discontiguous", "meta_predicate", "det", "pred", "calls", "module"];
        describing.contains(&program.atoms.text(name))
    };
    let declarations = program.declarations.iter().map(|declaration| declaration.term);
    let declarations = declarations.filter(|&term| program.terms.functor(term).is_none_or(|f| !only_describes(f.0)));
    queries.chain(declarations).flat_map(|term| named_in(program, term)).collect()
}

fn shadowed_clauses(checker: &Checker<'_>, id: PredicateId, findings: &mut Vec<Finding>) {
    let (program, predicate) = (checker.program, checker.program.predicate(id));
    if predicate.dynamic || predicate.unordered || predicate.conditional || predicate.tabling != Tabling::None {
        return;
    }
    let mut cutting = Vec::new();
    for &id in &predicate.clauses {
        let clause = program.clause(id);
        let covers =
            |&&earlier: &&ClauseId| fit(&program.terms, clause.head, program.clause(earlier).head) == Fit::Surely;
        if let Some(&earlier) = cutting.iter().find(covers) {
            let message = format!("this clause of {} is never tried", program.indicator(clause.predicate));
            findings.push(Finding {
                related: vec![(head(program, earlier), "this clause takes all its calls, and cuts".into())],
                hint: Some("put it before the other clause, or remove it".into()),
                ..Finding::new(&RULE, true, head(program, id), message)
            });
            continue;
        }
        let first = checker.body_of(id).and_then(|body| body.goals.first());
        let cuts = first.is_some_and(|goal| is_cut(program, goal.term) && !goal.setting.is_in_branch);
        if cuts && !clause.single_sided && cutting.len() < MOST_CUTS {
            cutting.push(id);
        }
    }
}
