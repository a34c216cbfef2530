//! `M = N + 1` for `M is N + 1`.

use super::RULE;
use crate::builtins::{Flag, Gives, Sort};
use crate::check::Finding;
use crate::check::checker::Checker;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::check::unit::Unit;
use crate::syntax::{Node, TermId};

pub fn unevaluated(checker: &Checker<'_>, site: Site<'_>) -> Option<Finding> {
    let (program, terms) = (checker.program, &checker.program.terms);
    let ("=", &[result, expression]) = site.call() else { return None };
    let (operator @ ("+" | "-" | "*" | "//" | "mod" | "rem" | "<<" | ">>"), &[left, right]) = program.parts(expression)
    else {
        return None;
    };
    let variable = terms.as_variable(result)?;
    let is_literal = |term| matches!(terms.node(term), Node::Integer(_));
    let is_operand = |term| is_literal(term) || program.is_variable(term) && !site.is_new(term);
    if site.setting().is_tested
        || !is_operand(left)
        || !is_operand(right)
        || operator == "//" && !is_literal(left) && !site.is_new(result)
    {
        return None;
    }
    let is_number = |term| is_literal(term) || terms.as_variable(term).is_some_and(|it| is_numeric(site.unit, it));
    let is_evaluated = site.later().any(|later| later.has(Flag::Evaluates) && later.has_variable(variable));
    let is_needed = site.later().any(|later| takes_integer(later, variable));
    // A counter is handed on in the place that it came in at.
    let is_counter = || {
        let mut calls = site.later().filter(|later| later.predicate() == site.unit.clause.map(|it| it.1.predicate));
        is_literal(right)
            && calls.any(|call| {
                call.arguments()
                    .iter()
                    .zip(site.unit.head_arguments())
                    .any(|(&new, &old)| terms.node(new) == terms.node(result) && terms.node(old) == terms.node(left))
            })
    };
    // `Key-1` is a pair and `name//2` an indicator, and some programs work on sums as terms.
    let is_sum = !matches!(operator, "-" | "//") && is_number(left) && is_number(right)
        || operator == "+" && is_literal(right) && !is_symbolic(checker, site, expression);
    let message = format!("{} builds a term, and does not work out a number", site.quote(site.term));
    (is_needed || !is_evaluated && (is_sum || is_counter()))
        .then(|| Finding::new(&RULE, Certainty::Likely, site.location(), message).with_hint("write `is` for `=`"))
}

/// Whether the goal is a built-in that has an integer at the variable's place.
fn takes_integer(site: Site<'_>, variable: u32) -> bool {
    let gives = site.builtin().into_iter().flat_map(|builtin| &builtin.gives);
    gives.zip(site.arguments()).any(|(&gives, &it)| {
        gives == Gives::One(Sort::Integer) && site.unit.program.terms.as_variable(it) == Some(variable)
    })
}

fn is_numeric(unit: &Unit<'_>, variable: u32) -> bool {
    let is_evaluated =
        |site: Site<'_>| site.has(Flag::Evaluates) && site.nested.is_empty() && site.has_variable(variable);
    unit.sites().any(|site| is_evaluated(site) || takes_integer(site, variable))
}

/// Whether a head of the clause's predicate has a term with this functor.
fn is_symbolic(checker: &Checker<'_>, site: Site<'_>, expression: TermId) -> bool {
    let (program, terms) = (checker.program, &checker.program.terms);
    let name = terms.functor(expression).map(|it| it.0);
    let mut clauses = site.unit.clause.iter().flat_map(|it| &program.predicates[it.1.predicate].clauses);
    clauses.any(|&id| terms.names(program.clauses[id].head).any(|it| Some(it) == name))
}
