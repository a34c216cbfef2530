//! A set of sharing groups, and the operations that need neither freeness nor linearity.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::cube::insert;
use super::widening::coarsen;
use super::{Argument, Bits, Cube, Cubes, variables_of};
use crate::domains::{Facts, Projection, Var, VarSet, Work};
use crate::gather::{Gather, PushAll};

/// A cube with more optional variables than this is reported as a clique.
const MOST_SPELT_OUT: usize = 4;
/// Into how many cubes projection may split one, as a rule and for [`Projection::Exact`].
const MOST_CASES: [usize; 2] = [16, 4096];
/// A pattern that has so many cubes gets no more by splitting, since adding one looks at all before it.
const MOST_SPLIT: usize = 256;

/// Jacobs and Langen's `Sharing`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Sharing<B: Bits> {
    /// The variables in some group.
    pub(super) nonground: B,
    /// Each of these is a group by itself. Most groups are, and they take no room.
    pub(super) alone: B,
    /// Each has at least two variables.
    pub(super) cubes: SmallVec<[Cube<B>; 2]>,
}

impl<B: Bits> Sharing<B> {
    #[inline]
    pub fn nonground(&self) -> &B {
        &self.nonground
    }

    /// Every group.
    /// Operations add cubes in pairs, and compare each new one with the others.
    pub fn size(&self) -> u64 {
        let count = self.cubes.len().max(self.nonground.count() / 2) as u64;
        50 + count * count * (4 + count / 4)
    }

    pub fn cubes(&self) -> impl Iterator<Item = Cube<B>> {
        self.alone.members().map(|x| Cube::exactly(B::single(x))).chain(self.cubes.iter().cloned())
    }

    /// Whether two of the variables may share.
    #[inline]
    pub fn links(&self, variables: &B) -> bool {
        self.cubes.iter().any(|cube| cube.may.and(variables).has_several())
    }

    /// The variables that may share with one of these, and those of them that are not ground.
    #[inline]
    pub fn reach(&self, variables: &B) -> B {
        let mut reached = self.nonground.and(variables);
        self.cubes.iter().filter(|cube| cube.may.meets(variables)).for_each(|cube| reached.add(&cube.may));
        reached
    }

    /// As [`Self::reach`], through the groups that have none of `avoided`.
    #[inline]
    pub fn reach_avoiding(&self, variables: &B, avoided: &B) -> B {
        let mut reached = self.alone.and(variables).minus(avoided);
        let groups = self.cubes.iter().filter_map(|cube| cube.avoiding(avoided));
        groups.filter(|cube| cube.may.meets(variables)).for_each(|cube| reached.add(&cube.may));
        reached
    }

    /// Whether `x` shares with no other variable.
    #[inline]
    pub fn is_isolated(&self, x: Var) -> bool {
        !self.cubes.iter().any(|cube| cube.may.has(x))
    }

    #[inline]
    pub fn add_alone(&mut self, x: Var) {
        self.alone.put(x);
        self.nonground.put(x);
    }

    #[inline]
    pub fn add(&mut self, cube: Cube<B>) {
        self.nonground.add(&cube.may);
        if cube.may.has_several() { insert(&mut self.cubes, cube) } else { self.alone.add(&cube.may) }
    }

    pub fn add_all(&mut self, cubes: &[Cube<B>], work: &mut Work) {
        cubes.iter().for_each(|cube| self.add(cube.clone()));
        self.keep_budget(work);
    }

    /// The budget is for groups that overlap. One cube for each variable is no explosion.
    #[inline]
    pub(super) fn keep_budget(&mut self, work: &mut Work) {
        if self.cubes.len() > work.budget {
            coarsen(&mut self.cubes, work.budget.max(self.nonground.count()), work);
        }
    }

