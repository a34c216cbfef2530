//! Comparing and joining states, whose diagrams may have different orders.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use super::order::Order;
use super::{Pos, Sorted};
use crate::domains::Work;
use crate::domains::bdd::{Bdd, Image};

impl Pos {
    /// The diagram in another order, unless that takes more than `limit` nodes.
    fn reordered(&self, order: &Order, limit: usize) -> Option<Cow<'_, Bdd>> {
        if self.order.is_same(order) || self.dependencies.levels().all(|level| order.level(level.variable()) == level) {
            return Some(Cow::Borrowed(&self.dependencies));
        }
        Bdd::build(limit, |builder| builder.substitute(&self.dependencies, |x| Image::Variable(order.level(x))))
            .map(Cow::Owned)
    }

    /// Says no, too, if the two diagrams are too large in a common order.
    pub(super) fn is_implied_by(&self, other: &Pos, work: &Work) -> bool {
        other.nonground.is_subset(&self.nonground)
            && self
                .reordered(&other.order, self.node_limit(work).max(self.node_limit(&Work::default())))
                .is_some_and(|mine| other.dependencies.implies(&mine, &other.nonground))
    }

    pub(super) fn disjoin(&mut self, other: &Pos, work: &mut Work) -> bool {
        if self.is_implied_by(other, work) {
            return false;
        }
        self.order.adopt(&other.order);
        let (mine, theirs) = (self.nonground.clone(), &other.nonground);
        self.nonground.union_with(theirs);
        // What is ground on one side only comes into the diagram.
        self.order.pin(&mine.difference(theirs));
        self.order.pin(&theirs.difference(&mine));
        let built = self.build(work, |builder| {
            let [left, right] = [(&self.dependencies, &mine), (&other.dependencies, theirs)].map(|(function, open)| {
                let ground: Sorted = self.levels_of(self.nonground.difference(open).iter());
                let rest = builder.substitute(function, |x| Image::Variable(self.order.level(x)));
                let ground = builder.all(&ground);
                builder.and(ground, rest)
            });
            builder.or(left, right)
        });
        let dependencies = built.unwrap_or_default();
        let changed = self.nonground != mine || dependencies != self.dependencies;
        self.dependencies = dependencies;
        changed
    }
}

/// Equality of the functions, whatever their orders.
impl PartialEq for Pos {
    fn eq(&self, other: &Pos) -> bool {
        let (mine, theirs) = (&self.dependencies, &other.dependencies);
        let is_reordering = || {
            let limit = mine.size().max(theirs.size()) + self.node_limit(&Work::default());
            mine.fingerprint() == theirs.fingerprint()
                && self.reordered(&other.order, limit).is_some_and(|mine| *mine == *theirs)
        };
        self.nonground == other.nonground && (mine == theirs || !self.order.is_same(&other.order) && is_reordering())
    }
}

impl Eq for Pos {}

impl Hash for Pos {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.nonground, self.dependencies.fingerprint()).hash(hasher);
    }
}
