//! The parts of a Ciao assertion.

use crate::syntax::{Atoms, TermId, Terms};

/// The operands of an assertion's connectives as written, each with the connective before it.
/// Systems give those different priorities, so that how they nest says nothing.
pub fn assertion_fields<'a>(terms: &Terms, atoms: &'a Atoms, body: TermId) -> Vec<(&'a str, TermId)> {
    let (mut fields, mut pending) = (Vec::new(), vec![("", body)]);
    while let Some((before, term)) = pending.pop() {
        match terms.functor(term).map(|(name, arguments)| (atoms.text(name), arguments)) {
            Some((connective @ ("::" | ":" | "=>" | "+" | "#" | "*" | "/" | "is"), &[left, right])) => {
                pending.extend([(connective, right), (before, left)]);
            }
            _ => fields.push((before, term)),
        }
    }
    fields
}
