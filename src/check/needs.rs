//! Which arguments of a goal need a value.

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use super::unit::Unit;
use crate::builtins::{self, Need};
use crate::program::{Callee, PredicateId};
use crate::syntax::TermId;

/// How many calls deep a variable is followed to a built-in that needs it.
const DEPTH: u32 = 3;
/// A predicate with more clauses is not looked into.
const MOST_CLAUSES: usize = 8;

type Alternatives = &'static [Vec<(usize, Need)>];

/// What the goal's built-in needs, and the written arguments. A variable as a goal is one of `call/1`.
pub fn of(site: Site<'_>) -> (Alternatives, &[TermId]) {
    let (builtin, arguments) = match site.callee {
        // `findall/3` and its like answer for their goal.
        Callee::Unknown
            if site.parent().is_some_and(|it| {
                of(it).0.iter().flatten().any(|need| it.arguments().get(need.0) == Some(&site.term))
            }) =>
        {
            (None, &[][..])
        }
        Callee::Unknown if site.extra == 0 => {
            (builtins::lookup("call", 1), std::slice::from_ref(&site.unit.body[site.id].term))
        }
        _ => (site.builtin(), site.arguments()),
    };
    (builtin.map_or(&[], |builtin| &builtin.needs), arguments)
}

/// If the goal raises when these variables are unbound: for each way to call it, one that stands in the way.
pub fn culprits_if(site: Site<'_>, is_unbound: impl Fn(TermId) -> bool) -> Option<Vec<TermId>> {
    let ((alternatives, arguments), terms) = (of(site), &site.unit.program.terms);
    let culprit = |&(position, need): &(usize, Need)| {
        let mut parts =
            terms.subterms(*arguments.get(position)?).take(if need == Need::Ground { usize::MAX } else { 1 });
        parts.find(|&part| is_unbound(part))
    };
    let culprits: Option<Vec<_>> = alternatives.iter().map(|needs| needs.iter().find_map(culprit)).collect();
    culprits.filter(|culprits| !culprits.is_empty())
}

/// The same, if the goal surely raises in this state.
pub fn culprits(state: CallState<'_>) -> Option<Vec<TermId>> {
    culprits_if(state.site, |term| state.is_unbound(term))
}

/// The goal that raises if this one is called while the variable is unbound: itself, or one in each clause of its callee.
pub fn needer<'a>(checker: &Checker<'a>, site: Site<'a>, variable: u32) -> Option<Site<'a>> {
    needer_within(checker, site, variable, DEPTH)
}

fn needer_within<'a>(checker: &Checker<'a>, site: Site<'a>, variable: u32, depth: u32) -> Option<Site<'a>> {
    let is_it = |term| checker.program.terms.as_variable(term) == Some(variable);
    match site.predicate().filter(|_| depth > 0) {
        Some(id) => argument_needer(checker, id, site.arguments().iter().position(|&it| is_it(it))?, depth - 1),
        None => culprits_if(site, is_it).map(|_| site),
    }
}

fn argument_needer<'a>(checker: &Checker<'a>, id: PredicateId, position: usize, depth: u32) -> Option<Site<'a>> {
    let predicate = &checker.program.predicates[id];
    if !predicate.is_closed() || predicate.clauses.len() > MOST_CLAUSES {
        return None;
    }
    let in_clause = |unit| parameter_needer_within(checker, unit, position, depth);
    let needers: Vec<_> = checker.units_of(id).map(in_clause).collect::<Option<_>>()?;
    needers.first().copied().filter(|_| needers.len() == predicate.clauses.len())
}

/// The goal that raises if the clause is tried with this argument unbound.
pub fn parameter_needer<'a>(checker: &Checker<'a>, unit: &'a Unit<'a>, position: usize) -> Option<Site<'a>> {
    parameter_needer_within(checker, unit, position, DEPTH)
}

fn parameter_needer_within<'a>(
    checker: &Checker<'a>,
    unit: &'a Unit<'a>,
    position: usize,
    depth: u32,
) -> Option<Site<'a>> {
    let variable = unit.parameter(position)?;
    needer_within(checker, unit.sites().find(|site| site.has_variable(variable))?, variable, depth)
}
