//! One module as an open program: whatever another file may define or add to can do anything.

use std::sync::Arc;

use super::entries::Start;
use super::{LoadError, LoadOptions, Loader, Place};
use crate::program::{Clause, ClauseId, EntryKind, Location, Origin, Program, Tabling};
use crate::syntax::Atom;

/// The module of the first file. Of its imports, only the exported names and operators have counted.
pub struct Alone {
    /// Its queries are its directives, and the patterns that it declares are its entries.
    pub program: Program,
    /// A built-in that it names, and that changes terms in place.
    pub mutator: Option<Atom>,
}

impl Alone {
    pub fn load(options: &LoadOptions) -> Result<Alone, LoadError> {
        let mut loader = Loader::run(options, options.files.first().map(|file| &**file))?;
        loader.cut_off_imports();
        let mutator = loader.mutator();
        Ok(Alone { program: Program { terms: Arc::new(loader.terms), ..loader.program }, mutator })
    }
}

impl Loader<'_> {
    fn cut_off_imports(&mut self) {
        let module = self.program.first_module();
        let absent = self.program.modules[&module].missing_imports.iter().filter(|import| import.alias.is_none());
        for (name, arity) in absent.filter_map(|import| import.only.clone()).flatten().collect::<Vec<_>>() {
            self.define((module, name, arity));
        }
        let program = &mut self.program;
        let own: Vec<bool> =
            program.files.iter().map(|file| file.module == module && file.origin == Origin::Program).collect();
        let is_kept = |program: &Program, clause: &Clause| {
            own[clause.location.file.0 as usize] || program.is_model(clause.predicate)
        };
        let clauses: Vec<_> = std::mem::take(&mut program.clauses);
        let mut has_others = vec![false; program.predicates.len()];
        program.predicates.iter_mut().for_each(|predicate| predicate.clauses.clear());
        for clause in clauses {
            if is_kept(program, &clause) {
                program.predicates[clause.predicate.0 as usize].clauses.push(ClauseId(program.clauses.len() as u32));
                program.clauses.push(clause);
            } else {
                has_others[clause.predicate.0 as usize] = true;
            }
        }
        for (predicate, has_others) in program.predicates.iter_mut().zip(has_others) {
            if predicate.clauses.is_empty() && predicate.module != module {
                predicate.meta_arguments.clear();
                predicate.trusted.clear();
                (predicate.tabling, predicate.transparent, predicate.delays) = (Tabling::None, false, false);
            }
            let is_external = predicate.clauses.is_empty() && predicate.trusted.is_empty();
            if is_external || has_others || predicate.dynamic || predicate.multifile {
                (predicate.dynamic, predicate.open) = (true, true);
            }
        }
        let is_own = |location: Option<Location>| location.is_some_and(|at| own[at.file.0 as usize]);
        program.directives.extend(program.entries.extract_if(.., |entry| matches!(entry.kind, EntryKind::Goal { .. })));
        program.directives.retain(|entry| is_own(entry.location));
        program.entries.retain(|entry| is_own(entry.location));
        program.warnings.retain(|warning| is_own(warning.location));
        program.summaries.clear();
        self.starts = (program.directives.iter())
            .filter_map(|entry| match entry.kind {
                EntryKind::Goal { goal, variable_count } => {
                    let place = Place { module: entry.module, location: entry.location? };
                    Some(Start::Query { place, goal, variable_count, first: true })
                }
                EntryKind::Pattern { .. } => None,
            })
            .collect();
    }
}
