//! Terms as sets of variables.

use smallvec::SmallVec;

use super::Bits;
use crate::domains::{Term, Terms, Var};

/// The variables of a term that are not ground.
#[derive(Clone, Debug, Default)]
pub struct Occurrences<B> {
    pub all: B,
    /// Those that it has more than once.
    pub repeated: B,
}

impl<B: Bits> Occurrences<B> {
    #[inline]
    pub fn of(term: Term<'_>, nonground: &B) -> Self {
        let mut found = Occurrences::<B>::default();
        for x in term.variables().filter(|&x| nonground.has(x)) {
            if found.all.has(x) { found.repeated.put(x) } else { found.all.put(x) }
        }
        found
    }
}

/// An argument of a call that is not ground.
pub struct Argument<'a, B> {
    pub position: Var,
    pub term: Term<'a>,
    pub variables: Occurrences<B>,
}

pub type Arguments<'a, B> = SmallVec<[Argument<'a, B>; 12]>;

/// Fills `arguments` with those of `terms` that have a variable of `nonground`.
#[inline]
pub fn open_arguments<'a, B: Bits>(terms: Terms<'a>, nonground: &B, arguments: &mut Arguments<'a, B>) {
    if nonground.is_none() {
        return;
    }
    for (position, term) in (0..).zip(terms.iter()) {
        let variables = Occurrences::of(term, nonground);
        if !variables.all.is_none() {
            arguments.push(Argument { position, term, variables });
        }
    }
}
