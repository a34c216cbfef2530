use super::*;

fn translated(text: &str) -> String {
    let program = load(text);
    assert_eq!(warnings(&program), [""; 0]);
    last_clause(&program)
}

#[test]
fn grammar_rules_are_translated_the_standard_way() {
    for (rule, clause) in [
        ("a --> b, c(X), [X].", "a(A,B) :- b(A,C), c(D,C,E), E=[D|B]"),
        ("a --> [].", "a(A,B) :- A=B"),
        ("a --> b, !.", "a(A,B) :- b(A,C), <single>(!, C=B)"),
        ("a --> {p, q}, b.", "a(A,B) :- p, q, <silent>(A=C), b(C,B)"),
        ("a --> \\+ b, c.", "a(A,B) :- \\+(b(A,C)), <silent>(A=D), c(D,B)"),
        ("a --> (b -> c ; d).", "a(A,B) :- ((b(A,C) -> c(C,B)) ; d(A,B))"),
        ("a(X) --> X, call(X, 1).", "a(A,B,C) :- phrase(A,B,D), call(A,1,D,C)"),
        ("a --> m:b.", "a(A,B) :- :(m,b(A,B))"),
        ("a, x --> b.", "a(A,B) :- b(A,C), <silent>(x(B,C))"),
        ("a, [x] --> b.", "a(A,B) :- b(A,C), <silent>(B=[x|C])"),
        ("a(T) --> [x|T].", "a(A,B,C) :- <single>(B=[x|D], phrase(A,D,C))"),
        ("a, g ==> b.", "a(A,B) :- g(A,C), b(C,B)"),
    ] {
        assert_eq!(translated(rule), clause);
    }
}

#[test]
fn a_literal_is_terminals_of_the_kind_that_the_flag_says() {
    let with = |value| translated(&format!(":- set_prolog_flag(double_quotes, {value}).\na --> \"hi\"."));
    assert_eq!(with("codes"), "a(A,B) :- A=[104|[105|B]]");
    assert_eq!(with("string"), "a(A,B) :- A=[104|[105|B]]");
    assert_eq!(with("chars"), "a(A,B) :- A=[h|[i|B]]");
    assert_eq!(translated("a --> \"hi\"."), "a(A,B) :- A=[<h>|[<i>|B]]");
}

#[test]
fn each_goal_of_a_grammar_rule_is_one_point_with_its_span() {
    let program = load("a(X), [p] --> [x, y], !, {p(X), q}, ( \\+ b -> \"s\" ; X | m:(c, d) ), [], (;).");
    assert_eq!(goal_texts(&program)[..7], ["[x, y]", "!", "p(X)", "q", "b", "\"s\"", "X"]);
    assert_eq!(goal_texts(&program).len(), 10);
}

#[test]
fn single_sided_rules_keep_their_guards() {
    let program = load("p(_) => true.\np(X), X > 0, q => r(X).");
    assert_eq!(goal_texts(&program), ["X > 0", "q", "r(X)"]);
    let clauses = predicate(&program, "p/1").clauses.iter().map(|&id| &program.clauses[id]);
    assert_eq!(
        clauses.map(|clause| (clause.single_sided, clause.has_guard)).collect::<Vec<_>>(),
        [(true, false), (true, true)]
    );
}

#[test]
fn a_qualified_head_leaves_the_body_where_it_is() {
    let program = load("m:p :- q.\nm:(r :- q).\nm:s --> [].");
    let body_module = |indicator| program.text(program.clauses[predicate(&program, indicator).clauses[0]].module);
    assert_eq!(["m:p/0", "m:r/0", "m:s/2"].map(body_module), ["user", "m", "user"]);
    assert_eq!(target(&program, "p/0"), "-");
}

