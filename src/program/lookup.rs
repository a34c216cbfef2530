//! Finding predicates by name.

use ahash::{HashMap, HashSet};

use super::{Clause, ClauseId, FileId, Origin, Predicate, PredicateId, Program, SourceFile};
use crate::builtins;
use crate::syntax::{Atom, quote_atom};

/// A module, a name and an arity.
pub(super) type Key = (Atom, Atom, u32);

#[derive(Debug)]
pub(super) struct Names {
    pub defined: HashMap<Key, PredicateId>,
    /// From the importing module's name for a predicate to the exporting module's.
    pub imported: HashMap<Key, Key>,
    /// Imported by name from a file that we did not find.
    pub external: HashSet<Key>,
    /// Modules that import everything from some file that we did not find.
    pub importing_unseen: HashSet<Atom>,
    pub by_name: HashMap<Atom, Vec<PredicateId>>,
    pub system: Atom,
}

impl Names {
    pub fn new(system: Atom) -> Names {
        Names {
            defined: HashMap::default(),
            imported: HashMap::default(),
            external: HashSet::default(),
            importing_unseen: HashSet::default(),
            by_name: HashMap::default(),
            system,
        }
    }
}

impl Program {
    /// False when part of the source could not be read or expanded.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The calls from which an analysis starts, as text.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| &*entry.text)
    }

    /// The names of the files that were read.
    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter(|file| file.origin != Origin::Model).map(|file| &*file.source.name)
    }

    pub(crate) fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }

    pub(crate) fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

    pub(crate) fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub(crate) fn predicate_ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.predicates.len() as u32).map(PredicateId)
    }

    /// The module of the first file, in which `--entry` and `--goal` are read.
    pub(crate) fn first_module(&self) -> Atom {
        self.roots.first().map_or(Atom::USER, |&file| self.file(file).module)
    }

    /// What a call in `module` runs: its own predicate, an import, or that of `user` or `system`.
    /// It is a model only for a call in a model.
    pub(crate) fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Option<PredicateId> {
        self.search((module, name, arity), true)
    }

    /// The predicate of `user` that a call runs if [`Program::resolve`] is wrong to take
    /// a library's name as imported from a library that we have not seen.
    pub(crate) fn resolve_without_libraries(&self, module: Atom, name: Atom, arity: u32) -> Option<PredicateId> {
        self.search((module, name, arity), false)
    }

    fn search(&self, mut key: Key, libraries_win: bool) -> Option<PredicateId> {
        let names = &self.names;
        // Imports may form a cycle, and no other path is this long.
        for _ in 0..names.imported.len() + self.modules.len() + 3 {
            let (module, name, arity) = key;
            if let Some(&found) = names.defined.get(&key) {
                return Some(found);
            }
            if let Some(&exported) = names.imported.get(&key) {
                key = exported;
                continue;
            }
            if module == Atom::MODELS || module == names.system || names.external.contains(&key) {
                return None;
            }
            key.0 = match self.modules.get(&module) {
                _ if module == Atom::USER => names.system,
                Some(known) if known.base.is_some() => known.base?,
                Some(known) if known.parent.is_some() => known.parent?,
                Some(_) if !names.importing_unseen.contains(&module) => Atom::USER,
                _ if libraries_win && self.is_built_in(name, arity) => return None,
                _ => Atom::USER,
            };
        }
        None
    }

    /// Whether a row or a model describes it.
    pub(super) fn is_built_in(&self, name: Atom, arity: u32) -> bool {
        self.model(name, arity).is_some() || builtins::lookup(self.atoms.text(name), arity as usize).is_some()
    }

    pub(crate) fn model(&self, name: Atom, arity: u32) -> Option<PredicateId> {
        self.names.defined.get(&(Atom::MODELS, name, arity)).copied()
    }

    pub(crate) fn is_model(&self, id: PredicateId) -> bool {
        self.predicate(id).module == Atom::MODELS
    }

    /// Whether one of its clauses is in the program's own files, rather than a library or model.
    pub(crate) fn has_own_clause(&self, id: PredicateId) -> bool {
        let origin = |&clause: &ClauseId| self.file(self.clause(clause).location.file).origin;
        self.predicate(id).clauses.iter().map(origin).any(|origin| origin == Origin::Program)
    }

    /// The predicates that some module imports under another name, with that name.
    pub(crate) fn renamed_imports(&self) -> impl Iterator<Item = (Atom, PredicateId)> {
        let renamed = self.names.imported.iter().filter(|(new, old)| new.1 != old.1);
        renamed.filter_map(|(&new, _)| Some((new.1, self.search(new, true)?)))
    }

    /// Those of every module and arity, but no models.
    pub(crate) fn predicates_named(&self, name: Atom) -> &[PredicateId] {
        self.names.by_name.get(&name).map_or(&[], Vec::as_slice)
    }

    /// `module:name/2`, or `name/2` in `user` and the models.
    pub(crate) fn indicator(&self, id: PredicateId) -> String {
        let predicate = self.predicate(id);
        let quoted = |atom| quote_atom(self.atoms.text(atom));
        match predicate.module {
            Atom::USER | Atom::MODELS => format!("{}/{}", quoted(predicate.name), predicate.arity),
            module => format!("{}:{}/{}", quoted(module), quoted(predicate.name), predicate.arity),
        }
    }
}
