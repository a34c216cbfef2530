//! The text of a comment, in pieces that each have a colour.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

pub const NOTE: Style = Style::new();
pub const FAINT: Style = Style::new().dimmed();
pub const SHARING: Style = AnsiColor::Magenta.on_default();
pub const DEAD: Style = AnsiColor::Red.on_default();

/// No piece holds a line break. A long comment is wrapped after a piece that ends in a space.
#[derive(Clone, Debug, Default)]
pub struct Comment {
    pub pieces: Vec<(Style, Cow<'static, str>)>,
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
        self.pieces.iter().map(|(_, text)| text.width()).sum()
    }

    pub fn text(&self) -> String {
        self.pieces.iter().map(|(_, text)| &**text).collect()
    }
}
