//! What a name means in a module.

use std::collections::hash_map::Entry;

use ahash::HashMap;
use indexmap::IndexSet;
use smallvec::{SmallVec, smallvec};

use super::{Builtin, Callee, Origin, Predicate, PredicateId, Program};
use crate::builtins::{self, Flag};
use crate::gather::PushAll;
use crate::syntax::{Atom, quote_atom};

/// A module, a name and an arity. The module [`Atom::MODELS`] stands for the system and the libraries not read.
pub type Key = (Atom, Atom, u32);

/// Modules may export one another in a circle, so a chain of re-exports is followed only so far.
pub const LONGEST_REEXPORT: usize = 8;

pub type Callees = SmallVec<[Callee; 2]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub defined: HashMap<Key, PredicateId>,
    /// By the importing module's name for a predicate.
    /// Modules that export one another make this large, so each has just its place in `imports`.
    pub imported: HashMap<Key, u32>,
    pub imports: IndexSet<Imported, ahash::RandomState>,
    /// For a name that `as` gives, the name and arity that it stands for.
    pub renamed: Vec<(Atom, Key)>,
    /// By the index of the name, as far as there are any.
    pub by_name: Vec<SmallVec<[PredicateId; 2]>>,
    /// Some module exports again what it imports from a library that was not read.
    pub reexports_missing: bool,
    /// The built-ins that the program's atoms name, and by the index of each atom the first of its own.
    pub builtins: Vec<Builtin>,
    pub first_builtins: Vec<u16>,
}

/// There are several sources where an undecided `:- if` chooses among imports.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Imported {
    pub sources: SmallVec<[Key; 1]>,
    pub is_certain: bool,
}

impl Names {
    fn import(&self, key: Key) -> Option<&Imported> {
        self.imported.get(&key).map(|&index| &self.imports[index as usize])
    }

    /// Adds a source for a name, unless that is sure to have another. Says whether it has added it.
    pub fn add_import(&mut self, local: Key, source: Key, is_certain: bool) -> bool {
        let entry = self.imported.entry(local);
        let mut import = match &entry {
            Entry::Occupied(old) if self.imports[*old.get() as usize].is_certain => return false,
            Entry::Occupied(old) => self.imports[*old.get() as usize].clone(),
            Entry::Vacant(_) => Imported::default(),
        };
        import.sources.push(source);
        import.is_certain = is_certain;
        entry.insert_entry(self.imports.insert_full(import).0 as u32);
        true
    }
}

impl Program {
    /// What a call in `module` runs.
    pub(crate) fn callee(&self, module: Atom, name: Atom, arity: u32) -> Callee {
        if let [only] = self.callees(module, name, arity)[..] { only } else { Callee::Ambiguous }
    }

    /// All that a call may run: predicates, built-ins and [`Callee::Undefined`]. The module may be [`Atom::OPAQUE`].
    pub(crate) fn callees(&self, module: Atom, name: Atom, arity: u32) -> Callees {
        let builtin = self.builtin(name, arity).filter(|builtin| module == Atom::MODELS || !builtin.is_private());
        let outside = builtin.map_or(Callee::Undefined, Callee::Builtin);
        if module == Atom::MODELS || builtin.is_some_and(|builtin| builtin.has(Flag::Fixed)) {
            return smallvec![outside];
        }
        let mut found = if module == Atom::OPAQUE {
            self.search_everywhere(name, arity)
        } else {
            self.search((module, name, arity))
        };
        for callee in &mut found {
            if matches!(*callee, Callee::Predicate(id) if !self.predicates[id].is_defined()) {
                *callee = outside;
            }
        }
        let is_inlined = builtin.is_some_and(|it| it.has(Flag::Inlined)) && self.dialect.follows_swi();
        if found.is_empty() || is_inlined && !found.contains(&outside) {
            found.push(outside);
        }
        found
    }

    /// The first of the program's predicates that a call in `module` may mean, even one that is only declared.
    pub(crate) fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Option<PredicateId> {
        self.search((module, name, arity)).into_iter().find_map(Callee::predicate)
    }

