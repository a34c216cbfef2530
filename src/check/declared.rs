//! Holding a call against the usages that are declared for its predicate.

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use crate::builtins::Need;
use crate::program::Usage;
use crate::syntax::TermId;
use crate::types::Type;
use crate::typing::{Description, TypeList};

/// A need that a call surely does not meet.
pub struct Breach<'a> {
    pub usage: &'a Usage,
    pub position: usize,
    pub need: Need,
    /// The argument, or the unbound variable in it.
    pub culprit: TermId,
}

/// The alternatives of each notation that speaks of the callee.
pub fn usages(site: Site<'_>) -> impl Iterator<Item = &[Usage]> {
    let all = site.predicate().map_or(&[][..], |id| &site.unit.program.predicates[id].usages);
    all.chunk_by(|one, other| one.notation == other.notation)
}

/// A breach of each alternative, if the call surely breaks them all.
pub fn broken_at<'c>(state: CallState<'c>) -> Option<Vec<Breach<'c>>> {
    let (site, unit) = (state.site, state.site.unit);
    // The lists that a grammar rule passes on break nothing.
    let breach = |usage: &'c Usage| {
        usage.needs.iter().zip(site.arguments()).enumerate().find_map(|(position, (&need, &argument))| {
            let culprit = state.culprit(need?, argument).filter(|&term| !unit.is_added(term))?;
            Some(Breach { usage, position, need: need?, culprit })
        })
    };
    usages(site).find_map(|alternatives| alternatives.iter().map(breach).collect())
}

/// By position, the terms that a PlDoc line allows.
pub fn types(checker: &Checker<'_>, usage: &Usage) -> TypeList {
    let meaning = |(_, text): &(String, String)| {
        let loosely = match &text[..] {
            "atom" | "string" | "codes" | "chars" => "text",
            "float" => "number",
            other => other,
        };
        Description::of_text(loosely).meaning(checker.program, &mut checker.types()).map_or(Type::ANY, |it| it.0)
    };
    usage.arguments.iter().map(meaning).collect()
}

/// For each PlDoc line a position at which the call surely has another type, if it breaks them all so.
pub fn mistyped_at<'c>(checker: &Checker<'_>, state: CallState<'c>) -> Option<Vec<(&'c Usage, usize)>> {
    let has_type = |usage: &Usage| usage.arguments.iter().any(|it| !it.1.is_empty());
    let alternatives = usages(state.site).find(|all| state.typed.is_some() && all.iter().all(has_type))?;
    let given = checker.argument_types(state);
    let misfit = |usage: &'c Usage| {
        let wanted = types(checker, usage);
        Some((usage, given.iter().zip(wanted).position(|it| checker.types().are_disjoint(*it.0, it.1))?))
    };
    alternatives.iter().map(misfit).collect()
}
