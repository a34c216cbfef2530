//! Jacobs and Langen's set-sharing. With no linearity to go by, every unification closes both sides.

use serde::{Deserialize, Serialize};

use super::sharing::{Adaptive, Arguments, Bits, Cubes, Resize, Sharing, Wide, close, open_arguments, pairwise_unions};
use super::{Domain, Facts, Property, Term, Terms, Value, Var, Work};

pub type Jl = Adaptive<JlOver<u64>, JlOver<Wide>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct JlOver<B: Bits>(Sharing<B>);

impl<B: Bits> JlOver<B> {
    fn restrict(&self, arguments: Terms<'_>, work: &mut Work) -> Sharing<B> {
        let mut open = Arguments::new();
        open_arguments(arguments, self.0.nonground(), &mut open);
        self.0.project(&open, work)
    }
}

impl<B: Bits> Domain for JlOver<B> {
    fn unused() -> Self {
        JlOver::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        match value {
            Value::Free | Value::Linear | Value::Any => self.0.add_alone(x),
            Value::Term(term) => self.0.attach(x, &B::of(term.variables()), true, work),
            Value::PartOf(whole) => self.0.attach(x, &B::single(whole), false, work),
        }
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        self.0.forget(&B::of(variables.iter().copied()));
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        let (left, right) = (B::single(x), B::of(term.variables()));
        let [mut a, mut b, mut groups] = <[Cubes<B>; 3]>::default();
        self.0.push_relevant(&left, &mut a, work);
        self.0.push_relevant(&right, &mut b, work);
        self.0.drop_relevant(&left.or(&right));
        if !a.is_empty() && !b.is_empty() {
            close(&mut a, |_, _| true, work);
            close(&mut b, |_, _| true, work);
            pairwise_unions(&mut a, &mut b, &B::default(), &mut groups, work);
            self.0.add_all(&groups, work);
        }
        true
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        match property {
            Property::Ground | Property::Atomic => self.0.drop_relevant(&B::single(x)),
            Property::Free => return self.0.nonground().has(x),
            Property::Bound | Property::Compound => {}
        }
        true
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let mut pattern = self.restrict(arguments, work);
        pattern.make_canonical();
        JlOver(pattern)
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        let (none, mut open) = (B::default(), Arguments::new());
        open_arguments(arguments, self.0.nonground(), &mut open);
        self.0.match_success(&open, &success.0, &none, &none, work);
        true
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        self.0.join(&other.0, work)
    }

    fn covers(&self, other: &Self, _: &mut Work) -> bool {
        self.0.covers(&other.0)
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        matches!(property, Property::Ground | Property::Bound) && !self.0.nonground().has(x)
    }

    fn size(&self) -> u64 {
        self.0.size()
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let mut facts = self.restrict(terms, &mut Work::unlimited()).facts();
        facts.nonlinear = facts.nonground.clone();
        facts
    }
}

impl<B: Bits, W: Bits> Resize<JlOver<W>> for JlOver<B> {
    fn resize(&self) -> JlOver<W> {
        JlOver(self.0.resize())
    }

    fn fits_a_word(&self) -> bool {
        self.0.nonground().fits_a_word()
    }
}
