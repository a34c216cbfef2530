//! Reading files term by term, and the files that those load.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::{HashMap, HashSet};

use super::builder::{Frame, Place};
use super::called::{Supplier, read_called};
use super::compile::{self, Compiler};
use super::conditions::{Branch, Conditions, Truth};
use super::directives::Declarations;
use super::evaluator::{Evaluation, Evaluator, Loading, Meaning, Query, Stuck};
use super::finder::{Finder, Found};
use super::imports::{FileName, Load, Selection};
use super::library::{self, Library};
use super::load_time::{LoadTime, View};
use super::options::{LoadError, LoadOptions};
use super::scopes::Operator;
use super::{aliases, known_operators, outline, readings};
use crate::builtins::{self, Names, Role};
use crate::paths::identity;
use crate::program::lookup::Key;
use crate::program::{FileId, Location, Origin, Program, WarningCode};
use crate::syntax::{Atom, Dialect, Reader, Span, TermId, deeper};

/// Bounds the work for files that each include the next one twice.
const MAX_READINGS: usize = 1000;

/// The libraries that are known not to load library(yall), which compiles the lambdas of later clauses.
const WITHOUT_YALL: &str =
    "aggregate apply assoc dcg/basics debug error gensym lists option ordsets pairs random rbtrees readutil ugraphs";

/// Decides which files are read, and in which order. What their terms mean is for the parts that it holds.
pub struct Loader<'a> {
    pub program: Program,
    pub finder: Finder<'a>,
    pub declarations: Declarations,
    evaluator: Evaluator,
    library: Library,
    /// The identities of the files whose queries are default entries. `None` for all of the program's own.
    entry_files: Option<Vec<PathBuf>>,
    /// By identity, each reading of a file.
    loaded: HashMap<PathBuf, Vec<FileId>>,
    /// The identities of the files that are in the middle of an `include`.
    including: HashSet<PathBuf>,
}

