//! Programs whose clauses choose by heads, tests and cuts among typed arguments, so that there is determinism to prove.

use fastrand::Rng;

use super::{Entry, Sample};
use crate::oracle::parse;

/// What an argument ranges over, and what a head may have for it. `#` is the argument's own variable.
const SORTS: [(&str, &[&str]); 7] = [
    ("between(0, 2, #)", &["#", "#", "#", "0", "1"]),
    ("member(#, [0, 1])", &["#", "0", "1"]),
    ("member(#, [a, b, c])", &["#", "a", "b", "c"]),
    ("member(#, [[], [1], [2, 0], [0, 1, 2]])", &["#", "[]", "[]", "[H|T]", "[H|T]", "[H]", "[0|T]"]),
    ("member(#, [a, 1, f(a), f(2), []])", &["#", "#", "a", "f(H)", "f(a)", "1"]),
    ("member(#, [f(_), f(a), g(_, 1), [_|_]])", &["#", "f(H)", "f(a)", "g(H, H)", "[H|T]"]),
    ("member(#, [_, a, 1])", &["#", "#", "a", "1"]),
];
const OUTPUTS: [&str; 8] = ["Z", "Z", "Z", "X", "[]", "[X|R]", "R - R", "[Y|R] - S"];
const TESTS: [&str; 22] = [
    "X < Y",
    "X >= Y",
    "X =< Y",
    "X > Y",
    "X =:= Y",
    "X =\\= Y",
    "X > 0",
    "X =< 0",
    "0 < X",
    "X == Y",
    "X \\== Y",
    "X = Y",
    "X \\= Y",
    "X @< Y",
    "Y @< X",
    "integer(X)",
    "atom(X)",
    "compound(X)",
    "var(X)",
    "nonvar(Y)",
    "X == a",
    "is_list(X)",
];
const STEPS: [&str; 22] = [
    "!",
    "!",
    "!",
    "Z = X",
    "Z = [Y|R]",
    "Z is X + 1",
    "R = S",
    "R = []",
    "fail",
    "throw(x)",
    "member(Z, [1, 2])",
    "q(X, Y, Z)",
    "q(X, Y, R)",
    "q(Y, X, R - S)",
    "(nonvar(T) -> p(T, Y, R) ; R = [])",
    "once(q(X, Y, Z))",
    "findall(V, q(X, Y, V), Z)",
    "catch(q(X, Y, Z), _, true)",
    "append([X], S, R)",
    "S = [Y]",
    "length(X, Z)",
    "call((!, X = a))",
];

fn pick<'a>(rng: &mut Rng, all: &[&'a str]) -> &'a str {
    all[rng.usize(..all.len())]
}

fn goal(rng: &mut Rng, depth: u32) -> String {
    match rng.u32(..if depth < 2 { 14 } else { 10 }) {
        0..4 => pick(rng, &TESTS).into(),
        4 => format!("\\+ {}", pick(rng, &TESTS)),
        5..10 => pick(rng, &STEPS).into(),
        10 => format!("({} ; {})", body(rng, depth + 1), body(rng, depth + 1)),
        11 => format!("({} {} {})", body(rng, depth + 1), pick(rng, &["->", "*->"]), body(rng, depth + 1)),
        _ => format!(
            "({} {} {} ; {})",
            body(rng, depth + 1),
            pick(rng, &["->", "->", "*->"]),
            body(rng, depth + 1),
            body(rng, depth + 1)
        ),
    }
}

fn body(rng: &mut Rng, depth: u32) -> String {
    let goals = Vec::from_iter((0..rng.u32(..3)).map(|_| goal(rng, depth)));
    if goals.is_empty() { "true".into() } else { format!("({})", goals.join(", ")) }
}

pub fn generate(seed: u64) -> Sample {
    let rng = &mut Rng::with_seed(seed);
    let first = rng.usize(..SORTS.len());
    let sorts = [(SORTS[first], "X"), (SORTS[if rng.bool() { first } else { rng.usize(..SORTS.len()) }], "Y")];
    let [x, y] = sorts.map(|((values, _), variable)| values.replace('#', variable));
    let mut text = format!("top :- {x}, {y}, p(X, Y, {}).\n", pick(rng, &["Z", "Z", "Z", "Z - []", "[_|Z]", "Z - Z"]));
    for name in ["p", "q"] {
        for _ in 0..rng.u32(1..4) {
            let [x, y] = sorts.map(|((_, heads), variable)| pick(rng, heads).replace('#', variable));
            let body = body(rng, 0);
            // Only `p` calls `q`, so that most runs end.
            let body = if name == "q" { body.replace("q(", "r(") } else { body };
            text += &format!("{name}({x}, {y}, {}) :- {body}.\n", pick(rng, &OUTPUTS));
        }
    }
    text += &format!("r(X, Y, {}) :- {}.\n", pick(rng, &OUTPUTS), pick(rng, &["true", "X == Y", "(true ; throw(y))"]));
    Sample {
        program: parse::program(&text),
        entry: Entry::Pattern("top".into()),
        queries: vec![parse::term("catch(top, _, true)")],
    }
}
