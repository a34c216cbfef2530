//! Reading files term by term, and the files that those load.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::{HashMap, HashSet};

use super::builder::{Frame, Place};
use super::clauses::{Clauses, Contents};
use super::conditions::{Branch, Conditions, Judge, Truth};
use super::directives::Declarations;
use super::disk::{Disk, identity};
use super::imports::{FileName, Load, Selection};
use super::options::{LoadError, LoadOptions};
use super::rule::conjunction;
use super::scopes::Operator;
use super::stand_ins::StandIns;
use super::{known_operators, readings, settings};
use crate::program::{Declaration, FileId, Location, Origin, Program, WarningCode};
use crate::syntax::{Atom, Node, ReadTerm, Reader, Span, SyntaxError, TermId, deeper};

/// Bounds the work for files that each include the next one twice.
const MAX_READINGS: usize = 1000;

/// The libraries that are known not to load library(yall), which compiles the lambdas of later clauses.
const WITHOUT_YALL: &str =
    "aggregate apply assoc dcg/basics debug error gensym lists option ordsets pairs random rbtrees readutil ugraphs";

/// Decides which files are read, and in which order. What their terms mean is for the parts that it holds.
pub struct Loader<'a> {
    pub program: Program,
    pub disk: Disk<'a>,
    pub stand_ins: StandIns,
    pub declarations: Declarations,
    clauses: Clauses,
    /// By identity, each reading of a file.
    loaded: HashMap<PathBuf, Vec<FileId>>,
    /// The identities of the files that are in the middle of an `include`.
    including: HashSet<PathBuf>,
    /// A directive may have run a lambda, and so loaded library(yall).
    may_have_run_lambda: bool,
}

