//! The directives that load files and import names, and the names that each module sees in the end.

use ahash::{HashMap, HashSet};

use super::builder::Place;
use super::conditions::Truth;
use crate::program::lookup::Key;
use crate::program::{FileId, MissingImport, Program};
use crate::syntax::{Atom, TermId};

/// A name and an arity.
type Functor = (Atom, u32);

/// `name`, or `alias(name)`.
pub struct FileName {
    pub alias: Option<Atom>,
    pub name: String,
}

impl FileName {
    pub fn of(program: &Program, term: TermId) -> Option<FileName> {
        let (alias, path) = match program.terms.functor(term) {
            // `[-file]` is the old way to reconsult.
            Some((Atom::MINUS, &[path])) => (None, path),
            Some((alias, &[path])) => (Some(alias), path),
            _ => (None, term),
        };
        Some(FileName { alias, name: program.path_text(path)? })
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
    /// The module that each module file declares.
    pub module_files: HashMap<FileId, Atom>,
    /// Modules that export all that they define.
    pub exporting_all: HashSet<Atom>,
    /// Whether each export is sure to be made.
    exports: HashMap<Key, Truth>,
}

impl Imports {
    pub fn export(&mut self, program: &mut Program, key @ (module, name, arity): Key, truth: Truth) {
        let known = self.exports.entry(key).or_insert_with(|| {
            program.module_mut(module).exports.push((name, arity));
            truth
        });
        *known = truth.max(*known);
    }

    pub fn add(&mut self, place: Place, from: Atom, selection: Selection) {
        self.list.push(Import { into: place.module, from, selection, truth: place.truth });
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
        // What is imported by name wins over what comes with a whole module, and then the first wins.
        imports.sort_by_key(|import| (import.selection.is_lazy, !import.selection.only));
        for import in imports.iter().filter(|import| import.from != import.into) {
            for (local, source, truth) in self.imported_by(program, import) {
                let imported = program.names.imported.entry(local).or_default();
                if !imported.is_certain {
                    imported.sources.push(source);
                    imported.is_certain = truth == Truth::Yes;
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
