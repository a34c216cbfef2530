//! The places that cost the most precision, each with the declaration that mends it.

use ahash::HashSet;
use serde_json::{Value, json};

use super::diagnostic::{Diagnostic, Severity};
use super::json::{merged, place};
use super::text::count;
use crate::Analysis;
use crate::interpreter::{Loss, LossKind};
use crate::program::Program;

/// So many declarations are offered on standard error.
const MOST_SHOWN: usize = 3;

/// Each place once, the most costly first.
fn all<'a>(analyses: &'a [Analysis<'_>]) -> Vec<(&'a Program, &'a Loss)> {
    let mut all: Vec<_> =
        analyses.iter().flat_map(|it| it.outcome.losses.iter().map(|loss| (it.program, loss))).collect();
    all.sort_by_key(|it| std::cmp::Reverse(it.1.kind));
    let mut seen = HashSet::default();
    all.retain(|&(program, loss)| seen.insert((program.position_text(loss.location), declaration(program, loss))));
    all
}

fn declaration(program: &Program, loss: &Loss) -> String {
    let verb = if loss.kind == LossKind::Change { "changes" } else { "calls" };
    format!("% ground-share: {verb}({}, [])", program.indicator(loss.predicate))
}

pub fn diagnostics(analyses: &[Analysis<'_>]) -> Vec<Diagnostic> {
    let describe = |(program, loss): (&Program, &Loss)| {
        let (cause, listed) = match loss.kind {
            LossKind::Goal { modes: 0 } => {
                ("an unknown goal is called here, and any term may change".into(), "what it may call")
            }
            LossKind::Goal { modes } => {
                (format!("an unknown goal here costs {}", count(modes, "mode")), "what it may call")
            }
            LossKind::Change => ("the term that is changed here may be any".into(), "its functors"),
        };
        let (place, comment) = (program.position_text(loss.location), declaration(program, loss));
        Diagnostic::new(Severity::Note, format!("{place}: {cause}; list {listed} in `{comment}`"))
    };
    let mut offered = HashSet::default();
    let is_new = |&(program, loss): &(&Program, &Loss)| offered.insert(declaration(program, loss));
    all(analyses).into_iter().filter(is_new).take(MOST_SHOWN).map(describe).collect()
}

pub fn json(analyses: &[Analysis<'_>]) -> Value {
    let describe = |(program, loss): (&Program, &Loss)| {
        let (cause, modes) = match loss.kind {
            LossKind::Goal { modes } => ("unknown-goal", Some(modes)),
            LossKind::Change => ("mutation", None),
        };
        let rest = json!({ "modes": modes, "declaration": declaration(program, loss) });
        merged([json!({ "code": cause }), place(program, Some(loss.location)), rest])
    };
    all(analyses).into_iter().map(describe).collect()
}
