//! Sets of variables of two widths behind one interface.

use std::fmt::Debug;
use std::hash::Hash;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::domains::{Var, VarSet};

pub trait Bits: Clone + Default + Ord + Hash + Debug + Send + Sync + Serialize + DeserializeOwned + 'static {
    /// Empty if `x` does not fit: such a variable was never defined, so it is in no group.
    fn single(x: Var) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn and(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn meets(&self, other: &Self) -> bool;
    fn within(&self, other: &Self) -> bool;
    fn has(&self, x: Var) -> bool;
    fn is_none(&self) -> bool;
    fn count(&self) -> usize;
    fn members(&self) -> impl Iterator<Item = Var>;
    fn to_set(&self) -> VarSet;
    /// Drops the members that do not fit.
    fn from_set(set: &VarSet) -> Self;

    /// The members below 128, if looking at them alone is quicker than at all.
    #[inline]
    fn leading(&self) -> Option<u128> {
        None
    }

    #[inline]
    fn fits_a_word(&self) -> bool {
        true
    }

    /// Too many to have a cube each: the work would be cubic in their number.
    #[inline]
    fn is_vast(&self) -> bool {
        !self.fits_a_word() && self.count() > 160
    }

    #[inline]
    fn has_several(&self) -> bool {
        self.count() > 1
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        *self = self.or(other);
    }

    #[inline]
    fn remove_all(&mut self, other: &Self) {
        *self = self.minus(other);
    }

    #[inline]
    fn put(&mut self, x: Var) {
        self.add(&Self::single(x));
    }

    #[inline]
    fn of(variables: impl IntoIterator<Item = Var>) -> Self {
        let mut set = Self::default();
        variables.into_iter().for_each(|x| set.put(x));
        set
    }
}

impl Bits for u64 {
    #[inline]
    fn single(x: Var) -> u64 {
        1u64.checked_shl(x).unwrap_or(0)
    }
    #[inline]
    fn or(&self, other: &u64) -> u64 {
        self | other
    }
    #[inline]
    fn and(&self, other: &u64) -> u64 {
        self & other
    }
    #[inline]
    fn minus(&self, other: &u64) -> u64 {
        self & !other
    }
    #[inline]
    fn meets(&self, other: &u64) -> bool {
        self & other != 0
    }
    #[inline]
    fn within(&self, other: &u64) -> bool {
        self & !other == 0
    }
    #[inline]
    fn has(&self, x: Var) -> bool {
        self.meets(&u64::single(x))
    }
    #[inline]
    fn is_none(&self) -> bool {
        *self == 0
    }
    #[inline]
    fn count(&self) -> usize {
        self.count_ones() as usize
    }
    #[inline]
    fn has_several(&self) -> bool {
        self & self.wrapping_sub(1) != 0
    }
    #[inline]
    fn members(&self) -> impl Iterator<Item = Var> {
        let mut rest = *self;
        std::iter::from_fn(move || {
            let member = (rest != 0).then(|| rest.trailing_zeros());
            rest &= rest.wrapping_sub(1);
            member
        })
    }
    #[inline]
    fn to_set(&self) -> VarSet {
        VarSet::from_word(*self)
    }
    #[inline]
    fn from_set(set: &VarSet) -> u64 {
        set.as_word().unwrap_or_else(|| u64::of(set.iter()))
    }
}

/// A set of any size, in three words up to 192 variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Wide {
    /// The members from 128 up, less 128.
    rest: VarSet,
    middle: u64,
    low: u64,
}

impl Wide {
    #[inline]
    fn combined(&self, other: &Wide, words: fn(&u64, &u64) -> u64, sets: fn(&mut VarSet, &VarSet)) -> Wide {
        let rest = match (self.rest.as_word(), other.rest.as_word()) {
            (Some(mine), Some(theirs)) => VarSet::from_word(words(&mine, &theirs)),
            _ => {
                let mut rest = self.rest.clone();
                sets(&mut rest, &other.rest);
                rest
            }
        };
        Wide { rest, middle: words(&self.middle, &other.middle), low: words(&self.low, &other.low) }
    }
}

impl Bits for Wide {
    #[inline]
    fn leading(&self) -> Option<u128> {
        Some(u128::from(self.middle) << 64 | u128::from(self.low))
    }
    #[inline]
    fn single(x: Var) -> Wide {
        Wide::of([x])
    }
    #[inline]
    fn or(&self, other: &Wide) -> Wide {
        self.combined(other, u64::or, VarSet::union_with)
    }
    #[inline]
    fn and(&self, other: &Wide) -> Wide {
        self.combined(other, u64::and, VarSet::intersect_with)
    }
    #[inline]
    fn minus(&self, other: &Wide) -> Wide {
        self.combined(other, u64::minus, VarSet::subtract)
    }
    #[inline]
    fn meets(&self, other: &Wide) -> bool {
        self.low.meets(&other.low) || self.middle.meets(&other.middle) || self.rest.meets(&other.rest)
    }
    #[inline]
    fn within(&self, other: &Wide) -> bool {
        self.low.within(&other.low) && self.middle.within(&other.middle) && self.rest.is_subset(&other.rest)
    }
    #[inline]
    fn has(&self, x: Var) -> bool {
        match x {
            ..64 => self.low.has(x),
            64..128 => self.middle.has(x - 64),
            _ => self.rest.contains(x - 128),
        }
    }
    #[inline]
    fn put(&mut self, x: Var) {
        match x {
            ..64 => self.low.put(x),
            64..128 => self.middle.put(x - 64),
            _ => self.rest.extend([x - 128]),
        }
    }
    #[inline]
    fn is_none(&self) -> bool {
        self.low | self.middle == 0 && self.rest.is_empty()
    }
    #[inline]
    fn count(&self) -> usize {
        Bits::count(&self.low) + Bits::count(&self.middle) + self.rest.len()
    }
    fn members(&self) -> impl Iterator<Item = Var> {
        self.low.members().chain(self.middle.members().map(|x| x + 64)).chain(self.rest.iter().map(|x| x + 128))
    }
    fn to_set(&self) -> VarSet {
        if self.middle == 0 && self.rest.is_empty() { self.low.to_set() } else { self.members().collect() }
    }
    fn from_set(set: &VarSet) -> Wide {
        set.as_word().map_or_else(|| Wide::of(set.iter()), |low| Wide { low, ..Wide::default() })
    }
    #[inline]
    fn fits_a_word(&self) -> bool {
        self.middle == 0 && self.rest.is_empty()
    }
}
