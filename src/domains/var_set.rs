//! Sets of variables: one machine word, and a bit set for what does not fit.

use std::fmt;

use bit_set::BitSet;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Var;

const WORD: Var = u64::BITS;

/// A set of variables. It allocates only for members from 64 up.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarSet {
    /// The members from 64 up, less 64. Never empty, so that equal sets look alike.
    high: Option<Box<BitSet>>,
    low: u64,
}

impl VarSet {
    /// The set whose members are the bits of `word`.
    #[inline]
    pub fn from_word(word: u64) -> VarSet {
        VarSet { high: None, low: word }
    }

    /// The members as bits, if all are below 64.
    #[inline]
    pub fn as_word(&self) -> Option<u64> {
        self.high.is_none().then_some(self.low)
    }

    /// Whether `x` is a member.
    #[inline]
    pub fn contains(&self, x: Var) -> bool {
        match x.checked_sub(WORD) {
            None => self.low >> x & 1 == 1,
            Some(bit) => self.high.as_ref().is_some_and(|high| high.contains(bit as usize)),
        }
    }

    /// Adds `x`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, x: Var) -> bool {
        match x.checked_sub(WORD) {
            None => {
                let new = self.low >> x & 1 == 0;
                self.low |= 1 << x;
                new
            }
            Some(bit) => self.high.get_or_insert_default().insert(bit as usize),
        }
    }

    /// Takes `x` out.
    #[inline]
    pub fn remove(&mut self, x: Var) {
        match x.checked_sub(WORD) {
            None => self.low &= !(1 << x),
            Some(bit) => self.shrink_high(|high| {
                high.remove(bit as usize);
            }),
        }
    }

    #[inline]
    fn shrink_high(&mut self, shrink: impl FnOnce(&mut BitSet)) {
        if let Some(high) = &mut self.high {
            shrink(high);
            if high.is_empty() {
                self.high = None;
            }
        }
    }

    /// Whether it has no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    /// A variable that is no member: the least, if that is quick to find.
    #[inline]
    pub(crate) fn absent(&self) -> Var {
        match (self.low.trailing_ones(), &self.high) {
            (WORD, Some(high)) => WORD + high.get_ref().len() as Var,
            (least, _) => least,
        }
    }

    /// How many members it has.
    #[inline]
    pub fn len(&self) -> usize {
        self.low.count_ones() as usize + self.high.as_ref().map_or(0, |high| high.count())
    }

    /// Adds the members of `other`.
    #[inline]
    pub fn union_with(&mut self, other: &VarSet) {
        self.low |= other.low;
        if let Some(theirs) = &other.high {
            self.high.get_or_insert_default().union_with(theirs);
        }
    }

    /// Keeps the members that `other` has too.
    #[inline]
    pub fn intersect_with(&mut self, other: &VarSet) {
        self.low &= other.low;
        match &other.high {
            Some(theirs) => self.shrink_high(|high| high.intersect_with(theirs)),
            None => self.high = None,
        }
    }

    /// Takes the members of `other` out.
    #[inline]
    pub fn subtract(&mut self, other: &VarSet) {
        self.low &= !other.low;
        if let Some(theirs) = &other.high {
            self.shrink_high(|high| high.difference_with(theirs));
        }
    }

    /// The members that `other` lacks.
    #[inline]
    pub fn difference(&self, other: &VarSet) -> VarSet {
        let mut rest = self.clone();
        rest.subtract(other);
        rest
    }

    /// Whether the two have a member in common.
    #[inline]
    pub fn meets(&self, other: &VarSet) -> bool {
        self.low & other.low != 0
            || matches!((&self.high, &other.high), (Some(mine), Some(theirs)) if !mine.is_disjoint(theirs))
    }

    /// Whether `other` has every member.
    #[inline]
    pub fn is_subset(&self, other: &VarSet) -> bool {
        self.low & !other.low == 0
            && self.high.as_ref().is_none_or(|mine| other.high.as_ref().is_some_and(|theirs| mine.is_subset(theirs)))
    }

    /// The members, smallest first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Var> {
        let mut low = self.low;
        let mut high = self.high.as_ref().map(|high| high.iter());
        std::iter::from_fn(move || {
            if low == 0 {
                return high.as_mut()?.next().map(|bit| bit as Var + WORD);
            }
            let member = low.trailing_zeros();
            low &= low - 1;
            Some(member)
        })
    }
}

impl Extend<Var> for VarSet {
    #[inline]
    fn extend<I: IntoIterator<Item = Var>>(&mut self, members: I) {
        for member in members {
            self.insert(member);
        }
    }
}

impl FromIterator<Var> for VarSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Var>>(members: I) -> VarSet {
        let mut set = VarSet::default();
        set.extend(members);
        set
    }
}

impl fmt::Debug for VarSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

impl Serialize for VarSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let high: Vec<Var> = self.iter().filter(|&member| member >= WORD).collect();
        (self.low, high).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for VarSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<VarSet, D::Error> {
        let (low, high) = <(u64, Vec<Var>)>::deserialize(deserializer)?;
        let mut set = VarSet::from_word(low);
        set.extend(high);
        Ok(set)
    }
}
