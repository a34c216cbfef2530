//! Terms as a domain sees them: cells in prefix order.

use serde::{Deserialize, Serialize};

/// A variable of a state: a clause's variable, or an argument position of a pattern.
pub type Var = u32;

/// The identity of a constant, or the name and arity of a compound. Equal only if surely the same,
/// and different only if surely not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Functor {
    /// Stands for a name or an integer.
    pub name: u32,
    /// 0 for a constant.
    pub arity: u32,
}

/// One node of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Cell {
    /// A variable of the state.
    Var(Var),
    /// A known functor. Its arguments follow.
    Functor(Functor),
    /// Some atomic term.
    Atomic,
    /// Some ground term.
    Ground,
    /// Some term that is no variable and has just the variables of the terms that follow, of which
    /// there are this many, each at most as often as they have it.
    Opaque(u32),
}

impl Cell {
    /// How many terms follow as its arguments.
    #[inline]
    pub fn arity(self) -> usize {
        match self {
            Cell::Functor(Functor { arity, .. }) | Cell::Opaque(arity) => arity as usize,
            Cell::Var(_) | Cell::Atomic | Cell::Ground => 0,
        }
    }
}

/// One whole term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term<'a>(pub &'a [Cell]);

impl<'a> Term<'a> {
    /// The principal node.
    #[inline]
    pub fn root(self) -> Cell {
        self.0[0]
    }

    /// The variable that the term is, if it is one.
    #[inline]
    pub fn as_var(self) -> Option<Var> {
        match self.root() {
            Cell::Var(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether it has no [`Cell::Opaque`], so that its variables' values are subterms of its value.
    #[inline]
    pub fn is_transparent(self) -> bool {
        !self.0.iter().any(|cell| matches!(cell, Cell::Opaque(1..)))
    }

    /// The terms under the root.
    #[inline]
    pub fn arguments(self) -> Terms<'a> {
        Terms(&self.0[1..])
    }

    /// Each occurrence of a variable.
    #[inline]
    pub fn variables(self) -> impl Iterator<Item = Var> + Clone + 'a {
        Terms(self.0).variables()
    }
}

/// Whole terms, one after another: the arguments of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terms<'a>(pub &'a [Cell]);

impl<'a> Terms<'a> {
    /// Each occurrence of a variable.
    #[inline]
    pub fn variables(self) -> impl Iterator<Item = Var> + Clone + 'a {
        self.0.iter().filter_map(|cell| match *cell {
            Cell::Var(variable) => Some(variable),
            _ => None,
        })
    }

    /// The terms, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Term<'a>> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let (mut length, mut missing) = (1, rest.first()?.arity());
            while missing > 0 {
                missing = missing - 1 + rest.get(length)?.arity();
                length += 1;
            }
            let (first, others) = rest.split_at(length);
            rest = others;
            Some(Term(first))
        })
    }
}
