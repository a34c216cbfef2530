//! Compiler-style messages: the cause, the place, and the source with the offending text underlined.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::adapter::strip_str;

use super::text::visible;
use crate::program::{Location, Program, Warning, WarningCode};
use crate::syntax::{Source, Span};

/// How many bytes of a long line are shown on each side of the offending text, and of that text.
const CONTEXT: u32 = 60;
const LONGEST_MARK: u32 = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    #[default]
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Option<&'static str>,
    pub message: String,
    pub location: Option<Location>,
    /// Other places, each shown with its own message and source.
    pub related: Vec<(Location, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, message: message.into(), ..Diagnostic::default() }
    }

    pub fn of(warning: &Warning) -> Diagnostic {
        let severity = if warning.code == WarningCode::SyntaxError { Severity::Error } else { Severity::Warning };
        let plain = Diagnostic::new(severity, &warning.message);
        Diagnostic { code: Some(warning.code.as_str()), location: warning.location, ..plain }
    }

    /// With no final newline.
    pub fn render(&self, program: &Program, colour: bool) -> String {
        let mut first = self.title();
        if let Some(location) = self.location {
            first = with_excerpt(first, program, location);
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(visible(note)));
        let mut groups = vec![first.elements(notes.chain(self.help.iter().map(|h| Level::HELP.message(visible(h)))))];
        for (location, message) in &self.related {
            let title = Group::with_title(Level::NOTE.secondary_title(visible(message)));
            groups.push(with_excerpt(title, program, *location));
        }
        // A snippet that has no place of its own still gets a line for one.
        let is_empty_place = |line: &str| strip_str(line).to_string().trim() == ":::";
        renderer(colour).render(&groups).lines().filter(|line| !is_empty_place(line)).collect::<Vec<_>>().join("\n")
    }

    /// The message and its notes, for a fault that is in no program.
    pub fn render_without_source(&self, colour: bool) -> String {
        let notes = self.notes.iter().map(|note| Level::NOTE.message(visible(note)));
        renderer(colour).render(&[self.title().elements(notes)])
    }

    fn title(&self) -> Group<'_> {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = level.primary_title(visible(&self.message));
        Group::with_title(match self.code {
            Some(code) => title.id(code),
            None => title,
        })
    }
}

fn renderer(colour: bool) -> Renderer {
    // Lines are cropped here, so that the time does not depend on their length.
    if colour { Renderer::styled() } else { Renderer::plain() }.term_width(4000)
}

fn with_excerpt<'a>(group: Group<'a>, program: &'a Program, Location { file, span }: Location) -> Group<'a> {
    let source = program.source(file);
    let (line, column) = source.line_column(span.start);
    let (text, mark) = excerpt(source, span);
    // The snippet would count the column in the cropped line, so the place is given apart.
    let origin = Origin::path(visible(&source.name)).line(line as usize).char_column(column as usize);
    let annotation = AnnotationKind::Primary.span(mark);
    group.element(origin).element(Snippet::source(text).line_start(line as usize).annotation(annotation))
}

/// The line on which `span` starts, cropped around it, and where the span is in that.
fn excerpt(source: &Source, Span { start, end }: Span) -> (String, Range<usize>) {
    let slice = |start, end| source.slice(Span { start, end });
    let from = start.saturating_sub(CONTEXT);
    let mut text = match slice(from, start).rsplit_once('\n') {
        Some((_, before)) => visible(before).into_owned(),
        None => format!("{}{}", if from > 0 { "..." } else { "" }, visible(slice(from, start))),
    };
    let marked = slice(start, end.min(start + LONGEST_MARK)).len();
    let to = start + marked as u32 + CONTEXT;
    let (rest, ellipsis) = match slice(start, to).split_once('\n') {
        Some((rest, _)) => (rest.strip_suffix('\r').unwrap_or(rest), ""),
        None => (slice(start, to), if (to as usize) < source.text.len() { "..." } else { "" }),
    };
    let (marked, after) = rest.split_at(marked.min(rest.len()));
    let mark_start = text.len();
    text.push_str(&visible(marked));
    let mark = mark_start..text.len();
    (text + &visible(after) + ellipsis, mark)
}
