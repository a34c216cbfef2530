//! Old habits, dialects and flags.

use super::*;

#[test]
fn a_bare_backslash_needs_no_flag() {
    let text = "p('\\').\np(['=\\=', '\\+']).\np('\\n').\np(0'\\).\np(\"\\z\").\n";
    let expected = ["p(\\)", "p([|](=\\= [|](\\+ [])))", "p(\n)", "p(92)", "p(Unsettled<\\z>)"];
    assert_eq!(Fixture::auto().clauses(text), expected);
    assert_eq!(Fixture::new(Dialect::Swi).clauses("p('\\+')."), ["1:4 unknown escape `\\+`"]);
}

#[test]
fn a_backquote_may_be_a_symbol() {
    assert_eq!(Fixture::auto().clauses("p(`=).\nq.\np(`, '\\')."), ["p(`=)", "q", "p(` \\)"]);
    assert_eq!(Fixture::auto().with(300, "fx", "`").clauses("`at.\nf(`a, `)."), ["`(at)", "f(`(a) `)"]);
}

#[test]
fn a_misread_quote_swallows_no_clause() {
    assert_eq!(Fixture::auto().clauses("a(`).\nb.\nc(`).\n"), ["a(`)", "b", "c(`)"]);
    let declarations = Fixture::auto().clauses(":- op(1, xfx, `=).\n:- op(2, fx, `).\n");
    assert_eq!(declarations, [":-(op(1 xfx `=))", ":-(op(2 fx `))"]);
    assert_eq!(Fixture::auto().clauses("a('\\').\nb. % the dogs'\nc(d).\ne('\\')."), ["a(\\)", "b", "c(d)", "e(\\)"]);
    assert_eq!(Fixture::auto().clauses("a :- b = '\\'.\nc. % the dogs'.\n"), [":-(a =(b \\))", "c"]);
}

#[test]
fn a_modern_text_may_hold_a_full_stop() {
    assert_eq!(Fixture::auto().clauses("p('a\\'). b').\nq(`end. `)."), ["p(a'). b)", "q(Codes<end. >)"]);
}

#[test]
fn a_clause_may_follow_a_full_stop_at_once() {
    let expected = ["p(a)", ":-(q end)", "=(_0 1)", ":-(r(_0) =(_0 .(.(_1 f(a)) g)))"];
    assert_eq!(Fixture::auto().clauses("p(a).q :- end.X = 1.r(V) :- V = D.f(a).g."), expected);
    assert_eq!(Fixture::auto().clauses("p :- X is 1.e10."), ["1:12 expected an operator or a full stop, found `.`"]);
    assert_eq!(Fixture::new(Dialect::Swi).clauses("p(a).q."), [".(p(a) q)"]);
}

#[test]
fn the_dot_builds_lists_except_in_swi() {
    Fixture::auto().check(&[("'.'(H, T)", "[|](_0 _1)"), (".(D, k)", ".(_0 k)")]);
    Fixture::auto().with(600, "xfy", ".").check(&[("a.B.[]", "[|](a [|](_0 []))")]);
    Fixture::new(Dialect::Iso).check(&[(".(H, T)", "[|](_0 _1)")]);
    Fixture::new(Dialect::Swi).check(&[("'.'(D, k)", ".(_0 k)")]);
}

#[test]
fn assumed_operators_change_no_modern_reading() {
    Fixture::auto().check(&[
        (":- mode p(+, ?), q(-)", ":-(mode(,(p(+ ?) q(-))))"),
        (":- data p/1", ":-(data(/(p 1)))"),
        ("p :- not X = Y, spy q/1", ":-(p ,(not(=(_0 _1)) spy(/(q 1))))"),
        ("f(?A, @B, mode - a, not -1, - = ?)", "f(?(_0) @(_1) -(mode a) -(not 1) =(- ?))"),
    ]);
    Fixture::auto().with(900, "fy", "not").check(&[("not - a", "not(-(a))")]);
}

