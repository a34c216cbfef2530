//! `unreachable`.

use crate::check::checker::Checker;
use crate::check::unifier::{Fit, fit};
use crate::check::{Finding, Rule};
use crate::program::{CallGraph, ClauseId, Control, Location, PredicateId, Program, Tabling};
use crate::report::diagnostic::Severity;
use crate::syntax::TermId;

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
    let is_called = |id: PredicateId| !checker.outcome.patterns[id].is_empty();
    let own = || program.predicates.indices().filter(|&id| program.has_own_clause(id));
    own().filter(|&id| is_called(id)).for_each(|id| shadowed_clauses(checker, id, findings));
    let mut uncalled: Vec<PredicateId> = own().filter(|&id| !is_called(id)).collect();
    if uncalled.is_empty() {
        return;
    }
    uncalled.sort_by_key(|&id| program.predicates[id].clauses[0]);
    let graph = CallGraph::with_edges(program, |clause| mentions(program, clause));
    let live = program.predicates.indices().filter(|&id| is_called(id) || has_outside_callers(program, id));
    for id in graph.roots(&uncalled, &Vec::from_iter(live.chain(named_by_directives(program)))) {
        let message = format!("{} is never called from the entries", program.indicator(id));
        let location = head(program, program.predicates[id].clauses[0]);
        let hint = Some("call it, export it, name it with --entry, or remove it".into());
        findings.push(Finding { hint, ..Finding::new(&RULE, !checker.lacks_code(), location, message) });
    }
}

fn head(program: &Program, clause: ClauseId) -> Location {
    program.locate(program.clauses[clause].head, program.clauses[clause].location)
}

fn has_outside_callers(program: &Program, id: PredicateId) -> bool {
    let predicate = &program.predicates[id];
    let home = program.modules.get(&predicate.module);
    let is_elsewhere =
        |&clause: &ClauseId| program.files[program.clauses[clause].location.file].module != predicate.module;
    predicate.dynamic
        || predicate.multifile
        || predicate.hook
        || predicate.conditional
        || program.is_generated(id)
        || predicate.open
        || !program.has_own_clause(id)
        || predicate.clauses.iter().any(is_elsewhere)
        || home.is_none_or(|module| module.exports.contains(&(predicate.name, predicate.arity)))
        || program.unread_names.contains(&predicate.name)
}

/// The predicates that a term or a part of it may stand for, given more arguments perhaps.
fn named_in(program: &Program, term: TermId) -> impl Iterator<Item = PredicateId> {
    let functors = program.terms.subterms(term).filter_map(|part| program.terms.functor(part));
    functors.flat_map(move |(name, arguments)| {
        let namesakes = program.predicates_named(name).iter().copied();
        namesakes.filter(move |&id| program.predicates[id].arity as usize >= arguments.len())
    })
}

/// The predicates that a clause calls or names.
fn mentions(program: &Program, clause: ClauseId) -> Vec<PredicateId> {
    let mut data = program.terms.arguments(program.clauses[clause].head).to_vec();
    for goal in program.body(clause).numbered() {
        data.extend(if goal.predicate().is_some() {
            program.terms.arguments(goal.term)
        } else {
            std::slice::from_ref(&goal.term)
        });
    }
    data.into_iter().flat_map(|term| named_in(program, term)).chain(CallGraph::called_by(program, clause)).collect()
}

fn named_by_directives(program: &Program) -> impl Iterator<Item = PredicateId> {
    let describing = ["mode", "discontiguous", "meta_predicate", "det", "pred", "calls", "module"];
    let declarations = program.declarations.iter().map(|declaration| declaration.term);
    let declarations = declarations.filter(move |&term| !describing.contains(&program.parts(term).0));
    program.entries.queries().map(|query| query.term).chain(declarations).flat_map(|term| named_in(program, term))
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
                related: vec![(head(program, earlier), "this clause takes all its calls, and cuts".into())],
                hint: Some("put it before the other clause, or remove it".into()),
                ..Finding::new(&RULE, true, head(program, id), message)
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
