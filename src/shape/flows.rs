//! The equation dependence graph of a program: what its vertices and fields stand for.

use ahash::{HashMap, HashSet};
use indexmap::IndexSet;
use smallvec::SmallVec;

use crate::domains::Facts;
use crate::interpreter::ClauseStates;
use crate::program::{ClauseId, Location, Program};
use crate::reachability::{Field, Vertex};
use crate::syntax::{Atom, quote_atom};

/// How far a term is known to be instantiated. Each implies those before it, and stays true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Level {
    Open,
    Bound,
    Ground,
}

impl Level {
    pub fn of(facts: &Facts, variable: u32) -> Level {
        match (facts.is_ground(variable), facts.is_bound(variable)) {
            (true, _) => Level::Ground,
            (_, true) => Level::Bound,
            _ => Level::Open,
        }
    }
}

/// The state at a point, or at the exit.
pub(super) fn state_at(states: &ClauseStates, point: Option<u32>) -> Option<&Facts> {
    point.map_or(Some(&states.exit), |point| states.points.get(point as usize))?.as_deref()
}

/// A set of terms that has a name of its own in a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Class {
    Var,
    Integer,
    Number,
    Atom,
    String,
    Atomic,
    Compound,
    Ground,
    Nonvar,
    Any,
}

impl Class {
    pub const NAMES: [&str; 10] =
        ["var", "integer", "number", "atom", "string", "atomic", "compound", "ground", "nonvar", "any"];

    pub fn name(self) -> &'static str {
        Class::NAMES[self as usize]
    }
}

/// What the root of a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbol {
    Integer(i64),
    Atom(Atom),
    /// By its text: a float, for one.
    Constant(Atom),
    Class(Class),
    Functor(Atom, u32),
}

impl Symbol {
    pub const NIL: Symbol = Symbol::Atom(Atom::NIL);
    pub const CONS: Symbol = Symbol::Functor(Atom::CONS, 2);

    /// Whether nothing is known of the term's structure.
    pub fn is_unknown(self) -> bool {
        matches!(self, Symbol::Class(Class::Ground | Class::Any))
    }

    /// `f/2`, `a/0`, `3/0`, or a class.
    pub fn indicator(self, program: &Program) -> String {
        match self {
            _ if self.is_unknown() => "unknown".into(),
            Symbol::CONS => "[|]/2".into(),
            Symbol::Integer(value) => format!("{value}/0"),
            Symbol::Atom(name) => format!("{}/0", quote_atom(program.text(name))),
            Symbol::Constant(text) => format!("{}/0", program.text(text)),
            Symbol::Class(class) => class.name().into(),
            Symbol::Functor(name, arity) => format!("{}/{arity}", quote_atom(program.text(name))),
        }
    }
}

/// A place that makes a term.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    pub symbol: Symbol,
    /// `None` for an entry from the command line.
    pub location: Option<Location>,
    /// The clause whose states speak of `parts`.
    pub clause: Option<ClauseId>,
    pub parts: SmallVec<[Part; 2]>,
}

/// An argument of an [`Origin`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    /// When the term is made.
    pub level: Level,
    /// If it is a named variable of the clause, its index.
    pub variable: Option<u32>,
}

/// By named variable. `None` for one that no goal has touched yet.
pub(super) type Bindings = Box<[Option<Vertex>]>;

#[derive(Debug, Default)]
pub(super) struct Flows {
    pub origins: Vec<Origin>,
    /// By vertex: the indices of the origins whose terms start there.
    pub made_at: Vec<SmallVec<[u32; 2]>>,
    /// By [`Field`]: a name, an arity and a position.
    pub fields: IndexSet<(Atom, u32, u32), ahash::RandomState>,
    /// By clause and point; `None` is the exit.
    pub points: HashMap<(ClauseId, Option<u32>), Bindings>,
    /// The clauses that may copy a term which has variables.
    pub copying: HashSet<ClauseId>,
    /// The program does something that the graph cannot express, such as changing a term in place.
    pub is_void: bool,
}

impl Flows {
    pub fn field(&self, name: Atom, arity: u32, position: u32) -> Option<Field> {
        self.fields.get_index_of(&(name, arity, position)).map(|index| Field(index as u32))
    }

    /// The indices of the origins at some vertices, in order.
    pub fn origins_at(&self, vertices: &[Vertex]) -> Vec<u32> {
        let mut found: Vec<u32> = vertices.iter().flat_map(|&vertex| &self.made_at[vertex as usize]).copied().collect();
        found.sort_unstable();
        found
    }
}
