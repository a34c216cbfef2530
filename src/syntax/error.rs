//! Why a text could not be read.

use super::{Atom, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The offending text.
    pub span: Span,
    /// All that was skipped.
    pub clause: Span,
    pub message: String,
    /// The name that the skipped clause began with, and the name after it if the two are `module:name`.
    pub head: Option<(Atom, Option<Atom>)>,
    /// Every name in what was skipped.
    pub names: Vec<Atom>,
}

impl SyntaxError {
    pub(super) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, clause: span, message: message.into(), head: None, names: Vec::new() }
    }

    /// Boxed, to keep the results on the parser's hot paths small.
    #[cold]
    pub(super) fn boxed(span: Span, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError::new(span, message))
    }
}

/// The start of `text`, in backquotes and safe to print on one line.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST || matches!(character, '\n' | '\r') {
            shown.push_str("...");
            break;
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown + "`"
}
