//! What `best` knows of the leaves under its structure: set-sharing, freeness, linearity, Pos, and which
//! terms are surely bound, each sharpening the others.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::frs::FrsOver;
use super::pos::Pos;
use super::sharing::{Adaptive, Bits, Resize, Wide};
use super::{Cell, Domain, Facts, Projection, Property, Term, Terms, Value, Var, Work};

/// A join of more non-ground variables than this makes no disjunction, and a state with twice as many
/// drops its own. Beyond that Pos took most of the time on real programs, and proved nothing more.
fn most_in_pos(work: &Work) -> usize {
    work.budget / 8
}

pub type Best = Adaptive<BestOver<u64>, BestOver<Wide>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct BestOver<B: Bits> {
    frs: FrsOver<B>,
    /// Not ground, and surely no variables.
    bound: B,
    /// `None` while Pos knows only what the sharing groups imply, which it does until a join gives it
    /// a disjunction.
    pos: Option<Box<Pos>>,
}

impl<B: Bits> BestOver<B> {
    #[inline]
    fn nonground(&self) -> &B {
        self.frs.sharing.nonground()
    }

    #[inline]
    fn is_bound(&self, term: Term<'_>) -> bool {
        term.as_var().is_none_or(|x| self.knows(x, Property::Bound))
    }

    fn implied_pos(&self, work: &mut Work) -> Pos {
        quietly(work, |work| {
            Pos::from_groups(self.frs.sharing.cubes().map(|cube| (cube.must.to_set(), cube.may.to_set())), work)
        })
    }

    fn full_pos(&self, work: &mut Work) -> Cow<'_, Pos> {
        self.pos.as_deref().map_or_else(|| Cow::Owned(self.implied_pos(work)), Cow::Borrowed)
    }

    /// Keeps Pos only if it says more than the groups do.
    fn set_pos(&mut self, mut pos: Pos, work: &mut Work) {
        self.pos = None;
        if !pos.dependencies().is_true() {
            let implied = self.implied_pos(work);
            pos.conjoin(&implied, work);
            self.pos = (pos != implied).then(|| Box::new(pos));
        }
    }

    /// Lets the components sharpen one another.
    #[inline]
    fn reduce(&mut self) -> bool {
        if self.pos.is_some() && !self.reduce_with_pos() {
            return false;
        }
        self.bound = self.bound.and(self.nonground());
        !self.bound.meets(&self.frs.free)
    }

    fn reduce_with_pos(&mut self) -> bool {
        let Some(pos) = self.pos.as_deref_mut() else { return true };
        loop {
            pos.make_ground(&pos.nonground().difference(&self.frs.sharing.nonground().to_set()));
            // A free variable is not ground, which may leave one way to meet a disjunction.
            let Some(forced) = pos.dependencies().forced(|x| self.frs.free.has(x).then_some(false)) else {
                return false;
            };
            pos.make_ground(&forced);
            let ground = self.frs.sharing.nonground().minus(&B::from_set(pos.nonground()));
            self.frs.sharing.drop_relevant(&ground);
            self.frs.sharing.retain(|cube| pos.admits(&cube.must.to_set(), &cube.may.to_set()));
            if self.frs.sharing.nonground().count() == pos.nonground().len() {
                break;
            }
        }
        if pos.dependencies().is_true() {
            self.pos = None;
        }
        self.frs.settle()
    }

    /// Whether the term is a functor whose arguments are different new variables.
    fn is_skeleton(&self, term: Term<'_>) -> bool {
        let is_new = |cell: &Cell| matches!(*cell, Cell::Var(y) if self.frs.is_new(y));
        matches!(term.root(), Cell::Functor(_))
            && term.0[1..].iter().all(is_new)
            && B::of(term.variables()).count() == term.0.len() - 1
    }

    fn restrict(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let frs = self.frs.restrict(arguments, work);
        let mut bound = B::default();
        if !frs.sharing.nonground().is_none() {
            bound = B::of((0..).zip(arguments.iter()).filter(|(_, term)| self.is_bound(*term)).map(|(i, _)| i));
        }
        BestOver { bound: bound.and(frs.sharing.nonground()), frs, pos: None }
    }
}

/// Pos is a refinement here: dropping it is no widening of what `best` promises.
fn quietly<R>(work: &mut Work, action: impl FnOnce(&mut Work) -> R) -> R {
    action(&mut work.clone())
}

impl<B: Bits> Domain for BestOver<B> {
    const READS_CONTROL: bool = true;
    const TELLS_NEW: bool = true;

    fn unused() -> Self {
        BestOver::default()
    }

