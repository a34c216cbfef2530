use super::{Settings, write};
use crate::program::Origin;
use crate::syntax::{Dialect, Operators, write_term};
use crate::{LoadOptions, Options, Program, analyze};

fn listing_of(options: &LoadOptions, settings: Settings) -> String {
    let program = Program::load(options).unwrap();
    let analysis = analyze(&program, &Options { domain: "frs".into(), ..Options::default() }).unwrap();
    let mut out = Vec::new();
    write(&mut out, &analysis, settings).unwrap();
    String::from_utf8(out).unwrap()
}

fn listing(source: &str) -> String {
    listing_of(&LoadOptions::for_text("a.pl", source), Settings::default())
}

/// The listing after its preamble, with one space for each run of them.
fn body(source: &str) -> String {
    let listing = listing(source);
    let lines = listing.lines().skip_while(|line| !line.is_empty()).skip(1);
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn clauses(options: &LoadOptions) -> Vec<String> {
    let mut program = Program::load(options).unwrap();
    assert!(program.complete, "{:?} in {:?}", program.warnings, options.overlays);
    let operators = Operators::standard(Dialect::Auto, &mut program.atoms);
    let own = program.clauses.iter().filter(|clause| program.files[clause.location.file].origin == Origin::Program);
    let written = |part| write_term(&program.terms, &program.atoms, &operators, part);
    own.flat_map(|clause| {
        clause.parts().map(written).chain([clause.named_variables.iter().map(|it| program.text(it.1)).collect()])
    })
    .collect()
}

fn assert_reads_the_same(options: &LoadOptions, full: bool) {
    let listing = listing_of(options, Settings { full, ..Settings::default() });
    let mut again = LoadOptions { files: vec!["listing.pl".into()], ..options.clone() };
    again.overlays.insert("listing.pl".into(), listing.clone());
    assert_eq!(clauses(&again), clauses(options), "{listing}");
}

#[test]
fn any_layout_reads_as_the_same_clauses() {
    const HEADS: [&str; 5] = ["p(X, Y)", "p(X,\n Y)", "'a\\nb */'(X, Y)", "'two\\\nlines'(X, Y)", "q(0'%, [X|Y])"];
    const GOALS: [&str; 14] = [
        "X = f(Z)",
        "Y = 'one\\\n two'",
        "X = \"a % b\nc\"",
        "Y = 0' ",
        "Z = 0''",
        "Z = '\\''",
        "X = `a\n`",
        "p(Y,\n'/*')",
        "Y = 1_\n000",
        "\\+ X = \"*/\"",
        "( X = a\n; Y = '%' -> Z = b ; fail )",
        "Z = {|x||\n'|}",
        "X = a/ /* \n */ b",
        "!",
    ];
    const GAPS: [&str; 9] = [" ", " ", "\n", "\r\n", "\r", "\t\n", " % it's\n", " /* a\n b */ ", " /* ' */ "];
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..12 {
        let mut source = String::new();
        let mut add = |random: &mut fastrand::Rng, text: &str| source.extend([text, random.choice(GAPS).unwrap()]);
        for _ in 0..60 {
            let head = random.choice(HEADS).unwrap();
            add(&mut random, head);
            for mark in [":-", ",", ",", ","].into_iter().take(random.usize(..5)) {
                let goal = random.choice(GOALS).unwrap();
                add(&mut random, mark);
                add(&mut random, goal);
            }
            add(&mut random, ".");
        }
        let mut options = LoadOptions::for_text("a.pl", source);
        options.entries = ["p(free,free)", "'a\\nb */'/2", "'two\\\nlines'/2", "q/2"].map(String::from).into();
        assert_reads_the_same(&options, round % 2 == 0);
    }
}

#[test]
fn a_goal_is_compared_with_the_state_that_leads_to_it() {
    let source = "p(X, Y) :-\n( X = a\n; X = b,\nY = X\n),\n\\+ Y = c,\nY = d.\n:- p(_, _).\n";
    let expected = "%: p(free, free) => (ground, ground)\np(X, Y) :- %: X, Y free\n( X = a %: X ground\n\
                    ; X = b, %: X ground\nY = X %: Y ground\n),\n\\+ Y = c, %: Y ground\nY = d. %: Y ground\n:- p(_, _).\n";
    assert_eq!(body(source), expected);
}

#[test]
fn dead_code_is_said_once() {
    let source = "p(X) :-\nq(X),\nr(X),\nr(X).\nq(_) :- fail.\nr(_).\nr(_).\n:- p(_).\n";
    let expected = "%: p(free) => never succeeds\np(X) :- %: X free\nq(X), %: never succeeds\nr(X),\nr(X).\n\
                    %: q(free) => never succeeds\nq(_) :- fail.\n%: r/1 is never called\nr(_).\nr(_).\n:- p(_).\n";
    assert_eq!(body(source), expected);
}

#[test]
fn a_pattern_that_adds_nothing_is_left_out() {
    let headings = |source| body(source).lines().filter(|line| line.starts_with("%: p(")).count();
    assert_eq!(headings("p(a).\n:- p(_), p(a)."), 2);
    assert_eq!(headings("p(X) :- ground(X).\n:- p(f(_)), p(a)."), 1);
}

#[test]
fn goals_on_one_line_are_named() {
    let expected = "%: p(free, free) => (ground, ground)\np(X, Y) :- X = a, q(Y). %: X, Y free\n%: X = a: X ground\n\
                    %: q(Y): Y ground\n%: q(free) => (ground)\nq(b). :- p(_, _).\n";
    assert_eq!(body("p(X, Y) :- X = a, q(Y). q(b). :- p(_, _)."), expected);
}

#[test]
fn the_marks_of_a_file_survive() {
    let listing = listing("#!/usr/bin/env swipl\r\n:- encoding(iso_latin_1).\r\np(X) :- X = é.\r\n\x1a");
    assert!(listing.starts_with("#!/usr/bin/env swipl\r\n%: ground-share"), "{listing}");
    assert!(listing.contains("\n:- encoding(utf8).\r\n") && !listing.contains('\x1a'), "{listing}");
    assert_eq!(listing.matches('\n').count(), listing.matches("\r\n").count());
}

#[test]
fn several_files_load_as_one_listing() {
    let files = [
        ("main.pl", ":- include(part).\n:- ensure_loaded(both).\nmain(X) :- part(X), both(X), more(X).\n:- main(_)."),
        ("part.pl", "part(X) :-\r X = f(_).\r"),
        ("both.pl", "both(f(X)) :- X = 'a\nb'."),
        ("more.pl", "#!/bin/sh\nmore(X) :- ground(X)."),
    ];
    let mut options = LoadOptions::for_files(["main.pl", "both.pl", "more.pl"]);
    options.overlays = files.map(|(name, text)| (name.into(), text.into())).into();
    assert_reads_the_same(&options, false);
    let listing = listing_of(&options, Settings::default());
    assert!(listing.contains("\n%| part(X) :-") && listing.contains("\nmore(X) :- "), "{listing}");
}

#[test]
fn a_terminal_gets_no_control_character_of_the_source() {
    let options = LoadOptions::for_text("a.pl", "p('\x1b[2J'). % \x07\n:- p('\x1b[2J').\n");
    let listing = listing_of(&options, Settings { pictures_controls: true, ..Settings::default() });
    assert!(listing.contains("p('␛[2J'). % ␇") && !listing.contains(['\x1b', '\x07']), "{listing}");
}

#[test]
fn a_long_disjunction_needs_no_deep_stack() {
    let branches = vec!["X = a"; 5000].join("\n; ");
    assert_eq!(listing(&format!("p(X) :-\n( {branches}\n).")).matches("%: X ground").count(), 5000);
}
