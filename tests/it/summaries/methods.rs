//! What each method makes of a module.

use ground_share::{Method, SummaryOptions};

use super::{Files, abstract_clauses, beyond, every_method, modes, predicate, using};

const QUEUE: &str = "\
:- module(queue, [put/3, drain/2]).
:- use_module(log).
put(X, Old, New) :- wrap(X, Item), note(Item), join(Old, [Item], New).
drain(Queue, Items) :- Queue = [], !, Items = [].
drain([Item|Queue], [X|Items]) :- wrap(X, Item), drain(Queue, Items).
wrap(X, item(X)).
join([], List, List).
join([X|Xs], List, [X|Rest]) :- join(Xs, List, Rest).
unused(_) :- note(_).
";
const LOG: &str = ":- module(log, [note/1]).\nnote(X) :- write(X), nl.\n";
const MAIN: &str = ":- use_module(queue).\ntop(X, Q, L) :- put(X, [], Q), drain(Q, L).\n";

fn queue() -> Files {
    Files::new(&[("main", MAIN), ("queue", QUEUE), ("log", LOG)]).with_entry("top(ground,free,free)")
}

#[test]
fn the_abstract_clauses_of_each_method() {
    let listing = |options: SummaryOptions| {
        format!(
            "% {}, keeping loops: {}\n{}\n",
            options.method.name(),
            options.keep_loops,
            abstract_clauses(&queue().summary("queue", &options))
        )
    };
    insta::with_settings!({ snapshot_path => "../../../snapshots", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("summary_methods", every_method().map(listing).collect::<String>());
    });
}

#[test]
fn private_predicates_vanish_but_keep_their_states() {
    for method in [Method::WorstCase, Method::Unfold] {
        let summary = queue().summary("queue", using(method, false));
        assert!(["wrap(", "join(", "unused("].iter().all(|call| !summary.contains(call)), "{summary}");
        let report = queue().linked(&["queue"], using(method, false)).report();
        assert_eq!(predicate(&report, "join")["clauses"][1]["line"], 8);
        assert_eq!(modes(&report, "join", "success"), "???");
        assert_eq!(modes(&report, "unused", "call"), "never");
    }
}

#[test]
fn linked_results_cover_the_whole_program_ones() {
    for (mut options, domain) in every_method().flat_map(|options| ["best", "frs"].map(|it| (options.clone(), it))) {
        options.domain = domain.into();
        let linked = queue().linked(&["queue", "log"], &options).report_in(domain);
        assert_eq!(beyond(&linked, &queue().report_in(domain)), [""; 0], "{options:?} {domain}");
    }
}

#[test]
fn unfolding_loses_nothing_that_a_caller_sees() {
    let (whole, linked) = (queue().report(), queue().linked(&["queue", "log"], using(Method::Unfold, false)).report());
    assert_eq!(modes(&linked, "top", "success"), "ggg");
    let lost = beyond(&whole, &linked);
    assert!(!lost.is_empty() && !lost.iter().any(|line| line.starts_with("\"top\"")), "{lost:#?}");
    assert_eq!(modes(&linked, "note", "call"), "g");
}

#[test]
fn the_worst_case_keeps_dependencies_and_freeness_of_a_closed_predicate() {
    let lists = ":- module(l, [app/3]).\napp([], L, L).\napp([X|A], B, [X|C]) :- app(A, B, C).";
    let main = ":- use_module(l).\ntop(G, A, B, C, D, E) :- app(G, G, A), app(B, C, G), app(G, D, E).";
    let files = Files::new(&[("main", main), ("l", lists)]).with_entry("top(ground,free,free,free,free,free)");
    assert_eq!(modes(&files.linked(&["l"], using(Method::WorstCase, false)).report(), "top", "success"), "ggggf?");
}

