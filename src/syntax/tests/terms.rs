//! What well-formed text reads as, and how it is written.

use super::*;

#[test]
fn operators() {
    Fixture::auto().check(&[
        ("a :- b, c ; d -> e", ":-(a ;(,(b c) ->(d e)))"),
        ("1 - 2 - 3 * 4 ^ 5 ^ 6", "-(-(1 2) *(3 ^(4 ^(5 6))))"),
        ("\\+ a = b, c", ",(\\+(=(a b)) c)"),
        ("\\+ (a, b)", "\\+(,(a b))"),
        ("\\+(a, b)", "\\+(a b)"),
        ("a =(b, c)", "=(a ,(b c))"),
        ("(a | b ; c)", "|(a ;(b c))"),
        ("a ',' b", ",(a b)"),
        ("- - a", "-(-(a))"),
        ("\\+ =(a, b)", "\\+(=(a b))"),
        (":- dynamic a/1, b/2", ":-(dynamic(,(/(a 1) /(b 2))))"),
    ]);
}

#[test]
fn operators_as_atoms() {
    Fixture::auto().check(&[
        ("f(+, -, dynamic, :-, ;, |)", "f(+ - dynamic :- ; |)"),
        ("[-|-]", "[|](- -)"),
        ("- = a", "=(- a)"),
        ("* = *", "=(* *)"),
        ("- - -", "-(-(-))"),
        ("\\+ is", "\\+(is)"),
        ("dynamic/1", "/(dynamic 1)"),
        ("a ; table ; b", ";(a ;(table b))"),
        ("X = table - a", "=(_0 -(table a))"),
        ("'-' - a", "-(- a)"),
    ]);
}

#[test]
fn priorities_give_way_where_one_reading_is_left() {
    Fixture::auto().check(&[
        ("f(a :- b, c)", "f(:-(a b) c)"),
        ("f(dynamic a, b)", "f(dynamic(a) b)"),
        ("[a ; b | c]", "[|](;(a b) c)"),
        ("X = \\+ a, b", ",(=(_0 \\+(a)) b)"),
        ("2 ** - a", "**(2 -(a))"),
    ]);
}

#[test]
fn postfix_operators() {
    Fixture::auto().with(200, "xf", "!").with(300, "yf", "++").with(300, "yfx", "++").check(&[
        ("3 ! + 1", "+(!(3) 1)"),
        ("a ++ ++", "++(a ++)"),
        ("a ++ = b ++ c", "=(++(a) ++(b c))"),
        ("f(a ++, !)", "f(++(a) !)"),
    ]);
}

#[test]
fn numbers() {
    Fixture::auto().check(&[
        ("f(-1, - 1, -(1), +1, a-1, a - -1, -1^2)", "f(-1 -(1) -(1) +(1) -(a 1) -(a -1) ^(-1 2))"),
        ("f(0'a, 0' , 0''', 0'', 0'\\n, 0'%, 0'\", 0'é, 0'., -0'a)", "f(97 32 39 39 10 37 34 233 46 -97)"),
        ("f(0x1F, 0o17, 0b101, 16'ff, 36'z, 007)", "f(31 15 5 255 35 7)"),
        ("f(1_000, 1 000 000, 1_\n  000, 0xff_ff)", "f(1000 1000000 1000 65535)"),
        ("f(1.5, -2.0e-3, 1e10, 1.0Inf, 1.5NaN, -1r3)", "f(#1.5 #-2.0e-3 #1e10 #1.0Inf #1.5NaN #-1r3)"),
        ("f(9223372036854775807, -9223372036854775808)", "f(9223372036854775807 -9223372036854775808)"),
        ("f(9223372036854775808, -9223372036854775809)", "f(#9223372036854775808 #-9223372036854775809)"),
        ("100_000_000_000_000_000_000", "#100000000000000000000"),
        ("7rem 2xor 1", "xor(rem(7 2) 1)"),
    ]);
}

