//! Interned lists of types. A program has far fewer of them than it has calls and points.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::types::Type;

/// A [`TypeList`](super::TypeList) that is kept for long.
pub type SharedList = Arc<[Type]>;

index_vec::define_index_type! { pub struct ListId = u32; }

#[derive(Default)]
pub struct Lists(IndexSet<SharedList, ahash::RandomState>);

impl Lists {
    pub fn id(&mut self, list: &[Type]) -> ListId {
        ListId::new(self.0.get_index_of(list).unwrap_or_else(|| self.0.insert_full(list.into()).0))
    }

    pub fn shared(&mut self, list: &[Type]) -> SharedList {
        let id = self.id(list);
        self.0[id.index()].clone()
    }
}
