//! Edits that mend a finding, for an editor to offer.

use crate::program::{Location, Program};
use crate::syntax::{Source, Span, quote_atom};

/// One replacement, in the file of the finding.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Fix {
    /// Replaces `old`, if the text at the location starts with that word.
    pub(super) fn word(program: &Program, at: Location, old: &str, new: &str) -> Option<Fix> {
        // A term that an expansion has made has the place of other text.
        let rest = program.source(at.file).slice(at.span).strip_prefix(old)?;
        let span = Span { start: at.span.start, end: at.span.start + old.len() as u32 };
        let fix = Fix { title: format!("Change `{old}` to `{new}`"), span, text: new.into() };
        (!rest.starts_with(unicode_ident::is_xid_continue)).then_some(fix)
    }

    /// The same for atoms, which may need quotes.
    pub(super) fn name(program: &Program, at: Location, old: &str, new: &str) -> Option<Fix> {
        Fix::word(program, at, &quote_atom(old), &quote_atom(new))
    }

    /// With the line ends that the source has.
    pub(super) fn insertion(title: String, source: &Source, offset: u32, text: &str) -> Fix {
        let is_crlf = source.text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let text = if is_crlf { text.replace('\n', "\r\n") } else { text.into() };
        Fix { title, span: Span { start: offset, end: offset }, text }
    }

    /// Puts whole lines above the clause, and above the `%` comments that belong to it.
    pub fn above(title: String, program: &Program, clause: Location, lines: &str) -> Option<Fix> {
        let file = &program.files[clause.file];
        let line_start = |offset: u32| {
            let before = file.source.text[..offset as usize].trim_end_matches([' ', '\t']);
            (before.is_empty() || before.ends_with('\n')).then_some(before.len() as u32)
        };
        let mut start = line_start(clause.span.start)?;
        for comment in file.comments[..file.comments.partition_point(|it| it.start < start)].iter().rev() {
            let is_next_line = file.source.line(comment.start) + 1 == file.source.line(start);
            let Some(earlier) = line_start(comment.start).filter(|_| is_next_line) else { break };
            start = earlier;
        }
        Some(Fix::insertion(title, &file.source, start, lines))
    }
}

/// The candidate of the least rank, unless a different one has that rank too.
pub(super) fn sole_best<R: Ord, T: Ord>(candidates: impl Iterator<Item = (R, T)>) -> Option<T> {
    let mut sorted = std::collections::BTreeSet::from_iter(candidates).into_iter();
    let (rank, best) = sorted.next()?;
    sorted.next().is_none_or(|second| second.0 != rank).then_some(best)
}
