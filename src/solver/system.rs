//! What a solver sees of a problem.

/// A variable of a constraint system. A system numbers its own, densely, as it meets them.
pub type Unknown = u32;

/// Constraints `x ⊒ t` whose right-hand sides are computation trees: an evaluation pushes the
/// tree's next steps. Several steps are independent branches, and none is bottom.
pub trait System {
    /// The default is bottom.
    type Value: Clone + Default;
    /// What is left of an evaluation once it has asked for a value.
    type Continuation: Clone;

    fn constraint_count(&mut self, x: Unknown) -> u32;

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Steps<Self>);

    fn resume(&mut self, x: Unknown, rest: Self::Continuation, value: &Self::Value, steps: &mut Steps<Self>);

    /// Resumes once more, because the value has changed.
    fn reevaluate(&mut self, x: Unknown, rest: Self::Continuation, value: &Self::Value, steps: &mut Steps<Self>) {
        self.resume(x, rest, value, steps);
    }

    /// Raises `value`, which belongs to `x`, to cover `new`.
    fn join(&mut self, x: Unknown, value: &mut Self::Value, new: Self::Value) -> Growth<Self::Value>;

    /// Whether resuming with two values in turn gives all that resuming with their join does.
    fn is_distributive(&self) -> bool;

    /// Whether constraints of other unknowns contribute to `x`, so that it is never known to be final.
    fn has_outside_contributions(&self, _x: Unknown) -> bool {
        false
    }

    /// Whether the solution is no longer wanted.
    fn is_abandoned(&self) -> bool {
        false
    }
}

pub type Steps<S> = Vec<Step<S>>;

pub enum Step<S: System + ?Sized> {
    /// A leaf. The unknown is the constraint's own, or one with outside contributions.
    Contribute(Unknown, S::Value),
    /// A look-up, with a label that comes back in [`Dependencies`].
    Read(Unknown, u32, S::Continuation),
}

/// What a join added.
pub enum Growth<V> {
    None,
    /// Something, which the lattice does not tell apart from the rest.
    Unspecified,
    /// Fecht and Seidl's `diff`.
    By(V),
}

/// For each unknown, the label and target of each look-up that its constraints make at the solution.
pub type Dependencies = Vec<Vec<(u32, Unknown)>>;
