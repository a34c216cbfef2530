//! Jones–Søndergaard pair-sharing with groundness and linearity (Søndergaard; Codish, Dams and Yardeni).

mod call;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::pairs::Pairs;
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

/// Which variables may be non-ground, which two may share, and which may be non-linear.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Js {
    nonground: VarSet,
    /// Of non-ground variables only. One that is paired with itself may be non-linear.
    pairs: Pairs,
}

/// One side of a binding.
#[derive(Default)]
struct Side {
    /// Its non-ground variables.
    variables: VarSet,
    /// Those, and all that may share with one of them.
    reach: VarSet,
    nonlinear: bool,
}

impl Js {
    /// The variables that are not proved ground.
    pub fn nonground(&self) -> &VarSet {
        &self.nonground
    }

    /// Learns that the variables are ground.
    pub fn make_ground(&mut self, variables: &VarSet) {
        if self.nonground.meets(variables) {
            self.nonground.subtract(variables);
            self.pairs.remove(variables);
        }
    }

    /// What may share with `x`, if anything. It includes `x` if that may be non-linear.
    pub fn partners(&self, x: Var) -> Option<&VarSet> {
        self.pairs.row(x)
    }

    /// Learns that `x` shares with none of `others`.
    pub fn separate(&mut self, x: Var, others: &VarSet) {
        self.pairs.unlink(&VarSet::from_iter([x]), others);
    }

    fn side(&self, occurrences: impl IntoIterator<Item = Var>) -> Side {
        let mut side = Side::default();
        for x in occurrences.into_iter().filter(|&x| self.nonground.contains(x)) {
            side.nonlinear |= !side.variables.insert(x);
            if let Some(row) = self.pairs.row(x) {
                side.nonlinear |= row.meets(&side.variables);
                side.reach.union_with(row);
            }
        }
        side.reach.union_with(&side.variables);
        side
    }
}

impl Domain for Js {
    fn unused() -> Self {
        Js::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        let side = match value {
            Value::Free | Value::Linear => Side::default(),
            Value::Any => Side { nonlinear: true, ..Side::default() },
            Value::Term(term) => self.side(term.variables()),
            Value::PartOf(whole) => self.side([whole]),
        };
        if side.variables.is_empty() && matches!(value, Value::Term(_) | Value::PartOf(_)) {
            return;
        }
        self.nonground.insert(x);
        let mut partners = side.reach;
        if side.nonlinear {
            partners.insert(x);
        }
        if !partners.is_empty() {
            self.pairs.link(&partners, &VarSet::from_iter([x]));
        }
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        self.make_ground(&variables.iter().copied().collect());
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        if term.as_var() == Some(x) {
            return true;
        }
        if !self.nonground.contains(x) {
            self.make_ground(&term.variables().collect());
            return true;
        }
        let (left, right) = (self.side([x]), self.side(term.variables()));
        if right.variables.is_subset(&left.variables) && (right.variables.is_empty() || term.is_transparent()) {
            // This takes in x = f(x), whose one solution has no variables.
            self.make_ground(&left.variables);
            return true;
        }
        // What reaches both sides is paired with itself here, which also covers cycles.
        self.pairs.link(&left.reach, &right.reach);
        for (repeating, other) in [(&left, &right), (&right, &left)] {
            if repeating.nonlinear {
                self.pairs.add_to_rows(&other.reach, &other.reach);
            }
        }
        true
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        match property {
            Property::Ground | Property::Atomic => self.make_ground(&VarSet::from_iter([x])),
            Property::Free if !self.nonground.contains(x) => return false,
            Property::Free => self.separate(x, &VarSet::from_iter([x])),
            Property::Bound | Property::Compound => {}
        }
        true
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        self.pattern(arguments)
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        self.match_success(arguments, success);
        true
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        let changed = !other.nonground.is_subset(&self.nonground);
        self.nonground.union_with(&other.nonground);
        self.pairs.union_with(&other.pairs) || changed
    }

    fn covers(&self, other: &Self, _: &mut Work) -> bool {
        other.nonground.is_subset(&self.nonground) && other.pairs.is_subset(&self.pairs)
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        matches!(property, Property::Ground | Property::Bound) && !self.nonground.contains(x)
    }

    fn size(&self) -> u64 {
        50 + (self.nonground.len() as u64).pow(2)
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let Js { nonground, pairs } = self.pattern(terms);
        Facts { nonground, nonlinear: pairs.diagonal(), cliques: pairs.cliques(), ..Facts::default() }
    }
}
