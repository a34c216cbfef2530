//! The places that store terms: asserted clauses, records and global variables.

use super::assumptions::Hazard;
use super::caller::Caller;
use super::code::{Definition, Note, Op, Store, Target};
use super::procedures::Subject;
use super::reflection::is_true;
use super::unknown;
use super::writer::Writer;
use crate::builtins::{Flag, Role};
use crate::domains::Cell;
use crate::program::Callee;
use crate::syntax::{Arguments, Atom, Node, Span, TermId};

pub fn store(out: &mut Writer<'_>, store: Store, terms: &[TermId]) {
    let cells = out.cells(terms);
    out.emit(Op::Store(store, cells));
}

/// New variables that hold a copy of what is stored.
fn load(out: &mut Writer<'_>, store: Store, count: usize) -> Arguments {
    let copies: Arguments = (0..count).map(|_| out.new_variable()).collect();
    let cells = out.cells(&copies);
    out.emit(Op::Call(Target::Store(store), cells));
    copies
}

/// Unifies `term` with a stored term, or with one that the system put there.
pub fn recall<'p, C: Caller<'p>>(out: &mut C, stores: &[Store], term: TermId) {
    let found = |out: &mut C, store: Store| {
        let value = load(out, store, 1)[0];
        if store.is_global() {
            out.risk(Hazard::GlobalVariables, value);
            out.havoc();
        }
        out.unify(value, term);
    };
    out.either(|out| out.any_of(stores, &found), |out| out.unify_with_cell(term, Cell::Ground));
}

/// Sets the global variable or attribute of this name. The state covers every later instance of the term from now on.
pub fn escape(out: &mut Writer<'_>, key: TermId, term: TermId) {
    out.bind(term);
    let own = if let Node::Atom(key) = out.node(key) { Store::Global(key) } else { Store::UnnamedGlobals };
    [own, Store::AllGlobals].into_iter().for_each(|it| store(out, it, &[term]));
}

pub fn fetch<'p>(out: &mut impl Caller<'p>, key: TermId, term: TermId) {
    match out.node(key) {
        Node::Atom(key) => recall(out, &[Store::Global(key), Store::UnnamedGlobals], term),
        _ => recall(out, &[Store::AllGlobals], term),
    }
}

pub fn store_clause(out: &mut Writer<'_>, head: TermId, body: TermId) {
    let Some((name, arguments)) = out.terms.functor(out.unaliased(head)) else { return out.fail() };
    let (program, arity, mut stored) = (out.program, arguments.len() as u32, Arguments::from_slice(arguments));
    let definitions = program.definitions(name, arity);
    let is_expected = match definitions[..] {
        [] => program.builtin(name, arity).is_none() && out.survey().asserts(name, arity),
        _ => {
            definitions.iter().all(|&id| program.predicates[id].dynamic)
                && program.builtin(name, arity).is_none_or(|_| program.modules.len() == 1)
        }
    };
    if !is_expected && !out.is_asserted(name, arity as usize) {
        out.note(Note::Asserts(name, arity));
    }
    // Systems hand a body back in forms of their own.
    stored.push(if is_true(out, body) || out.settings.is_for_flows { body } else { out.opaque(&[body]) });
    store(out, Store::Clauses(name, arity), &stored);
    if let Some(position) = out.survey().key_of(name, arity) {
        store(out, Store::KeyedClauses(name, arity, key(out, stored[position])), &stored);
    }
}

pub fn key(out: &Writer<'_>, argument: TermId) -> Option<Atom> {
    if let Node::Atom(key) = out.node(argument) { Some(key) } else { None }
}

/// `dynamic/1` or `abolish/1`, called with these indicators while the program runs.
pub fn make_dynamic(out: &mut Writer<'_>, indicators: TermId) {
    let (program, node) = (out.program, |term| out.node(term));
    let named = |part| match out.terms.functor(part)? {
        (Atom::SLASH, &[name, arity]) if let (Node::Atom(name), Node::Integer(arity)) = (node(name), node(arity)) => {
            Some((name, u32::try_from(arity).ok()?))
        }
        _ => None,
    };
    for (name, arity) in out.terms.subterms(out.unaliased(indicators)).filter_map(named).collect::<Vec<_>>() {
        let is_static = program.definitions(name, arity).iter().any(|&id| !program.predicates[id].dynamic);
        if is_static && !out.is_asserted(name, arity as usize) {
            out.note(Note::Asserts(name, arity));
        }
    }
}

