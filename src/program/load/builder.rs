//! Adding to a program while it is loaded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::conditions::{Conditions, Truth};
use crate::program::lookup::Key;
use crate::program::*;
use crate::syntax::{Arena, Atom, Atoms, Dialect, Source, TermId};

/// A file that is being read.
pub struct Frame {
    pub file: FileId,
    /// The file itself, or the one that includes it.
    pub owner: FileId,
    pub path: PathBuf,
    pub module: Atom,
    pub origin: Origin,
    /// Its queries are default entries.
    pub first: bool,
    pub conditions: Conditions,
    /// Whether the file is loaded at all. That matters to a module only where it adds to another.
    pub is_loaded: Truth,
    /// The goals of `initialization/1`, which run when the file has been read, and their numbers of variables.
    pub pending: Vec<(Place, TermId, u32)>,
}

/// Where a term was read, and whether the Prolog system surely obeys it.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub module: Atom,
    pub location: Location,
    pub truth: Truth,
    /// It is a goal that may run, so that it is no fault if it is malformed or names a missing file.
    pub is_latent: bool,
}

impl Place {
    pub fn latent(self, module: Atom) -> Place {
        Place { module, truth: self.truth.min(Truth::Maybe), is_latent: true, ..self }
    }
}

impl Frame {
    pub fn directory(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Defines the predicate by a clause or declaration at `place`, and says whether that surely counts.
    pub fn define(&mut self, program: &mut Program, place: Place, key: Key) -> (PredicateId, bool) {
        let truth = if key.0 == self.module { place.truth } else { place.truth.min(self.is_loaded) };
        let id = program.define(key);
        let predicate = &mut program.predicates[id];
        predicate.conditional = truth != Truth::Yes && (predicate.conditional || !predicate.is_defined());
        if predicate.conditional && truth == self.conditions.truth() && self.is_loaded == Truth::Yes {
            self.conditions.note_definition(id);
        }
        (id, truth == Truth::Yes)
    }
}

impl Program {
    pub(super) fn empty(dialect: Dialect) -> Program {
        Program {
            dialect,
            atoms: Atoms::default(),
            terms: Arc::default(),
            predicates: Default::default(),
            clauses: Default::default(),
            entries: Entries::default(),
            sets_occurs_check: false,
            asks_for_occurs_check: false,
            compiles_lambdas: false,
            complete: true,

            library: None,
            is_dialect_guessed: false,
            skips_hidden: false,
            files: Default::default(),
            roots: Vec::new(),
            modules: [(Atom::USER, Module::default())].into_iter().collect(),
            declarations: Vec::new(),
            warnings: Vec::new(),
            unmet_requests: Vec::new(),
            summaries: Vec::new(),
            functions: Vec::new(),
            unread_names: Default::default(),
            stray_mode_lines: Vec::new(),
            followed: None,
            names: Default::default(),
            context: None,
        }
    }

    /// Nothing shares the terms until an analysis starts, so they are not copied.
    pub(crate) fn terms_mut(&mut self) -> (&mut Arena, &mut Atoms) {
        (Arc::make_mut(&mut self.terms), &mut self.atoms)
    }

    /// What is wrong in an installed library is not the user's concern, and only their own source can be incomplete.
    pub(super) fn warn(&mut self, code: WarningCode, location: Location, message: impl Into<String>) {
        self.complete &= !(code.makes_incomplete() && self.is_own(location.file));
        if !self.is_installed_file(location.file) {
            self.warnings.push(Warning { code, location: Some(location), message: message.into() });
        }
    }

    /// Warns of something that changes how the rest of the source is to be read, and that is not followed.
    pub(super) fn warn_of_misreading(&mut self, location: Location, message: impl Into<String>) {
        self.files[location.file].may_be_misread |= self.is_own(location.file);
        self.warn(WarningCode::TermExpansion, location, message);
    }

    /// Warns of `part` of the directive at `place`.
    pub(super) fn reject(&mut self, place: Place, part: TermId, message: impl Into<String>) {
        if !place.is_latent {
            self.warn(WarningCode::BadDirective, self.locate(part, place.location), message);
        }
    }

    /// The predicate, which is made if it is new.
    pub(super) fn define(&mut self, key @ (module, name, arity): Key) -> PredicateId {
        *self.names.defined.entry(key).or_insert_with(|| {
            let id = self.predicates.push(Predicate { module, name, arity, ..Predicate::default() });
            if module != Atom::MODELS {
                let by_name = &mut self.names.by_name;
                by_name.resize_with(by_name.len().max(name.index() + 1), Default::default);
                by_name[name.index()].push(id);
            }
            id
        })
    }

    pub(super) fn add_clause(&mut self, clause: Clause) {
        self.predicates[clause.predicate].clauses.push(self.clauses.next_idx());
        self.clauses.push(clause);
    }

    /// Takes out the clauses that are not wanted, and numbers the others anew.
    pub(super) fn retain_clauses(&mut self, mut is_kept: impl FnMut(&Program, &Clause) -> bool) {
        let mut clauses = std::mem::take(&mut self.clauses).raw;
        clauses.retain(|clause| is_kept(self, clause));
        self.set_clauses(clauses);
    }

    pub(super) fn set_clauses(&mut self, clauses: Vec<Clause>) {
        self.predicates.iter_mut().for_each(|predicate| predicate.clauses.clear());
        self.clauses = clauses.into();
        self.clauses.iter_enumerated().for_each(|(id, clause)| self.predicates[clause.predicate].clauses.push(id));
    }

    pub(super) fn add_file(&mut self, source: impl Into<Arc<Source>>, module: Atom, origin: Origin) -> FileId {
        self.files.push(SourceFile { source: source.into(), module, origin, ..SourceFile::default() })
    }

    pub(super) fn module_mut(&mut self, name: Atom) -> &mut Module {
        self.modules.entry(name).or_default()
    }
}