    /// Adds to `found` the groups relevant to `variables`.
    #[inline]
    pub fn push_relevant(&self, variables: &B, found: &mut Cubes<B>, work: &mut Work) {
        let alone = self.alone.and(variables);
        work.widened |= self.nonground.and(variables).is_vast();
        if alone.is_vast() {
            found.push(Cube { may: alone, must: B::default() });
        } else {
            found.push_all(alone.members().map(|x| Cube::exactly(B::single(x))));
        }
        self.cubes.iter().for_each(|cube| cube.push_meeting(variables, found));
    }

    /// Drops the groups relevant to `variables`, which leaves those ground.
    #[inline]
    pub fn drop_relevant(&mut self, variables: &B) {
        self.rewrite(variables, |cube| cube.avoiding(variables));
    }

    /// Takes `variables` out of every group.
    #[inline]
    pub fn forget(&mut self, variables: &B) {
        self.rewrite(variables, |cube| Some(Cube { may: cube.may.minus(variables), must: cube.must.minus(variables) }));
    }

    /// Removes `variables`, replacing each cube that has one.
    #[inline]
    fn rewrite(&mut self, variables: &B, replacement: impl Fn(&Cube<B>) -> Option<Cube<B>>) {
        if !self.nonground.meets(variables) {
            return;
        }
        self.alone.remove_all(variables);
        if self.cubes.is_empty() {
            return self.nonground.remove_all(variables);
        }
        let mut changed = Cubes::new();
        let mut kept = 0;
        let cubes = &mut self.cubes[..];
        for index in 0..cubes.len() {
            if cubes[index].may.meets(variables) {
                changed.push_all(replacement(&cubes[index]));
            } else {
                cubes.swap(kept, index);
                kept += 1;
            }
        }
        self.cubes.truncate(kept);
        self.nonground = self.alone.or(&variables_of(&self.cubes));
        changed.iter().for_each(|cube| self.add(cube.clone()));
    }

    /// Replaces each cube of three or more variables, all of them `vague`, by the clique of them.
    pub fn loosen(&mut self, vague: &B) {
        let cliques: Cubes<B> =
            self.cubes.iter().filter(|cube| cube.may.within(vague) && cube.may.count() > 2).cloned().gather();
        cliques.into_iter().for_each(|cube| self.add(Cube { must: B::default(), ..cube }));
    }

    /// Keeps the cubes that pass.
    pub fn retain(&mut self, mut keep: impl FnMut(&Cube<B>) -> bool) {
        self.alone = B::of(self.alone.members().filter(|&x| keep(&Cube::exactly(B::single(x)))));
        self.cubes.retain(|cube| keep(cube));
        self.nonground = self.alone.or(&variables_of(&self.cubes));
    }

    /// Puts the new variable `x` into the groups relevant to `variables`: into all, or just possibly.
    pub fn attach(&mut self, x: Var, variables: &B, surely: bool, work: &mut Work) {
        if !self.nonground.meets(variables) {
            return;
        }
        let mut relevant = Cubes::new();
        self.push_relevant(variables, &mut relevant, work);
        self.drop_relevant(variables);
        for cube in &mut relevant {
            cube.may.put(x);
            if surely {
                cube.must.put(x);
            }
        }
        self.add_all(&relevant, work);
    }

