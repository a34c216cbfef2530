//! The widening: fewer and larger cubes, adding no pair of variables until nothing else helps.

use smallvec::{Array, SmallVec};

use super::{Bits, Cube};
use crate::domains::Work;

/// Shortens a list that has more than `most` cubes. One that cannot be shortened without new pairs may
/// stay six times as long.
#[inline]
pub fn coarsen<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, most: usize, work: &mut Work) {
    if cubes.len() > most {
        fold_into_cliques(cubes, most / 4, work);
        fold_with_new_pairs(cubes, 6 * most, work);
    }
}

/// Makes the list shorter, whatever it takes.
pub fn shorten<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, work: &mut Work) {
    let before = cubes.len();
    fold_into_cliques(cubes, before / 4, work);
    fold_with_new_pairs(cubes, before - 1, work);
}

/// Folds cubes into those that have all their variables, which adds no pair, if there are more than `aim`.
pub fn fold_into_cliques<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, aim: usize, work: &mut Work) {
    let before = cubes.len();
    if before <= aim {
        return;
    }
    cubes.sort_unstable_by(|a, b| b.may.count().cmp(&a.may.count()).then_with(|| a.cmp(b)));
    // Cubes with a variable that both must have keep it, and with it a groundness dependency.
    fold(cubes, |host, cube| cube.may.within(&host.may) && host.must.meets(&cube.must));
    if cubes.len() > aim {
        fold(cubes, |host, cube| cube.may.within(&host.may));
    }
    work.widened |= cubes.len() < before;
}

fn fold_with_new_pairs<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, most: usize, work: &mut Work) {
    let mut tolerance = 1;
    while cubes.len() > most.max(1) {
        fold(cubes, |host, cube| cube.may.minus(&host.may).count() <= tolerance);
        (tolerance, work.widened) = (2 * tolerance, true);
    }
}

/// Replaces each cube, and the nearest earlier one that takes it, by their hull.
fn fold<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, takes: impl Fn(&Cube<B>, &Cube<B>) -> bool) {
    let (all, mut kept) = (&mut cubes[..], 0);
    for index in 0..all.len() {
        let cube = all[index].clone();
        match all[..kept].iter_mut().rev().find(|host| takes(host, &cube)) {
            Some(host) => *host = host.hull(&cube),
            None => {
                all[kept] = cube;
                kept += 1;
            }
        }
    }
    cubes.truncate(kept);
}
