//! What was probably meant by a name that names nothing.

use crate::builtins::Names;
use crate::program::{Key, Location, PredicateId, Program};
use crate::syntax::{Atom, quote_atom};

pub struct Suggestion {
    pub hint: String,
    /// The predicate of the program that it speaks of.
    pub predicate: Option<PredicateId>,
    /// It has the same name, or one that is a letter away.
    pub is_close: bool,
}

impl Suggestion {
    /// Where that predicate is defined, if the user has written it.
    pub fn place(&self, program: &Program) -> Option<(Location, String)> {
        let id = self.predicate?;
        let first =
            program.predicates[id].clauses.iter().find(|&&it| program.is_own(program.clauses[it].location.file))?;
        Some((program.head_location(*first), format!("{} is defined here", program.indicator(id))))
    }
}

/// Whether one name is a slip of the fingers for the other. Longer names may differ more.
pub fn distance(one: &str, other: &str) -> Option<usize> {
    fn plain(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|&it| it != '_').flat_map(char::to_lowercase)
    }
    let most = (one.len().max(other.len()) / 4).min(2);
    if plain(one).eq(plain(other)) {
        return Some(0);
    }
    // Each slip adds or drops at most one kind of letter, which is far quicker to see than the distance.
    let [own, others] = [one, other].map(|name| name.chars().fold(0u64, |all, it| all | 1 << (it as u32 % 64)));
    let lacking = (own & !others).count_ones().max((others & !own).count_ones());
    (one.len().abs_diff(other.len()).max(lacking as usize) <= most)
        .then(|| strsim::osa_distance(one, other))
        .filter(|&it| it <= most)
}

/// How many words just one of the names has, if they share at least two and no fewer than that.
fn word_distance(one: &str, other: &str) -> Option<usize> {
    let [one, other] = [one, other].map(|name| name.split('_').filter(|word| !word.is_empty()));
    let shared = one.clone().filter(|word| other.clone().any(|it| it == *word)).count();
    let apart = (one.count() + other.count()).saturating_sub(2 * shared);
    (shared >= apart.max(2)).then_some(apart)
}

/// For a predicate that is called in a module: its other arity, a module to import it from, or a name that is near.
pub fn for_predicate(program: &Program, (module, name, arity): Key) -> Option<Suggestion> {
    let (text, names) = (program.text(name), Names::of(program.dialect));
    let is_visible = |&id: &PredicateId| {
        let predicate = &program.predicates[id];
        predicate.is_defined() && program.resolve(module, predicate.name, predicate.arity) == Some(id)
    };
    let of_system = |hint| Suggestion { hint, predicate: None, is_close: true };
    let of = |id: PredicateId, hint| Suggestion { hint, predicate: Some(id), is_close: true };
    let other_arity = || {
        let visible = program.predicates_named(name).iter().copied().filter(is_visible);
        let id = visible.min_by_key(|&id| program.predicates[id].arity.abs_diff(arity))?;
        Some(of(id, format!("there is {}; count the arguments", program.indicator(id))))
    };
    let elsewhere = || {
        let id = program.definitions(name, arity).into_iter().find(|&id| program.has_own_clause(id))?;
        let home = program.modules.get(&program.predicates[id].module);
        let is_exported = home.is_some_and(|it| it.exports.contains(&(name, arity)));
        Some(of(
            id,
            format!("there is {}; {}import it", program.indicator(id), if is_exported { "" } else { "export and " }),
        ))
    };
    let in_library = || {
        let mut modules =
            program.modules.iter().filter(|it| it.1.is_installed && it.1.exports.contains(&(name, arity)));
        let listed = names.library_of(text, arity as usize).map(|library| format!("library({library})"));
        let source = listed.or_else(|| modules.next().map(|it| format!("the module {}", program.text(*it.0))))?;
        Some(of_system(format!("import it from {source}")))
    };
    let system_arity = || {
        let other = names.arities(text).min_by_key(|other| other.abs_diff(arity as usize))?;
        Some(of_system(format!("there is {}/{other}; count the arguments", quote_atom(text))))
    };
    let near = || {
        let is_candidate =
            |id: &PredicateId| program.predicates[*id].arity == arity && program.predicates[*id].module != Atom::MODELS;
        let own = program
            .predicates
            .indices()
            .filter(is_candidate)
            .map(|id| (program.text(program.predicates[id].name), Some(id)));
        let all = own.chain(names.with_arity(arity as usize).map(|other| (other, None)));
        let rank = |(other, id): (_, Option<PredicateId>)| {
            let by_words = || id.filter(|&id| program.has_own_clause(id)).and_then(|_| word_distance(text, other));
            Some((distance(text, other).or_else(|| by_words().map(|it| 3 + it))?, id.is_none(), other, id))
        };
        let (distance, _, other, predicate) =
            all.filter_map(rank).filter(|it| it.2 != text && it.3.as_ref().is_none_or(is_visible)).min()?;
        let is_close = distance <= 1 && text.len() > 4;
        Some(Suggestion { hint: format!("did you mean {}/{arity}?", quote_atom(other)), predicate, is_close })
    };
    other_arity().or_else(elsewhere).or_else(in_library).or_else(system_arity).or_else(near)
}
