//! `mode-violation`.

use crate::builtins::Need;
use crate::check::blame::Flaw;
use crate::check::checker::Checker;
use crate::check::declared::{self, Breach};
use crate::check::finding::Certainty;
use crate::check::state::CallState;
use crate::check::{Finding, Rule, failure};
use crate::program::{Notation, PredicateId, Usage};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "mode-violation",
    severity: Severity::Error,
    summary: "A call surely breaks the modes or the types that are declared for its predicate.",
    harm: "Either the call or the declaration is wrong, and readers and compilers trust the declaration.",
    remedy: "Mend the call, or declare this mode too.",
    details: "\
It is an error if the call then raises one. Otherwise it is a warning, or a note for PlDoc's `+`, which is often written \
loosely. A library's comments are not held against its users. Each notation has its own meaning:

| notation | must be bound | must be ground | must be unbound | asks nothing |
| --- | --- | --- | --- | --- |
| PlDoc line, `%!` or `%%` | `+` | `++` | `--` | `-`, `?`, `@`, `:`, `!`; `+` with the type `any`, `term` or `var`, or a name that starts with `Var` |
| `:- mode` | `+` | `++` | `-`, `--` | `?` |
| Ciao's `:- pred`, `:- calls` | `+`, `nonvar`, `list` | `++`, `ground`, `int`, `atm`, `num`, ... | `-`, `--`, `var` | other properties, and all after `=>` |

A PlDoc line's types count too, where they are those of `must_be/2`, as in `+Names:list(atom)`. The finding is \
a warning if the call cannot succeed or its arguments seem swapped, and else one note for the predicate. Since these are often written loosely, any text passes for an atom or a string, and any number for a float.

Several declarations of one predicate in one notation are alternatives: a call must break them all. The two \
lists that a grammar rule passes on break none.

With `--possible`: each call that is not proved to keep to one of them.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let mut loose = ahash::HashSet::default();
    for site in checker.sites().filter(|&site| declared::usages(site).next().is_some()) {
        let proved = checker.states(site).find_map(|state| proved(checker, state));
        let mistyped = || checker.typed_states(site).find_map(|state| mistyped(checker, state));
        // One call is enough to show that a declaration is too narrow.
        let is_news = |it: &Finding| it.severity() != Severity::Note || loose.insert(site.predicate());
        let proved = proved.or_else(|| mistyped().filter(is_news));
        let possible =
            || checker.states(site).filter_map(|state| possible(checker, state)).min_by_key(|it| it.certainty);
        findings.extend(proved.or_else(|| checker.settings.possible.then(possible)?));
    }
}

fn proved(checker: &Checker<'_>, state: CallState<'_>) -> Option<Finding> {
    let breaches = declared::broken_at(state)?;
    let mut chain = Vec::new();
    for flaw in [Flaw::Bound, Flaw::Unbound] {
        let of_flaw = breaches.iter().filter(|breach| (breach.need == Need::Unbound) == (flaw == Flaw::Bound));
        let culprits: Vec<_> = of_flaw.map(|breach| breach.culprit).collect();
        if !culprits.is_empty() {
            chain = checker.blame(state, &culprits, flaw)?.steps;
        }
    }
    let describe = |breach: &Breach<'_>| {
        let (wanted, found) = match breach.need {
            Need::Bound => ("bound", "unbound"),
            Need::Ground => ("ground", "unbound"),
            Need::Unbound => ("unbound", "bound"),
        };
        let culprit = state.site.quote(breach.culprit);
        format!("argument {} must be {wanted}, but {culprit} is {found}", breach.position + 1)
    };
    let name = state.site.indicator();
    let message = match &breaches[..] {
        [only] => format!("this call breaks the mode of {name}: {}", describe(only)),
        all => format!("this call fits none of the {} modes of {name}", all.len()),
    };
    let label = |breach| if breaches.len() == 1 { "the mode is declared here".into() } else { describe(breach) };
    let related = breaches.iter().map(|breach| (breach.usage.location, label(breach))).collect();
    let hint = Some("mend the call, or declare this mode too if it is meant".into());
    let finding =
        Finding { chain, related, hint, ..Finding::new(&RULE, Certainty::Proved, state.site.location(), message) };
    let is_loose = |breach: &Breach<'_>| breach.usage.notation == Notation::PlDoc && breach.need == Need::Bound;
    Some(match failure::raiser(checker, state) {
        Some(raiser) => finding.with_related(raiser.location(), "the call raises an instantiation error here"),
        None if breaches.iter().any(is_loose) => finding.with_severity(Severity::Note),
        None => finding.with_severity(Severity::Warning),
    })
}

/// The predicates that may be to blame for a call with the wrong types.
pub fn suspects(checker: &Checker<'_>) -> Vec<PredicateId> {
    let states =
        checker.sites().filter(|&site| declared::usages(site).next().is_some()).flat_map(|it| checker.typed_states(it));
    let mistyped = states.filter(|&state| declared::mistyped_at(checker, state).is_some());
    mistyped.filter_map(|state| checker.blame_types(state).err()).flatten().collect()
}

fn mistyped(checker: &Checker<'_>, state: CallState<'_>) -> Option<Finding> {
    let (misfits, site) = (declared::mistyped_at(checker, state)?, state.site);
    let (chain, given) = (checker.blame_types(state).ok()?, checker.argument_types(state));
    let describe = |&(usage, position): &(&Usage, usize)| {
        let found = checker.argument_phrase(site, position, given[position]);
        format!("argument {} must be `{}`, but {found}", position + 1, usage.arguments[position].1)
    };
    let message = match &misfits[..] {
        [only] => format!("this call breaks the types of {}: {}", site.indicator(), describe(only)),
        all => format!("this call fits none of the {} declarations of {}", all.len(), site.indicator()),
    };
    let label = |misfit| if misfits.len() == 1 { "the type is declared here".into() } else { describe(misfit) };
    let mut related: Vec<_> = misfits.iter().map(|misfit| (misfit.0.location, label(misfit))).collect();
    related.extend(chain.origin.map(|call| (call, "this call passes it".into())));
    let swap = misfits.iter().find_map(|it| checker.swap_hint(site, &given, &declared::types(checker, it.0)));
    let is_swapped = swap.is_some();
    let hint = Some(swap.unwrap_or("mend the call, or the declaration".into()));
    let severity = if failure::stops(checker, state) || is_swapped { Severity::Warning } else { Severity::Note };
    let finding = Finding::new(&RULE, Certainty::Proved, site.location(), message).with_severity(severity);
    Some(Finding { chain: chain.steps, related, hint, ..finding })
}

fn possible(checker: &Checker<'_>, state: CallState<'_>) -> Option<Finding> {
    let is_met = |(at, need): (usize, &Option<Need>)| {
        need.is_none_or(|need| state.site.arguments().get(at).is_some_and(|&it| state.meets(need, it)))
    };
    let is_kept = |usage: &Usage| usage.needs.iter().enumerate().all(is_met);
    let usages = declared::usages(state.site).find(|usages| !usages.iter().any(is_kept))?;
    let message = format!("this call may break the mode of {}", state.site.indicator());
    if declared::broken_at(state).is_none() {
        return Some(checker.finding(&RULE, Certainty::Unproved, state, message));
    }
    let related = usages.iter().map(|usage| (usage.location, "the mode is declared here".into())).collect();
    Some(Finding { related, ..checker.finding(&RULE, Certainty::Possible, state, message) })
}
