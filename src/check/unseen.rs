//! Predicates that may exist although we have read no clause of theirs.

use ahash::HashSet;

use super::checker::Checker;
use crate::Dialect;
use crate::builtins::Role;
use crate::program::{Key, LONGEST_REEXPORT, Program, WarningCode};
use crate::syntax::{Atom, TermId};

/// Why a predicate without clauses may exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    None,
    /// The program loads or asserts unknown code while it runs. It should declare what that defines.
    RunTime,
    /// Some other module has code that we have not read, and this one may inherit from it.
    Inherited,
    /// A file, a library, foreign code or an expansion that we have not read may define it in this module.
    Unread,
    /// The system has it, or the program makes it by name.
    Exists,
}

#[derive(Default)]
pub struct Unseen {
    /// The modules that get code which we have not read: while they are loaded, and while the program runs.
    unread: HashSet<Atom>,
    changing: HashSet<Atom>,
    /// Those of the first that load foreign code.
    foreign: HashSet<Atom>,
    /// What goals and declarations that make predicates have in their arguments.
    names: HashSet<Atom>,
    /// Some goal asserts a clause whose head the text does not show.
    asserts_unknown: bool,
}

impl Unseen {
    pub fn of(checker: &Checker<'_>) -> Unseen {
        let (program, terms) = (checker.program, &checker.program.terms);
        let mut unseen = Unseen {
            unread: checker.warned_modules(WarningCode::MissingFile),
            changing: checker.warned_modules(WarningCode::RuntimeLoad),
            ..Unseen::default()
        };
        unseen.unread.extend(program.modules.iter().filter(|it| it.1.has_unread_directive).map(|it| *it.0));
        let own = program.source_clauses().filter(|(_, it)| !program.is_installed_file(it.location.file));
        let goals = own.map(|(id, _)| program.body(id)).chain(program.entries.queries().map(|query| &query.body));
        let goals = goals.flat_map(|body| body.numbered()).map(|goal| (goal.module, goal.term));
        for (module, whole) in goals.chain(program.declarations.iter().map(|it| (it.module, it.term))) {
            terms.subterms(whole).for_each(|part| unseen.look_at(program, module, part, part == whole));
        }
        unseen
    }

    /// A term that is not a whole goal may still be called.
    fn look_at(&mut self, program: &Program, module: Atom, term: TermId, is_goal: bool) {
        let Some((name, arguments @ &[first, ..])) = program.terms.functor(term) else { return };
        let role = program.builtin(name, arguments.len() as u32).and_then(|it| it.descriptor.roles.first());
        match (program.text(name), arguments.len()) {
            _ if role == Some(&Role::Asserted) && program.head_of(Atom::USER, first).is_none() => {
                // A meta-predicate may be handed a clause of `user`.
                self.changing.extend([module, program.unqualified(module, first).0, Atom::USER]);
                self.asserts_unknown = true;
            }
            ("dynamic" | "thread_local", 1 | 2) if !program.terms.is_ground(first) => self.asserts_unknown = true,
            (
                "dynamic" | "discontiguous" | "multifile" | "table" | "impl_defined" | "import" | "require" | "abolish",
                1,
            )
            | ("lazy_list_iterator" | "ensure_linked", _) => self.names.extend(program.terms.names(term).skip(1)),
            ("consult" | "ensure_loaded" | "load_files", _) if !program.terms.is_ground(first) => {
                self.changing.insert(program.unqualified(module, first).0);
            }
            ("set_prolog_flag", 2) if program.word(first) == Some("unknown") => _ = self.unread.insert(module),
            ("use_foreign_library" | "load_foreign_library" | "load_foreign_files" | "load_foreign_resource", _) => {
                let modules = [module, program.unqualified(module, first).0];
                self.unread.extend(modules);
                self.foreign.extend(modules);
            }
            ("foreign", _)
            | ("use_package" | "expects_dialect" | "compile_aux_clauses", 1)
            | ("module" | "add_import_module", 3)
            | ("unknown", 2) => self.unread.extend(is_goal.then_some(module)),
            _ => {}
        }
    }

    pub fn has_foreign_code(&self, module: Atom) -> bool {
        self.foreign.contains(&module)
    }

    pub fn doubt(&self, program: &Program, (module, name, arity): Key) -> Doubt {
        let survey = program.entries.survey(program);
        let is_made =
            [Role::Asserted, Role::Removed].into_iter().any(|role| survey.uses(role, name, arity).next().is_some());
        let bases = program.modules.get(&module).into_iter().flat_map(|it| &it.bases);
        let homes = || [module, Atom::USER].into_iter().chain(bases.clone().copied());
        let is_in = |modules: &HashSet<Atom>| homes().any(|home| leads_to(program, (home, name, arity), modules, 0));
        let may_be_unseen = program.may_be_unseen(module, name, arity);
        let lacks_own_code = !program.import_sources((module, name, arity)).is_empty()
            || program.modules.get(&module).is_none_or(|it| {
                it.has_unknown_predicates
                    || it.parent.is_some()
                    || it.missing_imports.iter().any(|it| it.only.is_none())
            });
        if is_made
            || homes().any(|home| program.is_systems(home, name, arity))
            || program.builtin(name, arity).is_some()
        {
            Doubt::Exists
        } else if may_be_unseen && lacks_own_code
            || program.dialect == Dialect::Ciao
            || leads_to(program, (module, name, arity), &self.unread, 0)
            || self.names.contains(&name)
            || program.unread_names.contains(&name)
            || self.asserts_unknown && is_in_data(program, name, arity)
        {
            Doubt::Unread
        } else if may_be_unseen || is_in(&self.unread) {
            Doubt::Inherited
        } else if is_in(&self.changing) {
            Doubt::RunTime
        } else {
            Doubt::None
        }
    }
}

/// Whether such a term, or its name, is in the head of a clause or handed to a predicate as data.
fn is_in_data(program: &Program, name: Atom, arity: u32) -> bool {
    let is_it =
        |part| program.terms.functor(part).is_some_and(|it| it.0 == name && [0, arity as usize].contains(&it.1.len()));
    program.entries.survey(program).mentions(name)
        && program.source_clauses().any(|(id, clause)| {
            let data = program.body(id).goals.iter().flat_map(|goal| goal.data_arguments(&program.terms));
            data.chain(program.terms.arguments(clause.head).iter().copied())
                .any(|it| program.terms.subterms(it).any(is_it))
        })
}

/// Whether the name has a word of a library that is missing, as `hdt_open` has of library(hdt).
pub fn is_named_after_library(program: &Program, name: Atom) -> bool {
    let missing = program.modules.values().flat_map(|module| &module.missing_imports);
    // The last word of a library's name says most: `rdf_ntriples`, `http/json`.
    let mut words = missing.filter_map(|it| it.name.rsplit(['/', '_']).find(|word| word.len() > 2));
    words.any(|word| program.text(name).split('_').any(|it| it.trim_end_matches('s') == word.trim_end_matches('s')))
}

/// Whether the name is, or is imported from, one of the modules.
fn leads_to(program: &Program, key: Key, modules: &HashSet<Atom>, depth: usize) -> bool {
    modules.contains(&key.0)
        || depth < LONGEST_REEXPORT
            && program.import_sources(key).iter().any(|&it| leads_to(program, it, modules, depth + 1))
}
