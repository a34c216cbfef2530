//! One module as an open program: whatever another file may define or add to can do anything.

use super::entries::{Start, Starts};
use super::options::{LoadError, LoadOptions};
use super::summaries;
use crate::program::summary::PRIMITIVES;
use crate::program::{Entries, Entry, Origin, PredicateId, Program, Tabling};

/// The module of the first file. Of its imports, only the exported names and operators have counted.
pub struct Alone {
    /// Its queries are its directives, and the patterns that it declares are its entries.
    pub program: Program,
    /// It names a built-in that changes terms in place.
    pub mutates: bool,
    /// The directives that stand for what other modules may store, and for the hazards that they may bring.
    pub others: [Entry; 2],
}

const OTHERS: [&str; 2] = [Program::FOREIGN_STORES, "$foreign_hazards"];

impl Alone {
    pub fn load(options: &LoadOptions) -> Result<Alone, LoadError> {
        let mut mutates = false;
        let names = [&OTHERS[..], &PRIMITIVES].concat();
        let mut program =
            super::load(options, options.files.first().map(|file| &**file), &names, |program, starts| {
                cut_off_imports(program, starts);
                mutates = summaries::mutator(program, starts, &[]).is_some();
            })?;
        let Entries { mut calls, mut directives, .. } = std::mem::take(&mut program.entries);
        directives.extend(calls.extract_if(.., |entry| entry.query().is_some()));
        program.entries = Entries::new(calls, directives);
        let others = OTHERS.map(|name| Entry::of_model(&program, name));
        Ok(Alone { program, mutates, others })
    }
}

fn cut_off_imports(program: &mut Program, starts: &mut Starts) {
    let module = program.first_module();
    let absent = program.modules[&module].missing_imports.iter().filter(|import| import.alias.is_none());
    for (name, arity) in absent.filter_map(|import| import.only.clone()).flatten().collect::<Vec<_>>() {
        program.define((module, name, arity));
    }
    let own = program.files.iter().map(|file| file.module == module && file.origin == Origin::Program);
    let own: index_vec::IndexVec<_, bool> = own.collect();
    let mut has_others = ahash::HashSet::<PredicateId>::default();
    program.retain_clauses(|program, clause| {
        let is_kept = own[clause.location.file] || program.is_model(clause.predicate);
        has_others.extend((!is_kept).then_some(clause.predicate));
        is_kept
    });
    for (id, predicate) in program.predicates.iter_mut_enumerated() {
        if predicate.clauses.is_empty() && predicate.module != module {
            (predicate.roles, predicate.trusted) = Default::default();
            (predicate.tabling, predicate.transparent, predicate.delays) = (Tabling::None, false, false);
        }
        let is_external = predicate.clauses.is_empty() && predicate.trusted.is_empty();
        if is_external || has_others.contains(&id) || predicate.dynamic || predicate.multifile {
            (predicate.dynamic, predicate.open) = (true, true);
        }
    }
    starts.list.retain(|(place, start)| own[place.location.file] || matches!(start, Start::Declared { .. }));
    program.warnings.retain(|warning| warning.location.is_some_and(|at| own[at.file]));
    program.summaries.clear();
}
