//! What the flow analysis tells the normaliser: which goals a variable may be, and which terms may change unseen.

use ahash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::code::Reflection;
use crate::program::{ClauseId, PredicateId, Program};
use crate::syntax::Atom;

/// A goal of the source, with all the models and closures that it runs in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub unit: Unit,
    /// 0 is the head.
    pub goal: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Clause(ClauseId),
    /// An entry or a directive.
    Root(usize),
    /// What a predicate does besides running the clauses of the source.
    Unseen(PredicateId),
    /// What any [`Guess`] calls.
    Guessed,
}

impl Site {
    pub const GUESSED: Site = Site { unit: Unit::Guessed, goal: 0 };

    pub fn predicate(self, program: &Program) -> Option<PredicateId> {
        match self.unit {
            Unit::Clause(id) => Some(program.clauses[id].predicate),
            Unit::Unseen(id) => Some(id),
            Unit::Root(_) | Unit::Guessed => None,
        }
    }
}

/// One thing that a variable which is used as code may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reached {
    /// A term of this name and arity, in this module. For [`Reflection::Apply`] the arity is the predicate's.
    Functor(Atom, Atom, u32),
    /// A list or a string, as the body of a grammar rule.
    Terminals,
    /// An atom, or any term, that names nothing which we know.
    OtherAtom,
    Other,
    Guess(Guess),
}

/// A term whose name is computed or read. It may name whatever the module can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guess {
    pub reflection: Reflection,
    pub module: Atom,
    pub spelling: Spelling,
    pub arity: Option<u32>,
}

/// What is known of a name that the text does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Any,
    /// It comes from a module's user, who knows no more than the program can spell.
    Outside,
    /// The program has a term of this name and arity in its data, or has at least the name there.
    Written,
    Mentioned,
    /// It is one that common built-ins hand back, such as `end_of_file`.
    Stock,
    /// It is that of a module.
    Module,
    /// It is what the author has promised of the goals that this predicate runs.
    Promised(PredicateId),
    /// It starts and ends so, as after `atom_concat(do_, Verb, Name)`.
    Affixed(Option<Atom>, Option<Atom>),
}

impl Spelling {
    /// Whether so little is known that the user should be told.
    pub fn is_open(self) -> bool {
        !matches!(self, Spelling::Stock | Spelling::Module | Spelling::Promised(_))
    }
}

bitflags::bitflags! {
    /// How a term may change while no goal is given it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Taint: u8 {
        /// It has a variable that a delayed goal, an attribute or a global variable has too.
        const ESCAPED = 1;
        /// An argument in it may be replaced.
        const MUTABLE = 2;
        /// The new argument may have variables.
        const REFILLED = 4;
        /// It has a variable that is put into a term in place, or overwritten there.
        const VOLATILE = 8;
    }
}

/// What a variable of the code stands for. This is the same under any assumptions, as its slot is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    /// A variable of the source or of a model, or a copy of one.
    Variable(Unit, u32),
    /// An argument of a predicate, or else of a variable goal. All the holes of a variant count as one more.
    Argument(Option<PredicateId>, u32),
    /// Any term that the goal at hand uses.
    Goal,
    /// Any term of the clause.
    Clause,
}

impl Holder {
    pub fn argument(program: &Program, predicate: Option<PredicateId>, position: u32) -> Holder {
        Holder::Argument(predicate, predicate.map_or(position, |id| position.min(program.predicates[id].arity)))
    }
}

/// The functors of the terms that are changed in place. A closure that has one is not followed as it is written.
#[derive(Clone, Debug, Default)]
pub struct Mutated {
    pub is_any: bool,
    pub functors: HashSet<(Atom, u32)>,
}

impl Mutated {
    pub fn has(&self, functor: (Atom, u32)) -> bool {
        self.is_any || self.functors.contains(&functor)
    }
}

/// What each variable that is used as code may be.
pub type Targets = HashMap<(Site, Reflection), IndexSet<Reached, ahash::RandomState>>;

#[derive(Debug, Default)]
pub struct Flows {
    pub targets: Targets,
    /// The sites that may make a guess, which has not been followed.
    pub unconfirmed: HashSet<Site>,
    /// The site is `None` for the variables and arguments of the program's own clauses. Those of a model differ by caller.
    /// The whole is `None` if any term may have any taint.
    pub taints: Option<HashMap<(Option<Site>, Holder), Taint>>,
}
