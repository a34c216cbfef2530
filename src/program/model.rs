//! What loading produces.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use ahash::HashSet;
use bit_set::BitSet;
use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexMap;
use smallvec::SmallVec;
use thin_vec::ThinVec;

use super::load::revision::Context;
use super::lookup::Names;
use super::summary::Linked;
use super::{Body, LoadError, Survey, Warning, WarningCode};
use crate::builtins::{Need, Role};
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
        let is_installed =
            |&clause: &ClauseId| self.files[self.clauses[clause].location.file].origin == Origin::Installed;
        (self.is_installed(id) || self.predicates[id].clauses.iter().any(is_installed)) && !self.has_own_clause(id)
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

    pub(crate) fn head_location(&self, clause: ClauseId) -> Location {
        self.locate(self.clauses[clause].head, self.clauses[clause].location)
    }

    /// The place of a term that is part of what lies at `whole`.
    pub(crate) fn locate(&self, term: TermId, whole: Location) -> Location {
        Location { span: self.terms.span(term), ..whole }
    }
}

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

/// A predicate, and all that is declared of it.
// Most have few clauses and no declaration, and an empty `ThinVec` takes one word.
#[derive(Clone, Debug, Default)]
pub struct Predicate {
    pub module: Atom,
    pub name: Atom,
    pub arity: u32,
    pub clauses: SmallVec<[ClauseId; 4]>,
    pub dynamic: bool,
    /// It is dynamic by a declaration outside the installed library.
    pub is_declared_by_user: bool,
    /// Clauses that we have not seen may exist: one was skipped, or the predicate is multifile
    /// and belongs to a module that we did not load.
    pub open: bool,
    /// If a clause of it was skipped, the names in that clause's text.
    pub skipped_names: Option<ThinVec<Atom>>,
    /// The order or presence of its clauses is uncertain (multifile, an undecided `:- if`),
    /// so that a cut in one says nothing about the next.
    pub unordered: bool,
    pub tabling: Tabling,
    /// By position, what `meta_predicate` says. A caller qualifies each argument that is not data with its module.
    pub roles: ThinVec<Role>,
    /// That declaration may not have been obeyed, so such an argument may also arrive as it is.
    pub has_uncertain_roles: bool,
    /// The ways to call it that `mode`, `pred` and PlDoc lines give, sorted by notation.
    pub usages: ThinVec<Usage>,
    /// By a comment: the only predicates that it calls or asserts under a name that the text does not show.
    pub promised_calls: Option<ThinVec<PredicateId>>,
    /// By a comment: the only functors of the terms that it changes in place.
    pub promised_changes: Option<ThinVec<(Atom, u32)>>,
    pub transparent: bool,
    /// A predicate that is trusted and has no clauses is also `open`.
    pub trusted: ThinVec<Trust>,
    pub multifile: bool,
    pub discontiguous: bool,
    /// A `block`, `wait` or `when` declaration may suspend a call and run it later.
    pub delays: bool,
    /// It may not have been loaded at all, so that a call may run an import or a built-in instead.
    pub conditional: bool,
    /// The Prolog system calls it: `portray/1`, `attr_unify_hook/2`, a dict's function, a unit test.
    pub hook: bool,
}

impl Predicate {
    /// If not, it is only declared, and may be foreign or generated.
    pub fn is_defined(&self) -> bool {
        !self.clauses.is_empty() || self.dynamic || !self.trusted.is_empty()
    }

    /// Whether its clauses in the source are all that it ever has.
    pub fn is_closed(&self) -> bool {
        !(self.dynamic || self.open || self.multifile || self.clauses.is_empty())
    }

    /// A call tries just the clauses that were read, at once and in their order.
    pub fn runs_as_written(&self) -> bool {
        self.is_closed() && !(self.unordered || self.delays || self.conditional) && self.tabling == Tabling::None
    }

    /// The modes that its PlDoc comment declares.
    pub fn pldoc_lines(&self) -> impl Iterator<Item = &Usage> + Clone {
        self.usages.iter().filter(|it| it.notation == Notation::PlDoc)
    }

