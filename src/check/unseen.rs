//! Predicates that may exist although we have read no clause of theirs.

use ahash::HashSet;

use super::checker::Checker;
use crate::Dialect;
use crate::builtins::Role;
use crate::program::{Origin, Program};
use crate::syntax::Atom;

/// The ways in which a predicate may come to exist without our seeing its clauses.
pub struct Unseen {
    anything: bool,
    /// The modules into which code that we have not read is loaded or asserted.
    modules: HashSet<Atom>,
    /// What declarations and goals that make predicates have in their arguments.
    names: HashSet<Atom>,
}

impl Unseen {
    pub fn of(checker: &Checker<'_>) -> Unseen {
        let (program, terms) = (checker.program, &checker.program.terms);
        let mut unseen = Unseen {
            anything: program.dialect == Dialect::Ciao || program.has_unread_directive,
            modules: checker
                .places_lacking_code()
                .map(|at| at.map_or(Atom::USER, |at| program.files[at.file].module))
                .collect(),
            names: program.unread_names.clone(),
        };
        let own =
            || program.source_clauses().filter(|(_, it)| program.files[it.location.file].origin != Origin::Installed);
        let rules = own().flat_map(|(id, _)| program.body(id).numbered().map(|goal| (goal.module, goal.term)));
        let declarations = program.declarations.iter().map(|it| (program.files[it.location.file].module, it.term));
        let all = program.entries.queries().map(|query| (query.module, query.term)).chain(rules).chain(declarations);
        let (mut making_unknown, mut reads, mut data) = (HashSet::default(), false, HashSet::default());
        for ((module, whole), part) in all.flat_map(|goal| terms.subterms(goal.1).map(move |part| (goal, part))) {
            let Some((name, arguments)) = terms.functor(part) else { continue };
            data.extend((part != whole).then_some(name));
            let role = program.builtin(name, arguments.len() as u32).and_then(|it| it.descriptor.roles.first());
            match (program.text(name), arguments) {
                (text, &[clause, ..]) if role == Some(&Role::Asserted) || matches!(text, "retractall" | "dynamic") => {
                    let indicated = if let ("/", &[name, _]) = program.parts(clause) { name } else { clause };
                    if program.head_of(Atom::USER, indicated).is_none() {
                        // A meta-predicate may be handed a clause of `user`.
                        making_unknown.extend([module, program.unqualified(module, indicated).0, Atom::USER]);
                    }
                    unseen.names.extend(terms.names(part));
                }
                ("discontiguous" | "multifile" | "table" | "impl_defined" | "import" | "require", [_])
                | ("lazy_list_iterator" | "ensure_linked", [_, ..]) => {
                    unseen.names.extend(terms.names(part));
                }
                ("set_prolog_flag", &[flag, _]) => unseen.anything |= program.word(flag) == Some("unknown"),
                ("consult" | "ensure_loaded" | "load_files", &[file, ..]) => unseen
                    .modules
                    .extend(Some(program.unqualified(Atom::OPAQUE, file).0).filter(|_| checker.lacks_code())),
                ("read" | "read_term" | "=.." | "functor" | "term_to_atom", [_, ..]) => reads = true,
                (
                    "use_foreign_library"
                    | "load_foreign_library"
                    | "load_foreign_files"
                    | "load_foreign_resource"
                    | "foreign",
                    [_, ..],
                )
                | ("use_package" | "expects_dialect" | "compile_aux_clauses", [_])
                | ("module" | "add_import_module", [_, _, _])
                | ("unknown", [_, _]) => unseen.anything |= part == whole,
                _ => {}
            }
        }
        if !making_unknown.is_empty() {
            unseen.names.extend(own().flat_map(|(_, it)| terms.names(it.head).skip(1)).chain(data));
            unseen.modules.extend(making_unknown.into_iter().filter(|_| reads));
        }
        unseen
    }

    pub fn may_define(&self, program: &Program, module: Atom, name: Atom, arity: u32) -> bool {
        let exports = |home: &Atom| program.modules.get(home).is_some_and(|home| home.exports.contains(&(name, arity)));
        self.anything
            || self.modules.contains(&module)
            || self.modules.iter().any(exports)
            || self.names.contains(&name)
            || program.may_be_unseen(module, name, arity)
    }
}
