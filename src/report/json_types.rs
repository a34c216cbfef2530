//! Types and determinism in the JSON report.

use std::cell::RefCell;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Analysis;
use crate::domains::Facts;
use crate::types::{Names, Type};
use crate::typing::{TypedCall, Typing};

/// The types of one program, with the names that the report has given them so far.
pub struct Typed<'a> {
    pub typing: &'a Typing,
    pub names: RefCell<Names<'a>>,
}

impl<'a> Typed<'a> {
    /// `taken` names belong to the programs before it.
    pub fn of(analysis: &'a Analysis<'a>, taken: usize) -> Option<Self> {
        let typing = analysis.outcome.typing.as_ref()?;
        Some(Typed { typing, names: Names::new(&typing.types, &analysis.program.atoms, taken).into() })
    }

    /// Adds the keys of a state whose variables have these names and types.
    pub fn add_keys<M: SerializeMap>(
        &self,
        map: &mut M,
        facts: &Facts,
        names: &[&str],
        types: &[Type],
    ) -> Result<(), M::Error> {
        let all = || names.iter().zip(types).zip(0..).map(|((name, &of), x)| (name, of, facts.is_free(x)));
        let words = |(name, of, is_free): (_, Type, _)| match () {
            _ if is_free => Some((name, vec!["var"])),
            _ if of.is_mode() => None,
            _ => Some((name, self.typing.types.words(of).collect())),
        };
        map.serialize_entry("types", &Entries(|| all().filter_map(words)))?;
        let informative = || all().filter(|it| !it.1.is_mode());
        map.serialize_entry(
            "regular_types",
            &Entries(|| informative().map(|it| (it.0, self.names.borrow_mut().text(it.1)))),
        )
    }
}

/// Adds the keys that say how many answers the calls have.
pub fn add_determinism<M: SerializeMap>(map: &mut M, call: &TypedCall) -> Result<(), M::Error> {
    map.serialize_entry("determinism", call.determinism().as_str())?;
    map.serialize_entry("leaves_no_choice_point", &!call.answers.may_leave_choice)
}

/// Serialises as an object with the items of a fresh iterator.
pub struct Entries<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Entries<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}
