//! Rewriting a term of the source: by macros, then by the `term_expansion` hooks, then as a library would.

use ahash::HashSet;

use super::builder::Place;
use super::conditions::Truth;
use super::evaluator::Stuck;
use super::hooks::{self, Outcome};
use super::load_time::{LoadTime, question};
use super::rule::Rule;
use crate::program::lookup::Key;
use crate::program::{Expansion, Program, WarningCode, is_control};
use crate::syntax::{Arena, Atom, Node, ReadTerm, TermId};

/// A term to compile.
pub struct Item {
    pub read: ReadTerm,
    pub expansion: Expansion,
    /// [`Truth::Maybe`] if a hook may have replaced it by something unknown.
    pub truth: Truth,
}

pub fn expand(loader: &mut impl LoadTime, place: Place, read: ReadTerm) -> Vec<Item> {
    let mut items = vec![Item { read, expansion: Expansion::None, truth: Truth::Yes }];
    let (program, declarations, _) = loader.parts();
    if declarations.using_macros.contains(&place.module) && mentions(program, items[0].read.term, "#") {
        items = by_prelude(loader, place, items.remove(0), "$macro_expansion", Expansion::Term);
    }
    for module in hooks::modules(loader.program(), place.module, "term_expansion") {
        items = items.into_iter().flat_map(|item| by_hook(loader, place, module, item)).collect();
    }
    if items.iter().all(|item| library_directive(loader.program(), place, item).is_none()) {
        return items;
    }
    items.into_iter().flat_map(|item| by_library(loader, place, item)).collect()
}

fn mentions(program: &Program, term: TermId, name: &str) -> bool {
    program.terms.names(term).any(|it| program.text(it) == name)
}

fn by_hook(loader: &mut impl LoadTime, place: Place, module: Atom, item: Item) -> Vec<Item> {
    let ReadTerm { term, variable_count, ref named_variables, .. } = item.read;
    match hooks::call(loader, place, (module, "term_expansion"), (term, variable_count), named_variables) {
        Outcome::Fails => vec![item],
        Outcome::Gives { result, .. } if loader.program().terms.are_same(result, term) => vec![item],
        Outcome::Gives { result, .. } => results(loader.program(), item, result, Expansion::Term),
        Outcome::Stuck(hook, stuck) => unknown(loader, place, item, Some(hook), stuck),
    }
}

fn by_prelude(loader: &mut impl LoadTime, place: Place, item: Item, name: &str, expansion: Expansion) -> Vec<Item> {
    let ReadTerm { term, mut variable_count, ref named_variables, span } = item.read;
    let query = question(loader.program(), place.module, name, &[term], variable_count);
    let evaluation = loader.evaluate(place, query, named_variables);
    match (evaluation.answers.first(), evaluation.stuck) {
        (Some(answer), _) => {
            let result = answer.export(loader.program().terms_mut().0, &mut variable_count, span);
            results(loader.program(), item, result, expansion)
        }
        (None, Some(stuck)) => unknown(loader, place, item, None, stuck),
        (None, None) => vec![item],
    }
}

/// The name and argument of a declaration that a library rewrites, unless the program has a predicate of that name.
fn library_directive<'p>(program: &'p Program, place: Place, item: &Item) -> Option<(&'p str, TermId)> {
    let Some((Atom::NECK, &[directive])) = program.terms.functor(item.read.term) else { return None };
    let (name @ ("record" | "persistent" | "chr_constraint" | "constraints"), &[argument]) = program.parts(directive)
    else {
        return None;
    };
    let is_own = program.head_key(place.module, directive).is_some_and(|key| program.names.defined.contains_key(&key));
    (!is_own).then_some((name, argument))
}

fn by_library(loader: &mut impl LoadTime, place: Place, item: Item) -> Vec<Item> {
    let (program, declarations, _) = loader.parts();
    match library_directive(program, place, &item) {
        Some(("record" | "persistent", _)) => by_prelude(loader, place, item, "$library_expansion", Expansion::Library),
        Some((_, constraints)) if declarations.using_chr.contains(&place.module) => {
            let declared = program.items(constraints).into_iter();
            let clauses = declared.filter_map(|constraint| super::chr::constraint(program, constraint, item.read.span));
            clauses.map(|read| Item { read, expansion: Expansion::Library, truth: item.truth }).collect()
        }
        _ => vec![item],
    }
}

/// The terms of a hook's result, which is one or a list.
pub fn results(program: &mut Program, item: Item, result: TermId, expansion: Expansion) -> Vec<Item> {
    let (mut terms, mut pending) = (Vec::new(), vec![result]);
    while let Some(term) = pending.pop() {
        match program.terms.functor(term) {
            Some((Atom::CONS, &[first, rest])) => pending.extend([rest, first]),
            Some((Atom::NIL, [])) => {}
            Some((Atom::COLON, &[place, inner])) if program.parts(place).0 == "$source_location" => pending.push(inner),
            _ => terms.push(term),
        }
    }
    let (expansion, truth) = (expansion.max(item.expansion), item.truth);
    let each = |term| Item { read: renumbered(program.terms_mut().0, term, &item.read), expansion, truth };
    terms.into_iter().map(each).collect()
}

