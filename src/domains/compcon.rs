//! CompCon (Fecht and Seidl): whether each variable is atomic or compound.

use serde::{Deserialize, Serialize};

use super::{Cell, Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

/// What a term surely is. Instantiation keeps each of these true.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Unknown,
    Bound,
    Atomic,
    Compound,
}

impl Kind {
    fn meet(self, other: Kind) -> Option<Kind> {
        match (self, other) {
            (Kind::Atomic, Kind::Compound) | (Kind::Compound, Kind::Atomic) => None,
            (Kind::Unknown, kind) | (Kind::Bound, kind @ (Kind::Atomic | Kind::Compound)) | (kind, _) => Some(kind),
        }
    }
}

/// Three disjoint sets. A variable in none of them is just bound, as an unused one is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CompCon {
    unknown: VarSet,
    atomic: VarSet,
    compound: VarSet,
}

impl CompCon {
    fn kind(&self, root: Cell) -> Kind {
        match root {
            Cell::Var(x) if self.unknown.contains(x) => Kind::Unknown,
            Cell::Var(x) if self.atomic.contains(x) => Kind::Atomic,
            Cell::Var(x) if self.compound.contains(x) => Kind::Compound,
            Cell::Var(_) | Cell::Ground | Cell::Opaque(_) => Kind::Bound,
            Cell::Functor(functor) if functor.arity > 0 => Kind::Compound,
            Cell::Functor(_) | Cell::Atomic => Kind::Atomic,
        }
    }

    /// `x` must be in no set but that of `kind`.
    fn insert(&mut self, x: Var, kind: Kind) {
        match kind {
            Kind::Unknown => self.unknown.insert(x),
            Kind::Atomic => self.atomic.insert(x),
            Kind::Compound => self.compound.insert(x),
            Kind::Bound => false,
        };
    }

    /// Learns that the term with this root is of `kind`, if it can be.
    fn narrow(&mut self, root: Cell, kind: Kind) -> bool {
        let Some(kind) = self.kind(root).meet(kind) else { return false };
        if let Cell::Var(x) = root {
            self.unknown.remove(x);
            self.insert(x, kind);
        }
        true
    }

    fn pattern(&self, terms: Terms<'_>) -> CompCon {
        let mut pattern = CompCon::default();
        (0..).zip(terms.iter()).for_each(|(i, term)| pattern.insert(i, self.kind(term.root())));
        pattern
    }
}

impl Domain for CompCon {
    // An opaque cell would hide whether a term is a constant.
    const READS_FUNCTORS: bool = true;

    fn unused() -> Self {
        CompCon::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        let kind = match value {
            Value::Term(term) => self.kind(term.root()),
            Value::PartOf(whole) if self.atomic.contains(whole) => Kind::Bound,
            Value::Free | Value::Linear | Value::Any | Value::PartOf(_) => Kind::Unknown,
        };
        self.insert(x, kind);
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        let dead = variables.iter().copied().collect();
        for set in [&mut self.unknown, &mut self.atomic, &mut self.compound] {
            set.subtract(&dead);
        }
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        self.narrow(Cell::Var(x), self.kind(term.root())) && self.narrow(term.root(), self.kind(Cell::Var(x)))
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        match property {
            Property::Free => self.unknown.contains(x),
            Property::Ground | Property::Bound => self.narrow(Cell::Var(x), Kind::Bound),
            Property::Atomic => self.narrow(Cell::Var(x), Kind::Atomic),
            Property::Compound => self.narrow(Cell::Var(x), Kind::Compound),
        }
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        self.pattern(arguments)
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        (0..).zip(arguments.iter()).all(|(i, argument)| self.narrow(argument.root(), success.kind(Cell::Var(i))))
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        let covered = other.unknown.is_subset(&self.unknown)
            && self.atomic.is_subset(&other.atomic)
            && self.compound.is_subset(&other.compound);
        self.unknown.union_with(&other.unknown);
        self.atomic.intersect_with(&other.atomic);
        self.compound.intersect_with(&other.compound);
        !covered
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        match property {
            Property::Free => false,
            Property::Bound => !self.unknown.contains(x),
            Property::Ground | Property::Atomic => self.atomic.contains(x),
            Property::Compound => self.compound.contains(x),
        }
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let CompCon { unknown, atomic, compound } = self.pattern(terms);
        let nonground: VarSet = (0..terms.iter().count() as Var).filter(|&i| !atomic.contains(i)).collect();
        Facts {
            nonlinear: nonground.clone(),
            bound: nonground.difference(&unknown),
            cliques: if nonground.len() > 1 { vec![nonground.clone()] } else { Vec::new() },
            nonground,
            atomic,
            compound,
            ..Facts::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::Functor;

    const WRAP: Cell = Cell::Functor(Functor { name: 0, arity: 1 });

    fn free(count: Var) -> CompCon {
        CompCon { unknown: (0..count).collect(), ..CompCon::default() }
    }

    #[test]
    fn unification_passes_a_kind_both_ways_and_fails_on_a_clash() {
        let (mut state, work) = (free(3), &mut Work::default());
        assert!(state.unify(0, Term(&[WRAP, Cell::Var(2)]), work) && state.unify(0, Term(&[Cell::Var(1)]), work));
        assert!(state.knows(1, Property::Compound) && !state.knows(2, Property::Bound));
        assert!(!state.clone().assume(1, Property::Free, work));
        assert!(!state.unify(1, Term(&[Cell::Atomic]), work));
    }

    #[test]
    fn a_return_passes_kinds_and_a_join_keeps_bound() {
        let (mut state, work) = (free(1), &mut Work::default());
        let mut success = state.project(Terms(&[Cell::Atomic]), work);
        assert!(!state.clone().extend(Terms(&[WRAP, Cell::Var(0)]), &success, work));
        assert!(success.join(&state.project(Terms(&[WRAP, Cell::Var(0)]), work), work));
        assert!(state.extend(Terms(&[Cell::Var(0)]), &success, work));
        assert!(state.knows(0, Property::Bound) && !state.knows(0, Property::Atomic));
    }
}
