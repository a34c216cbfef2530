//! A predicate's text, cut into the pieces that the page colours or makes clickable.

use serde::Serialize;

use super::calls::Numbers;
use crate::program::{Clause, ClauseId, Control, ControlId, Goal, GoalKind, PredicateId, Program};
use crate::report::text::abridged;
use crate::syntax::{Span, TermId, quote_atom};

#[derive(Serialize)]
pub struct PredicateSource {
    label: String,
    clauses: Vec<ClauseSource>,
}

#[derive(Serialize)]
struct ClauseSource {
    file: String,
    /// Of the first piece, which may be a comment.
    line: u32,
    variables: Vec<String>,
    goals: usize,
    pieces: Vec<Piece>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Piece {
    Text(String),
    Comment {
        comment: String,
    },
    /// `goal` is 0 in the head.
    Variable {
        variable: usize,
        goal: usize,
    },
    Call {
        text: String,
        callee: usize,
    },
    /// The exit comes after the last goal's number. `text` is the head or the goal, shortened.
    Point {
        point: usize,
        text: String,
    },
}

const LONGEST_QUOTE: usize = 120;

impl PredicateSource {
    pub fn of(program: &Program, id: PredicateId, numbers: &Numbers) -> PredicateSource {
        let predicate = &program.predicates[id];
        PredicateSource {
            label: program.indicator(id),
            clauses: predicate.clauses.iter().map(|&id| ClauseSource::of(program, id, numbers)).collect(),
        }
    }
}

impl ClauseSource {
    fn of(program: &Program, id: ClauseId, numbers: &Numbers) -> ClauseSource {
        let (clause, body) = (&program.clauses[id], program.body(id));
        let (source, whole) = (&program.files[clause.location.file].source, clause.location.span);
        let goals = Vec::from_iter(program.points(id).skip(1));
        let mut marks = variables(program, clause, &goals);
        marks.extend(body.numbered().filter_map(|goal| call(program, clause, goal, numbers)));
        for (point, term) in program.points(id).enumerate() {
            let span = program.terms.span(term);
            let text = abridged(source.slice(span), LONGEST_QUOTE);
            marks.push((Span { start: span.end, ..span }, Piece::Point { point, text }));
        }
        // Where nothing branches, the exit is the last goal's point.
        let is_plain = |part: ControlId| matches!(body[part], Control::Goal(id) if body[id].kind == GoalKind::Numbered);
        if body.root.is_some_and(|root| !body.conjuncts(root).all(is_plain)) {
            let exit = Piece::Point { point: goals.len() + 1, text: String::new() };
            marks.push((Span { start: whole.end, ..whole }, exit));
        }
        marks.sort_by_key(|mark| mark.0);

        let comment = comment_before(&source.text[..whole.start as usize]);
        let mut pieces = Vec::from_iter((!comment.is_empty()).then(|| Piece::Comment { comment: comment.into() }));
        let mut copied = whole.start;
        for (span, piece) in marks {
            if span.start > copied {
                pieces.push(Piece::Text(source.slice(Span { start: copied, end: span.start }).into()));
            }
            // Translation may have used a term twice.
            if span.start >= copied || span.start == span.end {
                pieces.push(piece);
                copied = copied.max(span.end);
            }
        }
        pieces.push(Piece::Text(source.slice(Span { start: copied.min(whole.end), end: whole.end }).into()));
        ClauseSource {
            file: source.name.clone(),
            line: source.line(whole.start - comment.len() as u32),
            variables: clause.named_variables.iter().map(|&(_, name)| program.text(name).into()).collect(),
            goals: goals.len(),
            pieces,
        }
    }
}

fn variables(program: &Program, clause: &Clause, goals: &[TermId]) -> Vec<(Span, Piece)> {
    let (terms, source) = (&program.terms, &program.files[clause.location.file].source);
    let occurrence = |term| {
        let (variable, span) = (clause.named_index(terms.as_variable(term)?)? as usize, terms.span(term));
        let name = program.text(clause.named_variables[variable].1);
        // The span has any parentheses around the name.
        let start = span.start + source.slice(span).find(name)? as u32;
        let goal = goals.partition_point(|&goal| terms.span(goal).start <= start);
        Some((Span { start, end: start + name.len() as u32 }, Piece::Variable { variable, goal }))
    };
    clause.parts().flat_map(|part| terms.subterms(part)).filter_map(occurrence).collect()
}

/// The name at the start of a goal that calls one of the program's predicates.
fn call(program: &Program, clause: &Clause, goal: &Goal, numbers: &Numbers) -> Option<(Span, Piece)> {
    let ((name, arity), span) = (goal.functor(&program.terms)?, program.terms.span(goal.term));
    let callee = numbers.get(program.resolve(goal.module, name, arity)?)?;
    let text = quote_atom(program.text(name));
    let rest = program.files[clause.location.file].source.slice(span).strip_prefix(&*text)?;
    let name = Span { end: span.start + text.len() as u32, ..span };
    (rest.is_empty() || rest.starts_with('(')).then(|| (name, Piece::Call { text: text.into(), callee }))
}

/// The lines of `%` comments with which the text ends.
fn comment_before(text: &str) -> &str {
    let is_comment = |line: &&str| line.starts_with('%') && line.ends_with('\n');
    let length: usize = text.split_inclusive('\n').rev().take_while(is_comment).map(str::len).sum();
    &text[text.len() - length..]
}
