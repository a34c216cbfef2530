//! Closure under union: written out while that is little work, and else left as a few large cubes.

use super::cube::insert;
use super::widening::fold_into_cliques;
use super::{Bits, Cube, Cubes, variables_of};
use crate::domains::Work;
use crate::gather::PushAll;

/// Whether two groups may unite. It must refuse a union of unions only if it refuses two of their parts.
pub trait MayMerge<B>: FnMut(&Cube<B>, &Cube<B>) -> bool {}
impl<B, F: FnMut(&Cube<B>, &Cube<B>) -> bool> MayMerge<B> for F {}

/// Closes the groups under the unions that `may_merge` allows.
#[inline]
pub fn close<B: Bits>(groups: &mut Cubes<B>, mut may_merge: impl MayMerge<B>, work: &mut Work) {
    if groups.len() < 2 {
        return;
    }
    // Small generators first: they make cubes grow, and the large ones are then often there already.
    groups.sort_unstable_by_key(|cube| cube.must.count());
    if !close_exactly(groups, &mut may_merge, work.budget / 4) {
        close_lazily(groups, &mut may_merge, work);
    }
}

/// Gives up, and leaves the groups alone, if there are more than `most_added` new cubes.
fn close_exactly<B: Bits>(groups: &mut Cubes<B>, may_merge: &mut impl MayMerge<B>, most_added: usize) -> bool {
    let (mut closed, mut unions) = (Cubes::<B>::new(), Cubes::<B>::new());
    for (generator, seen) in groups.iter().zip(1..) {
        unions.clear();
        unions.push_all(closed.iter().filter(|old| may_merge(old, generator)).map(|old| old.unions(generator)));
        if closed.iter().any(|old| old.covers(generator)) {
            continue;
        }
        insert(&mut closed, generator.clone());
        for union in &unions {
            insert(&mut closed, union.clone());
            if closed.len() > seen + most_added {
                return false;
            }
        }
    }
    groups.clear();
    groups.push_all(closed.iter().cloned());
    true
}

/// The groups that merge with any other become optional variables of every cube, which adds no pair.
#[cold]
fn close_lazily<B: Bits>(groups: &mut Cubes<B>, may_merge: &mut impl MayMerge<B>, work: &mut Work) {
    let (mut sociable, mut choosy, mut reaches) = (Cubes::new(), Cubes::new(), Cubes::new());
    for (index, group) in groups.iter().enumerate() {
        let (mut reach, mut merges_with_all) = (group.clone(), true);
        for (_, other) in groups.iter().enumerate().filter(|&(other, _)| other != index) {
            if may_merge(group, other) { reach.may.add(&other.may) } else { merges_with_all = false }
        }
        if merges_with_all {
            sociable.push(group.clone());
        } else {
            choosy.push(group.clone());
            reaches.push(reach);
        }
    }
    let optional = variables_of(&sociable);
    let is_written_out = close_exactly(&mut choosy, may_merge, 4 * work.budget);
    if !is_written_out {
        choosy = reaches;
    }
    groups.clear();
    for mut cube in choosy.into_iter().chain(sociable) {
        cube.may.add(&optional);
        groups.push(cube);
    }
    if !is_written_out || !optional.is_none() {
        work.widened = true;
        fold_into_cliques(groups, work.budget / 4, work);
    }
}
