//! What a state proves, in a form that is the same for every domain.

use serde::{Deserialize, Serialize};

use super::{Pairs, Var, VarSet};

/// What is proved of some variables, numbered from 0.
///
/// The default says that all are ground. Each set keeps to the variables spoken of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Facts {
    /// Not proved ground.
    pub nonground: VarSet,
    /// Not proved linear. A subset of `nonground`, and disjoint from `free`.
    pub nonlinear: VarSet,
    /// Surely unbound variables.
    pub free: VarSet,
    /// Not ground, but surely no variables.
    pub bound: VarSet,
    /// Surely atomic.
    pub atomic: VarSet,
    /// Surely compound.
    pub compound: VarSet,
    /// Two variables share nothing unless one of these sets, or of `cliques`, has both.
    pub groups: Vec<VarSet>,
    /// As `groups`, but each stands for all of its subsets.
    pub cliques: Vec<VarSet>,
    /// Whether every sharing group that occurs is in `groups` or within one of `cliques`.
    /// If not, the two say only which pairs may share.
    pub lists_groups: bool,
}

impl Facts {
    /// Whether `x` surely has no variables.
    pub fn is_ground(&self, x: Var) -> bool {
        !self.nonground.contains(x)
    }

    /// Whether `x` is surely an unbound variable.
    pub fn is_free(&self, x: Var) -> bool {
        self.free.contains(x)
    }

    /// Whether `x` surely has no variable twice.
    pub fn is_linear(&self, x: Var) -> bool {
        !self.nonlinear.contains(x)
    }

    /// Whether `x` is surely not a variable.
    pub fn is_bound(&self, x: Var) -> bool {
        self.is_ground(x) || self.bound.contains(x)
    }

    /// Whether two different variables may have a variable in common.
    pub fn may_share(&self, x: Var, y: Var) -> bool {
        self.sets().any(|set| set.contains(x) && set.contains(y))
    }

    /// The pairs that may share, each with the smaller first, in order.
    pub fn pairs(&self) -> Vec<(Var, Var)> {
        Pairs::of(self).iter().collect()
    }

    pub(super) fn sets(&self) -> impl Iterator<Item = &VarSet> {
        self.groups.iter().chain(&self.cliques)
    }

    /// Keeps what `other` proves too.
    pub fn join(&mut self, other: &Facts) {
        let mut maybe_unbound = self.nonground.difference(&self.bound);
        maybe_unbound.union_with(&other.nonground.difference(&other.bound));
        self.nonground.union_with(&other.nonground);
        self.bound = self.nonground.difference(&maybe_unbound);
        self.nonlinear.union_with(&other.nonlinear);
        self.free.intersect_with(&other.free);
        self.atomic.intersect_with(&other.atomic);
        self.compound.intersect_with(&other.compound);
        self.lists_groups &= other.lists_groups;
        if self.groups != other.groups || self.cliques != other.cliques {
            self.groups.extend_from_slice(&other.groups);
            self.cliques.extend_from_slice(&other.cliques);
            self.tidy();
        }
    }

    /// Sorts the sets, and drops those that a clique implies.
    pub fn tidy(&mut self) {
        self.cliques.sort_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
        let mut cliques: Vec<VarSet> = Vec::with_capacity(self.cliques.len());
        for clique in self.cliques.drain(..) {
            if !cliques.iter().any(|larger| clique.is_subset(larger)) {
                cliques.push(clique);
            }
        }
        self.groups.retain(|group| !cliques.iter().any(|clique| group.is_subset(clique)));
        self.groups.sort();
        self.groups.dedup();
        self.cliques = cliques;
    }
}
