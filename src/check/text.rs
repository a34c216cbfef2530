//! What a file says outside its clauses: comments, `:- if` regions, and what could not be read.

use crate::program::{Location, Origin, Program};
use crate::syntax::Span;

#[derive(Default)]
pub struct Text {
    /// The clauses and directives, in order.
    items: Vec<Span>,
    /// From each `%` to the end of its line, in order.
    pub comments: Vec<Span>,
    /// From each outermost `:- if` to its `:- endif`.
    conditionals: Vec<Span>,
    /// The text that is neither comment nor item: what has a syntax error, or is left out by `:- if`.
    pub unread: String,
}

impl Text {
    pub fn of_files(program: &Program) -> Vec<Text> {
        let mut texts: Vec<Text> = program.files.iter().map(|_| Text::default()).collect();
        let clauses = program.clauses.iter().map(|clause| clause.location);
        let declarations = program.declarations.iter().map(|declaration| declaration.location);
        let queries = program.entries.iter().chain(&program.directives).filter_map(|entry| entry.location);
        for Location { file, span } in clauses.chain(declarations).chain(queries) {
            texts[file.0 as usize].items.push(span);
        }
        for (text, file) in texts.iter_mut().zip(&program.files).filter(|(_, file)| file.origin != Origin::Model) {
            text.items.sort_unstable();
            text.items.dedup();
            text.scan(&file.source.text);
        }
        texts
    }

    fn scan(&mut self, source: &str) {
        let (mut offset, mut item, mut open) = (0, 0, Vec::new());
        while let Some(character) = source[offset..].chars().next() {
            let rest = &source[offset..];
            while self.items.get(item).is_some_and(|span| span.end as usize <= offset) {
                item += 1;
            }
            let is_in_item = self.items.get(item).is_some_and(|span| span.start as usize <= offset);
            let through =
                |end: &str, from: usize| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
            offset += match character {
                '%' => {
                    let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
                    self.comments.push(Span { start: offset as u32, end: (offset + length) as u32 });
                    length
                }
                '/' if rest.starts_with("/*") => through("*/", 2),
                '\'' | '"' | '`' if is_in_item => quoted_length(&source[..offset], rest),
                _ if is_in_item => character.len_utf8(),
                _ => {
                    match rest.strip_prefix(":-").map(str::trim_start) {
                        Some(directive) if directive.starts_with("if(") => open.push(offset as u32),
                        Some(directive) if directive.starts_with("endif") => {
                            let start = open.pop().filter(|_| open.is_empty());
                            self.conditionals.extend(start.map(|start| Span { start, end: offset as u32 }));
                        }
                        _ => {}
                    }
                    self.unread.push(character);
                    character.len_utf8()
                }
            };
        }
        self.conditionals.extend(open.first().map(|&start| Span { start, end: u32::MAX }));
    }

    pub fn is_conditional(&self, span: Span) -> bool {
        self.conditionals.iter().any(|region| region.start <= span.start && span.start < region.end)
    }

    /// The clause or directive that ends first after `offset`.
    pub fn item_from(&self, offset: u32) -> Option<Span> {
        self.items.get(self.items.partition_point(|item| item.end <= offset)).copied()
    }

    /// Whether the text that could not be read has this name in it.
    pub fn hides(&self, name: &str) -> bool {
        let is_letter = |character: char| character.is_alphanumeric() || character == '_';
        self.unread.match_indices(name).any(|(at, _)| {
            !self.unread[..at].ends_with(is_letter) && !self.unread[at + name.len()..].starts_with(is_letter)
        })
    }
}

/// The length of the quoted text or `0'c` that `rest` starts, but no more than its line.
fn quoted_length(before: &str, rest: &str) -> usize {
    let quote = rest.as_bytes()[0];
    if quote == b'\'' && before.ends_with(|character: char| character.is_ascii_digit()) {
        let escapes = rest[1..].starts_with('\\') || rest[1..].starts_with("''");
        return rest.chars().take(2 + usize::from(escapes)).map(char::len_utf8).sum();
    }
    let mut is_escaped = false;
    let end = rest.bytes().skip(1).position(|byte| {
        let ends = byte == b'\n' || byte == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    });
    end.map_or(rest.len(), |at| at + 2)
}
