//! Reading files term by term, and the files that those load.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::{HashMap, HashSet};

use super::builder::{Frame, Place};
use super::conditions::{Branch, Conditions, Judge, Truth};
use super::directives::Declarations;
use super::disk::{Disk, identity};
use super::imports::{FileName, Load, Selection};
use super::latent::{self, OF_LOADING, OF_PREDICATES};
use super::options::{LoadError, LoadOptions};
use super::rule::conjunction;
use super::scopes::Operator;
use super::stand_ins::StandIns;
use super::{known_operators, readings};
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
        let (declarations, (loaded, including)) = (Declarations::new(&mut program), Default::default());
        Ok(Loader { program, disk, stand_ins, declarations, loaded, including, may_have_run_lambda: false })
    }

    pub fn load_root(&mut self, path: &Path) -> Result<(), LoadError> {
        let unreadable = |cause| LoadError::Unreadable { path: path.to_owned(), cause };
        let file = self.load_file(path, Atom::USER, Origin::Program, None).map_err(unreadable)?;
        self.program.roots.push(file);
        let place =
            Place { module: Atom::USER, location: Location { file, span: Span::default() }, ..Place::default() };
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
                let mut frame = Frame { first, ..self.open(path, module, origin, by.unwrap_or_default())? };
                deeper(|| self.read_terms(&mut frame));
                // What is read after a file sees what its initialization has done.
                for (place, goal) in std::mem::take(&mut frame.pending).into_iter().filter(|_| by.is_some()) {
                    self.run_now(&mut frame, place, goal);
                }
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
        let opened = self.open(path, by.module, origin, branch)?;
        let mut frame = Frame { owner: by.owner, first: by.first, is_loaded: by.is_loaded, ..opened };
        self.including.insert(includer.clone());
        deeper(|| self.read_terms(&mut frame));
        self.including.remove(&includer);
        by.module = frame.module;
        by.pending.append(&mut frame.pending);
        Ok(())
    }

    fn open(&mut self, path: &Path, module: Atom, origin: Origin, branch: Branch) -> Result<Frame, String> {
        let readings = self.loaded.entry(identity(path)).or_default();
        if readings.len() >= MAX_READINGS {
            return Err(format!("it has been read {MAX_READINGS} times, which is the limit"));
        }
        let file = self.program.add_file(self.disk.read(path)?, module, origin);
        readings.push(file);
        let (path, conditions, pending) = (path.to_owned(), Conditions::within(branch), Vec::new());
        Ok(Frame { file, owner: file, path, module, origin, first: false, conditions, is_loaded: Truth::Yes, pending })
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
        let location = Location { file: frame.file, span: read.span };
        let place = Place { module: frame.module, location, truth: frame.conditions.truth(), is_latent: false };
        let directive = match self.program.terms.functor(read.term) {
            Some((Atom::NECK | Atom::QUERY, &[directive])) => Some(directive),
            _ => None,
        };
        if let Some((word @ ("if" | "elif"), &[condition])) = directive.map(|it| self.program.parts(it))
            && (word == "elif" || place.truth != Truth::No)
        {
            self.run_condition(frame, place, condition, read.variable_count);
        }
        let Loader { program, disk, stand_ins, declarations, .. } = self;
        if let Some(directive) = directive {
            let directory = frame.directory().to_owned();
            let exists = |program: &Program, file| exists((disk, stand_ins, &directory), program, file);
            if frame.conditions.obey(program, &exists, place, directive) {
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
                declarations.add_clause(program, frame, place, read);
            }
        }
    }

    /// The condition of `:- if` is a goal too. It is never an entry, and is analysed only if it may store something.
    fn run_condition(&mut self, frame: &mut Frame, place: Place, condition: TermId, variable_count: u32) {
        let (program, place) = (&self.program, Place { truth: Truth::Maybe, ..place });
        let may_store = |name| program.text(name).starts_with("assert") || !program.predicates_named(name).is_empty();
        if program
            .leaves(condition)
            .any(|goal| program.parts(goal).0 != "current_predicate" && program.terms.names(goal).any(may_store))
        {
            self.declarations.starts.add_query(false, place, condition, variable_count);
        }
        self.run_now(frame, place, condition);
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
                    match when.iter().any(|&when| self.program.word(when) == Some("now")) {
                        true => self.run_now(frame, place, goal),
                        false => frame.pending.push((place, goal)),
                    }
                    self.declarations.starts.add_query(frame.first, place, goal, variable_count);
                    true
                }
                _ => self.declare(frame, place, term),
            };
            if is_declaration {
                has_declarations = true;
                self.program.declarations.push(Declaration { term, location: place.location });
            } else if truth != Truth::No {
                let exists =
                    &|program: &Program, file| exists((&self.disk, &self.stand_ins, frame.directory()), program, file);
                truth = truth.min(Judge { module, exists }.decide(&self.program, term));
                self.run_now(frame, place, term);
                goals.push(part);
            }
        }
        let rest =
            if has_declarations { conjunction(self.program.terms_mut().0, goals, None) } else { Some(directive) };
        rest.into_iter().for_each(|goal| self.declarations.starts.add_query(frame.first, whole, goal, variable_count));
    }

    /// Allows for what a goal that runs at this point of the loading may do to the rest of it.
    fn run_now(&mut self, frame: &mut Frame, place: Place, goal: TermId) {
        let (program, follows_calls) = (&mut self.program, self.declarations.clauses.may_declare);
        let names = Vec::from_iter(program.terms.names(goal));
        let has = |start| names.iter().any(|&name| program.text(name).starts_with(start));
        self.may_have_run_lambda |= has(">>") || names.iter().any(|&name| !program.predicates_named(name).is_empty());
        if has("assert") && (has("term_expansion") || has("goal_expansion")) {
            program.warn(
                WarningCode::TermExpansion,
                place.location,
                "this may rewrite the source, which is analysed as written",
            );
        }
        for (module, term) in
            latent::declarations(program, (place.module, goal), &[OF_PREDICATES, OF_LOADING], follows_calls)
        {
            self.declare(frame, place.latent(module), term);
        }
    }

    /// Obeys the term if it is a declaration, and says whether it is.
    fn declare(&mut self, frame: &mut Frame, place: Place, term: TermId) -> bool {
        self.load(frame, place, term) || self.declarations.obey(&mut self.program, frame, place, term)
    }

    /// Obeys a directive that loads files, and says whether it is one.
    fn load(&mut self, frame: &mut Frame, place: Place, term: TermId) -> bool {
        let Some(Load { files, selection, is_include }) = Load::of(&mut self.program, place, term) else {
            return false;
        };
        let branch = Branch { loaded: place.truth, ..frame.conditions.branch() };
        for (module, file) in files {
            let is_library = file.alias.is_some_and(|alias| !is_include && !self.is_own_alias(alias));
            let place = Place { module, ..place };
            self.declarations.using_chr.extend((is_library && file.name == "chr").then_some(module));
            self.program.compiles_lambdas |= is_library && !WITHOUT_YALL.split(' ').any(|name| name == file.name);
            let cause = match locate((&self.disk, &self.stand_ins, frame.directory()), &self.program, &file) {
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
            if let Some(cause) = cause.filter(|_| !place.is_latent) {
                let message = format!("cannot {} {}: {cause}", if is_include { "include" } else { "load" }, file.name);
                self.program.warn(WarningCode::MissingFile, place.location, message);
            }
            if !is_include {
                let operators = self.library_operators(frame, &file);
                self.declarations.scopes.import(&self.program, place, operators, &selection);
                self.declarations.imports.add_missing(&mut self.program, place, file, &selection);
            }
        }
        true
    }

    /// Whether the program has said what `alias(Name)` means. What it loads that way is its own code, and no library.
    fn is_own_alias(&self, alias: Atom) -> bool {
        let program = &self.program;
        let tables = program.atoms.get("file_search_path").filter(|_| program.text(alias) != "library");
        let clauses =
            tables.iter().flat_map(|&it| program.predicates_named(it)).flat_map(|&it| &program.predicates[it].clauses);
        let terms = clauses.map(|&id| program.clauses[id].head).chain(self.declarations.starts.goals());
        let defines =
            |term| matches!(program.parts(term), ("file_search_path", &[it, _]) if program.atom(it) == Some(alias));
        tables.is_some() && terms.flat_map(|term| program.terms.subterms(term)).any(defines)
    }

    fn import(&mut self, place: Place, file: FileId, selection: &Selection) {
        let Declarations { scopes, imports, .. } = &mut self.declarations;
        if let Some(&from) = imports.module_files.get(&file) {
            imports.add(place, from, selection.clone());
            scopes.import(&self.program, place, scopes.exported(from), selection);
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

/// Where to look for a file.
type Search<'a> = (&'a Disk<'a>, &'a StandIns, &'a Path);

/// A path, and its origin unless that is the loading file's.
type Found = (PathBuf, Option<Origin>);

fn locate((disk, stand_ins, directory): Search<'_>, program: &Program, file: &FileName) -> Option<Found> {
    let FileName { alias, name } = file;
    match alias.map(|alias| program.text(alias)) {
        None | Some(".") => Some((disk.find(directory, name).or_else(|| stand_ins.moved(disk, name))?, None)),
        Some(alias) => Some((disk.find_library(alias, name)?, Some(Origin::Library))),
    }
}

fn exists(search: Search<'_>, program: &Program, file: TermId) -> Truth {
    match FileName::of(program, file) {
        Some(name) if locate(search, program, &name).is_some() => Truth::Yes,
        Some(name) if name.alias.is_none() => Truth::No,
        _ => Truth::Maybe,
    }
}
