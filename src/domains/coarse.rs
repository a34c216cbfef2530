//! What any domain falls back on where it would take too long: groundness alone, with a few dependencies.

use serde::{Deserialize, Serialize};

use super::pos::Pos;
use super::{Domain, Facts, Property, Term, Terms, Value, Var, Work};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Coarse(Pos);

/// Its own limit, whatever the analysis was given. Widening here is no news.
fn work() -> Work {
    Work { budget: 8, ..Work::default() }
}

impl Domain for Coarse {
    fn unused() -> Self {
        Coarse(Pos::unused())
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        self.0.define(x, value, &mut work());
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        self.0.forget(variables, &mut work());
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        self.0.unify(x, term, &mut work())
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        self.0.assume(x, property, &mut work())
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        Coarse(self.0.project(arguments, &mut work()))
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        self.0.extend(arguments, &success.0, &mut work())
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        self.0.join(&other.0, &mut work())
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        self.0.knows(x, property)
    }

    /// One clique, so that it can be joined with the facts of a domain that lists its groups.
    fn facts(&self, terms: Terms<'_>) -> Facts {
        let facts = self.0.facts(terms);
        let cliques = Vec::from_iter((!facts.nonground.is_empty()).then(|| facts.nonground.clone()));
        Facts { cliques, lists_groups: true, ..facts }
    }
}
