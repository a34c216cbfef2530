//! Sets of variables of two widths behind one interface.

use std::fmt::Debug;
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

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

impl Bits for VarSet {
    fn single(x: Var) -> VarSet {
        VarSet::from_iter([x])
    }
    fn or(&self, other: &VarSet) -> VarSet {
        let mut union = self.clone();
        union.union_with(other);
        union
    }
    fn and(&self, other: &VarSet) -> VarSet {
        let mut common = self.clone();
        common.intersect_with(other);
        common
    }
    fn minus(&self, other: &VarSet) -> VarSet {
        self.difference(other)
    }
    fn meets(&self, other: &VarSet) -> bool {
        VarSet::meets(self, other)
    }
    fn within(&self, other: &VarSet) -> bool {
        self.is_subset(other)
    }
    fn has(&self, x: Var) -> bool {
        self.contains(x)
    }
    fn is_none(&self) -> bool {
        self.is_empty()
    }
    fn count(&self) -> usize {
        self.len()
    }
    fn members(&self) -> impl Iterator<Item = Var> {
        self.iter()
    }
    fn to_set(&self) -> VarSet {
        self.clone()
    }
    fn from_set(set: &VarSet) -> VarSet {
        set.clone()
    }
    fn add(&mut self, other: &VarSet) {
        self.union_with(other);
    }
    fn remove_all(&mut self, other: &VarSet) {
        self.subtract(other);
    }
    fn put(&mut self, x: Var) {
        self.insert(x);
    }
}
