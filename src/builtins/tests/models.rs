//! The models' text: what it defines and what it calls.

use std::sync::LazyLock;

use crate::builtins::{MODELS, lookup};
use crate::syntax::{Atoms, Dialect, Reader, Syntax, TermId, Terms};

/// The goals that the normaliser knows and that have no row.
const PRIMITIVES: &str = "$ground/1 $atomic/1 $linear/1 $any/1 $same/2 $part/2 $copy/2 $bind/1 $delay/1 \
    $escape/1 $recall/1 $record/1 $recorded/1 $mutate/1 $assert/1 $clause/2 $load/0 !/0 \
    $call_anything/0 $call_hook/1 $apply/2 $makes_dynamic/1 $mentioned/1 $deferred/0 $formats_goals/2 $may_share/2 $retract/1 $rules_as_data/0 $store/2 $store_anywhere/1 $witness/5";

/// The rows whose bindings the normaliser knows.
const BINDING_PRIMITIVES: [&str; 7] = ["=", "call", ":", "phrase", ">>", "\\", "^"];

pub struct Head {
    pub file: &'static str,
    pub name: String,
    pub arity: usize,
    /// As `name/arity`.
    calls: Vec<String>,
}

impl Head {
    pub fn is_helper(&self) -> bool {
        self.name.len() > 1 && self.name.starts_with('$')
    }
}

/// One for each run of clauses with the same name and arity.
fn read(file: &'static str, text: &str) -> Vec<Head> {
    let (mut terms, mut atoms) = (Terms::default(), Atoms::default());
    let syntax = Syntax::new(Dialect::Swi, &mut atoms);
    let mut reader = Reader::new(text);
    let mut heads: Vec<Head> = Vec::new();
    while let Some(read) = reader.next_term(&syntax, &mut terms, &mut atoms) {
        let clause = read.unwrap_or_else(|error| panic!("{file}: {error:?}")).term;
        let functor = |term| terms.functor(term).map(|(name, arguments)| (atoms.text(name), arguments));
        let (head, mut pending): (TermId, Vec<TermId>) = match functor(clause) {
            Some((":-", &[head, body])) => (head, vec![body]),
            Some((":-", [_])) => continue,
            _ => (clause, Vec::new()),
        };
        let (name, arguments) = functor(head).unwrap();
        if heads.last().is_none_or(|last| last.name != name || last.arity != arguments.len()) {
            heads.push(Head { file, name: name.into(), arity: arguments.len(), calls: Vec::new() });
        }
        while let Some(goal) = pending.pop() {
            match functor(goal) {
                Some(("," | ";" | "->" | "*->" | "\\+", goals)) => pending.extend(goals),
                Some((name, arguments)) => heads.last_mut().unwrap().calls.push(format!("{name}/{}", arguments.len())),
                None => {}
            }
        }
    }
    heads
}

pub fn heads() -> &'static [Head] {
    static HEADS: LazyLock<Vec<Head>> =
        LazyLock::new(|| MODELS.iter().flat_map(|(file, text)| read(file, text)).collect());
    &HEADS
}

/// Whether something other than its row says what the predicate binds.
pub fn has_model(name: &str, arity: usize) -> bool {
    BINDING_PRIMITIVES.contains(&name) || heads().iter().any(|head| head.name == name && head.arity == arity)
}

fn undefined_calls(heads: &[Head]) -> Vec<&str> {
    let is_defined = |call: &str| {
        let (name, arity) = call.rsplit_once('/').unwrap();
        let arity = arity.parse().unwrap();
        lookup(name, arity).is_some() || has_model(name, arity) || PRIMITIVES.split(' ').any(|known| known == call)
    };
    heads.iter().flat_map(|head| &head.calls).map(String::as_str).filter(|call| !is_defined(call)).collect()
}

#[test]
fn every_goal_in_a_model_is_defined() {
    assert_eq!(undefined_calls(heads()), [""; 0]);
    assert_eq!(undefined_calls(&read("wrong", "p(X) :- ( member(X, _) ; \\+ '$gruond'(X) ).")), ["$gruond/1"]);
}

#[test]
fn a_models_clauses_are_together() {
    let mut seen = std::collections::BTreeSet::new();
    for head in heads() {
        assert!(seen.insert((&head.name, head.arity)), "{}/{} again in {}", head.name, head.arity, head.file);
    }
}

#[test]
fn the_models_stay_small_enough_to_read_at_every_start() {
    assert!(MODELS.iter().map(|(_, text)| text.len()).sum::<usize>() < 40_000);
}
