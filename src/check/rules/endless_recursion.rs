//! `endless-recursion`.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::builtins::Flag;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::unifier::{Fit, fit};
use crate::check::unit::Unit;
use crate::check::{Finding, Rule};
use crate::domains::VarSet;
use crate::program::{ClauseId, PredicateId};
use crate::report::diagnostic::Severity;
use crate::syntax::TermId;

/// The callers of a predicate with more clauses are not followed into it.
const MOST_CLAUSES: usize = 64;

pub const RULE: Rule = Rule {
    code: "endless-recursion",
    severity: Severity::Warning,
    summary: "A call surely comes back to itself.",
    harm: "Once the clause is tried, it never ends: the stack overflows, at the latest when another answer is asked for.",
    remedy: "Start with a goal that makes progress, pass the smaller term on, or declare the predicate with `:- table`.",
    details: "\
The goal is the first of its clause, and leads back to that clause with no test and no cut in the way: left recursion, \
directly or through other predicates. Or only arithmetic comes before it, and it passes the head's arguments on unchanged.

A generator such as `nat(N) :- nat(M), N is M + 1` is left alone, and so is a loop around side effects.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let (program, mut first_calls) = (checker.program, Vec::new());
    for unit in checker.own_units().filter(|unit| !unit.is_doubtful && !unit.is_test()) {
        let Some((id, clause)) =
            unit.clause.filter(|it| program.predicates[it.1.predicate].runs_as_written() && !it.1.single_sided)
        else {
            continue;
        };
        let Some(site) = unit.sites().find(|&site| !is_steady(site)).filter(|it| !it.setting().is_in_branch) else {
            continue;
        };
        let Some(callee) = site.predicate().filter(|&it| program.predicates[it].runs_as_written()) else { continue };
        // The terminals of a grammar rule are goals too.
        let is_first = site.id.index() == 0;
        if callee == clause.predicate && comes_back(checker, site, id, is_first) {
            findings.push(finding(checker, site, &[]));
        } else if callee != clause.predicate && is_first && !site.arguments().is_empty() {
            first_calls.extend(surely_tried(checker, site, callee).map(|next| (id, next, site)));
        }
    }
    let graph = DiGraphMap::<ClauseId, Site<'_>, ahash::RandomState>::from_edges(first_calls);
    for mut circle in tarjan_scc(&graph).into_iter().filter(|it| it.len() > 1) {
        circle.sort_unstable();
        let sites = Vec::from_iter(circle.iter().filter_map(|&id| graph.edges(id).next()).map(|edge| *edge.2));
        findings.push(finding(checker, sites[0], &sites[1..]));
    }
}

fn finding(checker: &Checker<'_>, site: Site<'_>, others: &[Site<'_>]) -> Finding {
    let message = format!("{} comes back to this clause without any progress", site.quote(site.term));
    let related = others.iter().map(|it| (it.location(), "by way of this call".into())).collect();
    let hint = match site.id.index() {
        0 => "start with a goal that makes progress, or declare the predicate with `:- table`",
        _ => "pass the new value on, not the one that came in",
    };
    Finding { related, ..checker.finding_at(&RULE, Certainty::Proved, site, message).with_hint(hint) }
}

/// Whether a goal that has succeeded does so again for the same arguments.
fn is_steady(site: Site<'_>) -> bool {
    let is_impure = |part| site.unit.program.is_impure_function(part);
    site.is_cut()
        || site.has(Flag::Evaluates)
            && site.nested.is_empty()
            && !site.unit.program.terms.subterms(site.term).any(is_impure)
}

/// The clauses of the callee that the goal matches whatever it holds, and that no earlier clause can cut away.
fn surely_tried<'c>(checker: &'c Checker<'c>, site: Site<'c>, callee: PredicateId) -> impl Iterator<Item = ClauseId> {
    let (program, clauses) = (checker.program, &checker.program.predicates[callee].clauses);
    let fit_of = move |id: ClauseId| fit(&program.terms, site.term, program.clauses[id].head);
    let open = clauses
        .iter()
        .copied()
        .take(MOST_CLAUSES)
        .take_while(move |&id| fit_of(id) == Fit::Never || !may_cut(checker, id));
    open.filter(move |&id| fit_of(id) == Fit::Surely)
}

