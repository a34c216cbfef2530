//! Times and clause evaluations.

use std::process::Command;

use serde_json::Value as Json;

use crate::process::{cost, print_header};
use crate::{Benchmark, items, listed, median, named, stat};

/// `modes` from each program's entry, against loading the program in SWI-Prolog.
pub fn against_loading(corpus: &[Benchmark]) {
    let applications = listed(include_str!("applications.tsv"));
    let row = |benchmark: &Benchmark| {
        let library = benchmark.library.iter().flat_map(|it| ["-p".into(), format!("library={}", it.display())]);
        let load = cost(Command::new("swipl").args(library).args(["-g", "halt", "-l"]).arg(&benchmark.file), 5).cpu;
        let modes = cost(&mut benchmark.command("modes", &[]), 5);
        let ratio = modes.cpu / load;
        (ratio, format!("| {} | {load:.0} | {:.1} | {ratio:.2} | {:.0} |", benchmark.name, modes.cpu, modes.megabytes))
    };
    let mut rows = Vec::from_iter(corpus.iter().chain(applications.iter().filter(|it| it.file.is_file())).map(row));
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    print_header(&["program", "`swipl`, ms", "`modes`, ms", "ratio", "MB"]);
    rows.iter().for_each(|row| println!("{}", row.1));
    println!("\nThe median ratio of these {} is {:.2}.", rows.len(), median(rows.iter().map(|row| row.0)));
}

/// Fecht and Seidl's Table 1, and the same without sets of answers.
pub fn solvers(corpus: &[Benchmark]) {
    let programs = ["ann", "aqua_c", "chat_80", "chat_parser", "flatten", "nand", "sdda"];
    let settings =
        [(&["--oldt", "--domain", "pspos"][..], &["wr", "wrc", "delta", "wdfs"][..]), (&[], &["wr", "wrc", "wdfs"])];
    for (flags, solvers) in settings {
        print_header(&[&["ms (evaluations)"], solvers].concat());
        for benchmark in named(corpus, &programs) {
            let cell = |&solver| {
                let report = benchmark.json("modes", &[flags, &["--solver", solver]].concat());
                format!("{:.1} ({})", stat(&report, "analysis_ms"), stat(&report, "clause_evaluations"))
            };
            println!("| {} | {} |", benchmark.name, solvers.iter().map(cell).collect::<Vec<_>>().join(" | "));
        }
    }
}

/// A query at the first clause of each predicate, as a share of `analyze`'s clause evaluations.
pub fn queries(corpus: &[Benchmark]) {
    print_header(&[
        "program",
        "queries",
        "at most a fifth",
        "least",
        "10%",
        "25%",
        "median",
        "75%",
        "90%",
        "most",
        "states that differ",
    ]);
    for (name, stride) in [("nand", 1), ("aqua_c", 25)] {
        let Some(benchmark) = corpus.iter().find(|benchmark| benchmark.name == name) else { continue };
        let whole = benchmark.json("analyze", &[]);
        let first_clauses =
            items(&whole["predicates"]).iter().filter_map(|predicate| items(&predicate["clauses"]).first());
        let clauses: Vec<_> = first_clauses.step_by(stride).collect();
        let lines: Vec<_> = clauses.iter().map(|clause| clause["line"].to_string()).collect();
        let cold: Vec<_> = lines.iter().map(|line| benchmark.json("query", &["--at", line])).collect();
        let together = benchmark.json("query", &lines.iter().flat_map(|line| ["--at", line]).collect::<Vec<_>>());
        let kept: Vec<_> = [&together].into_iter().chain(items(&together["more"])).cloned().collect();
        for (way, answers) in [("each cold", cold), ("in one run", kept)] {
            let share = |answer: &Json| {
                answer["clause_evaluations"].as_f64().expect("a count") / stat(&whole, "clause_evaluations")
            };
            let mut shares: Vec<_> = answers.iter().map(share).collect();
            shares.sort_by(f64::total_cmp);
            let cheap = shares.iter().filter(|&&share| share <= 0.2).count();
            // A query has no types.
            let differs = |own: &Json, whole: &Json| {
                own.as_object().map_or(!whole.is_null(), |all| all.iter().any(|(key, value)| *value != whole[key]))
            };
            let differing =
                answers.iter().zip(&clauses).filter(|it| differs(&it.0["state"], &it.1["points"][0])).count();
            let cells = [0, 10, 25, 50, 75, 90, 100]
                .map(|percent| format!("{:.2}", shares[(shares.len() - 1) * percent / 100]));
            println!("| {name}, {way} | {} | {cheap} | {} | {differing} |", shares.len(), cells.join(" | "));
        }
    }
}

/// `check` on chat_80 cold, from a cache with nothing changed, and from one after a clause was added.
pub fn cache(corpus: &[Benchmark]) {
    print_header(&["run", "clause evaluations", "CPU, ms", "ratio"]);
    for benchmark in named(corpus, &["chat_80"]) {
        let directory = tempfile::tempdir().expect("a temporary directory");
        let copy = Benchmark { file: directory.path().join("chat_80.pl"), ..benchmark.clone() };
        let (source, cache) = (std::fs::read(&benchmark.file).expect("it is read"), directory.path().join("cache"));
        let cached = ["--cache", cache.to_str().expect("a plain path")];
        let mut edits = 0;
        let mut write = |is_edited: bool| {
            edits += usize::from(is_edited);
            let added = format!("terminal(edit{edits}, S, S, X, X).\n");
            std::fs::write(&copy.file, [added.as_bytes(), &source].concat()).expect("it is written");
        };
        let mut cold = None;
        for (run, flags, is_edited) in
            [("cold", &[][..], false), ("nothing changed", &cached, false), ("one clause changed", &cached, true)]
        {
            write(false);
            copy.json("check", flags);
            write(is_edited);
            let evaluations = stat(&copy.json("check", flags), "clause_evaluations");
            let once = |_| {
                write(is_edited);
                cost(&mut copy.command("check", flags), 1).cpu
            };
            let cpu = (0..5).map(once).fold(f64::MAX, f64::min);
            println!("| {run} | {evaluations} | {cpu:.0} | {:.2} |", cpu / *cold.get_or_insert(cpu));
        }
    }
}
