//! What the reports show of a program.

use crate::program::{ClauseId, FileId, Origin, PredicateId, Program, Visibility};

/// The predicates that the program defines, without those that a summary has reduced.
pub fn reported_predicates(program: &Program) -> impl Iterator<Item = PredicateId> {
    program.predicates.indices().filter(|&id| is_reported(program, id))
}

pub fn is_reported(program: &Program, id: PredicateId) -> bool {
    let predicate = &program.predicates[id];
    let is_shown = |file: FileId| program.files[file].visibility == Visibility::Shown;
    let home = program.modules.get(&predicate.module).and_then(|module| module.file);
    match source_clauses(program, id).next() {
        _ if program.is_model(id) => false,
        None => predicate.dynamic && predicate.is_declared_by_user && home.is_none_or(is_shown),
        Some(_) => source_clauses(program, id).any(|clause| is_shown(program.clauses[clause].location.file)),
    }
}

/// The predicate's clauses, without the abstract ones of a summary and those of the installed library.
pub fn source_clauses(program: &Program, id: PredicateId) -> impl Iterator<Item = ClauseId> {
    let origin = |clause: ClauseId| program.files[program.clauses[clause].location.file].origin;
    let is_source = move |&clause: &ClauseId| !matches!(origin(clause), Origin::Summary | Origin::Installed);
    program.predicates[id].clauses.iter().copied().filter(is_source)
}

/// The names of a clause's variables, in the order in which its states number them.
pub fn variable_names(program: &Program, clause: ClauseId) -> Vec<&str> {
    program.clauses[clause].named_variables.iter().map(|&(_, name)| program.text(name)).collect()
}
