//! `% ground-share: allow(CODE, ...)` and `allow-file(CODE, ...)`, and SWI-Prolog's `style_check/1`.

use super::Finding;
use crate::program::{Location, Program};
use crate::syntax::{Span, deeper};

/// Whether `:- style_check(-Check)` is in force at the place. A file starts with the style of the one that loads it.
pub fn is_style_off(program: &Program, Location { file, span }: Location, check: &str) -> bool {
    let earlier =
        program.declarations.iter().filter(|it| it.location.file == file && it.location.span.start < span.start);
    let lists =
        earlier.filter_map(|it| if let ("style_check", &[list]) = program.parts(it.term) { Some(list) } else { None });
    let sign = |item| {
        if let (sign, &[name]) = program.parts(item) {
            (program.word(name) == Some(check)).then_some(sign)
        } else {
            None
        }
    };
    match lists.flat_map(|list| program.items(list)).filter_map(sign).last() {
        Some(sign) => sign == "-",
        None => program.files[file].loaded_at.is_some_and(|at| deeper(|| is_style_off(program, at, check))),
    }
}

pub struct Silenced(Vec<(Location, String)>);

impl Silenced {
    pub fn by_comments(program: &Program) -> Silenced {
        let mut silenced = Vec::new();
        for (id, file) in program.files.iter_enumerated() {
            let source = &file.source;
            for &comment in &file.comments {
                let Some((_, order)) = source.slice(comment).split_once("ground-share:") else { continue };
                let Some((verb, rest)) = order.split_once('(') else { continue };
                let Some((codes, _)) = rest.split_once(')') else { continue };
                let (before, after) = (&source.text[..comment.start as usize], &source.text[comment.end as usize..]);
                let line_start = before.rfind('\n').map_or(0, |at| at + 1);
                let next_item = file.items.get(file.items.partition_point(|item| item.span.end <= comment.start));
                let span = match (verb.trim(), next_item) {
                    ("allow-file", _) => Span { start: 0, end: u32::MAX },
                    ("allow", _) if !before[line_start..].trim().is_empty() => {
                        Span { start: line_start as u32, end: comment.start }
                    }
                    ("allow", Some(item)) if item.span.start > comment.start => item.span,
                    ("allow", _) => {
                        let next_line_end = after.match_indices('\n').nth(1).map_or(after.len(), |(at, _)| at);
                        Span { start: comment.end, end: comment.end + next_line_end as u32 }
                    }
                    _ => continue,
                };
                let location = Location { file: id, span };
                silenced.extend(codes.split(',').map(|code| (location, code.trim().to_owned())));
            }
        }
        Silenced(silenced)
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        let Location { file, span } = finding.location;
        self.0.iter().any(|(region, code)| {
            code == finding.rule.code
                && region.file == file
                && region.span.start < span.end
                && span.start < region.span.end
        })
    }
}
