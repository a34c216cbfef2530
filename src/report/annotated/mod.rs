//! The program as written, with the states as comments.

mod clause;
mod comment;
mod gaps;
mod layout;
mod patterns;
#[cfg(test)]
mod tests;
mod vocabulary;

use std::io::{self, Write};

use self::comment::{Comment, NOTE};
use self::layout::Page;
use self::vocabulary::Vocabulary;
use super::text::{abridged, count, visible};
use crate::Analysis;
use crate::program::{ClauseId, FileId, Program};
use crate::syntax::{Atom, Span};

/// Without `full`, more entries than this are only counted.
const MOST_ENTRIES: usize = 12;
const LONGEST_ENTRY: usize = 100;

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Whole states rather than changes, and every call pattern.
    pub full: bool,
    pub colour: bool,
    /// Show the source's control characters as pictures, for a terminal.
    pub pictures_controls: bool,
    /// Name even a single file, as other programs are listed beside this one.
    pub names_files: bool,
}

pub fn write(out: &mut impl Write, analysis: &Analysis<'_>, settings: Settings) -> io::Result<()> {
    let program = analysis.program;
    let vocabulary = Vocabulary::new(analysis, settings.full);
    let mut clauses = vec![Vec::new(); program.files.len()];
    // A clause that an expansion has made has no text to write beside.
    for (id, clause) in program.clauses.iter_enumerated().filter(|(_, clause)| clause.is_in_source()) {
        clauses[clause.location.file.index()].push(id);
    }
    let files = shown_files(program);
    let is_ascii = files.iter().all(|&(file, _)| program.files[file].source.text.is_ascii());
    for (index, &(file, is_live)) in files.iter().enumerate() {
        let (source, clauses) = (&program.files[file].source, &clauses[file.index()]);
        // What is printed is UTF-8, whatever the file was.
        let encodings = if is_ascii { Vec::new() } else { declared_encodings(program, file, clauses) };
        let mut page = Page::new(out, source.content(), encodings, settings);
        if index == 0 {
            page.copy_script_line()?;
            page.write_comments(&preamble(analysis, vocabulary))?;
        }
        page.write_blank_line()?;
        if files.len() > 1 || settings.names_files {
            let remark = if is_live { "" } else { " (as comments, since it loads from its own file)" };
            page.write_comments(&[Comment::of(NOTE.bold(), format!("==== {}{remark}", visible(&source.name)))])?;
            page.write_blank_line()?;
        }
        if index > 0 {
            page.comment_out(is_live)?;
        }
        for run in clauses.chunk_by(|&a, &b| program.clauses[a].predicate == program.clauses[b].predicate) {
            let first = &program.clauses[run[0]];
            if program.predicates[first.predicate].clauses.first() == Some(&run[0]) {
                let heading = patterns::heading(analysis, first.predicate, vocabulary);
                page.write_heading(first.location.span.start as usize, &heading)?;
            }
            if !analysis.outcome.patterns[first.predicate].is_empty() {
                let limit = run.last().map_or(0, |&last| program.clauses[last].location.span.end as usize);
                let notes: Vec<_> = run.iter().flat_map(|&id| clause::notes(analysis, id, vocabulary)).collect();
                page.write_notes(&notes, limit)?;
            }
        }
        page.finish()?;
    }
    Ok(())
}

/// The program's own files, those asked for first. One is live if it can be loaded as part of the output.
fn shown_files(program: &Program) -> Vec<(FileId, bool)> {
    let mut is_listed = vec![false; program.files.len()];
    let mut files = Vec::new();
    let mut can_continue = true;
    for &root in program.roots.iter().filter(|&&root| program.is_shown(root)) {
        if std::mem::replace(&mut is_listed[root.index()], true) {
            continue;
        }
        let file = &program.files[root];
        let is_live = files.is_empty() || can_continue && file.module == Atom::USER && !file.is_loaded_by_another;
        can_continue &= !is_live || file.module == Atom::USER && !file.ends_early;
        files.push((root, is_live));
    }
    let others = program.files.iter_enumerated().filter(|(id, _)| !is_listed[id.index()]);
    files.extend(others.filter(|&(id, _)| program.is_shown(id)).map(|(id, _)| (id, false)));
    files
}

/// The arguments of the file's `encoding` directives. One that is quoted in a clause is none.
fn declared_encodings(program: &Program, file: FileId, clauses: &[ClauseId]) -> Vec<Span> {
    let span = |&id: &ClauseId| program.clauses[id].location.span;
    let is_outside = |name: &Span| {
        let next = clauses.partition_point(|id| span(id).end <= name.start);
        clauses.get(next).is_none_or(|id| name.start < span(id).start)
    };
    program.files[file].source.encoding_names().filter(is_outside).collect()
}

fn preamble(analysis: &Analysis<'_>, vocabulary: Vocabulary) -> Vec<Comment> {
    let entries = &analysis.program.entries.calls;
    let shown = if vocabulary.full { entries.len() } else { entries.len().min(MOST_ENTRIES) };
    let longest = if vocabulary.full { usize::MAX } else { LONGEST_ENTRY };
    let title = match entries.len() {
        0 => "no entry, so nothing is called",
        1 => "this entry:",
        _ => "these entries:",
    };
    let mut lines = vec![Comment::of(NOTE, format!("ground-share, domain {}, from {title}", analysis.domain))];
    let texts = entries[..shown].iter().map(|entry| abridged(&entry.text, longest));
    lines.extend(texts.map(|text| Comment::of(NOTE.bold(), format!("    {text}"))));
    if shown < entries.len() {
        lines.push(Comment::of(NOTE, format!("    and {} (see --full)", count(entries.len() - shown, "other"))));
    }
    if !analysis.program.complete {
        lines.push(Comment::of(comment::DEAD, "Incomplete: part of the source could not be read or expanded."));
    }
    lines.extend(vocabulary.legend());
    lines
}
