//! Least solutions of distributive constraint systems, by the solvers that analyse Prolog here. The terms are those of
//! Fecht and Seidl, "Propagating Differences". `examples/papers` has three systems.

// This is a narrow front for `super::System`, so that the latter is free to change.

use std::hash::Hash;

use indexmap::IndexSet;

use super::{Growth, SolverKind, Step, Steps};

/// Constraints `x ⊒ tree`. They must be distributive: to resume with two values in turn gives all that their join does.
pub trait System: Sized {
    /// A variable of the system. There may be infinitely many, since only those that are asked for are solved.
    type Unknown: Clone + Eq + Hash;
    /// An element of a lattice of finite height. The default is bottom.
    type Value: Clone + Default;
    /// What is left to do once a value has been read.
    type Continuation: Clone;

    /// The right-hand sides for `x`. This is asked once for each unknown.
    fn constraints(&mut self, x: &Self::Unknown) -> Vec<Tree<Self>>;

    /// How an evaluation goes on with a value, or with what has been added to it. The trees are independent.
    fn resume(&mut self, rest: Self::Continuation, value: &Self::Value) -> Vec<Tree<Self>>;

    /// Raises `value` to cover `new`, and gives the difference. `None` if it did already.
    fn join(&mut self, value: &mut Self::Value, new: Self::Value) -> Option<Self::Value>;

    /// Whether a [`Tree::Contribute`] may name `x`. Its value is whole only once every unknown that does so is solved.
    fn takes_contributions(&self, _x: &Self::Unknown) -> bool {
        false
    }
}

/// A computation tree.
pub enum Tree<S: System> {
    /// A value for the constraint's own unknown.
    Value(S::Value),
    /// A look-up.
    Read(S::Unknown, S::Continuation),
    /// A value for another unknown.
    Contribute(S::Unknown, S::Value),
}

/// A system, and as much of its least solution as has been asked for.
pub struct Solution<S: System> {
    numbered: Numbered<S>,
    solver: super::Solver<Numbered<S>>,
}

impl<S: System> Solution<S> {
    /// Solves nothing yet.
    pub fn new(system: S, kind: SolverKind) -> Self {
        let numbered = Numbered { system, unknowns: IndexSet::default(), constraints: Vec::new() };
        Solution { solver: super::Solver::new(kind, &numbered).expect("the system is distributive"), numbered }
    }

    /// Solves for `x` and all that it depends on. What earlier calls have solved is kept.
    ///
    /// # Panics
    ///
    /// If a tree contributes to an unknown that [takes](System::takes_contributions) no contributions.
    pub fn solve(&mut self, x: S::Unknown) -> &S::Value {
        let x = self.numbered.number(x);
        self.solver.solve(&mut self.numbered, x);
        &self.solver.values()[x as usize]
    }

    /// The system, for what it has counted on the way.
    pub fn system(&self) -> &S {
        &self.numbered.system
    }
}

struct Numbered<S: System> {
    system: S,
    unknowns: IndexSet<S::Unknown, ahash::RandomState>,
    /// By unknown. `wr` starts a constraint many times.
    constraints: Vec<Vec<Tree<S>>>,
}

impl<S: System> Numbered<S> {
    fn number(&mut self, x: S::Unknown) -> u32 {
        self.unknowns.insert_full(x).0 as u32
    }

    fn step(&mut self, owner: u32, tree: Tree<S>) -> Step<Self> {
        match tree {
            Tree::Value(value) => Step::Contribute(owner, value),
            Tree::Read(x, rest) => Step::Read(self.number(x), 0, rest),
            Tree::Contribute(x, value) => {
                assert!(self.system.takes_contributions(&x), "this unknown takes no contributions");
                Step::Contribute(self.number(x), value)
            }
        }
    }
}

impl<S: System> super::System for Numbered<S> {
    type Value = S::Value;
    type Continuation = S::Continuation;

    fn constraint_count(&mut self, x: u32) -> u32 {
        self.constraints.resize_with(self.unknowns.len(), Vec::new);
        self.constraints[x as usize] = self.system.constraints(&self.unknowns[x as usize]);
        self.constraints[x as usize].len() as u32
    }

    fn start(&mut self, x: u32, constraint: u32, steps: &mut Steps<Self>) {
        let tree = match &self.constraints[x as usize][constraint as usize] {
            Tree::Value(value) => Tree::Value(value.clone()),
            Tree::Read(y, rest) => Tree::Read(y.clone(), rest.clone()),
            Tree::Contribute(y, value) => Tree::Contribute(y.clone(), value.clone()),
        };
        steps.push(self.step(x, tree));
    }

    fn resume(&mut self, x: u32, rest: S::Continuation, value: &S::Value, steps: &mut Steps<Self>) {
        let trees = self.system.resume(rest, value);
        steps.extend(trees.into_iter().map(|tree| self.step(x, tree)));
    }

    fn join(&mut self, _: u32, value: &mut S::Value, new: S::Value) -> Growth<S::Value> {
        self.system.join(value, new).map_or(Growth::None, Growth::By)
    }

    fn is_distributive(&self) -> bool {
        true
    }

    fn has_outside_contributions(&self, x: u32) -> bool {
        self.system.takes_contributions(&self.unknowns[x as usize])
    }
}
