//! What is known of the variable or predicate under the cursor.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::analysed::Analysed;
use crate::domains::Facts;
use crate::program::{ClauseId, FileId, Location, PredicateId, Program};
use crate::report::pldoc::Documentation;
use crate::report::text::visible;
use crate::report::words::Word;
use crate::shape::Question;
use crate::syntax::{Atom, Node, Span, TermId, quote_atom};

const MOST_PATTERNS: usize = 8;

pub fn at(analysed: &Analysed, file: FileId, position: Position) -> Option<Hover> {
    let lines = analysed.lines(file);
    let offset = lines.offset(position);
    let is_here = |location: Location| location.file == file && has(location.span, offset);
    let (span, value) = match analysed.clauses(file).find(|(_, clause)| is_here(clause.location)) {
        Some((clause, _)) => in_clause(analysed, clause, offset)?,
        None => {
            let program = &analysed.program;
            let declarations = program.declarations.iter().map(|it| (it.location, it.term));
            let queries = program.entries.all().filter_map(|entry| Some((entry.location?, entry.query()?.term)));
            let mut here = declarations.chain(queries).filter(|directive| is_here(directive.0));
            let (span, id) = here.find_map(|(_, term)| named(program, program.files[file].module, term, offset))?;
            (span, modes(analysed, id))
        }
    };
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(lines.range(span)) })
}

/// The same from an analysis that an edit has overtaken. It has no range, since that may have moved.
pub fn outdated(analysed: &Analysed, file: FileId, position: Position) -> Option<Hover> {
    let mut hover = Hover { range: None, ..at(analysed, file, position)? };
    if let HoverContents::Markup(text) = &mut hover.contents {
        text.value += "\n\n*From before the last edit.*";
    }
    Some(hover)
}

fn has(span: Span, offset: u32) -> bool {
    (span.start..span.end).contains(&offset)
}

fn in_clause(analysed: &Analysed, id: ClauseId, offset: u32) -> Option<(Span, String)> {
    let (program, terms) = (&analysed.program, &analysed.program.terms);
    let clause = &program.clauses[id];
    let parts: Vec<TermId> = program.points(id).collect();
    for (point, &part) in parts.iter().enumerate() {
        for term in terms.subterms(part).filter(|&term| has(terms.span(term), offset)) {
            if let Some(index) = terms.as_variable(term).and_then(|number| clause.named_index(number)) {
                return Some((terms.span(term), variable(analysed, id, point, index)));
            }
        }
    }
    let (span, predicate) = match terms.span(clause.head) {
        head if has(head, offset) && innermost(program, clause.head, offset) == Some(clause.head) => {
            (head, clause.predicate)
        }
        _ => parts.iter().find_map(|&part| named(program, clause.module, part, offset))?,
    };
    Some((span, modes(analysed, predicate)))
}

/// The lists that translation adds to a grammar rule have the span of what they are added to.
fn innermost(program: &Program, term: TermId, offset: u32) -> Option<TermId> {
    let terms = &program.terms;
    let here = terms.subterms(term).filter(|&part| has(terms.span(part), offset) && terms.functor(part).is_some());
    here.min_by_key(|&part| terms.span(part).end - terms.span(part).start)
}

/// The predicate that the term under the cursor calls, names as `name/2`, or makes a closure of.
fn named(program: &Program, mut module: Atom, whole: TermId, offset: u32) -> Option<(Span, PredicateId)> {
    let terms = &program.terms;
    let term = innermost(program, whole, offset)?;
    let (name, arguments) = terms.functor(term)?;
    let mut arities = arguments.len() as u32..=arguments.len() as u32 + if term == whole { 0 } else { 7 };
    for (operator, operands) in terms.subterms(whole).filter_map(|part| terms.functor(part)) {
        let &[left, right] = operands else { continue };
        match (program.text(operator), terms.node(left), terms.node(right)) {
            (":", Node::Atom(qualifier), _) if has(terms.span(right), offset) => module = qualifier,
            (slash @ ("/" | "//"), _, Node::Integer(arity @ 0..=0xffff)) if left == term => {
                let arity = arity as u32 + if slash == "//" { 2 } else { 0 };
                arities = arity..=arity;
            }
            _ => {}
        }
    }
    Some((terms.span(term), arities.find_map(|arity| program.resolve(module, name, arity))?))
}

fn variable(analysed: &Analysed, id: ClauseId, point: usize, index: u32) -> String {
    let (program, clause) = (&analysed.program, &analysed.program.clauses[id]);
    let name = |index: u32| format!("`{}`", program.text(clause.named_variables[index as usize].1));
    let describe = |facts: &Facts| {
        let others = (0..clause.named_variables.len() as u32).filter(|&other| other != index);
        let partners: Vec<_> = others.filter(|&other| facts.may_share(index, other)).map(name).collect();
        let word = Word::of(facts, index).as_str();
        if partners.is_empty() { word.into() } else { format!("{word}; may share with {}", partners.join(", ")) }
    };
    let states = analysed.outcome.states_of(id);
    let (after, exit) = (states.and_then(|it| it.points.get(point)), states.map(|it| &it.exit));
    let (labels, first, second) = match point {
        0 => (["after the head", "at the exit"], after, exit),
        _ => (["before this goal", "after it"], states.and_then(|it| it.before.get(point)), after),
    };
    let Some(Some(first)) = first else { return format!("{}: no run from the entries gets here", name(index)) };
    let second = second.and_then(Option::as_deref).map_or("no run gets there".into(), describe);
    let text = format!("{}\n\n- {}: {}\n- {}: {second}", name(index), labels[0], describe(first), labels[1]);
    let question = Question { clause: id, point: Some(point as u32), variable: index };
    match analysed.shapes.borrow_mut().hover(program, question) {
        Some(shape) => {
            format!("{text}\n\nIts shape after {}:\n\n{shape}", if point == 0 { "the head" } else { "this goal" })
        }
        None => text,
    }
}

/// The PlDoc lines, then a line for each call pattern, with its success.
fn modes(analysed: &Analysed, id: PredicateId) -> String {
    let (program, predicate) = (&analysed.program, &analysed.program.predicates[id]);
    let words = |facts: &Facts| {
        let words = Word::of_arguments(facts, predicate.arity);
        if words.is_empty() { String::new() } else { format!("({})", words.join(", ")) }
    };
    let mut lines = Vec::new();
    for pattern in &analysed.outcome.patterns[id] {
        let success = match &pattern.success {
            None => "never succeeds".into(),
            Some(_) if predicate.arity == 0 => "may succeed".into(),
            Some(success) => format!("succeeds with {}", words(success)),
        };
        lines.push(format!("{}{}  % {success}", quote_atom(program.text(predicate.name)), words(&pattern.call)));
    }
    lines.sort();
    lines.dedup();
    if lines.is_empty() {
        lines.push(format!("% {} is never called from the entries", program.indicator(id)));
    } else if lines.len() > MOST_PATTERNS {
        let more = lines.drain(MOST_PATTERNS..).count();
        lines.push(format!("% and {more} more"));
    }
    let documented = Documentation::of(program, &analysed.outcome, id).typed_text(program, id);
    lines.splice(
        0..0,
        documented.iter().map(|line| format!("%{} {line}", if line.starts_with(' ') { " " } else { "!" })),
    );
    // No line can close the fence: each starts with `%` or a name, which is quoted if it has a backquote.
    format!("```prolog\n{}\n```", lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n"))
}
