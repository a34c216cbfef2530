//! One line for each diagnostic: for people and editors, and as GitHub's annotations.

use std::path::Path;

use super::level;
use crate::paths::{with_slashes, within};
use crate::program::{Location, Program};
use crate::report::diagnostic::{Diagnostic, Severity};
use crate::report::text::visible;

/// `file:line:column: error[code]: message`, as compilers write it.
pub fn concise(program: &Program, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, code, message, location, .. } = diagnostic;
    let place = location.map(|at| program.position_text(at) + ": ");
    let line = format!("{}{}[{}]: {message}", place.unwrap_or_default(), level(*severity), code.unwrap_or_default());
    visible(&line).into()
}

/// A workflow command of GitHub Actions. Files below `root` are named from there.
pub fn github(program: &Program, diagnostic: &Diagnostic, root: &Path) -> String {
    let Diagnostic { severity, code, message, location, notes, help, .. } = diagnostic;
    let mut properties = format!("title=ground-share ({})", code.unwrap_or_default());
    if let &Some(Location { file, span }) = location {
        let [(line, column), (end_line, end_column)] =
            [span.start, span.end].map(|offset| program.source(file).line_column(offset));
        let path =
            escaped(&with_slashes(within(&program.files[file].path, root))).replace(':', "%3A").replace(',', "%2C");
        properties += &format!(",file={path},line={line},endLine={end_line}");
        // GitHub takes columns only within one line.
        if line == end_line {
            properties += &format!(",col={column},endColumn={end_column}");
        }
    }
    // The log shows the text alone, so that has the place too.
    let first = if location.is_some() { concise(program, diagnostic) } else { visible(message).into() };
    let more = notes.iter().map(|it| ("note", it)).chain(help.iter().map(|it| ("help", it)));
    let text = more.fold(first, |text, (label, line)| format!("{text}\n{label}: {}", visible(line)));
    let command = if *severity == Severity::Note { "notice" } else { level(*severity) };
    format!("::{command} {properties}::{}", escaped(&text))
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
