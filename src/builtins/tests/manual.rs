//! Generates docs/builtins.md.

use std::fmt::Write;

use super::models::{has_model, heads};
use crate::builtins::table::{TOPICS, lines, parse};
use crate::builtins::{MODELS, Need, Outcome, Row};

const INTRODUCTION: &str = r#"# Built-in and library predicates

This page is generated from `src/builtins`; `UPDATE_DOCS=1 cargo test --lib builtins` rewrites it.

A predicate is described by a row of the table, by a model, or by both. A program's own definition wins.

A **row** says what a call needs and what success does to each argument:

| word | meaning |
| --- | --- |
| `_` | nothing is bound there |
| `atomic`, `ground` | unified with such a term |
| `linear` | unified with a new term in which no variable repeats |
| `any` | unified with a new term, which may share with the other `any` arguments |
| needs | otherwise the call raises an error, so it does not succeed; arguments count from 1 |
| effect | reads or changes the world, so its order among goals matters |
| names | can produce a name that is nowhere in the program, which an unknown goal may then call |
| model | binds more than the row says, as its model or the normaliser describes |

A **model** is a few Prolog clauses in `src/builtins/models` that allow every binding the real predicate can make.
Models are analysed with the program and never run. They may call rows, one another, and primitives such as
`'$same'(S, T)`, which unifies `S` with a term that has exactly `T`'s variables.

## Adding one

Add a line to a file in `src/builtins/table` (`src/builtins/table.rs` gives the notation) or clauses to a model file.
With `swipl` on the path, `BUILTINS='name ...' cargo test --lib builtins -- --ignored` calls the named predicates on
ground, free, partial and aliased arguments, and compares what happens with the description. Predicates that halt,
block or reach outside a temporary directory are not run.
"#;

fn code(text: &str) -> String {
    format!("`{}`", text.replace('|', "\\|"))
}

fn table_line(row: &Row) -> String {
    let word = |outcome: &Outcome| match outcome {
        Outcome::Unchanged => "_".into(),
        _ => format!("{outcome:?}").to_lowercase(),
    };
    let outcomes: Vec<String> = row.outcomes.iter().map(word).collect();
    let call = if outcomes.is_empty() { row.name.into() } else { format!("{}({})", row.name, outcomes.join(", ")) };
    let need = |&(position, need): &(usize, Need)| format!("{} {need:?}", position + 1).to_lowercase();
    let needs: Vec<String> = row.needs.iter().map(|all| all.iter().map(need).collect::<Vec<_>>().join(", ")).collect();
    let notes = [
        (row.never_succeeds, "never succeeds"),
        (row.side_effect, "effect"),
        (row.makes_names, "names"),
        (has_model(row.name, row.outcomes.len()), "model"),
    ];
    let notes: Vec<&str> = notes.iter().filter(|(holds, _)| *holds).map(|(_, note)| *note).collect();
    format!("| {} | {} | {} |\n", code(&call), needs.join("; or "), notes.join(", "))
}

fn page() -> String {
    let mut page = format!("{INTRODUCTION}\n## Models\n\n| file | predicates |\n| --- | --- |\n");
    for (file, _) in MODELS {
        let public = heads().iter().filter(|head| head.file == *file && !head.is_helper());
        let public: Vec<String> = public.map(|head| code(&format!("{}/{}", head.name, head.arity))).collect();
        if !public.is_empty() {
            writeln!(page, "| {file}.pl | {} |", public.join(" ")).unwrap();
        }
    }
    page.push_str("\n## Rows\n");
    for (topic, text) in TOPICS {
        writeln!(page, "\n### {topic}\n\n| after success | needs | notes |\n| --- | --- | --- |").unwrap();
        page.extend(lines(text).map(|line| table_line(&parse(line).unwrap())));
    }
    page
}

#[test]
fn the_manual_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/builtins.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == page(), "docs/builtins.md is stale: run this test with UPDATE_DOCS=1");
}
