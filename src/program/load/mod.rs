//! Files to a [`Program`]. Nothing here runs a goal of the program.

mod alone;
mod assertions;
mod call_graph;
mod clauses;
mod conditions;
mod dicts;
mod directives;
mod disk;
mod entries;
mod files;
mod hooks;
mod imports;
mod known_operators;
mod linking;
mod meta_calls;
mod options;
mod properties;
mod requests;
mod scopes;
mod shapes;
mod shelf;
mod summaries;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::{HashMap, HashSet};

pub use alone::Alone;
pub use disk::identity;
pub use options::{LoadError, LoadOptions};

use super::lookup::{Key, Names};
use super::{FileId, Location, Module, Predicate, PredicateId, Program, Tabling, Warning, WarningCode};
use crate::builtins;
use crate::syntax::{Atom, Atoms, TermId, Terms};

impl Program {
    /// Loads the files, all that they load, and the models. Faults in the source become warnings.
    pub fn load(options: &LoadOptions) -> Result<Program, LoadError> {
        let loader = Loader::run(options, None)?;
        Ok(Program { terms: Arc::new(loader.terms), ..loader.program })
    }
}

struct Loader<'a> {
    options: &'a LoadOptions,
    disk: disk::Disk<'a>,
    shelf: shelf::Shelf,
    /// The identity of each file that was read from its summary.
    summarised: Vec<(PathBuf, FileId)>,
    /// All but its terms, which are still growing.
    program: Program,
    terms: Terms,
    words: Words,
    scopes: scopes::Scopes,
    /// By identity, each reading of a file.
    loaded: HashMap<PathBuf, Vec<FileId>>,
    /// The module that each module file declares.
    module_files: HashMap<FileId, Atom>,
    /// The identities of the files that are in the middle of an `include`.
    including: HashSet<PathBuf>,
    /// By predicate, the file whose loading gave it its latest clause.
    defined_by: Vec<Option<FileId>>,
    imports: Vec<linking::Import>,
    /// Modules that export all that they define.
    exporting_all: Vec<Atom>,
    /// Modules whose rules are for the CHR compiler.
    using_chr: HashSet<Atom>,
    /// What declarations say of predicates that may be defined later, or never.
    properties: Vec<(Key, properties::Property)>,
    /// The module and head name of each clause that was skipped.
    skipped: HashSet<(Atom, Atom)>,
    /// The positions that `meta_predicate` declares to be goals.
    goal_arguments: HashMap<(Atom, u32), Vec<usize>>,
    starts: Vec<entries::Start>,
}

/// Names that every clause is compared with.
#[derive(Clone, Copy)]
struct Words {
    query: Atom,
    grammar_rule: Atom,
    single_sided: Atom,
    single_sided_grammar: Atom,
    quasi_quotation: Atom,
    occurs_check: Atom,
    end_of_file: Atom,
}

/// Where a term was read.
#[derive(Clone, Copy)]
struct Place {
    module: Atom,
    location: Location,
}

impl<'a> Loader<'a> {
    /// No summary stands in for the file `unsummarised`.
    fn run(options: &'a LoadOptions, unsummarised: Option<&Path>) -> Result<Loader<'a>, LoadError> {
        // The table is parsed on first use, which belongs to reading rather than to analysis.
        let _ = builtins::rows();
        let mut loader = Loader::new(options, unsummarised)?;
        loader.load_models();
        for path in &options.files {
            loader.load_root(path)?;
        }
        loader.declare_summaries()?;
        loader.link_imports();
        loader.link_summaries()?;
        loader.apply_properties();
        loader.mark_hooks();
        loader.choose_entries()?;
        Ok(loader)
    }

    fn new(options: &'a LoadOptions, unsummarised: Option<&Path>) -> Result<Loader<'a>, LoadError> {
        let mut atoms = Atoms::default();
        let words = Words {
            query: atoms.intern("?-"),
            grammar_rule: atoms.intern("-->"),
            single_sided: atoms.intern("=>"),
            single_sided_grammar: atoms.intern("==>"),
            quasi_quotation: atoms.intern("$quasi_quotation"),
            occurs_check: atoms.intern("occurs_check"),
            end_of_file: atoms.intern("end_of_file"),
        };
        let scopes = scopes::Scopes::new(options.dialect, &mut atoms);
        let program = Program {
            names: Names::new(atoms.intern("system")),
            atoms,
            terms: Arc::default(),
            predicates: Vec::new(),
            clauses: Vec::new(),
            entries: Vec::new(),
            directives: Vec::new(),
            sets_occurs_check: false,
            compiles_lambdas: false,
            complete: true,
            expands: false,
            files: Vec::new(),
            roots: Vec::new(),
            modules: [(Atom::USER, Module::default())].into_iter().collect(),
            declarations: Vec::new(),
            warnings: Vec::new(),
            summaries: Vec::new(),
            unmet_requests: Vec::new(),
        };
        let mut disk = disk::Disk::new(options)?;
        let shelf = shelf::Shelf::read(&disk, &options.summaries, unsummarised)?;
        shelf
            .offers()
            .flat_map(|offer| offer.texts().take(1))
            .for_each(|(source, text)| disk.stand_in(source.clone(), text.clone()));
        Ok(Loader {
            options,
            disk,
            shelf,
            summarised: Vec::new(),
            program,
            terms: Terms::default(),
            words,
            scopes,
            loaded: HashMap::default(),
            module_files: HashMap::default(),
            including: HashSet::default(),
            defined_by: Vec::new(),
            imports: Vec::new(),
            exporting_all: Vec::new(),
            using_chr: HashSet::default(),
            properties: Vec::new(),
            skipped: HashSet::default(),
            goal_arguments: HashMap::default(),
            starts: Vec::new(),
        })
    }

    fn warn(&mut self, code: WarningCode, location: Location, message: impl Into<String>) {
        self.program.complete &= !code.makes_incomplete();
        self.program.expands |= code == WarningCode::TermExpansion;
        self.program.warnings.push(Warning { code, location: Some(location), message: message.into() });
    }

    /// Warns of `part` of the directive at `place`.
    fn reject(&mut self, place: Place, part: TermId, message: impl Into<String>) {
        self.warn(WarningCode::BadDirective, Location { span: self.terms.span(part), ..place.location }, message);
    }

    /// The predicate, which is made if it is new.
    fn define(&mut self, key: Key) -> PredicateId {
        let Program { names, predicates, .. } = &mut self.program;
        *names.defined.entry(key).or_insert_with(|| {
            let (module, name, arity) = key;
            let id = PredicateId(predicates.len() as u32);
            predicates.push(Predicate {
                module,
                name,
                arity,
                clauses: Vec::new(),
                dynamic: false,
                open: false,
                unordered: false,
                tabling: Tabling::None,
                meta_arguments: Vec::new(),
                transparent: false,
                trusted: Vec::new(),
                multifile: false,
                delays: false,
                conditional: false,
                hook: false,
            });
            self.defined_by.push(None);
            if module != Atom::MODELS {
                names.by_name.entry(name).or_default().push(id);
            }
            id
        })
    }

    fn predicate_mut(&mut self, id: PredicateId) -> &mut Predicate {
        &mut self.program.predicates[id.0 as usize]
    }

    fn module_mut(&mut self, name: Atom) -> &mut Module {
        self.program.modules.entry(name).or_default()
    }
}
