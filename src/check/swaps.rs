//! Whether a call would be right with two of its arguments swapped.

use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use crate::types::Type;
use crate::typing::{TypeList, join_into};

impl Checker<'_> {
    /// The hint, if the arguments do not fit the types `wanted` and just one swap makes them.
    pub fn swap_hint(&self, site: Site<'_>, given: &[Type], wanted: &[Type]) -> Option<String> {
        let fits = |from: usize, to: usize| !self.types().are_disjoint(given[from], wanted[to]);
        let count = given.len().min(wanted.len());
        let wrong = Vec::from_iter((0..count).filter(|&it| !fits(it, it)));
        let &first = wrong.first()?;
        // A term that is welcome anywhere is no sign.
        let mends = |&other: &usize| {
            wrong[1..].iter().all(|&it| it == other)
                && fits(first, other)
                && fits(other, first)
                && wanted[other] != Type::ANY
        };
        let mut others = (0..count).filter(mends);
        let other = others.next().filter(|_| others.next().is_none())?;
        let [one, other] = [first.min(other), first.max(other)].map(|it| site.quote(site.arguments()[it]));
        Some(format!("did you swap these arguments? {one} and {other} would each fit in the other's place"))
    }

    /// The same for a call of a predicate, which is held against all the answers that it gives to other calls.
    pub fn swap_hint_for_call(&self, state: CallState<'_>) -> Option<String> {
        let mut answers: Option<TypeList> = None;
        for (_, call) in self.invocations_of(state.site.predicate()?).filter_map(|it| it.1) {
            let success = call.success.as_ref().and_then(|it| it.get(..state.site.arguments().len()));
            join_into(&mut self.types(), &mut answers, success);
        }
        self.swap_hint(state.site, &self.argument_types(state), &answers?)
    }

    /// The same from the text alone.
    pub fn swap_hint_for_heads(&self, site: Site<'_>) -> Option<String> {
        let types_of = |term| self.written_types(self.program.terms.arguments(term));
        let mut heads = None;
        for &clause in &self.program.predicates[site.predicate()?].clauses {
            let own = types_of(self.program.clauses[clause].head);
            join_into(&mut self.types(), &mut heads, Some(&own));
        }
        self.swap_hint(site, &types_of(site.term), &heads?)
    }
}
