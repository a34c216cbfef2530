//! The constraints between vertices. Both [`super::graph`] and [`super::spread`] solve them, each for its own question.

use super::token::{Functor, Token, Vertex};
use crate::domains::Property;

#[derive(Clone, Copy)]
pub struct Constraint {
    pub source: Vertex,
    pub rule: Rule,
    pub target: Vertex,
}

/// What the target gets of the source's terms.
#[derive(Clone, Copy)]
pub enum Rule {
    Copy,
    /// The same terms, which have been made equal to one of this vertex and so are ground if those are.
    AsGroundAs(Vertex),
    /// Those that may have the property.
    Filter(Property),
    /// One argument, or all, of the compounds that may have the functor.
    Select(Option<Functor>, Option<u32>),
    /// An argument, once the term has been unified with this functor over new variables.
    Part(Functor, u32),
    /// The terms that have the functor already.
    Kept(Functor),
    /// All, if this vertex may be unbound.
    IfUnbound(Vertex),
    /// All, if this vertex has any term.
    IfAny(Vertex),
    /// What each is once it has been made equal to one of this vertex.
    Refine(Vertex),
    /// Those that are bound, and else the terms of this vertex.
    Fill(Vertex),
    /// What this vague token is if it equals one of them.
    Narrow(Token),
    /// What the builder makes of each token under this number. With `true`, it makes compounds out of names.
    Watch(u32, bool),
    /// No token. The source's terms are arguments of the target's.
    Inside,
    /// No token. The target's terms are the source's, but for their module qualifiers.
    Near,
    /// No token. The source's terms are unified with the target's, and so may bind their variables.
    Binds,
}

/// What becomes of [`super::token::FRESH`] in a vertex.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Freshness {
    #[default]
    Kept,
    /// None can get there.
    Dropped,
    /// From here on something else holds the variable too, so it is lost.
    Shared,
}
