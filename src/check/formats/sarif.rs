//! SARIF 2.1.0.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::level;
use crate::check::fingerprint::Fingerprint;
use crate::check::{Finding, Found, RULES, Step};
use crate::paths::{uri, within};
use crate::program::{Location, Program};
use crate::report::diagnostic::Diagnostic;
use crate::report::warnings::Placed;

/// What a relative URI starts from.
const ROOT: &str = "%SRCROOT%";

/// Files below `root` are named from there.
pub fn sarif(programs: &[&Program], findings: &[Found<'_>], warnings: &[Placed<'_>], root: &Path) -> Value {
    let rules = RULES.map(|rule| {
        json!({
            "id": rule.code,
            "shortDescription": { "text": rule.summary },
            "fullDescription": { "text": format!("{} {}", rule.summary, rule.harm) },
            "help": { "text": rule.explanation(), "markdown": rule.explanation() },
            "defaultConfiguration": { "level": level(rule.severity) },
        })
    });
    let notification = |&(program, warning): &Placed<'_>| {
        json!({
            "descriptor": { "id": warning.code.as_str() },
            "level": level(Diagnostic::of(warning).severity),
            "message": message(&warning.message),
            "locations": warning.location.iter().map(|&at| location(program, root, at, None)).collect::<Value>(),
        })
    };
    let mut seen = BTreeMap::<u64, usize>::new();
    let results = findings.iter().map(|found @ (program, finding)| {
        // Findings that look alike are told apart by their order.
        let digest = Fingerprint::of(found, root).digest();
        let ordinal = seen.entry(digest).and_modify(|it| *it += 1).or_insert(1);
        let mut result = result(program, root, finding);
        result["partialFingerprints"] = json!({ "groundShare/v1": format!("{digest:016x}:{ordinal}") });
        result
    });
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
            "originalUriBaseIds": { ROOT: { "uri": format!("{}/", uri(root).trim_end_matches('/')) } },
            "results": results.collect::<Value>(),
        }],
    })
}

fn result(program: &Program, root: &Path, finding: &Finding) -> Value {
    let text = finding.hint.iter().fold(finding.message.clone(), |text, hint| format!("{text}\nhelp: {hint}"));
    let related = finding.related.iter().zip(0..).map(|((at, text), id)| {
        let mut related = location(program, root, *at, Some(text));
        related["id"] = json!(id);
        related
    });
    let mut result = json!({
        "ruleId": finding.rule.code,
        "ruleIndex": RULES.iter().position(|rule| rule.code == finding.rule.code),
        "level": level(finding.severity()),
        "message": message(&text),
        "locations": [location(program, root, finding.location, None)],
        "relatedLocations": related.collect::<Value>(),
    });
    if !finding.chain.is_empty() {
        let call = |step: &Step| Some(location(program, root, step.call?, Some(&format!("calls {}", step.name))));
        let steps = finding.chain.iter().filter_map(call).chain([location(program, root, finding.location, None)]);
        let steps: Value = steps.map(|location| json!({ "location": location })).collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
    }
    result
}

/// In a SARIF message, brackets make links and braces make placeholders.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") })
}

fn location(program: &Program, root: &Path, Location { file, span }: Location, text: Option<&str>) -> Value {
    let source = &program.files[file].source;
    let (start, end) = (source.line_column(span.start), source.line_column(span.end));
    let artifact = match within(&program.files[file].path, root) {
        path if path.is_absolute() => json!({ "uri": uri(path) }),
        path => json!({ "uri": uri(path), "uriBaseId": ROOT }),
    };
    let mut location = json!({ "physicalLocation": {
        "artifactLocation": artifact,
        "region": { "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 },
    }});
    if let Some(text) = text {
        location["message"] = message(text);
    }
    location
}