/// The term with its variables numbered in order of first occurrence. Those of `original` keep their names.
fn renumbered(terms: &mut Arena, term: TermId, original: &ReadTerm) -> ReadTerm {
    fn renumber(terms: &mut Arena, term: TermId, old: &indexmap::IndexSet<u32>) -> TermId {
        match terms.as_variable(term).and_then(|variable| old.get_index_of(&variable)) {
            Some(number) => terms.add(Node::Var(number as u32), terms.span(term)),
            None => terms.map_arguments(term, |terms, _, argument| renumber(terms, argument, old)),
        }
    }
    let old: indexmap::IndexSet<u32> = terms.variables(term).collect();
    let name = |variable: &u32| original.named_variables.binary_search_by_key(variable, |named| named.0).ok();
    let named = old.iter().zip(0..).filter_map(|(old, new)| Some((new, original.named_variables[name(old)?].1)));
    let (named_variables, variable_count) = (named.collect(), old.len() as u32);
    ReadTerm { term: renumber(terms, term, &old), variable_count, named_variables, span: original.span }
}

/// Keeps the term as one that may be there, and leaves open the predicates that it may have become clauses of.
fn unknown(loader: &mut impl LoadTime, place: Place, item: Item, hook: Option<Key>, stuck: Stuck) -> Vec<Item> {
    let (program, declarations, _) = loader.parts();
    let subject = if hook.is_some() { "term_expansion" } else { "the library's expansion" };
    let message = format!("what this becomes is not known, since {subject} {}", stuck.describe(program));
    program.warn(WarningCode::TermExpansion, place.location, message);
    let mut heads = hook.and_then(|hook| visible_heads(program, place.module, hook, item.read.term));
    if heads.is_none() {
        program.module_mut(place.module).has_unknown_predicates = true;
    }
    let names: HashSet<Atom> = program.terms.names(item.read.term).collect();
    let is_first = |hook: &Key| heads.is_none() && declarations.stuck_hooks.insert((place.module, *hook));
    let of_hook = hook.filter(is_first).map(|hook| names_in_data(program, hook)).unwrap_or_default();
    let guesses = names.iter().copied().chain(of_hook).map(|name| (place.module, name));
    let mut heads = heads.take().unwrap_or_else(|| guesses.collect());
    heads.extend(head_of(program, place.module, item.read.term));
    heads.iter().for_each(|&(module, name)| declarations.properties.skip(module, name, []));
    program.unread_names.extend(names.into_iter().chain(heads.into_iter().map(|head| head.1)));
    // A directive that a hook is about is no goal.
    let is_directive = matches!(program.terms.functor(item.read.term), Some((Atom::NECK | Atom::QUERY, [_])));
    let is_consumed = is_directive && hook.is_none_or(|hook| hooks::names_directive(program, hook, item.read.term));
    Vec::from_iter((!is_consumed).then_some(Item { truth: Truth::Maybe, ..item }))
}

/// The module and the name of a clause's head.
fn head_of(program: &Program, module: Atom, clause: TermId) -> Option<(Atom, Atom)> {
    let (module, clause) = program.unqualified(module, clause);
    let Rule { head_module, head, .. } = Rule::of(program, module, clause, 0);
    let name = program.terms.functor(head).map(|(name, _)| name).filter(|&it| !matches!(it, Atom::COLON | Atom::NECK));
    Some((head_module, name?))
}

/// The heads of all that the hook can make of the term, if the heads of its own clauses show them.
fn visible_heads(program: &Program, module: Atom, hook: Key, term: TermId) -> Option<Vec<(Atom, Atom)>> {
    let mut heads = Vec::new();
    for arguments in hooks::matching_heads(program, hook, term)? {
        let result = arguments[arguments.len() / 2];
        for clause in program.terms.list_items(result, |cell| cell).unwrap_or([result].into_iter().collect()) {
            heads.push(head_of(program, module, clause).filter(|head| head.1 != Atom::CONS)?);
        }
    }
    Some(heads)
}

/// The names in the arguments of the hook's clauses and of all that those call, from which it builds its result.
fn names_in_data(program: &Program, hook: Key) -> HashSet<Atom> {
    let (mut names, mut called, mut pending) = (HashSet::default(), HashSet::from_iter([hook.1]), vec![hook.1]);
    while let Some(name) = pending.pop() {
        for &id in program.predicates_named(name).iter().flat_map(|&id| &program.predicates[id].clauses) {
            for goal in program.clauses[id].parts().flat_map(|part| program.leaves(part)) {
                names.extend(program.terms.names(goal).skip(1).filter(|&name| !is_control(name, 2)));
                pending.extend(program.terms.names(goal).filter(|&name| called.insert(name)));
            }
        }
    }
    names
}
