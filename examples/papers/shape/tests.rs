use std::collections::BTreeSet;

use super::*;
use crate::common::refusal;

const FIGURE_1: &str = include_str!("reverse.txt");

/// `y` before the exit.
fn sink(program: &Program<'_>) -> Vertex {
    program.vertex(program.graph.0.len() - 1, Source::Variable(program.variables.get_index_of("y").unwrap()))
}

#[test]
fn figure_1_gives_the_answers_of_figure_5() {
    let program = Program::parse(FIGURE_1).unwrap();
    let (graph, sink) = (program.equation_dependence_graph(), sink(&program));
    assert_eq!(graph.edges().len(), 54, "as in Figure 3");
    let answers = [
        "v(n12,y) v(n8,y) v(n11,y) empty",
        "v(n10,temp) v(n5,z) v(n4,z) atom",
        "v(n10,y) v(n9,y) v(n8,y) v(n11,y) empty",
        "v(n12,y) v(n8,y) empty v(n11,y) v(n10,y) v(n10,temp) v(n9,y) v(n5,z) v(n4,z) atom",
    ];
    for ((name, language), answer) in LANGUAGES.into_iter().zip(answers) {
        let on_demand = Solver::new(graph.clone()).sources(language, &[sink]);
        let exhaustive = Solver::new(graph.clone()).all_pairs(language).sources(sink).collect();
        for found in [on_demand, exhaustive] {
            let found = BTreeSet::from_iter(found.into_iter().map(|vertex| program.name(vertex)));
            assert_eq!(found, answer.split(' ').map(String::from).collect(), "{name}");
        }
    }
}

#[test]
fn a_question_touches_only_what_leads_to_it() {
    let program = Program::parse(FIGURE_1).unwrap();
    let mut solver = Solver::new(program.equation_dependence_graph());
    solver.sources(Language::Balanced, &[sink(&program)]);
    assert_eq!(solver.touched(), 4);
    solver.exhaust();
    assert_eq!(solver.touched(), 50);
}

#[test]
fn both_branches_reach_the_end_and_a_selector_undoes_its_constructor() {
    let program =
        Program::parse("a := 1; if null(x) then x := cons(a, nil) else x := cons(nil, a) fi; y := car(x); write(y)")
            .unwrap();
    let sources = Solver::new(program.equation_dependence_graph()).sources(Language::Balanced, &[sink(&program)]);
    let sources = BTreeSet::from_iter(sources.into_iter().map(|vertex| program.name(vertex)));
    assert_eq!(Vec::from_iter(sources), ["atom", "empty", "v(n3,a)", "v(n4,a)", "v(n7,y)", "v(n8,y)"]);
}

#[test]
fn bad_input_is_refused_with_its_place() {
    assert_eq!(refusal(Program::parse("x := nil\ny := cons(car(x), y)")), "2:14: expected `,` or `)`, found `(`");
    assert_eq!(refusal(Program::parse("x := cons(y)")), "1:6: expected car(x), cdr(x) or cons(x, y)");
    assert_eq!(
        refusal(Program::parse("\u{feff}while x ≠ nil do\r\n  read(x)\r\n")),
        "2:10: expected `od`, found the end"
    );
    assert_eq!(refusal(Program::parse("read(x) od")), "1:9: expected a statement, found `od`");
    assert!(refusal(Program::parse(&"if ? then ".repeat(10_000))).ends_with("this is nested more than 200 deep"));
}
