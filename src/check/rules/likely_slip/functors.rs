//! A misspelt functor in data.

use ahash::HashMap;
use bit_set::BitSet;

use super::RULE;
use crate::check::finding::Certainty;
use crate::check::{Finding, Fix};
use crate::program::{FileId, Location, Program};
use crate::syntax::{Atom, TermId};

/// A place with more functors than this is a table of words, many of which are a letter apart.
const MOST_FUNCTORS: usize = 60;
const SHORTEST_NAME: usize = 3;

type Functor = (Atom, usize);
/// The nearest functor around a term that is no list cell, and the argument that the term is in.
type Place = (Functor, usize);

/// Each word in the files that stands in some place.
fn each_word(program: &Program, files: impl Iterator<Item = FileId>, mut visit: impl FnMut(Place, Functor, Location)) {
    let mut pending: Vec<(TermId, Option<Place>)> = Vec::new();
    for file in files {
        for item in &program.files[file].items {
            pending.push((item.term, None));
            while let Some((term, place)) = pending.pop() {
                let Some((name, arguments)) = program.terms.functor(term) else { continue };
                let (functor, is_word) = ((name, arguments.len()), program.text(name).starts_with(char::is_lowercase));
                if let Some(place) = place.filter(|_| is_word) {
                    visit(place, functor, Location { file, span: program.terms.span(term) });
                }
                // A list passes its own place on. What stands under an operator is a goal, or tells too little.
                let inner = |position| if name == Atom::CONS { place } else { is_word.then_some((functor, position)) };
                pending.extend(arguments.iter().enumerate().map(|(position, &argument)| (argument, inner(position))));
            }
        }
    }
}

pub fn find(program: &Program, findings: &mut Vec<Finding>) {
    let (own, mut counts) =
        (|| program.files.indices().filter(|&file| program.is_own(file)), vec![0u32; program.atoms.count()]);
    let parts = own().flat_map(|file| &program.files[file].items).flat_map(|item| program.terms.subterms(item.term));
    parts.filter_map(|part| program.terms.functor(part)).for_each(|(name, _)| counts[name.index()] += 1);
    // Only a place with a word that occurs once can have a slip.
    let (mut places, mut names) = (HashMap::<Place, HashMap<Functor, (usize, Location)>>::default(), BitSet::new());
    each_word(program, own().filter(|&file| program.is_shown(file)), |place, (name, _), _| {
        if counts[name.index()] == 1 {
            places.entry(place).or_default();
            names.insert(place.0.0.index());
        }
    });
    each_word(program, own().filter(|_| !names.is_empty()), |place, functor, location| {
        let functors = names.contains(place.0.0.index()).then(|| places.get_mut(&place)).flatten();
        if let Some(functors) = functors.filter(|it| it.len() <= MOST_FUNCTORS) {
            functors.entry(functor).or_insert((0, location)).0 += 1;
        }
    });
    for functors in places.values().filter(|functors| functors.len() <= MOST_FUNCTORS) {
        for (&(name, arity), &(_, location)) in
            functors.iter().filter(|it| counts[it.0.0.index()] == 1 && program.is_shown(it.1.1.file))
        {
            let is_meant = |other: Functor| {
                other.1 == arity && counts[other.0.index()] > 1 && is_slip(program.text(name), program.text(other.0))
            };
            let meant = functors.iter().filter(|it| is_meant(*it.0)).max_by_key(|it| (it.1.0, it.1.1));
            let is_known = !program.predicates_named(name).is_empty() || !program.builtins_named(name).is_empty();
            let Some((&(other, _), &(_, example))) = meant.filter(|_| !is_known) else { continue };
            let is_sole = functors.keys().filter(|it| is_meant(**it)).count() == 1;
            let fix = Fix::name(program, location, program.text(name), program.text(other)).filter(|_| is_sole);
            let [own, other] = [name, other]
                .map(|name| if arity == 0 { program.text(name).into() } else { program.functor_text(name, arity) });
            let finding =
                Finding::new(&RULE, Certainty::Likely, location, format!("the program has `{own}` only here"));
            findings.push(
                finding
                    .with_related(example, format!("`{other}` stands in the same place"))
                    .with_hint(format!("did you mean `{other}`?"))
                    .with_fixes(fix),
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
