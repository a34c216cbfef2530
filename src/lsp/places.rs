//! Between the protocol's URIs and UTF-16 positions, and our paths and byte offsets.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, Uri};
use percent_encoding::percent_decode_str;

use crate::paths::{identity, uri};
use crate::program::SourceFile;
use crate::syntax::Span;

/// A document that is not a file gets a name that no file is likely to have.
/// Clients differ on what they escape, so a character that should have been escaped stands for itself.
pub fn path_of(uri: &str) -> PathBuf {
    let Some((_, rest)) = uri.split_once(':').filter(|it| it.0.eq_ignore_ascii_case("file")) else {
        return identity(Path::new(&uri.replace(['/', ':'], "%")));
    };
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.trim_start_matches(|it| it != '/'));
    let path = percent_decode_str(path).decode_utf8_lossy();
    identity(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    uri(path).parse().ok()
}

pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The units that the client has before the text: 1 for a byte order mark.
    lead: u32,
}

impl<'a> Lines<'a> {
    /// To the protocol, a carriage return alone ends a line too.
    pub fn of(text: &'a str) -> Self {
        let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(|&at| !text[at..].starts_with("\r\n"));
        Lines { text, lead: 0, starts: std::iter::once(0).chain(ends.map(|at| at + 1)).collect() }
    }

    /// As the client has the file, if it is among the open `texts`.
    pub fn of_file(file: &'a SourceFile, texts: &BTreeMap<PathBuf, String>) -> Self {
        let has_mark = |text: &String| text.starts_with('\u{feff}');
        let lead = (texts.get(&file.path).is_some_and(has_mark) && !has_mark(&file.source.text)).into();
        Lines { lead, ..Lines::of(&file.source.text) }
    }

    pub fn each(&self) -> impl Iterator<Item = &'a str> {
        let ends = self.starts[1..].iter().copied().chain([self.text.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| &self.text[start..end])
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let units = self.text[self.starts[line]..offset].encode_utf16().count() as u32;
        Position::new(line as u32, units + self.lead_of(line as u32))
    }

    fn lead_of(&self, line: u32) -> u32 {
        if line == 0 { self.lead } else { 0 }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() as u32 };
        let mut units = self.lead_of(position.line) as usize;
        let before = self.text[start..].chars().take_while(|&character| {
            units += character.len_utf16();
            units <= position.character as usize && !matches!(character, '\n' | '\r')
        });
        (start + before.map(char::len_utf8).sum::<usize>()) as u32
    }
}
