//! Families of sharing groups, kept as intervals so that closure under union is not written out.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Bits;
use super::widening::shorten;
use crate::domains::Work;
use crate::gather::PushAll;

/// Every non-empty group `g` with `must ⊆ g ⊆ may`. One group has `must = may`, and a clique has an
/// empty `must`. A cube is closed under union.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cube<B> {
    pub may: B,
    pub must: B,
}

/// A working list.
pub type Cubes<B> = SmallVec<[Cube<B>; 16]>;

impl<B: Bits> Cube<B> {
    #[inline]
    pub fn exactly(group: B) -> Self {
        Cube { may: group.clone(), must: group }
    }

    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        other.may.within(&self.may) && self.must.within(&other.must)
    }

    /// The unions of a group from each.
    #[inline]
    pub fn unions(&self, other: &Self) -> Self {
        Cube { may: self.may.or(&other.may), must: self.must.or(&other.must) }
    }

    /// The groups that both have.
    #[inline]
    pub fn common(&self, other: &Self) -> Option<Self> {
        let common = Cube { may: self.may.and(&other.may), must: self.must.or(&other.must) };
        (common.must.within(&common.may) && !common.may.is_none()).then_some(common)
    }

    /// The least cube that covers both.
    #[inline]
    pub(super) fn hull(&self, other: &Self) -> Self {
        Cube { may: self.may.or(&other.may), must: self.must.and(&other.must) }
    }

    /// The variables in which `other` goes beyond this cube.
    #[inline]
    fn shortfall(&self, other: &Self) -> B {
        other.may.minus(&self.may).or(&self.must.minus(&other.must))
    }

    /// The groups that have none of `variables`.
    #[inline]
    pub fn avoiding(&self, variables: &B) -> Option<Self> {
        let may = self.may.minus(variables);
        (!self.must.meets(variables) && !may.is_none()).then(|| Cube { may, must: self.must.clone() })
    }

    /// Adds the groups that have one of `variables`, as cubes whose `must` has one. If that would
    /// be a vast number of cubes, it adds all of its groups.
    #[inline]
    pub fn push_meeting(&self, variables: &B, out: &mut Cubes<B>) {
        let optional = self.may.and(variables);
        if self.must.meets(variables) || optional.is_vast() {
            return out.push(self.clone());
        }
        for x in optional.members() {
            out.push(Cube { may: self.may.clone(), must: self.must.or(&B::single(x)) });
        }
    }
}

/// The variables in any group.
#[inline]
pub fn variables_of<B: Bits>(cubes: &[Cube<B>]) -> B {
    let mut all = B::default();
    cubes.iter().for_each(|cube| all.add(&cube.may));
    all
}

/// Adds a cube, leaving none that covers another, and no two whose hull has no other group.
#[inline]
pub fn insert<B: Bits, A: smallvec::Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, mut new: Cube<B>) {
    let mut from = 0;
    let is_related = |old: &Cube<B>, new: &Cube<B>| {
        // Most pairs differ both ways within the first words already.
        if let (Some(old_may), Some(old_must), Some(may), Some(must)) =
            (old.may.leading(), old.must.leading(), new.may.leading(), new.must.leading())
        {
            let (more, less) = (may & !old_may | old_must & !must, old_may & !may | must & !old_must);
            if more != 0 && less != 0 && !(more | less).is_power_of_two() {
                return false;
            }
        }
        let (more, less) = (old.shortfall(new), new.shortfall(old));
        more.is_none() | less.is_none() | !more.or(&less).has_several()
    };
    while let Some(offset) = cubes[from..].iter().position(|old| is_related(old, &new)) {
        from += offset;
        if cubes[from].covers(&new) {
            return;
        }
        let old = cubes.swap_remove(from);
        if !new.covers(&old) {
            (new, from) = (new.hull(&old), 0);
        }
    }
    cubes.push(new);
}

/// The unions of a group from each of two cubes. A `free` variable is in just one group of a
/// substitution, so two groups that both have it are the same one.
#[inline]
fn compatible_unions<B: Bits>(a: &Cube<B>, b: &Cube<B>, free: &B) -> Option<Cube<B>> {
    if a.must.and(&b.must).meets(free) { a.common(b) } else { Some(a.unions(b)) }
}

/// Adds `bin(A, B)` to `result`. It may coarsen the operands.
pub fn pairwise_unions<B: Bits>(a: &mut Cubes<B>, b: &mut Cubes<B>, free: &B, result: &mut Cubes<B>, work: &mut Work) {
    while a.len() * b.len() > 4 * work.budget + a.len() + b.len() {
        let longer = if a.len() > b.len() { &mut *a } else { &mut *b };
        shorten(longer, work);
    }
    for left in a.iter() {
        result.push_all(b.iter().filter_map(|right| compatible_unions(left, right, free)));
    }
}
