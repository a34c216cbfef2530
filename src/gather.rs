//! Filling small vectors. `SmallVec`'s own `Extend` is not inlined, and took a tenth of an analysis.

use smallvec::{Array, SmallVec};

pub trait Gather: Iterator + Sized {
    /// As `collect`.
    #[inline(always)]
    fn gather<A: Array<Item = Self::Item>>(self) -> SmallVec<A> {
        let mut all = SmallVec::new();
        all.push_all(self);
        all
    }
}

impl<I: Iterator> Gather for I {}

pub trait PushAll<T> {
    /// As `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<A: Array> PushAll<A::Item> for SmallVec<A> {
    #[inline(always)]
    fn push_all(&mut self, items: impl IntoIterator<Item = A::Item>) {
        for item in items {
            self.push(item);
        }
    }
}
