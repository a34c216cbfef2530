//! What loading produces.

use std::sync::Arc;

use crate::syntax::{Atom, Atoms, Span, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// A loaded program, with the embedded models in module [`Atom::MODELS`].
#[derive(Debug)]
pub struct Program {
    pub atoms: Atoms,
    pub terms: Arc<Terms>,
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<Clause>,
    /// Where the analysis starts.
    pub entries: Vec<Entry>,
    /// Goals that run while loading and are not among the entries. What they store counts.
    pub directives: Vec<Entry>,
    /// The `occurs_check` flag is set somewhere, so that unifying a free variable may fail.
    pub sets_occurs_check: bool,
    /// library(yall) is imported by name, so that lambdas may be compiled rather than copied.
    pub compiles_lambdas: bool,
    /// False when part of the source could not be read or expanded.
    pub complete: bool,
}

#[derive(Debug)]
pub struct Predicate {
    pub module: Atom,
    pub name: Atom,
    pub arity: u32,
    pub clauses: Vec<ClauseId>,
    pub dynamic: bool,
    /// Clauses that we have not seen may exist: one was skipped, or the predicate is multifile
    /// and belongs to a module that we did not load.
    pub open: bool,
    /// The order or presence of its clauses is uncertain (multifile, an undecided `:- if`),
    /// so that a cut in one says nothing about the next.
    pub unordered: bool,
    pub tabling: Tabling,
    /// The positions, from 0, that `meta_predicate` makes module-sensitive.
    pub meta_arguments: Vec<u32>,
    pub transparent: bool,
    pub trusted: Vec<Trust>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tabling {
    None,
    /// Answers are those of the clauses.
    Variant,
    /// Mode-directed or subsumptive: the clauses may be run for a more general call,
    /// and these predicates of the same module combine the answers.
    Aggregating(Vec<(Atom, u32)>),
}

/// `:- trust pred Head : Pre => Post`, with each side as what it says of argument positions.
#[derive(Clone, Debug)]
pub struct Trust {
    /// `None` if the precondition says something that we cannot check.
    pub call: Option<Vec<Mode>>,
    pub success: Vec<Mode>,
}

#[derive(Debug)]
pub struct Clause {
    pub predicate: PredicateId,
    /// The module in which the body runs.
    pub module: Atom,
    /// Without module qualifier. A grammar rule's has its two lists.
    pub head: TermId,
    /// See [`super::Control`]. A grammar rule's is translated, and each goal has its source's span.
    pub body: Option<TermId>,
    /// A `=>` rule: its head matches rather than unifies, and its guard is part of the body.
    pub single_sided: bool,
    /// Every variable is numbered below this.
    pub variable_count: u32,
    /// The number and name of each named variable, in order of first occurrence.
    pub named_variables: Box<[(u32, Atom)]>,
    /// From the first token to the full stop.
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Ground,
    /// An unbound variable that shares with no other argument.
    Free,
    Any,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// As the report shows it.
    pub text: String,
    pub module: Atom,
    pub kind: EntryKind,
    /// `None` if it comes from the command line.
    pub location: Option<Location>,
}

#[derive(Clone, Debug)]
pub enum EntryKind {
    Pattern { predicate: PredicateId, modes: Vec<Mode>, exported: bool },
    Goal { goal: TermId, variable_count: u32 },
}
