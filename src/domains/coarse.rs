//! What any domain falls back on where it would take too long: groundness with a few dependencies, and which
//! variables are atomic or untouched.

use serde::{Deserialize, Serialize};

use super::pos::Pos;
use super::{Cell, Domain, Facts, Functor, Property, Term, Terms, Value, Var, VarSet, Work};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Coarse {
    pos: Pos,
    /// Unbound, and in no other variable's term but for those of `holders`.
    new: VarSet,
    /// The new variables that the holders may have, as an output has its head and tail before they are worked out.
    held: VarSet,
    holders: VarSet,
    /// These stay ground whatever is changed in place.
    atomic: VarSet,
}

/// Its own limit, whatever the analysis was given. Widening here is no news.
fn work() -> Work {
    Work { budget: 8, ..Work::default() }
}

impl Coarse {
    /// The positions that hold a new variable which is nowhere else in the terms.
    fn new_among(&self, terms: Terms<'_>) -> VarSet {
        let has_holder = terms.variables().any(|x| self.holders.contains(x));
        let is_new = |&x: &Var| {
            self.new.contains(x)
                && !(has_holder && self.held.contains(x))
                && terms.variables().filter(|&y| x == y).count() == 1
        };
        (0..).zip(terms.iter()).filter(|it| it.1.as_var().as_ref().is_some_and(is_new)).map(|it| it.0).collect()
    }

    fn is_atomic(&self, term: Term<'_>) -> bool {
        match term.0[0] {
            Cell::Var(x) => self.atomic.contains(x),
            cell => matches!(cell, Cell::Atomic | Cell::Functor(Functor { arity: 0, .. })),
        }
    }

    fn atomic_among(&self, terms: Terms<'_>) -> VarSet {
        (0..).zip(terms.iter()).filter(|it| self.is_atomic(it.1)).map(|it| it.0).collect()
    }

    /// `x` has these variables in its term now, and nothing else has been bound.
    fn hold(&mut self, x: Var, parts: impl Iterator<Item = Var>) {
        for part in parts {
            if self.new.contains(part) {
                self.held.insert(part);
            }
            if self.new.contains(part) || self.holders.contains(part) {
                self.holders.insert(x);
            }
        }
        self.new.remove(x);
        self.tidy();
    }

    /// The terms of these variables may have been bound in any way.
    fn touch(&mut self, variables: impl Iterator<Item = Var>) {
        for x in variables {
            self.new.remove(x);
            if self.holders.contains(x) {
                self.new.subtract(&self.held);
            }
        }
        self.tidy();
    }

    /// Keeps equal states equal.
    fn tidy(&mut self) {
        self.held.intersect_with(&self.new);
        if self.held.is_empty() || self.holders.is_empty() {
            (self.held, self.holders) = Default::default();
        }
    }
}

impl Domain for Coarse {
    fn unused() -> Self {
        Coarse {
            pos: Pos::unused(),
            new: VarSet::default(),
            held: VarSet::default(),
            holders: VarSet::default(),
            atomic: VarSet::default(),
        }
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        match value {
            Value::Free => _ = self.new.insert(x),
            Value::Term(term) => self.hold(x, term.variables()),
            Value::PartOf(whole) => self.hold(x, [whole].into_iter()),
            Value::Linear | Value::Any => {}
        }
        self.atomic.extend(matches!(value, Value::Term(term) if self.is_atomic(term)).then_some(x));
        self.pos.define(x, value, &mut work());
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        for &x in variables {
            self.new.remove(x);
            self.holders.remove(x);
            self.atomic.remove(x);
        }
        self.tidy();
        self.pos.forget(variables, &mut work());
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        // Binding a variable to a term that has it makes a cycle, and binds nothing else either.
        match term.as_var() {
            _ if self.new.contains(x) => self.hold(x, term.variables().filter(|&y| y != x)),
            Some(y) if self.new.contains(y) => self.hold(y, [x].into_iter()),
            _ => self.touch(term.variables().chain([x])),
        }
        if self.is_atomic(term) || self.atomic.contains(x) {
            self.atomic.extend(term.as_var().into_iter().chain([x]));
        }
        self.pos.unify(x, term, &mut work())
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        self.atomic.extend((property == Property::Atomic).then_some(x));
        (property == Property::Free || !self.new.contains(x)) && self.pos.assume(x, property, &mut work())
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        let (new, atomic) = (self.new_among(arguments), self.atomic_among(arguments));
        Coarse { pos: self.pos.project(arguments, &mut work()), new, atomic, ..Coarse::unused() }
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        let mut kept = self.new_among(arguments);
        kept.intersect_with(&success.new);
        kept.subtract(&success.held);
        self.touch((0..).zip(arguments.iter()).filter(|it| !kept.contains(it.0)).flat_map(|it| it.1.variables()));
        self.atomic.extend(
            (0..).zip(arguments.iter()).filter(|it| success.atomic.contains(it.0)).filter_map(|it| it.1.as_var()),
        );
        self.pos.extend(arguments, &success.pos, &mut work())
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        let before = [&self.new, &self.held, &self.holders, &self.atomic].map(VarSet::clone);
        self.new.intersect_with(&other.new);
        self.atomic.intersect_with(&other.atomic);
        self.held.union_with(&other.held);
        self.holders.union_with(&other.holders);
        self.tidy();
        self.pos.join(&other.pos, &mut work())
            || before.each_ref() != [&self.new, &self.held, &self.holders, &self.atomic]
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        match property {
            Property::Free => self.new.contains(x),
            Property::Atomic => self.atomic.contains(x),
            _ => self.pos.knows(x, property),
        }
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

/// It widens at every step, so the laws of a lattice do not hold for it.
#[cfg(test)]
#[test]
fn no_substitution_refutes_it() {
    assert_eq!(super::laws::find_unsoundness::<Coarse>(2_000), None);
}
