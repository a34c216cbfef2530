//! `instantiation-error`.

use indexmap::IndexSet;

use crate::builtins::Need;
use crate::check::blame::Flaw;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::omissions::{self, Omission};
use crate::check::site::Site;
use crate::check::state::CallState;
use crate::check::unit::Catch;
use crate::check::{Finding, Rule, needs};
use crate::report::diagnostic::Severity;
use crate::syntax::TermId;

pub const RULE: Rule = Rule {
    code: "instantiation-error",
    severity: Severity::Error,
    summary: "A built-in gets an unbound variable where it needs a value.",
    harm: "The goal raises an instantiation error.",
    remedy: "Bind the variable first. Often its name is misspelt, or two goals are in the wrong order.",
    details: "\
Goals inside meta-calls and lambdas count too. Goals inside a `catch/3` that expects the error do not. It is a warning \
if a handler may hide the error, if just one branch of a disjunction leaves the variable unbound, or if \
the goal that works the value out comes after a call that may need it.

With `--possible`: each built-in whose needs are not proved to be met.",
};

/// What the states show.
pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.sites().filter(|&site| !needs::of(site).0.is_empty()) {
        let proved = checker.states(site).find_map(|state| {
            let culprits = needs::culprits(state)?;
            let chain = checker.blame(state, &culprits, Flaw::Unbound)?;
            let mut finding = Finding::new(&RULE, Certainty::Proved, site.location(), message(site, &culprits));
            if let Some(call) = chain.origin {
                finding = finding.with_related(call, "this call leaves it unbound");
            }
            Some(Finding { chain: chain.steps, ..finding.with_hint(hint(site, culprits[0])) })
        });
        findings.extend(proved.or_else(|| checker.settings.possible.then(|| possible(checker, site))?));
    }
}

fn possible(checker: &Checker<'_>, site: Site<'_>) -> Option<Finding> {
    let (alternatives, arguments) = needs::of(site);
    let is_unproved = |state: &CallState<'_>| {
        let is_met = |&(at, need): &(usize, Need)| arguments.get(at).is_some_and(|&it| state.meets(need, it));
        !alternatives.iter().any(|needs| needs.iter().all(is_met))
    };
    let raising = checker.states(site).find(|&state| needs::culprits(state).is_some());
    let state = raising.or_else(|| checker.states(site).find(is_unproved))?;
    let message = format!("{} may get an unbound variable where it needs a value", site.indicator());
    Some(checker.finding(
        &RULE,
        if raising.is_some() { Certainty::Possible } else { Certainty::Unproved },
        state,
        message,
    ))
}

/// What a clause's text shows, whether or not any run gets there.
pub fn find_in_text(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for site in checker.shown_sites().filter(|site| site.setting().catch != Catch::Expects) {
        let Some(culprits) = needs::culprits_if(site, |term| site.is_new(term)) else { continue };
        let is_handled = site.setting().catch == Catch::Reports;
        if !(checker.is_excused(site.unit) || is_handled && site.quote(culprits[0]).starts_with("`_")) {
            let certainty = if is_handled { Certainty::Likely } else { Certainty::Proved };
            findings.push(
                checker.finding_at(&RULE, certainty, site, message(site, &culprits)).with_hint(hint(site, culprits[0])),
            );
        }
    }
    findings.extend(checker.shown_sites().filter_map(|site| computed_too_late(checker, site)));
    let units =
        checker.own_units().filter(|unit| checker.program.is_shown(unit.location.file) && !checker.is_excused(unit));
    findings.extend(units.flat_map(|unit| omissions::of(checker, unit)).filter_map(|it| on_one_branch(checker, it)));
}

/// `count(M), M is N - 1`, where some clause of the callee needs the number.
fn computed_too_late<'a>(checker: &Checker<'a>, site: Site<'a>) -> Option<Finding> {
    let (terms, id) =
        (&checker.program.terms, site.predicate().filter(|_| !site.is_nested() && !site.setting().is_tested)?);
    site.arguments().iter().enumerate().filter(|it| site.is_new(*it.1)).find_map(|(position, &argument)| {
        let is_next = |later: &Site<'_>| terms.as_variable(argument).is_some_and(|it| later.has_variable(it));
        let late = site.later().find(is_next).filter(|late| !late.setting().is_tested)?;
        matches!(late.call(), ("is", &[result, _]) if terms.node(result) == terms.node(argument)).then_some(())?;
        let needer = checker.units_of(id).find_map(|unit| needs::parameter_needer(checker, unit, position))?;
        let message =
            format!("{} needs a value for {}, which is worked out only later", site.indicator(), site.quote(argument));
        let finding = checker
            .finding_at(&RULE, Certainty::Likely, site, message)
            .with_related(needer.location(), "the value is needed here");
        Some(finding.with_hint(format!("move {} before this goal", site.quote(late.term))))
    })
}

fn on_one_branch<'a>(checker: &Checker<'a>, Omission { variable, branch, user }: Omission<'a>) -> Option<Finding> {
    let (terms, needer) = (&checker.program.terms, needs::needer(checker, user, variable)?);
    let name = user.quote(terms.subterms(user.term).find(|&it| terms.as_variable(it) == Some(variable))?);
    let message = format!("{} needs a value for {name}, which one branch leaves unbound", user.indicator());
    let mut finding = checker.finding_at(&RULE, Certainty::Likely, user, message);
    finding = finding.with_related(branch.location(), format!("this branch does not bind {name}, as the others do"));
    if needer.location() != user.location() {
        finding = finding.with_related(needer.location(), "the value is needed here");
    }
    (user.setting().catch != Catch::Expects)
        .then(|| finding.with_hint("bind it in that branch too, or let the branch fail"))
}

fn message(site: Site<'_>, culprits: &[TermId]) -> String {
    let names = Vec::from_iter(culprits.iter().map(|&culprit| site.quote(culprit)).collect::<IndexSet<_>>());
    let verb = if names.len() == 1 { "is" } else { "are" };
    format!("{} needs a value for {}, which {verb} unbound here", site.indicator(), names.join(" or "))
}

fn hint(site: Site<'_>, culprit: TermId) -> String {
    let (terms, name) = (&site.unit.program.terms, site.quote(culprit));
    match terms.as_variable(culprit).filter(|&variable| site.introduces(variable)) {
        _ if name == "`_`" => "nothing can bind a `_`; use a variable that an earlier goal binds".into(),
        None => format!("bind {name} before this goal, here or in the caller"),
        Some(variable) if site.later().any(|later| later.has_variable(variable)) => {
            format!("{name} first occurs here; if a later goal binds it, move that goal before this one")
        }
        Some(_) => format!("{name} first occurs here; is it misspelt?"),
    }
}
