//! Cross-checks against Scryer Prolog's parser.

use std::rc::Rc;

use fastrand::Rng;
use prolog_parser::ast::{
    self, ClauseName, CompositeOp, Constant, DoubleQuotes, Fixity, MachineFlags, OpDirValue, Term,
};
use prolog_parser::parser::Parser;
use prolog_parser::tabled_rc::TabledData;

use super::*;

/// Written out again, so that a slip in our own table shows.
const ISO_OPERATORS: &[(usize, u32, &str)] = &[
    (1200, ast::XFX, "-->"),
    (1150, ast::FX, "dynamic discontiguous"),
    (1100, ast::XFY, ";"),
    (1050, ast::XFY, "-> *->"),
    (900, ast::FY, "\\+"),
    (700, ast::XFX, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (600, ast::XFY, ":"),
    (500, ast::YFX, "+ - /\\ \\/"),
    (400, ast::YFX, "* / // rem mod div << >>"),
    (200, ast::XFX, "**"),
    (200, ast::XFY, "^"),
    (200, ast::FY, "- + \\"),
];

struct Scryer(ast::OpDir);

impl Scryer {
    fn new() -> Scryer {
        let mut scryer = Scryer(ast::default_op_dir());
        for &(priority, specifier, names) in ISO_OPERATORS {
            let fixity = if matches!(specifier, ast::FX | ast::FY) { Fixity::Pre } else { Fixity::In };
            for name in names.split(' ') {
                let operator = OpDirValue::new(specifier, priority, ClauseName::BuiltIn("test"));
                scryer.0.insert((ClauseName::BuiltIn(name), fixity), operator);
            }
        }
        scryer
    }

    /// One clause in the form of [`Fixture::canonical`].
    fn read(&self, text: &str) -> Option<String> {
        let text = format!("{text}\n");
        let mut stream = ast::parsing_stream(text.as_bytes()).ok()?;
        let flags = MachineFlags { double_quotes: DoubleQuotes::Chars };
        let mut parser = Parser::new(&mut stream, TabledData::new(Rc::new("test".into())), flags);
        let term = parser.read_term(CompositeOp { op_dir: &self.0, static_op_dir: None }).ok()?;
        Some(canonical(&term, &mut Vec::new()))
    }
}

fn canonical(term: &Term, variables: &mut Vec<Option<String>>) -> String {
    let mut number = |name: Option<String>| {
        let known = variables.iter().position(|known| name.is_some() && *known == name);
        let number = known.unwrap_or_else(|| {
            variables.push(name);
            variables.len() - 1
        });
        format!("_{number}")
    };
    match term {
        Term::AnonVar => number(None),
        Term::Var(_, name) => number(Some(name.to_string())),
        Term::Cons(_, head, tail) => format!("[|]({} {})", canonical(head, variables), canonical(tail, variables)),
        Term::Clause(_, name, arguments, _) => {
            let arguments: Vec<_> = arguments.iter().map(|argument| canonical(argument, variables)).collect();
            format!("{}({})", name.as_str(), arguments.join(" "))
        }
        Term::Constant(_, Constant::Atom(name, _)) => name.as_str().into(),
        Term::Constant(_, Constant::Char(character)) => character.to_string(),
        Term::Constant(_, Constant::String(text)) => format!("Codes<{text}>"),
        Term::Constant(_, Constant::Float(value)) => format!("#{:?}", value.0),
        Term::Constant(_, constant) => constant.to_string(),
    }
}

#[test]
fn scryer_agrees_on_chosen_terms() {
    let scryer = Scryer::new();
    for text in [
        "a :- b, c ; d -> e, \\+ f.",
        "p([X, _, Y | X], {a, b}, {}, [], _).",
        "p(1 - 2 - 3, 2 ^ 3 ^ 4, - a, -(1), -1, 1 - -1, - (a), -(-(1)), \\+ (a, b)).",
        "p(0'a, 0''', 0'\\n, 0x1F, 0o17, 0b101, 1.5).",
        "p('it''s', 'x\\x41\\y', '\\101\\', 'two \\\n lines', \"say \"\"hi\"\"\").",
        "p(f(+, *), [-], (a :- b), (a , b)) /* comment */ .",
        "a --> [b], {c}, !, d.",
    ] {
        assert_eq!(Fixture::new(Dialect::Iso).clauses(text), [scryer.read(text).expect(text)], "{text}");
    }
}

/// Operators are strung together with no regard for priority, so some texts are no terms.
fn random_text(rng: &mut Rng, depth: u32) -> String {
    let choice = rng.u32(0..if depth == 0 { 1 } else { 12 });
    let leaf = rng.choice(["a", "'b c'", "X", "Y", "_", "7", "0'a", "2.5", "[]"]).unwrap();
    let prefix = rng.choice(["-", "\\", "\\+"]).unwrap();
    let infix = rng.choice([":-", ";", "->", ",", "=", "is", ":", "+", "-", "*", "mod", "**", "^"]).unwrap();
    let mut inner = || random_text(rng, depth - 1);
    match choice {
        0 | 1 => leaf.into(),
        2 => format!("f({}, {})", inner(), inner()),
        3 => format!("[{}, {} | T]", inner(), inner()),
        4 => format!("{{{}}}", inner()),
        5 => format!("({})", inner()),
        6 => format!("{prefix} g({})", inner()),
        _ => format!("{} {infix} {}", inner(), inner()),
    }
}

#[test]
fn scryer_agrees_on_random_terms() {
    let (scryer, mut rng, mut fixture) = (Scryer::new(), Rng::with_seed(3), Fixture::new(Dialect::Iso));
    let mut compared = 0;
    for _ in 0..4000 {
        let text = format!("{} .", random_text(&mut rng, 3));
        // We accept more than ISO does.
        let Some(expected) = scryer.read(&text) else { continue };
        assert_eq!(fixture.clauses(&text), [expected], "{text}");
        compared += 1;
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn scryer_agrees_on_the_benchmarks() {
    let scryer = Scryer::new();
    let (mut clauses, mut compared) = (0, 0);
    for source in benchmarks() {
        let mut fixture = Fixture::new(Dialect::Iso);
        for read in fixture.read(&source.text) {
            let read = read.unwrap_or_else(|error| panic!("{}: {error:?}", source.name));
            clauses += 1;
            let Some(expected) = scryer.read(source.slice(read.span)) else { continue };
            assert_eq!(fixture.canonical(read.term), expected, "{}", source.name);
            compared += 1;
        }
    }
    assert!(compared * 100 >= clauses * 95, "{compared} of {clauses}");
}