#[test]
fn assertions_need_no_flag() {
    let cases = [
        (":- trust pred p(X) : a(X) => b(X)", ":-(pred(trust =>(:(p(_0) a(_0)) b(_0))))"),
        (":- entry p", ":-(entry(p))"),
    ];
    Fixture::auto().check(&cases);
    Fixture::new(Dialect::Ciao).check(&cases);
}

#[test]
fn ciao_texts_may_have_a_tail() {
    Fixture::auto().check(&[("f(\"ab\"||T, \"\"||\"c\"||[])", "f([|](97 [|](98 _0)) [|](99 []))")]);
    assert!(Fixture::new(Dialect::Swi).query("\"ab\"||T").is_err());
}

#[test]
fn dialects_settle_real_differences() {
    let text = "f(\"a\", '\\n', - 1, - a * b, a ~ b - c)";
    for (dialect, expected) in [
        (Dialect::Auto, "f(Unsettled<a> \n -(1) *(-(a) b) -(~(a b) c))"),
        (Dialect::Swi, "f(String<a> \n -(1) *(-(a) b) -(~(a b) c))"),
        (Dialect::Iso, "f(Codes<a> \n -1 *(-(a) b) ~(a -(b c)))"),
        (Dialect::Classic, "f(Codes<a> \\n -(1) -(*(a b)) ~(a -(b c)))"),
    ] {
        Fixture::new(dialect).with(500, "xfy", "~").check(&[(text, expected)]);
    }
    Fixture::new(Dialect::Ciao).check(&[("P(X)", "call(_0 _1)")]);
}

#[test]
fn flags() {
    let mut fixture = Fixture::auto();
    assert!(!fixture.syntax.set_flag("double_quotes", "true") && !fixture.syntax.set_flag("optimise", "true"));
    for (flag, value, text, expected) in [
        ("double_quotes", "chars", "\"a\"", "Chars<a>"),
        ("back_quotes", "string", "`a`", "String<a>"),
        ("back_quotes", "symbol_char", "``", "``"),
        ("character_escapes", "false", "'\\n'", "\\n"),
        ("var_prefix", "true", "F(A, _b)", "F(A _0)"),
    ] {
        assert!(fixture.syntax.set_flag(flag, value));
        fixture.check(&[(text, expected)]);
    }
}

#[test]
fn operators_are_checked_and_can_be_removed() {
    let mut fixture = Fixture::auto().with(0, "yfx", "-");
    assert!(fixture.query("a - b").is_err());
    fixture.check(&[("- b", "-(b)")]);
    for (priority, specifier, name) in
        [(1201, "xfx", Atom::PLUS), (200, "yfy", Atom::PLUS), (0, "xfy", Atom::COMMA), (700, "xfx", Atom::BAR)]
    {
        assert!(fixture.syntax.operators.define(priority, specifier, name).is_err());
    }
}

#[test]
fn brackets_may_be_operators() {
    let mut postfix = Fixture::auto().with(100, "yf", "[]").with(100, "xf", "{}");
    assert_eq!(postfix.clauses("a[1][].\nf(x){y}."), ["[]([]([|](1 []) a))", "{}({}(y) f(x))"]);
    assert_eq!(Fixture::auto().with(100, "xfx", "[]").clauses("a [1] b."), ["[]([|](1 []) a b)"]);
    assert_eq!(Fixture::auto().with(100, "fy", "{}").clauses("{1} a.\n{1} = b."), ["{}({}(1) a)", "=({}(1) b)"]);
}

#[test]
fn a_dict_access_may_go_on_on_the_next_line() {
    let (split, joined) = ("p(D.put(a, 1)\n   .b) :- X = D\n .c.", "p(D.put(a, 1).b) :- X = D.c.");
    assert_eq!(Fixture::auto().clauses(split), Fixture::auto().clauses(joined));
}
