//! Iterated unfolding with minimisation (Besson and Jensen's Theorem 5), widened where it would diverge.
//!
//! The order of goals matters in Prolog, so a call is replaced in place by a disjunction of its clauses.

use std::collections::BTreeMap;

use ahash::HashMap;
use indexmap::IndexSet;

use super::answers::ground;
use super::clause::{Callee, Clause, FAIL, Fresh, Goal, TRUE, Term};
use super::module::Module;
use crate::program::PredicateId;

/// A recursion that is not stable after this many rounds is widened.
const ROUNDS: usize = 4;
/// In nodes, the largest definition that is copied into its callers, and the most that unfolding adds to one.
const LARGEST_UNFOLDED: usize = 600;
const LARGEST_GROWTH: usize = 6000;
/// A head's subterm below this depth is cut, if it has more nodes than [`SMALL_TERM`].
const DEPTH: usize = 3;
const SMALL_TERM: usize = 12;
/// A table with more ground facts than this keeps only which arguments are atomic.
const MOST_FACTS: usize = 16;

pub type Definitions = BTreeMap<PredicateId, Vec<Clause>>;

pub struct Unfolder<'a> {
    pub module: &'a Module,
    /// The worst-case clause of a predicate, which stands for it where unfolding has to stop.
    pub widening: &'a dyn Fn(PredicateId) -> Clause,
    /// Whether a private recursion that would be widened stays instead.
    pub keeps_loops: bool,
}

fn size(clauses: &[Clause]) -> usize {
    clauses.iter().map(Clause::size).sum()
}

impl Unfolder<'_> {
    /// The clauses of the predicates that are still there.
    pub fn run(&self) -> Definitions {
        let (mut private, mut kept) = (Definitions::new(), Vec::new());
        for group in &self.module.private_groups {
            if !self.converge(group, &mut private) {
                if self.keeps_loops {
                    group.iter().for_each(|id| drop(private.remove(id)));
                    kept.extend(group);
                } else {
                    self.widen(group, &mut private);
                }
            }
        }
        kept.extend(self.module.in_order().filter(|(_, predicate)| predicate.visible).map(|(id, _)| id));
        let define = |&id: &PredicateId| {
            // The worst case would bypass the loops that stay. Each call still grows by a bounded amount.
            let limit = if self.keeps_loops { usize::MAX / 4 } else { size(&self.source(id)) + LARGEST_GROWTH };
            let clauses = self.unfold(id, &private, limit);
            // A predicate without clauses would be an unknown one.
            let failing = || Clause { guard: None, body: FAIL, ..(self.widening)(id) };
            match clauses {
                Some(clauses) if clauses.is_empty() => (id, vec![failing()]),
                Some(clauses) => (id, clauses),
                None => (id, vec![(self.widening)(id)]),
            }
        };
        kept.iter().map(define).collect()
    }

    fn source(&self, id: PredicateId) -> Vec<Clause> {
        minimised(self.module.predicates[&id].clauses.iter().map(|(_, converted)| converted.clause.clone()).collect())
    }

    /// Iterates from no clauses at all, and says whether that has come to a fixpoint within the bounds.
    fn converge(&self, group: &[PredicateId], private: &mut Definitions) -> bool {
        private.extend(group.iter().map(|&id| (id, Vec::new())));
        let calls_itself = |id| self.module.predicates[&id].goals().any(|g| self.module.private_callee(g) == Some(id));
        let is_recursive = group.len() > 1 || calls_itself(group[0]);
        for _ in 0..ROUNDS {
            let mut is_stable = true;
            for &id in group {
                let Some(clauses) = self.unfold(id, private, LARGEST_UNFOLDED) else { return false };
                is_stable &= private[&id] == clauses;
                private.insert(id, clauses);
            }
            if is_stable || !is_recursive {
                return true;
            }
        }
        false
    }

    /// Cuts the chain of calls: each predicate keeps one step as it is, and the steps below are the worst case.
    fn widen(&self, group: &[PredicateId], private: &mut Definitions) {
        private.extend(group.iter().map(|&id| (id, vec![(self.widening)(id)])));
        let steps = group.iter().filter_map(|&id| Some((id, self.unfold(id, private, LARGEST_UNFOLDED)?)));
        private.extend(steps.collect::<Vec<_>>());
    }

    /// The predicate's clauses with those of `private` in place of the calls. `None` past `limit` nodes.
    fn unfold(&self, id: PredicateId, private: &Definitions, limit: usize) -> Option<Vec<Clause>> {
        let (mut clauses, mut work) = (self.source(id), 0);
        for clause in &mut clauses {
            let mut fresh = clause.fresh();
            clause.body = clause.body.rewritten(&mut |goal| match goal {
                Goal::Call(call, Callee::Own(callee), _) if let Some(definition) = private.get(callee) => {
                    work += size(definition);
                    if work > 4 * limit { FAIL } else { inlined(definition, call.arguments(), &mut fresh) }
                }
                other => other.clone(),
            });
        }
        Some(minimised(clauses)).filter(|clauses| work <= 4 * limit && size(clauses) <= limit)
    }
}

