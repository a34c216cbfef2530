//! `instantiation-error`.

use indexmap::IndexSet;

use crate::builtins::{self, Need};
use crate::check::blame::Flaw;
use crate::check::checker::Checker;
use crate::check::site::Site;
use crate::check::state::CallState;
use crate::check::{Finding, Rule};
use crate::program::Callee;
use crate::report::diagnostic::Severity;
use crate::syntax::TermId;

type Alternatives = &'static [Vec<(usize, Need)>];

pub const RULE: Rule = Rule {
    code: "instantiation-error",
    severity: Severity::Error,
    summary: "A built-in surely gets an unbound variable where it needs a value.",
    explanation: "\
The goal raises an instantiation error. Goals inside meta-calls and lambdas count too. Goals inside a \
`catch/3` that would catch the error do not.

With `--possible`: each built-in whose needs are not proved to be met.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.sites().filter(|&site| !needs(site).0.is_empty()) {
        let proved = checker.states(site).find_map(|state| {
            let culprits = culprits(state)?;
            Some((checker.blame(state, &culprits, Flaw::Unbound)?, culprits))
        });
        if let Some((chain, culprits)) = proved {
            let names: IndexSet<String> = culprits.iter().map(|&culprit| site.quote(culprit)).collect();
            let (names, hint) = (Vec::from_iter(names), Some(hint(site, culprits[0])));
            let verb = if names.len() == 1 { "is" } else { "are" };
            let message =
                format!("{} needs a value for {}, which {verb} unbound here", site.indicator(), names.join(" or "));
            findings.push(Finding { chain, hint, ..Finding::new(&RULE, true, site.location(), message) });
        } else if checker.settings.possible {
            let (alternatives, arguments) = needs(site);
            let is_unproved = |state: &CallState<'_>| {
                let is_met = |&(at, need): &(usize, Need)| arguments.get(at).is_some_and(|&it| state.meets(need, it));
                !alternatives.iter().any(|needs| needs.iter().all(is_met))
            };
            let message = || format!("{} may get an unbound variable where it needs a value", site.indicator());
            let unproved = checker.states(site).find(is_unproved);
            findings.extend(unproved.map(|state| checker.finding(&RULE, false, state, message())));
        }
    }
}

/// If the goal surely raises: for each way to call it, an unbound variable that stands in the way.
pub fn culprits(state: CallState<'_>) -> Option<Vec<TermId>> {
    let (alternatives, arguments) = needs(state.site);
    let culprit = |&(position, need): &(usize, Need)| state.culprit(need, *arguments.get(position)?);
    let culprits: Option<Vec<_>> = alternatives.iter().map(|needs| needs.iter().find_map(culprit)).collect();
    culprits.filter(|culprits| !culprits.is_empty())
}

/// What the goal's built-in needs, and the written arguments. A variable as a goal is one of `call/1`.
fn needs(site: Site<'_>) -> (Alternatives, &[TermId]) {
    let (builtin, arguments) = match site.callee {
        Callee::Unknown if site.extra == 0 => {
            (builtins::lookup("call", 1), std::slice::from_ref(&site.unit.body[site.id].term))
        }
        _ => (site.builtin(), site.arguments()),
    };
    (builtin.map_or(&[], |builtin| &builtin.needs), arguments)
}

fn hint(site: Site<'_>, culprit: TermId) -> String {
    let (terms, name) = (&site.unit.program.terms, site.quote(culprit));
    match terms.as_variable(culprit).filter(|&variable| site.introduces(variable)) {
        _ if name == "`_`" => "nothing can bind a `_`; use a variable that an earlier goal binds".into(),
        None => format!("bind {name} before this goal, here or in the caller"),
        Some(variable) if site.later().any(|later| terms.variables(later.term).any(|other| other == variable)) => {
            format!("{name} first occurs here; if a later goal binds it, move that goal before this one")
        }
        Some(_) => format!("{name} first occurs here; is it misspelt?"),
    }
}