impl<'a> Loader<'a> {
    pub fn new(options: &'a LoadOptions, unsummarised: Option<&Path>) -> Result<Loader<'a>, LoadError> {
        let (mut program, mut disk) = (Program::empty(options.dialect), Disk::new(options)?);
        let stand_ins = StandIns::read(&mut disk, &options.summaries, unsummarised)?;
        let (declarations, clauses) = (Declarations::new(&mut program), Clauses::default());
        let (loaded, including) = Default::default();
        Ok(Loader { program, disk, stand_ins, declarations, clauses, loaded, including, may_have_run_lambda: false })
    }

    pub fn load_root(&mut self, path: &Path) -> Result<(), LoadError> {
        let unreadable = |cause| LoadError::Unreadable { path: path.to_owned(), cause };
        let file = self.load_file(path, Atom::USER, Origin::Program, None).map_err(unreadable)?;
        self.program.roots.push(file);
        let place = Place { module: Atom::USER, location: Location { file, span: Span::default() }, truth: Truth::Yes };
        self.import(place, file, &Selection::default());
        Ok(())
    }

    /// Loads a file into `module`, unless it is there already or is a module that has been loaded.
    /// `by` is the branch of the directive that asks for it.
    fn load_file(&mut self, path: &Path, module: Atom, origin: Origin, by: Option<Branch>) -> Result<FileId, String> {
        let identity = identity(path);
        let serves = |file: &&FileId| {
            self.declarations.imports.module_files.contains_key(file) || self.program.files[**file].module == module
        };
        let file = match self.loaded.get(&identity).and_then(|readings| readings.iter().find(serves)) {
            Some(&file) => file,
            None => {
                self.stand_ins.take(&mut self.disk, &identity, self.program.files.next_idx());
                let first = by.is_none() && self.program.roots.is_empty();
                let mut frame = Frame { first, ..self.open(path, identity, module, origin, by.unwrap_or_default())? };
                deeper(|| self.read_terms(&mut frame));
                frame.file
            }
        };
        self.program.files[file].is_loaded_by_another |= by.is_some();
        Ok(file)
    }

    fn include(&mut self, path: &Path, origin: Origin, by: &mut Frame, branch: Branch) -> Result<(), String> {
        let (own, includer) = (identity(path), identity(&by.path));
        if own == includer || self.including.contains(&own) {
            return Err("it includes itself".into());
        }
        let opened = self.open(path, own, by.module, origin, branch)?;
        let mut frame = Frame { owner: by.owner, first: by.first, is_loaded: by.is_loaded, ..opened };
        self.including.insert(includer.clone());
        deeper(|| self.read_terms(&mut frame));
        self.including.remove(&includer);
        by.module = frame.module;
        Ok(())
    }

    fn open(
        &mut self,
        path: &Path,
        identity: PathBuf,
        module: Atom,
        origin: Origin,
        branch: Branch,
    ) -> Result<Frame, String> {
        let readings = self.loaded.entry(identity).or_default();
        if readings.len() >= MAX_READINGS {
            return Err(format!("it has been read {MAX_READINGS} times, which is the limit"));
        }
        let file = self.program.add_file(self.disk.read(path)?, module, origin);
        readings.push(file);
        let (path, conditions) = (path.to_owned(), Conditions::within(branch));
        Ok(Frame { file, owner: file, path, module, origin, first: false, conditions, is_loaded: Truth::Yes })
    }

    fn read_terms(&mut self, frame: &mut Frame) {
        let source = Arc::clone(&self.program.files[frame.file].source);
        let mut reader = Reader::new(&source.text);
        while let Some(read) =
            readings::next_term(&mut reader, &self.declarations.scopes, frame.module, &mut self.program)
        {
            match read {
                Ok(read) => self.term(frame, read),
                Err(error) => self.skip_unreadable(frame, error),
            }
            if self.program.files[frame.file].ends_early {
                break;
            }
        }
        self.program.files[frame.file].comments = reader.into_comments();
        if let Some(location) = frame.conditions.unclosed().filter(|_| !self.program.files[frame.file].ends_early) {
            self.program.warn(WarningCode::SyntaxError, location, "this `:- if` has no `:- endif`");
        }
    }

    fn term(&mut self, frame: &mut Frame, read: ReadTerm) {
        let Loader { program, disk, stand_ins, declarations, .. } = self;
        let location = Location { file: frame.file, span: read.span };
        let place = Place { module: frame.module, location, truth: frame.conditions.truth() };
        let directive = match program.terms.functor(read.term) {
            Some((Atom::NECK | Atom::QUERY, &[directive])) => Some(directive),
            _ => None,
        };
        if let Some(directive) = directive {
            let directory = frame.directory().to_owned();
            let judge = Judge {
                module: frame.module,
                exists: &|program, file| exists(disk, stand_ins, program, &directory, file),
            };
            let obeyed = frame.conditions.obey(program, &judge, directive, location);
            if obeyed.unwrap_or_else(|message| (program.reject(place, directive, message), true).1) {
                return;
            }
        }
        if place.truth == Truth::No {
            return program.unread_names.extend(program.terms.names(read.term));
        }
        program.files[frame.file].items.push(read.span);
        match (directive, program.parts(program.unqualified(place.module, read.term).1)) {
            (Some(directive), _) => self.directive(frame, place, directive, read.variable_count),
            _ if program.terms.node(read.term) == Node::Atom(Atom::END_OF_FILE) => {
                program.files[frame.file].ends_early = place.truth == Truth::Yes;
                frame.conditions.outer.loaded = Truth::Maybe;
            }
            (_, ("<=>" | "==>" | "@" | "pragma", [_, _])) if declarations.using_chr.contains(&place.module) => {}
            _ => {
                program.compiles_lambdas |= self.may_have_run_lambda;
                declarations.scopes.warn_of_unknown_change(program);
                self.clauses.add(program, &mut declarations.properties, frame, place, read);
            }
        }
    }

    /// A declaration among a directive's goals counts only if the goals before it succeed.
    fn directive(&mut self, frame: &mut Frame, whole: Place, directive: TermId, variable_count: u32) {
        let (mut goals, mut has_declarations, mut truth) = (Vec::new(), false, whole.truth);
        let mut pending = vec![directive];
        while let Some(part) = pending.pop() {
            if let Some((Atom::COMMA, &[first, second])) = self.program.terms.functor(part) {
                pending.extend([second, first]);
                continue;
            }
            let (module, term) = self.program.unqualified(frame.module, part);
            let place = Place { module, truth, ..whole };
            let is_declaration = match self.program.parts(term) {
                _ if truth == Truth::No => false,
                // Among other goals, it may get bindings from them.
                ("initialization", &[goal, ref when @ ..])
                    if when.len() <= 1 && (part == directive || self.program.terms.is_ground(term)) =>
                {
                    let is_now = when.iter().any(|&when| self.program.word(when) == Some("now"));
                    is_now.then(|| self.run_now(frame, place, goal));
                    self.declarations.starts.add_query(frame, place, goal, variable_count);
                    true
                }
                _ => self.load(frame, place, term) || self.declarations.obey(&mut self.program, frame, place, term),
            };
            if is_declaration {
                has_declarations = true;
                self.program.declarations.push(Declaration { term, location: place.location });
            } else if truth != Truth::No {
                let exists =
                    &|program: &Program, file| exists(&self.disk, &self.stand_ins, program, frame.directory(), file);
                truth = truth.min(Judge { module, exists }.decide(&self.program, term));
                self.run_now(frame, place, term);
                goals.push(part);
            }
        }
        let rest =
            if has_declarations { conjunction(self.program.terms_mut().0, goals, None) } else { Some(directive) };
        rest.into_iter().for_each(|goal| self.declarations.starts.add_query(frame, whole, goal, variable_count));
    }

    /// Allows for what a goal that runs at this point of the loading may do to the rest of it.
    fn run_now(&mut self, frame: &mut Frame, place: Place, goal: TermId) {
        let Loader { program, declarations, clauses, .. } = self;
        let contents = Contents::of(program, goal);
        self.may_have_run_lambda |=
            program.terms.names(goal).any(|name| name == Atom::LAMBDA || !program.predicates_named(name).is_empty());
        if contents.changes_syntax || clauses.change_syntax {
            settings::allow_for(&mut declarations.scopes, program, place, goal, clauses.change_syntax);
        }
        if contents.declares {
            declarations.properties.declare_at_run_time(program, frame, place, goal);
        }
    }

    /// Obeys a directive that loads files, and says whether it is one.
    fn load(&mut self, frame: &mut Frame, place: Place, term: TermId) -> bool {
        let Some(Load { files, selection, is_include }) = Load::of(&mut self.program, place, term) else {
            return false;
        };
        let branch = Branch { loaded: place.truth, ..frame.conditions.branch() };
        for (module, file) in files {
            let (place, is_library) = (Place { module, ..place }, file.alias.is_some() && !is_include);
            self.declarations.using_chr.extend((is_library && file.name == "chr").then_some(module));
            self.program.compiles_lambdas |= is_library && !WITHOUT_YALL.split(' ').any(|name| name == file.name);
            let cause = match locate(&self.disk, &self.stand_ins, &self.program, frame.directory(), &file) {
                Some((path, origin)) if is_include => {
                    self.include(&path, origin.unwrap_or(frame.origin), frame, branch).map_err(Some)
                }
                Some((path, origin)) => {
                    let loaded = self.load_file(&path, module, origin.unwrap_or(frame.origin), Some(branch));
                    loaded.map(|loaded| self.import(place, loaded, &selection)).map_err(Some)
                }
                None => Err((!is_library).then(|| "there is no such file".to_owned())),
            };
            let Err(cause) = cause else { continue };
            if let Some(cause) = cause {
                let message = format!("cannot {} {}: {cause}", if is_include { "include" } else { "load" }, file.name);
                self.program.warn(WarningCode::MissingFile, place.location, message);
            }
            if !is_include {
                let operators = self.library_operators(frame, &file);
                self.declarations.scopes.import_selected(&self.program, place, operators, &selection);
                self.declarations.imports.add_missing(&mut self.program, place, file, &selection);
            }
        }
        true
    }

    fn import(&mut self, place: Place, file: FileId, selection: &Selection) {
        let Declarations { scopes, imports, .. } = &mut self.declarations;
        if let Some(&from) = imports.module_files.get(&file) {
            imports.add(place, from, selection.clone());
            scopes.import_selected(&self.program, place, scopes.exported(from), selection);
        }
    }

    /// The operators of a library that was not found: from our table, or from a module of that name beside the file.
    fn library_operators(&mut self, frame: &Frame, file: &FileName) -> Vec<Operator> {
        let program = &mut self.program;
        if let Some(groups) = known_operators::of_library(&file.name) {
            return Operator::known(groups, &mut program.atoms);
        }
        let sibling = self.disk.find(frame.directory(), &file.name);
        let Some(source) = sibling.and_then(|path| self.disk.read(&path).ok()) else { return Vec::new() };
        let mut reader = Reader::new(&source.text);
        // Only `:- encoding` may come before the module declaration.
        for _ in 0..2 {
            if let Some(Ok(read)) = readings::next_term(&mut reader, &self.declarations.scopes, Atom::USER, program)
                && let (":-", &[directive]) = program.parts(read.term)
                && let ("module", &[_, exports, ..]) = program.parts(directive)
            {
                let operators =
                    program.items(exports).into_iter().flat_map(|it| Operator::written(program, Atom::USER, it));
                return operators.flatten().map(|(_, operator)| operator).collect();
            }
        }
        Vec::new()
    }

    fn skip_unreadable(&mut self, frame: &Frame, error: SyntaxError) {
        self.program.unread_names.extend(&error.names);
        let code = match frame.conditions.branch() {
            Branch { loaded: Truth::No, .. } => return,
            Branch { for_some_systems: true, .. } => WarningCode::ForeignSyntax,
            _ => WarningCode::SyntaxError,
        };
        if let Some((first, second)) = error.head {
            self.program.has_unread_directive |= first == Atom::NECK;
            self.declarations.properties.skip(frame.module, first);
            second.into_iter().for_each(|name| self.declarations.properties.skip(first, name));
        }
        self.program.warn(code, Location { file: frame.file, span: error.span }, error.message);
    }
}

/// The path, and its origin unless that is the loading file's.
fn locate(
    disk: &Disk<'_>,
    stand_ins: &StandIns,
    program: &Program,
    directory: &Path,
    file: &FileName,
) -> Option<(PathBuf, Option<Origin>)> {
    match file.alias.map(|alias| program.text(alias)) {
        None | Some(".") => {
            Some((disk.find(directory, &file.name).or_else(|| stand_ins.moved(disk, &file.name))?, None))
        }
        Some(alias) => Some((disk.find_library(alias, &file.name)?, Some(Origin::Library))),
    }
}

fn exists(disk: &Disk<'_>, stand_ins: &StandIns, program: &Program, directory: &Path, file: TermId) -> Truth {
    match FileName::of(program, file) {
        Some(name) if locate(disk, stand_ins, program, directory, &name).is_some() => Truth::Yes,
        Some(name) if name.alias.is_none() => Truth::No,
        _ => Truth::Maybe,
    }
}
