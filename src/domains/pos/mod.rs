//! Pos: groundness dependencies as positive Boolean functions, in which true means ground.

mod call;
mod lattice;
mod order;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::bdd::{Bdd, Builder, Image, Level, Ref};
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};
use crate::gather::Gather;
use order::Order;

/// Levels in order, each once.
type Sorted = SmallVec<[Level; 8]>;

/// A function that holds of a substitution and of all its instances.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pos {
    nonground: VarSet,
    /// Mentions only non-ground variables, and forces none of them to be ground.
    dependencies: Bdd,
    order: Order,
}

impl Pos {
    /// The function whose models, read as sets of non-ground variables, are the unions of sharing
    /// groups. Each `(must, may)` stands for all groups between the two.
    pub fn from_groups(cubes: impl IntoIterator<Item = (VarSet, VarSet)>, work: &mut Work) -> Pos {
        let (mut pos, mut independent) = (Pos::default(), VarSet::default());
        let mut dependent = Vec::new();
        for (must, mut may) in cubes {
            may.union_with(&must);
            pos.nonground.union_with(&may);
            if must.is_empty() || may.len() == 1 {
                independent.union_with(&may);
            } else {
                dependent.push((must, may));
            }
        }
        // Groups of one variable come first: they keep the diagram small, and often are all.
        let constrained = pos.levels_of(pos.nonground.difference(&independent).iter());
        if !constrained.is_empty() {
            let built = pos.build(work, |builder| {
                let start = builder.all(&constrained);
                dependent.iter().filter(|(_, may)| !may.is_subset(&independent)).fold(start, |unions, (must, may)| {
                    let variables: SmallVec<[_; 8]> =
                        may.iter().map(|x| (pos.order.level(x), must.contains(x))).collect();
                    builder.or_falsified(unions, &variables)
                })
            });
            pos.dependencies = built.unwrap_or_default();
        }
        pos
    }

    /// The variables that are not proved ground.
    pub fn nonground(&self) -> &VarSet {
        &self.nonground
    }

    /// How the groundness of the non-ground variables is related.
    pub(super) fn dependencies(&self) -> &Bdd {
        &self.dependencies
    }

    /// The non-ground variables, in the diagram's order.
    pub(super) fn levels(&self) -> SmallVec<[Level; 32]> {
        let mut levels: SmallVec<[Level; 32]> = self.nonground.iter().map(|x| self.order.level(x)).gather();
        levels.sort_unstable();
        levels
    }

    /// Whether some model has all of `must` non-ground, and everything outside `must` and `may`
    /// ground. A sharing group that is no model cannot occur.
    pub fn admits(&self, must: &VarSet, may: &VarSet) -> bool {
        let given = |x| if must.contains(x) { Some(false) } else { (!may.contains(x)).then_some(true) };
        must.is_subset(&self.nonground) && self.dependencies.is_satisfiable(given)
    }

    /// Learns that the variables are ground, and with them all that follows.
    pub fn make_ground(&mut self, variables: &VarSet) {
        if !self.nonground.meets(variables) {
            return;
        }
        self.nonground.subtract(variables);
        if self.dependencies.mentions(|x| variables.contains(x)) {
            self.propagate();
        }
    }

    /// Adds what `other` knows of the same variables.
    pub fn conjoin(&mut self, other: &Pos, work: &mut Work) {
        self.make_ground(&self.nonground.difference(&other.nonground));
        if !other.dependencies.is_true() {
            self.order.adopt(&other.order);
            self.constrain(work, |this, builder| this.restrict(builder, &other.dependencies));
        }
    }

    /// Restores the invariant of `dependencies`.
    fn propagate(&mut self) {
        let forced = self.dependencies.forced(|x| (!self.nonground.contains(x)).then_some(true));
        self.nonground.subtract(&forced.unwrap_or_default());
        if self.dependencies.mentions(|x| !self.nonground.contains(x)) {
            let built = Bdd::build(usize::MAX, |builder| self.restrict(builder, &self.dependencies));
            self.dependencies = built.unwrap_or_default();
        }
    }

    /// The most nodes that the diagram may have. A wide term alone never exceeds it.
    pub(super) fn node_limit(&self, work: &Work) -> usize {
        work.budget.saturating_pow(3) / 8 + 2 * self.nonground.len()
    }

    fn build(&self, work: &mut Work, construct: impl FnOnce(&mut Builder) -> Ref) -> Option<Bdd> {
        let built = Bdd::build(self.node_limit(work), construct);
        work.widened |= built.is_none();
        built
    }

