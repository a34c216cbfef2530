//! Tests in which the program states what is expected: `%= name CALL SUCCESS`, with a letter for each
//! argument (ground, free, linear, `?`) or `-` for never, and `%w code` for each kind of warning.
//! What follows a line `%file NAME` is another file.

use std::collections::BTreeSet;

use ground_share::domain::Facts;
use ground_share::{LoadOptions, Options, Program, analyze};

fn letters(facts: Option<Facts>, arity: u32) -> String {
    let letter = |facts: &Facts, x| match (facts.is_ground(x), facts.is_free(x), facts.is_linear(x)) {
        (true, ..) => 'g',
        (_, true, _) => 'f',
        (.., true) => 'l',
        _ => '?',
    };
    facts.map_or(
        "-".into(),
        |facts| if arity == 0 { "+".into() } else { (0..arity).map(|x| letter(&facts, x)).collect() },
    )
}

pub fn load(text: &str) -> Program {
    let mut files = text.split("%file ");
    let mut options = LoadOptions::for_text("test.pl", files.next().unwrap());
    options
        .overlays
        .extend(files.filter_map(|file| file.split_once('\n')).map(|(name, text)| (name.into(), text.into())));
    options.entries.push("top".into());
    Program::load(&options).unwrap()
}

#[track_caller]
pub fn check_with(text: &str, change: impl FnOnce(&mut Options)) {
    let (program, mut options) = (load(text), Options::default());
    change(&mut options);
    let analysis = analyze(&program, &options).unwrap();
    let stated =
        |mark: &'static str| text.lines().filter_map(move |line| line.split_once(mark)).map(|(_, rest)| rest.trim());
    assert!(stated("%=").count() > 0);
    for expected in stated("%=") {
        let name = expected.split(' ').next().unwrap();
        let predicate = analysis.predicates().find(|predicate| predicate.name() == name).unwrap();
        let [call, success] = [predicate.call(), predicate.success()].map(|facts| letters(facts, predicate.arity()));
        assert_eq!(format!("{name} {call} {success}"), expected);
    }
    let warnings: BTreeSet<_> = analysis.messages().map(|message| message.code).collect();
    assert_eq!(warnings, stated("%w").collect());
}

#[track_caller]
pub fn check(domain: &str, text: &str) {
    check_with(text, |options| options.domain = domain.into());
}

/// In a domain that knows functors, and in one that does not.
#[track_caller]
pub fn check_both(text: &str) {
    check("frs", text);
    check("best", text);
}
