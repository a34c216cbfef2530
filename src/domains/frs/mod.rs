//! Sundararajan's Free × Repeat × Sharing.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::sharing::{
    Adaptive, Arguments, Bits, Cubes, Occurrences, Resize, Sharing, Wide, close, open_arguments, pairwise_unions,
    variables_of,
};
use super::{Domain, Facts, Property, Term, Terms, Value, Var, Work};

pub type Frs = Adaptive<FrsOver<u64>, FrsOver<Wide>>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct FrsOver<B: Bits> {
    pub(super) free: B,
    /// Never ground or free.
    pub(super) repeat: B,
    pub(super) sharing: Sharing<B>,
}

impl<B: Bits> FrsOver<B> {
    #[inline]
    fn is_free(&self, term: Term<'_>) -> bool {
        term.as_var().is_some_and(|x| self.free.has(x))
    }

    /// The negation of Sundararajan's `vars(T) ∩ R ≠ ∅ ∨ multioccurs(T, S)`.
    #[inline]
    fn is_linear(&self, term: &Occurrences<B>) -> bool {
        !term.all.meets(&self.repeat)
            && term.repeated.is_none()
            && !(term.all.has_several() && self.sharing.links(&term.all))
    }

    /// Restores the invariant, and fails if a free variable is left without a group.
    #[inline]
    pub(super) fn settle(&mut self) -> bool {
        self.repeat = self.repeat.and(self.sharing.nonground()).minus(&self.free);
        self.free.within(self.sharing.nonground())
    }

    fn close(&self, groups: &mut Cubes<B>, work: &mut Work) {
        close(groups, |a, b| !a.must.and(&b.must).meets(&self.free), work);
    }

    /// Definition 19 for one binding, with the groups that Hill, Zaffanella and Bagnara give for
    /// linear sides that share. `a` and `b` are the groups relevant to the two sides.
    fn bind(&mut self, x: Var, term: Term<'_>, right: &Occurrences<B>, work: &mut Work) {
        let left = B::single(x);
        let [mut a, mut b, mut both, mut groups] = <[Cubes<B>; 4]>::default();
        self.sharing.push_relevant(&left, &mut a, work);
        self.sharing.push_relevant(&right.all, &mut b, work);
        let (left_free, right_free) = (self.free.has(x), self.is_free(term));
        let (left_linear, right_linear) = (!self.repeat.has(x), self.is_linear(right));
        if left_linear && right_linear {
            a.iter().for_each(|cube| cube.push_meeting(&right.all, &mut both));
        }
        if left_free && right_free && !both.is_empty() {
            // A group that has both is of variables that are aliased already.
            a = a.iter().filter_map(|cube| cube.avoiding(&right.all)).collect();
            b = b.iter().filter_map(|cube| cube.avoiding(&left)).collect();
            groups.append(&mut both);
        }
        let (reach_a, reach_b) = (variables_of(&a), variables_of(&b));
        if !left_free && !right_free {
            if !right_linear {
                self.close(&mut a, work);
            }
            if !left_linear {
                self.close(&mut b, work);
            }
            if !both.is_empty() {
                self.close(&mut both, work);
                for side in [&mut a, &mut b] {
                    pairwise_unions(&mut side.clone(), &mut both, &self.free, side, work);
                }
            }
        }
        pairwise_unions(&mut a, &mut b, &self.free, &mut groups, work);
        if right.all.has(x) && term.is_transparent() {
            // A cyclic term has no variables but those of the other parts.
            let others = right.all.minus(&left);
            std::mem::take(&mut groups).iter().for_each(|cube| cube.push_meeting(&others, &mut groups));
        }
        self.sharing.drop_relevant(&left.or(&right.all));
        self.sharing.add_all(&groups, work);
        self.repeat.add(&match (left_linear, right_linear) {
            (true, true) => reach_a.and(&reach_b),
            (true, false) => reach_a.clone(),
            (false, true) => reach_b.clone(),
            (false, false) => reach_a.or(&reach_b),
        });
        if !right_free {
            self.free.remove_all(&reach_a);
        }
        if !left_free {
            self.free.remove_all(&reach_b);
        }
    }

    /// The pattern, not yet in canonical form.
    pub(super) fn restrict(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let (mut pattern, mut open) = (FrsOver::<B>::default(), Arguments::new());
        open_arguments(arguments, self.sharing.nonground(), &mut open);
        for argument in &open {
            if self.is_free(argument.term) {
                pattern.free.put(argument.position);
            } else if !self.is_linear(&argument.variables) {
                pattern.repeat.put(argument.position);
            }
        }
        if !open.is_empty() {
            pattern.sharing = self.sharing.project(&open, work);
        }
        pattern
    }
}

