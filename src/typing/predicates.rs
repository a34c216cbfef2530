//! What the text of a predicate shows: the types of a table of facts, and what indexing can tell apart.

use std::hash::{BuildHasher, Hash, Hasher};

use ahash::{HashMap, HashSet};

use super::TypeList;
use super::solver::{CallId, Solver};
use super::terms::{root_of, type_of_nodes};
use crate::normaliser::{Address, ClauseCode};
use crate::program::{ClauseId, Origin, PredicateId, Program, Tabling};
use crate::syntax::{Node as Syntax, TermId};
use crate::types::{Limits, Type};

/// Of a table of facts, only so many have their constants told apart.
const MOST_EXACT_FACTS: usize = 64;

/// What the text of predicates shows, worked out once.
#[derive(Default)]
pub struct Predicates {
    /// `None` if the clauses that we see are not all that run, or not in that order. Otherwise the clauses after
    /// which indexing finds another to try.
    pub followed: HashMap<PredicateId, Option<HashSet<ClauseId>>>,
    /// By the address of a table of facts, the types of its columns.
    columns: HashMap<Address, TypeList>,
    /// By that address and how far each argument is known, whether at most one fact matches.
    keys: HashMap<(Address, Vec<Option<bool>>), bool>,
}

impl Solver<'_> {
    pub fn columns(&mut self, table: ClauseCode) -> TypeList {
        let (program, types) = (self.normaliser.program, &mut self.tables.types);
        let compute = || {
            let mut columns = TypeList::new();
            for (index, &fact) in self.normaliser.code()[table.sources].iter().enumerate() {
                let arguments = program.terms.arguments(program.clauses[fact].head);
                columns.resize(arguments.len(), Type::NONE);
                for (column, &argument) in columns.iter_mut().zip(arguments) {
                    // Stand-ins that have only the kind keep a large table from making a type for each fact.
                    let blurred = |node| match node {
                        Syntax::Atom(name) if name != crate::syntax::Atom::NIL && index >= MOST_EXACT_FACTS => {
                            Syntax::Text(name, crate::syntax::TextMeaning::Atom)
                        }
                        Syntax::Integer(_) if index >= MOST_EXACT_FACTS => Syntax::Integer(i64::MAX),
                        _ => node,
                    };
                    let nodes =
                        Vec::from_iter(program.terms.subterms(argument).map(|it| blurred(program.terms.node(it))));
                    let own = type_of_nodes(program, types, nodes.into_iter().rev());
                    if !types.is_subset(own, *column) {
                        *column = types.widen(*column, own, Limits::USUAL);
                    }
                }
            }
            columns
        };
        self.predicates.columns.entry(table.instructions.start).or_insert_with(compute).clone()
    }

    /// Whether the facts differ in what the call has bound: in the whole of a ground argument, or in another's root.
    pub fn has_key(&mut self, id: CallId, table: ClauseCode) -> bool {
        let (program, facts) = (self.normaliser.program, &self.normaliser.code()[table.sources]);
        let known = self.calls[id].input.iter().map(|&it| (it != Type::ANY).then(|| self.tables.types.is_ground(it)));
        *self.predicates.keys.entry((table.instructions.start, known.collect())).or_insert_with_key(|(_, known)| {
            let mut keys = vec![0; facts.len()];
            for (position, is_ground) in known.iter().enumerate().filter_map(|it| Some((it.0, (*it.1)?))) {
                let key = |&fact: &ClauseId| {
                    hash(program, *program.terms.arguments(program.clauses[fact].head).get(position)?, is_ground)
                };
                let column: Option<Vec<u64>> = facts.iter().map(key).collect();
                keys.iter_mut()
                    .zip(column.unwrap_or_default())
                    .for_each(|(key, own)| *key = u64::rotate_left(*key, 7) ^ own);
            }
            HashSet::from_iter(keys).len() == facts.len()
        })
    }

    pub fn followed(&mut self, id: PredicateId) -> Option<&HashSet<ClauseId>> {
        let (program, asserted) = (self.normaliser.program, &self.normaliser.assumptions().asserted);
        let (predicate, position) = (&program.predicates[id], indexed_position(program, id));
        let compute = || {
            let is_as_written = |&it: &ClauseId| {
                !program.clauses[it].is_uncertain
                    && program.files[program.clauses[it].location.file].origin != Origin::Summary
            };
            let is_plain = predicate.is_closed()
                && !(predicate.unordered || predicate.delays || matches!(predicate.tabling, Tabling::Aggregating(_)))
                && (program.is_model(id) || !asserted.contains(&(predicate.name, predicate.arity)))
                && predicate.clauses.iter().all(is_as_written);
            let mut later = HashSet::default();
            let is_followed = |&clause: &ClauseId| {
                let key = program.terms.arguments(program.clauses[clause].head).get(position);
                let key = key.and_then(|&it| root_of(program, program.terms.node(it)));
                let is_followed = later.contains(&None) || key.is_none() && !later.is_empty();
                !later.insert(key) || is_followed
            };
            is_plain.then(|| predicate.clauses.iter().rev().copied().filter(is_followed).collect())
        };
        self.predicates.followed.entry(id).or_insert_with(compute).as_ref()
    }
}

/// A model such as `maplist/2`'s has its closure first, where the real predicate's helper has the list.
pub fn indexed_position(program: &Program, id: PredicateId) -> usize {
    let predicate = &program.predicates[id];
    usize::from(
        program.is_model(id) && program.builtin(predicate.name, predicate.arity).is_some_and(|it| it.takes_code()),
    )
}

/// Of the whole term or of its root. `None` if that has a node whose identity is not known.
fn hash(program: &Program, term: TermId, is_whole: bool) -> Option<u64> {
    let mut hasher = ahash::RandomState::with_seeds(1, 2, 3, 4).build_hasher();
    for part in program.terms.subterms(term).take(if is_whole { usize::MAX } else { 1 }) {
        root_of(program, program.terms.node(part))?.hash(&mut hasher);
    }
    Some(hasher.finish())
}
