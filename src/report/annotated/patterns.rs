//! The lines above a predicate.

use indexmap::IndexMap;

use super::comment::{Comment, DEAD, FAINT, NOTE};
use super::vocabulary::Vocabulary;
use crate::Analysis;
use crate::domains::{Facts, Var};
use crate::interpreter::{CallPattern, joined};
use crate::program::PredicateId;
use crate::report::pldoc::Documentation;
use crate::report::text::visible;
use crate::syntax::quote_atom;

/// Without `--full`, more patterns than this are shown as their join.
const MOST_PATTERNS: usize = 4;
/// A success goes below its call if the two together are wider than this.
const WIDEST: usize = 110;

pub fn heading(analysis: &Analysis<'_>, id: PredicateId, vocabulary: Vocabulary) -> Vec<Comment> {
    let Analysis { program, outcome, .. } = analysis;
    let predicate = &program.predicates[id];
    if outcome.patterns[id].is_empty() {
        return vec![Comment::of(DEAD, format!("{} is never called", visible(&program.indicator(id))))];
    }
    let positions: Vec<String> = (1..=predicate.arity).map(|position| position.to_string()).collect();
    let describe = |facts: &Facts| arguments(facts, &positions, vocabulary);

    let mut patterns = distinct(&outcome.patterns[id], |facts| describe(facts).text(), vocabulary.full);
    let count = patterns.len();
    let is_joined = count > MOST_PATTERNS && !vocabulary.full;
    if is_joined {
        patterns = outcome.call(id).map(|call| CallPattern::new(call, outcome.success(id))).into_iter().collect();
    }
    let patterns: Vec<_> = patterns.into_iter().map(|pattern| (describe(&pattern.call), pattern.success)).collect();

    let name = Comment::of(NOTE.bold(), visible(&quote_atom(program.text(predicate.name))).into_owned());
    let call_width = patterns.iter().map(|(call, _)| call.width()).max().unwrap_or(0);
    let documented = Documentation::of(program, outcome, id).typed_text(program, id);
    let mut lines = Vec::from_iter(documented.iter().map(|line| Comment::of(NOTE, visible(line).into_owned())));
    for (call, success) in patterns {
        let success = match success {
            None => Comment::of(DEAD, "never succeeds"),
            Some(_) if positions.is_empty() => Comment::of(NOTE, "may succeed"),
            Some(facts) => describe(&facts),
        };
        let mut padding = call_width - call.width();
        let mut line = name.clone();
        line.append(call);
        if name.width() + call_width + success.width() > WIDEST {
            lines.push(std::mem::take(&mut line));
            padding = name.width().saturating_sub(4);
        }
        line.push(FAINT, format!("{} => ", " ".repeat(padding)));
        line.append(success);
        lines.push(line);
    }
    if is_joined {
        lines.push(Comment::of(FAINT, format!("(the join of {count} call patterns)")));
    }
    lines
}

/// Joins the patterns whose calls read alike. Unless `keeps_all`, drops a special case that has the same success.
fn distinct(patterns: &[CallPattern], words: impl Fn(&Facts) -> String, keeps_all: bool) -> Vec<CallPattern> {
    let mut by_call = IndexMap::<String, CallPattern, ahash::RandomState>::default();
    for pattern in patterns {
        by_call.entry(words(&pattern.call)).and_modify(|it| it.join(pattern)).or_insert_with(|| pattern.clone());
    }
    let adds_nothing = |call: &String, pattern: &CallPattern| {
        by_call.iter().any(|(wider_call, wider)| {
            wider_call != call
                && wider.success.as_deref().map(&words) == pattern.success.as_deref().map(&words)
                && joined([&*wider.call, &*pattern.call]).is_some_and(|both| words(&both) == *wider_call)
        })
    };
    // Of many patterns only the join is shown anyway.
    let keeps_all = keeps_all || by_call.len() > 3 * MOST_PATTERNS;
    let telling = by_call.iter().filter(|(call, pattern)| keeps_all || !adds_nothing(call, pattern));
    telling.map(|(_, pattern)| pattern.clone()).collect()
}

/// `(ground, free, any; 2~3)`.
fn arguments(facts: &Facts, positions: &[String], vocabulary: Vocabulary) -> Comment {
    let mut comment = Comment::default();
    if !positions.is_empty() {
        comment.push(FAINT, "(");
        let words = (0..positions.len() as Var).map(|x| vocabulary.word(facts, x));
        comment.list(words.map(|word| (word.style(), word.as_str())));
        vocabulary.add_sharing(&mut comment, facts, positions);
        comment.push(FAINT, ")");
    }
    comment
}
