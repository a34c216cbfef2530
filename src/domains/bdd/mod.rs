//! Reduced ordered binary decision diagrams as plain values, with the smallest variable on top.

mod builder;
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Node {
    variable: Var,
    low: Ref,
    high: Ref,
}

/// A Boolean function. Equal functions are equal values, and a constant allocates nothing.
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

    /// The variables on which it depends.
    pub fn support(&self) -> VarSet {
        self.nodes.iter().map(|node| node.variable).collect()
    }

    /// Whether each model is one of `other`, where the variables that are not `open` are true.
    pub fn implies(&self, other: &Bdd, open: &VarSet) -> bool {
        let node = |bdd: &Bdd, function: Ref| function.0.checked_sub(2).map(|index| bdd.nodes[index as usize]);
        let mut pending: SmallVec<[(Ref, Ref); 32]> = smallvec![(self.root, other.root)];
        let mut tried = vec![0u64; ((self.size() + 2) * (other.size() + 2)).div_ceil(64)];
        while let Some((mine, theirs)) = pending.pop() {
            let pair = mine.index() * (other.size() + 2) + theirs.index();
            if mine == Ref::FALSE || theirs == Ref::TRUE || tried[pair / 64] >> (pair % 64) & 1 == 1 {
                continue;
            } else if theirs == Ref::FALSE {
                return false;
            }
            tried[pair / 64] |= 1 << (pair % 64);
            let (left, right) = (node(self, mine), node(other, theirs));
            let top = left.iter().chain(&right).map(|node| node.variable).min();
            let split = |node: Option<Node>, whole| {
                node.filter(|node| Some(node.variable) == top).map_or((whole, whole), |node| (node.low, node.high))
            };
            let (left, right) = (split(left, mine), split(right, theirs));
            pending.push((left.1, right.1));
            if top.is_some_and(|variable| open.contains(variable)) {
                pending.push((left.0, right.0));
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
            match given(node.variable) {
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
    pub fn falsifiable(&self, variables: &[Var], allowed: &[[u64; 2]]) -> SmallVec<[u64; 32]> {
        // By function: its level, the questions in which it has a model, and those that reach it.
        let mut table: SmallVec<[(usize, u64, u64); 32]> = SmallVec::with_capacity(self.size() + 2);
        table.extend([(variables.len(), 0, 0), (variables.len(), u64::MAX, 0)]);
        for node in &self.nodes {
            let level = variables.partition_point(|&x| x < node.variable);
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
            let here = match (given(node.variable), &forced[node.low.index()], &forced[node.high.index()]) {
                (Some(true), _, only) | (Some(false), only, _) | (None, only, None) => only.clone(),
                (None, low, Some(high)) => {
                    let mut common = high.clone();
                    match low {
                        Some(low) => common.intersect_with(low),
                        None => common.extend([node.variable]),
                    }
                    Some(common)
                }
            };
            forced.push(here);
        }
        forced.swap_remove(self.root.index())
    }
}
