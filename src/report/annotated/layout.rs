//! Copies a source, and puts comments where they cannot change how it reads.

use std::io::{self, Write};

use unicode_width::UnicodeWidthChar;

use super::Settings;
use super::comment::{Comment, FAINT};
use super::gaps::{line_ending, place_for_comment};
use crate::report::text::{abridged, style_if, visible};
use crate::syntax::Span;

/// Tells our comments from the author's, and means nothing to PlDoc.
const MARK: &str = "%: ";
/// Starts each line of a file that is shown as comments.
const MARGIN: &str = "%| ";
/// Comments start at a tab stop in this range, the same for all of a predicate.
const FIRST_COLUMN: usize = 40;
const LAST_COLUMN: usize = 64;
const PAGE_WIDTH: usize = 120;
const LONGEST_LABEL: usize = 24;

/// A comment on a head or goal. One on an empty span is about the clause's exit.
pub struct Note {
    pub about: Span,
    pub is_head: bool,
    pub comment: Comment,
}

/// The notes that end on one line.
struct Line<'a> {
    notes: &'a [Note],
    /// Where their comments go, and where the text goes on.
    stop: usize,
    resume: usize,
    width: usize,
}

pub struct Page<'a, W> {
    out: &'a mut W,
    text: &'a str,
    /// How much of the text has been written.
    position: usize,
    /// The names of encodings that are still to be replaced, the last first.
    encodings: Vec<Span>,
    newline: &'static str,
    margin: &'static str,
    is_at_line_start: bool,
    settings: Settings,
}

impl<'a, W: Write> Page<'a, W> {
    pub fn new(out: &'a mut W, text: &'a str, mut encodings: Vec<Span>, settings: Settings) -> Self {
        let is_crlf = text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
        let newline = if is_crlf { "\r\n" } else { "\n" };
        encodings.reverse();
        Page { out, text, position: 0, encodings, newline, margin: "", is_at_line_start: true, settings }
    }

    /// A `#!` line has to stay the first.
    pub fn copy_script_line(&mut self) -> io::Result<()> {
        if self.text.starts_with("#!") {
            self.copy(self.text.find('\n').map_or(self.text.len(), |end| end + 1))?;
        }
        self.end_line()
    }

    /// For a file that does not start the output: all of it, or if it `is_live` only a `#!` line.
    pub fn comment_out(&mut self, is_live: bool) -> io::Result<()> {
        self.margin = MARGIN;
        if is_live {
            self.copy_script_line()?;
            self.margin = "";
        }
        Ok(())
    }

    pub fn write_blank_line(&mut self) -> io::Result<()> {
        self.put(self.newline)
    }

    pub fn write_comments(&mut self, comments: &[Comment]) -> io::Result<()> {
        comments.iter().try_for_each(|comment| self.write_comment(comment.clone(), 0, 0))
    }

    /// Puts lines above the clause that starts at `offset`, which gets a line of its own if it has none.
    pub fn write_heading(&mut self, offset: usize, comments: &[Comment]) -> io::Result<()> {
        let offset = offset.max(self.position);
        self.copy(self.position + self.text[self.position..offset].trim_end_matches([' ', '\t']).len())?;
        if !self.is_at_line_start {
            self.position = offset;
        }
        self.end_line()?;
        self.write_comments(comments)
    }

