//! What was probably meant by a name that names nothing.

use super::Fix;
use super::fix::sole_best;
use super::import_fix::{Exporter, import};
use crate::builtins::Names;
use crate::program::{Key, Location, PredicateId, Program};
use crate::syntax::{Atom, quote_atom};

/// The greatest [`distance`].
pub const MOST_SLIPS: usize = 2;

pub struct Suggestion {
    pub hint: String,
    /// The predicate of the program that it speaks of.
    pub predicate: Option<PredicateId>,
    /// It has the same name, or one that is a letter away.
    pub is_close: bool,
    /// The edit, if nothing else is as likely.
    pub mend: Option<Mend>,
}

pub enum Mend {
    Rename(String),
    Import(Exporter),
}

impl Suggestion {
    /// For the undefined predicate that is named at the location.
    pub fn fix(&self, program: &Program, key: Key, at: Location) -> Option<Fix> {
        match self.mend.as_ref()? {
            Mend::Rename(new) => Fix::name(program, at, program.text(key.1), new),
            Mend::Import(exporter) => import(program, at.file, key, *exporter),
        }
    }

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
    let most = (one.len().max(other.len()) / 4).min(MOST_SLIPS);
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
    let of_system = |hint| Suggestion { hint, predicate: None, is_close: true, mend: None };
    let of = |id: PredicateId, hint| Suggestion { hint, predicate: Some(id), is_close: true, mend: None };
    let other_arity = || {
        let visible = program.predicates_named(name).iter().copied().filter(is_visible);
        let id = visible.min_by_key(|&id| program.predicates[id].arity.abs_diff(arity))?;
        Some(of(id, format!("there is {}; count the arguments", program.indicator(id))))
    };
    let elsewhere = || {
        let own = Vec::from_iter(program.definitions(name, arity).into_iter().filter(|&id| program.has_own_clause(id)));
        let homes = own.iter().map(|&id| (id, program.predicates[id].module));
        let exports = |home| program.modules.get(&home).is_some_and(|it| it.exports.contains(&(name, arity)));
        let exported = Vec::from_iter(homes.filter(|it| exports(it.1)));
        let (id, step) = exported.first().map(|it| (it.0, "")).or(own.first().map(|&id| (id, "export and ")))?;
        let mend = if let [(_, home)] = exported[..] { Some(Mend::Import(Exporter::Module(home))) } else { None };
        Some(Suggestion { mend, ..of(id, format!("there is {}; {step}import it", program.indicator(id))) })
    };
    let in_library = || {
        let mut modules =
            program.modules.iter().filter(|it| it.1.is_installed && it.1.exports.contains(&(name, arity)));
        let libraries = names.libraries_of(text, arity as usize);
        let listed = libraries.first().map(|library| format!("library({library})"));
        let source = listed.or_else(|| modules.next().map(|it| format!("the module {}", program.text(*it.0))))?;
        let mend = if let [library] = libraries[..] { Some(Mend::Import(Exporter::Library(library))) } else { None };
        Some(Suggestion { mend, ..of_system(format!("import it from {source}")) })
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
            Some((distance(text, other).or_else(|| by_words().map(|it| MOST_SLIPS + 1 + it))?, id.is_none(), other, id))
        };
        let ranked =
            Vec::from_iter(all.filter_map(rank).filter(|it| it.2 != text && it.3.as_ref().is_none_or(is_visible)));
        let &(distance, _, other, predicate) = ranked.iter().min()?;
        let is_close = distance <= 1 && text.len() > 4;
        let slips = ranked.iter().filter(|it| it.0 <= MOST_SLIPS).map(|it| (it.0, it.2));
        let mend = sole_best(slips).map(|it| Mend::Rename(it.into()));
        Some(Suggestion { hint: format!("did you mean {}/{arity}?", quote_atom(other)), predicate, is_close, mend })
    };
    other_arity().or_else(elsewhere).or_else(in_library).or_else(system_arity).or_else(near)
}
