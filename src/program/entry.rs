//! Where runs start.

use std::sync::{Arc, OnceLock};

use super::{Body, Location, PredicateId, Program, Survey};
use crate::syntax::{Atom, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Ground,
    /// An unbound variable that shares with no other argument.
    Free,
    Any,
}

impl Mode {
    pub fn as_str(self) -> &'static str {
        match self {
            Mode::Ground => "ground",
            Mode::Free => "free",
            Mode::Any => "any",
        }
    }
}

/// Where an analysis starts.
#[derive(Clone, Debug, Default)]
pub struct Entries {
    /// The calls whose runs are reported.
    pub calls: Vec<Entry>,
    /// Goals that run while loading and are not among the calls. What they store counts.
    pub directives: Vec<Entry>,
    /// The user has named none, and may call others from the toplevel.
    pub are_default: bool,
    /// The calls that are there only so that every module is checked.
    pub(super) further: std::ops::Range<usize>,
    /// Queries that are not analysed, but whose text counts.
    pub(super) unfollowed: Vec<Entry>,
    pub(super) survey: OnceLock<Arc<Survey>>,
}

impl Entries {
    pub fn new(calls: Vec<Entry>, directives: Vec<Entry>) -> Entries {
        Entries { calls, directives, ..Entries::default() }
    }

    /// These, in a program that also runs the `others`.
    pub fn beside(mut self, others: &Entries) -> Entries {
        self.unfollowed = others.all().filter(|it| it.query().is_some()).cloned().collect();
        self
    }

    /// The calls, then the directives.
    pub fn all(&self) -> impl Iterator<Item = &Entry> {
        self.calls.iter().chain(&self.directives)
    }

    pub fn queries(&self) -> impl Iterator<Item = &Query> {
        self.all().chain(&self.unfollowed).filter_map(Entry::query)
    }
}

/// The calls are numbered first, and then the directives.
impl std::ops::Index<usize> for Entries {
    type Output = Entry;

    fn index(&self, index: usize) -> &Entry {
        self.calls.get(index).unwrap_or_else(|| &self.directives[index - self.calls.len()])
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// As the report shows it.
    pub text: String,
    pub kind: EntryKind,
    /// `None` if it comes from the command line.
    pub location: Option<Location>,
}

impl Entry {
    /// An entry of the analyser's own making, with one mode for all arguments.
    pub fn uniform(program: &Program, predicate: PredicateId, mode: Mode, exported: bool) -> Entry {
        let modes = vec![mode; program.predicates[predicate].arity as usize];
        Entry { text: String::new(), kind: EntryKind::Pattern { predicate, modes, exported }, location: None }
    }

    /// One that runs a model without arguments, which has been loaded.
    pub fn of_model(program: &Program, name: &str) -> Entry {
        let model = program.atoms.get(name).and_then(|name| program.builtin(name, 0)?.model);
        Entry::uniform(program, model.expect("stores.pl has a model of it"), Mode::Any, false)
    }

    pub fn query(&self) -> Option<&Query> {
        if let EntryKind::Query(query) = &self.kind { Some(query) } else { None }
    }
}

#[derive(Clone, Debug)]
pub enum EntryKind {
    Pattern { predicate: PredicateId, modes: Vec<Mode>, exported: bool },
    Query(Arc<Query>),
}

#[derive(Debug)]
pub struct Query {
    pub module: Atom,
    pub term: TermId,
    pub variable_count: u32,
    pub body: Body,
    /// It is under an undecided `:- if`.
    pub is_uncertain: bool,
}
