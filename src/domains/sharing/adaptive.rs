//! Runs a domain on machine words while the variables fit, and on wide sets when they don't.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::domains::{Domain, Facts, Property, Term, Terms, Value, Var, Work};

/// A state that can be written with sets of another width.
pub trait Resize<Other> {
    fn resize(&self) -> Other;
    fn fits_a_word(&self) -> bool;
}

/// A state of either width. A pattern is narrow whenever it can be.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Adaptive<N, W> {
    Narrow(N),
    Wide(Box<W>),
}

macro_rules! either {
    ($value:expr, $state:ident => $action:expr) => {
        match $value {
            Adaptive::Narrow($state) => $action,
            Adaptive::Wide($state) => $action,
        }
    };
}

impl<N: Resize<W>, W: Clone + Resize<N>> Adaptive<N, W> {
    fn as_wide(&self) -> Cow<'_, W> {
        match self {
            Adaptive::Narrow(state) => Cow::Owned(state.resize()),
            Adaptive::Wide(state) => Cow::Borrowed(state),
        }
    }

    #[cold]
    fn make_wide(&mut self) -> &mut W {
        if let Adaptive::Narrow(state) = self {
            *self = Adaptive::Wide(Box::new(state.resize()));
        }
        match self {
            Adaptive::Wide(state) => state,
            Adaptive::Narrow(_) => unreachable!("it was just made wide"),
        }
    }

    fn narrowest(state: W) -> Self {
        if state.fits_a_word() { Adaptive::Narrow(state.resize()) } else { Adaptive::Wide(Box::new(state)) }
    }
}

#[inline]
fn positions_fit_a_word(terms: Terms<'_>) -> bool {
    terms.0.len() <= 64 || terms.iter().nth(64).is_none()
}

impl<N: Domain + Resize<W>, W: Domain + Resize<N>> Domain for Adaptive<N, W> {
    const READS_CONTROL: bool = N::READS_CONTROL;
    const TELLS_NEW: bool = N::TELLS_NEW;

    fn unused() -> Self {
        Adaptive::Narrow(N::unused())
    }

    #[inline]
    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        match self {
            Adaptive::Narrow(state) if x < u64::BITS => state.define(x, value, work),
            _ => self.make_wide().define(x, value, work),
        }
    }

    #[inline]
    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        either!(self, state => state.forget(variables, work));
        if let Adaptive::Wide(state) = self
            && state.fits_a_word()
        {
            *self = Adaptive::Narrow(state.resize());
        }
    }

    #[inline]
    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        either!(self, state => state.unify(x, term, work))
    }

    #[inline]
    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        either!(self, state => state.assume(x, property, work))
    }

    #[inline]
    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        match self {
            Adaptive::Narrow(state) if positions_fit_a_word(arguments) => {
                Adaptive::Narrow(state.project(arguments, work))
            }
            _ => Adaptive::narrowest(self.as_wide().project(arguments, work)),
        }
    }

    #[inline]
    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        match (&mut *self, success) {
            (Adaptive::Narrow(state), Adaptive::Narrow(success)) => state.extend(arguments, success, work),
            _ => self.make_wide().extend(arguments, &success.as_wide(), work),
        }
    }

    #[inline]
    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        if let (Adaptive::Narrow(mine), Adaptive::Narrow(theirs)) = (&mut *self, other) {
            return mine.join(theirs, work);
        }
        let mut joined = self.as_wide().into_owned();
        let changed = joined.join(&other.as_wide(), work);
        if changed {
            *self = Adaptive::narrowest(joined);
        }
        changed
    }

    fn covers(&self, other: &Self, work: &mut Work) -> bool {
        match (self, other) {
            (Adaptive::Narrow(mine), Adaptive::Narrow(theirs)) => mine.covers(theirs, work),
            _ => self.as_wide().covers(&other.as_wide(), work),
        }
    }

    #[inline]
    fn knows(&self, x: Var, property: Property) -> bool {
        either!(self, state => state.knows(x, property))
    }

    #[inline]
    fn is_new(&self, x: Var) -> bool {
        either!(self, state => state.is_new(x))
    }

    fn size(&self) -> u64 {
        match self {
            Adaptive::Narrow(state) => state.size(),
            Adaptive::Wide(state) => 16 * state.size(),
        }
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        match self {
            Adaptive::Narrow(state) if positions_fit_a_word(terms) => state.facts(terms),
            _ => self.as_wide().facts(terms),
        }
    }
}
