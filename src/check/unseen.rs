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
    /// What declarations and goals that make predicates have in their arguments.
    names: HashSet<Atom>,
}

impl Unseen {
    pub fn of(checker: &Checker<'_>) -> Unseen {
        let (program, terms) = (checker.program, &checker.program.terms);
        let mut unseen = Unseen {
            anything: program.dialect == Dialect::Ciao || checker.lacks_code() || program.has_unread_directive,
            names: program.unread_names.clone(),
        };
        let own =
            || program.source_clauses().filter(|(_, it)| program.files[it.location.file].origin != Origin::Installed);
        let rules = own().flat_map(|(id, _)| program.body(id).numbered().map(|goal| goal.term));
        let declarations = program.declarations.iter().map(|declaration| declaration.term);
        let all = program.entries.queries().map(|query| query.term).chain(rules).chain(declarations);
        let (mut makes_unknown, mut reads, mut data) = (false, false, HashSet::default());
        for (whole, part) in all.flat_map(|whole| terms.subterms(whole).map(move |part| (whole, part))) {
            let Some((name, arguments)) = terms.functor(part) else { continue };
            data.extend((part != whole).then_some(name));
            let role = program.builtin(name, arguments.len() as u32).and_then(|it| it.descriptor.roles.first());
            match (program.text(name), arguments) {
                (text, &[clause, ..]) if role == Some(&Role::Asserted) || matches!(text, "retractall" | "dynamic") => {
                    let indicated = if let ("/", &[name, _]) = program.parts(clause) { name } else { clause };
                    makes_unknown |= program.head_of(Atom::USER, indicated).is_none();
                    unseen.names.extend(terms.names(part));
                }
                ("discontiguous" | "multifile" | "table" | "impl_defined" | "import" | "require", [_])
                | ("lazy_list_iterator" | "ensure_linked", [_, ..]) => {
                    unseen.names.extend(terms.names(part));
                }
                ("set_prolog_flag", &[flag, _]) => unseen.anything |= program.word(flag) == Some("unknown"),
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
        if makes_unknown {
            unseen.names.extend(own().flat_map(|(_, it)| terms.names(it.head).skip(1)).chain(data));
            unseen.anything |= reads;
        }
        unseen
    }

    pub fn may_define(&self, program: &Program, module: Atom, name: Atom, arity: u32) -> bool {
        self.anything || self.names.contains(&name) || program.may_be_unseen(module, name, arity)
    }
}
