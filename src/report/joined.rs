//! The programs of a project in one report. A file that several load is shown once, with what holds in all of them.

use std::path::Path;
use std::sync::Arc;

use ahash::HashMap;

use crate::Analysis;
use crate::interpreter::join_shared;
use crate::program::{ClauseId, PredicateId, Program, Visibility};

/// A module, a name and an arity, and the file that has the first clause or else the module.
type Identity<'p> = (&'p str, &'p str, u32, &'p Path);

fn identity(program: &Program, id: PredicateId) -> Option<(Identity<'_>, bool)> {
    let predicate = &program.predicates[id];
    let first = predicate.clauses.first().map(|&clause| program.clauses[clause].location.file);
    let file = &program.files[first.or(program.modules.get(&predicate.module)?.file)?];
    Some((
        (program.text(predicate.module), program.text(predicate.name), predicate.arity, &file.path),
        file.visibility == Visibility::Elsewhere,
    ))
}

/// Adds the states of each predicate in a hidden file to those of the program that shows it.
pub fn join_hidden(analyses: &mut [Analysis<'_>]) {
    if analyses.len() == 1 {
        return;
    }
    let mut shown = HashMap::default();
    for index in 0..analyses.len() {
        let (earlier, [Analysis { program, outcome, .. }, ..]) = analyses.split_at_mut(index) else { continue };
        let program = *program;
        for (id, (key, is_hidden)) in program.predicates.indices().filter_map(|id| Some((id, identity(program, id)?))) {
            let (owner, same) = *shown.entry(key).or_insert((index, id));
            let Some(owner) = earlier.get_mut(owner).filter(|_| is_hidden) else { continue };
            let patterns = &mut owner.outcome.patterns[same];
            patterns.extend(outcome.patterns[id].iter().cloned());
            patterns.sort_unstable();
            patterns.dedup();
            for (&clause, &twin) in program.predicates[id].clauses.iter().zip(&owner.program.predicates[same].clauses) {
                let place = |program: &Program, clause: ClauseId| {
                    let location = program.clauses[clause].location;
                    (program.files[location.file].path.clone(), location.span)
                };
                let is_twin = |_: &_| place(program, clause) == place(owner.program, twin);
                let Some(states) = outcome.clauses.get(clause).and_then(Option::as_ref).filter(is_twin) else {
                    continue;
                };
                let joined = Arc::make_mut(owner.outcome.clauses[twin].get_or_insert_with(|| states.clone()));
                let points = joined.points.iter_mut().zip(&states.points).chain([(&mut joined.exit, &states.exit)]);
                points.for_each(|(joined, state)| state.iter().for_each(|facts| join_shared(joined, facts)));
            }
        }
    }
}
