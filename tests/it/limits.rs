//! Large and deep programs are analysed, on a test thread's small stack. How fast is for the benchmarks to show.

use ground_share::{LoadOptions, Options, Program, analyze};

/// Whether `out/1` is called with a ground term, in a flat domain and in a structured one.
fn is_ground_at_out(text: &str) -> [bool; 2] {
    let mut load = LoadOptions::for_text("large.pl", format!("{text}\nout(_).\n"));
    load.entries.push("top".into());
    let program = Program::load(&load).unwrap();
    ["frs", "best"].map(|domain| {
        let mut options = Options::default();
        (options.domain, options.verify) = (domain.into(), false);
        let analysis = analyze(&program, &options).unwrap();
        assert!(analysis.messages().all(|message| message.code == "widened"));
        analysis.predicate("out", 1).unwrap().call().expect("it is reached").is_ground(0)
    })
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_long_list() {
    let list = joined(100_000, ",", |index| index.to_string());
    assert_eq!(is_ground_at_out(&format!("top :- p(X), out(X).\np([{list}]).")), [true; 2]);
    assert_eq!(is_ground_at_out(&format!("top :- findall(Y, Y = [{list}|_], X), out(X).")), [false; 2]);
}

#[test]
fn a_long_call_chain() {
    let chain = joined(20_000, "\n", |index| format!("p{index}(X) :- p{}(X).", index + 1));
    assert_eq!(is_ground_at_out(&format!("top :- p0(X), out(X).\n{chain}\np20000(a).")), [true; 2]);
}

#[test]
fn a_clause_with_many_goals_and_variables() {
    let goals = joined(1_000, ", ", |index| format!("step(X{index}, X{})", index + 1));
    assert_eq!(is_ground_at_out(&format!("top :- X0 = a, {goals}, out(X1000).\nstep(X, f(X)).")), [true; 2]);
    let variables = joined(3_000, ",", |index| format!("X{index}"));
    assert_eq!(
        is_ground_at_out(&format!("top :- L = [{variables}], fill(L), out(X7).\nfill([]).\nfill([a|T]) :- fill(T).")),
        [true; 2]
    );
}

#[test]
fn deeply_nested_control_and_terms() {
    let branches = joined(5_000, " ; ", |index| format!("X = {index}"));
    assert_eq!(is_ground_at_out(&format!("top :- ( {branches} ), out(X).")), [true; 2]);
    let nested =
        |before: &str, inner: &str, after: &str| format!("{}{inner}{}", before.repeat(5_000), after.repeat(5_000));
    assert_eq!(is_ground_at_out(&format!("top :- {}, out(X).", nested("\\+ (", "X = a", ")"))), [false; 2]);
    assert_eq!(is_ground_at_out(&format!("top :- X = {}, out(X).", nested("f(", "_", ")"))), [false; 2]);
}

#[test]
fn terms_that_double_at_every_step() {
    let goals = joined(60, ", ", |index| {
        format!("X{} = f(X{index}, X{index}), Y{} = f(Y{index}, Y{index})", index + 1, index + 1)
    });
    assert_eq!(is_ground_at_out(&format!("top :- {goals}, X60 = Y60, Y0 = a, out(X60).")), [true; 2]);
}

#[test]
fn closures_that_grow_or_apply_themselves() {
    let mut load = LoadOptions::for_text(
        "a.pl",
        "top :- p(true), F = [G]>>call(G, G), call(F, F).\np(G) :- G ; p((G, G)) ; p(\\+ G).",
    );
    load.entries.push("top".into());
    let program = Program::load(&load).unwrap();
    assert!(analyze(&program, &Options::default()).unwrap().predicate("p", 1).unwrap().success().is_some());
}

#[test]
fn a_clause_with_too_many_variables_is_refused() {
    let text = format!("p([{}]).", joined(20_001, ",", |_| "_".into()));
    let program = Program::load(&LoadOptions::for_text("a.pl", text)).unwrap();
    let analysis = analyze(&program, &Options::default()).unwrap();
    assert!(analysis.messages().any(|message| message.code == "skipped-clause" && message.text.contains("20,000")));
}

#[test]
fn closures_that_wrap_one_another_in_several_ways() {
    let text = "top :- read(C), t(C, true), out(a).
        t(a(X), G) :- ( nonvar(X) -> G ; t(X, t(a(X), G)) ).
        t(b(X, Y), G) :- t(X, t(Y, G)).
        t(c(L), G) :- each(L, once_only(_, L, G)).
        each([], _).
        each([H|T], G) :- t(H, G), each(T, G).
        once_only(Done, _, G) :- Done = yes, G.";
    let mut load = LoadOptions::for_text("a.pl", format!("{text}\nout(_)."));
    load.entries.push("top".into());
    let program = Program::load(&load).unwrap();
    let answer = ground_share::query(&program, &Options::default(), &["1:exit".parse().unwrap()]).unwrap();
    assert!(answer[0].clause_evaluations() < 20_000, "{}", answer[0].clause_evaluations());
}

/// Many optional variables lie in several arguments here, and a join must see past a rough projection of them.
#[test]
fn an_answer_that_was_joined_does_not_count_as_new_again() {
    let text = "p0(A) :- p1(A, _).\np1(A, _) :- p2(_, A, f(_, _), _).\np2(_, A, A, A) :- p2(_, _, _, A).\n\
        p2(_, A, B, C) :- p2(_, B, A, f(C, C)), C = B.\np2(_, _, _, _).\n";
    let (mut load, mut options) = (LoadOptions::for_text("t.pl", text), Options::default());
    load.entries.push("p0(any)".into());
    options.verify = true;
    assert_eq!(analyze(&Program::load(&load).unwrap(), &options).err(), None);
}

#[test]
fn permutations_of_a_wide_term_whose_parts_may_share() {
    let term = |step: usize| format!("c({})", joined(53, ",", |index| format!("X{}", (index * step + step) % 53)));
    let turns = joined(9, "\n", |index| format!("turn({}, {}).", term(1), term(index + 2)));
    let text = format!(
        "top :- read(A-B), turns(A, B), out(B).\nturns(A, A).\nturns(A, C) :- ( turn(A, B) ; turn(B, A) ), turns(B, C).\n{turns}"
    );
    assert_eq!(is_ground_at_out(&text), [false; 2]);
}
