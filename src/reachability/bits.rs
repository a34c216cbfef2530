//! Sparse sets of numbers that are cheap to share and to unite.

use std::ops::Range;
use std::sync::Arc;

/// The words that are not zero, each with its position, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bits(Arc<[(u32, u64)]>);

impl Bits {
    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn word(&self, position: u32) -> u64 {
        self.0.binary_search_by_key(&position, |entry| entry.0).map_or(0, |found| self.0[found].1)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(position, mut word)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(position * 64 + bit)
            })
        })
    }
}

/// Collects a union.
#[derive(Debug, Default)]
pub(super) struct Union {
    words: Vec<u64>,
    used: Vec<u32>,
    /// The longest set added. The union is often just that, and then shares it.
    longest: Bits,
}

impl Union {
    #[inline]
    fn add_word(&mut self, position: u32, word: u64) {
        if self.words.len() <= position as usize {
            self.words.resize(position as usize + 1, 0);
        }
        let old = &mut self.words[position as usize];
        if *old == 0 && word != 0 {
            self.used.push(position);
        }
        *old |= word;
    }

    pub fn insert(&mut self, member: u32) {
        self.add_word(member / 64, 1 << (member % 64));
    }

    pub fn add(&mut self, set: &Bits) {
        if set.is_empty() || Arc::ptr_eq(&set.0, &self.longest.0) {
            return;
        }
        let shorter =
            if set.0.len() > self.longest.0.len() { &std::mem::replace(&mut self.longest, set.clone()) } else { set };
        shorter.0.iter().for_each(|&(position, word)| self.add_word(position, word));
    }

    /// Adds the members of `set` within `range` that `old` lacks.
    pub fn add_new(&mut self, set: &Bits, old: &Bits, range: Range<u32>) {
        let first = set.0.partition_point(|entry| entry.0 < range.start / 64);
        for &(position, word) in set.0[first..].iter().take_while(|entry| entry.0 * 64 < range.end) {
            let below = |limit: u32| u64::MAX.checked_shl(limit.saturating_sub(position * 64)).map_or(!0, |rest| !rest);
            self.add_word(position, word & below(range.end) & !below(range.start) & !old.word(position));
        }
    }

    /// The union so far. The collector is empty afterwards.
    pub fn take(&mut self) -> Bits {
        let longest = std::mem::take(&mut self.longest);
        if self.used.is_empty() {
            return longest;
        }
        longest.0.iter().for_each(|&(position, word)| self.add_word(position, word));
        let words = &mut self.words;
        let is_longest = self.used.len() == longest.0.len()
            && longest.0.iter().all(|&(position, word)| words[position as usize] == word);
        if is_longest {
            self.used.drain(..).for_each(|position| words[position as usize] = 0);
            return longest;
        }
        self.used.sort_unstable();
        Bits(self.used.drain(..).map(|position| (position, std::mem::take(&mut words[position as usize]))).collect())
    }
}
