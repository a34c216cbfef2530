//! `compare`.

use serde_json::{Value, json};

use super::{folder_of, in_benchmarks, run};

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn each(list: &Value, key: &str) -> Value {
    items(list).map(|item| item[key].clone()).collect()
}

#[test]
fn the_counts_are_those_of_the_json_report() {
    let table =
        in_benchmarks(&["compare", "grammar.pl", "freeness.pl", "-d", "sr,js", "-d", "best", "-f", "json"]).json();
    assert_eq!(each(&table["rows"], "domain"), json!(["frs", "js", "best", "frs", "js", "best"]));
    for row in items(&table["rows"]) {
        let [file, domain] = ["file", "domain"].map(|key| row[key].as_str().unwrap());
        let report = in_benchmarks(&["analyze", file, "--domain", domain, "--format", "json"]).json();
        let clauses = items(&report["predicates"]).flat_map(|predicate| items(&predicate["clauses"]));
        let states: Vec<_> = clauses.flat_map(|clause| items(&clause["points"])).collect();
        for key in ["pairs", "ground", "free"] {
            assert_eq!(row[key], states.iter().flat_map(|state| items(&state[key])).count(), "{file} {domain} {key}");
        }
        assert_eq!(row["unreached"], states.iter().filter(|state| state.is_null()).count());
        assert!(row.get("analysis_ms").is_none());
    }
    let pairs = |row: usize| table["rows"][row]["pairs"].as_u64().unwrap();
    assert_eq!(table["totals"][1]["pairs"], pairs(1) + pairs(4));
}

#[test]
fn an_entry_applies_to_the_files_that_define_it() {
    let folder = folder_of(&[("a.pl", "p(_). q(_)."), ("b.pl", "p(_)."), ("c.pl", "r(_).")]);
    let arguments = ["compare", "a.pl", "b.pl", "c.pl", "-e", "p(ground)", "--goal", "q(1)", "-f", "json"];
    let entries = each(&run(&folder, &arguments).json()["programs"], "entries");
    assert_eq!(entries, json!([["p(ground)", "q(1)"], ["p(ground)"], ["r(any)"]]));
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_others() {
    let folder = folder_of(&[("a.pl", "p(a)."), ("bad.pl", "p(.\nq.")]);
    let run = run(&folder, &["compare", "missing.pl", "bad.pl", "a.pl", "-d", "frs", "-f", "json"]);
    assert_eq!((run.status, each(&run.json()["rows"], "file")), (Some(2), json!(["bad.pl", "a.pl"])));
    assert_eq!(each(&run.json()["failures"], "file"), json!(["missing.pl"]));
    assert!(run.errors.contains("cannot read missing.pl") && run.errors.contains("bad.pl:1:3"), "{}", run.errors);
}

#[test]
fn a_file_name_stays_text() {
    let folder = folder_of(&[("=a,[b].pl", "p(X) :- X = a.")]);
    let table = |format| run(&folder, &["compare", "=a,[b].pl", "-d", "frs", "-f", format]).succeeded();
    assert!(table("csv").contains("\n\"./=a,[b].pl\",frs,0,1,0,0,false,"), "{}", table("csv"));
    let methods = run(&folder, &["compare", "=a,[b].pl", "--methods", "-f", "csv"]).succeeded();
    assert!(methods.contains("\n\"./=a,[b].pl\","), "{methods}");
    assert!(table("markdown").contains("| =a,\\[b\\].pl |"));
}

#[test]
fn delta_is_refused_only_without_oldt() {
    let table = in_benchmarks(&["compare", "qsort.pl", "--solvers", "--stats", "-f", "json"]).json();
    assert_eq!(each(&table["rows"], "solver"), json!(["wr", "wrc", "delta", "wdfs"]));
    assert!(items(&table["rows"]).all(|row| row["domain"] == "pspos" && row["analysis_ms"].is_f64()));
    assert_eq!(table["programs"][0]["agree"], true);
    let table = in_benchmarks(&["compare", "qsort.pl", "--solvers", "--domain", "frs", "-f", "json"]).json();
    assert_eq!(each(&table["rows"], "refused"), json!([null, null, true, null]));
}

#[test]
fn explain_gives_only_what_is_disputed() {
    let folder = folder_of(&[("a.pl", "p(G, X) :- X = G.\n")]);
    let arguments = ["compare", "a.pl", "-e", "p(ground,free)", "-d", "frs,jl", "--explain", "-f", "json"];
    let table = run(&folder, &arguments).json();
    let view = |column, free| json!({ "columns": [column], "state": { "ground": [], "free": free, "pairs": [] } });
    let views = [view("frs", json!(["X"])), view("jl", json!([]))];
    assert_eq!(table["disagreements"], json!([{ "file": "a.pl", "line": 1, "point": 0, "views": views }]));
    assert_eq!(table["programs"][0]["agree"], false);
}
