//! What a summary keeps of the source text: the directives, and the clauses that were not reduced.

use std::collections::BTreeMap;
use std::path::Path;

use ahash::HashSet;

use crate::paths::{identity, relative, with_slashes};
use crate::program::summary::{Remainder, digest};
use crate::program::{Origin, PredicateId, Program};

/// The module's files, with paths from the directory of `output`.
pub fn remainders(program: &Program, reduced: &HashSet<PredicateId>, output: &Path) -> Vec<Remainder> {
    let output = identity(output);
    let mut found: Vec<Remainder> = Vec::new();
    for (id, file) in program.files.iter_enumerated() {
        let path = with_slashes(&relative(&identity(Path::new(&file.source.name)), output.parent().unwrap_or(&output)));
        let is_own = file.module == program.first_module() && file.origin == Origin::Program;
        if is_own && found.iter().all(|earlier| earlier.path != path) {
            let text = if id == program.roots[0] { without(program, reduced) } else { file.source.text.clone() };
            found.push(Remainder { path, digest: digest(&file.source.text), text });
        }
    }
    found
}

/// The first file without the reduced clauses and without the comments between clauses. Lines keep their numbers.
fn without(program: &Program, reduced: &HashSet<PredicateId>) -> String {
    let (file, text) = (program.roots[0], &program.files[program.roots[0]].source.text);
    let clauses = program.clauses.iter().map(|clause| (clause.location, reduced.contains(&clause.predicate)));
    let queries = program.entries.directives.iter().filter_map(|entry| entry.location);
    let kept = program.declarations.iter().map(|declaration| declaration.location).chain(queries);
    let terms = clauses.chain(kept.map(|location| (location, false))).filter(|(location, _)| location.file == file);
    let terms: BTreeMap<_, _> = terms.map(|(location, is_dropped)| (location.span, is_dropped)).collect();
    let line_breaks = |part: &str| "\n".repeat(part.matches('\n').count());
    let (mut left, mut position) = (String::new(), 0);
    let spans = terms.iter().map(|(span, &is_dropped)| (span.start as usize, span.end as usize, is_dropped));
    for (start, end, is_dropped) in spans.chain([(text.len(), text.len(), true)]) {
        let (gap, term) = (&text[position.min(start)..start], &text[start..end]);
        let rest = after_comments(gap);
        left += &line_breaks(&gap[..gap.len() - rest.len()]);
        if left.ends_with('.') {
            left.push(' ');
        }
        left += rest;
        left += &if is_dropped { line_breaks(term) } else { term.to_owned() };
        position = end;
    }
    left.trim_end().to_owned() + "\n"
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let block = text.strip_prefix("/*").and_then(|inside| inside.split_once("*/"));
        match block {
            // Systems differ on whether comments nest.
            Some((inside, rest)) if !inside.contains("/*") => text = rest,
            None if text.starts_with('%') => text = &text[text.find('\n').unwrap_or(text.len())..],
            _ => return text,
        }
    }
}
