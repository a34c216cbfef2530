//! `--oldt` on calls with many open arguments.

use std::collections::BTreeSet;

use ground_share::{LoadOptions, Options, Program, SolverKind, analyze};

/// The reports of the four solvers on a call that has `2^pairs` incomparable answers.
fn reports(pairs: usize) -> BTreeSet<String> {
    let list = |item: fn(usize) -> String| (0..pairs).map(item).collect::<Vec<_>>().join(", ");
    let (arguments, goals) = (list(|i| format!("A{i}, B{i}")), list(|i| format!("one(A{i}, B{i})")));
    let source = format!("top :- all({arguments}).\nall({arguments}) :- {goals}.\none(a, _).\none(_, b).\n");
    let mut what = LoadOptions::for_text("wide.pl", &source);
    what.entries.push("top".into());
    let program = Program::load(&what).unwrap();
    let by = |solver| {
        let mut options = Options::default();
        (options.domain, options.oldt, options.solver, options.verify) = ("pspos".into(), true, solver, true);
        analyze(&program, &options).unwrap().to_json()
    };
    SolverKind::ALL.map(by).into()
}

#[test]
fn only_a_wide_call_joins_its_answers_and_says_so_with_every_solver() {
    for (pairs, is_wide) in [(3, false), (24, true)] {
        let reports = reports(pairs);
        assert_eq!(reports.len(), 1);
        assert_eq!(reports.first().unwrap().contains("\"widened\""), is_wide);
    }
}
