//! Modules, their exports, and the directives that load files.

use std::path::PathBuf;

use super::conditions::Truth;
use super::files::Frame;
use super::linking::{Functor, Import, Selection};
use super::scopes::Operator;
use super::{Loader, Place, known_operators};
use crate::program::{FileId, MissingImport, Origin, WarningCode};
use crate::syntax::{Atom, Reader, TermId};

/// `name`, or `alias(name)`.
pub struct FileName {
    pub alias: Option<Atom>,
    name: String,
}

/// The libraries that are known not to load library(yall), which compiles the lambdas of later clauses.
const WITHOUT_YALL: &str =
    "aggregate apply assoc dcg/basics debug error gensym lists option ordsets pairs random rbtrees readutil ugraphs";

impl Loader<'_> {
    pub(super) fn start_module(&mut self, frame: &mut Frame, place: Place, name: TermId, exports: TermId) {
        let module = match self.atom(name) {
            Some(module) => module,
            None if self.is_variable(name) => {
                self.program.atoms.intern(&frame.path.file_stem().unwrap_or_default().to_string_lossy())
            }
            None => return self.reject(place, name, "the name of a module is an atom"),
        };
        if frame.origin == Origin::Model {
            return;
        }
        frame.module = module;
        frame.conditions.forget_outer();
        self.scopes.open(module, (frame.origin == Origin::Program).then_some(Atom::USER));
        self.module_files.insert(frame.owner, module);
        for file in [frame.file, frame.owner] {
            self.program.files[file.0 as usize].module = module;
        }
        self.module_mut(module).file.get_or_insert(frame.owner);
        if self.is_variable(exports) {
            self.exporting_all.push(module);
        } else {
            self.export(Place { module, ..place }, exports);
        }
    }

    pub(super) fn export(&mut self, place: Place, exports: TermId) {
        for item in self.items(exports) {
            match self.indicator(place.module, item) {
                Some((_, name, arity)) => self.module_mut(place.module).exports.push((name, arity)),
                None if self.shape(item).0 == "op" => self.declare_operators(place, item, true),
                None => self.reject(place, item, "expected Name/Arity or op/3"),
            }
        }
    }

    /// Obeys a directive that loads files, and says whether it is one.
    pub(super) fn declare_load(
        &mut self,
        frame: &mut Frame,
        place: Place,
        term: TermId,
        name: &str,
        arguments: &[TermId],
    ) -> bool {
        let (files, list, reexported) = match (name, arguments) {
            ("[|]", [_, _]) => (term, None, false),
            ("use_module" | "autoload" | "reexport", &[files, list]) => (files, Some(list), name == "reexport"),
            ("use_module", &[_, files, list]) => (files, Some(list), false),
            (
                "use_module" | "autoload" | "reexport" | "ensure_loaded" | "consult" | "reconsult" | "compile"
                | "load_files" | "include",
                &[files],
            ) => (files, None, name == "reexport"),
            ("load_files", &[files, options]) => {
                let option = |wanted| {
                    self.items(options).into_iter().find_map(|option| match self.shape(option) {
                        (name, &[value]) if name == wanted => Some(value),
                        _ => None,
                    })
                };
                if option("stream").is_some() {
                    return false;
                }
                (files, option("imports"), option("reexport").is_some_and(|value| self.word(value) == Some("true")))
            }
            ("import", &[from, list]) if self.atom(from).is_some() => {
                let (from, selection) = (self.atom(from).unwrap_or(place.module), self.selection(place, list));
                self.imports.push(Import { into: place.module, from, selection, reexported: false, uncertain: false });
                return true;
            }
            ("import", &[indicator]) => {
                let Some((from, name, arity)) = self.indicator(place.module, indicator) else { return false };
                let selection = Selection { only: true, listed: vec![((name, arity), None)], ..Selection::default() };
                self.imports.push(Import { into: place.module, from, selection, reexported: false, uncertain: false });
                return true;
            }
            _ => return false,
        };
        let named = |(module, file)| Some((module, self.file_name(file)?));
        // A name that is computed makes this a goal, which loads at run time.
        let Some(files) = self.members(place.module, files).into_iter().map(named).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let selection = list.map(|list| self.selection(place, list)).unwrap_or_default();
        for (module, file) in files {
            let place = Place { module, ..place };
            if name == "include" {
                self.include_named(frame, place, &file);
            } else {
                self.import_named(frame, place, file, selection.clone(), reexported);
            }
        }
        true
    }

    pub(super) fn file_name(&self, term: TermId) -> Option<FileName> {
        let (alias, path) = match self.terms.functor(term) {
            // `[-file]` is the old way to reconsult.
            Some((Atom::MINUS, &[path])) => (None, path),
            Some((alias, &[path])) => (Some(alias), path),
            _ => (None, term),
        };
        Some(FileName { alias, name: self.path_text(path)? })
    }

    pub(super) fn locate(&self, frame: &Frame, file: &FileName) -> Option<(PathBuf, Origin)> {
        match file.alias.map(|alias| self.text(alias)) {
            None | Some(".") => {
                let found = self.disk.find(frame.directory(), &file.name);
                Some((found.or_else(|| self.shelf.stray(&self.disk, &file.name))?, frame.origin))
            }
            Some(alias) => Some((self.disk.find_library(alias, &file.name)?, Origin::Library)),
        }
    }

    fn selection(&mut self, place: Place, list: TermId) -> Selection {
        let (only, list) = match self.shape(list) {
            ("except", &[list]) => (false, list),
            ("all", []) => return Selection::default(),
            _ if self.is_variable(list) => return Selection::default(),
            _ => (true, list),
        };
        let mut selection = Selection { only, ..Selection::default() };
        for item in self.items(list) {
            let (indicator, new_name) = match self.shape(item) {
                ("as", &[indicator, name]) => (indicator, self.atom(name)),
                _ => (item, None),
            };
            match self.indicator(place.module, indicator) {
                Some((_, name, arity)) => selection.listed.push(((name, arity), new_name)),
                None if self.shape(item).0 == "op" => selection.operators.push(item),
                None => self.reject(place, item, "expected Name/Arity or op/3"),
            }
        }
        selection
    }

    fn include_named(&mut self, frame: &mut Frame, place: Place, file: &FileName) {
        let included = match self.locate(frame, file) {
            Some((path, origin)) => self.include(&path, origin, frame),
            None => Err("there is no such file".into()),
        };
        if let Err(cause) = included {
            self.warn(WarningCode::MissingFile, place.location, format!("cannot include {}: {cause}", file.name));
        }
    }

    fn import_named(&mut self, frame: &Frame, place: Place, file: FileName, selection: Selection, reexported: bool) {
        let into = place.module;
        if file.alias.is_some() && file.name == "chr" {
            self.using_chr.insert(into);
        }
        self.program.compiles_lambdas |= file.alias.is_some() && !WITHOUT_YALL.split(' ').any(|name| name == file.name);
        let loaded = match self.locate(frame, &file) {
            Some((path, origin)) => self.load_file(&path, into, origin, Some(frame)).map_err(Some),
            None => Err(file.alias.is_none().then(|| "there is no such file".to_owned())),
        };
        let mut operators = match loaded.map(|file| self.declared_module(file)) {
            Ok(None) => return,
            Ok(Some(from)) => {
                let uncertain = frame.conditions.truth() == Truth::Maybe;
                self.imports.push(Import { into, from, selection: selection.clone(), reexported, uncertain });
                self.scopes.exported(from)
            }
            Err(cause) => {
                if let Some(cause) = cause {
                    self.warn(WarningCode::MissingFile, place.location, format!("cannot load {}: {cause}", file.name));
                }
                let operators = self.library_operators(frame, &file);
                self.note_missing(place, file, &selection);
                operators
            }
        };
        let is_listed =
            |operator| selection.operators.iter().any(|&pattern| self.describes_operator(pattern, operator));
        operators.retain(|&operator| is_listed(operator) == selection.only);
        // An import list may spell out an operator of a library that we know nothing about.
        for &pattern in selection.operators.iter().filter(|_| selection.only) {
            operators
                .extend(self.operators(into, pattern).unwrap_or_default().into_iter().map(|(_, operator)| operator));
        }
        self.import_operators(into, &operators);
        if reexported {
            operators.into_iter().for_each(|operator| self.scopes.export(into, operator));
        }
    }

    pub(super) fn import_everything(&mut self, into: Atom, file: FileId) {
        if let Some(from) = self.declared_module(file) {
            self.imports.push(Import {
                into,
                from,
                selection: Selection::default(),
                reexported: false,
                uncertain: false,
            });
            self.import_operators(into, &self.scopes.exported(from));
        }
    }

    fn note_missing(&mut self, place: Place, file: FileName, selection: &Selection) {
        let local_name = |&((name, arity), new_name): &(Functor, Option<Atom>)| (new_name.unwrap_or(name), arity);
        let only: Option<Vec<_>> = selection.only.then(|| selection.listed.iter().map(local_name).collect());
        let names = &mut self.program.names;
        match &only {
            Some(listed) => names.external.extend(listed.iter().map(|&(name, arity)| (place.module, name, arity))),
            None => drop(names.importing_unseen.insert(place.module)),
        }
        let missing = MissingImport { name: file.name, alias: file.alias, only, location: place.location };
        self.module_mut(place.module).missing_imports.push(missing);
    }

    /// The operators of a library that was not found: from our table, or from a module of that name beside the file.
    fn library_operators(&mut self, frame: &Frame, file: &FileName) -> Vec<Operator> {
        if let Some(groups) = known_operators::of_library(&file.name) {
            return self.known_operators(groups);
        }
        let sibling = self.disk.find(frame.directory(), &file.name);
        let Some(source) = sibling.and_then(|path| self.disk.read(&path).ok()) else { return Vec::new() };
        let mut reader = Reader::new(&source.text);
        // Only `:- encoding` may come before the module declaration.
        for _ in 0..2 {
            if let Some(Ok(read)) =
                reader.next_term(self.scopes.syntax(Atom::USER), &mut self.terms, &mut self.program.atoms)
                && let (":-", &[directive]) = self.shape(read.term)
                && let ("module", &[_, exports, ..]) = self.shape(directive)
            {
                let operators =
                    self.items(exports).into_iter().filter_map(|item| self.operators(Atom::USER, item).ok());
                return operators.flatten().map(|(_, operator)| operator).collect();
            }
        }
        Vec::new()
    }
}
