//! Where each variable of a state stands in its diagram.
//!
//! Programs pass accumulators as neighbouring arguments, `p(A0, A, B0, B) :- q(A0, A1, B0, B1), ..`.
//! In the order of their numbers `A1` and `B1` come last, and the diagram multiplies with each
//! accumulator. So a new variable goes beside the one that precedes it where it is first used.
//! That depends on the code alone, so the states of one program point mostly have one order.

use serde::{Deserialize, Serialize};

use crate::domains::bdd::Level;
use crate::domains::{Var, VarSet};

/// Ranks between those of two successive variables that were never moved.
const SPACING: u32 = 8;
/// Variables from this one on stay at the bottom.
const MOVABLE: Var = Level::LAST_RANK / SPACING;

/// The default is the order of the variables' numbers, which every pattern has.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Order {
    /// By variable, as far as any was moved.
    ranks: Vec<u16>,
    /// Defined and not yet used, and so in no diagram.
    unplaced: VarSet,
}

fn usual_rank(x: Var) -> u32 {
    x.saturating_mul(SPACING).min(Level::LAST_RANK)
}

/// The level of `x` in the default order.
pub(super) fn usual_level(x: Var) -> Level {
    Level::new(usual_rank(x), x)
}

impl Order {
    fn rank(&self, x: Var) -> u32 {
        self.ranks.get(x as usize).map_or_else(|| usual_rank(x), |&rank| rank.into())
    }

    pub fn level(&self, x: Var) -> Level {
        Level::new(self.rank(x), x)
    }

    /// Whether the two surely give each variable the same level.
    pub fn is_same(&self, other: &Order) -> bool {
        self.ranks == other.ranks
    }

    /// Lets `x`, which is not in the diagram, move when it is next used.
    pub fn release(&mut self, x: Var) {
        if x < MOVABLE {
            self.unplaced.insert(x);
        }
    }

    /// Leaves the variables where they are.
    pub fn pin(&mut self, variables: &VarSet) {
        self.unplaced.subtract(variables);
    }

    fn set_rank(&mut self, x: Var, rank: u32) {
        self.ranks.extend((self.ranks.len() as Var..=x).map(|y| usual_rank(y) as u16));
        self.ranks[x as usize] = rank.min(Level::LAST_RANK) as u16;
        self.unplaced.remove(x);
    }

    /// Places those of `used` that are new. A run of them takes successive ranks, so that each can
    /// later have neighbours of its own.
    pub fn place(&mut self, used: impl Iterator<Item = Var> + Clone) {
        if self.unplaced.is_empty() {
            return;
        }
        let anchor = used.clone().find(|&x| !self.unplaced.contains(x)).or_else(|| used.clone().next());
        let mut rank = anchor.map_or(0, |x| self.rank(x));
        for x in used {
            if self.unplaced.contains(x) {
                self.set_rank(x, rank);
                rank += 1;
            } else {
                rank = self.rank(x);
            }
        }
    }

    /// Places what only `other` has placed, as that has.
    pub fn adopt(&mut self, other: &Order) {
        for x in self.unplaced.difference(&other.unplaced).iter() {
            self.set_rank(x, other.rank(x));
        }
    }
}
