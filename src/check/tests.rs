use std::fmt::Write;

use super::*;
use crate::LoadOptions;

fn run(name: &str, text: &str, settings: &Settings) -> (Program, Vec<Finding>) {
    let options = LoadOptions { entries: vec!["top".into()], ..LoadOptions::for_text(name, text) };
    let program = Program::load(&options).unwrap();
    let findings = check(&program, &Options::default(), settings).unwrap().0;
    (program, findings)
}

fn fixture(name: &str) -> (Program, Vec<Finding>) {
    let name = format!("{name}.pl");
    let text = std::fs::read_to_string(format!("{}/tests/check/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    run(&name, &text.replace("\r\n", "\n"), &Settings::default())
}

fn lines((program, findings): &(Program, Vec<Finding>)) -> Vec<(u32, &'static str)> {
    let line = |finding: &Finding| program.line(finding.location);
    findings.iter().map(|finding| (line(finding), finding.rule.code)).collect()
}

fn proved(text: &str) -> Vec<(u32, &'static str)> {
    lines(&run("test.pl", text, &Settings::default()))
}

fn possible(text: &str, code: &str) -> Vec<u32> {
    let found = lines(&run("test.pl", text, &Settings { possible: true, ..Settings::default() }));
    found.into_iter().filter(|found| found.1 == code).map(|found| found.0).collect()
}

#[test]
fn each_fixture_has_exactly_the_findings_that_its_comments_expect() {
    for name in RULES.map(|rule| rule.code).into_iter().chain(["faults", "nested"]) {
        let found = fixture(name);
        let source = found.0.source(found.0.roots[0]);
        let comments =
            source.text.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("% expect ")?.1)));
        let expected = comments.flat_map(|(line, codes)| codes.split(' ').map(move |code| (line, code)));
        assert!(found.0.complete, "{name}: {:?}", found.0.warnings);
        assert_eq!(lines(&found), expected.collect::<Vec<_>>(), "{name}");
    }
}

#[test]
fn findings_look_as_they_did() {
    for rule in RULES {
        let (program, findings) = fixture(rule.code);
        let texts: Vec<_> =
            findings.iter().map(|finding| finding.diagnostic(&program).render(&program, false)).collect();
        insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("check_{}", rule.code), texts.join("\n\n"));
        });
    }
}

#[test]
fn the_manual_page_is_current() {
    let mut page = String::new();
    for rule @ Rule { code, severity, summary, .. } in RULES {
        let explanation = rule.explanation();
        let (program, findings) = fixture(code);
        let example = findings[0].diagnostic(&program).render(&program, false);
        let example: Vec<_> = example.lines().map(|line| line.split("% expect").next().unwrap().trim_end()).collect();
        let (level, example) = (formats::level(*severity), example.join("\n"));
        write!(page, "\n### `{code}` ({level})\n\n{summary}\n\n```text\n{example}\n```\n\n{explanation}\n").unwrap();
    }
    crate::manual::assert_generated("reference/check.md", &page);
}

