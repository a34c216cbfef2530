//! Predicates that the Prolog system calls, and those that it may add clauses to.

use super::Loader;
use crate::program::{Origin, Predicate};
use crate::syntax::Atom;

impl Loader<'_> {
    pub(super) fn mark_hooks(&mut self) {
        for id in self.program.predicate_ids() {
            let predicate = self.program.predicate(id);
            if predicate.module == Atom::MODELS {
                continue;
            }
            let home = self.program.modules.get(&predicate.module).and_then(|module| module.file);
            let from_elsewhere = predicate.clauses.iter().any(|&clause| {
                let file = self.program.file(self.program.clause(clause).location.file);
                file.module != predicate.module
            });
            // `user` belongs to the program, except where a module reaches into it.
            let is_unseen = home.is_none() && (predicate.module != Atom::USER || from_elsewhere);
            let is_library = home.is_some_and(|file| self.program.file(file).origin == Origin::Library);
            let is_known = self.is_known_hook(predicate);
            let open = predicate.multifile && (is_unseen || is_known);
            let hook = is_known || predicate.multifile && (is_unseen || is_library);
            let predicate = self.predicate_mut(id);
            predicate.open |= open;
            predicate.hook |= hook;
        }
    }

    fn is_known_hook(&self, predicate: &Predicate) -> bool {
        let in_user = predicate.module == Atom::USER;
        match (self.text(predicate.name), predicate.arity) {
            ("attr_unify_hook" | "attr_portray_hook" | "project_attributes", 2) => true,
            ("attribute_goals" | "verify_attributes", 3) | ("term_expansion" | "goal_expansion", 2 | 4) => true,
            ("portray", 1) | ("message_hook" | "exception", 3) | ("prolog_exception_hook", 4) => in_user,
            ("file_search_path" | "prolog_load_file" | "message_property" | "portray_message", 2) => in_user,
            ("test", 1 | 2) => {
                self.program.modules.get(&predicate.module).is_some_and(|module| module.parent.is_some())
            }
            _ => self.text(predicate.module) == "prolog",
        }
    }
}
