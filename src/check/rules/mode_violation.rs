//! `mode-violation`.

use crate::check::blame::Flaw;
use crate::check::checker::Checker;
use crate::check::declared::{Breach, Demand, Usage};
use crate::check::moment::Moment;
use crate::check::{Finding, Rule};
use crate::report::diagnostic::Severity;

pub const RULE: Rule = Rule {
    code: "mode-violation",
    severity: Severity::Error,
    summary: "A call surely breaks the modes that are declared for its predicate.",
    explanation: "\
Either the call or the declaration is wrong. Each notation has its own meaning:

| notation | must be bound | must be ground | must be unbound | asks nothing |
| --- | --- | --- | --- | --- |
| PlDoc line, `%!` or `%%` | `+` | `++` | `--` | `-`, `?`, `@`, `:`, `!`; `+` with the type `any`, `term` or `var`, or a name that starts with `Var` |
| `:- mode` | `+` | `++` | `-`, `--` | `?` |
| Ciao's `:- pred`, `:- calls` | `+`, `nonvar`, `list` | `++`, `ground`, `int`, `atm`, `num`, ... | `-`, `--`, `var` | other properties, and all after `=>` |

Several declarations of one predicate in one notation are alternatives: a call must break them all. The two \
lists that a grammar rule passes on break none.

With `--possible`: each call that is not proved to keep to one of them.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for (body, goal, visits) in checker.goals() {
        if checker.declared.of(goal.callee).next().is_none() {
            continue;
        }
        let proved = checker.moments(body, goal, visits).find_map(|moment| proved(checker, moment));
        let possible = || checker.moments(body, goal, visits).find_map(|moment| possible(checker, moment));
        findings.extend(proved.or_else(|| checker.settings.possible.then(possible)?));
    }
}

fn proved(checker: &Checker<'_>, moment: Moment<'_>) -> Option<Finding> {
    let breaches = checker.declared.broken_at(checker.program, moment)?;
    let mut chain = Vec::new();
    for flaw in [Flaw::Bound, Flaw::Unbound] {
        let of_flaw = breaches.iter().filter(|breach| (breach.demand == Demand::Unbound) == (flaw == Flaw::Bound));
        let culprits: Vec<_> = of_flaw.map(|breach| breach.culprit).collect();
        if !culprits.is_empty() {
            chain = checker.blame(moment, &culprits, flaw)?;
        }
    }
    let describe = |breach: &Breach<'_>| {
        let (demand, culprit) = (breach.demand.as_str(), checker.quote(moment.body, breach.culprit));
        let state = if breach.demand == Demand::Unbound { "bound" } else { "unbound" };
        format!("argument {} must be {demand}, but {culprit} is {state}", breach.position + 1)
    };
    let name = checker.indicator(moment.goal.term);
    let (message, related) = match &breaches[..] {
        [only] => (
            format!("this call breaks the mode of {name}: {}", describe(only)),
            vec![(only.usage.location, "the mode is declared here".into())],
        ),
        all => (
            format!("this call fits none of the {} modes of {name}", all.len()),
            all.iter().map(|breach| (breach.usage.location, describe(breach))).collect(),
        ),
    };
    let hint = Some("mend the call, or declare this mode too if it is meant".into());
    let location = checker.location(moment.body, moment.goal.term);
    Some(Finding { chain, related, hint, ..Finding::new(&RULE, true, location, message) })
}

fn possible(checker: &Checker<'_>, moment: Moment<'_>) -> Option<Finding> {
    let arguments = checker.program.terms.arguments(moment.goal.term);
    let is_kept = |usage: &Usage| usage.demands.iter().all(|&(at, demand)| demand.is_met(moment, arguments[at]));
    let usages = checker.declared.of(moment.goal.callee).find(|usages| !usages.iter().any(is_kept))?;
    let message = format!("this call may break the mode of {}", checker.indicator(moment.goal.term));
    Some(Finding {
        chain: checker.chain(moment.visit.activation, &[]),
        related: usages.iter().map(|usage| (usage.location, "the mode is declared here".into())).collect(),
        ..Finding::new(&RULE, false, checker.location(moment.body, moment.goal.term), message)
    })
}
