//! Files, the modules that they declare, and their directives.

use std::path::PathBuf;
use std::sync::Arc;

use super::{FileId, Location};
use crate::syntax::{Atom, Source, Span, TermId};

#[derive(Clone, Debug, Default)]
pub struct SourceFile {
    /// Named by the path as given, or by the way there from the file that loads it.
    pub source: Arc<Source>,
    /// Its identity. Empty for the models.
    pub path: PathBuf,
    /// The files that it loads or includes.
    pub loads: Vec<FileId>,
    pub visibility: Visibility,
    /// The module that it declares, or else the one that it was loaded into.
    pub module: Atom,
    pub origin: Origin,
    /// A directive loads it, whether or not it was asked for too.
    pub is_loaded_by_another: bool,
    /// The first directive that loads it.
    pub loaded_at: Option<Location>,
    /// Reading stopped at `end_of_file`.
    pub ends_early: bool,
    /// The clauses and directives, in order.
    pub items: Vec<Written>,
    /// It does something that changes how the source is read and that is not followed, such as setting an unknown operator.
    pub may_be_misread: bool,
    /// From each `%` to the end of its line, in order.
    pub comments: Vec<Span>,
}

/// A clause or directive as it was read, before any expansion.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub term: TermId,
    /// Through the full stop.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub enum Visibility {
    #[default]
    Shown,
    /// Another program of the project shows it.
    Elsewhere,
    /// It is only read for the sake of the files that were asked for.
    Setting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub enum Origin {
    #[default]
    Program,
    /// Of a pack, or found through a library directory outside the project.
    Library,
    /// Of the installed Prolog system's library. Only the predicates that are called are kept.
    Installed,
    Model,
    /// The abstract clauses of a summary.
    Summary,
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub file: Option<FileId>,
    /// Names and arities, re-exports included.
    pub exports: Vec<(Atom, u32)>,
    pub missing_imports: Vec<MissingImport>,
    /// The module around a unit of tests, whose predicates the tests see.
    pub parent: Option<Atom>,
    /// What it may inherit from in place of `user`: its parent, or the module of `set_module(base(M))`.
    pub bases: Vec<Atom>,
    /// It is a library of the installed Prolog system, and has a file only once that has been read.
    pub is_installed: bool,
    /// One of its directives has a syntax error.
    pub has_unread_directive: bool,
    /// An expansion that could not be applied may have given it predicates of any name.
    pub has_unknown_predicates: bool,
    /// It was loaded under an undecided `:- if`.
    pub may_be_absent: bool,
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
    pub reexported: bool,
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub module: Atom,
    /// It is under an undecided `:- if`.
    pub is_uncertain: bool,

    /// Without `:-` and module qualifier. A conjunction gives one declaration a part.
    pub term: TermId,
    pub location: Location,
}