#[test]
fn dict_access_and_quasi_quotations_become_silent_goals() {
    for (source, clause) in [
        ("p(D) :- a, q(D.k.j).", "p(A) :- a, <silent>(.(A,k,B)), <silent>(.(B,j,C)), q(C)"),
        ("p(D, D.k).", "p(A,B) :- <silent>(.(A,k,B))"),
        ("p :- forall(q(D), r(D.k)).", "p :- forall(q(A),<silent>(.(A,k,B)), r(B))"),
        ("p(L) :- bagof(D, r(D.k), L).", "p(A) :- bagof(B,^(C,<silent>(.(B,k,C)), r(C)),A)"),
        (":- meta_predicate w(0).\np :- w(r(D.k)).", "p :- w(<silent>(.(A,k,B)), r(B))"),
        ("p(D) --> [D.k].", "p(A,B,C) :- <silent>(.(A,k,D)), B=[D|C]"),
        ("M.scaled(F) := M.x :- q(F).", "scaled(A,B,C) :- q(A), <silent>(.(B,x,C))"),
        ("p(X) :- q({|html(X)||<b>|}).", "p(A) :- <silent>(:(<models>,$bind(-(B,html(A))))), q(B)"),
    ] {
        assert_eq!(translated(source), clause);
    }
    assert_eq!(goal_texts(&load("p(D) :- (a(D.x) -> b ; c(D.y)).")), ["a(D.x)", "b", "c(D.y)"]);
}

#[test]
fn what_is_not_a_clause_is_skipped() {
    let program = load("p(1).\np(2) :- q, 3.\n4.\nX :- a.\n(a, b).\ng --> [a|b].\nh, 1 --> [].\nq.\ng --> [].");
    assert_eq!(warnings(&program), [2, 3, 4, 5, 6, 7].map(|line| format!("skipped-clause main.pl:{line}")));
    assert_eq!(["p/1", "q/0", "g/2"].map(|name| predicate(&program, name).open), [true, false, true]);
    assert!(!program.complete);
}

#[test]
fn a_head_is_never_evaluated() {
    let program =
        load("{|xml||<a/>|}.\n'a test': {|xml||<a/>|}.\n{|xml||<a/>|} :- true.\n'.' --> { print(D.key), print(D) }.");
    assert_eq!(warnings(&program), [1, 2, 3].map(|line| format!("skipped-clause main.pl:{line}")));
}

#[test]
fn all_syntax_errors_are_listed_and_open_their_predicates() {
    let program = load("p(1).\np(2 3).\nq.\nr(].\np(a, b).");
    assert_eq!(warnings(&program), ["syntax-error main.pl:2", "syntax-error main.pl:4"]);
    assert_eq!(["p/1", "p/2", "q/0"].map(|name| predicate(&program, name).open), [true, true, false]);
    assert!(!program.complete && !program.may_be_misread());
    assert!(predicate(&load("m:p(1).\nm:p(2 3)."), "m:p/1").open);
}

#[test]
fn reading_stops_at_end_of_file() {
    let program = load("p.\n:- if(true).\nend_of_file.\nq. ) (");
    assert!(program.complete);
    assert_eq!(["p/0", "q/0"].map(|name| target(&program, name)), ["p/0", "-"]);
}

#[test]
fn models_are_apart_from_the_program() {
    let program = load("append(a, b, c).\np.");
    let [append, p] = ["append", "p"].map(|name| program.atoms.get(name).unwrap());
    let (own, model) = (resolve(&program, "append/3").unwrap(), program.builtin(append, 3).unwrap().model.unwrap());
    assert!(program.is_model(model) && !program.is_model(own));
    assert_eq!(program.callee(Atom::MODELS, p, 0), Callee::Undefined);
    assert_eq!(program.predicates_named(append), [own]);
    assert_eq!(resolve(&program, "member/2"), None);
    assert!(program.warnings.is_empty() && program.entries.directives.is_empty() && program.declarations.is_empty());
}

#[test]
fn long_bodies_and_lists_need_no_deep_stack() {
    let program = load(&format!("a --> {}[].", "b, ".repeat(50_000)));
    assert_eq!(goal_texts(&program).len(), 50_001);
    let program = load(&format!("a(D) --> [{}D.k].", "x, ".repeat(50_000)));
    assert_eq!(goal_texts(&program).len(), 1);
}
