//! Where errors are reported, and where reading resumes.

use super::*;

#[test]
fn each_error_costs_one_clause() {
    for (clause, expected) in [
        ("p(é b).", "2:5 expected an operator, `,` or `)`, found `b`"),
        ("p(1 2).", "2:5 expected an operator, `,` or `)`, found `2`"),
        ("p(a.", "2:4 expected an operator, `,` or `)`, found the end of the clause"),
        ("p :- q,\r\n\t.", "3:2 expected a term, found the end of the clause"),
        ("p([a|b,c]).", "2:7 expected an operator or `]`, found `,`"),
        ("p :- q).", "2:7 expected an operator or a full stop, found `)`"),
        ("p (a).", "2:3 expected an operator or a full stop, found `(`"),
        ("p :- a = b = c.", "2:12 operator priority clash at `=`; add parentheses"),
        ("p(_{X:1}).", "2:5 expected an atom or an integer as the key of a dict, found `X`"),
        ("p(\x07).", "2:3 the character `\\u{7}` cannot stand here"),
        ("p(a b, \x07).", "2:5 expected an operator, `,` or `)`, found `b`"),
        ("p(1r0).", "2:3 a rational's denominator cannot be 0"),
        ("p('\\'\\x110000\\').", "2:6 the escape `\\x110000\\` names no character"),
        ("p('oops).", "2:3 this quote is not closed on its line"),
        ("p(\"oops,\n  b).", "2:3 this quote is not closed on its line"),
        ("p(\"one.\ntwo.\n\", a b).", "4:6 expected an operator, `,` or `)`, found `b`"),
    ] {
        assert_eq!(Fixture::auto().clauses(&format!("a.\n{clause}\nb('c').\n")), ["a", expected, "b(c)"], "{clause}");
    }
}

#[test]
fn what_is_left_open_takes_the_rest() {
    for (text, expected) in [
        ("/* b.\nc.", "1:4 this comment has no closing `*/`"),
        ("p :- /* b.\nc.", "1:9 this comment has no closing `*/`"),
        ("p({|q||b.\nc.", "1:9 this quasi-quotation has no closing `|}`"),
        ("p :- q\n\n", "1:9 expected an operator or a full stop, found the end of the text"),
        ("p(0'", "1:6 expected a character after `0'`"),
    ] {
        assert_eq!(Fixture::auto().clauses(&format!("a. {text}")), ["a", expected]);
    }
}

#[test]
fn an_error_names_the_skipped_clause() {
    let source = Source::new("test.pl", "% c\n'p q'(X) :- a b.\n:- a b.");
    let mut fixture = Fixture::auto();
    let errors: Vec<_> = fixture.read(&source.text).into_iter().map(Result::unwrap_err).collect();
    assert_eq!((source.slice(errors[0].span), source.slice(errors[0].clause)), ("b", "'p q'(X) :- a b."));
    assert_eq!([0, 1].map(|at| Some(errors[at].head?.0)), [fixture.atoms.get("p q"), Some(Atom::NECK)]);
}

#[test]
fn a_query_is_one_term() {
    let mut fixture = Fixture::auto();
    fixture.check(&[("p(X)", "p(_0)"), ("p(X). % c", "p(_0)")]);
    assert_eq!(fixture.query(" ").unwrap_err().message, "expected a term, found the end of the text");
    assert_eq!(fixture.query("p. q").unwrap_err().span, Span { start: 3, end: 4 });
}
