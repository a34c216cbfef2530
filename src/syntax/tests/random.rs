//! Seeded random terms and mutated programs.

use fastrand::Rng;

use super::*;

const NAMES: &[&str] = &[
    "a", "f", "B c", "", "[]", "{}", "[|]", ",", "|", ";", "!", "-", "+", "*", "^", "=", "\\+", ":-", ":", "is", "mod",
    "dynamic", "not", "?", "$", "\\", "/*", "it's", "\n", "é", "→", "`", "~", "pre", "post", "both", "q r", "..",
];

fn random_term(fixture: &mut Fixture, rng: &mut Rng, depth: u32) -> TermId {
    let name = fixture.atoms.intern(rng.choice(NAMES).unwrap());
    let node = match rng.u32(0..if depth == 0 { 5 } else { 14 }) {
        0 => Node::Var(0),
        1 => Node::Integer(rng.i64(-1..2) * rng.i64(0..200)),
        2 if rng.bool() => Node::Constant(fixture.atoms.intern(rng.choice(["1.5", "-2.0e9", "1r3", "[]"]).unwrap())),
        2 => Node::Text(name, fixture.syntax.double_quotes),
        3 | 4 => Node::Atom(name),
        _ => {
            let arity = rng.choice([0, 1, 1, 1, 2, 2, 2, 2, 3]).unwrap();
            let arguments: Vec<_> = (0..arity).map(|_| random_term(fixture, rng, depth - 1)).collect();
            return fixture.terms.compound(name, &arguments, Span::default());
        }
    };
    fixture.terms.add(node, Span::default())
}

#[test]
fn what_is_written_reads_back() {
    let mut rng = Rng::with_seed(1);
    for dialect in [Dialect::Auto, Dialect::Iso, Dialect::Swi, Dialect::Ciao] {
        let mut fixture = Fixture::new(dialect).with(500, "xfy", "~").with(500, "fy", "pre").with(200, "yf", "post");
        fixture = fixture.with(700, "xfx", "q r").with(9, "fx", "q r").with(300, "xf", "both").with(300, "yfx", "both");
        for _ in 0..5000 {
            let term = random_term(&mut fixture, &mut rng, 4);
            let text = write_term(&fixture.terms, &fixture.atoms, &fixture.syntax.operators, term);
            let read = fixture.query(&text).unwrap_or_else(|error| panic!("{dialect:?} {text}: {}", error.message));
            assert_eq!(fixture.canonical(read.term), fixture.canonical(term), "{dialect:?} {text}");
        }
    }
}

#[test]
fn mutated_programs_give_clauses_and_errors_in_order() {
    const PIECES: &str =
        "' \" ` \\ \\x \\u 0' 0x 1_ 1.0e 2r . .\n X. _{ {| || |} /* */ % ( ) [ ] { } | , - :- é \u{301} \x1a \0 \r";
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let (programs, mut rng) = (benchmarks(), Rng::with_seed(2));
    let (mut clauses, mut errors) = (0, 0);
    for _ in 0..4000 {
        let program = programs[rng.usize(..programs.len())].text.as_bytes();
        let mut bytes: Vec<_> = program[rng.usize(..program.len())..].iter().copied().take(rng.usize(..200)).collect();
        for _ in 0..rng.usize(1..10) {
            let start = rng.usize(..=bytes.len());
            let end = bytes.len().min(start + rng.usize(..3));
            let piece = if rng.u8(..20) == 0 { &[rng.u8(..)] } else { rng.choice(&pieces).unwrap().as_bytes() };
            bytes.splice(start..end, piece.iter().copied());
        }
        let Ok(Source { text, .. }) = Source::decode("test.pl".into(), &bytes) else { continue };
        let dialects = [Dialect::Auto, Dialect::Auto, Dialect::Iso, Dialect::Swi, Dialect::Classic, Dialect::Ciao];
        let mut fixture = Fixture::new(rng.choice(dialects).unwrap());
        // It ends, and stops only between characters.
        let skimmed = std::iter::successors(skim_clause(&text, 0), |&(_, end)| skim_clause(&text, end));
        skimmed.for_each(|(start, end)| assert!(text.get(start..end).is_some_and(|it| !it.is_empty()), "{text:?}"));
        let mut reached = 0;
        for result in fixture.read(&text) {
            let (clause, parts) = match result {
                Ok(read) => {
                    clauses += 1;
                    (read.span, fixture.terms.subterms(read.term).map(|term| fixture.terms.span(term)).collect())
                }
                Err(error) => {
                    errors += 1;
                    (error.clause, vec![error.span])
                }
            };
            assert!(reached <= clause.start && clause.start < clause.end, "{text:?}");
            for part in parts {
                assert!(clause.start <= part.start && part.end <= clause.end, "{text:?}");
                assert!(
                    text.get(part.start as usize..part.end as usize).is_some_and(|part| !part.is_empty()),
                    "{text:?}"
                );
            }
            reached = clause.end;
        }
    }
    assert!(clauses > 500 && errors > 500, "{clauses} {errors}");
}

#[test]
fn skimming_finds_the_clauses_that_reading_does() {
    let (mut fixture, mut rng) = (Fixture::auto(), Rng::with_seed(3));
    let mut written = String::from(QUOTES);
    for _ in 0..2000 {
        let term = random_term(&mut fixture, &mut rng, 3);
        written += &format!("{} .\n", write_term(&fixture.terms, &fixture.atoms, &fixture.syntax.operators, term));
    }
    for text in benchmarks().into_iter().map(|source| source.text).chain([written]) {
        let span = |read: Read| read.map_or_else(|error| error.clause, |read| read.span);
        let read = fixture.read(&text).into_iter().map(span).map(|span| (span.start as usize, span.end as usize));
        let skimmed = std::iter::successors(skim_clause(&text, 0), |&(_, end)| skim_clause(&text, end));
        assert_eq!(Vec::from_iter(skimmed), Vec::from_iter(read));
    }
}

const QUOTES: &str = r#"a(0'., 0''', 0'\\, 0'%, 16'ff, 'b. \x41\', "\". "). % c. d
/* e. */ f :- g =.. h, 1 / 2.
"#;
