//! What stays unproved, over the joined call and success of each static predicate.

use serde_json::Value as Json;

use crate::process::print_header;
use crate::{Benchmark, items, stat};

/// Arguments not proved ground, arguments proved neither ground nor free, and pairs that may share.
fn doubts(report: &Json) -> [usize; 3] {
    let mut counts = [0; 3];
    for predicate in items(&report["predicates"]).iter().filter(|predicate| predicate["dynamic"] == false) {
        for state in [&predicate["call"], &predicate["success"]].into_iter().filter(|state| state.is_object()) {
            let open = predicate["arity"].as_u64().expect("an arity") as usize - items(&state["ground"]).len();
            counts = sum(counts, [open, open - items(&state["free"]).len(), items(&state["pairs"]).len()]);
        }
    }
    counts
}

fn sum(a: [usize; 3], b: [usize; 3]) -> [usize; 3] {
    [0, 1, 2].map(|index| a[index] + b[index])
}

fn widenings(report: &Json) -> usize {
    items(&report["warnings"]).iter().filter(|warning| warning["code"] == "widened").count()
}

/// One row for each set of flags. aqua_c is as large as all the others together, so it stands apart.
fn totals(corpus: &[Benchmark], rows: &[String]) {
    print_header(&["flags", "not ground", "unknown", "pairs", "ms", "aqua_c: not ground", "unknown", "pairs", "ms"]);
    for row in rows {
        let flags: Vec<_> = row.split(' ').chain(["--trust-meta-calls"]).collect();
        let cells = [false, true].map(|is_aqua| {
            let reports =
                corpus.iter().filter(|it| (it.name == "aqua_c") == is_aqua).map(|it| it.json("analyze", &flags));
            let ([open, unknown, pairs], time) = reports.fold(([0; 3], 0.0), |(counts, time), report| {
                (sum(counts, doubts(&report)), time + stat(&report, "analysis_ms"))
            });
            format!("{open} | {unknown} | {pairs} | {time:.0}")
        });
        println!("| `{row}` | {} |", cells.join(" | "));
    }
}

pub fn domains(corpus: &[Benchmark]) {
    totals(corpus, &ground_share::domain_names().iter().map(|domain| format!("--domain {domain}")).collect::<Vec<_>>());
}

pub fn ingredients(corpus: &[Benchmark]) {
    let rows =
        ["--domain frs", "--depth 0", "--domain frs --depth 3", "--depth 1", "--depth 2", "--depth 3", "--depth 4"];
    totals(corpus, &rows.map(String::from));
}

pub fn budget(corpus: &[Benchmark]) {
    print_header(&["program", "clauses widened", "unknown, pairs", "ms", "with --budget 320", "unknown, pairs", "ms"]);
    for benchmark in corpus {
        let cells = |report: &Json| {
            let [_, unknown, pairs] = doubts(report);
            format!("{} | {unknown}, {pairs} | {:.0}", widenings(report), stat(report, "analysis_ms"))
        };
        let usual = benchmark.json("analyze", &["--trust-meta-calls"]);
        if widenings(&usual) > 0 {
            let larger = benchmark.json("analyze", &["--trust-meta-calls", "--budget", "320"]);
            println!("| {} | {} | {} |", benchmark.name, cells(&usual), cells(&larger));
        }
    }
}
