//! What an analysis is asked for.

use crate::domains::{DynDomain, Work};
use crate::normaliser::Hazard;
use crate::solver::SolverKind;

/// Which calls of a predicate are analysed apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Context {
    /// Those with different call patterns.
    #[default]
    Pattern,
    /// Those that differ in this many of the last call sites. With 0, none.
    CallSites(u32),
}

/// How much of the result is wanted. Each includes those before it, but `Activations` has no `own_calls` or `losses`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Patterns,
    #[default]
    Points,
    Activations,
}

#[derive(Clone)]
pub struct Configuration {
    pub domain: DynDomain,
    pub solver: SolverKind,
    pub oldt: bool,
    pub context: Context,
    pub work: Work,
    pub trusts_meta_calls: bool,
    pub verify: bool,
    pub detail: Detail,
    /// Work out types and determinism too.
    pub infers_types: bool,
    /// Give each clause its states and each predicate its types, joined over the calls. The activations have them apart.
    pub joins_states: bool,
    /// Allowed for even if no code that is reached has it.
    pub least_hazard: Hazard,
}
