//! `type-error`.

use crate::builtins::Flag;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::state::CallState;
use crate::check::typed::clash;
use crate::check::{Finding, Rule};
use crate::program::PredicateId;
use crate::report::diagnostic::Severity;
use crate::types::Type;
use crate::typing::{Clash, type_of_sort};

pub const RULE: Rule = Rule {
    code: "type-error",
    severity: Severity::Error,
    summary: "A built-in gets a term of a type that it does not take.",
    harm: "The goal raises a type error.",
    remedy: "Pass the term that was meant. Look for swapped arguments, a variable without its capital letter, or a predicate that is used as a function.",
    details: "\
No term that the argument can hold is one that the built-in takes. Arithmetic counts, and so does `must_be/2` with a \
type of library(error). If the term comes from a caller, it is reported only where that call cannot avoid the goal, and \
the call is a related place. Goals inside a `catch/3` do not count.",
};

fn clashes<'c>(checker: &'c Checker<'c>) -> impl Iterator<Item = (CallState<'c>, Clash)> {
    let states = checker.sites().filter(|site| site.builtin().is_some()).flat_map(|site| checker.typed_states(site));
    states.filter_map(|state| Some((state, clash(state)?)))
}

/// The predicates that may be to blame for a clash.
pub fn suspects(checker: &Checker<'_>) -> Vec<PredicateId> {
    // Where a caller is blamed, the clause itself may be the cause yet.
    let blamed = |state: CallState<'_>| match checker.blame_types(state) {
        Ok(chain) => chain.origin.and(state.site.unit.clause).map(|it| it.1.predicate).into_iter().collect(),
        Err(suspects) => suspects,
    };
    clashes(checker).flat_map(|it| blamed(it.0)).collect()
}

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for (state, clash) in clashes(checker) {
        let (Ok(chain), site) = (checker.blame_types(state), state.site) else { continue };
        let is_arithmetic = site.has(Flag::Evaluates);
        let found = match site.arguments().get(clash.position).filter(|_| is_arithmetic) {
            Some(&whole) => format!("a part of {} {}", site.quote(whole), checker.type_phrase(clash.found)),
            None => checker.argument_phrase(site, clash.position, clash.found),
        };
        let message = format!("{} needs {}, but {found}", site.indicator(), clash.wanted);
        let mut finding = Finding::new(&RULE, Certainty::Proved, site.location(), message);
        if let Some(call) = chain.origin {
            finding = finding.with_related(call, "this call passes it");
        } else {
            // It goes wrong for any call, so no call is to blame.
            let same = findings.iter_mut().filter(|it| it.location == finding.location && it.rule.code == RULE.code);
            same.for_each(|it| it.related.clear());
        }
        let hint = swap_hint(checker, state).unwrap_or_else(|| match is_arithmetic {
            true => "a variable starts with a capital letter, and a predicate has no value: call it first".into(),
            false => "pass the term that was meant, or convert this one first".into(),
        });
        findings.push(Finding { chain: chain.steps, ..finding.with_hint(hint) });
    }
}

fn swap_hint(checker: &Checker<'_>, state: CallState<'_>) -> Option<String> {
    let sorts = state.site.builtin()?.takes.iter();
    let wanted = sorts.map(|sort| sort.map_or(Type::ANY, |it| type_of_sort(checker.program, &mut checker.types(), it)));
    checker.swap_hint(state.site, &checker.argument_types(state), &Vec::from_iter(wanted))
}
