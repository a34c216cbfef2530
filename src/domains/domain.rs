//! The operations that a domain supplies, each with its obligation.

use std::fmt::Debug;
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Facts, Functor, Term, Terms, Var};

/// A description of a set of substitutions, each of which maps every [`Var`] to a term,
/// possibly a cyclic one. (A variable under a cycle occurs infinitely often, so it repeats.)
///
/// A variable that was never defined, or has been forgotten, is *unused*: it stands for some ground
/// term and costs nothing. There is no bottom element: an operation returns `false` when it
/// proves that no substitution is left, and the state is then dropped.
///
/// Operations should be monotone, and patterns with one meaning should be equal.
pub trait Domain: Clone + Eq + Hash + Debug + Send + Sync + Serialize + DeserializeOwned + 'static {
    /// Whether functors matter to the domain. If not, clauses that differ only in them are
    /// evaluated once, and a compound term is given as one functor over its variables.
    const READS_FUNCTORS: bool = false;

    /// Whether the domain is told what a failed test or an untaken cut implies, and the other
    /// facts that follow from control.
    const READS_CONTROL: bool = false;

    /// Whether [`Domain::is_new`] proves it of a variable that was just defined as [`Value::Free`].
    const TELLS_NEW: bool = false;

    /// The state in which every variable is unused.
    fn unused() -> Self;

    /// Gives the unused variable `x` a value. Nothing is bound.
    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work);

    /// Makes the variables unused, and keeps what is known of the others.
    fn forget(&mut self, variables: &[Var], work: &mut Work);

    /// Covers every success of `x = term`, without occurs check. `x` may occur in `term`.
    #[must_use]
    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool;

    /// Covers the substitutions in which `x` has the property. Nothing is bound.
    #[must_use]
    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool;

    /// The pattern in which variable `i` is the `i`th of `arguments`, and the others are unused.
    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self;

    /// Covers every way to bind the variables in `arguments`, to one another and to new terms,
    /// that makes `arguments` fit the pattern `success`. This is the return from a call.
    /// `success` need not come from this state's own projection.
    #[must_use]
    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool;

    /// Covers `other` too. Returns `false`, and changes nothing, if it did already.
    /// Every chain of joins must end.
    fn join(&mut self, other: &Self, work: &mut Work) -> bool;

    /// Whether joining `other` would change nothing. Worth overriding only for speed.
    fn covers(&self, other: &Self, work: &mut Work) -> bool {
        !self.clone().join(other, work)
    }

    /// Whether `x` surely has the property. `false` is always sound.
    fn knows(&self, x: Var, property: Property) -> bool;

    /// What is proved of `terms`, numbered from 0.
    fn facts(&self, terms: Terms<'_>) -> Facts;

    /// Whether `x` is surely an unbound variable that occurs in no other variable's term.
    fn is_new(&self, _x: Var) -> bool {
        false
    }

    /// How costly an operation on this state is, where one on a small state is 50. Where these add up to too much, the analysis falls
    /// back on groundness. The same state must always have the same size.
    fn size(&self) -> u64 {
        50
    }

    /// The principal functor that `x` surely has.
    fn functor(&self, _x: Var) -> Option<Functor> {
        None
    }
}

/// What a newly defined variable stands for.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// A new variable.
    Free,
    /// Any term whose variables are new and do not repeat. It may be a variable, or ground.
    Linear,
    /// Any term whose variables are new.
    Any,
    /// This term, in which the defined variable does not occur.
    Term(Term<'a>),
    /// Any term made of some of the variable occurrences in this variable's value: a subterm,
    /// for one. It may be a variable, or ground.
    PartOf(Var),
}

/// What a type test asks of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// It has no variables.
    Ground,
    /// It is an unbound variable.
    Free,
    /// It is not a variable.
    Bound,
    /// It is a constant.
    Atomic,
    /// It has a functor and arguments.
    Compound,
}

/// The limits that an operation works within, and whether it met one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Work {
    /// The size of a state past which a domain widens, in its own units: sharing groups, say.
    pub budget: usize,
    /// How many levels of functors a pattern keeps.
    pub depth: u32,
    pub(crate) projection: Projection,
    /// Set by a projection that added sharing groups to save time.
    pub(crate) is_inexact: bool,
    /// Set by an operation that gave up precision to stay within the budget.
    pub widened: bool,
}

/// What the pattern that [`Domain::project`] is asked for will be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    Precise,
    /// Whether one state covers another depends on it, so it is worth far more time.
    Exact,
    /// It is the call pattern of one of the program's predicates, so each distinction costs an entry in the table.
    /// There is a bit for each of the first 64 arguments, set if the callee looks at that argument's functor.
    Call {
        inspected: u64,
    },
}

impl Work {
    /// For operations that cannot make a state grow.
    pub fn unlimited() -> Work {
        Work { budget: usize::MAX / 8, ..Work::default() }
    }
}

impl Default for Work {
    fn default() -> Self {
        Work { budget: 32, depth: 3, projection: Projection::Precise, is_inexact: false, widened: false }
    }
}
