//! Generates the table of warnings in docs/reference/soundness.md.

use crate::program::WarningCode;

#[test]
fn the_page_of_warnings_is_current() {
    let rows = WarningCode::ALL.iter().map(|code| {
        let incomplete = if code.makes_incomplete() { "yes" } else { "no" };
        format!("| `{}` | {} | {incomplete} |\n", code.as_str(), code.description())
    });
    let header = "\n| code | meaning | incomplete |\n| --- | --- | --- |\n".to_owned();
    crate::manual::assert_generated("reference/soundness.md", &(header + &rows.collect::<String>()));
}
