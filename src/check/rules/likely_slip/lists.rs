//! `[X, Xs]` for `[X|Xs]`.

use super::RULE;
use crate::check::Finding;
use crate::check::finding::Certainty;
use crate::check::site::Site;
use crate::syntax::{Atom, TermId};

/// The goal is a recursive call, and has the last element of a list in the head where the head has that list.
pub fn comma_for_bar(site: Site<'_>) -> Option<Finding> {
    let (program, terms, (_, clause)) = (site.unit.program, &site.unit.program.terms, site.unit.clause?);
    site.predicate().filter(|&id| id == clause.predicate)?;
    let is_slip = |position: usize, list: TermId, passed: TermId| {
        let items = terms.list_items(list, |cell| cell).filter(|items| items.len() > 1)?;
        let last = terms.as_variable(passed).filter(|&it| terms.as_variable(items[items.len() - 1]) == Some(it))?;
        // A walk over a tree recurses on the other elements too, or has a clause for the leaves, which are no lists.
        let is_element = |it: TermId| {
            items[..items.len() - 1].iter().any(|&item| terms.node(item) == terms.node(it))
                && terms.as_variable(it) != Some(last)
        };
        let is_tree = site.unit.sites().any(|other| {
            other.callee == site.callee && other.arguments().get(position).is_some_and(|&it| is_element(it))
        });
        let mut others = program.predicates[clause.predicate]
            .clauses
            .iter()
            .map(|&it| terms.arguments(program.clauses[it].head)[position]);
        let is_list = |it: TermId| match terms.functor(it) {
            Some((Atom::CONS, _)) => {
                it == list || terms.list_items(it, |cell| cell).is_none_or(|items| items.len() == 1)
            }
            other => other.is_none_or(|it| it.0 == Atom::NIL),
        };
        (!is_tree && others.all(is_list)).then_some((list, passed))
    };
    let mut pairs = site.unit.head_arguments().iter().zip(site.arguments()).enumerate();
    let (list, passed) = pairs.find_map(|(position, (&list, &passed))| is_slip(position, list, passed))?;
    let message =
        format!("{} is an element of this list, but the clause goes on with it as the rest", site.quote(passed));
    let finding = Finding::new(&RULE, Certainty::Likely, program.locate(list, clause.location), message);
    Some(
        finding
            .with_related(site.location(), "it goes on here")
            .with_hint(format!("write `|` for the comma before {}", site.quote(passed))),
    )
}
