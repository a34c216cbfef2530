//! The widening: fewer and larger cubes, adding no pair of variables until nothing else helps.

use smallvec::{Array, SmallVec};

use super::{Bits, Cube};
use crate::domains::Work;

/// Brings a list that has more than `most` cubes down to about half of that. One that cannot be
/// shortened without new pairs may stay twice as long.
#[inline]
pub fn coarsen<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, most: usize, work: &mut Work) {
    if cubes.len() > most {
        shorten(cubes, most / 2, 2 * most, work);
    }
}

pub fn halve<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, work: &mut Work) {
    shorten(cubes, cubes.len() / 2, cubes.len() - 1, work);
}

fn shorten<B: Bits, A: Array<Item = Cube<B>>>(cubes: &mut SmallVec<A>, aim: usize, limit: usize, work: &mut Work) {
    let before = cubes.len();
    cubes.sort_unstable_by(|a, b| b.may.count().cmp(&a.may.count()).then_with(|| a.cmp(b)));
    // Cubes with a variable that both must have keep it, and with it a groundness dependency.
    fold(cubes, |host, cube| cube.may.within(&host.may) && host.must.meets(&cube.must));
    if cubes.len() > aim {
        fold(cubes, |host, cube| cube.may.within(&host.may));
    }
    let mut tolerance = 1;
    while cubes.len() > limit.max(1) {
        fold(cubes, |host, cube| cube.may.minus(&host.may).count() <= tolerance);
        tolerance *= 2;
    }
    work.widened |= cubes.len() < before;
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
