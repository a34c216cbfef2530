//! What unknown goals cost: how the program's own code calls each predicate, and which places lose the most of that.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ahash::{HashMap, HashSet};

use super::outcome::{Loss, LossKind, Outcome};
use super::solution::Solution;
use super::states::CallPattern;
use super::warnings::place;
use crate::domains::{Facts, Var};
use crate::flow::Gaps;
use crate::normaliser::{Site, Subject, Unit};
use crate::program::{Location, PredicateId, Program};
use crate::solver::Unknown;

/// That an argument of a predicate is ground or free: at its call, or with `true` at its success.
type ModeClaim = (PredicateId, Var, bool);

impl Solution<'_, '_> {
    fn is_guess(&self, x: Unknown) -> bool {
        match self.engine.procedure_of(x).map(|procedure| self.engine.normaliser.subject(procedure)) {
            Some(Subject::Guess(guess)) => guess.spelling.is_open(),
            subject => matches!(subject, Some(Subject::Anything(_))),
        }
    }

    fn pattern_of(&self, x: Unknown) -> Option<(PredicateId, CallPattern)> {
        let normaliser = &self.engine.normaliser;
        let id = self.engine.predicate_of(x).filter(|_| self.in_force(x) == x)?;
        normaliser.program.has_own_clause(id).then(|| (id, self.pattern(x, normaliser.program.predicates[id].arity)))
    }

    /// For each predicate, the join of the calls that no unknown goal leads to. Then the unknown goals, the most costly
    /// first. Both are empty if `reported` has no such goal.
    pub fn own_calls_and_losses(
        &self,
        reported: &[Unknown],
        gaps: &Gaps,
    ) -> (BTreeMap<PredicateId, CallPattern>, Vec<Loss>) {
        let mut own = BTreeMap::<PredicateId, CallPattern>::new();
        if !reported.iter().any(|&x| self.is_guess(x)) {
            return (own, Vec::new());
        }
        let entries = &self.roots[..self.engine.normaliser.entries.calls.len()];
        let shown = self.reached_through(entries.iter().copied(), |x| !self.is_guess(x));
        for (id, pattern) in shown.iter().filter_map(|&x| self.pattern_of(x)) {
            own.entry(id).and_modify(|all| all.join(&pattern)).or_insert(pattern);
        }
        let program = self.engine.normaliser.program;
        let spoils = |&x: &Unknown| {
            let (id, pattern) = self.pattern_of(x)?;
            Some((x, lost_claims(id, program.predicates[id].arity, own.get(&id)?, &pattern)))
        };
        let (spoilt, mut costs): (HashMap<_, _>, _) =
            (reported.iter().filter_map(spoils).collect(), HashMap::default());
        let mut cost = |guesses: BTreeSet<Unknown>| {
            *costs.entry(guesses).or_insert_with_key(|guesses| {
                let called = self.reached_through(guesses.iter().copied(), |_| true);
                called.iter().filter_map(|x| spoilt.get(x)).flatten().collect::<HashSet<_>>().len()
            })
        };
        let loss = |((location, predicate), guesses)| {
            Some(Loss {
                location,
                predicate,
                kind: LossKind::Goal { modes: Some(cost(guesses)).filter(|&it| it > 0)? },
            })
        };
        let places = self.guesses_by_place(&shown).into_iter().filter(|it| gaps.guessers.contains(&it.0.1));
        let mut losses: Vec<Loss> = places.filter_map(loss).collect();
        losses.sort_by_key(|loss| (Reverse(loss.kind), program.is_librarys(loss.predicate)));
        (own, losses)
    }

    /// By the user's goal that leads to them, and the predicate whose clause makes them, which may be a library's.
    fn guesses_by_place(&self, calls: &[Unknown]) -> BTreeMap<(Location, PredicateId), BTreeSet<Unknown>> {
        let (mut found, mut below) = (BTreeMap::<_, BTreeSet<_>>::new(), HashMap::default());
        for &x in calls.iter().filter(|&&x| self.is_users(x) && self.in_force(x) == x) {
            for &(address, callee) in self.dependencies[x as usize].iter().filter(|read| !self.is_users(read.1)) {
                for &(maker, guess) in below.entry(callee).or_insert_with(|| self.guesses_below(callee)).iter() {
                    let key = place(self.engine, x, address).0.zip(maker.or(self.engine.predicate_of(x)));
                    key.into_iter().for_each(|key| _ = found.entry(key).or_default().insert(guess));
                }
            }
        }
        found
    }

    /// The guesses that a model or a library makes for a call, each with the last of the library's predicates on the way.
    fn guesses_below(&self, call: Unknown) -> Vec<(Option<PredicateId>, Unknown)> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![(None, call)], HashSet::default());
        while let Some((maker, x)) = pending.pop() {
            let maker = self.engine.predicate_of(x).or(maker);
            if self.is_guess(x) {
                found.push((maker, x));
            } else if !self.is_users(x) && seen.insert(x) {
                pending.extend(self.dependencies[x as usize].iter().map(|read| (maker, read.1)));
            }
        }
        found
    }
}

/// What holds for the program's own calls, and not for the other pattern.
fn lost_claims(id: PredicateId, arity: u32, own: &CallPattern, other: &CallPattern) -> Vec<ModeClaim> {
    let ports =
        [(Some((&*own.call, &*other.call)), false), (own.success.as_deref().zip(other.success.as_deref()), true)];
    let is_lost = |(own, other): (&Facts, &Facts), x| {
        own.is_ground(x) && !other.is_ground(x) || own.is_free(x) && !other.is_free(x)
    };
    let claims = ports.into_iter().flat_map(|(facts, port)| (0..arity).map(move |x| (facts, x, port)));
    claims.filter(|&(facts, x, _)| facts.is_some_and(|it| is_lost(it, x))).map(|(_, x, port)| (id, x, port)).collect()
}

/// Adds the places that only the flow analysis knows of.
pub fn add_gaps(program: &Program, gaps: &Gaps, outcome: &mut Outcome) {
    let is_new = |loss: &Loss| outcome.losses.iter().all(|it| it.predicate != loss.predicate);
    let goals =
        gaps.blinding.iter().filter_map(|&site| at_site(program, site, LossKind::Goal { modes: 0 })).filter(is_new);
    let changes = gaps.changes.iter().filter_map(|&site| at_site(program, site, LossKind::Change));
    let is_reached = |loss: &Loss| outcome.assumptions.mutates() && !outcome.patterns[loss.predicate].is_empty();
    let mut found: Vec<Loss> = goals.chain(changes.filter(is_reached)).collect();
    found.sort_by_key(|loss| loss.location);
    outcome.losses.extend(found);
}

fn at_site(program: &Program, site: Site, kind: LossKind) -> Option<Loss> {
    let Unit::Clause(id) = site.unit else { return None };
    Some(Loss { location: program.goal_location(id, site.goal)?, predicate: program.clauses[id].predicate, kind })
}
