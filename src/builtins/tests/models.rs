//! A row must own up to what its model does.

use super::{descriptors, indicator};
use crate::builtins::{Descriptor, Flag, Gives, Role};
use crate::program::{Callee, Goal};
use crate::syntax::quote_atom;
use crate::{LoadOptions, Program};

/// What is wrong with the row, given a goal of its model.
fn fault(row: &Descriptor, goal: &Goal) -> Option<String> {
    let callee = match goal.callee {
        Callee::Builtin(callee) => callee,
        Callee::Unknown | Callee::Block => return None,
        _ => return Some("calls what is not defined".into()),
    };
    let omitted = [Flag::Names, Flag::Mutates].into_iter().find(|&flag| callee.has(flag) && !row.has(flag));
    let omitted = omitted.map(|flag| format!("lacks {flag:?}"));
    let fault = if row.has(Flag::Pure) && !callee.has(Flag::Pure) { Some("is not pure".into()) } else { omitted };
    fault.map(|fault| format!("{fault}, for {}", indicator(&callee)))
}

#[test]
fn rows_agree_with_their_models() {
    let all = descriptors(None);
    // A model is read only if the program has its name.
    let names: Vec<_> = all.iter().map(|row| format!("({})", quote_atom(row.name))).collect();
    let program = Program::load(&LoadOptions::for_text("t.pl", format!("p([{}]).", names.join(",")))).unwrap();
    let mut faults = Vec::new();
    for row in all {
        let model = program.builtin(program.atoms.get(row.name).unwrap(), row.arity() as u32).unwrap().model;
        let clauses = model.map_or(&[][..], |id| &program.predicates[id].clauses);
        let goals = || clauses.iter().flat_map(|&clause| &program.body(clause).goals);
        let is_unfollowed = row.roles.iter().any(|&role| !matches!(role, Role::Data | Role::Other)) && model.is_none();
        let own = [
            (row.model.is_some() && clauses.is_empty(), "has no clause of its own"),
            (is_unfollowed && row.primitive.is_none(), "takes goals, but has no model"),
            (
                goals().any(|goal| goal.callee == Callee::Unknown) && !row.takes_code() && !row.is_private(),
                "calls data",
            ),
            (row.gives.contains(&Gives::Rearranged) != row.gives.contains(&Gives::Elements), "has half of x and X"),
        ];
        let found =
            own.iter().filter(|it| it.0).map(|it| it.1.to_owned()).chain(goals().filter_map(|goal| fault(row, goal)));
        faults.extend(found.map(|fault| format!("{} {fault}", indicator(row))));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
