//! Inlay hints: after a head, what is known of its variables, and after a goal, what has changed of its own.

use std::collections::BTreeMap;

use lsp_types::{InlayHint, InlayHintKind, InlayHintLabel, Range};

use super::analysed::Analysed;
use crate::domains::{Facts, VarSet};
use crate::program::{Clause, FileId, Program};
use crate::report::words::Word;
use crate::syntax::TermId;

pub fn within(analysed: &Analysed, file: FileId, range: Range) -> Vec<InlayHint> {
    let (program, lines) = (&analysed.program, analysed.lines(file));
    let wanted = lines.offset(range.start)..=lines.offset(range.end);
    let mut hints = Vec::new();
    for (id, clause) in analysed.clauses(file) {
        let Some(states) = analysed.outcome.states_of(id) else { continue };
        for (point, term) in program.points(id).enumerate() {
            let end = program.terms.span(term).end;
            let Some(Some(after)) = states.points.get(point).filter(|_| wanted.contains(&end)) else { continue };
            let before = states.before.get(point).and_then(Option::as_deref);
            hints.extend(label(program, clause, term, before, after).map(|label| InlayHint {
                position: lines.position(end),
                label: InlayHintLabel::String(label),
                kind: Some(InlayHintKind::TYPE),
                padding_left: Some(true),
                padding_right: None,
                text_edits: None,
                tooltip: None,
                data: None,
            }));
        }
    }
    hints
}

/// `X, Y ground; Z free`.
fn label(program: &Program, clause: &Clause, term: TermId, before: Option<&Facts>, after: &Facts) -> Option<String> {
    let variables: VarSet = program.terms.variables(term).collect();
    let mut names = BTreeMap::<Word, Vec<&str>>::new();
    for (&(_, name), index) in clause.named_variables.iter().zip(0..).filter(|(named, _)| variables.contains(named.0)) {
        let word = Word::of(after, index).brief();
        if word != before.map_or(Word::Any, |before| Word::of(before, index).brief()) {
            names.entry(word).or_default().push(program.text(name));
        }
    }
    let parts: Vec<_> = names.iter().map(|(word, names)| format!("{} {}", names.join(", "), word.as_str())).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}