    /// The module's own predicate, its imports, then those of `user` and `system`. The search goes on past
    /// whatever may not have been loaded.
    fn search(&self, start @ (_, own_name, arity): Key) -> Callees {
        let (mut found, mut keys, mut next) = (Callees::new(), SmallVec::<[Key; 4]>::from_slice(&[start]), 0);
        let (mut unresolved, mut passed_a_library, mut passed_a_module) = (None, false, false);
        while let Some(&key @ (module, name, _)) = keys.get(next) {
            next += 1;
            let mut go_on = |key| keys.push_all((!keys.contains(&key)).then_some(key));
            if module == Atom::MODELS {
                found.push(self.outside(name, arity));
                continue;
            }
            let (defined, imported) = (self.names.defined.get(&key), self.names.import(key));
            found.push_all(defined.map(|&id| Callee::Predicate(id)));
            if defined.is_some_and(|&id| !self.predicates[id].conditional) {
                continue;
            }
            imported.iter().flat_map(|import| &import.sources).for_each(|&source| go_on(source));
            match module {
                _ if imported.is_some_and(|import| import.is_certain) => {}
                Atom::SYSTEM => unresolved = Some(name),
                Atom::USER => go_on((Atom::SYSTEM, name, arity)),
                _ => {
                    let known = self.modules.get(&module);
                    passed_a_library |= known.is_none_or(|it| it.missing_imports.iter().any(|it| it.only.is_none()));
                    passed_a_module = true;
                    let bases = known.map(|it| &it.bases[..]).filter(|bases| !bases.is_empty());
                    bases.unwrap_or(&[Atom::USER]).iter().for_each(|&base| go_on((base, name, arity)));
                }
            }
        }
        let outside = self.outside(unresolved.unwrap_or(own_name), arity);
        let is_possible = match unresolved {
            Some(name) => found.is_empty() || outside != Callee::Undefined || self.may_be_unseen(start.0, name, arity),
            None => {
                (passed_a_library || passed_a_module && self.names.reexports_missing)
                    && (outside != Callee::Undefined || self.may_be_unseen(start.0, own_name, arity))
            }
        };
        if is_possible && !found.contains(&outside) {
            found.push(outside);
        }
        found
    }

    fn search_everywhere(&self, name: Atom, arity: u32) -> Callees {
        let mut found: Callees = self.definitions(name, arity).into_iter().map(Callee::Predicate).collect();
        let renamed =
            self.names.renamed.iter().filter(|&&(new, old)| new == name && old.2 == arity && old.0 == Atom::MODELS);
        found.extend(renamed.map(|&(_, old)| self.outside(old.1, arity)));
        let mut modules = self.files.iter().filter(|file| file.origin == Origin::Program).map(|file| file.module);
        let is_autoloaded = self.is_autoloaded(name, arity);
        let is_unseen = |module| {
            (is_autoloaded || self.leads_to_unread((module, name, arity), 0))
                && self.resolve(module, name, arity).is_none()
        };
        let outside = self.outside(name, arity);
        found.extend((outside != Callee::Undefined || !found.is_empty() && modules.any(is_unseen)).then_some(outside));
        found
    }

    fn outside(&self, name: Atom, arity: u32) -> Callee {
        self.builtin(name, arity).filter(|builtin| !builtin.is_private()).map_or(Callee::Undefined, Callee::Builtin)
    }

    /// Whether the Prolog system has the predicate without being asked.
    pub(crate) fn is_autoloaded(&self, name: Atom, arity: u32) -> bool {
        builtins::Names::of(self.dialect).has(self.text(name), arity as usize)
    }

    /// Whether the system, an expansion, or a library or file that was not read may supply the predicate to `module`.
    pub(crate) fn may_be_unseen(&self, module: Atom, name: Atom, arity: u32) -> bool {
        let Some(own) = self.modules.get(&module) else { return true };
        let visible = || [module, Atom::USER, Atom::SYSTEM].into_iter().chain(own.bases.iter().copied());
        let imports =
            self.modules.iter().flat_map(|(&importer, it)| it.missing_imports.iter().map(move |it| (importer, it)));
        let mut imports = imports.filter(|&(importer, it)| it.reexported || visible().any(|seen| seen == importer));
        let listed = |library| builtins::Names::of(self.dialect).exports(library, self.text(name), arity as usize);
        self.is_autoloaded(name, arity)
            || visible().any(|module| self.leads_to_unread((module, name, arity), 0))
            || imports.any(|(_, import)| match &import.only {
                Some(listed) => listed.contains(&(name, arity)),
                None => import.alias.is_none() || listed(&import.name).unwrap_or(true),
            })
    }

