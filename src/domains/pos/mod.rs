//! Pos: groundness dependencies as positive Boolean functions, in which true means ground.

mod call;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::bdd::{Bdd, Builder, Image, Ref};
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

/// Variables in order, each once.
type Sorted = SmallVec<[Var; 8]>;

/// A function that holds of a substitution and of all its instances.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Pos {
    nonground: VarSet,
    /// Mentions only non-ground variables, and forces none of them to be ground.
    dependencies: Bdd,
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
        let constrained: Sorted = pos.nonground.difference(&independent).iter().collect();
        if !constrained.is_empty() {
            let built = pos.build(work, |builder| {
                let start = builder.all(&constrained);
                dependent.iter().filter(|(_, may)| !may.is_subset(&independent)).fold(start, |unions, (must, may)| {
                    let variables: SmallVec<[_; 8]> = may.iter().map(|x| (x, must.contains(x))).collect();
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
        if self.dependencies.support().meets(variables) {
            self.propagate();
        }
    }

    /// Adds what `other` knows of the same variables.
    pub fn conjoin(&mut self, other: &Pos, work: &mut Work) {
        self.make_ground(&self.nonground.difference(&other.nonground));
        if !other.dependencies.is_true() {
            let nonground = self.nonground.clone();
            self.constrain(work, |builder| restrict(builder, &other.dependencies, &nonground));
        }
    }

    /// Restores the invariant of `dependencies`.
    fn propagate(&mut self) {
        let forced = self.dependencies.forced(|x| (!self.nonground.contains(x)).then_some(true));
        self.nonground.subtract(&forced.unwrap_or_default());
        if !self.dependencies.support().is_subset(&self.nonground) {
            let built = Bdd::build(usize::MAX, |builder| restrict(builder, &self.dependencies, &self.nonground));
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
    fn constrain(&mut self, work: &mut Work, constraint: impl FnOnce(&mut Builder) -> Ref) {
        if self.relate(work, constraint) {
            self.propagate();
        }
    }

    /// As `constrain`, for a function that grounds nothing. Says whether it was kept.
    fn relate(&mut self, work: &mut Work, constraint: impl FnOnce(&mut Builder) -> Ref) -> bool {
        let built = self.build(work, |builder| {
            let (old, new) = (builder.load(&self.dependencies), constraint(builder));
            builder.and(old, new)
        });
        built.map(|dependencies| self.dependencies = dependencies).is_some()
    }

    fn nonground_of(&self, variables: impl Iterator<Item = Var>) -> Sorted {
        let mut found: Sorted = variables.filter(|&x| self.nonground.contains(x)).collect();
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

/// `function`, with every variable outside `nonground` true.
fn restrict(builder: &mut Builder, function: &Bdd, nonground: &VarSet) -> Ref {
    builder
        .substitute(function, |x| if nonground.contains(x) { Image::Variable(x) } else { Image::Function(Ref::TRUE) })
}

impl Domain for Pos {
    fn unused() -> Self {
        Pos::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        match value {
            Value::Free | Value::Linear | Value::Any => {
                self.nonground.insert(x);
            }
            Value::Term(term) => {
                let ys = self.nonground_of(term.variables());
                if !ys.is_empty() {
                    self.nonground.insert(x);
                    self.relate(work, |builder| builder.iff_all(x, &ys));
                }
            }
            Value::PartOf(whole) if self.nonground.contains(whole) => {
                self.nonground.insert(x);
                self.relate(work, |builder| builder.iff_all(whole, &[x.min(whole), x.max(whole)]));
            }
            Value::PartOf(_) => {}
        }
    }

    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        let dead: VarSet = variables.iter().copied().filter(|&x| self.nonground.contains(x)).collect();
        if !dead.is_empty() && self.dependencies.support().meets(&dead) {
            let image = |x| if dead.contains(x) { Image::Exists } else { Image::Variable(x) };
            self.dependencies =
                self.build(work, |builder| builder.substitute(&self.dependencies, image)).unwrap_or_default();
        }
        self.nonground.subtract(&dead);
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        if !self.nonground.contains(x) {
            self.make_ground(&term.variables().collect());
        } else if term.as_var() != Some(x) {
            // The one solution of x = f(x, y) has just the variables of y.
            let transparent = term.is_transparent();
            let ys = self.nonground_of(term.variables().filter(|&y| y != x || !transparent));
            if ys.is_empty() {
                self.make_ground(&VarSet::from_iter([x]));
            } else {
                self.constrain(work, |builder| builder.iff_all(x, &ys));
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
        if self == other || (self.dependencies.is_true() && other.nonground.is_subset(&self.nonground)) {
            return false;
        }
        // No limit yet: whether `other` is covered must be answered exactly.
        let built = Bdd::build(usize::MAX, |builder| {
            let [mine, theirs] = [(&*self, other), (other, &*self)].map(|(this, that)| {
                let ground: Sorted = that.nonground.difference(&this.nonground).iter().collect();
                let (ground, rest) = (builder.all(&ground), builder.load(&this.dependencies));
                builder.and(ground, rest)
            });
            builder.or(mine, theirs)
        });
        let dependencies = built.unwrap_or_default();
        if other.nonground.is_subset(&self.nonground) && dependencies == self.dependencies {
            return false;
        }
        self.nonground.union_with(&other.nonground);
        let fits = dependencies.size() <= self.node_limit(work);
        work.widened |= !fits;
        self.dependencies = if fits { dependencies } else { Bdd::default() };
        true
    }

    fn covers(&self, other: &Self, _: &mut Work) -> bool {
        other.nonground.is_subset(&self.nonground) && other.dependencies.implies(&self.dependencies, &other.nonground)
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
