//! Families of sharing groups, kept as intervals so that closure under union is not written out.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Bits;
use crate::domains::Work;

/// Every non-empty group `g` with `must ⊆ g ⊆ may`. One group has `must = may`, and a clique has an
/// empty `must`. A cube is closed under union.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cube<B> {
    pub may: B,
    pub must: B,
}

/// A working list.
pub type Cubes<B> = SmallVec<[Cube<B>; 8]>;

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
    fn hull(&self, other: &Self) -> Self {
        Cube { may: self.may.or(&other.may), must: self.must.and(&other.must) }
    }

    /// Whether the two differ only in one variable, so that their hull has no new group.
    #[inline]
    fn adjoins(&self, other: &Self) -> bool {
        let hull = self.hull(other);
        let differing = hull.may.minus(&self.may.and(&other.may)).or(&self.must.or(&other.must).minus(&hull.must));
        !differing.has_several()
    }

    /// The groups that have none of `variables`.
    #[inline]
    pub fn avoiding(&self, variables: &B) -> Option<Self> {
        let may = self.may.minus(variables);
        (!self.must.meets(variables) && !may.is_none()).then(|| Cube { may, must: self.must.clone() })
    }

    /// Adds the groups that have one of `variables`, as cubes whose `must` has one.
    #[inline]
    pub fn push_meeting(&self, variables: &B, out: &mut Cubes<B>) {
        if self.must.meets(variables) {
            return out.push(self.clone());
        }
        for x in self.may.and(variables).members() {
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

/// Adds a cube, leaving none that covers or adjoins another.
pub fn insert<B: Bits, A: smallvec::Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, mut new: Cube<B>) {
    let mut index = 0;
    while let Some(old) = cubes.get(index) {
        if old.covers(&new) {
            return;
        } else if new.covers(old) {
            cubes.swap_remove(index);
        } else if new.adjoins(old) {
            new = new.hull(&cubes.swap_remove(index));
            index = 0;
        } else {
            index += 1;
        }
    }
    cubes.push(new);
}

/// The widening. It first folds each cube into one that has all of its variables, which adds no pair,
/// and only then merges the cubes that differ least.
pub fn coarsen<B: Bits, A: smallvec::Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, most: usize, work: &mut Work) {
    if cubes.len() <= most {
        return;
    }
    work.widened = true;
    cubes.sort_by(|a, b| b.may.count().cmp(&a.may.count()).then_with(|| a.cmp(b)));
    let mut tolerance = 0;
    while cubes.len() > (most / 2).max(1) {
        let mut kept = SmallVec::<A>::new();
        for cube in cubes.drain(..) {
            let near = |host: &&mut Cube<B>| {
                cube.may.minus(&host.may).count() <= tolerance / 2
                    && (tolerance % 2 == 1 || host.must.meets(&cube.must))
            };
            match kept.iter_mut().rev().find(near) {
                Some(host) => *host = host.hull(&cube),
                None => kept.push(cube),
            }
        }
        *cubes = kept;
        tolerance = if tolerance < 4 { tolerance + 1 } else { tolerance * 2 + 1 };
    }
}

/// The unions of a group from each of two cubes. A `free` variable is in just one group of a
/// substitution, so two groups that both have it are the same one.
#[inline]
fn compatible_unions<B: Bits>(a: &Cube<B>, b: &Cube<B>, free: &B) -> Option<Cube<B>> {
    if a.must.and(&b.must).meets(free) { a.common(b) } else { Some(a.unions(b)) }
}

/// `bin(A, B)`.
pub fn pairwise_unions<B: Bits>(mut a: Cubes<B>, mut b: Cubes<B>, free: &B, work: &mut Work) -> Cubes<B> {
    while a.len() * b.len() > 4 * work.budget.max(1) {
        let longer = if a.len() > b.len() { &mut a } else { &mut b };
        coarsen(longer, longer.len() - 1, work);
    }
    let mut result = Cubes::new();
    for left in &a {
        for union in b.iter().filter_map(|right| compatible_unions(left, right, free)) {
            insert(&mut result, union);
        }
    }
    result
}

/// Closure under the unions that `may_merge` allows.
pub fn closure<B: Bits>(
    generators: &[Cube<B>],
    mut may_merge: impl FnMut(&Cube<B>, &Cube<B>) -> bool,
    work: &mut Work,
) -> Cubes<B> {
    let mut closed = Cubes::<B>::new();
    for generator in generators {
        let unions: Cubes<B> =
            closed.iter().filter(|old| may_merge(old, generator)).map(|old| old.unions(generator)).collect();
        insert(&mut closed, generator.clone());
        unions.into_iter().for_each(|union| insert(&mut closed, union));
        coarsen(&mut closed, work.budget, work);
    }
    closed
}