/// Besson and Jensen's Example 2: each round of unfolding makes a longer chain of `fd/2`.
#[test]
fn a_chain_of_open_calls_is_widened() {
    let class = ":- module(class, [ret/1]).\n:- use_module(heap).\nret(O) :- self(O).
                 self(O) :- called(O).\nself(O) :- self(Holder), fd(Holder, O).";
    let heap = ":- module(heap, [called/1, fd/2]).\ncalled(main).\nfd(main, cell).\nfd(cell, cell).";
    let files = Files::new(&[("class", class), ("heap", heap)]).with_entry("ret(free)");
    let summary = files.summary("class", using(Method::Unfold, false));
    let ret = abstract_clauses(&summary).lines().next().unwrap();
    assert_eq!((ret.matches("called(").count(), ret.matches("fd(").count()), (1, 1), "{ret}");
    assert!(!summary.contains("self("));
    let widened = files.linked(&["class"], using(Method::Unfold, false)).report();
    assert_eq!([modes(&widened, "ret", "success"), modes(&widened, "fd", "call")], ["g", "??"]);
    let kept = files.linked(&["class"], using(Method::Unfold, true)).report();
    assert_eq!([modes(&kept, "ret", "success"), modes(&kept, "fd", "call")], ["g", "gf"]);
    assert_eq!(modes(&files.linked(&["class"], using(Method::WorstCase, false)).report(), "ret", "success"), "?");
}

#[test]
fn a_bounded_recursion_converges_without_widening() {
    let text = ":- module(m, [p/1]).\np(X) :- q(X).\nq(X) :- q(X).\nq(X) :- imported(X).";
    let summary = Files::new(&[("m", text)]).summary("m", using(Method::Unfold, false));
    assert_eq!(abstract_clauses(&summary).lines().next(), Some("p(_G1):-imported(_G1)."));
}

#[test]
fn unfolding_is_bounded_where_it_would_double_at_each_level() {
    let level = |n: u32| format!("p{n}(X, Y) :- p{m}(X, Z), p{m}(f(Z, Z), Y).\n", m = n + 1);
    let text = format!(":- module(m, [p0/2]).\n{}p40(X, X).", (0..40).map(level).collect::<String>());
    let files = Files::new(&[("m", &text)]).with_entry("p0(ground,free)");
    assert!(abstract_clauses(&files.summary("m", using(Method::Unfold, false))).len() < 20_000);
    assert_eq!(modes(&files.linked(&["m"], using(Method::Unfold, false)).report(), "p0", "success"), "gg");
}

#[test]
fn the_partial_fixpoint_adds_only_facts_that_need_no_open_predicate() {
    let text = ":- module(m, [path/2]).\nedge(a, b).\nedge(b, c).\nedge(X, Y) :- imported(X, Y).
                path(X, Y) :- edge(X, Y).\npath(X, Z) :- edge(X, Y), path(Y, Z).";
    let files = Files::new(&[("m", text)]);
    let summary = files.summary("m", using(Method::PartialFixpoint, false));
    assert_eq!(abstract_clauses(&summary), "path(a,b).\npath(b,c).\npath(a,c).\n");
    assert_eq!(
        files.linked(&["m"], using(Method::PartialFixpoint, false)).report()["predicates"],
        files.report()["predicates"]
    );
}

#[test]
fn a_summary_does_not_depend_on_the_clauses_of_its_imports() {
    let other = ":- module(log, [note/1]).\n:- meta_predicate note(0).\nnote(X) :- setarg(1, X, a), fail.\n:- note(_).";
    for options in every_method() {
        let summary = queue().summary("queue", &options);
        assert_eq!(Files::new(&[("queue", QUEUE), ("log", other)]).summary("queue", &options), summary);
        assert_eq!(Files::new(&[("queue", QUEUE)]).summary("queue", &options), summary);
    }
}

#[test]
fn answers_with_the_same_variables_are_not_taken_to_be_the_same_term() {
    let module = ":- module(m, [p/2]).\np([], []).\np([f(X)|A], [g(X)|B]) :- p(A, B).";
    let files = Files::new(&[("main", ":- use_module(m).\ntop :- p(A, B), A = [f(_)], B = [g(_)]."), ("m", module)]);
    let report = files.with_entry("top").linked(&["m"], using(Method::WorstCase, false)).report();
    assert_eq!(modes(&report, "top", "success"), "");
}

#[test]
fn a_loop_that_stays_gets_the_patterns_that_linking_finds() {
    let report = queue().linked(&["queue"], using(Method::Unfold, true)).report();
    assert_eq!([modes(&report, "join", "call"), modes(&report, "join", "success")], ["ggf", "ggg"]);
}
