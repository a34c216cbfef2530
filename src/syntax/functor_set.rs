//! A set of names with arities that is quick enough to ask at every node of a program.

use super::Atom;

#[derive(Debug, Default)]
pub struct FunctorSet {
    /// By the index of the name, a bit for each small arity.
    arities: Vec<u16>,
    others: ahash::HashSet<(Atom, u32)>,
}

impl FunctorSet {
    #[inline]
    pub fn contains(&self, name: Atom, arity: u32) -> bool {
        match 1u16.checked_shl(arity) {
            Some(bit) => self.arities.get(name.index()).is_some_and(|all| all & bit != 0),
            None => self.others.contains(&(name, arity)),
        }
    }

    /// Says whether it is new.
    #[inline]
    pub fn insert(&mut self, name: Atom, arity: u32) -> bool {
        let Some(bit) = 1u16.checked_shl(arity) else { return self.others.insert((name, arity)) };
        self.arities.resize(self.arities.len().max(name.index() + 1), 0);
        let all = &mut self.arities[name.index()];
        std::mem::replace(all, *all | bit) & bit == 0
    }
}
