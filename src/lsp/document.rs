//! An open document, and the messages about it. A URI is kept as the client spells it.

use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{Position, TextDocumentContentChangeEvent};
use serde::Deserialize;

use super::analysed::Analysed;
use super::places::Lines;
use crate::program::FileId;

/// The parameters of a notification or request about a document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct About {
    pub text_document: Item,
    #[serde(default)]
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
pub struct Item {
    pub uri: String,
    #[serde(default)]
    pub version: i32,
    /// Only `didOpen` has it.
    pub text: Option<String>,
}

pub struct Document {
    /// Two documents may have the same, through a link.
    pub path: PathBuf,
    pub version: i32,
    pub text: String,
    /// `None` until the first analysis, and after one that went wrong.
    pub analysed: Option<Rc<Analysed>>,
    pub is_stale: bool,
    /// No edit has come since the last preview.
    pub is_previewed: bool,
}

impl Document {
    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let (start, end) = change.range.map_or((0, self.text.len()), |range| {
            let lines = Lines::of(&self.text);
            (lines.offset(range.start) as usize, lines.offset(range.end) as usize)
        });
        self.text.replace_range(start..end.max(start), &change.text);
    }

    pub fn last_analysis(&self) -> Option<(&Analysed, FileId)> {
        self.analysed.as_deref().and_then(|analysed| Some((analysed, analysed.file(&self.path)?)))
    }

    /// Where the position was at the last analysis. `None` if its line is among those edited since.
    pub fn position_before_edits(&self, Position { line, character }: Position) -> Option<Position> {
        let old = self.analysed.as_ref()?.texts.get(&self.path)?;
        let [old, new] = [old, &self.text].map(|text| Vec::from_iter(Lines::of(text).each()));
        let from_end = new.len().checked_sub(line as usize).filter(|&it| it > 0)?;
        let old_line = match () {
            () if old.starts_with(&new[..=line as usize]) => line as usize,
            () if old.ends_with(&new[line as usize..]) => old.len() - from_end,
            () => return None,
        };
        Some(Position::new(old_line as u32, character))
    }
}
