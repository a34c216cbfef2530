//! All that a built-in can reach: the terms, the database, and what the loader answers. There is no stream, no
//! process and no environment here, which is what seals the evaluator.

use std::path::Path;

use super::database::Database;
use super::heap::{Heap, Kind, Value};
use super::record::Record;
use super::stuck::{Result, Stuck};
use crate::builtins::Role;
use crate::program::lookup::Key;
use crate::program::{PredicateId, Program};
use crate::syntax::{Atom, Dialect, Node};

/// What a name means at this point of the loading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Predicate(PredicateId),
    /// An export of an installed library, as its module calls it. Its clauses may not have been read.
    Library(Key),
    /// A built-in, or nothing.
    System,
    /// It depends on a file that is missing, or on an undecided `:- if`.
    Unknown,
}

/// The questions that the loader answers.
pub trait Host {
    fn meaning(&self, program: &Program, key: Key) -> Meaning;

    /// Whether the Prolog system surely has it built in, and not in a library.
    fn is_built_in(&self, name: &str, arity: u32) -> bool;

    /// Whether a compound of this name is written as `name(...)`, and not with an operator or brackets.
    fn is_plain_name(&self, program: &Program, module: Atom, name: Atom) -> bool;

    /// What `meta_predicate` has said.
    fn roles(&self, key: Key) -> &[Role];

    /// Whether `alias(name)`, or the path `name`, is a source file. `None` if that is not known.
    fn exists_source(&self, alias: Option<&str>, name: &str) -> Option<bool>;

    /// The file that declares the module.
    fn file_of(&self, program: &Program, module: Atom) -> Option<std::path::PathBuf>;
}

/// What `prolog_load_context/2` tells.
#[derive(Clone, Copy)]
pub struct Loading<'a> {
    pub file: &'a Path,
    /// The file itself, or the one that includes it.
    pub source: &'a Path,
    pub line: u32,
    pub module: Atom,
    pub dialect: Dialect,
    pub variable_names: &'a [(u32, Atom)],
}

/// What an evaluation has done that matters beyond it.
pub enum Effect {
    /// A declaration in a module, which the loader has yet to obey.
    Declare(Atom, Record),
    /// A goal that has stored a term, which the analysis must allow for.
    Store(Atom, Record),
    /// It has printed something.
    Print,
}

/// The outcome of a built-in.
pub enum Answer {
    Holds(bool),
    /// One answer for each of the values that the term unifies with.
    OneOf(Value, Vec<Value>),
}

pub struct Context<'a> {
    pub program: &'a mut Program,
    pub host: &'a dyn Host,
    pub loading: Loading<'a>,
    pub database: &'a mut Database,
    pub heap: Heap,
    pub effects: Vec<Effect>,
    /// A file is to be loaded first, so that what is defined is no longer known.
    pub awaits_file: bool,
    /// The answers of the `findall/3` calls that are under way.
    pub bags: Vec<Vec<Record>>,
}

impl Context<'_> {
    pub fn look(&mut self, value: Value) -> Result<(Value, Kind)> {
        self.heap.look(value, &mut self.program.atoms)
    }

    pub fn kind(&mut self, value: Value) -> Result<Kind> {
        Ok(self.look(value)?.1)
    }

    pub fn unify(&mut self, left: Value, right: Value) -> Result<bool> {
        self.heap.unify(left, right, &mut self.program.atoms)
    }

    pub fn gives(&mut self, argument: Value, result: Value) -> Result<Answer> {
        self.unify(argument, result).map(Answer::Holds)
    }

    pub fn gives_node(&mut self, argument: Value, node: Node) -> Result<Answer> {
        let result = self.heap.atomic(node)?;
        self.gives(argument, result)
    }

    pub fn new_atom(&mut self, text: &str) -> Result<Value> {
        self.heap.text(text, false, &mut self.program.atoms)
    }

    pub fn atom(&mut self, value: Value) -> Result<Atom> {
        if let Kind::Atom(name) = self.kind(value)? { Ok(name) } else { Err(Stuck::Unsupported) }
    }

    pub fn word(&mut self, value: Value) -> Result<&str> {
        let name = self.atom(value)?;
        Ok(self.program.text(name))
    }

    /// `None` for a variable.
    pub fn natural(&mut self, value: Value) -> Result<Option<usize>> {
        match self.kind(value)? {
            Kind::Variable(_) => Ok(None),
            Kind::Integer(natural @ 0..) => Ok(Some(natural as usize)),
            _ => Err(Stuck::Unsupported),
        }
    }

    pub fn items(&mut self, list: Value) -> Result<Vec<Value>> {
        self.heap.items(list, &mut self.program.atoms)?.ok_or(Stuck::Unsupported)
    }

    /// The innermost module of `M:Term`, and what it qualifies.
    pub fn unqualified(&mut self, mut module: Atom, mut value: Value) -> Result<(Atom, Value)> {
        while let (whole, Kind::Compound(Atom::COLON, 2)) = self.look(value)?
            && let [qualifier, inner] = self.heap.arguments(whole)[..]
            && let Kind::Atom(name) = self.kind(qualifier)?
        {
            self.heap.step()?;
            (module, value) = (name, inner);
        }
        Ok((module, self.heap.resolved(value)))
    }

    /// The predicate that a goal or head names, and the goal without its module.
    pub fn key(&mut self, module: Atom, goal: Value) -> Result<(Key, Value)> {
        let (module, goal) = self.unqualified(module, goal)?;
        match self.look(goal)? {
            (goal, Kind::Atom(name)) => Ok(((module, name, 0), goal)),
            (goal, Kind::Compound(name, arity)) if name != Atom::COLON => Ok(((module, name, arity), goal)),
            _ => Err(Stuck::Unsupported),
        }
    }
}
