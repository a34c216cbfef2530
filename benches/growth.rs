//! How time and memory grow with the size of a program: `modes` and `check` on generated ones.

mod process;

use std::process::Command;

use process::{GROUND_SHARE, cost, print_header};

fn small_predicates(clauses: usize) -> String {
    let count = clauses / 3;
    let unit = |i: usize| {
        let calls: String =
            [2 * i + 1, 2 * i + 2].iter().filter(|&&j| j < count).map(|j| format!(", q{j}(_)")).collect();
        format!("q{i}(X) :- p{i}([a,b], X){calls}.\np{i}([], []).\np{i}([H|T], [f(H,_)|R]) :- p{i}(T, R).\n")
    };
    (0..count).map(unit).collect::<String>() + "top :- q0(_).\n"
}

fn fact_table(clauses: usize) -> String {
    (0..clauses).map(|i| format!("f({i}, a{}, g({})).\n", i % 1000, i % 7)).collect::<String>() + "top :- f(_, _, _).\n"
}

fn call_chain(clauses: usize) -> String {
    let links: String = (0..clauses).map(|i| format!("p{i}(X, Y) :- p{}(f(X), Y).\n", i + 1)).collect();
    format!("{links}p{clauses}(X, X).\ntop :- p0(a, _).\n")
}

fn recursive_component(clauses: usize) -> String {
    let count = clauses / 2;
    let unit = |i: usize| {
        format!("p{i}([], []).\np{i}([H|T], [H|R]) :- p{}(T, S), p{}(S, R).\n", (i + 1) % count, (7 * i + 3) % count)
    };
    (0..count).map(unit).collect::<String>() + "top :- atom_codes(abc, L), p0(L, _).\n"
}

fn main() {
    let directory = tempfile::tempdir().expect("a temporary directory");
    let file = directory.path().join("generated.pl");
    let kinds = [
        ("many small predicates", small_predicates as fn(usize) -> String),
        ("one fact table", fact_table),
        ("one call chain", call_chain),
        ("one recursive component", recursive_component),
    ];
    print_header(&["program", "command", "10,000 clauses", "100,000", "1,000,000", "time grows", "memory grows"]);
    for ((name, generate), command) in kinds.into_iter().flat_map(|kind| [(kind, "modes"), (kind, "check")]) {
        let [small, medium, large] = [10_000, 100_000, 1_000_000].map(|clauses| {
            std::fs::write(&file, generate(clauses)).expect("the program is written");
            cost(
                Command::new(GROUND_SHARE).args([command, "--entry", "top"]).arg(&file),
                if clauses < 1_000_000 { 3 } else { 1 },
            )
        });
        let cells = [&small, &medium, &large].map(|cost| format!("{:.0} ms, {:.0} MB", cost.cpu, cost.megabytes));
        let time = format!("{:.1}, {:.1}", medium.cpu / small.cpu, large.cpu / medium.cpu);
        let memory = format!("{:.1}, {:.1}", medium.megabytes / small.megabytes, large.megabytes / medium.megabytes);
        println!("| {name} | `{command}` | {} | {time} | {memory} |", cells.join(" | "));
    }
}
