//! The normal form of a clause: straight-line instructions with forward branches.

use std::marker::PhantomData;
use std::ops::Index;

use super::assumptions::Hazard;
use crate::builtins::Descriptor;
use crate::domains::{Cell, Property, Term, Terms, Var};
use crate::program::{ClauseId, GoalId};
use crate::syntax::{Atom, Node, Span};

index_vec::define_index_type! { pub struct ProcedureId = u32; }

/// A place in [`Code::instructions`].
pub type Address = u32;

/// A stretch of one of the vectors of [`Code`].
#[derive(Debug, PartialEq, Eq)]
pub struct Slice<T> {
    pub start: u32,
    pub end: u32,
    of: PhantomData<T>,
}

impl<T> Clone for Slice<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Slice<T> {}

impl<T> Default for Slice<T> {
    fn default() -> Self {
        Slice::new(0, 0)
    }
}

impl<T> Slice<T> {
    pub fn new(start: usize, end: usize) -> Self {
        Slice { start: start as u32, end: end as u32, of: PhantomData }
    }

    /// Appends `items` to `vector`.
    pub fn pushed(vector: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = vector.len();
        vector.extend(items);
        Slice::new(start, vector.len())
    }

    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

pub type Cells = Slice<Cell>;
pub type Vars = Slice<Var>;

/// All the code made so far.
#[derive(Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub cells: Vec<Cell>,
    pub variables: Vec<Var>,
    pub conditions: Vec<Condition>,
    pub clauses: Vec<ClauseCode>,
    pub sources: Vec<ClauseId>,
    /// If terms are kept, the node and the place that each such cell stands for, by its index.
    pub written: ahash::HashMap<u32, (Node, Span)>,
}

macro_rules! indexed {
    ($($field:ident: $item:ty),*) => {$(
        impl Index<Slice<$item>> for Code {
            type Output = [$item];

            #[inline]
            fn index(&self, slice: Slice<$item>) -> &[$item] {
                &self.$field[slice.start as usize..slice.end as usize]
            }
        }
    )*};
}

indexed!(instructions: Instruction, cells: Cell, variables: Var, conditions: Condition, clauses: ClauseCode, sources: ClauseId);

impl Code {
    #[inline]
    pub fn term(&self, cells: Cells) -> Term<'_> {
        Term(&self[cells])
    }

    #[inline]
    pub fn terms(&self, cells: Cells) -> Terms<'_> {
        Terms(&self[cells])
    }
}

/// One clause. It starts with the procedure's arguments in variables 0, 1, ...
#[derive(Clone, Copy, Debug)]
pub struct ClauseCode {
    pub instructions: Slice<Instruction>,
    /// The clauses that it stands for: several if they are ground facts that look alike, and none if
    /// it was made up.
    pub sources: Slice<ClauseId>,
    /// The source's named variables, in its order.
    pub named: Cells,
    pub goal_count: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    /// The goal of the source that it comes from, or 0.
    pub goal: u32,
    /// The variables that nothing uses afterwards. The unnamed ones come first.
    pub dead: Vars,
    pub dead_unnamed: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Nothing,
    Define(Var, Definition),
    /// Equations, each a variable followed by a term.
    Unify(Cells),
    /// `==`
    Identical(Var, Cells),
    /// `\==`
    Distinct(Var, Cells),
    Assume(Var, Property),
    /// Goes on only if whether the property is proved is as given.
    Proved(Var, Property, bool),
    /// Goes on only if the two terms may share.
    MayShare(Cells),
    /// Fails if each of the terms has a free variable.
    Require(Cells),
    /// Goes on only where the conditions do not all succeed.
    Refute(Slice<Condition>),
    /// Defines the variables `to` as a renamed copy of the terms `from`.
    Copy {
        from: Cells,
        to: Cells,
    },
    /// Binds the variables of a term to anything.
    Bind(Cells),
    Call(Target, Cells),
    Store(Store, Cells),
    /// The hazard arises unless the term is ground.
    Risk(Hazard, Cells),
    /// Gives up what the assumed hazard makes unsafe to know of these variables.
    Havoc(Vars),
    /// A built-in that gives types, with its arguments.
    Typed(&'static Descriptor, Cells),
    Note(Note),
    /// Execution goes on here, and also at the address.
    Fork(Address),
    /// Ends a branch. It first makes the variables that only other branches defined.
    Jump(Address, Vars),
    Fail,
    /// Just before the instruction's goal.
    Before,
    /// Just after the instruction's goal, or the head.
    After,
    /// Just before a nested goal, with its distinct variables in the order written.
    Probe(GoalId, Cells),
    /// Success, with these arguments.
    Exit(Cells),
}

#[derive(Clone, Copy, Debug)]
pub enum Definition {
    Free,
    Linear,
    Term(Cells),
    PartOf(Var),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Procedure(ProcedureId),
    /// Depends on the functor of the first argument, which is a variable.
    Dispatch(Reflection),
    /// Not a call: the arguments are new variables, which become a copy of what is stored.
    Store(Store),
}

/// A use of a term as code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reflection {
    /// With this many more arguments.
    Call(u32),
    Phrase,
    Assert,
    AssertRule,
    Retract,
    Clause,
}

/// A place where terms outlive backtracking, summed up by one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Store {
    /// The arguments and the body of the clauses asserted under a name and arity.
    Clauses(Atom, u32),
    /// Clauses asserted for a predicate that is not known.
    AnyClause,
    Records,
    Globals,
}

/// One part of the guard of a cut or of `->`.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Has(Var, Property),
    /// The term is cut down to a variable of the state, a functor whose arguments match anything, or
    /// `Opaque(0)` for any other.
    Unifies(Var, Cell),
    Identical(Var, Cells),
    Distinct(Var, Cells),
    /// An arithmetic comparison, which raises an error unless this term is ground.
    Compares(Cells),
}

/// Something that the user is told if execution gets here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Note {
    UnknownGoal,
    UnknownPredicate(Atom, u32),
    RuntimeLoad,
    /// These three are never in the code. They are what an unknown predicate in a library, and what an unknown goal
    /// may call, look like from the user's goal.
    InLibrary,
    PossibleLoad,
    PossibleHazard(Hazard),
    /// Nor is this: the work allowed for the procedure was spent.
    Exhausted,
    Tabling,
    Hazard(Hazard),
    Widened,
    /// Not for the user: a clause is asserted for what is not declared dynamic.
    Asserts(Atom, u32),
    /// Not for the user: what follows may run at any later time, so it counts even in a directive.
    Deferred,
}

impl Note {
    /// The least, for ranges.
    pub const FIRST: Note = Note::UnknownGoal;
}
