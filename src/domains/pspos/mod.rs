//! PS+POS+LIN (Fecht and Seidl): pair-sharing and linearity with Pos, each sharpening the other.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::js::Js;
use super::pos::Pos;
use super::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};

/// How many diagrams of the largest size one round of sharpening may read.
const SHARPENING_PASSES: usize = 64;

/// The two parts agree on which variables are ground.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PsPos {
    sharing: Js,
    pos: Pos,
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
            let (support, mut changed) = (dependencies.support(), false);
            for x in self.pos.nonground().iter() {
                let reach = self.sharing.reach(x);
                if !reach.meets(&support) {
                    continue;
                }
                match dependencies.forced(|y| if y == x { Some(false) } else { (!reach.contains(y)).then_some(true) }) {
                    Some(apart) if apart.is_empty() => continue,
                    Some(apart) => self.sharing.separate(x, &apart),
                    None => self.sharing.make_ground(&VarSet::from_iter([x])),
                }
                changed = true;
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

    fn knows(&self, x: Var, property: Property) -> bool {
        self.sharing.knows(x, property)
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        self.sharing.facts(terms)
    }
}
