//! PS+POS+LIN (Fecht and Seidl): pair-sharing and linearity with Pos, each sharpening the other.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::js::Js;
use super::pos::Pos;
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

/// How many diagrams of the largest size one round of sharpening may read.
const SHARPENING_PASSES: usize = 64;
/// How many variables one walk of the diagram serves.
const QUESTIONS: Var = u64::BITS;

/// The two parts agree on which variables are ground.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PsPos {
    sharing: Js,
    pos: Pos,
}

/// The members from `first` on, as far as a word holds them.
fn word_from(set: &VarSet, first: Var) -> u64 {
    match set.as_word() {
        Some(word) if first == 0 => word,
        _ => (0..QUESTIONS).filter(|&bit| set.contains(first + bit)).map(|bit| 1 << bit).sum(),
    }
}

impl PsPos {
    fn exchange_groundness(&mut self) {
        self.pos.make_ground(&self.pos.nonground().difference(self.sharing.nonground()));
        self.sharing.make_ground(&self.sharing.nonground().difference(self.pos.nonground()));
    }

    /// The variables that hold one run-time variable share pairwise, and are the non-ground ones
    /// of a model. So `x` is ground unless some model has it non-ground and all that it cannot
    /// reach ground, and it shares with nothing that is ground in all those models.
    fn sharpen(&mut self, work: &mut Work) {
        loop {
            self.exchange_groundness();
            let dependencies = self.pos.dependencies();
            if dependencies.is_true() {
                return;
            }
            let reads = dependencies.size().saturating_mul(self.pos.nonground().len());
            if reads > self.pos.node_limit(work).saturating_mul(SHARPENING_PASSES) {
                work.widened = true;
                return;
            }
            let levels = self.pos.levels();
            let mut firsts: SmallVec<[Var; 32]> = self.pos.nonground().iter().map(|x| x - x % QUESTIONS).collect();
            firsts.dedup();
            let mut changed = false;
            for first in firsts {
                // Sharing is symmetric: `y` may be non-ground in the questions of those that it reaches.
                let allow = |y: Var| {
                    let own = y.checked_sub(first).and_then(|bit| 1u64.checked_shl(bit)).unwrap_or(0);
                    [own | self.sharing.partners(y).map_or(0, |row| word_from(row, first)), !own]
                };
                let allowed: SmallVec<[[u64; 2]; 32]> = levels.iter().map(|level| allow(level.variable())).collect();
                let possible = dependencies.falsifiable(&levels, &allowed);
                for ((level, &[before, _]), &after) in levels.iter().zip(&allowed).zip(&possible) {
                    if before != after {
                        let y = level.variable();
                        let apart: VarSet = VarSet::from_word(before & !after).iter().map(|i| first + i).collect();
                        if apart.contains(y) {
                            self.sharing.make_ground(&VarSet::from_iter([y]));
                        } else {
                            self.sharing.separate(y, &apart);
                        }
                        changed = true;
                    }
                }
            }
            if !changed {
                return;
            }
        }
    }

    /// Applies an operation to Pos first: what that grounds then links nothing and repeats nothing.
    fn narrow(
        &mut self,
        work: &mut Work,
        on_pos: impl FnOnce(&mut Pos, &mut Work) -> bool,
        on_sharing: impl FnOnce(&mut Js, &mut Work) -> bool,
    ) -> bool {
        if !on_pos(&mut self.pos, work) {
            return false;
        }
        self.exchange_groundness();
        if !on_sharing(&mut self.sharing, work) {
            return false;
        }
        self.sharpen(work);
        true
    }
}

// An operation that binds and tests nothing leaves each pair its model, and so needs no sharpening.
impl Domain for PsPos {
    fn unused() -> Self {
        PsPos::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        self.sharing.define(x, value, work);
        self.pos.define(x, value, work);
    }

    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        self.sharing.forget(variables, work);
        self.pos.forget(variables, work);
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        self.narrow(work, |pos, work| pos.unify(x, term, work), |sharing, work| sharing.unify(x, term, work))
    }

    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        self.narrow(work, |pos, work| pos.assume(x, property, work), |sharing, work| sharing.assume(x, property, work))
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        PsPos { sharing: self.sharing.project(arguments, work), pos: self.pos.project(arguments, work) }
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        self.narrow(
            work,
            |pos, work| pos.extend(arguments, &success.pos, work),
            |sharing, work| sharing.extend(arguments, &success.sharing, work),
        )
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        self.sharing.join(&other.sharing, work) | self.pos.join(&other.pos, work)
    }

    fn covers(&self, other: &Self, work: &mut Work) -> bool {
        self.sharing.covers(&other.sharing, work) && self.pos.covers(&other.pos, work)
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        self.sharing.knows(x, property)
    }

    fn size(&self) -> u64 {
        4 * self.sharing.size()
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        self.sharing.facts(terms)
    }
}
