//! A domain from outside the crate: the set of variables that may not be ground, and nothing else.
//!
//! ```text
//! cargo run --example own_domain benchmarks-pl/qsort.pl
//! ```

use std::error::Error;

use ground_share::domain::{Domain, Facts, Property, Term, Terms, Value, Var, VarSet, Work};
use ground_share::{LoadOptions, Options, Program, analyze_with};
use serde::{Deserialize, Serialize};

/// No binding makes a ground term less so, which is why this needs to know nothing of sharing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Groundness {
    unknown: VarSet,
}

impl Groundness {
    fn is_ground(&self, term: Term<'_>) -> bool {
        !term.variables().any(|x| self.unknown.contains(x))
    }

    fn make_ground(&mut self, term: Term<'_>) {
        term.variables().for_each(|x| self.unknown.remove(x));
    }

    fn unknown_positions(&self, terms: Terms<'_>) -> VarSet {
        (0..).zip(terms.iter()).filter(|&(_, term)| !self.is_ground(term)).map(|(position, _)| position).collect()
    }
}

impl Domain for Groundness {
    fn unused() -> Self {
        Groundness::default()
    }

    fn define(&mut self, x: Var, value: Value<'_>, _: &mut Work) {
        let is_ground = match value {
            Value::Free | Value::Linear | Value::Any => false,
            Value::Term(term) => self.is_ground(term),
            Value::PartOf(whole) => !self.unknown.contains(whole),
        };
        if !is_ground {
            self.unknown.insert(x);
        }
    }

    fn forget(&mut self, variables: &[Var], _: &mut Work) {
        variables.iter().for_each(|&x| self.unknown.remove(x));
    }

    fn unify(&mut self, x: Var, term: Term<'_>, _: &mut Work) -> bool {
        if !self.unknown.contains(x) {
            self.make_ground(term);
        } else if self.is_ground(term) {
            self.unknown.remove(x);
        }
        true
    }

    fn assume(&mut self, x: Var, property: Property, _: &mut Work) -> bool {
        if matches!(property, Property::Ground | Property::Atomic) {
            self.unknown.remove(x);
        }
        property != Property::Free || self.unknown.contains(x)
    }

    fn project(&self, arguments: Terms<'_>, _: &mut Work) -> Self {
        Groundness { unknown: self.unknown_positions(arguments) }
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, _: &mut Work) -> bool {
        for (position, argument) in (0..).zip(arguments.iter()) {
            if !success.unknown.contains(position) {
                self.make_ground(argument);
            }
        }
        true
    }

    fn join(&mut self, other: &Self, _: &mut Work) -> bool {
        let grows = !other.unknown.is_subset(&self.unknown);
        self.unknown.union_with(&other.unknown);
        grows
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        matches!(property, Property::Ground | Property::Bound) && !self.unknown.contains(x)
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        // What may not be ground may also repeat a variable, and share with all the others.
        let unknown = self.unknown_positions(terms);
        Facts { nonground: unknown.clone(), nonlinear: unknown.clone(), cliques: vec![unknown], ..Facts::default() }
    }
}

/// One line for each predicate that may succeed.
fn successes(what: &LoadOptions) -> Result<Vec<String>, Box<dyn Error>> {
    let program = Program::load(what)?;
    let mut options = Options::default();
    options.domain = "groundness".into();
    let analysis = analyze_with::<Groundness>(&program, &options)?;
    let lines = analysis.predicates().filter_map(|predicate| {
        let success = predicate.success()?;
        let modes = (0..predicate.arity()).map(|position| if success.is_ground(position) { "ground" } else { "any" });
        Some(format!("{}({})", predicate.name(), modes.collect::<Vec<_>>().join(", ")))
    });
    Ok(lines.collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args_os().nth(1).ok_or("usage: own_domain FILE")?;
    successes(&LoadOptions::for_files([file]))?.iter().for_each(|line| println!("{line}"));
    Ok(())
}

#[test]
fn proves_what_needs_no_sharing() {
    let source = "
        app([], L, L).
        app([H|T], L, [H|R]) :- app(T, L, R).
        late(X, Y) :- X = Y, X = a.
        :- app([a], [b], _), late(_, _).";
    let lines = successes(&LoadOptions::for_text("app.pl", source)).unwrap();
    assert_eq!(lines[0], "app(ground, ground, ground)");
    assert!(lines[1].starts_with("late(ground, "), "{lines:?}");
}
