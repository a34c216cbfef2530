//! What loading produces: the [`Program`].

use std::sync::Arc;

use ahash::HashSet;
use bit_set::BitSet;
use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexMap;

use super::load::revision::Context;
use super::lookup::Names;
use super::summary::Linked;
use super::{
    Clause, Declaration, Entries, Expansion, LoadError, Module, Origin, Predicate, SourceFile, Visibility, Warning,
    WarningCode,
};
use crate::syntax::{Arena, Atom, Atoms, Dialect, Source, Span, TermId};

define_index_type! { pub struct FileId = u32; DEFAULT = FileId::new(0); }
define_index_type! { pub struct PredicateId = u32; DEFAULT = PredicateId::new(0); }
define_index_type! { pub struct ClauseId = u32; }

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// A loaded program, ready to be analysed any number of times.
// The embedded models are part of it, in module `Atom::MODELS`.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) dialect: Dialect,
    pub(crate) is_dialect_guessed: bool,
    /// An unknown goal is not followed into the files that are not shown. It is taken to store anything instead, and
    /// to call any predicate that is shown. That saves analysing the rest of a project for each script or file.
    pub(crate) skips_hidden: bool,
    pub(crate) atoms: Atoms,
    pub(crate) terms: Arc<Arena>,
    pub(crate) predicates: IndexVec<PredicateId, Predicate>,
    pub(crate) clauses: IndexVec<ClauseId, Clause>,
    /// Where an analysis starts unless it is given other entries.
    pub(crate) entries: Entries,
    /// The `occurs_check` flag is set somewhere, so that unifying a free variable may fail.
    pub(crate) sets_occurs_check: bool,
    /// The flag is set to `true` or `error` in so many words, and not merely saved and restored.
    pub(crate) asks_for_occurs_check: bool,
    /// library(yall) may have been loaded, so that lambdas may be compiled rather than copied.
    pub(crate) compiles_lambdas: bool,
    /// False when part of the source could not be read or expanded.
    pub(crate) complete: bool,

    /// The installed library, in words, if anything was read from it.
    pub(crate) library: Option<String>,
    /// In the order in which they were opened.
    pub(crate) files: IndexVec<FileId, SourceFile>,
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
    /// The names and arities that `arithmetic_function` declares.
    pub(crate) functions: Vec<(Atom, u32)>,
    /// The names in the terms that were skipped: for a syntax error, as no clause, or by `:- if`.
    pub(crate) unread_names: HashSet<Atom>,
    /// PlDoc's mode lines that name no predicate of their file, each with that name and arity.
    pub(crate) stray_mode_lines: Vec<(Location, String, u32)>,
    /// If this is set, no other predicate is analysed. Each is taken to bind its arguments to anything.
    pub(crate) followed: Option<BitSet>,
    pub(super) names: Names,
    /// Kept if the program is to be [revised](super::Revision).
    pub(super) context: Option<Arc<Context>>,
}

