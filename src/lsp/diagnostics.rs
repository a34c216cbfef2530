//! Findings and the loader's warnings, as the protocol has them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString, Range};

use super::places::{self, Lines};
use crate::check::Finding;
use crate::program::{FileId, Location, Origin, Program, Warning};
use crate::report::diagnostic::{self, Severity};

pub fn of_file(
    program: &Program,
    texts: &BTreeMap<PathBuf, String>,
    (warnings, findings): (&[Warning], &[Finding]),
    file: FileId,
) -> Vec<Diagnostic> {
    let mut lines = BTreeMap::new();
    let mut range = |at: Location| {
        lines.entry(at.file).or_insert_with(|| Lines::of_file(&program.files[at.file], texts)).range(at.span)
    };
    let warnings = warnings.iter().map(diagnostic::Diagnostic::of);
    let findings = findings.iter().map(|finding| {
        let mut plain = finding.diagnostic(program);
        plain
            .related
            .extend(finding.chain.iter().filter_map(|step| Some((step.call?, format!("calls {}", step.name)))));
        plain
    });
    let mut converted = Vec::new();
    for plain in warnings.chain(findings) {
        let Some(location) = plain.location.filter(|location| location.file == file) else { continue };
        let related = plain.related.into_iter().filter_map(|(at, message)| {
            let uri = places::uri_of(&Some(&program.files[at.file]).filter(|it| it.origin != Origin::Model)?.path)?;
            Some(DiagnosticRelatedInformation { location: lsp_types::Location::new(uri, range(at)), message })
        });
        let related: Vec<_> = related.collect();
        let text = plain.help.iter().fold(plain.message, |text, help| format!("{text}\nhelp: {help}"));
        converted.push(Diagnostic {
            code: plain.code.map(|code| NumberOrString::String(code.into())),
            related_information: (!related.is_empty()).then_some(related),
            tags: (plain.code == Some("unreachable")).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..new(range(location), plain.severity, text)
        });
    }
    converted
}

/// For a document that could not be analysed.
pub fn failure(cause: &str) -> Diagnostic {
    new(Range::default(), Severity::Error, format!("not analysed: {cause}"))
}

fn new(range: Range, severity: Severity, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    Diagnostic { range, severity: Some(severity), source: Some("ground-share".into()), message, ..Default::default() }
}
