//! The facts that follow without any open predicate (Besson and Jensen's Theorem 3). Adding them to the
//! module changes no answer.

use ahash::HashMap;

use super::clause::{Callee, Clause, Fresh, Goal, TRUE, Term};
use super::module::{Module, Predicate};
use super::unfold::Definitions;

/// With function symbols the least fixpoint is infinite, and any part of it will do.
const ROUNDS: usize = 3;
const MOST_FACTS: usize = 8;
const LARGEST_FACT: usize = 40;
/// How many unifications one clause may try in a round.
const MOST_STEPS: usize = 200;

/// The facts that the module's pure predicates prove, other than those that it states.
pub fn derived_facts(module: &Module) -> Definitions {
    let is_pure = |(_, predicate): &(_, &Predicate)| predicate.clauses.iter().all(|(_, clause)| !clause.has_control);
    let mut facts = Definitions::new();
    for _ in 0..ROUNDS {
        for (id, predicate) in module.in_order().filter(is_pure) {
            for clause in predicate.clauses.iter().map(|(_, converted)| &converted.clause) {
                let goals =
                    if let Goal::And(goals) = &clause.body { goals } else { std::slice::from_ref(&clause.body) };
                let mut search = Search { facts: &facts, steps: 0, fresh: clause.fresh(), found: Vec::new() };
                search.prove(goals, &clause.head, Bindings::default());
                let (found, known) = (search.found, facts.entry(id).or_default());
                for fact in found {
                    if known.len() < MOST_FACTS && !known.contains(&fact) {
                        known.push(fact);
                    }
                }
            }
        }
    }
    for (id, known) in &mut facts {
        let stated = &module.predicates[id].clauses;
        // More facts would make a table of it, whose functors the analysis does not tell apart.
        known.retain(|fact| stated.len() <= MOST_FACTS && stated.iter().all(|(_, it)| it.clause.canonical() != *fact));
    }
    facts
}

#[derive(Clone, Default)]
struct Bindings(HashMap<u32, Term>);

impl Bindings {
    /// The term's value, unless that is too large, as a cyclic one is.
    fn value(&self, term: &Term, room: &mut usize) -> Option<Term> {
        *room = room.checked_sub(1)?;
        match term {
            Term::Var(x) if let Some(value) = self.0.get(x) => self.value(value, room),
            Term::Struct(name, arguments) => {
                Some(Term::Struct(*name, arguments.iter().map(|a| self.value(a, room)).collect::<Option<_>>()?))
            }
            other => Some(other.clone()),
        }
    }

    /// `None` also where it is too hard to tell.
    fn unify(&mut self, left: &Term, right: &Term) -> Option<()> {
        match (self.value(left, &mut { LARGEST_FACT })?, self.value(right, &mut { LARGEST_FACT })?) {
            (left, right) if left == right => Some(()),
            (Term::Var(x), other) | (other, Term::Var(x)) => {
                other.variables().all(|y| y != x).then(|| drop(self.0.insert(x, other.clone())))
            }
            (left @ Term::Struct(..), right @ Term::Struct(..)) if !left.clashes(&right) => {
                left.arguments().iter().zip(right.arguments()).try_for_each(|(a, b)| self.unify(a, b))
            }
            _ => None,
        }
    }
}

struct Search<'a> {
    facts: &'a Definitions,
    steps: usize,
    fresh: Fresh,
    found: Vec<Clause>,
}

impl Search<'_> {
    fn prove(&mut self, goals: &[Goal], head: &[Term], mut bindings: Bindings) {
        self.steps += 1;
        match goals.split_first() {
            _ if self.steps > MOST_STEPS => {}
            None => {
                let mut room = LARGEST_FACT;
                let head: Option<_> = head.iter().map(|argument| bindings.value(argument, &mut room)).collect();
                self.found.extend(head.map(|head| Clause { head, guard: None, body: TRUE }.canonical()));
            }
            Some((Goal::Unify(left, right), rest)) if bindings.unify(left, right).is_some() => {
                self.prove(rest, head, bindings);
            }
            Some((Goal::Call(call, Callee::Own(id), _), rest)) => {
                for fact in self.facts.get(id).into_iter().flatten() {
                    let (offset, mut bindings) = (self.fresh.0, bindings.clone());
                    self.fresh.0 += fact.fresh().0;
                    let renamed = fact.head.iter().map(|argument| argument.substituted(&mut |x| Term::Var(offset + x)));
                    if call.arguments().iter().zip(renamed).all(|(a, b)| bindings.unify(a, &b).is_some()) {
                        self.prove(rest, head, bindings);
                    }
                }
            }
            Some(_) => {}
        }
    }
}
