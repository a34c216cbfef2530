//! Asserting clauses, and asking what is defined.

use std::rc::Rc;

use super::super::context::{Answer, Context, Effect, Meaning};
use super::super::database::{Clauses, Stored};
use super::super::heap::Value;
use super::super::stuck::{Result, Stuck};
use crate::program::LOADER_HOOKS;
use crate::program::lookup::Key;
use crate::syntax::{Atom, Node, Span};

pub fn call(it: &mut Context<'_>, module: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    Ok(Some(match (name, arguments) {
        ("$assert", &[end, head, body]) => {
            let (key, head) = it.key(module, head)?;
            let (home, is_first) = (dynamic_home(it, key)?, it.word(end)? == "first");
            let qualifier = it.heap.atomic(Node::Atom(module))?;
            let is_plain =
                home.0 == module || it.heap.terms.node(it.heap.resolved(body).term) == Node::Atom(Atom::TRUE);
            let body = if is_plain { body } else { it.heap.compound(Atom::COLON, &[qualifier, body])? };
            let clause = it.heap.compound(Atom::NECK, &[head, body])?;
            let clause = Stored::Asserted(Rc::new(it.heap.record(clause)?.with_span(Span::default())));
            let clauses = it.database.clauses(it.program, home);
            it.heap.reserve(if is_first || Rc::strong_count(clauses) > 1 { clauses.len() / 64 } else { 0 })?;
            let clauses = Rc::make_mut(clauses);
            clauses.insert(if is_first { 0 } else { clauses.len() }, clause);
            Answer::Holds(true)
        }
        ("$make_dynamic", &[head]) => {
            let (key, _) = it.key(module, head)?;
            let home = dynamic_home(it, key)?;
            it.database.clauses(it.program, home);
            Answer::Holds(true)
        }
        ("$stores", &[goal]) => {
            let record = it.heap.record(goal)?;
            it.effects.push(Effect::Store(module, record));
            Answer::Holds(true)
        }
        // The module that defines the predicate which the head names here, and whether it is static or dynamic.
        ("$definition", &[head, home, kind]) => {
            let (key @ (_, name, arity), _) = it.key(module, head)?;
            if key.0 != it.loading.module && it.program.modules.get(&key.0).is_some_and(|module| module.may_be_absent) {
                return Err(Stuck::Unsupported);
            }
            let (module, word) = match (table_of(it, key)?, it.host.meaning(it.program, key)) {
                (Some((home, _)), _) => (home.0, "dynamic"),
                (_, Meaning::Predicate(id))
                    if it.program.predicates[id].is_defined() && !it.database.is_unsettled(it.program, name) =>
                {
                    (it.program.predicates[id].module, "static")
                }
                (_, Meaning::System)
                    if it.program.modules.contains_key(&key.0) && it.host.is_built_in(it.program.text(name), arity) =>
                {
                    (Atom::SYSTEM, "static")
                }
                (_, Meaning::System)
                    if !it.awaits_file
                        && !it.database.is_unsettled(it.program, name)
                        && !it.program.may_be_unseen(key.0, name, arity)
                        && !it.program.unread_names.contains(&name) =>
                {
                    return Ok(Some(Answer::Holds(false)));
                }
                _ => return Err(Stuck::Unsupported),
            };
            let (module, word) = (it.heap.atomic(Node::Atom(module))?, it.new_atom(word)?);
            Answer::Holds(it.unify(home, module)? && it.unify(kind, word)?)
        }
        _ => return Ok(None),
    }))
}

/// The predicate that an assert in this module adds to.
fn dynamic_home(it: &mut Context<'_>, key: Key) -> Result<Key> {
    match it.host.meaning(it.program, key) {
        Meaning::Predicate(id) => {
            let predicate = &it.program.predicates[id];
            // The known clauses of these are taken for all, or every later expansion would be unknown.
            let is_hook = LOADER_HOOKS.contains(&it.program.text(key.1));
            match (predicate.module, predicate.name, predicate.arity) {
                (Atom::USER | Atom::SYSTEM, ..) if predicate.module != key.0 => Ok(key),
                home if predicate.dynamic || predicate.clauses.is_empty() || is_hook => Ok(home),
                _ => Err(Stuck::Unsupported),
            }
        }
        Meaning::System => Ok(key),
        Meaning::Library(_) | Meaning::Unknown => Err(Stuck::Unsupported),
    }
}

/// The dynamic predicate that the name means, if it means one, and its clauses.
pub fn table_of(it: &mut Context<'_>, key @ (module, name, arity): Key) -> Result<Option<(Key, Clauses)>> {
    let is_hook = LOADER_HOOKS.contains(&it.program.text(name));
    let home = match it.host.meaning(it.program, key) {
        _ if it.database.has_table(key) => Some(key),
        Meaning::Predicate(id) => {
            let predicate = &it.program.predicates[id];
            Some((predicate.module, predicate.name, arity))
                .filter(|&home| predicate.dynamic || it.database.has_table(home))
        }
        _ => Some((Atom::USER, name, arity))
            .filter(|&home| is_hook && module == Atom::USER || it.database.has_table(home)),
    };
    let Some(home) = home else { return Ok(None) };
    if !is_hook && (it.awaits_file || it.database.is_unsettled(it.program, name)) {
        return Err(Stuck::Call(key));
    }
    Ok(Some((home, it.database.clauses(it.program, home).clone())))
}
