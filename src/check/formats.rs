//! Findings as JSON and as SARIF 2.1.0.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Finding, Found, RULES, Step};
use crate::program::{Location, Program};
use crate::report::diagnostic::{Diagnostic, Severity};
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

pub fn sarif(programs: &[&Program], findings: &[Found<'_>], warnings: &[Placed<'_>]) -> Value {
    let rules = RULES.map(|rule| {
        json!({
            "id": rule.code,
            "shortDescription": { "text": rule.summary },
            "help": { "text": rule.explanation(), "markdown": rule.explanation() },
            "defaultConfiguration": { "level": level(rule.severity) },
        })
    });
    let notification = |&(program, warning): &Placed<'_>| {
        json!({
            "descriptor": { "id": warning.code.as_str() },
            "level": level(Diagnostic::of(warning).severity),
            "message": message(&warning.message),
            "locations": warning.location.iter().map(|&at| location(program, at, None)).collect::<Value>(),
        })
    };
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "ground-share", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{
                "executionSuccessful": programs.iter().all(|program| program.complete),
                "toolExecutionNotifications": warnings.iter().map(notification).collect::<Value>(),
            }],
            "columnKind": "unicodeCodePoints",
            "results": findings.iter().map(|(program, finding)| result(program, finding)).collect::<Value>(),
        }],
    })
}

fn result(program: &Program, finding: &Finding) -> Value {
    let text = finding.hint.iter().fold(finding.message.clone(), |text, hint| format!("{text}\nhelp: {hint}"));
    let related = finding.related.iter().zip(0..).map(|((at, text), id)| {
        let mut related = location(program, *at, Some(text));
        related["id"] = json!(id);
        related
    });
    let mut result = json!({
        "ruleId": finding.rule.code,
        "ruleIndex": RULES.iter().position(|rule| rule.code == finding.rule.code),
        "level": level(finding.severity()),
        "message": message(&text),
        "locations": [location(program, finding.location, None)],
        "relatedLocations": related.collect::<Value>(),
    });
    if !finding.chain.is_empty() {
        let call = |step: &Step| Some(location(program, step.call?, Some(&format!("calls {}", step.name))));
        let steps = finding.chain.iter().filter_map(call).chain([location(program, finding.location, None)]);
        let steps: Value = steps.map(|location| json!({ "location": location })).collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
    }
    result
}

/// In a SARIF message, brackets make links and braces make placeholders.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") })
}

fn location(program: &Program, Location { file, span }: Location, text: Option<&str>) -> Value {
    let source = &program.files[file].source;
    let (start, end) = (source.line_column(span.start), source.line_column(span.end));
    let mut location = json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(&source.name) },
        "region": { "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 },
    }});
    if let Some(text) = text {
        location["message"] = message(text);
    }
    location
}

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn uri(path: &str) -> String {
    let is_absolute = std::path::Path::new(path).is_absolute();
    let scheme = if path.starts_with('/') { "file://" } else { "file:///" };
    let mut uri = String::from(if is_absolute { scheme } else { "" });
    for byte in path.replace(std::path::MAIN_SEPARATOR, "/").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || byte == b':' && is_absolute {
            uri.push(byte.into());
        } else {
            write!(uri, "%{byte:02X}").expect("a string takes it");
        }
    }
    uri
}
