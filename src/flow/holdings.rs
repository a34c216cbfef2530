//! Which vertices each variable of the code ever holds, and so which taints it has.

use ahash::HashMap;
use index_vec::index_vec;

use super::spread::Spread;
use super::token::Vertex;
use crate::domains::Var;
use crate::normaliser::{Holder, Site, Taint};

index_vec::define_index_type! {
    /// Something that holds terms: a cell of a clause, or a holder of the normaliser's.
    pub struct Holding = u32;
}

#[derive(Default)]
pub struct Holdings {
    count: u32,
    vertices: Vec<(Holding, Vertex)>,
    /// The first holds all that the second does.
    parts: Vec<(Holding, Holding)>,
    holders: HashMap<(Option<Site>, Holder), Holding>,
    /// For the clause at hand.
    slots: Vec<(Var, Holding)>,
    /// The goal at hand.
    pub user: Option<Holding>,
}

impl Holdings {
    pub fn add(&mut self) -> Holding {
        self.count += 1;
        Holding::from_raw(self.count - 1)
    }

    pub fn of(&mut self, site: Option<Site>, holder: Holder) -> Holding {
        let count = &mut self.count;
        *self.holders.entry((site, holder)).or_insert_with(|| {
            *count += 1;
            Holding::from_raw(*count - 1)
        })
    }

    pub fn holds(&mut self, holding: Holding, vertex: Vertex) {
        self.vertices.push((holding, vertex));
    }

    pub fn contains(&mut self, whole: Holding, part: Holding) {
        self.parts.push((whole, part));
    }

    pub fn is_in_slot(&mut self, holding: Holding, slot: Var) {
        self.slots.push((slot, holding));
        self.is_used(holding);
    }

    pub fn is_used(&mut self, holding: Holding) {
        self.parts.extend(self.user.map(|user| (user, holding)));
    }

    /// Ends a clause, whose slots stand for these holders.
    pub fn name_slots(&mut self, caller: Option<Site>, holders: &[(Var, Holder)]) {
        let mut slots = std::mem::take(&mut self.slots);
        slots.sort_unstable();
        for &(slot, holder) in holders.iter().filter(|it| it.1 != Holder::Goal) {
            let (whole, first) = (self.of(caller, holder), slots.partition_point(|it| it.0 < slot));
            self.parts.extend(slots[first..].iter().take_while(|it| it.0 == slot).map(|it| (whole, it.1)));
        }
    }

    /// Only the holders that have some taint.
    pub fn taints(&self, spread: &Spread) -> HashMap<(Option<Site>, Holder), Taint> {
        let mut taints = index_vec![Taint::empty(); self.count as usize];
        let tainted = self.vertices.iter().map(|&(holding, vertex)| (holding, spread.marks(vertex).taint()));
        let mut pending: Vec<(Holding, Taint)> = tainted.filter(|it| !it.1.is_empty()).collect();
        let wholes = Grouped::new(taints.len(), self.parts.iter().map(|&(whole, part)| (part.index(), whole.raw())));
        while let Some((holding, taint)) = pending.pop() {
            let own: &mut Taint = &mut taints[holding];
            if !own.contains(taint) {
                *own |= taint;
                pending.extend(wholes.of(holding.index()).iter().map(|&whole| (Holding::from_raw(whole), taint)));
            }
        }
        self.holders.iter().map(|(&holder, &holding)| (holder, taints[holding])).filter(|it| !it.1.is_empty()).collect()
    }
}

/// Numbers, by a key that is below some count.
struct Grouped {
    starts: Vec<u32>,
    numbers: Vec<u32>,
}

impl Grouped {
    fn new(count: usize, pairs: impl Iterator<Item = (usize, u32)> + Clone) -> Grouped {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(key, _)| starts[key] += 1);
        (1..=count).for_each(|key| starts[key] += starts[key - 1]);
        let mut numbers = vec![0; starts[count] as usize];
        for (key, number) in pairs {
            starts[key] -= 1;
            numbers[starts[key] as usize] = number;
        }
        Grouped { starts, numbers }
    }

    fn of(&self, key: usize) -> &[u32] {
        &self.numbers[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
