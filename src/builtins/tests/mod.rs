mod functions_run;
mod manual;
mod models;
mod models_run;
mod precision;
mod rows_run;
mod swipl;

use std::collections::BTreeSet;

use serde_json::Value;

use super::index::{TOPICS, blocks};
use super::{Binds, Descriptor, Flag, Need, Role, named};
use crate::report::json::JsonReport;
use crate::{LoadOptions, Options, Program, analyze};

/// The JSON report of a program whose entry is `top`.
fn analysed(text: &str, domain: &str) -> Value {
    let options = LoadOptions { entries: vec!["top".into()], ..LoadOptions::for_text("case.pl", text) };
    let program = Program::load(&options).unwrap();
    assert!(program.complete, "{text}");
    let analysis = analyze(&program, &Options { domain: domain.into(), ..Options::default() }).unwrap();
    serde_json::to_value(JsonReport { analyses: &[analysis], stats: None }).unwrap()
}

/// The state at the end of a predicate's first clause.
fn exit_of<'a>(report: &'a Value, name: &str) -> &'a Value {
    let predicate = report["predicates"].as_array().unwrap().iter().find(|predicate| predicate["name"] == name);
    &predicate.unwrap()["clauses"][0]["exit"]
}

/// Those of one topic, or of all.
fn descriptors(topic: Option<&str>) -> Vec<&'static Descriptor> {
    let blocks = TOPICS.iter().filter(|it| topic.is_none_or(|topic| it.0 == topic)).flat_map(|(_, text)| blocks(text));
    let of_block = |(names, row, _): (&'static str, _, _)| {
        let row = Descriptor::parse("", row).unwrap_or_else(|| panic!("malformed: {names} | {row}"));
        names.split(' ').map(move |name| {
            named(name)
                .find(|descriptor| (descriptor.arity(), descriptor.is_variadic) == (row.arity(), row.is_variadic))
                .unwrap()
        })
    };
    blocks.flat_map(of_block).collect()
}

fn indicator(descriptor: &Descriptor) -> String {
    format!("{}/{}{}", descriptor.name, descriptor.arity(), if descriptor.is_variadic { "+" } else { "" })
}

/// `list` has indicators with spaces between.
fn is_listed(list: &str, descriptor: &Descriptor) -> bool {
    list.split(' ').any(|listed| listed == indicator(descriptor))
}

#[test]
fn no_predicate_has_two_rows() {
    let mut seen = BTreeSet::new();
    let repeated: Vec<_> = descriptors(None).into_iter().map(indicator).filter(|it| !seen.insert(it.clone())).collect();
    assert_eq!(repeated, [""; 0]);
}

#[test]
fn a_row_is_read_in_full() {
    let row = Descriptor::parse("p", "2agl? B---G|-B--- never").unwrap();
    assert_eq!(row.binds, [Binds::Nothing, Binds::Atomic, Binds::Ground, Binds::Linear, Binds::Any]);
    assert_eq!(row.needs, [vec![(0, Need::Bound), (4, Need::Ground)], vec![(1, Need::Bound)]]);
    assert_eq!((&row.roles[..2], &row.flags[..]), (&[Role::Goal(2), Role::Data][..], &[Flag::Never][..]));
}

#[test]
fn malformed_rows_are_refused() {
    for row in ["", "x", "-- B", "-- --", "- B|", "- B G", "- prue", "- gives=ii", "- is=Nothing"] {
        assert!(Descriptor::parse("p", row).is_none(), "{row}");
    }
}
