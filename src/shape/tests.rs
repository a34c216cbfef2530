use super::{Question, Shapes};
use crate::{LoadOptions, Options, Program};

#[test]
fn a_hover_shows_the_grammar_and_the_root_and_keeps_its_results() {
    let text = ":- p([1,2,3]).\np([]).\np([_|L]) :- p(L).\nq(X) :- p(X).\n";
    let program = Program::load(&LoadOptions::for_text("a.pl", text)).unwrap();
    let mut shapes = Shapes::new(&program, &Options::default()).unwrap();
    let question = Question::on_line(&program, 3, Some(0), "L").unwrap();
    assert_eq!(shapes.solver.touched(), 0);
    let hover = shapes.hover(&program, question).unwrap();
    assert!(hover.starts_with("    T ::= [] | [T1|T]\n    T1 ::= 2 | 3\n    % a.pl:1:"), "{hover}");
    assert!(shapes.solver.touched() > 0);
    assert_eq!(shapes.hover(&program, question), Some(hover));
    assert_eq!(shapes.hover(&program, Question::on_line(&program, 4, Some(0), "X").unwrap()), None);
}
