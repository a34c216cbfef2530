//! What the code is made for, and what a program does that breaks the rules of pure logic.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::flows::{Flows, Mutated, Site};
use crate::syntax::Atom;

/// What the reader of the code can use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub reads_functors: bool,
    pub reads_control: bool,
    pub trusts_meta_calls: bool,
    /// Emit `Op::Before` and `Op::Probe`.
    pub marks_goal_starts: bool,
    /// Emit `Op::Mark`.
    pub has_marks: bool,
    /// Number functors by their text, so that an edit elsewhere leaves a clause's code as it is.
    pub has_stable_functors: bool,
    /// Keep every term whole, with its place in the source, and leave built-ins that give types to `Op::Typed`.
    pub keeps_terms: bool,
    /// With `keeps_terms`: the code is for the flow analysis, which must see every term that a built-in is given.
    pub is_for_flows: bool,
}

/// A way in which a term can change other than by being passed to a goal. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Hazard {
    #[default]
    None,
    /// A variable may be bound by a goal that does not mention it.
    DelayedGoals,
    /// A call may alias its arguments to variables that it was not given.
    GlobalVariables,
    /// An argument of any term may be replaced by a ground term.
    GroundMutation,
    /// An argument of any term may be replaced by anything.
    Mutation,
}

/// Whether an attempt is to have flows. The first goes without, since most programs need none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FlowUse {
    #[default]
    Untried,
    Wanted,
    GivenUp,
}

/// What the code is made to be sound for. The analysis starts by assuming nothing, and starts again
/// when it reaches something that needs more.
#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    pub hazard: Hazard,
    /// The name and arity of what is asserted without being declared dynamic.
    pub asserted: BTreeSet<(Atom, u32)>,
    /// Without these, a variable may be any goal, and the hazard may strike any term.
    pub flows: Option<Arc<Flows>>,
    pub flow_use: FlowUse,
    /// The functors that are changed in place. The flow analysis and the main one must agree on them, to follow the same closures.
    pub mutated: Mutated,
    /// The sites at which the flows must follow guesses, and how often more were found.
    pub confirmed: ahash::HashSet<Site>,
    pub rounds: u32,
}

impl Assumptions {
    pub fn mutates(&self) -> bool {
        self.hazard >= Hazard::GroundMutation
    }
}