impl<'a> Loader<'a> {
    pub fn new(options: &'a LoadOptions, unsummarised: Option<&Path>) -> Result<Loader<'a>, LoadError> {
        let mut finder = Finder::new(options, unsummarised)?;
        // A summary records the dialect that was asked for. A pipe can be read only once.
        let may_guess = options.dialect == Dialect::Auto && options.summaries.is_empty() && unsummarised.is_none();
        let first =
            options.setting.iter().chain(options.files.first()).filter(|it| may_guess && finder.disk.exists(it));
        let guess = first.filter_map(|file| outline::guess_dialect(&finder.disk.read(file).ok()?.text)).next();
        let guess = guess.or(options.layout.dialect.filter(|_| may_guess));
        let mut program = Program::empty(guess.unwrap_or(options.dialect));
        program.is_dialect_guessed = guess.is_some();
        finder.set_dialect(program.dialect);
        let entry_files = options.files.iter().take(1).chain(&options.companions).map(|file| identity(file));
        let entry_files = (!options.enters_everywhere).then(|| entry_files.collect());
        let (declarations, (evaluator, library, loaded, including)) =
            (Declarations::new(&mut program), Default::default());
        Ok(Loader { program, finder, declarations, evaluator, library, entry_files, loaded, including })
    }

    /// Loads a file that no directive names. With `is_imported`, `user` gets what it exports.
    pub fn load_root(&mut self, path: &Path, is_imported: bool) -> Result<FileId, LoadError> {
        let unreadable = |cause| LoadError::Unreadable { path: path.to_owned(), cause };
        // The tests in `name.plt` are loaded into the module of `name.pl`.
        let tested = path.with_extension("pl");
        let has_source = path.extension().is_some_and(|it| it == "plt") && self.finder.disk.exists(&tested);
        let source = has_source.then(|| self.load_root(&tested, is_imported)).transpose()?;
        let module = source.map_or(Atom::USER, |source| self.program.files[source].module);
        let file = self.load_file(path, module, Origin::Program, None).map_err(unreadable)?;
        self.program.files[file].loads.extend(source);
        if let Some(&from) = self.declarations.imports.module_files.get(&file).filter(|_| is_imported) {
            let location = Location { file, span: Span::default() };
            let place = Place { module: Atom::USER, location, ..Place::default() };
            self.declarations.import(&self.program, place, from, &Selection::default());
        }
        Ok(file)
    }

    /// The first reading of the file, into whatever module.
    pub fn reading_of(&self, path: &Path) -> Option<FileId> {
        self.loaded.get(&identity(path))?.first().copied()
    }

    /// Reads what the program's own code and these goals call in the installed library.
    pub fn read_library(&mut self, goals: impl Iterator<Item = (Atom, TermId)>) {
        if self.finder.installation().is_some() {
            let own = self.program.clauses.iter().filter(|it| !self.program.is_installed_file(it.location.file));
            let bodies = own.filter_map(|clause| Some((clause.module, clause.body?)));
            let all: Vec<_> = goals.chain(self.declarations.starts.goals_in_modules()).chain(bodies).collect();
            read_called(self, all.into_iter());
        }
    }

    /// Loads a file into `module`, unless it is there already or is a module that has been loaded.
    /// `by` is the branch of the directive that asks for it.
    fn load_file(&mut self, path: &Path, module: Atom, origin: Origin, by: Option<Branch>) -> Result<FileId, String> {
        let identity = self.finder.disk.identity(path);
        let serves = |file: &&FileId| {
            self.declarations.imports.module_files.contains_key(file) || self.program.files[**file].module == module
        };
        let file = match self.loaded.get(&identity).and_then(|readings| readings.iter().find(serves)) {
            Some(&file) => file,
            None => {
                self.finder.stand_ins.take(&mut self.finder.disk, &identity, self.program.files.next_idx());
                let mut frame = self.open(path, module, origin, by.unwrap_or_default())?;
                let reading = &mut Reading { loader: self, frame: &mut frame };
                deeper(|| reading.read_terms(true));
                // What is read after a file sees what its initialization has done.
                for (place, goal, count) in
                    std::mem::take(&mut reading.frame.pending).into_iter().filter(|_| by.is_some())
                {
                    compile::run(reading, place, goal, count);
                }
                frame.file
            }
        };
        self.program.files[file].is_loaded_by_another |= by.is_some();
        Ok(file)
    }

    fn open(&mut self, path: &Path, module: Atom, origin: Origin, branch: Branch) -> Result<Frame, String> {
        let identity = self.finder.disk.identity(path);
        let first =
            origin == Origin::Program && self.entry_files.as_ref().is_none_or(|files| files.contains(&identity));
        let readings = self.loaded.entry(identity.clone()).or_default();
        if readings.len() >= MAX_READINGS {
            return Err(format!("it has been read {MAX_READINGS} times, which is the limit"));
        }
        let file = self.program.add_file(self.finder.disk.read(path)?, module, origin);
        readings.push(file);
        self.program.files[file].path = identity;
        let (path, conditions, pending) = (path.to_owned(), Conditions::within(branch), Vec::new());
        Ok(Frame { file, owner: file, path, module, origin, first, conditions, is_loaded: Truth::Yes, pending })
    }

    /// As [`Supplier::supply`]. Without `takes_descriptor` it reads even what is described, as the evaluator needs.
    fn read_definition(&mut self, key: Key, takes_descriptor: bool) -> Meaning {
        let mut may_autoload = true;
        loop {
            let meaning = self.declarations.imports.meaning(&self.program, key);
            let home = match meaning {
                Meaning::System
                    if std::mem::take(&mut may_autoload) && self.autoload(key, takes_descriptor).is_some() =>
                {
                    continue;
                }
                Meaning::Library(home) => home,
                Meaning::Predicate(id) if self.program.is_installed(id) => {
                    (self.program.predicates[id].module, self.program.predicates[id].name, key.2)
                }
                _ => return meaning,
            };
            let is_public = takes_descriptor && self.declarations.imports.is_exported(home);
            if is_public && self.library.is_described(&self.program, &self.finder, home) {
                return Meaning::System;
            }
            let Some(path) = self.library.take_unread(home.0) else { return meaning };
            let _ = self.load_file(&path, home.0, Origin::Installed, Some(Branch::default()));
        }
    }

    /// Makes known the library's module that autoloads the predicate, if there is one.
    fn autoload(&mut self, (_, name, arity): Key, takes_descriptor: bool) -> Option<()> {
        let is_described = takes_descriptor && builtins::lookup(self.program.text(name), arity as usize).is_some();
        let path = self.finder.installation().filter(|_| !is_described)?.autoloaded(self.program.text(name), arity)?;
        let (parts, location) = ((&mut self.declarations, &self.finder), Location::default());
        let from = self.library.interface(&mut self.program, parts, &path, location)?;
        let place = Place { module: Atom::SYSTEM, ..Place::default() };
        self.declarations.imports.add(place, from, Selection::autoloading((name, arity)));
        Some(())
    }
}

impl Supplier for Loader<'_> {
    fn program(&mut self) -> &mut Program {
        &mut self.program
    }

    fn supply(&mut self, key: Key) -> Meaning {
        self.read_definition(key, true)
    }

    fn declared_roles(&self, key: Key) -> &[Role] {
        self.declarations.properties.roles_of(key)
    }
}

