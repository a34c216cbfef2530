//! The return from a call. The arguments have become an instance of what they were, so each new group
//! is a union of old ones, and it meets the arguments as some group of the success pattern does.

use smallvec::SmallVec;

use super::cube::{coarsen, insert};
use super::{Bits, Cube, Cubes, Occurrences, Sharing, closure};
use crate::domains::Work;

impl<B: Bits> Sharing<B> {
    /// `linear` holds the positions that are linear on success, and `free` the variables that were free
    /// at the call. Gives the variables that may have come to repeat.
    pub fn match_success(
        &mut self,
        arguments: &[Occurrences<B>],
        success: &Sharing<B>,
        linear: &B,
        free: &B,
        work: &mut Work,
    ) -> B {
        let outside = |positions: &B| {
            let mut variables = B::default();
            (0..).zip(arguments).filter(|(i, _)| !positions.has(*i)).for_each(|(_, a)| variables.add(&a.all));
            variables
        };
        self.drop_relevant(&outside(&success.nonground));
        let passed = outside(&B::default()).and(&self.nonground);
        let mut repeating = B::default();
        if passed.is_none() {
            return repeating;
        }
        let linear: SmallVec<[&Occurrences<B>; 8]> = linear.members().map(|i| &arguments[i as usize]).collect();
        let touched: Cubes<B> =
            self.relevant(&passed).into_iter().filter_map(|cube| keeping_linear(cube, &linear)).collect();
        self.drop_relevant(&passed);

        for goal in success.cubes() {
            let forbidden = outside(&goal.may);
            let candidates: Cubes<B> = touched.iter().filter_map(|cube| cube.avoiding(&forbidden)).collect();
            let linear: SmallVec<[_; 8]> = linear.iter().copied().filter(|a| !a.all.within(&forbidden)).collect();
            let mut overlap = B::default();
            for cube in candidates.iter().filter(|cube| !linear.iter().any(|a| a.all.meets(&cube.must))) {
                overlap.add(&cube.may);
            }
            let may_merge = |a: &Cube<B>, b: &Cube<B>| {
                let apart = a.must.and(&b.must).meets(free)
                    || linear.iter().any(|argument| argument.all.meets(&a.must) && argument.all.meets(&b.must));
                if !apart {
                    overlap.add(&a.may.and(&b.may));
                }
                !apart
            };
            let mut groups = closure(&candidates, may_merge, work);
            for position in goal.must.members() {
                groups = meeting(groups, &arguments[position as usize].all, work);
            }
            for cube in groups.into_iter().filter_map(|cube| keeping_linear(cube, &linear)) {
                repeating.add(&overlap.and(&cube.may));
                self.add(cube);
            }
            self.add_all(Cubes::new(), work);
        }
        repeating
    }
}

/// The groups that have one of `variables`.
fn meeting<B: Bits>(groups: Cubes<B>, variables: &B, work: &mut Work) -> Cubes<B> {
    let mut split = Cubes::new();
    groups.iter().for_each(|cube| cube.push_meeting(variables, &mut split));
    if split.len() <= groups.len() {
        return split;
    }
    let mut kept = Cubes::new();
    split.into_iter().for_each(|cube| insert(&mut kept, cube));
    coarsen(&mut kept, work.budget, work);
    kept
}

/// Leaves out groups that would put a variable twice into a linear argument.
fn keeping_linear<B: Bits>(mut cube: Cube<B>, linear: &[&Occurrences<B>]) -> Option<Cube<B>> {
    for argument in linear {
        let sure = cube.must.and(&argument.all);
        if sure.has_several() || sure.meets(&argument.repeated) {
            return None;
        }
        cube.may.remove_all(&if sure.is_none() { argument.repeated.clone() } else { argument.all.minus(&sure) });
    }
    Some(cube)
}
