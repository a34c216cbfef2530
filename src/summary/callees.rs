//! Telling what a goal calls.

use ahash::HashSet;

use super::clause::Callee;
use crate::builtins;
use crate::program::summary::PRIMITIVES;
use crate::program::{Control, PredicateId, Program};
use crate::syntax::Atom;

/// The predicate that the name surely means, unless it is a built-in's or unknown.
pub fn definition(program: &Program, name: Atom, arity: usize) -> Option<PredicateId> {
    let id = program.resolve_without_libraries(program.first_module(), name, arity as u32)?;
    let is_fixed =
        matches!((name, arity), (Atom::EQUALS, 2) | (Atom::CUT | Atom::TRUE | Atom::FAIL, 0) | (Atom::CALL, 1));
    (!is_fixed).then_some(id)
}

pub fn is_built_in(program: &Program, name: Atom, arity: usize) -> bool {
    definition(program, name, arity).is_none()
        && (builtins::lookup(program.atoms.text(name), arity).is_some() || program.model(name, arity as u32).is_some())
}

pub fn callee(program: &Program, name: Atom, arity: usize) -> Callee {
    match definition(program, name, arity) {
        Some(id) => {
            let predicate = program.predicate(id);
            if predicate.open || predicate.clauses.is_empty() { Callee::Open } else { Callee::Own(id) }
        }
        None => built_in(program, name, arity, &mut HashSet::default()),
    }
}

fn built_in(program: &Program, name: Atom, arity: usize, seen: &mut HashSet<PredicateId>) -> Callee {
    let text = program.atoms.text(name);
    if ["call", "phrase", ">>", "\\", "^", ":", "[|]"].contains(&text) {
        return Callee::Reflective;
    }
    let (row, model) = (builtins::lookup(text, arity), program.model(name, arity as u32));
    let mut callee = match (row, model) {
        (Some(row), _) if row.side_effect => Callee::Impure,
        (None, None) if !PRIMITIVES.contains(&text) && !["$any", "$copy", "$may_share", "!"].contains(&text) => {
            return Callee::Open;
        }
        _ => Callee::Pure,
    };
    let clauses = model.filter(|&id| seen.insert(id)).map_or(&[][..], |id| &program.predicate(id).clauses);
    let bodies = clauses.iter().filter_map(|&clause| program.clause(clause).body);
    for goal in bodies.flat_map(|body| Control::goals(&program.terms, body)) {
        match program.terms.functor(goal).map(|(name, arguments)| built_in(program, name, arguments.len(), seen)) {
            Some(Callee::Pure) => {}
            Some(Callee::Impure) => callee = Callee::Impure,
            // To a model, the primitives that store or call are unknown names.
            _ => return Callee::Reflective,
        }
    }
    callee
}
