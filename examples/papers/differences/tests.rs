use std::collections::BTreeSet;

use super::*;
use crate::common::procedures::Statement;
use crate::common::random_programs::{follow_paths, random_text};
use crate::common::refusal;
use crate::control_flow::Expression;
use crate::ide::{Analysis, Edge};

#[test]
fn edge_functions_compose_and_join_exactly() {
    let pairs = || (-2..3).flat_map(|a| (-2..3).map(move |b| (a, b)));
    let lines = pairs().filter(|it| it.0 != 0).map(|(a, b)| Edge::Line(a, b));
    let edges = Vec::from_iter(lines.chain(pairs().map(|(a, b)| Edge::Point(a, b))).chain([Edge::Varying]));
    for (&one, &other) in edges.iter().flat_map(|one| edges.iter().map(move |other| (one, other))) {
        for input in -5..6 {
            let apply = |edge: Option<Edge>| edge?.apply(input);
            assert_eq!(
                apply(one.then(other)),
                one.apply(input).and_then(|it| other.apply(it)),
                "{one:?} then {other:?}"
            );
            assert_eq!(
                apply(one.join(other)),
                one.apply(input).filter(|&it| other.apply(input) == Some(it)),
                "{one:?} or {other:?}"
            );
        }
    }
}

#[test]
fn the_solvers_agree_on_constants_and_find_those_of_all_valid_paths() {
    let (mut exact, mut constants) = (0, 0);
    for seed in 0..80 {
        let text = random_text(seed, seed % 2 == 0);
        let program = Program::parse(&text).unwrap();
        assert!(by_each_solver(|kind| ide::solve(&program, kind)).last().unwrap().contains("solvers agree"), "{text}");
        let (reached, is_all) = follow_paths(&program, vec![None; program.variables.len()], |node, values| {
            let mut values: Vec<Option<i64>> = values.clone();
            if let Some(Statement::Assign(target, value)) = program.graph.0[node].statement {
                values[target] = value.and_then(|it| {
                    Edge::Line(it.factor, it.offset).apply(it.variable.map_or(Some(0), |it| values[it])?)
                });
            }
            values
        });
        let common = |one: Vec<Option<i64>>, other: Vec<_>| {
            Vec::from_iter(one.into_iter().zip(other).map(|(a, b)| a.filter(|_| a == b)))
        };
        let mut analysis = Analysis::new(&program, SolverKind::Delta);
        for node in program.nodes() {
            let (found, seen) =
                (analysis.values_before(node), reached.iter().filter(|it| it.0 == node).map(|it| it.1.clone()));
            // Where only some paths were followed, they must not contradict the result.
            assert_eq!(seen.chain(found.clone().filter(|_| !is_all)).reduce(common), found, "node {node} of\n{text}");
            constants += found.iter().flatten().flatten().count();
        }
        exact += usize::from(is_all);
    }
    assert!(exact > 30 && constants > 300, "{exact} {constants}");
}

/// The variables below `bound` are in scope.
fn random_expression(random: &mut fastrand::Rng, depth: u32, bound: u32) -> String {
    let (choice, variable) = (random.u32(0..6), random.u32(0..bound.max(1)));
    let mut part = |bound| random_expression(random, depth.saturating_sub(1), bound);
    match choice {
        _ if bound > 0 && (depth == 0 || choice == 0) => format!("x{variable}"),
        1 if depth > 0 => format!("(let x{bound} = {} in {})", part(bound + 1), part(bound + 1)),
        2..5 if depth > 0 => format!("({} {})", part(bound), part(bound)),
        _ => format!("(\\x{bound}. {})", part(bound + 1)),
    }
}

/// All constraints `y ⊒ (a ∈ x1); x2` of section 11, evaluated round-robin.
fn by_round_robin(all: &[Expression]) -> Vec<BTreeSet<usize>> {
    let mut values = vec![BTreeSet::new(); all.len()];
    loop {
        let old = values.clone();
        for (x, &expression) in all.iter().enumerate() {
            match expression {
                Expression::Parameter => {}
                Expression::Defined(definition) => values[x].extend(&old[definition]),
                Expression::Function { .. } => _ = values[x].insert(x),
                Expression::Application { function, argument } => {
                    for &callee in &old[function] {
                        let Expression::Function { parameter, body } = all[callee] else { panic!("it is no function") };
                        values[parameter].extend(&old[argument]);
                        values[x].extend(&old[body]);
                    }
                }
            }
        }
        if values == old {
            return values;
        }
    }
}

#[test]
fn every_solver_finds_the_least_control_flow() {
    for seed in 0..200 {
        let text = random_expression(&mut fastrand::Rng::with_seed(seed), 6, 0);
        let program = Expressions::parse(&text).unwrap();
        for kind in SolverKind::ALL {
            assert_eq!(control_flow::functions(&program, kind).0, by_round_robin(&program.all), "{kind:?} on {text}");
        }
    }
}

#[test]
fn the_identity_applied_to_itself() {
    let rows = control_flow::solve(&Expressions::parse("(λx. x) (\\y. y)").unwrap(), SolverKind::Delta).0;
    assert_eq!(
        Vec::from_iter(rows.iter().map(|it| Vec::from_iter(it.split_whitespace()).join(" "))),
        ["1 x λy", "1 y", "the program λy"]
    );
}

#[test]
fn with_differences_the_work_stays_within_the_bound_and_saves_ever_more() {
    for (rows, power) in [([3, 7, 15].map(ide_row), 3), ([4, 8, 16].map(cfa_row), 2)] {
        assert!(rows.iter().all(|&(size, count, [.., delta, _])| delta <= 2 * size * count.pow(power)), "{rows:?}");
        let savings = rows.map(|(_, _, [wr, _, delta, _])| wr as f64 / delta as f64);
        assert!(1.0 < savings[0] && savings[0] < savings[1] && savings[1] < savings[2], "{rows:?}");
    }
}

#[test]
fn bad_input_is_refused_with_its_place() {
    assert_eq!(refusal(Expressions::parse("(\\x. x) x")), "1:9: `x` is not bound");
    assert_eq!(refusal(Expressions::parse("let f = \\x. x\nf")), "2:2: expected `in`, found the end");
    assert_eq!(refusal(Expressions::parse("\\x. x)")), "1:6: expected the end, found `)`");
    assert!(refusal(Expressions::parse(&"(".repeat(10_000))).ends_with("this is nested more than 200 deep"));
}
