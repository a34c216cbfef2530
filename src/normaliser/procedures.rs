//! Procedures: whatever a call in the code can name.

use indexmap::IndexMap;

use super::code::{ClauseCode, ProcedureId, Reflection, Slice};
use super::flows::{Guess, Reached, Site};
use crate::domains::Functor;
use crate::program::{ClauseId, GoalId, PredicateId, Program};
use crate::syntax::{Atom, Node, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Predicate(PredicateId, Option<Box<Variant>>),
    /// An entry, or after them a directive.
    Root(usize),
    Dispatch(Dispatch),
    /// The use as code of one thing that a guess may be. For the flow analysis, of anything that has reached a variable.
    Reached(Reflection, Reached),
    /// Every use that a goal with a computed name may be.
    Guess(Guess),
    /// Every call that an unknown goal may make.
    Anything(Reach),
    /// The clauses of a predicate as `clause/2` sees them: the arguments, then the body.
    SourceOf(PredicateId),
}

/// The use as code of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dispatch {
    pub reflection: Reflection,
    pub module: Atom,
    /// Set if there are flows.
    pub site: Option<Site>,
    /// Set if the state at the call tells.
    pub functor: Option<Functor>,
}

/// Which names an unknown goal may have. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reach {
    /// Those that the program can spell.
    Spelt,
    /// Those that an unknown predicate may have made.
    MadeElsewhere,
    /// Any, for a goal that is written out but too large to follow.
    All,
}

/// The clause or the root that a body belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Clause(ClauseId),
    Root(usize),
}

/// A predicate specialised for what its caller knows. It has more arguments: the holes, then the windows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    /// For a model, the caller's module, in which its closures are looked up.
    pub(super) context: Option<Atom>,
    /// By position, a closure's nodes in prefix order. Its variables are the holes.
    pub(super) closures: Vec<(u32, Vec<(Node, Span)>)>,
    pub(super) holes: u32,
    /// How many times its closures were built around those of an earlier variant.
    pub(super) generation: u32,
    pub(super) walks: Vec<Walk>,
    /// The goal that the closures are written in, if the states of nested goals are wanted.
    pub(super) source: Option<(Owner, GoalId)>,
    /// For a model that runs goals or has effects, the goal that calls it, if there are flows.
    pub(super) site: Option<Site>,
    /// For a dynamic predicate, the position of its key and the atom that the caller has there.
    pub(super) key: Option<(usize, Atom)>,
}

/// How a predicate counts through the arguments of a term, by argument positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Walk {
    pub term: u32,
    pub counter: u32,
    /// The next argument is the counter plus this.
    pub ahead: i64,
    /// 1 or -1.
    pub step: i64,
    /// Where the term's arity is passed, if it is.
    pub arity: Option<u32>,
}

/// Numbers the procedures, and holds the clauses of those that have been written.
#[derive(Default)]
pub struct Procedures(IndexMap<Subject, Option<Slice<ClauseCode>>, ahash::RandomState>);

impl Procedures {
    pub fn id(&mut self, subject: Subject) -> ProcedureId {
        let entry = self.0.entry(subject);
        let id = ProcedureId::new(entry.index());
        entry.or_insert(None);
        id
    }

    pub fn subject(&self, id: ProcedureId) -> &Subject {
        self.0.get_index(id.index()).expect("it was numbered here").0
    }

    pub fn clauses(&self, id: ProcedureId) -> Option<Slice<ClauseCode>> {
        self.0[id.index()]
    }

    pub fn set_clauses(&mut self, id: ProcedureId, clauses: Slice<ClauseCode>) {
        self.0[id.index()] = Some(clauses);
    }

    /// How many arguments its patterns have.
    pub fn arity(&self, program: &Program, id: ProcedureId) -> u32 {
        match self.subject(id) {
            Subject::Predicate(predicate, variant) => {
                program.predicates[*predicate].arity + variant.as_ref().map_or(0, |it| it.holes + it.walks.len() as u32)
            }
            Subject::SourceOf(predicate) => program.predicates[*predicate].arity + 1,
            Subject::Root(_) | Subject::Anything(_) => 0,
            Subject::Dispatch(Dispatch { reflection, .. })
            | Subject::Reached(reflection, _)
            | Subject::Guess(Guess { reflection, .. }) => match reflection {
                Reflection::Call(extra) => 1 + extra,
                Reflection::Phrase => 3,
                Reflection::AssertRule | Reflection::Clause | Reflection::Apply | Reflection::ApplyWritten => 2,
                Reflection::Assert | Reflection::Retract => 1,
            },
        }
    }
}
