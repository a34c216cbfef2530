use super::*;
use crate::program::{EntryKind, Mode};

const SORT: &str = ":- module(m, [qsort/2]).\n:- qsort([], _).\nqsort(_, _).\nhidden(_).\ntop.\nphrase_of --> [].";

fn request(entries: &[&str], goals: &[&str]) -> Result<Program, String> {
    let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
    let options = LoadOptions { entries: owned(entries), goals: owned(goals), ..options(&[("main.pl", SORT)]) };
    Program::load(&options).map_err(|error| error.to_string())
}

#[test]
fn requested_entries_replace_the_defaults() {
    let program =
        request(&["qsort(ground, free)", "hidden/1", "top", "m:phrase_of//0"], &["qsort([3,1], S), write(S)."])
            .unwrap();
    let expected = ["qsort(ground,free)", "hidden(any)", "top", "phrase_of(any,any)", "qsort([3,1], S), write(S)."];
    assert_eq!(entries(&program), expected);
    assert!(
        matches!(&program.entries[0].kind, EntryKind::Pattern { modes, .. } if modes == &[Mode::Ground, Mode::Free])
    );
    assert_eq!(program.entries.directives.iter().map(|entry| &entry.text).collect::<Vec<_>>(), ["qsort([], _)"]);
}

#[test]
fn a_bad_request_says_what_is_wrong() {
    let entry = |text| request(&[text], &[]).unwrap_err();
    let goal = |text| request(&[], &[text]).unwrap_err();
    assert_eq!(entry("qsrot/2"), "bad entry `qsrot/2`: the program has no predicate qsrot/2; did you mean m:qsort/2?");
    assert!(entry("qsort").ends_with("no predicate qsort/0; did you mean m:qsort/2?"));
    assert!(entry("unheard_of").ends_with("no predicate unheard_of/0"));
    assert!(entry("qsort(ground, fre)").contains("`fre` is not a mode"));
    assert!(entry("qsort(").starts_with("bad entry `qsort(`: "));
    assert!(goal("top, once(qsrot(_, _))").ends_with("did you mean m:qsort/2?"));
    assert!(goal("unheard_of").contains("no predicate"));
    assert!(goal("3").contains("a goal is"));
    assert!(request(&[], &["some_library_call(X), !, hidden(X)"]).is_ok());
}

#[test]
fn a_request_for_a_predicate_that_was_not_read_shows_the_syntax_error() {
    let options = LoadOptions { entries: vec!["top".into()], ..options(&[("main.pl", "\ntop :- a b.")]) };
    assert!(Program::load(&options).unwrap_err().to_string().contains("\nmain.pl:2:10: syntax-error: "));
}

#[test]
fn the_first_file_s_queries_declared_entries_and_exports_are_the_defaults() {
    let main = ":- module(m, [p/2, q/1]).\n:- entry p(X, Y) : (ground(X), var(Y)).\n:- [other].\n?- r,\n   r.\n\
                :- initialization(r).\n:- dynamic(d/0), (r ; r).\n:- mode p(+, -).\n:- style_check(-singleton).\np(_, _). q(_). r. unused.";
    let program = load_files(&[("main.pl", main), ("other.pl", ":- assertz(d).")]);
    assert_eq!(entries(&program), ["p(ground,free)", "r, r", "r", "r ; r", "q(any)"]);
    assert!(matches!(program.entries[4].kind, EntryKind::Pattern { exported: true, .. }));
    assert_eq!(program.entries.directives[0].text, "assertz(d)");
}

#[test]
fn a_declaration_s_name_is_a_goal_if_the_program_defines_it() {
    assert_eq!(entries(&load("test(_).\nother.\n:- test(1).")), ["test(1)"]);
    assert!(predicate(&load("dynamic(_).\n:- dynamic d/0."), "d/0").dynamic);
}

#[test]
fn a_script_s_main_gets_the_command_line() {
    assert_eq!(entries(&load(":- initialization(main, main).\nmain(_).")), ["main(ground)"]);
    assert_eq!(entries(&load(":- initialization(main, main).\nmain.\nmain(_).")), ["main"]);
}

#[test]
fn without_those_the_entries_are_what_nothing_else_calls() {
    let program = load(
        "leaf.\neven(X) :- odd(X), leaf.\nodd(X) :- even(X).\nloop :- loop.\n\
         top(L) :- findall(X, found(X), L), maplist(mapped(1), L), phrase((a, [x]), L), store(data).\n\
         found(_). mapped(_, _). data.\na --> [].",
    );
    assert_eq!(entries(&program), ["even(any)", "loop", "top(any)", "data"]);
}

#[test]
fn hooks_are_entries_by_default() {
    let text = ":- module(m, [p/0]).\n:- multifile prolog:message//1, user:extra/1, own/0.\np. own.\n\
                prolog:message(_) --> [].\nuser:extra(_).\nuser:portray(_).\nattr_unify_hook(_, _).";
    let program = load(text);
    assert_eq!(
        entries(&program),
        ["p", "prolog:message(any,any,any)", "extra(any)", "portray(any)", "attr_unify_hook(any,any)"]
    );
    assert_eq!(["prolog:message/3", "m:own/0"].map(|name| predicate(&program, name).open), [true, false]);
}

#[test]
fn an_initialization_stays_with_the_goals_that_bind_its_variables() {
    assert_eq!(entries(&load(":- X = 1, initialization(p(X)).\np(_).")), ["X = 1, initialization(p(X))"]);
}
