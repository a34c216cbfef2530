//! The solvers on two systems that are not Prolog.

use super::*;

fn solve<S: System>(kind: SolverKind, system: &mut S, roots: &[Unknown]) -> Solver<S> {
    let mut solver = Solver::new(kind, system).expect("the system is distributive");
    roots.iter().for_each(|&root| solver.solve(system, root));
    assert!(retrace(system, solver.values(), roots).is_ok(), "{kind:?} stopped short of a fixpoint");
    solver
}

/// The constraints of Fecht and Seidl's section 11, over sets of at most 64 expressions.
#[derive(Clone, Copy)]
enum Flow {
    Element(u32),
    Copy(Unknown),
    /// `(a ∈ x1); x2`
    When(u32, Unknown, Unknown),
}

struct ControlFlow {
    constraints: Vec<Vec<Flow>>,
    distributive: bool,
    elements_seen: u32,
}

impl ControlFlow {
    fn new(constraints: Vec<Vec<Flow>>) -> Self {
        ControlFlow { constraints, distributive: true, elements_seen: 0 }
    }

    fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut flow = move || match random.u32(0..4) {
            0 => Flow::Element(random.u32(0..8)),
            1 => Flow::Copy(random.u32(0..20)),
            _ => Flow::When(random.u32(0..8), random.u32(0..20), random.u32(0..20)),
        };
        ControlFlow::new((0..20).map(|_| (0..4).map(|_| flow()).collect()).collect())
    }

    fn by_round_robin(&self) -> Vec<u64> {
        let mut values = vec![0; self.constraints.len()];
        loop {
            let of = |flow: &Flow| match *flow {
                Flow::Element(a) => 1 << a,
                Flow::Copy(y) => values[y as usize],
                Flow::When(a, y, z) => (values[y as usize] >> a & 1) * values[z as usize],
            };
            let next: Vec<u64> =
                self.constraints.iter().map(|flows| flows.iter().map(of).fold(0, |a, b| a | b)).collect();
            if next == values {
                return values;
            }
            values = next;
        }
    }
}

impl System for ControlFlow {
    type Value = u64;
    type Continuation = Flow;

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        self.constraints[x as usize].len() as u32
    }

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Steps<Self>) {
        steps.push(match self.constraints[x as usize][constraint as usize] {
            Flow::Element(a) => Step::Contribute(x, 1 << a),
            flow @ (Flow::Copy(unknown) | Flow::When(_, unknown, _)) => Step::Read(unknown, 0, flow),
        });
    }

    fn resume(&mut self, x: Unknown, flow: Flow, &value: &u64, steps: &mut Steps<Self>) {
        self.elements_seen += value.count_ones();
        match flow {
            Flow::When(a, _, unknown) if value >> a & 1 == 1 => {
                steps.push(Step::Read(unknown, 1, Flow::Copy(unknown)));
            }
            Flow::Copy(_) => steps.push(Step::Contribute(x, value)),
            _ => {}
        }
    }

    fn join(&mut self, _: Unknown, value: &mut u64, new: u64) -> Growth<u64> {
        let difference = new & !*value;
        *value |= new;
        if difference == 0 { Growth::None } else { Growth::By(difference) }
    }

    fn is_distributive(&self) -> bool {
        self.distributive
    }
}

#[test]
fn control_flow_of_the_identity_applied_to_itself() {
    // (λx.x) (λy.y): unknowns are the two lambdas, x, y and the application.
    let (first, second, x, y, application) = (0, 1, 2, 3, 4);
    for kind in SolverKind::ALL {
        let mut system = ControlFlow::new(vec![
            vec![Flow::Element(0)],
            vec![Flow::Element(1)],
            vec![Flow::When(0, first, second)],
            vec![Flow::When(1, first, second)],
            vec![Flow::When(0, first, x), Flow::When(1, first, y)],
        ]);
        let solver = solve(kind, &mut system, &[application, y]);
        assert_eq!(solver.values(), [0b01, 0b10, 0b10, 0, 0b10]);
    }
}

#[test]
fn every_solver_finds_the_least_solution() {
    for seed in 0..200 {
        let least = ControlFlow::random(seed).by_round_robin();
        let roots: Vec<Unknown> = (0..20).collect();
        for kind in SolverKind::ALL {
            assert_eq!(solve(kind, &mut ControlFlow::random(seed), &roots).values(), least, "{kind:?}, seed {seed}");
        }
        let mut whole_values = ControlFlow { distributive: false, ..ControlFlow::random(seed) };
        assert_eq!(solve(SolverKind::Wdfs, &mut whole_values, &roots).values(), least, "seed {seed}");
    }
}

