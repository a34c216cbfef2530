//! One way to write each set of groups, so that equal patterns meet in the table.

use smallvec::SmallVec;

use super::{Bits, Cube, Sharing, variables_of};
use crate::domains::Var;

/// Bit `g` of the `i`th word says whether group number `g` has the `i`th variable.
const HAS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// How many cases [`Sharing::has_all`] tries before it answers no. Enough for six variables.
const MOST_CASES: u32 = 256;

impl<B: Bits> Sharing<B> {
    /// Canonical where at most six variables share with another; beyond that, merely sorted.
    pub fn make_canonical(&mut self) {
        if self.cubes.is_empty() {
            return;
        }
        let linked = variables_of(&self.cubes);
        if linked.count() <= HAS.len() {
            let variables: SmallVec<[Var; 6]> = linked.members().collect();
            let table = |cube: &Cube<B>| {
                let literal = |(&x, has): (&Var, u64)| match (cube.must.has(x), cube.may.has(x)) {
                    (true, _) => has,
                    (_, true) => u64::MAX,
                    _ => !has,
                };
                variables.iter().zip(HAS).map(literal).fold(u64::MAX, |a, b| a & b)
            };
            let lone = self.alone.and(&linked);
            let singles = lone.members().map(|x| table(&Cube::exactly(B::single(x))));
            let groups = self.cubes.iter().map(table).chain(singles).fold(0, |a, b| a | b);
            let empty_group = table(&Cube::exactly(B::default()));
            self.alone.remove_all(&linked);
            self.cubes.clear();
            self.cover(
                groups & !empty_group,
                groups | empty_group,
                &variables,
                Cube { may: linked, must: B::default() },
            );
        }
        for cube in self.cubes.iter().filter(|cube| !cube.must.has_several()) {
            self.alone.remove_all(if cube.must.is_none() { &cube.may } else { &cube.must });
        }
        self.cubes.sort_unstable();
    }

    /// Minato and Morreale's irredundant sum of products: adds cubes within `cube` that cover the table
    /// `lower` and stay within `upper`. Gives what they cover.
    fn cover(&mut self, lower: u64, upper: u64, variables: &[Var], cube: Cube<B>) -> u64 {
        if lower == 0 {
            return 0;
        }
        let Some((&x, others)) = variables.split_last().filter(|_| upper != u64::MAX) else {
            if cube.may.has_several() {
                self.cubes.push(cube)
            } else {
                self.alone.add(&cube.may)
            }
            return u64::MAX;
        };
        let (has, shift) = (HAS[others.len()], 1 << others.len());
        let without = |table: u64| table & !has | (table & !has) << shift;
        let with = |table: u64| table & has | (table & has) >> shift;
        let lacking = Cube { may: cube.may.minus(&B::single(x)), must: cube.must.clone() };
        let having = Cube { may: cube.may.clone(), must: cube.must.or(&B::single(x)) };
        let low = self.cover(without(lower) & !with(upper), without(upper), others, lacking);
        let high = self.cover(with(lower) & !without(upper), with(upper), others, having);
        let rest = without(lower) & !low | with(lower) & !high;
        low & !has | high & has | self.cover(rest, without(upper) & with(upper), others, cube)
    }

    /// Whether every group of the cube is here. May answer no when finding out is too much work.
    pub(super) fn has_all(&self, cube: &Cube<B>) -> bool {
        self.has_all_within(cube, &mut { MOST_CASES })
    }

    fn has_all_within(&self, cube: &Cube<B>, cases: &mut u32) -> bool {
        if !cube.may.has_several() && cube.may.within(&self.alone) {
            return true;
        }
        let cube = &if cube.may.has_several() { cube.clone() } else { Cube::exactly(cube.may.clone()) };
        if self.cubes.iter().any(|mine| mine.covers(cube)) {
            return true;
        }
        let Some(x) = cube.may.minus(&cube.must).members().next().filter(|_| *cases > 0) else { return false };
        *cases -= 1;
        let having = Cube { may: cube.may.clone(), must: cube.must.or(&B::single(x)) };
        self.has_all_within(&having, cases)
            && cube.avoiding(&B::single(x)).is_none_or(|lacking| self.has_all_within(&lacking, cases))
    }
}
