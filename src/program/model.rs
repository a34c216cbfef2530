//! What loading produces.

use std::sync::Arc;

use indexmap::IndexMap;

use super::lookup::Names;
use super::summary::Linked;
use super::{LoadError, Warning};
use crate::syntax::{Atom, Atoms, Source, Span, TermId, Terms};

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

/// A loaded program, ready to be analysed any number of times.
// The embedded models are part of it, in module `Atom::MODELS`.
#[derive(Debug)]
pub struct Program {
    pub(crate) atoms: Atoms,
    pub(crate) terms: Arc<Terms>,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) clauses: Vec<Clause>,
    /// Where the analysis starts.
    pub(crate) entries: Vec<Entry>,
    /// Goals that run while loading and are not among the entries. What they store counts.
    pub(crate) directives: Vec<Entry>,
    /// The `occurs_check` flag is set somewhere, so that unifying a free variable may fail.
    pub(crate) sets_occurs_check: bool,
    /// library(yall) may have been loaded, so that lambdas may be compiled rather than copied.
    pub(crate) compiles_lambdas: bool,
    /// False when part of the source could not be read or expanded.
    pub(crate) complete: bool,
    /// The program rewrites its own source, with `term_expansion` or the like, in ways that we don't follow.
    pub(crate) expands: bool,
    /// By [`FileId`]: the models, then the program's files in the order in which they were opened.
    pub(crate) files: Vec<SourceFile>,
    /// The files that were asked for, in that order.
    pub(crate) roots: Vec<FileId>,
    /// `user`, then the modules that files declare.
    pub(crate) modules: IndexMap<Atom, Module, ahash::RandomState>,
    /// Every directive that is not a goal, in the order read.
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) warnings: Vec<Warning>,
    /// The optional entries and goals that do not fit this program, numbered in that order.
    pub(crate) unmet_requests: Vec<(usize, LoadError)>,
    /// The summaries that were read in place of a source.
    pub(crate) summaries: Vec<Linked>,
    pub(super) names: Names,
}

#[derive(Debug)]
pub struct SourceFile {
    /// Named by the path as given, or by the way there from the file that loads it.
    pub source: Arc<Source>,
    /// The module that it declares, or else the one that it was loaded into.
    pub module: Atom,
    pub origin: Origin,
    /// A directive loads it, whether or not it was asked for too.
    pub is_loaded_by_another: bool,
    /// Reading stopped at `end_of_file`.
    pub ends_early: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Program,
    /// Found through a library directory.
    Library,
    Model,
    /// The abstract clauses of a summary.
    Summary,
}

#[derive(Debug, Default)]
pub struct Module {
    pub file: Option<FileId>,
    /// Names and arities, re-exports included.
    pub exports: Vec<(Atom, u32)>,
    pub missing_imports: Vec<MissingImport>,
    /// The module around a unit of tests, whose predicates the tests see.
    pub parent: Option<Atom>,
    /// The module that it inherits from in place of `user`, by `set_module(base(M))`.
    pub base: Option<Atom>,
}

/// A file or library that a module asks for and that we did not find.
#[derive(Clone, Debug)]
pub struct MissingImport {
    /// `lists` or `dcg/basics` for a library, the path for a plain file.
    pub name: String,
    /// `library` in `library(lists)`. `None` for a plain file.
    pub alias: Option<Atom>,
    /// The names under which predicates are imported, if the directive lists them.
    pub only: Option<Vec<(Atom, u32)>>,
    pub location: Location,
}

#[derive(Debug)]
pub struct Declaration {
    pub module: Atom,
    /// Without `:-` and module qualifier. A conjunction gives one declaration a part.
    pub term: TermId,
    pub location: Location,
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
    /// A predicate that is trusted and has no clauses is also `open`.
    pub trusted: Vec<Trust>,
    pub multifile: bool,
    /// A `block`, `wait` or `when` declaration may suspend a call and run it later.
    pub delays: bool,
    /// All its clauses, or its import, are under an undecided `:- if`,
    /// so that a built-in of that name may run instead.
    pub conditional: bool,
    /// The Prolog system calls it: `portray/1`, `attr_unify_hook/2`, a dict's function, a unit test.
    pub hook: bool,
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
    /// How many goals the guard of a `=>` rule has. If it has one, the body is `Guard, Rest`.
    pub guard_goals: u32,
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

impl Mode {
    pub fn as_str(self) -> &'static str {
        match self {
            Mode::Ground => "ground",
            Mode::Free => "free",
            Mode::Any => "any",
        }
    }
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
