use std::collections::BTreeSet;

use super::*;
use crate::common::random_programs::{follow_paths, random_text};
use crate::common::refusal;

const PROBLEMS: [Problem; 2] = [Problem::Reaching, Problem::Unassigned];

#[test]
fn a_query_agrees_with_the_exhaustive_analysis_and_needs_fewer_unknowns() {
    for (seed, problem) in (0..60).zip(PROBLEMS.into_iter().cycle()) {
        let text = random_text(seed, true);
        let program = Program::parse(&text).unwrap();
        let mut exhaustive = Analysis::exhaustive(&program, problem, SolverKind::Wr);
        for (node, solver) in program.nodes().zip(SolverKind::ALL.into_iter().cycle()) {
            let mut demand = Analysis::on_demand(&program, problem, solver);
            assert_eq!(
                demand.facts_before(node),
                exhaustive.facts_before(node),
                "node {node} by {solver:?} of\n{text}"
            );
            assert!(demand.work().0 < exhaustive.work().0);
        }
    }
}

#[test]
fn the_result_is_the_meet_over_all_valid_paths() {
    let mut exact = 0;
    for (seed, problem) in (0..80).zip(PROBLEMS.into_iter().cycle()) {
        let text = random_text(seed, seed % 8 < 2);
        let program = Program::parse(&text).unwrap();
        let (rules, mut analysis) =
            (GenKill::new(&program, problem), Analysis::exhaustive(&program, problem, SolverKind::Delta));
        let (reached, is_all) = follow_paths(&program, BTreeSet::from_iter(&rules.initial), |node, facts| {
            let Transfer { nkill, generated } = &rules.by_node[node];
            facts.iter().copied().filter(|&it| nkill.contains(it)).chain(generated).collect()
        });
        for node in program.nodes() {
            let states = reached.iter().filter(|it| it.0 == node).map(|it| it.1.clone());
            let seen = states.reduce(|one, other| &one | &other);
            let found = analysis.0.solve(Unknown::State(node)).as_ref().map(|it| BTreeSet::from_iter(&it.generated));
            let covers = seen.as_ref().is_none_or(|seen| found.as_ref().is_some_and(|it| it.is_superset(seen)));
            assert!(if is_all { found == seen } else { covers }, "node {node} of\n{text}");
        }
        exact += usize::from(is_all);
    }
    assert!(exact > 50, "{exact}");
}

#[test]
fn a_local_query_costs_the_same_however_large_the_rest_is() {
    let work = |procedures: usize| {
        let calls: String = (0..procedures).map(|it| format!("call p{it}; ")).collect();
        let bodies: String = (0..procedures).map(|it| format!("proc p{it} while ? do x := {it} od end\n")).collect();
        let text = format!("proc main {calls} end\n{bodies}");
        let (program, solver) = (Program::parse(&text).unwrap(), SolverKind::default());
        let mut demand = Analysis::on_demand(&program, Problem::Reaching, solver);
        assert_eq!(demand.facts_before(program.procedures["p1"][1]).unwrap(), ["x@2", "x@3"]);
        [demand.work().1, Analysis::exhaustive(&program, Problem::Reaching, solver).work().1]
    };
    let ([local, small], [same, large]) = (work(10), work(100));
    assert!(local == same && local * 4 < small && small * 9 < large, "{local} {same} {small} {large}");
}

#[test]
fn bad_input_is_refused_with_its_place() {
    assert_eq!(refusal(Program::parse("proc main call p end")), "1:16: there is no procedure `p`");
    assert_eq!(refusal(Program::parse("")), "1:1: there is no procedure `main`");
    assert_eq!(refusal(Program::parse("proc main end\nproc main end")), "2:6: `main` is defined twice");
    assert_eq!(refusal(Program::parse("proc main x := y + end")), "1:20: expected a name or a number, found `end`");
    assert!(refusal(Program::parse("proc main x := 99999999999999999999 end")).starts_with("1:16: expected a number"));
}
