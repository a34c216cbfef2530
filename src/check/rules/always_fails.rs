//! `always-fails`.
//!
//! Most goals that fail for the calls at hand are tests that select a clause. So the suspects' predicates are
//! analysed once more with arbitrary arguments, and only what still fails is reported.

use super::endless_recursion;
use crate::check::checker::Checker;
use crate::check::failure::{can_fail, only_fails, stops, stops_below};
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::unifier::{Fit, fit};
use crate::check::unit::Catch;
use crate::check::{Finding, Rule, evident};
use crate::domains::VarSet;
use crate::program::{Callee, Location, PredicateId};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, Node, TermId};

/// How many heads, or goals at which the callee stops, a finding points to.
const MOST_CAUSES: usize = 6;

pub const RULE: Rule = Rule {
    code: "always-fails",
    severity: Severity::Warning,
    summary: "A goal can never succeed, however its clause is called.",
    harm: "The rest of the clause never runs, and Prolog fails without a word.",
    remedy: "Mend the arguments or the callee's clause. A variable cannot be updated: write `N1 is N + 1`. If failure is meant, write `fail`.",
    details: "\
The goal contradicts the modes or the types that the clause has brought about before it, gives a variable a second value, or calls a predicate that has no \
answer for such arguments. The related places are then the heads that do not match, or the goals at which the callee stops. \
If swapping two arguments would mend the call, the hint says so.

Failure that has a purpose is not reported: `fail` and `a = b`, failure-driven loops, conditions, negations, and guards \
before a cut. Nor is a call that may be a switch, such as `debugging(on)` when another clause or branch follows. A caller \
that fails only because of a goal that is reported is not reported again.",
};

const HINT: &str = "look at what the goals before it bind; if failure is meant, write `fail`";
const HINT_FOR_CALL: &str = "mend the arguments, or add the missing clause";

pub fn find_in_text(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.shown_sites().filter(|site| site.setting().catch != Catch::Expects && !site.unit.is_doubtful) {
        if site.unit.is_test() && site.setting().is_tested {
            continue;
        }
        let finding = |cause: &str| {
            checker.finding_at(&RULE, Certainty::Proved, site, format!("{} always fails{cause}", site.quote(site.term)))
        };
        if let Some(id) = site.predicate().filter(|&id| matches_no_head(site, id) && !is_switch(site, id)) {
            let mut found = finding(&format!(": no clause of {} matches it", site.indicator()));
            found.related = nearest_heads(site, id).map(|head| (head, "this head does not match".into())).collect();
            findings.push(found.with_hint(checker.swap_hint_for_heads(site).unwrap_or(HINT_FOR_CALL.into())));
        } else if !site.is_written() {
            continue;
        } else if let Some((certainty, variable)) = reassigned(site) {
            let (goal, variable) = (site.quote(site.term), site.quote(variable));
            let verb = if certainty == Certainty::Proved { "always fails" } else { "can hardly succeed" };
            let message = format!("{goal} {verb}, since {variable} cannot take a second value");
            findings.push(
                checker.finding_at(&RULE, certainty, site, message).with_hint("use a new variable for the new value"),
            );
        } else if let ("is", &[result, _]) = site.call()
            && checker.program.terms.functor(result).is_some()
        {
            let cause = format!(", since {} is no number", site.quote(result));
            findings.push(finding(&cause).with_hint("a variable starts with a capital letter; to compare, use =:="));
        } else if should_succeed(site) {
            let cause = evident::outcome(site).filter(|it| !it.succeeds).map(|it| format!(", since {}", it.reason));
            let cause = cause.or(contradicts_earlier(site).then(String::new));
            findings.extend(cause.map(|cause| finding(&cause).with_hint(HINT)));
        }
    }
}

/// The predicates that have a goal which fails in every call pattern that reaches it, and those that such a goal calls.
pub fn suspects(checker: &Checker<'_>) -> impl Iterator<Item = PredicateId> {
    // What the callee answers to any call shows whether arguments are swapped.
    let failing = checker.sites().filter(|&site| causes(checker, site).is_some());
    failing.flat_map(|site| [site.unit.clause.map(|it| it.1.predicate), site.predicate()]).flatten()
}

