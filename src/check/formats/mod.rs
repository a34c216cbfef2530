//! Findings for other programs to read: as JSON here, and in the formats of the modules below.

pub mod lines;
mod sarif;

use serde_json::{Value, json};

pub use sarif::sarif;

use super::Found;
use crate::program::{Location, Program};
use crate::report::diagnostic::Severity;
use crate::report::json::{merged, what_was_read};
use crate::report::warnings::Placed;

pub fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

/// `fields`, with those that say where.
fn placed(program: &Program, location: Option<Location>, mut fields: Value) -> Value {
    if let Some(Location { file, span }) = location {
        let source = &program.files[file].source;
        fields["file"] = source.name.as_str().into();
        (fields["line"], fields["column"]) = numbers(source.line_column(span.start));
        (fields["end_line"], fields["end_column"]) = numbers(source.line_column(span.end));
    }
    fields
}

fn numbers((line, column): (u32, u32)) -> (Value, Value) {
    (line.into(), column.into())
}

pub fn json(programs: &[&Program], findings: &[Found<'_>], warnings: &[Placed<'_>]) -> Value {
    let finding = |&(program, ref finding): &Found<'_>| {
        let chain = finding.chain.iter().map(|step| placed(program, step.call, json!({ "name": step.name })));
        let related = finding.related.iter().map(|(at, text)| placed(program, Some(*at), json!({ "message": text })));
        let fields = json!({
            "code": finding.rule.code,
            "severity": level(finding.severity()),
            "proved": finding.is_proved(),
            "message": finding.message,
            "hint": finding.hint,
            "chain": chain.collect::<Value>(),
            "related": related.collect::<Value>(),
        });
        placed(program, Some(finding.location), fields)
    };
    let warning = |(program, it): &Placed<'_>| {
        placed(program, it.location, json!({ "code": it.code.as_str(), "message": it.message }))
    };
    let lists = json!({
        "findings": findings.iter().map(finding).collect::<Value>(),
        "warnings": warnings.iter().map(warning).collect::<Value>(),
    });
    merged([json!({ "format": 1 }), what_was_read(programs), lists])
}