    /// Conjoins a function, or drops it if the result is too large.
    fn constrain(&mut self, work: &mut Work, constraint: impl FnOnce(&Pos, &mut Builder) -> Ref) {
        if self.relate(work, constraint) {
            self.propagate();
        }
    }

    /// As `constrain`, for a function that grounds nothing. Says whether it was kept.
    fn relate(&mut self, work: &mut Work, constraint: impl FnOnce(&Pos, &mut Builder) -> Ref) -> bool {
        let built = self.build(work, |builder| {
            let (old, new) = (builder.load(&self.dependencies), constraint(self, builder));
            builder.and(old, new)
        });
        built.map(|dependencies| self.dependencies = dependencies).is_some()
    }

    /// `function` in this state's order, with every ground variable true.
    fn restrict(&self, builder: &mut Builder, function: &Bdd) -> Ref {
        builder.substitute(function, |x| match self.nonground.contains(x) {
            true => Image::Variable(self.order.level(x)),
            false => Image::Function(Ref::TRUE),
        })
    }

    /// The levels of those that are not proved ground.
    fn levels_of(&self, variables: impl Iterator<Item = Var>) -> Sorted {
        let mut found: Sorted = variables.filter(|&x| self.nonground.contains(x)).map(|x| self.order.level(x)).gather();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The positions of the terms that are not proved ground.
    fn nonground_terms(&self, terms: Terms<'_>) -> VarSet {
        let open = |term: &Term<'_>| term.variables().any(|x| self.nonground.contains(x));
        (0..).zip(terms.iter()).filter(|(_, term)| open(term)).map(|(i, _)| i).collect()
    }
}

impl Domain for Pos {
    fn unused() -> Self {
        Pos::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        self.order.release(x);
        match value {
            Value::Free | Value::Linear | Value::Any => {
                self.nonground.insert(x);
            }
            Value::Term(term) => {
                self.order.place(term.variables().chain([x]));
                let ys = self.levels_of(term.variables());
                if !ys.is_empty() {
                    self.nonground.insert(x);
                    self.relate(work, |this, builder| builder.iff_all(this.order.level(x), &ys));
                }
            }
            Value::PartOf(whole) => {
                self.order.place([whole, x].into_iter());
                if self.nonground.contains(whole) {
                    self.nonground.insert(x);
                    let both = self.levels_of([whole, x].into_iter());
                    self.relate(work, |this, builder| builder.iff_all(this.order.level(whole), &both));
                }
            }
        }
    }

    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        let dead: VarSet = variables.iter().copied().filter(|&x| self.nonground.contains(x)).collect();
        if !dead.is_empty() && self.dependencies.mentions(|x| dead.contains(x)) {
            let image = |x| if dead.contains(x) { Image::Exists } else { Image::Variable(self.order.level(x)) };
            self.dependencies =
                self.build(work, |builder| builder.substitute(&self.dependencies, image)).unwrap_or_default();
        }
        self.nonground.subtract(&dead);
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        self.order.place([x].into_iter().chain(term.variables()));
        if !self.nonground.contains(x) {
            self.make_ground(&term.variables().collect());
        } else if term.as_var() != Some(x) {
            // The one solution of x = f(x, y) has just the variables of y.
            let transparent = term.is_transparent();
            let ys = self.levels_of(term.variables().filter(|&y| y != x || !transparent));
            if ys.is_empty() {
                self.make_ground(&VarSet::from_iter([x]));
            } else {
                self.constrain(work, |this, builder| builder.iff_all(this.order.level(x), &ys));
            }
        }
        true
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        match property {
            Property::Ground | Property::Atomic => self.make_ground(&VarSet::from_iter([x])),
            Property::Free => return self.nonground.contains(x),
            Property::Bound | Property::Compound => {}
        }
        true
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        self.pattern(arguments, work)
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        self.match_success(arguments, success, work);
        true
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        self.disjoin(other, work)
    }

    fn covers(&self, other: &Self, work: &mut Work) -> bool {
        self.is_implied_by(other, work)
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        matches!(property, Property::Ground | Property::Bound) && !self.nonground.contains(x)
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let nonground = self.nonground_terms(terms);
        let cliques = if nonground.len() > 1 { vec![nonground.clone()] } else { Vec::new() };
        Facts { nonlinear: nonground.clone(), nonground, cliques, ..Facts::default() }
    }
}
