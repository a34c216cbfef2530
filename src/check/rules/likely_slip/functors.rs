//! A misspelt functor in data.

use ahash::HashMap;

use super::RULE;
use crate::check::Finding;
use crate::check::finding::Certainty;
use crate::program::{Location, Program};
use crate::syntax::{Atom, TermId};

/// A place with more functors than this is a table of words, many of which are a letter apart.
const MOST_FUNCTORS: usize = 60;
const SHORTEST_NAME: usize = 3;

type Functor = (Atom, usize);
/// The nearest functor around a term that is no list cell, and the argument that the term is in.
type Place = (Functor, usize);

pub fn find(program: &Program, findings: &mut Vec<Finding>) {
    let (terms, mut counts) = (&program.terms, HashMap::<Atom, usize>::default());
    let mut places = HashMap::<Place, HashMap<Functor, (usize, Location)>>::default();
    for (file, item) in program
        .files
        .iter_enumerated()
        .filter(|it| program.is_own(it.0))
        .flat_map(|(id, file)| file.items.iter().map(move |it| (id, it)))
    {
        let mut pending: Vec<(TermId, Option<Place>)> = vec![(item.term, None)];
        while let Some((term, place)) = pending.pop() {
            let Some((name, arguments)) = terms.functor(term) else { continue };
            *counts.entry(name).or_default() += 1;
            let (functor, location) = ((name, arguments.len()), Location { file, span: terms.span(term) });
            let is_word = program.text(name).starts_with(char::is_lowercase);
            if let Some(place) = place.filter(|_| is_word) {
                places.entry(place).or_default().entry(functor).or_insert((0, location)).0 += 1;
            }
            // A list passes its own place on. What stands under an operator is a goal, or tells too little.
            let inner = |position| if name == Atom::CONS { place } else { is_word.then_some((functor, position)) };
            pending.extend(arguments.iter().enumerate().map(|(position, &argument)| (argument, inner(position))));
        }
    }
    for functors in places.values().filter(|functors| functors.len() <= MOST_FUNCTORS) {
        for (&(name, arity), &(_, location)) in
            functors.iter().filter(|it| counts[&it.0.0] == 1 && program.is_shown(it.1.1.file))
        {
            let is_meant = |other: Functor| {
                other.1 == arity && counts[&other.0] > 1 && is_slip(program.text(name), program.text(other.0))
            };
            let meant = functors.iter().filter(|it| is_meant(*it.0)).max_by_key(|it| (it.1.0, it.1.1));
            let is_known = !program.predicates_named(name).is_empty() || !program.builtins_named(name).is_empty();
            let Some((&(other, _), &(_, example))) = meant.filter(|_| !is_known) else { continue };
            let [own, other] = [name, other]
                .map(|name| if arity == 0 { program.text(name).into() } else { program.functor_text(name, arity) });
            let finding =
                Finding::new(&RULE, Certainty::Likely, location, format!("the program has `{own}` only here"));
            findings.push(
                finding
                    .with_related(example, format!("`{other}` stands in the same place"))
                    .with_hint(format!("did you mean `{other}`?")),
            );
        }
    }
}

/// One word has a letter too many or too few, or two that are swapped. One letter for another mostly makes a word of its
/// own, and so does a digit, a prefix, or an ending such as that of a plural.
fn is_slip(name: &str, other: &str) -> bool {
    let Some((word, meant)) = name.split('_').zip(other.split('_')).find(|it| it.0 != it.1) else { return false };
    let (short, long) = if word.len() < meant.len() { (word, meant) } else { (meant, word) };
    let is_derived =
        long.strip_prefix(short).is_some_and(|rest| matches!(rest, "s" | "d" | "r" | "f")) || long.ends_with(short);
    let is_replaced =
        word.len() == meant.len() && word.chars().zip(meant.chars()).filter(|it| it.0 != it.1).count() == 1;
    name.len().min(other.len()) >= SHORTEST_NAME
        && name.split('_').count() == other.split('_').count()
        && word.chars().chain(meant.chars()).all(|it| it.is_ascii_lowercase())
        && !is_derived
        && !is_replaced
        && strsim::osa_distance(name, other) == 1
}
