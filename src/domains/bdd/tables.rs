//! The two hash tables of a builder. Most diagrams are tiny, so both start small each time, and
//! their size never depends on an earlier diagram.

use super::{Level, Node, Ref};

const FIRST_SIZE: usize = 256;

#[inline]
fn slot([a, b, c]: [u32; 3], size: usize) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        ^ u64::from(c).wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
    (mixed >> (u64::BITS - size.trailing_zeros())) as usize
}

/// Each node once, after the two constants, whose level is below all others.
#[derive(Default)]
pub(super) struct Nodes {
    /// With the next node of its bucket.
    entries: Vec<(Node, Ref)>,
    buckets: Vec<Ref>,
}

impl Nodes {
    pub fn reset(&mut self) {
        let constant = |value| (Node { level: Level::BOTTOM, low: value, high: value }, Ref::FALSE);
        self.entries.clear();
        self.entries.extend([Ref::FALSE, Ref::TRUE].map(constant));
        self.buckets.clear();
        self.buckets.resize(FIRST_SIZE, Ref::FALSE);
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, function: Ref) -> Node {
        self.entries[function.index()].0
    }

    #[inline]
    pub fn intern(&mut self, node: Node) -> Ref {
        let bucket = slot([node.level.0, node.low.0, node.high.0], self.buckets.len());
        let first = self.buckets[bucket];
        let mut candidate = first;
        while candidate != Ref::FALSE {
            let (known, next) = self.entries[candidate.index()];
            if known == node {
                return candidate;
            }
            candidate = next;
        }
        let new = Ref(self.entries.len() as u32);
        self.entries.push((node, first));
        self.buckets[bucket] = new;
        if 2 * self.entries.len() > self.buckets.len() {
            self.grow();
        }
        new
    }

    #[cold]
    fn grow(&mut self) {
        let size = 8 * self.buckets.len();
        self.buckets.clear();
        self.buckets.resize(size, Ref::FALSE);
        for (index, (node, next)) in self.entries.iter_mut().enumerate().skip(2) {
            let bucket = slot([node.level.0, node.low.0, node.high.0], size);
            *next = std::mem::replace(&mut self.buckets[bucket], Ref(index as u32));
        }
    }
}

/// Results by their operands, of which the first is never false. A collision forgets the older one.
#[derive(Default)]
pub(super) struct Results {
    slots: Vec<([Ref; 3], Ref)>,
    stored: usize,
}

const VACANT: ([Ref; 3], Ref) = ([Ref::FALSE; 3], Ref::FALSE);

impl Results {
    pub fn reset(&mut self) {
        if self.stored > 0 || self.slots.is_empty() {
            self.slots.clear();
            self.slots.resize(FIRST_SIZE, VACANT);
            self.stored = 0;
        }
    }

    #[inline]
    pub fn get(&self, operands: [Ref; 3]) -> Option<Ref> {
        let (known, result) = self.slots[slot(operands.map(|operand| operand.0), self.slots.len())];
        (known == operands).then_some(result)
    }

    #[inline]
    pub fn insert(&mut self, operands: [Ref; 3], result: Ref) {
        self.stored += 1;
        if self.stored > self.slots.len() {
            self.grow();
        }
        let index = slot(operands.map(|operand| operand.0), self.slots.len());
        self.slots[index] = (operands, result);
    }

    /// A slot is the top bits of a hash, so an entry only moves up, to where the others have left.
    #[cold]
    fn grow(&mut self) {
        let (old, size) = (self.slots.len(), 4 * self.slots.len());
        self.slots.resize(size, VACANT);
        for index in (0..old).rev() {
            let entry = std::mem::replace(&mut self.slots[index], VACANT);
            if entry != VACANT {
                self.slots[slot(entry.0.map(|operand| operand.0), size)] = entry;
            }
        }
    }
}
