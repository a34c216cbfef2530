//! `instantiation-error`.

use crate::builtins::{self, Need};
use crate::check::blame::Flaw;
use crate::check::body::{Callee, Goal};
use crate::check::checker::Checker;
use crate::check::declared::Demand;
use crate::check::moment::Moment;
use crate::check::{Finding, Rule};
use crate::report::diagnostic::Severity;
use crate::syntax::{Node, TermId};

type Alternatives = &'static [Vec<(usize, Need)>];

pub const RULE: Rule = Rule {
    code: "instantiation-error",
    severity: Severity::Error,
    summary: "A built-in surely gets an unbound variable where it needs a value.",
    explanation: "\
The goal raises an instantiation error. Goals inside `findall/3`, `forall/2` and their kin count too. Goals inside a \
`catch/3` that would catch the error do not.

With `--possible`: each built-in whose needs are not proved to be met.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    for (body, goal, visits) in checker.goals() {
        let (alternatives, arguments) = needs(checker, goal);
        if alternatives.is_empty() {
            continue;
        }
        let location = checker.location(body, goal.term);
        let proved = checker.moments(body, goal, visits).find_map(|moment| {
            let culprits = culprits(checker, moment)?;
            Some((checker.blame(moment, &culprits, Flaw::Unbound)?, culprits))
        });
        if let Some((chain, culprits)) = proved {
            let mut names: Vec<String> = Vec::new();
            for name in culprits.iter().map(|&culprit| checker.quote(body, culprit)) {
                names.extend((!names.contains(&name)).then_some(name));
            }
            let message = match &names[..] {
                [name] => format!("{} needs a value for {name}, which is unbound here", checker.indicator(goal.term)),
                _ => format!(
                    "{} needs a value for {}, which are unbound here",
                    checker.indicator(goal.term),
                    names.join(" or ")
                ),
            };
            let later = body.goals.iter().filter(|later| later.number > goal.number);
            let hint = hint(checker, later, culprits[0], &names[0], goal);
            findings.push(Finding { chain, hint: Some(hint), ..Finding::new(&RULE, true, location, message) });
        } else if checker.settings.possible {
            let is_unproved = |&moment: &Moment<'_>| {
                let is_met = |&(position, need): &(usize, Need)| demand(need).is_met(moment, arguments[position]);
                !alternatives.iter().any(|needs| needs.iter().all(is_met))
            };
            findings.extend(checker.moments(body, goal, visits).find(is_unproved).map(|moment| {
                let message =
                    format!("{} may get an unbound variable where it needs a value", checker.indicator(goal.term));
                let chain = checker.chain(moment.visit.activation, &[]);
                Finding { chain, ..Finding::new(&RULE, false, location, message) }
            }));
        }
    }
}

/// If the goal surely raises: for each way to call it, an unbound variable that stands in the way.
pub fn culprits(checker: &Checker<'_>, moment: Moment<'_>) -> Option<Vec<TermId>> {
    let (alternatives, arguments) = needs(checker, moment.goal);
    let culprit = |&(position, need): &(usize, Need)| demand(need).culprit(moment, arguments[position]);
    let culprits: Option<Vec<_>> = alternatives.iter().map(|needs| needs.iter().find_map(culprit)).collect();
    culprits.filter(|culprits| !culprits.is_empty())
}

/// The alternatives of the goal's row, and the arguments that they speak of.
fn needs<'a>(checker: &Checker<'a>, goal: &'a Goal<'_>) -> (Alternatives, &'a [TermId]) {
    let (row, arguments) = match goal.callee {
        Callee::Variable => (builtins::lookup("call", 1), std::slice::from_ref(&goal.term)),
        _ => (goal.row(), checker.program.terms.arguments(goal.term)),
    };
    (row.map_or(&[], |row| &row.needs), arguments)
}

fn demand(need: Need) -> Demand {
    if need == Need::Ground { Demand::Ground } else { Demand::Bound }
}

fn hint<'a>(
    checker: &Checker<'_>,
    mut later: impl Iterator<Item = &'a Goal<'a>>,
    culprit: TermId,
    name: &str,
    goal: &Goal<'_>,
) -> String {
    let terms = &checker.program.terms;
    let is_culprit = |variable| terms.node(culprit) == Node::Var(variable);
    if name == "`_`" {
        "nothing can bind a `_`; use a variable that an earlier goal binds".into()
    } else if !goal.new_variables.iter().any(is_culprit) {
        format!("bind {name} before this goal, here or in the caller")
    } else if later.any(|later| terms.variables(later.term).any(is_culprit)) {
        format!("{name} first occurs here; if a later goal binds it, move that goal before this one")
    } else {
        format!("{name} first occurs here; is it misspelt?")
    }
}