    #[inline]
    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        self.frs.define(x, value, work);
        if matches!(value, Value::Term(term) if self.is_bound(term)) && self.nonground().has(x) {
            self.bound.put(x);
        }
        if let Some(pos) = &mut self.pos {
            pos.define(x, value, work);
        }
    }

    #[inline]
    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        self.frs.forget(variables, work);
        self.bound = self.bound.and(self.nonground());
        if let Some(pos) = &mut self.pos {
            pos.forget(variables, work);
            self.pos.take_if(|pos| pos.dependencies().is_true());
        }
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        let was_bound = self.knows(x, Property::Bound);
        // Taking a bound term apart binds nothing in it.
        let untouched = (was_bound && self.is_skeleton(term)).then(|| (self.frs.free.clone(), self.frs.repeat.clone()));
        if was_bound || self.is_bound(term) {
            self.bound.add(&B::of(term.as_var().into_iter().chain([x])));
        }
        if !self.frs.unify(x, term, work) {
            return false;
        }
        if let Some((free, repeat)) = untouched {
            let parts = B::of(term.variables());
            self.frs.free = free.minus(&parts);
            self.frs.repeat = self.frs.repeat.and(&repeat.or(&parts));
        }
        self.pos.as_mut().is_none_or(|pos| pos.unify(x, term, work)) && self.frs.settle() && self.reduce()
    }

    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        if matches!(property, Property::Bound | Property::Compound) {
            self.bound.put(x);
        }
        self.frs.assume(x, property, work) && self.reduce()
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let mut pattern = self.restrict(arguments, work);
        if matches!(work.projection, Projection::Call { .. }) && pattern.frs.repeat.has_several() {
            // Just how terms that repeat variables overlap would multiply call patterns, and proves next to nothing.
            pattern.frs.sharing.loosen(&pattern.frs.repeat);
        }
        pattern.frs.sharing.make_canonical();
        if let Some(pos) = self.pos.as_ref().filter(|_| pattern.nonground().has_several()) {
            pattern.set_pos(pos.project(arguments, work), work);
        }
        pattern
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        if self.nonground().count() > 2 * most_in_pos(work) {
            self.pos = None;
        } else if self.pos.is_some() || success.pos.is_some() {
            let mut pos = self.pos.take().unwrap_or_else(|| Box::new(self.implied_pos(work)));
            if !pos.extend(arguments, &success.full_pos(work), work) {
                return false;
            }
            self.pos = Some(pos);
        }
        if !success.bound.is_none() {
            let bound = (0..).zip(arguments.iter()).filter(|(i, _)| success.bound.has(*i));
            self.bound.add(&B::of(bound.filter_map(|(_, term)| term.as_var())));
        }
        self.frs.extend(arguments, &success.frs, work) && self.reduce()
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        let before = self.clone();
        let maybe_unbound = self.nonground().minus(&self.bound).or(&other.nonground().minus(&other.bound));
        let mut changed = self.frs.join(&other.frs, work) || maybe_unbound.meets(&self.bound);
        self.bound = self.nonground().minus(&maybe_unbound);
        let covers_all = |state: &Self| state.pos.is_none() && state.frs.sharing == self.frs.sharing;

        if covers_all(&before) || covers_all(other) || self.nonground().count() > most_in_pos(work) {
            changed |= self.pos.take().is_some();
        } else {
            let mut pos = before.full_pos(work).into_owned();
            changed |= pos.join(&other.full_pos(work), work);
            if changed {
                self.set_pos(pos, work);
            }
        }
        changed && *self != before
    }

    #[inline]
    fn knows(&self, x: Var, property: Property) -> bool {
        self.frs.knows(x, property) || property == Property::Bound && self.bound.has(x)
    }

    #[inline]
    fn is_new(&self, x: Var) -> bool {
        self.frs.is_new(x)
    }

    fn size(&self) -> u64 {
        self.frs.sharing.size()
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let BestOver { frs, bound, .. } = self.restrict(terms, &mut Work::unlimited());
        Facts {
            free: frs.free.to_set(),
            nonlinear: frs.repeat.to_set(),
            bound: bound.to_set(),
            ..frs.sharing.pair_facts()
        }
    }
}

impl<B: Bits, W: Bits> Resize<BestOver<W>> for BestOver<B> {
    fn resize(&self) -> BestOver<W> {
        BestOver { frs: self.frs.resize(), bound: W::from_set(&self.bound.to_set()), pos: self.pos.clone() }
    }

    fn fits_a_word(&self) -> bool {
        Resize::<FrsOver<W>>::fits_a_word(&self.frs)
    }
}