#[test]
fn quotes() {
    Fixture::auto().check(&[
        ("f('it''s', 'it\\'s', \"a\"\"b\", `c`, '')", "f(it's it's Unsettled<a\"b> Codes<c> )"),
        ("'\\x41\\\\x42y\\103\\\\u00e9\\U0001F600\\e\\s\\\\'", "AByCé😀\x1b \\"),
        ("'a\\c \n b\\\r\nc\r\nd'", "abc\nd"),
        ("f('% not', '/* comments */')", "f(% not /* comments */)"),
    ]);
}

#[test]
fn brackets_and_names() {
    Fixture::auto().check(&[
        ("[a, b | T]", "[|](a [|](b _0))"),
        ("f([ ], '[]', '[|]'(a, []), { }, {a, b}, {}(c), g())", "f([] #[] [|](a []) {} {}(,(a b)) {}(c) g())"),
        ("f(größe, Über, 日本, →, a /* . */ - 1)", "f(größe _0 日本 → -(a 1))"),
    ]);
}

#[test]
fn dicts_and_quasi_quotations() {
    Fixture::auto().check(&[
        ("X = point{x: 1, 'y': Y}", "=(_0 <opaque>(point 1 _1))"),
        ("_{}.put(a, 1).a", ".(.(<opaque>(_0) put(a 1)) a)"),
        ("V = D.a.K, W = table{1: 2}.1", ",(=(_0 .(.(_1 a) _2)) =(_3 .(<opaque>(table 2) 1)))"),
        ("a-->{b}, \\+{m:c}", "-->(a ,({}(b) \\+({}(:(m c)))))"),
        ("p({|html(X)||it's. \n <b>|}, X)", "p($quasi_quotation(html(_0)) _0)"),
    ]);
}

#[test]
fn variables_are_numbered_as_they_occur() {
    let mut fixture = Fixture::auto();
    let read = fixture.query("f(B, _, A, _, B, _c)").unwrap();
    assert_eq!((fixture.canonical(read.term).as_str(), read.variable_count), ("f(_0 _1 _2 _3 _0 _4)", 5));
    let named: Vec<_> = read.named_variables.iter().map(|&(number, name)| (number, fixture.atoms.text(name))).collect();
    assert_eq!(named, [(0, "B"), (2, "A"), (4, "_c")]);
    assert_eq!(fixture.clauses("p(X, Y). q(Y)."), ["p(_0 _1)", "q(_0)"]);
}

#[test]
fn spans_hold_the_parentheses_of_children_only() {
    let source = Source::new("test.pl", "% é\n p :- (a ; b), - (1), [x, (y)] . ");
    let mut fixture = Fixture::auto();
    let read = fixture.read(&source.text).remove(0).unwrap();
    assert_eq!(source.slice(read.span), "p :- (a ; b), - (1), [x, (y)] .");
    let texts: Vec<_> = fixture.terms.subterms(read.term).map(|term| source.slice(fixture.terms.span(term))).collect();
    assert_eq!(texts[2..6], ["(a ; b), - (1), [x, (y)]", "a ; b", "a", "b"]);
    assert_eq!(texts[7..], ["- (1)", "1", "[x, (y)]", "x", "(y)]", "y", "]"]);
}

#[test]
fn the_frame_of_a_file_is_skipped() {
    for text in ["#!/usr/bin/env swipl\np.", "p.\r\n\x1a", "p.\x1a\x1a\0\0", "p.% c", "p. /**/", "% c\rp.\r"] {
        assert_eq!(Fixture::auto().clauses(text), ["p"], "{text:?}");
    }
}

#[test]
fn terms_are_written_as_people_write_them() {
    let mut fixture = Fixture::auto();
    for text in [
        "p(_G1,_):-q(_G1,_G2,_G2),\\+r;_G1 is 1- -2*(3+4)",
        "f([a,'B c'|_],{x,y},\"s\\n\",'[]',[],(a:-b),-,(-)=(+))",
        "f(-(1),-1,-a,- (a,b),-1^2,-(1^2),_.key,','(a),'|',g())",
    ] {
        let read = fixture.query(text).unwrap();
        assert_eq!(fixture.write(&read), text);
    }

    assert_eq!(["a", "", ".", "/*", "It's", "=..", "é"].map(quote_atom).join(" "), "a '' '.' '/*' 'It\\'s' =.. é");
}
