//! The public API, as another crate sees it.

use ground_share::{AnalysisError, LoadError, LoadOptions, Options, Program, analyze};

#[test]
fn an_analysis_is_read_by_predicate_clause_and_point() {
    let source = "p(X, Y) :-\n  X = f(Y),\n  Y = a.\nunused.\nbroken(.\n:- p(_, _).\n";
    let program = Program::load(&LoadOptions::for_text("a.pl", source)).unwrap();
    assert!(!program.is_complete());
    assert_eq!(program.entries().collect::<Vec<_>>(), ["p(_, _)"]);
    assert_eq!(program.file_names().collect::<Vec<_>>(), ["a.pl"]);

    let analysis = analyze(&program, &Options::default()).unwrap();
    let names: Vec<_> = analysis.predicates().map(|it| (it.module(), it.name(), it.arity())).collect();
    assert_eq!(names, [("user", "p", 2), ("user", "unused", 0)]);
    assert_eq!(analysis.predicate("unused", 0).unwrap().call(), None);
    assert!(analysis.predicate("p", 1).is_none());

    let predicate = analysis.predicate("p", 2).unwrap();
    let (call, success) = predicate.patterns().next().unwrap();
    assert!(call.is_free(0) && success.unwrap().is_ground(0));
    let clause = predicate.clauses().next().unwrap();
    assert_eq!((clause.place(), clause.variables()), (("a.pl", 1), vec!["X", "Y"]));
    let (x, y) = (clause.variable("X").unwrap(), clause.variable("Y").unwrap());
    let shares: Vec<_> = clause.points().iter().map(|state| state.unwrap().may_share(x, y)).collect();
    assert_eq!(shares, [false, true, false]);
    assert!(clause.exit().unwrap().is_ground(x));

    let messages: Vec<_> = analysis.messages().map(|message| (message.code, message.place)).collect();
    assert_eq!(messages, [("syntax-error", Some(("a.pl", 5, 8)))]);
}

#[test]
fn refusals_are_typed() {
    assert!(matches!(Program::load(&LoadOptions::for_files(["no such.pl"])), Err(LoadError::Unreadable { .. })));
    let program = Program::load(&LoadOptions::for_text("a.pl", "p.")).unwrap();
    let mut options = Options::default();
    options.domain = "nonesuch".into();
    assert_eq!(analyze(&program, &options).unwrap_err(), AnalysisError::UnknownDomain("nonesuch".into()));
}
