//! The directives that load files and import names, and the names that each module sees in the end.

use ahash::{HashMap, HashSet};

use super::builder::Place;
use super::conditions::Truth;
use super::evaluator::Meaning;
use crate::builtins::Names;
use crate::program::lookup::{Key, LONGEST_REEXPORT};
use crate::program::{FileId, MissingImport, Program};
use crate::syntax::{Atom, TermId};

/// A name and an arity.
type Functor = (Atom, u32);

/// `name`, or `alias(name)`.
pub struct FileName {
    pub alias: Option<Atom>,
    pub name: String,
    pub term: TermId,
}

impl FileName {
    pub fn of(program: &Program, term: TermId) -> Option<FileName> {
        let (alias, path) = match program.terms.functor(term) {
            // `[-file]` is the old way to reconsult.
            Some((Atom::MINUS, &[path])) => (None, path),
            Some((alias, &[path])) => (Some(alias), path),
            _ => (None, term),
        };
        Some(FileName { alias: alias.filter(|&it| it != Atom::DOT), name: program.path_text(path)?, term })
    }
}

/// An import list.
#[derive(Clone, Default)]
pub struct Selection {
    /// Nothing but what is listed; otherwise all that is not.
    pub only: bool,
    /// Each with its new name, if it is given one.
    listed: Vec<(Functor, Option<Atom>)>,
    pub operators: Vec<TermId>,
    pub reexported: bool,
    /// `autoload/1,2` gives way to any other import, and imports no operator.
    pub is_lazy: bool,
}

impl Selection {
    /// Just this predicate, unless anything else supplies it.
    pub fn autoloading(functor: Functor) -> Selection {
        Selection { only: true, listed: vec![(functor, None)], is_lazy: true, ..Selection::default() }
    }

    fn of(program: &mut Program, place: Place, list: TermId) -> Selection {
        let (only, list) = match program.parts(list) {
            ("except", &[list]) => (false, list),
            ("all", []) => return Selection::default(),
            _ if program.is_variable(list) => return Selection::default(),
            _ => (true, list),
        };
        let mut selection = Selection { only, ..Selection::default() };
        for item in program.items(list) {
            let (indicator, new_name) = match program.parts(item) {
                ("as", &[indicator, name]) => (indicator, program.atom(name)),
                _ => (item, None),
            };
            match program.indicated(place.module, indicator) {
                Some((_, name, arity)) => selection.listed.push(((name, arity), new_name)),
                None if program.parts(item).0 == "op" => selection.operators.push(item),
                None => program.reject(place, item, "expected Name/Arity or op/3"),
            }
        }
        selection
    }
}

/// A directive that loads files.
pub struct Load {
    /// Each with the module that it is loaded into.
    pub files: Vec<(Atom, FileName)>,
    pub selection: Selection,
    pub is_include: bool,
}

impl Load {
    /// `None` for any other directive. One that computes a file's name is a goal, which loads at run time.
    pub fn of(program: &mut Program, place: Place, term: TermId) -> Option<Load> {
        let (name, arguments) = program.parts(term);
        let (mut reexported, is_include, is_lazy) = (name == "reexport", name == "include", name == "autoload");
        let (files, list) = match (name, arguments) {
            ("[|]", [_, _]) => (term, None),
            ("use_module" | "autoload" | "reexport", &[files, list]) | ("use_module", &[_, files, list]) => {
                (files, Some(list))
            }
            ("use_module" | "autoload" | "reexport" | "ensure_loaded" | "consult" | "reconsult", &[files])
            | ("compile" | "load_files" | "include", &[files]) => (files, None),
            ("load_files", &[files, options]) => {
                let options = program.items(options).into_iter().map(|option| program.parts(option));
                let option = |wanted| options.clone().find(|it| it.0 == wanted).and_then(|it| it.1.first().copied());
                reexported = option("reexport").is_some_and(|value| program.word(value) == Some("true"));
                option("stream").is_none().then_some((files, option("imports")))?
            }
            _ => return None,
        };
        let named = |(module, file)| Some((module, FileName::of(program, file)?));
        let files = program.members(place.module, files).into_iter().map(named).collect::<Option<_>>()?;
        let selection = Selection {
            reexported,
            is_lazy,
            ..list.map(|list| Selection::of(program, place, list)).unwrap_or_default()
        };
        Some(Load { files, selection, is_include })
    }
}

