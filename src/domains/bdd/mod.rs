//! Reduced ordered binary decision diagrams as plain values, with the smallest level on top.

mod builder;
mod tables;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::{Var, VarSet};
pub use builder::{Builder, Image};

/// A function: one of the two constants, or a node's index plus two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ref(u32);

impl Ref {
    pub const FALSE: Ref = Ref(0);
    pub const TRUE: Ref = Ref(1);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable with its place in the order: by rank, and within a rank by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Level(u32);

impl Level {
    /// Room for far more variables than a clause may have.
    const VARIABLE_BITS: u32 = 21;
    pub const LAST_RANK: u32 = (u32::MAX >> Level::VARIABLE_BITS) - 1;
    /// That of the constants.
    const BOTTOM: Level = Level(u32::MAX);

    pub fn new(rank: u32, variable: Var) -> Level {
        debug_assert!(rank <= Level::LAST_RANK && variable >> Level::VARIABLE_BITS == 0);
        Level(rank << Level::VARIABLE_BITS | variable)
    }

    pub fn variable(self) -> Var {
        self.0 & ((1 << Level::VARIABLE_BITS) - 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Node {
    level: Level,
    low: Ref,
    high: Ref,
}

/// A Boolean function. Equal functions in one order are equal values, and a constant allocates nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bdd {
    /// In the order in which a depth-first walk, low branch first, leaves them.
    nodes: Box<[Node]>,
    root: Ref,
}

/// The constant true.
impl Default for Bdd {
    fn default() -> Bdd {
        Bdd { nodes: Box::default(), root: Ref::TRUE }
    }
}

impl Bdd {
    pub fn is_true(&self) -> bool {
        self.root == Ref::TRUE
    }

    /// How many decision nodes it has.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// That of each node.
    pub fn levels(&self) -> impl Iterator<Item = Level> {
        self.nodes.iter().map(|node| node.level)
    }

    /// Whether it depends on one of the variables.
    pub fn mentions(&self, is_sought: impl Fn(Var) -> bool) -> bool {
        self.levels().any(|level| is_sought(level.variable()))
    }

    /// A hash that is the same in every order: the function's multilinear polynomial at a fixed point.
    pub fn fingerprint(&self) -> u64 {
        let mut values: SmallVec<[u64; 64]> = SmallVec::with_capacity(self.size() + 2);
        values.extend([0, 1]);
        for node in &self.nodes {
            let point = u64::from(node.level.variable() + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let (low, high) = (values[node.low.index()], values[node.high.index()]);
            values.push(low.wrapping_add((point ^ point >> 29).wrapping_mul(high.wrapping_sub(low))));
        }
        values[self.root.index()]
    }

    fn node(&self, function: Ref) -> Node {
        let constant = Node { level: Level::BOTTOM, low: function, high: function };
        self.nodes.get(function.index().wrapping_sub(2)).copied().unwrap_or(constant)
    }

    /// Whether each model is one of `other`, where the variables that are not `open` are true.
    /// The two have one order.
    pub fn implies(&self, other: &Bdd, open: &VarSet) -> bool {
        if other.is_true() {
            return true;
        }
        let mut pending: SmallVec<[(Ref, Ref); 32]> = smallvec![(self.root, other.root)];
        let mut tried: SmallVec<[u64; 64]> = smallvec![0; ((self.size() + 2) * (other.size() + 2)).div_ceil(64)];
        while let Some((mut mine, mut theirs)) = pending.pop() {
            while mine != Ref::FALSE && theirs != Ref::TRUE {
                let pair = mine.index() * (other.size() + 2) + theirs.index();
                if theirs == Ref::FALSE {
                    return false;
                } else if tried[pair / 64] >> (pair % 64) & 1 == 1 {
                    break;
                }
                tried[pair / 64] |= 1 << (pair % 64);
                let (left, right) = (self.node(mine), other.node(theirs));
                let top = left.level.min(right.level);
                let split = |node: Node, whole| if node.level == top { (node.low, node.high) } else { (whole, whole) };
                let (left, right) = (split(left, mine), split(right, theirs));
                if open.contains(top.variable()) {
                    pending.push((left.0, right.0));
                }
                (mine, theirs) = (left.1, right.1);
            }
        }
        true
    }

    /// Whether some model agrees with the values that are given.
    pub fn is_satisfiable(&self, given: impl Fn(Var) -> Option<bool>) -> bool {
        let mut pending: SmallVec<[Ref; 16]> = smallvec![self.root];
        let mut tried = VarSet::default();
        while let Some(function) = pending.pop() {
            let Some(index) = function.0.checked_sub(2) else {
                if function == Ref::TRUE {
                    return true;
                }
                continue;
            };
            let node = self.nodes[index as usize];
            match given(node.level.variable()) {
                Some(value) => pending.push(if value { node.high } else { node.low }),
                None if tried.insert(index) => pending.extend([node.high, node.low]),
                None => {}
            }
        }
        false
    }

    /// Answers 64 questions at once, one in each bit. `allowed` says, for each of `variables` (which
    /// are in order and take in the support), in which questions it may be false and in which true.
    /// The result says in which it is false in some model that keeps to that.
    pub fn falsifiable(&self, variables: &[Level], allowed: &[[u64; 2]]) -> SmallVec<[u64; 32]> {
        // By function: its level, the questions in which it has a model, and those that reach it.
        let mut table: SmallVec<[(usize, u64, u64); 32]> = SmallVec::with_capacity(self.size() + 2);
        table.extend([(variables.len(), 0, 0), (variables.len(), u64::MAX, 0)]);
        for node in &self.nodes {
            let level = variables.partition_point(|&x| x < node.level);
            let [low, high] = allowed[level];
            table.push((level, low & table[node.low.index()].1 | high & table[node.high.index()].1, 0));
        }
        let mut falsifiable: SmallVec<[u64; 32]> = smallvec![0; variables.len()];
        let root = &mut table[self.root.index()];
        root.2 = root.1;
        falsifiable[..root.0].fill(root.1);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let (level, _, reached) = table[index + 2];
            for (value, child) in [node.low, node.high].into_iter().enumerate() {
                let child = &mut table[child.index()];
                let passing = reached & allowed[level][value] & child.1;
                if passing != 0 {
                    child.2 |= passing;
                    // A variable that the edge skips may have either value.
                    falsifiable[level + value..child.0].iter_mut().for_each(|questions| *questions |= passing);
                }
            }
        }
        falsifiable.iter_mut().zip(allowed).for_each(|(questions, [low, _])| *questions &= low);
        falsifiable
    }

    /// The other variables that are true in every model that agrees with the given values, or
    /// `None` if there is no such model.
    pub fn forced(&self, given: impl Fn(Var) -> Option<bool>) -> Option<VarSet> {
        let mut forced: SmallVec<[Option<VarSet>; 32]> = SmallVec::with_capacity(self.size() + 2);
        forced.extend([None, Some(VarSet::default())]);
        for node in &self.nodes {
            let here = match (given(node.level.variable()), &forced[node.low.index()], &forced[node.high.index()]) {
                (Some(true), _, only) | (Some(false), only, _) | (None, only, None) => only.clone(),
                (None, low, Some(high)) => {
                    let mut common = high.clone();
                    match low {
                        Some(low) => common.intersect_with(low),
                        None => common.extend([node.level.variable()]),
                    }
                    Some(common)
                }
            };
            forced.push(here);
        }
        forced.swap_remove(self.root.index())
    }
}