/// The loader, and the file that it is in the middle of.
struct Reading<'r, 'a> {
    loader: &'r mut Loader<'a>,
    frame: &'r mut Frame,
}

impl Reading<'_, '_> {
    /// The hooks see the start and the end of a file that is loaded, and not of one that is included.
    fn read_terms(&mut self, has_ends: bool) {
        let (file, source) = (self.frame.file, Arc::clone(&self.loader.program.files[self.frame.file].source));
        let mut reader = Reader::new(&source.text);
        if has_ends {
            compile::boundary(self, "begin_of_file", 0);
        }
        while let Loader { program, declarations, .. } = &mut *self.loader
            && !program.files[file].ends_early
            && let Some(read) = readings::next_term(&mut reader, &declarations.scopes, self.frame.module, program)
        {
            compile::term(self, read);
        }
        if has_ends {
            compile::boundary(self, "end_of_file", source.text.len() as u32);
        }
        let program = &mut self.loader.program;
        program.files[file].comments = reader.into_comments();
        if let Some(location) = self.frame.conditions.unclosed().filter(|_| !program.files[file].ends_early) {
            program.warn(WarningCode::SyntaxError, location, "this `:- if` has no `:- endif`");
        }
    }

    fn include(&mut self, path: &Path, origin: Origin, branch: Branch) -> Result<FileId, String> {
        let Reading { loader, frame: by } = self;
        let (own, includer) = (identity(path), identity(&by.path));
        if own == includer || loader.including.contains(&own) {
            return Err("it includes itself".into());
        }
        let opened = loader.open(path, by.module, origin, branch)?;
        let mut frame = Frame { owner: by.owner, first: by.first || opened.first, is_loaded: by.is_loaded, ..opened };
        loader.including.insert(includer.clone());
        deeper(|| Reading { loader, frame: &mut frame }.read_terms(false));
        loader.including.remove(&includer);
        by.module = frame.module;
        by.pending.append(&mut frame.pending);
        Ok(frame.file)
    }

    fn locate(&mut self, place: Place, file: &FileName) -> Option<Found> {
        let (directory, origin) = (self.frame.directory().to_owned(), self.frame.origin);
        if file.alias.is_none() {
            return self.loader.finder.plain(&directory, &file.name, origin);
        }
        aliases::expand(self, place, file).into_iter().find_map(|(alias, name)| match alias {
            Some(alias) => self.loader.finder.aliased(&alias, &name, origin),
            None => self.loader.finder.plain(&directory, &name, origin),
        })
    }

    /// Loads a file that was found, and gives the module that it declares.
    fn load_found(&mut self, place: Place, (path, origin): Found, is_include: bool) -> Result<Option<Atom>, String> {
        let branch = Branch { loaded: place.truth, ..self.frame.conditions.branch() };
        let file = match origin {
            _ if is_include => self.include(&path, origin, branch)?,
            Origin::Installed => {
                let Loader { program, declarations, finder, library, .. } = &mut *self.loader;
                let module = library.interface(program, (declarations, finder), &path, place.location);
                return module.map(Some).ok_or(String::new());
            }
            _ => self.loader.load_file(&path, place.module, origin, Some(branch))?,
        };
        self.loader.program.files[self.frame.file].loads.push(file);
        // A file that is being read, and is loaded again in a circle, came first.
        if file > self.frame.file {
            self.loader.program.files[file].loaded_at.get_or_insert(place.location);
        }
        Ok(self.loader.declarations.imports.module_files.get(&file).copied().filter(|_| !is_include))
    }

    /// `cause` is empty for a file that was not found.
    fn warn_of_missing(&mut self, place: Place, file: &FileName, cause: &str, is_include: bool) {
        let Loader { program, finder, .. } = &mut *self.loader;
        let alias = file.alias.map(|alias| program.text(alias));
        let name = alias.map_or(file.name.clone(), |alias| format!("{alias}({})", file.name));
        if is_include || !cause.is_empty() || !alias.is_some_and(|alias| finder.is_system_alias(alias)) {
            let cause = if cause.is_empty() { "there is no such file" } else { cause };
            let message = format!("cannot {} {name}: {cause}", if is_include { "include" } else { "load" });
            program.warn(WarningCode::MissingFile, place.location, message);
        } else if finder.installation().is_some() && !Names::of(program.dialect).has_library(&file.name) {
            let message = format!("{name} is not installed, so its predicates are not known");
            program.warn(WarningCode::MissingLibrary, place.location, message);
        }
    }

