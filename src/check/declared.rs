//! Holding a call against the usages that are declared for its predicate.

use super::site::Site;
use super::state::CallState;
use crate::builtins::Need;
use crate::program::Usage;
use crate::syntax::TermId;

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
