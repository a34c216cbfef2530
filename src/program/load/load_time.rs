//! What the parts that run code at load time ask of the loader, and what the evaluator asks of it.

use std::path::{Path, PathBuf};

use super::builder::Place;
use super::directives::Declarations;
use super::evaluator::{Evaluation, Evaluator, Host, Meaning, Query};
use super::finder::Finder;
use crate::builtins::{self, Flag, Names, Role};
use crate::program::lookup::Key;
use crate::program::{Origin, Program};
use crate::syntax::{Atom, Dialect, TermId};

/// How many steps an expansion or a condition may take.
pub const STEPS: u64 = 2_000_000;
/// Fewer for a directive, which may well be the whole program's run.
pub const STEPS_OF_DIRECTIVE: u64 = 100_000;

/// The loader, in the middle of a file.
pub trait LoadTime {
    fn parts(&mut self) -> (&mut Program, &mut Declarations, &mut Evaluator);

    /// Runs the query for the term at `place`, and carries out its declarations and stores.
    fn evaluate(&mut self, place: Place, query: Query, variable_names: &[(u32, Atom)]) -> Evaluation;

    fn program(&mut self) -> &mut Program {
        self.parts().0
    }
}

/// The query `name(Arguments..., Result)` with a new variable as the result, which is what is recorded.
pub fn question(program: &mut Program, module: Atom, name: &str, arguments: &[TermId], variable_count: u32) -> Query {
    let (terms, atoms) = program.terms_mut();
    let template = terms.variable(variable_count);
    let goal = terms.compound(atoms.intern(name), &[arguments, &[template]].concat(), Default::default());
    Query { module, goal, template, variable_count: variable_count + 1, steps: STEPS, takes_all: false }
}

/// The loader's knowledge, for the evaluator.
pub struct View<'a> {
    pub declarations: &'a Declarations,
    pub finder: &'a Finder<'a>,
    /// Of the file that is being read.
    pub directory: &'a Path,
    pub origin: Origin,
}

impl Host for View<'_> {
    fn meaning(&self, program: &Program, key: Key) -> Meaning {
        let meaning = self.declarations.imports.meaning(program, key);
        let Meaning::Predicate(id) = meaning else { return meaning };
        let (predicate, properties) = (&program.predicates[id], &self.declarations.properties);
        // A library's directives are not run, and its clauses for other modules not read.
        let is_partial = program.is_installed(id) && (predicate.dynamic || predicate.multifile);
        if is_partial || !properties.is_plain((predicate.module, predicate.name, key.2)) {
            Meaning::Unknown
        } else {
            meaning
        }
    }

    fn is_built_in(&self, name: &str, arity: u32) -> bool {
        let is_known = builtins::lookup(name, arity as usize).is_some_and(|builtin| !builtin.has(Flag::Shared));
        let is_listed = is_known && Names::of(Dialect::Swi).has(name, arity as usize);
        is_listed && self.finder.installation().is_some_and(|installation| !installation.has_in_library(name, arity))
    }

    fn is_plain_name(&self, program: &Program, module: Atom, name: Atom) -> bool {
        let operators = &self.declarations.scopes.syntax(module).operators;
        program.text(name).starts_with(char::is_alphabetic)
            && ["fx", "xfx", "xf"].iter().all(|it| operators.current(it, name).0 == 0)
    }

    fn roles(&self, key: Key) -> &[Role] {
        self.declarations.properties.roles_of(key)
    }

    fn exists_source(&self, alias: Option<&str>, name: &str) -> Option<bool> {
        let Some(alias) = alias else { return Some(self.finder.plain(self.directory, name, self.origin).is_some()) };
        let is_found = self.finder.aliased(alias, name, self.origin).is_some();
        (is_found || !self.finder.is_system_alias(alias) || self.finder.installation().is_some()).then_some(is_found)
    }

    fn file_of(&self, program: &Program, module: Atom) -> Option<PathBuf> {
        Some(program.files[program.modules.get(&module)?.file?].path.clone())
    }
}