    /// Whether a predicate that has no clauses here is one of the Prolog system or of its own library.
    pub(crate) fn is_systems(&self, module: Atom, name: Atom, arity: u32) -> bool {
        let is_installed = |module| self.modules.get(&module).is_some_and(|it: &super::Module| it.is_installed);
        let listed = |library: &str| {
            builtins::Names::of(self.dialect).exports(library, self.text(name), arity as usize) == Some(true)
        };

        self.is_autoloaded(name, arity)
            || is_installed(module)
            || self.import_sources((module, name, arity)).iter().any(|source| is_installed(source.0))
            || self.modules.get(&module).is_some_and(|it| it.missing_imports.iter().any(|import| listed(&import.name)))
    }

    /// Where the module imports the name from. The module [`Atom::MODELS`] is a library that was not read.
    pub(crate) fn import_sources(&self, key: Key) -> &[Key] {
        self.names.import(key).map_or(&[], |import| &import.sources)
    }

    /// Whether the name is, or is imported from, a module that has predicates which we have not read.
    fn leads_to_unread(&self, key: Key, depth: usize) -> bool {
        let mut sources = self.import_sources(key).iter();
        self.modules.get(&key.0).is_some_and(|module| module.is_installed || module.has_unknown_predicates)
            || depth < LONGEST_REEXPORT && sources.any(|&source| self.leads_to_unread(source, depth + 1))
    }

    pub(crate) fn builtin(&self, name: Atom, arity: u32) -> Option<Builtin> {
        self.builtins_named(name).iter().copied().find(|builtin| builtin.has_arity(arity as usize))
    }

    pub(crate) fn builtins_named(&self, name: Atom) -> &[Builtin] {
        let Names { builtins, first_builtins, .. } = &self.names;
        let first = |index| first_builtins.get(index).map_or(builtins.len(), |&first: &u16| first.into());
        &builtins[first(name.index())..first(name.index() + 1)]
    }

    /// Those of every module and arity, but no models.
    pub(crate) fn predicates_named(&self, name: Atom) -> &[PredicateId] {
        self.names.by_name.get(name.index()).map_or(&[], |all| all)
    }

    /// The predicates that some module imports under another name, with that name.
    pub(crate) fn renamed_imports(&self) -> impl Iterator<Item = (Atom, PredicateId)> {
        self.names.renamed.iter().filter_map(|&(new, old)| Some((new, self.resolve(old.0, old.1, old.2)?)))
    }

    /// The program's predicates that have this name and arity in any module.
    pub(crate) fn definitions(&self, name: Atom, arity: u32) -> Vec<PredicateId> {
        let renamed = self.renamed_imports().filter(|&(new, _)| new == name).map(|(_, id)| id);
        let mut found: Vec<_> = self.predicates_named(name).iter().copied().chain(renamed).collect();
        found.retain(|&id| self.predicates[id].arity == arity && self.predicates[id].is_defined());
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The name by which the first file calls the predicate: `name`, or `module:name`.
    pub(crate) fn name_of(&self, id: PredicateId) -> String {
        let Predicate { module, name, .. } = self.predicates[id];
        let [qualifier, name] = [module, name].map(|atom| quote_atom(self.text(atom)));
        if [Atom::USER, self.first_module()].contains(&module) { name.into() } else { format!("{qualifier}:{name}") }
    }

    /// `name/2`.
    pub(crate) fn functor_text(&self, name: Atom, arity: usize) -> String {
        format!("{}/{arity}", quote_atom(self.text(name)))
    }

    /// `module:name/2`, or `name/2` in `user` and the models.
    pub(crate) fn indicator(&self, id: PredicateId) -> String {
        let predicate = &self.predicates[id];
        let functor = self.functor_text(predicate.name, predicate.arity as usize);
        match predicate.module {
            Atom::USER | Atom::MODELS => functor,
            module => format!("{}:{functor}", quote_atom(self.text(module))),
        }
    }
}
