//! The normal form of a clause: straight-line instructions with forward branches.

use std::marker::PhantomData;
use std::ops::Index;

use super::assumptions::Hazard;
use super::flows::{Holder, Taint};
use super::marks::Mark;
use crate::builtins::Descriptor;
use crate::domains::{Cell, Property, Term, Terms, Var};
use crate::program::{ClauseId, GoalId};
use crate::syntax::{Arena, Arguments, Atom, Node, Span};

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
    pub taints: Vec<(Var, Taint)>,
    pub holders: Vec<(Var, Holder)>,
    /// If terms are kept, the node and the place that each such cell stands for, by its index.
    pub written: ahash::HashMap<u32, (Node, Span)>,
    /// With marks, the nodes of each term whose cell does not show its root, in prefix order and with slots for variables.
    pub in_full: ahash::HashMap<u32, Box<[Node]>>,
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
indexed!(taints: (Var, Taint), holders: (Var, Holder));

impl Code {
    #[inline]
    pub fn term(&self, cells: Cells) -> Term<'_> {
        Term(&self[cells])
    }

    #[inline]
    pub fn terms(&self, cells: Cells) -> Terms<'_> {
        Terms(&self[cells])
    }

    /// If terms are kept, those that the cells stand for, with slots for variables. A term of unknown structure is an
    /// [`Atom::OPAQUE`] compound, or such a constant if it is atomic.
    pub fn written_terms(&self, cells: Cells, terms: &mut Arena) -> Arguments {
        let mut built = Vec::new();
        for index in (cells.start..cells.end).rev() {
            let unwritten = match self.cells[index as usize] {
                Cell::Var(slot) => Node::Var(slot),
                Cell::Atomic => Node::Constant(Atom::OPAQUE),
                cell => Node::Compound { name: Atom::OPAQUE, arity: cell.arity() as u32, first_argument: 0 },
            };
            let (node, span) = self.written.get(&index).copied().unwrap_or((unwritten, Span::default()));
            let term = terms.add_over(node, span, &mut built);
            built.push(term);
        }
        built.into_iter().rev().collect()
    }

    /// The two branches of the fork at the address, and where they meet.
    pub fn branches(&self, fork: Address) -> ([std::ops::Range<Address>; 2], Address) {
        if let Op::Fork(other) = self.instructions[fork as usize].op
            && let Op::Jump(merge, _) = self.instructions[other as usize - 1].op
        {
            return ([fork + 1..other, other..merge], merge);
        }
        unreachable!("a fork's first branch ends in a jump")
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
    /// For the flow analysis, what the slots stand for.
    pub holders: Slice<(Var, Holder)>,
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
    /// The terms of unknown structure that it makes may have names that are nowhere in the program.
    pub makes_names: bool,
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
    /// The `Var` is a scratch slot that nothing else uses.
    Havoc(Slice<(Var, Taint)>, Var),
    /// `var/1` of a term that a goal which is not given it may bind.
    SeemsFree(Var),
    /// A built-in that gives types, with its arguments.
    Typed(&'static Descriptor, Cells),
    Note(Note),
    Mark(Mark),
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
    /// The first argument is a variable that is used as code. The procedure is the one for an unknown functor.
    Dispatch(ProcedureId),
    /// Not a call: the arguments are new variables, which become a copy of what is stored.
    Store(Store),
}

/// A use of a term as code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reflection {
    /// With this many more arguments.
    Call(u32),
    /// With any number of arguments, which are parts of another term. Only the calls count, and not what they bind.
    Apply,
    /// The same, but only if the program has written the name.
    ApplyWritten,
    Phrase,
    Assert,
    AssertRule,
    Retract,
    Clause,
}

impl Reflection {
    pub fn runs_goal(self) -> bool {
        matches!(self, Reflection::Call(_) | Reflection::Phrase)
    }

    /// How many more arguments the predicate has than the term.
    pub fn extra(self) -> u32 {
        match self {
            Reflection::Call(extra) => extra,
            Reflection::Phrase => 2,
            _ => 0,
        }
    }
}

/// A place where terms outlive backtracking, summed up by one pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Store {
    /// The arguments and the body of the clauses asserted under a name and arity.
    Clauses(Atom, u32),
    /// Those of them that have this atom as their [key](crate::program::Survey::key_of), or whose key is not written.
    KeyedClauses(Atom, u32, Option<Atom>),
    /// Clauses asserted for a predicate that is not known.
    AnyClause,
    Records,
    /// The global variable of this name, and the attributes of the module of this name.
    Global(Atom),
    /// Those whose name is not known where they are set.
    UnnamedGlobals,
    AllGlobals,
}

impl Store {
    /// Whether it holds the term itself, and not a copy.
    pub fn is_global(self) -> bool {
        matches!(self, Store::Global(_) | Store::UnnamedGlobals | Store::AllGlobals)
    }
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
    /// Not for the user: the flow analysis would make what follows more precise.
    LacksFlows,
    /// Not for the user: the flows have not followed all that this variable goal may be.
    Unconfirmed,
    /// Not for the user: what follows may run at any later time, so it counts even in a directive.
    Deferred,
}

impl Note {
    /// The least, for ranges.
    pub const FIRST: Note = Note::UnknownGoal;
}