    /// Copies the clauses that end at `limit`, as far as their last comment.
    pub fn write_notes(&mut self, notes: &[Note], limit: usize) -> io::Result<()> {
        let lines = self.lines(notes, limit);
        let fitting = lines.iter().map(|line| (line.width + 2).next_multiple_of(8)).filter(|&end| end <= LAST_COLUMN);
        let column = fitting.fold(FIRST_COLUMN, usize::max);
        for line in lines {
            self.copy(line.stop)?;
            self.position = line.resume;
            let mut width = line.width;
            if width + 1 > column {
                self.end_line()?;
                width = 0;
            }
            for (index, note) in line.notes.iter().enumerate().filter(|(_, note)| !note.comment.is_empty()) {
                let label = match &self.text[note.about.start as usize..note.about.end as usize] {
                    "" => Some("exit".into()),
                    _ if line.notes.len() == 1 => None,
                    _ if index == 0 && note.is_head && !line.notes[1..].iter().any(|other| other.is_head) => None,
                    text => Some(label(text)),
                };
                let mut labelled = label.map(|label| Comment::of(FAINT, label + ": ")).unwrap_or_default();
                labelled.append(note.comment.clone());
                self.write_comment(labelled, std::mem::take(&mut width), column)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.copy(self.text.len())?;
        self.end_line()
    }

    fn lines<'n>(&self, notes: &'n [Note], limit: usize) -> Vec<Line<'n>> {
        let end = |note: &Note| (note.about.end as usize).max(self.position);
        let on_one_line = |a: &Note, b: &Note| !self.text[end(a)..end(b).max(end(a))].contains(['\n', '\r']);
        let mut lines = Vec::new();
        let mut written = self.position;
        for notes in notes.chunk_by(on_one_line).filter(|notes| notes.iter().any(|note| !note.comment.is_empty())) {
            let (stop, resume) = place_for_comment(self.text, end(&notes[notes.len() - 1]).max(written), limit);
            let line = self.text[written..stop].rsplit(['\n', '\r']).next().unwrap_or_default();
            lines.push(Line { notes, stop, resume, width: width_of(line) });
            written = resume;
        }
        lines
    }

    /// Writes at `column`, on a line that is `width` wide so far, and ends the line.
    fn write_comment(&mut self, comment: Comment, width: usize, column: usize) -> io::Result<()> {
        for (index, line) in comment.wrapped(PAGE_WIDTH - column - MARK.len()).into_iter().enumerate() {
            self.start_comment(if index == 0 { column - width } else { column }, if index == 0 { 0 } else { 2 })?;
            for (place, (style, text)) in line.iter().enumerate() {
                let style = style_if(self.settings.colour, *style);
                let text = if place + 1 == line.len() { text.trim_end_matches(' ') } else { text };
                write!(self.out, "{style}{text}{style:#}")?;
            }
            self.end_line()?;
        }
        Ok(())
    }

    fn start_comment(&mut self, padding: usize, indent: usize) -> io::Result<()> {
        let faint = style_if(self.settings.colour, FAINT);
        if std::mem::take(&mut self.is_at_line_start) {
            self.out.write_all(self.margin.as_bytes())?;
        }
        write!(self.out, "{0:padding$}{faint}{MARK}{faint:#}{0:indent$}", "")
    }

    fn end_line(&mut self) -> io::Result<()> {
        if self.is_at_line_start { Ok(()) } else { self.put(self.newline) }
    }

    fn copy(&mut self, end: usize) -> io::Result<()> {
        while let Some(name) = self.encodings.pop_if(|name| name.end as usize <= end) {
            self.put(&self.text[self.position..name.start as usize])?;
            self.put("utf8")?;
            self.position = name.end as usize;
        }
        let start = std::mem::replace(&mut self.position, end);
        self.put(&self.text[start..end])
    }

    fn put(&mut self, mut text: &str) -> io::Result<()> {
        if self.margin.is_empty() && !self.settings.pictures_controls && !text.is_empty() {
            self.is_at_line_start = text.ends_with('\n');
            return self.out.write_all(text.as_bytes());
        }
        while !text.is_empty() {
            let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
            if self.is_at_line_start {
                let margin = if line.is_empty() { self.margin.trim_end() } else { self.margin };
                self.out.write_all(margin.as_bytes())?;
            }
            let line = if self.settings.pictures_controls { visible(line) } else { line.into() };
            self.out.write_all(line.as_bytes())?;
            self.is_at_line_start = !rest.is_empty();
            if self.is_at_line_start {
                self.out.write_all(self.newline.as_bytes())?;
            }
            text = &rest[line_ending(rest)..];
        }
        Ok(())
    }
}

/// A head or goal as written, without its arguments if they are long.
fn label(text: &str) -> String {
    let name = text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let is_plain_call = !name.is_empty() && text[name.len()..].starts_with('(') && text.ends_with(')');
    if is_plain_call && text.len() > LONGEST_LABEL { format!("{name}(...)") } else { abridged(text, LONGEST_LABEL) }
}

fn width_of(line: &str) -> usize {
    line.chars().fold(0, |width, c| if c == '\t' { (width / 8 + 1) * 8 } else { width + c.width().unwrap_or(1) })
}