struct Import {
    into: Atom,
    /// [`Atom::MODELS`] for a library that was not found.
    from: Atom,
    selection: Selection,
    truth: Truth,
}

#[derive(Default)]
pub struct Imports {
    list: Vec<Import>,
    /// By module, the places in `list` of its imports.
    by_importer: HashMap<Atom, Vec<usize>>,
    /// Every name that a module exports, or that an import list has.
    names: HashSet<Atom>,
    /// The module that each module file declares.
    pub module_files: HashMap<FileId, Atom>,
    /// Modules that export all that they define.
    pub exporting_all: HashSet<Atom>,
    /// Whether each export is sure to be made.
    exports: HashMap<Key, Truth>,
}

impl Imports {
    pub fn export(&mut self, program: &mut Program, key @ (module, name, arity): Key, truth: Truth) {
        self.names.insert(name);
        let known = self.exports.entry(key).or_insert_with(|| {
            program.module_mut(module).exports.push((name, arity));
            truth
        });
        *known = truth.max(*known);
    }

    pub fn add(&mut self, place: Place, from: Atom, selection: Selection) {
        self.names.extend(selection.listed.iter().map(|&((name, _), new_name)| new_name.unwrap_or(name)));
        self.by_importer.entry(place.module).or_default().push(self.list.len());
        self.list.push(Import { into: place.module, from, selection, truth: place.truth });
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn is_exported(&self, key: Key) -> bool {
        self.exports.contains_key(&key)
    }

    /// Takes back a module's exports, when the program declares another module of that name.
    pub fn forget(&mut self, module: Atom) {
        self.exports.retain(|key, _| key.0 != module);
    }

    /// What a call would run if it were made now. [`Program::callees`] says that of the finished program.
    pub fn meaning(&self, program: &Program, (module, name, arity): Key) -> Meaning {
        if program.predicates_named(name).is_empty() && !self.names.contains(&name) {
            return Meaning::System;
        }
        let bases = program.modules.get(&module).map(|it| &it.bases[..]).filter(|bases| !bases.is_empty());
        let inherited = bases.unwrap_or(&[Atom::USER]).iter().copied();
        let above = inherited.clone().any(|base| base != Atom::SYSTEM).then_some(Atom::USER);
        let mut visible = [module].into_iter().chain(inherited).chain(above).chain([Atom::SYSTEM]);
        visible.find_map(|module| self.meaning_within(program, (module, name, arity), 0)).unwrap_or(Meaning::System)
    }

    /// The module's own predicate, or else one that it imports.
    fn meaning_within(&self, program: &Program, key: Key, depth: usize) -> Option<Meaning> {
        let is_installed = program.modules.get(&key.0).is_some_and(|module| module.is_installed);
        if let Some(&id) = program.names.defined.get(&key) {
            return Some(if program.predicates[id].conditional { Meaning::Unknown } else { Meaning::Predicate(id) });
        }
        let imports = self.by_importer.get(&key.0).into_iter().flatten().map(|&index| &self.list[index]);
        let supplied = imports.filter_map(|import| Some((import, self.source(import, (key.1, key.2), 0)?)));
        let first = supplied.min_by_key(|(import, _)| (import.selection.is_lazy, !import.selection.only));
        match first.filter(|_| depth < LONGEST_REEXPORT) {
            Some((_, (Atom::MODELS, name, _))) => Some(if name == key.1 { Meaning::System } else { Meaning::Unknown }),
            Some((import, source)) => match self.meaning_within(program, source, depth + 1) {
                Some(Meaning::Predicate(id)) if import.truth != Truth::Yes && !program.is_installed(id) => {
                    Some(Meaning::Unknown)
                }
                found => found,
            },
            None => (is_installed && self.is_exported(key)).then_some(Meaning::Library(key)),
        }
    }

    /// What the import supplies under this name, as the module that it comes from calls it.
    fn source(&self, import: &Import, local: Functor, depth: usize) -> Option<Key> {
        let (Selection { only, listed, .. }, from) = (&import.selection, import.from);
        let is_local = |it: &&(Functor, Option<Atom>)| (it.1.unwrap_or(it.0.0), it.0.1) == local;
        if let Some(&((name, arity), new_name)) = listed.iter().find(is_local) {
            return (*only || new_name.is_some()).then_some((from, name, arity));
        }
        let key = (from, local.0, local.1);
        let others = self.by_importer.get(&from).into_iter().flatten().map(|&index| &self.list[index]);
        let mut reexports = others.filter(|other| other.selection.reexported && depth < LONGEST_REEXPORT);
        let is_exported = !only
            && listed.iter().all(|it| it.0 != local)
            && (self.is_exported(key) || reexports.any(|other| self.source(other, local, depth + 1).is_some()));
        is_exported.then_some(key)
    }

    /// Obeys `import(Module:Name/Arity)` or Ciao's `import(Module, List)`, and says whether it is well formed.
    pub fn obey_import(&mut self, program: &mut Program, place: Place, arguments: &[TermId]) -> bool {
        let import = match *arguments {
            [from, list] => program.atom(from).map(|from| (from, Selection::of(program, place, list))),
            _ => program.indicated(place.module, arguments[0]).map(|(from, name, arity)| {
                (from, Selection { only: true, listed: vec![((name, arity), None)], ..Selection::default() })
            }),
        };
        import.map(|(from, selection)| self.add(place, from, selection)).is_some()
    }

    /// Of a file that was not found, only the names that the directive gives are known.
    pub fn add_missing(&mut self, program: &mut Program, place: Place, file: FileName, selection: &Selection) {
        let mut named = Selection { only: true, ..selection.clone() };
        named.listed.retain(|(_, new_name)| selection.only || new_name.is_some());
        let local_names = named.listed.iter().map(|&((name, arity), new_name)| (new_name.unwrap_or(name), arity));
        let (only, reexported) = (selection.only.then(|| local_names.collect()), selection.reexported);
        let missing = MissingImport { name: file.name, alias: file.alias, only, reexported, location: place.location };
        program.names.reexports_missing |= reexported;
        program.module_mut(place.module).missing_imports.push(missing);
        self.add(place, Atom::MODELS, named);
    }

    /// Settles what each module exports and imports. With cyclic loads that is not known until all is read.
    pub fn link(mut self, program: &mut Program) {
        let own = program.predicates.iter().filter(|predicate| self.exporting_all.contains(&predicate.module));
        for key in own.map(|it| (it.module, it.name, it.arity)).collect::<Vec<_>>() {
            self.export(program, key, Truth::Yes);
        }
        let (mut imports, mut known) = (std::mem::take(&mut self.list), usize::MAX);
        while std::mem::replace(&mut known, self.exports.len()) != self.exports.len() {
            for import in imports.iter().filter(|import| import.selection.reexported) {
                self.imported_by(program, import).into_iter().for_each(|it| self.export(program, it.0, it.2));
            }
        }
        let names = Names::of(program.dialect);
        let is_unlisted = |it: &MissingImport| it.alias.is_some() && it.only.is_none() && !names.has_library(&it.name);
        // What is imported by name wins over what comes with a whole module, and then the first wins.
        imports.sort_by_key(|import| (import.selection.is_lazy, !import.selection.only));
        for import in imports.iter().filter(|import| import.from != import.into) {
            for (local, source, truth) in self.imported_by(program, import) {
                // A library that we lack may turn what looks like a clause into something else, as library(tap) does.
                let lacks_library = || {
                    program.modules.get(&local.0).is_some_and(|module| module.missing_imports.iter().any(is_unlisted))
                };
                if let Some(&id) = program.names.defined.get(&local).filter(|_| lacks_library()) {
                    program.predicates[id].conditional |= !program.predicates[id].dynamic;
                }
                if program.names.add_import(local, source, truth == Truth::Yes) {
                    program.names.renamed.extend((local.1 != source.1).then_some((local.1, source)));
                }
            }
        }
    }

    /// Each predicate as the importing module calls it and as its own does, and whether it is sure to be imported.
    fn imported_by(&self, program: &Program, import: &Import) -> Vec<(Key, Key, Truth)> {
        let Import { into, from, selection: Selection { only, ref listed, .. }, truth } = *import;
        let pair = |(name, arity), local| {
            let is_exported = self.exports.get(&(from, name, arity)).copied().filter(|_| !only);
            ((into, local, arity), (from, name, arity), truth.min(is_exported.unwrap_or(Truth::Yes)))
        };
        if only {
            return listed.iter().map(|&(functor, new_name)| pair(functor, new_name.unwrap_or(functor.0))).collect();
        }
        let exceptions: HashMap<_, _> = listed.iter().copied().collect();
        let exports = program.modules.get(&from).map_or(&[][..], |module| &module.exports);
        exports.iter().filter_map(|&it| Some(pair(it, exceptions.get(&it).copied().unwrap_or(Some(it.0))?))).collect()
    }
}
