//! One row of the table.

/// What a built-in needs and does. If a model of the same name exists, it runs after the row.
#[derive(Clone, Debug)]
pub struct Row {
    pub name: &'static str,
    /// One for each argument.
    pub outcomes: Vec<Outcome>,
    /// The call raises an instantiation error unless it meets every need of one alternative.
    /// Positions count from 0. Empty if nothing is needed.
    pub needs: Vec<Vec<(usize, Need)>>,
    /// It never succeeds: `throw/1`, `halt/0`.
    pub never_succeeds: bool,
    /// It reads or changes the world, so that its order among goals matters.
    pub side_effect: bool,
    /// It can produce a name that occurs nowhere in the program: `atom_codes/2`, `read/1`.
    pub makes_names: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Not a variable.
    Bound,
    Ground,
}

/// What success does to an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Unchanged,
    /// Unified with an atomic term.
    Atomic,
    /// Unified with a ground term.
    Ground,
    /// Unified with a new term in which no variable repeats.
    Linear,
    /// Unified with a new term, which may be anything. Arguments with this outcome may share.
    Any,
}
