//! Iterative unfolding (Theorem 5) as a constraint system. A predicate's value is its clauses, in terms of the open
//! predicates alone. With none open, those are its facts in the least Herbrand model, and propagating differences is
//! semi-naive evaluation.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use ground_share::SolverKind;
use ground_share::constraints::{Solution, System, Tree};

use crate::datalog::Clause;

/// The paper's widening ends, but may leave exponentially many clauses. Past these bounds, they are coarsened.
const MOST_CLAUSES: usize = 12;
const LONGEST_BODY: usize = 12;

struct Unfolding<'p> {
    program: &'p [Clause],
    is_open: &'p dyn Fn(&str) -> bool,
    /// The clauses that wait for a predicate. With differences, each look-up stays in force, so one of each is enough.
    waiting: BTreeSet<Clause>,
    /// How many clauses each predicate has been given.
    counts: BTreeMap<Rc<str>, usize>,
}

impl Unfolding<'_> {
    fn go_on(&mut self, clause: Clause) -> Option<Tree<Self>> {
        let Some(position) = (1..clause.0.len()).find(|&it| !(self.is_open)(&clause.0[it].predicate)) else {
            let is_costly =
                clause.0.len() > LONGEST_BODY || self.counts.get(&clause.head().predicate) >= Some(&MOST_CLAUSES);
            let clause = if is_costly { clause.coarsened() } else { clause.minimised().widened() };
            return Some(Tree::Value(vec![clause.minimised()]));
        };
        self.waiting
            .insert(clause.clone())
            .then(|| Tree::Read(clause.0[position].predicate.clone(), (clause, position)))
    }
}

impl System for Unfolding<'_> {
    type Unknown = Rc<str>;
    /// No clause subsumes another.
    type Value = Vec<Clause>;
    type Continuation = (Clause, usize);

    fn constraints(&mut self, predicate: &Rc<str>) -> Vec<Tree<Self>> {
        self.program
            .iter()
            .filter(|it| it.head().predicate == *predicate)
            .filter_map(|it| self.go_on(it.clone()))
            .collect()
    }

    fn resume(&mut self, (clause, position): (Clause, usize), definitions: &Vec<Clause>) -> Vec<Tree<Self>> {
        definitions.iter().filter_map(|it| self.go_on(clause.unfolded(position, it)?)).collect()
    }

    fn join(&mut self, clauses: &mut Vec<Clause>, mut new: Vec<Clause>) -> Option<Vec<Clause>> {
        new.retain(|clause| {
            let adds = !clauses.iter().any(|it| it.subsumes(clause));
            if adds {
                clauses.retain(|it| !clause.subsumes(it));
                clauses.push(clause.clone());
                *self.counts.entry(clause.head().predicate.clone()).or_default() += 1;
            }
            adds
        });
        (!new.is_empty()).then_some(new)
    }
}

/// A program that covers this one whatever is added to the open predicates, and whose bodies have only those.
pub fn unfold(program: &[Clause], is_open: &dyn Fn(&str) -> bool) -> Vec<Clause> {
    let mut solution = Solution::new(
        Unfolding { program, is_open, waiting: BTreeSet::new(), counts: BTreeMap::new() },
        SolverKind::Delta,
    );
    let predicates = indexmap::IndexSet::<_>::from_iter(program.iter().map(|it| it.head().predicate.clone()));
    predicates.into_iter().flat_map(|predicate| solution.solve(predicate).clone()).collect()
}
