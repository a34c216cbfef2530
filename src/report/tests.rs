//! Generates docs/warnings.md.

use crate::program::WarningCode;

const INTRODUCTION: &str = "\
# Warnings

This page is generated from `WarningCode`; `UPDATE_DOCS=1 cargo test --lib report` rewrites it.

A warning says that something could not be read, or could not be modelled exactly. It goes to standard error with
its source line, and into the `warnings` of a JSON report. The codes are stable.

A warning marked *incomplete* means that the claims hold only for the part of the source that was read. The report
then has `\"complete\": false`, and the exit status is 2.

| code | meaning | incomplete |
| --- | --- | --- |
";

#[test]
fn the_page_of_warnings_is_current() {
    let rows = WarningCode::ALL.iter().map(|code| {
        let incomplete = if code.makes_incomplete() { "yes" } else { "no" };
        format!("| `{}` | {} | {incomplete} |\n", code.as_str(), code.description())
    });
    let page = INTRODUCTION.to_owned() + &rows.collect::<String>();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/warnings.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == page, "docs/warnings.md is stale: run this test with UPDATE_DOCS=1");
}
