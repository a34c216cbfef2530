//! The worked examples of Sundararajan's report, and where it goes wrong.

use serde::{Deserialize, Serialize};

use super::*;
use crate::domains::VarSet;
use crate::domains::jl::Jl;
use crate::domains::laws::find_unsoundness;
use crate::domains::laws::script::{after, bind, extend, project, summary, terms, wide_call};

fn groups<D: Domain>(state: &D, variables: &str) -> String {
    let facts = state.facts(Terms(&terms(variables)));
    let mut groups: Vec<String> =
        facts.groups.iter().map(|group| group.iter().map(|x| x.to_string()).collect()).collect();
    groups.sort();
    groups.join(" ")
}

#[test]
fn example_1() {
    // W, X, Y, Z are 0 to 3, and A, B, C, D are 4 to 7.
    let state = after::<Frs>(8, "0 = h464, 1 = g46, 2 = 5, 3 = g g45 g67");
    let facts = state.facts(Terms(&terms("0 1 2 3")));
    assert_eq!((facts.free, facts.nonlinear), (VarSet::from_iter([2]), VarSet::from_iter([0])));
    assert_eq!(groups(&state, "0 1 2 3"), "013 23 3");
}

#[test]
fn groundness_flows_down_and_up_as_under_definition_18() {
    // X, Y, Z, P, Q, R, S, with X and R ground.
    assert_eq!(summary(&after::<Frs>(7, "0 = a, 5 = a, 0 = g43, 1 = g35, 2 = g56")), "26 |  | 26");
}

#[test]
fn aliasing_two_parts_of_a_term_makes_it_repeat() {
    // P = (T,U), Q = (T,U), R = (U,N), and then P = R.
    let state = bind(project(&after::<Frs>(3, ""), "g01 g01 g12"), "0 = 2");
    assert_eq!(summary(&state), "012 | 012 | 01 02 12");
}

#[test]
fn linearity_saves_the_closure_that_jl_needs() {
    assert_eq!(groups(&after::<Frs>(3, "0 = g12"), "0 1 2"), "01 02");
    assert_eq!(groups(&after::<Jl>(3, "0 = g12"), "0 1 2"), "01 012 02");
}

#[test]
fn matching_keeps_the_freeness_that_unifying_would_lose() {
    let caller = after::<Frs>(3, "2 = g01");
    let success = project(&after::<Frs>(1, ""), "0 a");
    let facts = extend(caller, "0 1", &success).facts(Terms(&terms("0 1 2")));
    assert_eq!((facts.free, facts.nonground), (VarSet::from_iter([0]), VarSet::from_iter([0, 2])));
}

#[test]
fn there_is_no_cap_on_variables() {
    let mut work = Work::default();
    let [before, after] = wide_call::<Frs>(150, &mut work);
    assert_eq!((before.nonground.len(), before.pairs().len(), after.nonground.len()), (151, 150, 0));
    assert!(!work.widened);

    let [before, after] = wide_call::<Frs>(3000, &mut work);
    assert_eq!((before.nonground.len(), before.may_share(0, 3000), after.nonground.len()), (3001, true, 0));
    assert!(work.widened);
}

#[test]
fn a_closure_past_the_budget_widens_and_says_so() {
    let mut state = after::<Frs>(10, "0 = g99, 1 = f5, 2 = f6, 3 = f7, 4 = f8");
    let mut work = Work { budget: 4, ..Work::default() };
    assert!(state.unify(0, Term(&terms("g g12 g34")), &mut work));
    assert!(work.widened);
    assert_eq!(state.facts(Terms(&terms("5 6 7 8"))).pairs().len(), 6);
}

/// `frs`, but with the groups of Definition 19 as printed where both sides are linear.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct AsPrinted(FrsOver<Wide>);

impl Domain for AsPrinted {
    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        let (mut sharing, right) = (self.0.sharing.clone(), Occurrences::of(term, self.0.sharing.nonground()));
        let is_affected = !self.0.repeat.has(x) && self.0.is_linear(&right) && !right.all.has(x);
        let succeeds = self.0.unify(x, term, work);
        if succeeds && is_affected {
            let [mut a, mut b, mut unions] = <[Cubes<Wide>; 3]>::default();
            sharing.push_relevant(&Wide::single(x), &mut a, work);
            sharing.push_relevant(&right.all, &mut b, work);
            sharing.drop_relevant(&right.all.or(&Wide::single(x)));
            pairwise_unions(&mut a, &mut b, &Wide::default(), &mut unions, work);
            sharing.add_all(&unions, work);
            self.0.repeat.add(&sharing.nonground().minus(self.0.sharing.nonground()));
            self.0.sharing = sharing;
        }
        succeeds
    }

    fn unused() -> Self {
        AsPrinted(FrsOver::unused())
    }
    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        self.0.define(x, value, work);
    }
    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        self.0.forget(variables, work);
    }
    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        self.0.assume(x, property, work)
    }
    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        AsPrinted(self.0.project(arguments, work))
    }
    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        self.0.extend(arguments, &success.0, work)
    }
    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        self.0.join(&other.0, work)
    }
    fn knows(&self, x: Var, property: Property) -> bool {
        self.0.knows(x, property)
    }
    fn facts(&self, terms: Terms<'_>) -> Facts {
        self.0.facts(terms)
    }
}

#[test]
fn definition_19_as_printed_loses_a_group() {
    // X = f(Y,W), X = f(Z,Y) leaves one variable in all four.
    let bindings = "0 = g13, 0 = g21";
    assert!(groups(&after::<Frs>(4, bindings), "0 1 2 3").contains("0123"));
    assert!(!groups(&after::<AsPrinted>(4, bindings), "0 1 2 3").contains("0123"));
}

#[test]
fn the_law_suite_catches_definition_19_as_printed() {
    let fault = find_unsoundness::<AsPrinted>(20_000).expect("the printed rule is unsound");
    assert!(fault.contains("refuted"), "{fault}");
}