/// In `checker`, the predicates in `general` have been called with arbitrary arguments. `from_entries` has the chains.
pub fn find(checker: &Checker<'_>, general: &VarSet, from_entries: &Checker<'_>, findings: &mut Vec<Finding>) {
    let is_general = |site: &Site<'_>| site.unit.clause.is_some_and(|it| general.contains(it.1.predicate.raw()));
    let confirmed: Vec<_> =
        checker.sites().filter(is_general).filter_map(|site| Some((site, causes(checker, site)?))).collect();
    let by_place: ahash::HashMap<Location, &[Site<'_>]> =
        confirmed.iter().map(|it| (it.0.location(), &it.1[..])).collect();
    let reported: ahash::HashSet<Location> = findings
        .iter()
        .filter(|it| [RULE.code, endless_recursion::RULE.code].contains(&it.rule.code))
        .map(|it| it.location)
        .collect();
    for (site, causes) in &confirmed {
        // Of goals that fail because of one another, the first in the text stands for all.
        let is_deeper = |cause: &Site<'_>| {
            let is_mutual = |others: &&[Site<'_>]| others.iter().any(|it| it.location() == site.location());
            reported.contains(&cause.location())
                || by_place
                    .get(&cause.location())
                    .is_some_and(|others| !is_mutual(others) || cause.location() < site.location())
        };
        if !causes.iter().any(is_deeper) {
            let mut finding = of_states(from_entries, *site, causes);
            finding.hint = checker.typed_states(*site).find_map(|it| checker.swap_hint_for_call(it)).or(finding.hint);
            findings.push(finding);
        }
    }
}

fn of_states(checker: &Checker<'_>, site: Site<'_>, causes: &[Site<'_>]) -> Finding {
    let (predicament, hint) = match site.predicate() {
        Some(_) => (format!("never succeeds: {} has no answer for such arguments", site.indicator()), HINT_FOR_CALL),
        None => ("always fails".into(), HINT),
    };
    let mut finding =
        checker.finding_at(&RULE, Certainty::Proved, site, format!("{} {predicament}", site.quote(site.term)));
    // The goals that fail by themselves say most, and those are the deepest.
    for cause in causes.iter().rev().filter(|it| it.location() != site.location()).take(MOST_CAUSES) {
        finding.related.push((cause.location(), format!("{} fails then", cause.quote(cause.term))));
    }
    let last = causes.iter().rev().chain([&site]).find_map(|&it| Some((it, it.predicate()?)));
    let heads = last.into_iter().flat_map(|(call, id)| nearest_heads(call, id));
    finding.related.extend(heads.map(|head| (head, "this clause gives no answer".into())));
    finding.with_hint(hint)
}

/// If the goal is meant to succeed and just fails in all its states, the goals at which its callees stop.
fn causes<'c>(checker: &'c Checker<'c>, site: Site<'c>) -> Option<Vec<Site<'c>>> {
    let is_suspect = should_succeed(site)
        && checker.typed_states(site).any(|state| checker.is_reached(state.run.activation))
        && checker.typed_states(site).all(|state| stops(checker, state));
    let (mut causes, mut seen) = (is_suspect.then(Vec::new)?, ahash::HashSet::default());
    for state in checker.typed_states(site) {
        let stops = stops_below(checker, state);
        (stops.iter().all(|&stop| only_fails(checker, stop)) && stops.iter().any(|stop| can_fail(stop.site)))
            .then_some(())?;
        causes.extend(stops[1..].iter().map(|stop| stop.site).filter(|site| seen.insert(site.location())));
    }
    Some(causes)
}

/// Whether nothing about the goal's place says that it is there to fail.
pub fn should_succeed(site: Site<'_>) -> bool {
    let (terms, setting) = (&site.unit.program.terms, site.setting());
    if site.is_nested() || setting.is_tested || setting.catch != Catch::None || site.unit.is_doubtful {
        return false;
    }
    let variables: VarSet = terms.variables(site.term).collect();
    let asks_the_program = |earlier: Site<'_>| {
        !matches!(earlier.callee, Callee::Builtin(_) | Callee::Undefined)
            && terms.variables(earlier.term).any(|x| variables.contains(x))
    };
    let is_guard = || site.later().any(Site::is_cut) || site.before().any(asks_the_program);
    match site.callee {
        Callee::Predicate(id) => !is_switch(site, id),
        Callee::Builtin(_) => !(variables.is_empty() || setting.has_alternative && is_guard()),
        _ => false,
    }
}

/// Whether it asks a table that its author edits, as `debugging(on)` does: a flag, or any facts where failure is allowed for.
fn is_switch(site: Site<'_>, id: PredicateId) -> bool {
    let (program, setting) = (site.unit.program, site.setting());
    let (clauses, may_fail) =
        (&program.predicates[id].clauses, setting.has_alternative || setting.is_tested || site.is_nested());
    let is_setting = |&it: &TermId| matches!(program.word(it), Some("true" | "false" | "on" | "off" | "yes" | "no"));
    clauses.iter().all(|&clause| program.clauses[clause].is_ground_fact())
        && program.terms.is_ground(site.term)
        && (may_fail || clauses.len() == 1 && site.arguments().iter().any(is_setting))
}

