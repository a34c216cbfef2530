//! The text of a comment, in pieces that each have a colour.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

pub const NOTE: Style = Style::new();
pub const FAINT: Style = Style::new().dimmed();
pub const SHARING: Style = AnsiColor::Magenta.on_default();
pub const DEAD: Style = AnsiColor::Red.on_default();

type Piece = (Style, Cow<'static, str>);

/// No piece holds a line break.
#[derive(Clone, Debug, Default)]
pub struct Comment {
    pieces: Vec<Piece>,
}

impl Comment {
    pub fn of(style: Style, text: impl Into<Cow<'static, str>>) -> Comment {
        Comment { pieces: vec![(style, text.into())] }
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn push(&mut self, style: Style, text: impl Into<Cow<'static, str>>) {
        self.pieces.push((style, text.into()));
    }

    /// Ends the statement before, if there is one.
    pub fn separate(&mut self) {
        if !self.is_empty() {
            self.push(FAINT, "; ");
        }
    }

    /// Adds the items with commas between them.
    pub fn list<T: Into<Cow<'static, str>>>(&mut self, items: impl IntoIterator<Item = (Style, T)>) {
        for (index, (style, item)) in items.into_iter().enumerate() {
            if index > 0 {
                self.push(FAINT, ", ");
            }
            self.push(style, item);
        }
    }

    pub fn append(&mut self, other: Comment) {
        self.pieces.extend(other.pieces);
    }

    pub fn width(&self) -> usize {
        width(&self.pieces)
    }

    /// Lines that fit the room: broken between statements if that will do, and otherwise between the items of a list.
    pub fn wrapped(&self, room: usize) -> Vec<&[Piece]> {
        let mut lines = Vec::new();
        let (mut start, mut end, mut used) = (0, 0, 0);
        for statement in self.pieces.split_inclusive(|(_, text)| text == "; ") {
            let is_long = width(statement) + 2 > room;
            for part in statement.split_inclusive(|(_, text)| is_long && text == ", ") {
                if end > start && used + width(part) > room {
                    lines.push(&self.pieces[start..end]);
                    (start, used) = (end, 2);
                }
                (end, used) = (end + part.len(), used + width(part));
            }
        }
        lines.push(&self.pieces[start..]);
        lines
    }

    pub fn text(&self) -> String {
        self.pieces.iter().map(|(_, text)| &**text).collect()
    }
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|(_, text)| text.width()).sum()
}