/// Whether asserts may give clauses to a name that nothing defines, and whether they are all that can.
/// `assertz(m:p(a))` does not define the `p/1` of another module, which may come from a library.
fn defined_by_asserts(out: &Writer<'_>, module: Atom, name: Atom, arity: usize) -> (bool, bool) {
    let (program, mut modules) = (out.program, out.survey().uses(Role::Asserted, name, arity as u32).peekable());
    let is_written = modules.peek().is_some();
    let is_asserted = is_written || out.is_asserted(name, arity);
    let is_here =
        !is_written || module == Atom::OPAQUE || modules.any(|it| [module, Atom::USER, Atom::OPAQUE].contains(&it));
    let importer = if program.modules.contains_key(&module) { module } else { program.first_module() };
    (is_asserted, is_asserted && is_here && !program.may_be_unseen(importer, name, arity as u32))
}

pub fn undefined<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId], module: Atom) {
    match defined_by_asserts(out, module, name, arguments.len()) {
        (_, true) => stored_answer(out, name, arguments),
        (true, _) => {
            out.either(|out| stored_answer(out, name, arguments), |out| unknown::external(out, name, arguments, module))
        }
        _ => unknown::external(out, name, arguments, module),
    }
}

/// A call that an asserted clause answers.
pub fn stored_answer<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId]) {
    let body = out.new_variable();
    asserted_clause(out, name, &[arguments, &[body]].concat());
    out.havoc();
}

/// `wanted` is the head's arguments, then the body.
fn asserted_clause<'p, C: Caller<'p>>(out: &mut C, name: Atom, wanted: &[TermId]) {
    let arity = wanted.len() as u32 - 1;
    let stores = match out.survey().key_of(name, arity).and_then(|position| key(out, wanted[position])) {
        Some(key) => vec![Store::KeyedClauses(name, arity, Some(key)), Store::KeyedClauses(name, arity, None)],
        None => vec![Store::Clauses(name, arity)],
    };
    let stored_in = |out: &mut C, store| {
        let stored = load(out, store, wanted.len());
        let [stored, wanted] = [&stored, wanted].map(|terms| out.terms.compound(Atom::CURLY, terms, Span::default()));
        out.unify(stored, wanted);
    };
    let by_name = |out: &mut C| out.any_of(&stores, &stored_in);
    if !out.survey().may_spell(name) {
        return by_name(out);
    }
    out.either(by_name, |out| {
        let clause = load(out, Store::AnyClause, 1)[0];
        if out.settings.is_for_flows {
            // What is stored there stands for its own parts too.
            return wanted.iter().for_each(|&it| {
                let part = load(out, Store::AnyClause, 1)[0];
                out.unify(part, it)
            });
        }
        let (whole, wanted) = (out.slot_holding(clause), out.opaque(wanted));
        out.unify_with_new(wanted, Definition::PartOf(whole));
    });
}

/// `clause/2`: an asserted clause, one of the source, or one of a library or the system.
pub fn stored_clause<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId], body: TermId, module: Atom) {
    let (program, arity, wanted) = (out.program, arguments.len() as u32, [arguments, &[body]].concat());
    let is_foreign = |callee| match callee {
        Callee::Predicate(_) => program.builtin(name, arity).is_some_and(|builtin| builtin.has(Flag::Shared)),
        Callee::Undefined => !defined_by_asserts(out, module, name, arguments.len()).1,
        _ => true,
    };
    // SWI-Prolog gives an `as` import a clause of its own.
    if program.callees(module, name, arity).into_iter().any(is_foreign)
        || program.renamed_imports().any(|it| it.0 == name)
    {
        return out.bind_all(&wanted);
    }
    let definitions = program.definitions(name, arity);
    out.either(
        |out| asserted_clause(out, name, &wanted),
        |out| out.any_of(&definitions, &|out, id| out.call_subject(Subject::SourceOf(id), &wanted)),
    );
}