    /// The groups among argument positions.
    pub fn project(&self, arguments: &[Argument<'_, B>], work: &mut Work) -> Self {
        let (mut seen, mut shared) = (B::default(), B::default());
        for argument in arguments {
            shared.add(&seen.and(&argument.variables.all));
            seen.add(&argument.variables.all);
        }
        let (mut pattern, most_cases) =
            (Sharing::default(), MOST_CASES[usize::from(work.projection == Projection::Exact)]);
        let positions =
            |variables: &B| B::of(arguments.iter().filter(|a| a.variables.all.meets(variables)).map(|a| a.position));
        pattern.alone = positions(&self.alone.minus(&shared));
        pattern.nonground = pattern.alone.clone();
        for x in self.alone.and(&shared).members() {
            pattern.add(Cube::exactly(positions(&B::single(x))));
        }
        for cube in self.cubes.iter().filter(|cube| cube.may.meets(&seen)) {
            let deciding = cube.may.minus(&cube.must).and(&shared);
            work.is_inexact |= !deciding.is_none() && pattern.cubes.len() >= MOST_SPLIT;
            if deciding.is_none() || pattern.cubes.len() >= MOST_SPLIT {
                let may = positions(&cube.may);
                pattern
                    .add(Cube { must: if cube.must == cube.may { may.clone() } else { positions(&cube.must) }, may });
                continue;
            }
            // An optional variable in several arguments puts them into a group together or not at all.
            let base = Cube { may: positions(&cube.may.minus(&deciding)), must: positions(&cube.must) };
            let mut cases: Cubes<B> = smallvec::smallvec![base.clone()];
            let all = deciding.members().map(|x| Cube::exactly(positions(&B::single(x))));
            for together in all.filter(|together| !together.may.within(&base.may)) {
                if cases.len() >= most_cases {
                    work.is_inexact = true;
                    cases.iter_mut().for_each(|case| case.may.add(&together.may));
                    continue;
                }
                (0..cases.len()).for_each(|index| cases.push(cases[index].unions(&together)));
                cases.sort_unstable();
                cases.dedup();
            }
            for case in cases {
                if pattern.cubes.len() >= MOST_SPLIT {
                    work.is_inexact = true;
                    pattern.add(Cube { may: positions(&cube.may), must: base.must });
                    break;
                }
                pattern.add(case);
            }
        }
        pattern.keep_budget(work);
        pattern
    }

    pub fn covers(&self, other: &Self) -> bool {
        other.nonground.within(&self.nonground) && other.cubes().all(|cube| self.has_all(&cube))
    }

    /// Adds the groups of `other`, and says whether any was new.
    pub fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        let lone = other.alone.minus(&self.alone);
        let candidates = lone.members().map(|x| Cube::exactly(B::single(x))).chain(other.cubes.iter().cloned());
        let new: Cubes<B> = candidates.filter(|cube| !self.has_all(cube)).gather();
        let changed = !new.is_empty();
        if changed {
            self.add_all(&new, work);
            self.make_canonical();
        }
        changed
    }

    /// Fills in the groundness and sharing of a pattern.
    pub fn facts(mut self) -> Facts {
        if self.cubes.iter().any(|cube| cube.may.minus(&cube.must).count() > MOST_SPELT_OUT) {
            self.make_canonical();
        }
        let mut facts = Facts { nonground: self.nonground.to_set(), lists_groups: true, ..Facts::default() };
        facts.groups.extend(self.alone.members().map(|x| VarSet::from_iter([x])));
        for cube in &self.cubes {
            let optional = cube.may.minus(&cube.must);
            if optional.count() > MOST_SPELT_OUT {
                facts.cliques.push(cube.may.to_set());
                continue;
            }
            let first = facts.groups.len();
            facts.groups.push(cube.must.to_set());
            for x in optional.members() {
                let without = facts.groups.len();
                facts.groups.extend_from_within(first..);
                facts.groups[without..].iter_mut().for_each(|group| group.extend([x]));
            }
        }
        if !self.cubes.is_empty() {
            facts.groups.retain(|group| !group.is_empty());
            facts.tidy();
        }
        facts
    }

    /// Only which pairs may share, which needs no cube spelt out.
    pub fn pair_facts(&self) -> Facts {
        let mut cliques: Vec<VarSet> = self.cubes.iter().map(|cube| cube.may.to_set()).collect();
        cliques.sort();
        cliques.dedup();
        Facts { nonground: self.nonground.to_set(), cliques, ..Facts::default() }
    }

    pub fn resize<W: Bits>(&self) -> Sharing<W> {
        let resize = |set: &B| W::from_set(&set.to_set());
        let cubes = self.cubes.iter().map(|cube| Cube { may: resize(&cube.may), must: resize(&cube.must) }).collect();
        Sharing { nonground: resize(&self.nonground), alone: resize(&self.alone), cubes }
    }
}