    pub fn has_only_facts(&self, program: &Program) -> bool {
        self.clauses.iter().all(|&it| program.clauses[it].body.is_none())
    }

    pub(super) fn add_usage(&mut self, usage: Usage) {
        self.usages.insert(self.usages.partition_point(|earlier| earlier.notation <= usage.notation), usage);
    }

    pub fn takes_code(&self, position: usize) -> bool {
        self.roles.get(position).is_some_and(|&role| role != Role::Data)
    }

    pub fn is_meta_predicate(&self) -> bool {
        self.roles.iter().any(|&role| role != Role::Data)
    }
}

/// One declared way to call a predicate. Those of one notation are alternatives.
#[derive(Clone, Debug)]
pub struct Usage {
    pub notation: Notation,
    pub location: Location,
    /// By position.
    pub needs: Vec<Option<Need>>,
    /// The rest is PlDoc's alone. By position, the sign and the type as written: `+` and `list(atom)`.
    pub arguments: Vec<(String, String)>,
    /// The word after `is`.
    pub determinism: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    PlDoc,
    Mode,
    Assertion,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Tabling {
    #[default]
    None,
    /// Answers are those of the clauses.
    Variant,
    /// Mode-directed or subsumptive: the clauses may be run for a more general call,
    /// and these predicates of the same module combine the answers.
    Aggregating(ThinVec<(Atom, u32)>),
}

/// `:- trust pred Head : Pre => Post`, with each side as what it says of argument positions.
#[derive(Clone, Debug)]
pub struct Trust {
    /// `None` if the precondition says something that we cannot check.
    pub call: Option<Vec<Mode>>,
    pub success: Vec<Mode>,
}

#[derive(Clone, Debug, Default)]
pub struct Clause {
    pub predicate: PredicateId,
    /// The module in which the body runs.
    pub module: Atom,
    /// Without module qualifier. A grammar rule's has its two lists.
    pub head: TermId,
    /// The term, which [`Program::body`] lowers. A grammar rule's is translated, and each goal has its source's span.
    pub body: Option<TermId>,
    /// Empty until [`Program::body`] is asked.
    pub lowered: OnceLock<Arc<Body>>,
    /// A `=>` rule: its head matches rather than unifies, and its guard is part of the body.
    pub single_sided: bool,
    /// The body of such a rule is `Guard, Rest`.
    pub has_guard: bool,
    /// It is under an undecided `:- if`, or an expansion that could not be applied may have changed it.
    pub is_uncertain: bool,
    /// The same holds of the clause as a whole, and not just of a goal in it.
    pub may_be_absent: bool,
    pub expansion: Expansion,
    /// Every variable is numbered below this.
    pub variable_count: u32,
    /// How many of those, the last ones, translation has added.
    pub added_variables: u32,
    /// The number and name of each named variable, in order of first occurrence.
    pub named_variables: Box<[(u32, Atom)]>,
    /// From the first token to the full stop.
    pub location: Location,
}

/// How a clause differs from what the user wrote. What was not written has the span of what it came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expansion {
    #[default]
    None,
    /// Some goals were replaced. Each is still one numbered goal.
    Goals,
    /// A hook or a macro made it of the term at its location.
    Term,
    /// A library made it of a declaration.
    Library,
}

impl Clause {
    /// Whether the variable is in the text, as the lists of a grammar rule are not.
    pub fn is_written(&self, variable: u32) -> bool {
        variable + self.added_variables < self.variable_count
    }

    /// Whether it stands in the text, but for goals that were expanded.
    pub fn is_in_source(&self) -> bool {
        self.expansion <= Expansion::Goals
    }

    /// The head, then the body if there is one.
    pub fn parts(&self) -> impl Iterator<Item = TermId> + use<> {
        [self.head].into_iter().chain(self.body)
    }

    pub fn is_ground_fact(&self) -> bool {
        self.body.is_none() && self.variable_count == 0
    }

    /// The variable's number in a state, which speaks of the named ones only.
    pub fn named_index(&self, variable: u32) -> Option<u32> {
        self.named_variables.binary_search_by_key(&variable, |named| named.0).ok().map(|index| index as u32)
    }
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
