//! What any domain falls back on where it would take too long: groundness with a few dependencies, and which
//! variables nothing has touched.

use serde::{Deserialize, Serialize};

use super::pos::Pos;
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Coarse {
    pos: Pos,
    /// Unbound, and in no other variable's term.
    new: VarSet,
}

/// Its own limit, whatever the analysis was given. Widening here is no news.
fn work() -> Work {
    Work { budget: 8, ..Work::default() }
}

impl Coarse {
    /// The positions that hold a new variable which is nowhere else in the terms.
    fn new_among(&self, terms: Terms<'_>) -> VarSet {
        let is_new = |x: &Var| self.new.contains(*x) && terms.variables().filter(|y| x == y).count() == 1;
        (0..).zip(terms.iter()).filter(|it| it.1.as_var().as_ref().is_some_and(is_new)).map(|it| it.0).collect()
    }
}

impl Domain for Coarse {
    fn unused() -> Self {
        Coarse { pos: Pos::unused(), new: VarSet::default() }
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        match value {
            Value::Free => _ = self.new.insert(x),
            Value::Term(term) => term.variables().for_each(|y| self.new.remove(y)),
            Value::PartOf(whole) => self.new.remove(whole),
            Value::Linear | Value::Any => {}
        }
        self.pos.define(x, value, &mut work());
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        variables.iter().for_each(|&x| self.new.remove(x));
        self.pos.forget(variables, &mut work());
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        term.variables().chain([x]).for_each(|y| self.new.remove(y));
        self.pos.unify(x, term, &mut work())
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        (property == Property::Free || !self.new.contains(x)) && self.pos.assume(x, property, &mut work())
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        Coarse { pos: self.pos.project(arguments, &mut work()), new: self.new_among(arguments) }
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        let mut kept = self.new_among(arguments);
        kept.intersect_with(&success.new);
        let bound = (0..).zip(arguments.iter()).filter(|it| !kept.contains(it.0));
        bound.flat_map(|it| it.1.variables()).for_each(|x| self.new.remove(x));
        self.pos.extend(arguments, &success.pos, &mut work())
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        let loses = !self.new.is_subset(&other.new);
        self.new.intersect_with(&other.new);
        self.pos.join(&other.pos, &mut work()) || loses
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        if property == Property::Free { self.new.contains(x) } else { self.pos.knows(x, property) }
    }

    /// One clique, so that it can be joined with the facts of a domain that lists its groups.
    fn facts(&self, terms: Terms<'_>) -> Facts {
        let facts = self.pos.facts(terms);
        let mut free = self.new_among(terms);
        free.intersect_with(&facts.nonground);
        let (others, groups) =
            (facts.nonground.difference(&free), free.iter().map(|x| VarSet::from_iter([x])).collect());
        let cliques = Vec::from_iter((!others.is_empty()).then(|| others.clone()));
        Facts { nonlinear: others, free, groups, cliques, lists_groups: true, ..facts }
    }
}