/// The clauses as one goal, for a call with these arguments.
fn inlined(clauses: &[Clause], arguments: &[Term], fresh: &mut Fresh) -> Goal {
    let start = fresh.0;
    let mut end = start;
    let goal = clauses.iter().rfold(FAIL, |others, clause| {
        // The branches exclude one another, so they can use the same variables, and variants are then equal.
        fresh.0 = start;
        let mut values = HashMap::<u32, Term>::default();
        let mut pending: Vec<(&Term, &Term)> = clause.head.iter().zip(arguments).rev().collect();
        let mut equations = Vec::new();
        while let Some((formal, actual)) = pending.pop() {
            match (formal, actual) {
                _ if formal.clashes(actual) => return others,
                (Term::Var(x), _) if !values.contains_key(x) && actual.parts().nth(SMALL_TERM).is_none() => {
                    values.insert(*x, actual.clone());
                }
                (Term::Struct(_, formals), Term::Struct(_, actuals)) => {
                    pending.extend(formals.iter().zip(actuals).rev())
                }
                _ => equations.push((actual, formal)),
            }
        }
        let value = &mut |x| values.entry(x).or_insert_with(|| fresh.variable()).clone();
        let head = equations.into_iter().map(|(actual, formal)| Goal::Unify(actual.clone(), formal.substituted(value)));
        let head = Goal::all(head.collect::<Vec<_>>());
        let guard = clause.guard.as_ref().map(|guard| guard.substituted(value));
        let body = clause.body.substituted(value);
        end = end.max(fresh.0);
        match guard {
            Some(guard) => Goal::choice(Goal::all([head, guard]), body, others),
            None => Goal::any([Goal::all([head, body]), others]),
        }
    });
    fresh.0 = end;
    goal
}

/// Without the clauses that fail at once or repeat an earlier one, and with large terms and tables blurred.
fn minimised(clauses: Vec<Clause>) -> Vec<Clause> {
    let is_ground_fact = |clause: &Clause| {
        clause.guard.is_none() && clause.body == TRUE && clause.head.iter().all(|a| a.variables().next().is_none())
    };
    let is_table = clauses.iter().filter(|clause| is_ground_fact(clause)).count() > MOST_FACTS;
    let mut distinct = IndexSet::<Clause, ahash::RandomState>::default();
    for mut clause in clauses {
        if clause.guard.is_none() {
            let (mut fresh, mut goals) = (clause.fresh(), Vec::new());
            let (depth, small) = if is_table && is_ground_fact(&clause) { (0, 0) } else { (DEPTH, SMALL_TERM) };
            clause.head.iter_mut().for_each(|argument| cut(argument, depth, small, &mut fresh, &mut goals));
            clause.body = Goal::all(goals.into_iter().chain([clause.body]));
        }
        let clause = clause.canonical();
        if clause.guard.as_ref().unwrap_or(&clause.body) != &FAIL {
            distinct.insert(clause);
        }
    }
    distinct.into_iter().collect()
}

/// Replaces each subterm at `depth` that has more than `small` nodes by a variable, which a goal then describes.
fn cut(term: &mut Term, depth: usize, small: usize, fresh: &mut Fresh, goals: &mut Vec<Goal>) {
    match term {
        Term::Struct(_, arguments) if depth > 0 => {
            arguments.iter_mut().for_each(|argument| cut(argument, depth - 1, small, fresh, goals));
        }
        _ if term.parts().nth(small).is_none() => {}
        _ => {
            let (variable, variables) = (fresh.variable(), term.variables().map(Term::Var).collect::<Vec<_>>());
            goals.push(match term {
                _ if !variables.is_empty() => Goal::primitive("$same", [variable.clone(), Term::tuple(variables)]),
                Term::Struct(_, arguments) if !arguments.is_empty() => ground(vec![variable.clone()]),
                Term::Text(..) => ground(vec![variable.clone()]),
                _ => Goal::primitive("$atomic", [variable.clone()]),
            });
            *term = variable;
        }
    }
}