#[test]
fn comments_silence_a_line_a_clause_or_a_file() {
    let text = "top :- a ; b ; c ; d ; e.
a :- X = f(X). % ground-share: allow(occurs-check)
% ground-share: allow(always-fails, occurs-check)
b :- X = f(X),
     Y = f(Y).
c :- % ground-share: allow(occurs-check)
     X = f(X),
     % ground-share: allow(occurs-check)
     Y = f(Y),
     Z = f(Z).
d :- X = f(X). % ground-share: allow(unreachable)
e :- X = f(X, '% ground-share: allow(occurs-check)', 0'%).
";
    assert_eq!(proved(text), [7, 10, 11, 12].map(|line| (line, "occurs-check")));
    assert_eq!(proved(&format!("{text}% ground-share: allow-file(occurs-check)")), []);
}

#[test]
fn a_syntax_error_hides_only_what_it_may_change() {
    let text = "top :- a, b, c(_).\na :- nowhere.\nb :- used(.\nused.\nc(X) :- X = f(X).\nunused.\n";
    assert_eq!(proved(text), [(2, "undefined-predicate"), (5, "occurs-check"), (6, "unreachable")]);
    assert_eq!(proved(":- use_module(.\ntop :- nowhere.\n"), []);
}

#[test]
fn what_unseen_code_may_define_is_only_possibly_undefined() {
    for prelude in [
        ":- use_module(library(not_installed)).",
        ":- ensure_loaded(missing_file).",
        ":- use_foreign_library(foreign(thing)).",
        ":- set_prolog_flag(unknown, fail).",
        ":- discontiguous nowhere/0.",
        "term_expansion(a, _) :- mystery. a.",
        "nowhere :- 1.",
        "nowhere :- a b.",
    ] {
        let text = format!("{prelude}\ntop :- nowhere.\n");
        assert_eq!(proved(&text), [], "{prelude}");
    }
    assert_eq!(possible(":- use_module(library(x)).\ntop :- nowhere.\n", "undefined-predicate"), [2]);
}

#[test]
fn a_clause_that_no_entry_reaches_is_checked_for_any_call() {
    let faulty = "faulty :- double(_, _).\ndouble(X, Y) :- Y is 2 * X.\n";
    assert_eq!(proved(&format!("top :- read(Goal), call(Goal).\n{faulty}")), [(3, "instantiation-error")]);
    assert_eq!(proved(&format!("top.\n{faulty}")), [(2, "unreachable"), (3, "instantiation-error")]);
    let branch = "top :- pick(a).\npick(X) :- ( var(X) -> double(_, X) ; true ).\ndouble(X, Y) :- Y is 2 * X.\n";
    assert_eq!(proved(branch), [(3, "instantiation-error")]);
}

#[test]
fn the_check_for_any_call_allows_for_what_the_entries_store() {
    let text = "top :- assertz(slot(_)), nb_setval(key, _), recorda(key, _).\n:- dynamic slot/1.\nslot(a).\n\
        :- public aside/0.\naside :- slot(X), var(X), nb_getval(key, Y), var(Y), recorded(key, Z), var(Z).\n";
    assert_eq!(proved(text), []);
}

/// The severity of each finding, with `?` if it is not proved.
fn severities(text: &str) -> Vec<String> {
    let describe = |it: &Finding| format!("{}{}", formats::level(it.severity()), if it.is_proved() { "" } else { "?" });
    run("test.pl", text, &Settings::default()).1.iter().map(describe).collect()
}

#[test]
fn an_error_is_what_goes_wrong_whenever_it_runs() {
    for (text, severity) in [
        ("top :- show(_).\n%! show(+X)\nshow(X) :- print(X).", "note"),
        ("top :- show(_).\n%! show(++X)\nshow(X) :- print(X).", "warning"),
        ("top :- show(_).\n%! show(+X)\nshow(X) :- X > 0.", "error"),
        ("top :- nowhere.", "error"),
        ("top :- read(File), consult(File), nowhere.", "warning?"),
        ("top :- read(Clause), assertz(Clause), nowhere.", "warning?"),
        ("top :- catch(( write(a), nowhere ), _, true).", "warning?"),
        (":- use_module(library(absent)).\ntop :- helper(1), helpre(1).\nhelper(_).", "warning?"),
        ("top :- format('~w').", "error"),
        ("top :- debug(topic, '~w', []).", "warning"),
        ("top :- catch(_ is Typo + Typo, E, print(E)).", "warning?"),
    ] {
        assert_eq!(severities(text), [severity], "{text}");
    }
}

fn hints(text: &str) -> Vec<String> {
    run("test.pl", text, &Settings::default()).1.into_iter().filter_map(|it| it.hint).collect()
}

#[test]
fn hints_name_what_was_probably_meant() {
    for (text, hint) in [
        ("top :- read(Length), print(Length), print(Lenght).", "did you mean `Length`?"),
        ("top :- read(Term), print(Value).", "did you mean `Value`?"),
        ("top :- http_open(_, _, _).", "import it from library(http/http_open)"),
        ("top :- read_all_lines, all_read_lines.\nread_all_lines.", "did you mean read_all_lines/0?"),
        ("top :- format(user_error, 'stop~n').", "add `[]` as a third argument"),
    ] {
        assert!(hints(text).first().is_some_and(|it| it.contains(hint)), "{text}: {:?}", hints(text));
    }
}

#[test]
fn a_call_that_fails_points_to_the_slip_in_its_callee() {
    let related = |text: &str| {
        let (program, findings) = run("test.pl", text, &Settings::default());
        let [finding] = &findings[..] else { panic!("{findings:?}") };
        Vec::from_iter(finding.related.iter().map(|it| program.line(it.0)))
    };
    assert_eq!(related("top :- area(square(1), _).\narea(circle(R), R).\narea(sqare(S), S).\n")[0], 3);
    assert_eq!(related("top :- X = f(_), first(X).\nfirst(X) :- second(X).\nsecond(X) :- var(X).\n")[0], 3);
    assert_eq!(related("top :- start(_).\nstart(X) :- X > 0.\n"), [1]);
}

#[test]
fn style_checks_are_obeyed_from_where_they_stand() {
    let text = "top :- a(_), b(_), c(_).\na(X).\n:- style_check([-singleton, -discontiguous]).\nb(X).\na(1).\n\
        :- style_check(+singleton).\nc(X).\n";
    assert_eq!(proved(text), [(2, "singleton"), (7, "singleton")]);
}

#[test]
fn what_is_merely_not_ruled_out_is_one_note_for_a_file() {
    let text = "top :- read(X-Y-Z), number(X), a(X), b(Y), Z > 0.\na(X) :- X > 0.\nb(Y) :- Y > 0.\n";
    let (_, findings) = run("test.pl", text, &Settings { possible: true, ..Settings::default() });
    let [finding] = &findings[..] else { panic!("{findings:?}") };
    assert!(
        finding.message.ends_with("(and 1 place like it in this file)") && finding.related.len() == 1,
        "{finding:?}"
    );
}

#[test]
fn possible_adds_what_is_not_ruled_out() {
    let text = "top :- read(X), p(X), p(1), q(1).\n%! p(+X)\np(X) :- X > 0.\nq(X) :- X > 0.\n";
    assert_eq!(proved(text), []);
    assert_eq!(possible(text, "instantiation-error"), [3]);
    assert_eq!(possible(text, "mode-violation"), [1]);
}

#[test]
fn possible_certifies_a_program_that_needs_no_occurs_check() {
    let append = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n";
    assert_eq!(possible(&format!("top :- app([a], [_], L), L = [_|_].\n{append}"), "occurs-check"), [0; 0]);
    assert_eq!(possible(&format!("top :- X = [a|Y], app([], X, Y).\n{append}"), "occurs-check"), [2]);
    for goal in
        ["read(X-Y), X = Y", "Y = [f(X)], member(X, Y)", "arg(1, g(f(X)), X)", "G = (X = f(X)), G", "call(=(X), f(X))"]
    {
        assert_eq!(possible(&format!("top :- {goal}.\n"), "occurs-check"), [1], "{goal}");
    }
}

#[test]
fn the_unifier_gives_up_on_terms_that_double() {
    let list = |item: fn(u32) -> String| (0..60).map(item).collect::<Vec<_>>().join(", ");
    let (variables, doubles) = (list(|n| format!("X{}", n + 1)), list(|n| format!("f(X{n}, X{n})")));
    let text = format!("p([{variables}], [{doubles}], a).\np(Y, Y, b).\n");
    let program = Program::load(&LoadOptions::for_text("test.pl", text)).unwrap();
    let [first, second, ..] = &program.clauses.raw[..] else { panic!("there are two clauses") };
    assert_eq!(unifier::fit(&program.terms, first.head, second.head), unifier::Fit::Possibly);
}

#[test]
fn sarif_escapes_paths_and_messages() {
    let (program, findings) = run("a b/é#.pl", "top :- X = a, X = [{b}].\n", &Settings::default());
    let (findings, root) = (super::merged(vec![(&program, findings)]), crate::paths::identity(".".as_ref()));
    let result = &formats::sarif(&[&program], &findings, &[], &root)["runs"][0]["results"][0];
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "a%20b/%C3%A9%23.pl");
    assert!(result["message"]["text"].as_str().unwrap().starts_with("`X = \\[{{b}}\\]` always fails"));
}

