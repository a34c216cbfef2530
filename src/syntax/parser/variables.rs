//! Numbers the variables of a clause.

use std::collections::HashMap;

use crate::syntax::Atom;

/// So many names are searched in turn, and the rest are hashed.
const FEW: usize = 24;

#[derive(Debug, Default)]
pub(super) struct Variables {
    count: u32,
    named: Vec<(u32, Atom)>,
    later: HashMap<Atom, u32, ahash::RandomState>,
}

impl Variables {
    pub fn clear(&mut self) {
        self.count = 0;
        self.named.clear();
        if !self.later.is_empty() {
            self.later = HashMap::default();
        }
    }

    pub fn fresh(&mut self) -> u32 {
        self.count += 1;
        self.count - 1
    }

    pub fn named(&mut self, name: Atom) -> u32 {
        if let Some(&(number, _)) = self.named.iter().take(FEW).find(|&&(_, known)| known == name) {
            return number;
        }
        if self.named.len() >= FEW {
            let number = *self.later.entry(name).or_insert(self.count);
            if number < self.count {
                return number;
            }
        }
        self.named.push((self.count, name));
        self.fresh()
    }

    pub fn summary(&self) -> (u32, Vec<(u32, Atom)>) {
        (self.count, self.named.clone())
    }
}