fn may_cut(checker: &Checker<'_>, id: ClauseId) -> bool {
    let (clause, body) = (&checker.program.clauses[id], checker.program.body(id));
    let stops = |goal| body.is_cut(goal) || body[goal].has(Flag::Never) && !body[goal].has(Flag::Pure);
    clause.single_sided || clause.is_uncertain || body.goals.indices().any(stops)
}

/// Whether a call of the clause's own predicate gets to the same goal again.
fn comes_back(checker: &Checker<'_>, site: Site<'_>, id: ClauseId, is_first: bool) -> bool {
    let (program, terms, unit) = (checker.program, &checker.program.terms, site.unit);
    let clauses = program.predicates[program.clauses[id].predicate].clauses.iter().copied().take_while(|&it| it != id);
    let earlier = Vec::from_iter(clauses.filter(|&it| fit(terms, site.term, program.clauses[it].head) != Fit::Never));
    let pairs = || site.arguments().iter().copied().zip(unit.head_arguments().iter().copied());
    let is_pure = |&id: &ClauseId| program.body(id).goals.iter().all(|it| it.has(Flag::Pure) || it.cuts_clause);
    if pairs().all(|it| terms.are_same(it.0, it.1)) {
        // The head and the arithmetic may have bound what an earlier clause tests.
        let binds = || {
            unit.head_arguments().iter().any(|&it| !program.is_variable(it))
                || site.before().any(|it| matches!(it.call(), ("is", &[result, _]) if !it.is_new(result)))
        };
        let is_unchanged = !binds() || checker.states(site).any(|it| is_ground_call(checker, it.run.activation));
        return !site.arguments().is_empty()
            && site.before().count() == site.id.index()
            && earlier.iter().all(|it| is_pure(it) && (is_unchanged || !may_cut(checker, *it)));
    }
    // A non-terminal that builds a tree is called with a new variable for it.
    let is_grammar = program.is_grammar_rule(id);
    let is_open = |term| site.is_new(term) || is_grammar && checker.states(site).any(|it| it.is_unbound(term));
    let mut seen = VarSet::default();
    let matches = |(given, formal): (TermId, TermId)| {
        terms.are_same(given, formal) || is_open(given) && terms.as_variable(given).is_some_and(|it| seen.insert(it))
    };
    is_first
        && (fit(terms, site.term, program.clauses[id].head) == Fit::Surely || pairs().all(matches))
        && !earlier.iter().any(|&it| may_cut(checker, it))
        && (earlier.is_empty() || !is_generator(unit, site))
}

fn is_ground_call(checker: &Checker<'_>, id: crate::interpreter::ActivationId) -> bool {
    let activation = &checker.activations[id];
    let arity = activation.predicate.map_or(0, |it| checker.program.predicates[it].arity);
    (0..arity).all(|it| activation.pattern.call.is_ground(it) || activation.pattern.call.is_free(it))
}

/// Whether the clause makes one more answer from each that it has, and so is meant to have no end.
fn is_generator(unit: &Unit<'_>, call: Site<'_>) -> bool {
    let terms = &unit.program.terms;
    let is_parameter = |&it: &TermId| unit.head_arguments().iter().any(|&formal| terms.are_same(it, formal));
    let mut later = unit.body.goals.iter().skip(call.id.index() + 1);
    !call.arguments().iter().all(is_parameter)
        && later.all(|it| it.builtin().is_some_and(|it| matches!(it.name, "is" | "succ" | "plus" | "=")))
        && unit.clause.is_some_and(|it| !unit.program.is_grammar_rule(it.0))
}
