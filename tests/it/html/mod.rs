//! `--format html`.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const PROGRAM: &str = "tests/it/html/program.pl";

fn output(arguments: &[&str]) -> String {
    let mut command = crate::cli::command(".", &[]);
    let output = command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn page(arguments: &[&str]) -> String {
    output(&[arguments, &["--format", "html"]].concat())
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn data(page: &str) -> Value {
    serde_json::from_str(between(page, "type=\"application/json\">", "</script>")).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[test]
fn the_page_is_self_contained_and_has_no_markup_from_the_program() {
    let page = page(&["analyze", PROGRAM]);
    assert_eq!(page.matches("</script").count(), 2);
    assert!(!page.contains("<!--") && !page.contains("<img"));
    assert!(page.contains("default-src 'none'"));
    assert_eq!(page.matches("://").count(), page.matches("http://www.w3.org/2000/svg").count());
    assert_eq!(data(&page)["programs"][0]["predicates"][0]["label"], "'</script><img src=x>'/2");
}

#[test]
fn times_appear_only_with_stats() {
    let arguments = ["compare", PROGRAM, "benchmarks-pl/qsort.pl"];
    let plain = page(&arguments);
    assert_eq!(plain, page(&arguments));
    assert!(data(&plain)["programs"][1]["views"][0]["milliseconds"].is_null());
    assert!(data(&page(&[&arguments[..], &["--stats"]].concat()))["programs"][1]["views"][0]["milliseconds"].is_f64());
}

#[test]
fn the_pieces_are_the_source_and_the_states_are_those_of_the_json_report() {
    for file in [PROGRAM, "benchmarks-pl/grammar.pl", "benchmarks-pl/qsort.pl", "tests/cases/sound/control.pl"] {
        let source = fs::read_to_string(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let report: Value = serde_json::from_str(&output(&["analyze", file, "--format", "json"])).unwrap();
        let program = &data(&page(&["analyze", file]))["programs"][0];
        let at = |list: &str, number: &Value| number.as_u64().map(|number| &program[list][number as usize]);
        for (index, predicate) in items(&report["predicates"]).iter().enumerate() {
            for (number, expected) in items(&predicate["clauses"]).iter().enumerate() {
                let clause = &program["predicates"][index]["clauses"][number];
                assert!(source.contains(&text_of(clause)), "{}", text_of(clause));
                let row = at("rows", &program["views"][0]["predicates"][index]["patterns"][0]["rows"][number]).unwrap();
                for (point, expected) in items(&expected["points"]).iter().chain([&expected["exit"]]).enumerate() {
                    let free = at("states", &row["after"][point]).map(|state| {
                        let named = items(&clause["variables"]).iter().zip(items(&state["words"]));
                        named
                            .filter(|(_, word)| at("words", word).unwrap() == "free")
                            .map(|it| it.0)
                            .collect::<Vec<_>>()
                    });
                    assert_eq!(json!(free), expected["free"], "{}", text_of(clause));
                }
            }
        }
    }
}

fn text_of(clause: &Value) -> String {
    let text = |piece: &Value| {
        let text = match piece["variable"].as_u64() {
            Some(variable) => &clause["variables"][variable as usize],
            None if piece["point"].is_u64() => return String::new(),
            None => piece.get("comment").or(piece.get("text")).unwrap_or(piece),
        };
        text.as_str().unwrap().to_owned()
    };
    items(&clause["pieces"]).iter().map(text).collect()
}

/// What clicks.test.js saw.
fn browse(page: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("report.html");
    fs::write(
        &file,
        page.replace(
            "</body>",
            concat!("<script>", include_str!("../../../src/report/html/page/clicks.test.js"), "</script></body>"),
        ),
    )
    .unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--dump-dom"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&file)
        .stdin(Stdio::null())
        .output()
        .expect("chromium is installed");
    let dom = String::from_utf8_lossy(&output.stdout);
    assert!(dom.contains("<output>"), "the page's script failed: {}", String::from_utf8_lossy(&output.stderr));
    let mut parts = between(&dom, "<output>", "</output>").split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    serde_json::from_slice(&bytes).unwrap()
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_shows_the_source_as_text_and_follows_clicks_and_keys() {
    let seen = browse(&page(&["analyze", PROGRAM, "--domain", "frs"]));
    let clauses: Vec<_> = include_str!("program.pl").split("\n\n").take(3).collect();
    assert_eq!((&seen["source"], &seen["markup"]), (&json!(clauses), &json!(0)));
    let point =
        |name: &str, variables: [&str; 2], edges: u32| json!({"name": name, "variables": variables, "edges": edges});
    assert_eq!(seen["clicked"], point("After goal 1", ["Xfree → linear", "Ylinear"], 1));
    assert_eq!(items(&seen["patterns"]).len(), 3);
    assert_eq!(seen["pattern"], point("After goal 1", ["Xfree → ground", "Yground"], 0));
    assert_eq!(seen["keyed"], point("After the head", ["Xfree", "Yground"], 0));
    assert_eq!(seen["domain"], point("After the head", ["Xany", "Yany"], 0));
    assert_eq!(seen["graph"], json!({"nodes": ["top/0", "link/2", "'</script><img src=x>'/2"], "edges": 2}));
    assert!(items(&seen["charts"]).contains(&json!("Ground variables")));
    assert!(!items(&seen["charts"]).contains(&json!("Time")));
}