#[test]
fn continuations_and_differences_save_work() {
    let work = |kind| -> u32 {
        let of_seed = |seed| {
            let mut system = ControlFlow::random(seed);
            let mut solver = Solver::new(kind, &system).unwrap();
            solver.solve(&mut system, 0);
            system.elements_seen
        };
        (0..50).map(of_seed).sum()
    };
    assert!(work(SolverKind::Wrc) < work(SolverKind::Wr));
    assert!(work(SolverKind::Delta) < work(SolverKind::Wrc));
}

#[test]
fn differences_are_refused_where_they_would_be_wrong() {
    let system = ControlFlow { distributive: false, ..ControlFlow::random(0) };
    assert!(Solver::new(SolverKind::Delta, &system).is_none());
}

#[test]
fn the_check_rejects_what_is_no_solution() {
    let mut system = ControlFlow::new(vec![vec![Flow::Copy(1)], vec![Flow::Element(3)]]);
    assert_eq!(retrace(&mut system, &[0, 8], &[0]), Err(0));
    assert_eq!(retrace(&mut system, &[8, 8], &[0]), Ok(vec![vec![(0, 1)], vec![]]));
}

#[test]
fn a_long_chain_needs_no_stack() {
    let length = 200_000;
    let chain = (1..length).map(|next| vec![Flow::Copy(next)]).chain([vec![Flow::Element(5)]]);
    let solver = solve(SolverKind::Wr, &mut ControlFlow::new(chain.collect()), &[0]);
    assert_eq!(solver.values()[0], 1 << 5);
}

/// What a procedure does to a set of facts: `facts ↦ (facts \ kill) ∪ generate`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Transfer {
    generate: u8,
    kill: u8,
}

impl Transfer {
    fn then(self, next: Transfer) -> Transfer {
        let generate = self.generate & !next.kill | next.generate;
        Transfer { generate, kill: (self.kill | next.kill) & !generate }
    }
}

#[derive(Clone, Copy)]
enum Statement {
    Assign(Transfer),
    Call(Unknown),
}

/// Each procedure is a choice of paths.
struct Summaries(Vec<Vec<Vec<Statement>>>);

impl Summaries {
    fn run(&self, x: Unknown, (path, from, mut so_far): (u32, usize, Transfer), steps: &mut Steps<Self>) {
        for (index, statement) in self.0[x as usize][path as usize].iter().enumerate().skip(from) {
            match *statement {
                Statement::Assign(transfer) => so_far = so_far.then(transfer),
                Statement::Call(unknown) => {
                    return steps.push(Step::Read(unknown, 0, (path, index + 1, so_far)));
                }
            }
        }
        steps.push(Step::Contribute(x, Some(so_far)));
    }
}

impl System for Summaries {
    type Value = Option<Transfer>;
    type Continuation = (u32, usize, Transfer);

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        self.0[x as usize].len() as u32
    }

    fn start(&mut self, x: Unknown, path: u32, steps: &mut Steps<Self>) {
        self.run(x, (path, 0, Transfer { generate: 0, kill: 0 }), steps);
    }

    fn resume(
        &mut self,
        x: Unknown,
        (path, from, so_far): Self::Continuation,
        value: &Self::Value,
        steps: &mut Steps<Self>,
    ) {
        if let Some(callee) = value {
            self.run(x, (path, from, so_far.then(*callee)), steps);
        }
    }

    fn join(&mut self, _: Unknown, value: &mut Self::Value, new: Self::Value) -> Growth<Self::Value> {
        let joined = match (*value, new) {
            (Some(a), Some(b)) => Some(Transfer { generate: a.generate | b.generate, kill: a.kill & b.kill }),
            (a, b) => a.or(b),
        };
        if std::mem::replace(value, joined) == joined { Growth::None } else { Growth::Unspecified }
    }

    fn is_distributive(&self) -> bool {
        true
    }
}

#[test]
fn gen_kill_summaries_of_recursive_procedures() {
    let assign = |generate, kill| Statement::Assign(Transfer { generate, kill });
    for kind in SolverKind::ALL {
        let mut system = Summaries(vec![
            vec![vec![assign(0b0001, 0b1000), Statement::Call(1)]],
            vec![vec![assign(0b0010, 0), Statement::Call(0), assign(0b0100, 0b0010)], vec![assign(0, 0b0001)]],
            vec![vec![Statement::Call(2)]],
        ]);
        let solver = solve(kind, &mut system, &[0, 2]);
        let summaries = [
            Some(Transfer { generate: 0b0100, kill: 0b1001 }),
            Some(Transfer { generate: 0b0100, kill: 0b0001 }),
            None,
        ];
        assert_eq!(solver.values(), summaries, "{kind:?}");
    }
}
