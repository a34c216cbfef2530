//! Predicates that may exist although we have read no clause of theirs.

use ahash::HashSet;

use super::checker::Checker;
use super::swi_names;
use crate::Dialect;
use crate::program::{EntryKind, Program, WarningCode};
use crate::syntax::{Atom, Node, TermId};

/// The ways in which a predicate may come to exist without our seeing its clauses.
pub struct Unseen {
    anything: bool,
    /// What declarations and goals that make predicates have in their arguments.
    names: HashSet<Atom>,
}

impl Unseen {
    pub fn of(checker: &Checker<'_>) -> Unseen {
        let (program, terms) = (checker.program, &checker.program.terms);
        let mut warnings = program.warnings.iter().chain(&checker.outcome.warnings);
        let is_directive = |line: &str| line.trim_start().starts_with(":-");
        let mut unseen = Unseen {
            anything: checker.settings.dialect == Dialect::Ciao
                || warnings.any(|warning| matches!(warning.code, WarningCode::RuntimeLoad | WarningCode::MissingFile))
                || !program.complete && checker.texts.iter().any(|text| text.unread.lines().any(is_directive)),
            names: HashSet::default(),
        };
        let queries = program.entries.iter().chain(&program.directives).filter_map(|entry| match entry.kind {
            EntryKind::Goal { goal, .. } => Some(goal),
            EntryKind::Pattern { .. } => None,
        });
        let bodies = checker.bodies().flat_map(|body| &body.goals).filter(|goal| !goal.setting.is_nested);
        let declarations = program.declarations.iter().map(|declaration| declaration.term);
        let all = queries.chain(bodies.map(|goal| goal.term)).chain(declarations);
        let (mut asserts_unknown, mut reads) = (false, false);
        let mut data = HashSet::default();
        for (whole, part) in all.flat_map(|whole| terms.subterms(whole).map(move |part| (whole, part))) {
            let Some((name, arguments)) = terms.functor(part) else { continue };
            data.extend((part != whole).then_some(name));
            let names = || terms.subterms(part).filter_map(|term| Some(terms.functor(term)?.0));
            match (program.atoms.text(name), arguments) {
                ("assert" | "asserta" | "assertz" | "retractall" | "dynamic", &[clause, ..]) => {
                    asserts_unknown |= has_unknown_head(program, clause);
                    unseen.names.extend(names());
                }
                ("discontiguous" | "multifile" | "table" | "impl_defined" | "import" | "require", [_]) => {
                    unseen.names.extend(names());
                }
                ("set_prolog_flag", &[flag, _]) => {
                    let mut flags = terms.subterms(flag).filter_map(|term| terms.functor(term));
                    unseen.anything |= flags.any(|(flag, _)| program.atoms.text(flag) == "unknown");
                }
                ("read" | "read_term" | "=.." | "functor" | "term_to_atom", [_, ..]) => reads = true,
                ("use_foreign_library" | "load_foreign_library" | "load_foreign_files" | "foreign", [_, ..])
                | ("use_package" | "expects_dialect" | "record" | "persistent" | "compile_aux_clauses", [_])
                | ("module" | "add_import_module", [_, _, _])
                | ("unknown", [_, _]) => unseen.anything |= part == whole,
                _ => {}
            }
        }
        if asserts_unknown {
            let heads = program.clauses.iter().flat_map(|clause| terms.subterms(clause.head).skip(1));
            unseen.names.extend(heads.filter_map(|term| Some(terms.functor(term)?.0)).chain(data));
            unseen.anything |= reads;
        }
        unseen
    }

    pub fn may_define(&self, checker: &Checker<'_>, module: Atom, name: Atom, arity: u32) -> bool {
        let program = checker.program;
        let Some(own) = program.modules.get(&module) else { return true };
        // A module may pass on what it imports, and all see what `user` has.
        let mut imports = program.modules.iter().flat_map(|(&importer, other)| {
            let is_seen = [Some(module), Some(Atom::USER), own.parent].contains(&Some(importer));
            other.missing_imports.iter().filter(move |import| {
                is_seen || program.file(import.location.file).source.slice(import.location.span).contains("reexport")
            })
        });
        self.anything
            || self.names.contains(&name)
            || checker.texts.iter().any(|text| text.hides(program.atoms.text(name)))
            || imports.any(|import| match &import.only {
                Some(listed) => listed.contains(&(name, arity)),
                None => import.alias.is_none() || !swi_names::lists_library(&import.name),
            })
    }
}

fn has_unknown_head(program: &Program, mut clause: TermId) -> bool {
    loop {
        clause = match program.terms.functor(clause) {
            Some((Atom::COLON, &[_, inner]) | (Atom::NECK | Atom::SLASH, &[inner, _])) => inner,
            _ => return matches!(program.terms.node(clause), Node::Var(_)),
        }
    }
}