#[test]
fn only_turning_the_occurs_check_on_excuses_a_cyclic_term() {
    let cycle = "top :- X = f(X), print(X).\n";
    let findings = |rest: &str| run("test.pl", &format!("{cycle}{rest}"), &Settings::default()).1;
    assert!(findings(":- set_prolog_flag(occurs_check, true).").iter().all(|it| it.rule.code != "occurs-check"));
    let restored = findings(
        ":- if(unsure).\n:- set_prolog_flag(occurs_check, error).\n:- endif.\nset(To) :- set_prolog_flag(occurs_check, To).",
    );
    assert!(restored.iter().any(|it| it.message.ends_with("unless the occurs_check flag is on")));
}

#[test]
fn a_mode_line_that_misnames_its_clauses_is_a_note() {
    assert_eq!(severities("top :- total(1, _).\n%! total(+Prices) is det.\ntotal(X, X).\n"), ["note"]);
    assert_eq!(
        hints("top :- phrase(word(a), _).\n%! word(+Word) is det.\nword(W) --> [W].\n"),
        ["write `//` after the head of a grammar rule"]
    );
    // A dict access adds variables too.
    assert_eq!(
        hints("top :- look(_{a: 1}, a, _).\n%! look(+Dict) is det.\nlook(D, K, V) :- V = D.K.\n"),
        ["mend the comment"]
    );
}

#[test]
fn a_file_that_may_be_misread_keeps_just_its_singletons() {
    assert_eq!(
        severities(":- char_conversion(a, b).\ntop :- nowhere(X).\n:- dynamic note/1.\nnote(Y).\n"),
        ["warning?"]
    );
}

#[test]
fn the_head_of_a_chr_rule_binds_the_variables_of_its_body() {
    let text = ":- use_module(library(chr)).\n:- chr_constraint down/1.\ndown(N) <=> N > 0 | M is N - 1, down(M).\ntop :- down(3).\n";
    assert_eq!(proved(text), []);
}
