//! From import directives to the names that each module sees.

use std::mem;

use ahash::{HashMap, HashSet};

use super::Loader;
use super::entries::Start;
use crate::syntax::{Atom, TermId};

/// A name and an arity.
pub type Functor = (Atom, u32);

pub struct Import {
    pub into: Atom,
    pub from: Atom,
    pub selection: Selection,
    pub reexported: bool,
    /// It is under an undecided `:- if`.
    pub uncertain: bool,
}

/// An import list.
#[derive(Clone, Default)]
pub struct Selection {
    /// Nothing but what is listed; otherwise all that is not.
    pub only: bool,
    /// Each with its new name, if it is given one.
    pub listed: Vec<(Functor, Option<Atom>)>,
    pub operators: Vec<TermId>,
}

impl Loader<'_> {
    /// Settles what each module exports and imports. With cyclic loads that is not known until all is read.
    pub(super) fn link_imports(&mut self) {
        let exporting_all: HashSet<Atom> = self.exporting_all.iter().copied().collect();
        let program = &mut self.program;
        for predicate in program.predicates.iter().filter(|predicate| exporting_all.contains(&predicate.module)) {
            program.modules[&predicate.module].exports.push((predicate.name, predicate.arity));
        }
        let mut exported = HashSet::default();
        for (&name, module) in &mut program.modules {
            module.exports.retain(|&functor| exported.insert((name, functor)));
        }
        let imports = mem::take(&mut self.imports);
        let mut growing = true;
        while mem::take(&mut growing) {
            for import in imports.iter().filter(|import| import.reexported) {
                for (_, local) in self.imported_by(import) {
                    if exported.insert((import.into, local)) {
                        self.module_mut(import.into).exports.push(local);
                        growing = true;
                    }
                }
            }
        }
        self.bind_names(&imports);
    }

    /// What is imported by name wins over what comes with a whole module, and then the first wins.
    fn bind_names(&mut self, imports: &[Import]) {
        let mut candidates = Vec::new();
        let mut doubtful = HashSet::default();
        for by_name in [true, false] {
            for import in imports.iter().filter(|import| import.selection.only == by_name && import.from != import.into)
            {
                for ((name, arity), (local, _)) in self.imported_by(import) {
                    let (key, names) = ((import.into, local, arity), &mut self.program.names);
                    if by_name || !names.external.contains(&key) {
                        names.imported.entry(key).or_insert((import.from, name, arity));
                    }
                    doubtful.extend(import.uncertain.then_some(key));
                    if doubtful.contains(&key) {
                        candidates.push((key, (import.from, name, arity)));
                    }
                }
            }
        }
        // Where `:- if` chooses between imports, a call may run either, and we follow only one.
        for (key, candidate) in candidates {
            let resolve = |(module, name, arity)| self.program.resolve(module, name, arity);
            let (Some(chosen), Some(other)) = (resolve(key), resolve(candidate)) else { continue };
            if self.program.names.defined.contains_key(&key) {
                continue;
            }
            self.predicate_mut(chosen).conditional = true;
            if other != chosen {
                self.predicate_mut(chosen).open = true;
                self.starts.push(Start::Rival(other));
            }
        }
    }

    /// Each predicate as its module calls it, and as the importing one does.
    fn imported_by(&self, import: &Import) -> Vec<(Functor, Functor)> {
        let listed = &import.selection.listed;
        if import.selection.only {
            return listed
                .iter()
                .map(|&(functor, new_name)| (functor, (new_name.unwrap_or(functor.0), functor.1)))
                .collect();
        }
        let exceptions: HashMap<_, _> = listed.iter().copied().collect();
        let exports = self.program.modules.get(&import.from).map_or(&[][..], |module| &module.exports);
        let local = |functor: Functor| Some((exceptions.get(&functor).copied().unwrap_or(Some(functor.0))?, functor.1));
        exports.iter().filter_map(|&functor| Some((functor, local(functor)?))).collect()
    }
}
