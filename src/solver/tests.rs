//! What only the crate can see of the solvers. `examples/papers` tests them on the systems of the papers.

use super::*;

/// Each unknown copies the next, and the last is true.
struct Chain {
    length: Unknown,
    is_distributive: bool,
}

impl System for Chain {
    type Value = bool;
    type Continuation = ();

    fn constraint_count(&mut self, _: Unknown) -> u32 {
        1
    }

    fn start(&mut self, x: Unknown, _: u32, steps: &mut Steps<Self>) {
        steps.push(if x + 1 < self.length { Step::Read(x + 1, 0, ()) } else { Step::Contribute(x, true) });
    }

    fn resume(&mut self, x: Unknown, (): (), &value: &bool, steps: &mut Steps<Self>) {
        steps.push(Step::Contribute(x, value));
    }

    fn join(&mut self, _: Unknown, value: &mut bool, new: bool) -> Growth<bool> {
        if new && !std::mem::replace(value, true) { Growth::Unspecified } else { Growth::None }
    }

    fn is_distributive(&self) -> bool {
        self.is_distributive
    }
}

#[test]
fn differences_are_refused_where_they_would_be_wrong() {
    assert!(Solver::new(SolverKind::Delta, &Chain { length: 1, is_distributive: false }).is_none());
}

#[test]
fn the_check_rejects_what_is_no_solution() {
    let mut system = Chain { length: 2, is_distributive: true };
    assert_eq!(retrace(&mut system, &[false, true], &[0]), Err(0));
    assert_eq!(retrace(&mut system, &[true, true], &[0]), Ok(vec![vec![(0, 1)], vec![]]));
}

#[test]
fn a_long_chain_needs_no_stack() {
    for kind in SolverKind::ALL {
        let mut system = Chain { length: 200_000, is_distributive: true };
        let mut solver = Solver::new(kind, &system).unwrap();
        solver.solve(&mut system, 0);
        assert!(solver.values()[0], "{kind:?}");
    }
}