impl<B: Bits> Domain for FrsOver<B> {
    const TELLS_NEW: bool = true;

    fn unused() -> Self {
        FrsOver::default()
    }

    #[inline]
    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        let (free, linear) = match value {
            Value::Free | Value::Linear | Value::Any => {
                self.sharing.add_alone(x);
                (matches!(value, Value::Free), !matches!(value, Value::Any))
            }
            Value::Term(term) => {
                let occurrences = Occurrences::of(term, self.sharing.nonground());
                let linear = self.is_linear(&occurrences);
                self.sharing.attach(x, &occurrences.all, true, work);
                (self.is_free(term), linear)
            }
            Value::PartOf(whole) => {
                self.sharing.attach(x, &B::single(whole), false, work);
                (false, !self.repeat.has(whole))
            }
        };
        if free {
            self.free.put(x);
        } else if !linear {
            self.repeat.put(x);
        }
    }

    #[inline]
    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        let variables = B::of(variables.iter().copied());
        self.sharing.forget(&variables);
        self.free.remove_all(&variables);
        self.repeat.remove_all(&variables);
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        if term.as_var() == Some(x) {
            return true;
        }
        let right = Occurrences::of(term, self.sharing.nonground());
        if self.sharing.nonground().has(x) && !right.all.is_none() {
            self.bind(x, term, &right, work);
        } else {
            let grounded = right.all.or(&B::single(x));
            self.free.remove_all(&self.sharing.reach(&grounded));
            self.sharing.drop_relevant(&grounded);
        }
        self.settle()
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        match property {
            Property::Ground | Property::Atomic => self.sharing.drop_relevant(&B::single(x)),
            Property::Free if self.sharing.nonground().has(x) => self.free.put(x),
            Property::Free => return false,
            Property::Bound | Property::Compound => return !self.free.has(x),
        }
        self.settle()
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let mut pattern = self.restrict(arguments, work);
        pattern.sharing.make_canonical();
        pattern
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        let [mut passed, mut still_free, mut linear, mut free_positions, mut linear_positions] = <[B; 5]>::default();
        let mut open = Arguments::new();
        open_arguments(arguments, self.sharing.nonground(), &mut open);
        for argument in &open {
            passed.add(&argument.variables.all);
            if success.free.has(argument.position) && argument.term.as_var().is_some() {
                still_free.add(&argument.variables.all);
                free_positions.put(argument.position);
            }
            if !success.repeat.has(argument.position) && argument.term.is_transparent() {
                linear_positions.put(argument.position);
                linear.add(&argument.variables.all);
            }
        }
        if free_positions != success.free || open.is_empty() {
            return free_positions == success.free;
        }
        let was_free = self.free.or(&still_free);
        // A variable stays unbound if it is the whole of an argument that does.
        self.free.remove_all(&self.sharing.reach_avoiding(&passed, &still_free));
        self.free.add(&still_free);

        let repeating = self.sharing.match_success(&open, &success.sharing, &linear_positions, &was_free, work);
        self.repeat = self.repeat.or(&repeating).minus(&linear);
        self.settle()
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        let loses = !self.free.within(&other.free) || !other.repeat.within(&self.repeat);
        self.free = self.free.and(&other.free);
        self.repeat.add(&other.repeat);
        self.sharing.join(&other.sharing, work) | loses
    }

    fn covers(&self, other: &Self, _: &mut Work) -> bool {
        self.free.within(&other.free) && other.repeat.within(&self.repeat) && self.sharing.covers(&other.sharing)
    }

    #[inline]
    fn knows(&self, x: Var, property: Property) -> bool {
        match property {
            Property::Ground | Property::Bound => !self.sharing.nonground().has(x),
            Property::Free => self.free.has(x),
            Property::Atomic | Property::Compound => false,
        }
    }

    #[inline]
    fn is_new(&self, x: Var) -> bool {
        self.free.has(x) && self.sharing.is_isolated(x)
    }

    fn size(&self) -> u64 {
        self.sharing.size()
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        let pattern = self.restrict(terms, &mut Work::unlimited());
        Facts { free: pattern.free.to_set(), nonlinear: pattern.repeat.to_set(), ..pattern.sharing.facts() }
    }
}

impl<B: Bits, W: Bits> Resize<FrsOver<W>> for FrsOver<B> {
    fn resize(&self) -> FrsOver<W> {
        let resize = |set: &B| W::from_set(&set.to_set());
        FrsOver { free: resize(&self.free), repeat: resize(&self.repeat), sharing: self.sharing.resize() }
    }

    fn fits_a_word(&self) -> bool {
        self.sharing.nonground().fits_a_word()
    }
}