    /// The operators that a module file of the same name beside this one exports.
    fn operators_of_sibling(&mut self, file: &FileName) -> Vec<Operator> {
        let Loader { program, finder: Finder { disk, .. }, .. } = &mut *self.loader;
        let source = disk.find(self.frame.directory(), &file.name).and_then(|path| disk.read(&path).ok());
        let exports = source.and_then(|source| library::header(program, &source)).map(|it| program.items(it.1));
        let operators = exports.into_iter().flatten().flat_map(|it| Operator::written(program, Atom::USER, it));
        operators.flatten().map(|(_, operator)| operator).collect()
    }
}

impl LoadTime for Reading<'_, '_> {
    fn parts(&mut self) -> (&mut Program, &mut Declarations, &mut Evaluator) {
        (&mut self.loader.program, &mut self.loader.declarations, &mut self.loader.evaluator)
    }

    fn evaluate(&mut self, place: Place, query: Query, variable_names: &[(u32, Atom)]) -> Evaluation {
        loop {
            let known = |loader: &Loader<'_>| (loader.program.files.len(), loader.declarations.imports.count());
            let before = known(self.loader);
            let evaluation = self.evaluate_alone(place, query, variable_names);
            // A library predicate is read when it is first called, and then the evaluation starts again.
            if let (Some(Stuck::Call(key)), []) = (evaluation.stuck, &evaluation.effects[..]) {
                self.loader.read_definition(key, false);
            }
            if known(self.loader) == before {
                compile::carry_out(self, place, &evaluation.effects, true);
                return evaluation;
            }
        }
    }
}

impl Compiler for Reading<'_, '_> {
    fn with_frame(&mut self) -> (&mut Program, &mut Declarations, &mut Frame) {
        (&mut self.loader.program, &mut self.loader.declarations, self.frame)
    }

    fn evaluate_alone(&mut self, place: Place, query: Query, variable_names: &[(u32, Atom)]) -> Evaluation {
        let (Loader { program, declarations, finder, evaluator, .. }, frame) = (&mut *self.loader, &*self.frame);
        let [file, source] = [frame.file, frame.owner].map(|file| program.files[file].path.clone());
        let dialect = if frame.origin == Origin::Installed { Dialect::Swi } else { program.dialect };
        let line = program.line(place.location);
        let loading = Loading { file: &file, source: &source, line, module: place.module, dialect, variable_names };
        let view = View { declarations, finder, directory: frame.directory(), origin: frame.origin };
        evaluator.run(program, &view, loading, query)
    }

    fn load(&mut self, place: Place, Load { files, selection, is_include }: Load) {
        for (module, file) in files {
            let (place, found) = (Place { module, ..place }, self.locate(place, &file));
            let is_found = found.is_some();
            let is_library =
                file.alias.is_some() && !is_include && found.as_ref().is_none_or(|it| it.1 != Origin::Program);
            let is_installed = found.as_ref().is_some_and(|it| it.1 == Origin::Installed);
            let loaded = found.map_or(Err(String::new()), |found| self.load_found(place, found, is_include));
            let Loader { program, declarations, .. } = &mut *self.loader;
            if is_library && self.frame.origin != Origin::Installed {
                declarations.using_chr.extend((file.name == "chr").then_some(module));
                declarations.using_macros.extend((file.name == "macros").then_some(module));
                program.compiles_lambdas |= !WITHOUT_YALL.split(' ').any(|name| name == file.name);
            }
            // Ours has the operators of other systems' libraries of this name too.
            let known = known_operators::of_library(program.dialect, &file.name).filter(|_| !is_include);
            if let Some(groups) = known.filter(|_| loaded.is_err() || is_installed) {
                let operators = Operator::known(groups, &mut program.atoms);
                declarations.scopes.import(program, place, operators, &selection);
            }
            let cause = match loaded {
                Ok(from) => {
                    from.into_iter().for_each(|from| declarations.import(program, place, from, &selection));
                    continue;
                }
                Err(cause) => cause,
            };
            // A library whose interface cannot be used is there all the same.
            let is_missing = !is_found || !cause.is_empty();
            if is_missing && !place.is_latent {
                self.warn_of_missing(place, &file, &cause, is_include);
            }
            if !is_include {
                let operators = if known.is_some() { Vec::new() } else { self.operators_of_sibling(&file) };
                let Loader { program, declarations, .. } = &mut *self.loader;
                declarations.scopes.import(program, place, operators, &selection);
                declarations.imports.add_missing(program, place, file, &selection);
            }
        }
    }

    fn module_of(&mut self, place: Place, file: &FileName) -> Option<Atom> {
        let found = self.locate(place, file)?;
        self.load_found(place, found, false).ok()?
    }
}
