//! Terms used as code: `assert/1`, `clause/2`, `retract/1`, `phrase/2` and a variable as a goal.

use super::caller::Caller;
use super::code::Reflection;
use super::database::{store_clause, stored_clause};
use super::writer::Writer;
use super::{dispatch, unknown};
use crate::domains::Cell;
use crate::program::translate_grammar;
use crate::syntax::{Arguments, Atom, Node, TermId};

/// Uses `term` as code, now if its functor shows and else once the analysis has a state for it.
pub fn reflect<'p>(out: &mut impl Caller<'p>, reflection: Reflection, term: TermId, extra: &[TermId], module: Atom) {
    let (own_module, mut term, mut module) = (module, term, module);
    match reflection {
        Reflection::Call(_) => return out.call(term, extra, module),
        Reflection::Phrase => return phrase(out, term, extra, module),
        _ => {
            let qualifiers;
            (term, module, qualifiers) = out.unqualified(term, module);
            // `clause(M:p(X), B)` may find the module.
            qualifiers.into_iter().for_each(|qualifier| out.unify_with_cell(qualifier, Cell::Atomic));
        }
    }
    let (name, arguments) = match out.terms.functor(term) {
        None | Some((Atom::OPAQUE | Atom::COLON, _)) => {
            // Whatever the head is, the rule may run.
            if reflection == Reflection::AssertRule && !is_true(out, extra[0]) {
                call_helper(out, "$call_later", extra, own_module);
            }
            return dispatch::variable(out, reflection, term, extra, module);
        }
        Some((name, arguments)) => (name, Arguments::from_slice(arguments)),
    };
    let on_rule = if reflection == Reflection::Assert { Reflection::AssertRule } else { Reflection::Clause };
    match (reflection, extra, name, &arguments[..]) {
        (Reflection::Clause, &[body], ..) => stored_clause(out, name, &arguments, body, module),
        (Reflection::AssertRule, &[body], ..) if is_true(out, body) => store_clause(out, term, body),
        (Reflection::AssertRule, &[body], ..) => call_helper(out, "$store_rule", &[term, body], own_module),
        (.., Atom::NECK, &[head, body]) => reflect(out, on_rule, head, &[body], module),
        (.., Atom::SINGLE_SIDED | Atom::GRAMMAR_RULE, [_, _]) => unknown::code(out, reflection, term, extra),
        _ => {
            let body = out.atom(Atom::TRUE);
            reflect(out, on_rule, term, &[body], module);
        }
    }
}

pub fn phrase<'p>(out: &mut impl Caller<'p>, body: TermId, lists: &[TermId], module: Atom) {
    let rest = lists.get(1).copied().unwrap_or_else(|| out.atom(Atom::NIL));
    let (body, module, _) = out.unqualified(body, module);
    if out.as_variable(body).is_some() || out.terms.functor(body).is_some_and(|it| it.0 == Atom::OPAQUE) {
        return dispatch::variable(out, Reflection::Phrase, body, &[lists[0], rest], module);
    }
    let (atoms, first) = (&out.program.atoms, out.variables.count());
    let mut count = first;
    let goal = translate_grammar(&mut out.terms, atoms, body, [lists[0], rest], &mut count);
    out.variables.add(count - first);
    out.call(goal, &[], module);
}

pub fn is_true(out: &Writer<'_>, body: TermId) -> bool {
    out.node(body) == Node::Atom(Atom::TRUE)
}

/// Calls a private model by its name.
pub fn call_helper<'p>(out: &mut impl Caller<'p>, name: &str, arguments: &[TermId], module: Atom) {
    let name = out.program.atoms.get(name).expect("every program loads the helpers");
    let goal = out.model_term(name, arguments);
    out.call(goal, &[], module);
}
