//! The return from a call. The arguments have become an instance of what they were, so each new group
//! is a union of old ones, and it meets the arguments as some group of the success pattern does.

use smallvec::SmallVec;

use super::cube::insert;
use super::widening::{coarsen, fold_into_cliques};
use super::{Argument, Bits, Cube, Cubes, Occurrences, Sharing, close, variables_of};
use crate::domains::Work;
use crate::gather::{Gather, PushAll};

impl<B: Bits> Sharing<B> {
    /// `linear` holds the positions that are linear on success, and `free` the variables that were free
    /// at the call. Gives the variables that may have come to repeat.
    pub fn match_success(
        &mut self,
        arguments: &[Argument<'_, B>],
        success: &Sharing<B>,
        linear: &B,
        free: &B,
        work: &mut Work,
    ) -> B {
        let outside = |positions: &B| {
            let mut variables = B::default();
            arguments.iter().filter(|a| !positions.has(a.position)).for_each(|a| variables.add(&a.variables.all));
            variables
        };
        self.drop_relevant(&outside(&success.nonground));
        let passed = outside(&B::default()).and(&self.nonground);
        let mut repeating = B::default();
        if passed.is_none() {
            return repeating;
        }
        let linear: SmallVec<[_; 12]> =
            arguments.iter().filter(|a| linear.has(a.position)).map(|a| &a.variables).gather();
        let in_linear = linear.iter().fold(B::default(), |all, argument| all.or(&argument.all));
        let [mut touched, mut groups, mut spare] = <[Cubes<B>; 3]>::default();
        self.push_relevant(&passed, &mut touched, work);
        touched.retain_mut(|cube| keeps_linear(cube, &linear));
        self.drop_relevant(&passed);

        let mut goals: Cubes<B> = success.cubes().gather();
        if goals.len() * touched.len() > 4 * work.budget {
            fold_into_cliques(&mut goals, work.budget / 8, work);
        }
        for goal in &goals {
            let forbidden = outside(&goal.may);
            groups.clear();
            groups.push_all(touched.iter().filter_map(|cube| cube.avoiding(&forbidden)));
            let reach = variables_of(&groups);
            let required = arguments.iter().filter(|a| goal.must.has(a.position));
            if required.clone().filter(|a| a.variables.all.meets(&reach)).count() < goal.must.count() {
                continue;
            }
            // A variable that is in no linear argument may be bound to anything.
            let mut overlap = B::default();
            groups.iter().filter(|cube| !cube.must.meets(&in_linear)).for_each(|cube| overlap.add(&cube.may));
            let may_merge = |a: &Cube<B>, b: &Cube<B>| {
                let apart = a.must.and(&b.must).meets(free)
                    || a.must.meets(&in_linear)
                        && linear.iter().any(|one| one.all.meets(&a.must) && one.all.meets(&b.must));
                if !apart {
                    overlap.add(&a.may.and(&b.may));
                }
                !apart
            };
            close(&mut groups, may_merge, work);
            for argument in required {
                keep_meeting(&mut groups, &argument.variables.all, &mut spare, work);
            }
            for cube in &mut groups {
                if keeps_linear(cube, &linear) {
                    repeating.add(&overlap.and(&cube.may));
                    self.add(cube.clone());
                }
            }
            self.keep_budget(work);
        }
        repeating
    }
}

/// Keeps the groups that have one of `variables`.
#[inline]
fn keep_meeting<B: Bits>(groups: &mut Cubes<B>, variables: &B, split: &mut Cubes<B>, work: &mut Work) {
    if groups.iter().all(|cube| cube.must.meets(variables)) {
        return;
    }
    split.clear();
    groups.iter().for_each(|cube| cube.push_meeting(variables, split));
    let most = work.budget.max(groups.len());
    groups.clear();
    if split.len() <= most {
        return groups.push_all(split.iter().cloned());
    }
    split.iter().for_each(|cube| insert(groups, cube.clone()));
    coarsen(groups, most, work);
}

/// Leaves out the groups that would put a variable twice into a linear argument. False if that is all.
#[inline]
fn keeps_linear<B: Bits>(cube: &mut Cube<B>, linear: &[&Occurrences<B>]) -> bool {
    for argument in linear {
        let sure = cube.must.and(&argument.all);
        if sure.has_several() || sure.meets(&argument.repeated) {
            return false;
        }
        cube.may.remove_all(&if sure.is_none() { argument.repeated.clone() } else { argument.all.minus(&sure) });
    }
    true
}