fn matches_no_head(site: Site<'_>, id: PredicateId) -> bool {
    let (program, predicate) = (site.unit.program, &site.unit.program.predicates[id]);
    let mut clauses = predicate.clauses.iter().map(|&clause| &program.clauses[clause]);
    // An argument that is a goal gains a module on the way.
    predicate.is_closed()
        && !predicate.is_meta_predicate()
        && clauses.all(|clause| {
            !clause.single_sided && !clause.is_uncertain && fit(&program.terms, site.term, clause.head) == Fit::Never
        })
}

/// The user's heads that are written most like the call.
fn nearest_heads<'c>(site: Site<'c>, id: PredicateId) -> impl Iterator<Item = Location> + 'c {
    let program = site.unit.program;
    let names: Vec<_> = program.terms.names(site.term).take(64).collect();
    let likeness = |head| {
        let near =
            |name| names.iter().map(|&it| strsim::jaro(program.text(it), program.text(name))).fold(0.0, f64::max);
        (100.0 * program.terms.names(head).take(64).map(near).sum::<f64>()) as u32
    };
    let own = program.predicates[id]
        .clauses
        .iter()
        .map(|&it| &program.clauses[it])
        .filter(|it| program.is_own(it.location.file));
    let mut clauses: Vec<_> = own.take(1000).collect();
    clauses.sort_by_cached_key(|clause| std::cmp::Reverse(likeness(clause.head)));
    clauses.into_iter().take(MOST_CAUSES / 2).map(|clause| program.locate(clause.head, clause.location))
}

/// `X = []` and later `X = [_|_]`. The text shows this, even where a loss of precision hides it from the states.
fn contradicts_earlier(site: Site<'_>) -> bool {
    let ("=", &[left, right]) = site.call() else { return false };
    // Only the functors count, since `setarg/3` may have changed the arguments.
    let functor = |term| {
        site.unit.program.terms.functor(site.value(term)).filter(|it| it.0 != Atom::OPAQUE).map(|it| (it.0, it.1.len()))
    };
    functor(left).zip(functor(right)).is_some_and(|(one, other)| one != other)
}

/// The variable of a goal like `N is N + 1`, which is both its result and a part of what that is made from.
fn reassigned(site: Site<'_>) -> Option<(Certainty, TermId)> {
    let program = site.unit.program;
    let is_step = |term| matches!(program.terms.node(term), Node::Integer(step) if step != 0);

    let (result, inputs, is_proved) = match site.call() {
        ("is", &[result, sum]) => match program.parts(sum) {
            ("+", &[left, right]) => (result, vec![left, right], is_step(left) || is_step(right)),
            ("-", &[left, right]) => (result, vec![left], is_step(right)),
            ("*" | "/" | "//" | "<<" | ">>", &[left, _]) => (result, vec![left], false),
            _ => return None,
        },
        ("succ", &[input, result]) => (result, vec![input], true),
        ("select" | "selectchk", &[item, input, result]) => (result, vec![item, input], false),
        ("=..", &[result, parts]) if !program.is_variable(parts) => {
            (result, program.terms.list_items(parts, |cell| cell).filter(|it| it.len() > 1)?.to_vec(), false)
        }
        ("append" | "atom_concat" | "string_concat", &[left, right, result]) => (result, vec![left, right], false),
        ("put_assoc", &[_, input, _, result]) | ("put_dict", &[_, input, result] | &[_, input, _, result]) => {
            (result, vec![input], false)
        }
        ("dict_create" | "dict_pairs", &[result, _, items]) => (result, program.terms.subterms(items).collect(), false),
        ("atomic_list_concat", &[items, result] | &[items, _, result]) => {
            (result, program.terms.subterms(items).collect(), false)
        }
        _ => return None,
    };
    let variable = program.terms.as_variable(result)?;
    let is_reused = inputs.iter().any(|&input| program.terms.as_variable(input) == Some(variable));
    // In a condition it may ask whether the operation changes anything.
    let is_meant = !is_proved && (site.setting().is_tested || site.later().any(Site::is_cut));
    (is_reused && !is_meant).then_some((if is_proved { Certainty::Proved } else { Certainty::Likely }, result))
}