impl Program {
    /// False when part of the source could not be read or expanded.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The calls from which an analysis starts, as text.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.entries.calls.iter().map(|entry| &*entry.text)
    }

    /// The names of the files that were read.
    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter(|file| file.origin != Origin::Model).map(|file| &*file.source.name)
    }

    /// The program's own files, each once.
    pub(crate) fn own_files(&self) -> impl Iterator<Item = &SourceFile> {
        let mut seen = HashSet::default();
        self.files.iter().filter(move |file| file.origin == Origin::Program && seen.insert(&file.path))
    }

    /// Frees most of its memory. What is left serves to show findings and warnings, and to count predicates.
    pub(crate) fn forget_terms(&mut self) {
        (self.terms, self.names, self.entries, self.declarations) = Default::default();
        self.clauses.iter_mut().for_each(|clause| (clause.lowered, clause.named_variables) = Default::default());
        self.files.iter_mut().for_each(|file| (file.items, file.comments) = Default::default());
    }

    pub(crate) fn may_be_misread(&self) -> bool {
        self.files.iter().any(|file| file.may_be_misread)
    }

    /// Whether a hook rewrites the source, or may.
    pub(crate) fn expands(&self) -> bool {
        self.may_be_misread() || self.clauses.iter().any(|clause| clause.expansion != Expansion::None)
    }

    pub(crate) fn placed_warnings(&self) -> impl Iterator<Item = (&Program, &Warning)> {
        self.warnings.iter().map(move |warning| (self, warning))
    }

    /// The module of the first file, in which `--entry` and `--goal` are read.
    pub(crate) fn first_module(&self) -> Atom {
        self.roots.first().map_or(Atom::USER, |&file| self.files[file].module)
    }

    /// All but the models' clauses.
    pub(crate) fn source_clauses(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        self.clauses.iter_enumerated().filter(|(_, clause)| !self.is_model(clause.predicate))
    }

    pub(crate) fn is_model(&self, id: PredicateId) -> bool {
        self.predicates[id].module == Atom::MODELS
    }

    pub(crate) fn is_followed(&self, id: PredicateId) -> bool {
        self.followed.as_ref().is_none_or(|all| all.contains(id.index()) || self.is_model(id))
    }

    /// Whether the file is one of the program's own, rather than a library, model or summary.
    pub(crate) fn is_own(&self, file: FileId) -> bool {
        self.files[file].origin == Origin::Program
    }

    /// Whether the results for it are wanted: it is the program's own, and not just the setting of another file.
    pub(crate) fn is_shown(&self, file: FileId) -> bool {
        self.is_own(file) && self.files[file].visibility == Visibility::Shown
    }

    /// Whether what is said of this place, or of no place, is wanted.
    pub(crate) fn concerns(&self, location: Option<Location>) -> bool {
        location.is_none_or(|location| self.files[location.file].visibility != Visibility::Setting)
    }

    /// Once it is settled which files are shown: the others need not be entered, nor the setting be complete.
    pub(crate) fn leave_hidden_files_out(&mut self) {
        let (further, mut calls) = (std::mem::take(&mut self.entries.further), std::mem::take(&mut self.entries.calls));
        calls.extract_if(further, |entry| entry.location.is_some_and(|at| !self.is_shown(at.file))).for_each(drop);
        self.entries.calls = calls;
        self.skips_hidden &= self.files.indices().any(|file| self.is_own(file) && !self.is_shown(file));
        // The program that shows a file has read it with the operators that it was written for.
        let is_elsewhere = |at: Location| self.files[at.file].visibility == Visibility::Elsewhere;
        self.warnings.retain(|it| it.code != WarningCode::SyntaxError || !it.location.is_some_and(is_elsewhere));
        let is_own = |at: Option<Location>| self.concerns(at) && at.is_none_or(|at| self.is_own(at.file));
        self.complete = !self.warnings.iter().any(|it| it.code.makes_incomplete() && is_own(it.location));
    }

    /// By file, a hash of the outline of its clauses, which tells whether two programs have read it alike.
    pub(crate) fn file_fingerprints(&self) -> IndexVec<FileId, u64> {
        let (hasher, mut hashes) = (ahash::RandomState::with_seeds(1, 2, 3, 4), index_vec![0; self.files.len()]);
        for clause in &self.clauses {
            let (predicate, hash) = (&self.predicates[clause.predicate], &mut hashes[clause.location.file]);
            let names = [predicate.module, predicate.name].map(|name| self.text(name));
            *hash =
                hasher.hash_one((*hash, clause.location.span, names, clause.variable_count, clause.expansion as u8));
        }
        hashes
    }

    /// Whether it belongs to a library of the installed Prolog system.
    pub(crate) fn is_installed(&self, id: PredicateId) -> bool {
        self.modules.get(&self.predicates[id].module).is_some_and(|module| module.is_installed)
    }

    /// Whether a library's expansion has made it, as `:- record` makes accessors.
    pub(crate) fn is_generated(&self, id: PredicateId) -> bool {
        self.predicates[id].clauses.first().is_some_and(|&first| self.clauses[first].expansion == Expansion::Library)
    }

    /// Whether all that is known of it comes from the installed library, which also has clauses in modules such as `user`.
    pub(crate) fn is_librarys(&self, id: PredicateId) -> bool {
        let is_installed = |&clause: &ClauseId| self.is_installed_file(self.clauses[clause].location.file);
        (self.is_installed(id) || self.predicates[id].clauses.iter().any(is_installed)) && !self.has_own_clause(id)
    }

    pub(crate) fn is_installed_file(&self, file: FileId) -> bool {
        self.files[file].origin == Origin::Installed
    }

    pub(crate) fn has_own_clause(&self, id: PredicateId) -> bool {
        self.predicates[id].clauses.iter().any(|&clause| self.is_own(self.clauses[clause].location.file))
    }

    pub(crate) fn source(&self, file: FileId) -> &Source {
        &self.files[file].source
    }

    /// The line on which the place starts.
    pub(crate) fn line(&self, location: Location) -> u32 {
        self.source(location.file).line(location.span.start)
    }

    /// The name of the file, and the line and column at which the place starts.
    pub(crate) fn position(&self, location: Location) -> (&str, u32, u32) {
        let (line, column) = self.source(location.file).line_column(location.span.start);
        (&self.source(location.file).name, line, column)
    }

    /// `file:line:column`.
    pub(crate) fn position_text(&self, location: Location) -> String {
        let (file, line, column) = self.position(location);
        format!("{file}:{line}:{column}")
    }

    /// The clause or directive, as it was read, in which the place lies.
    pub(crate) fn written_at(&self, Location { file, span }: Location) -> Option<TermId> {
        let items = &self.files[file].items;
        let item = items.get(items.partition_point(|it| it.span.end <= span.start))?;
        (item.span.start <= span.start).then_some(item.term)
    }

    /// Translation has added the last two arguments of its head.
    pub(crate) fn is_grammar_rule(&self, id: ClauseId) -> bool {
        let (clause, terms) = (&self.clauses[id], &self.terms);
        let is_added = |&it: &TermId| terms.as_variable(it).is_some_and(|variable| !clause.is_written(variable));
        terms.arguments(clause.head).last_chunk::<2>().is_some_and(|lists| lists.iter().all(is_added))
    }

    /// The two lists, if all the clauses are grammar rules.
    pub(crate) fn hidden_arguments(&self, id: PredicateId) -> usize {
        let clauses = &self.predicates[id].clauses;
        if !clauses.is_empty() && clauses.iter().all(|&clause| self.is_grammar_rule(clause)) { 2 } else { 0 }
    }

    /// Where the goal with this number is.
    pub(crate) fn goal_location(&self, clause: ClauseId, point: u32) -> Option<Location> {
        Some(self.locate(self.body(clause).written_at(point)?, self.clauses[clause].location))
    }

    pub(crate) fn head_location(&self, clause: ClauseId) -> Location {
        self.locate(self.clauses[clause].head, self.clauses[clause].location)
    }

    /// The place of a term that is part of what lies at `whole`.
    pub(crate) fn locate(&self, term: TermId, whole: Location) -> Location {
        Location { span: self.terms.span(term), ..whole }
    }
}
