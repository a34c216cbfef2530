//! Generates the list in docs/internals/builtins.md.

use std::fmt::Write;

use crate::builtins::Descriptor;
use crate::builtins::index::{TOPICS, blocks};

#[test]
fn the_manual_page_is_current() {
    let (mut list, code) = (String::new(), |text: &str| format!("`{}`", text.replace('|', "\\|")));
    for (topic, text) in TOPICS {
        let mut heading =
            format!("\n### {}\n\n| predicates | row | model |\n| --- | --- | --- |\n", topic.replace('_', " and "));
        for (names, row, clauses) in blocks(text) {
            let first = Descriptor::parse(names.split(' ').next().unwrap(), row).unwrap().with_model(names, clauses);
            let indicators: Vec<_> = names.split(' ').map(|name| code(&format!("{name}/{}", first.arity()))).collect();
            if !first.is_private() {
                list += &std::mem::take(&mut heading);
                writeln!(list, "| {} | {} | {} |", indicators.join(" "), code(row), first.model.map_or("", |_| "yes"))
                    .unwrap();
            }
        }
    }
    crate::manual::assert_generated("internals/builtins.md", &list.replace("dcg and ", "dcg/"));
}
