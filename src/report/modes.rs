//! The output of `modes`.

use std::io::{self, Write};

use anstyle::Style;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::json::{heading, merged, optional, warnings};
use super::pldoc::{Documentation, Line};
use super::shown::reported_predicates;
use super::text::{style_if, visible};
use crate::Analysis;
use crate::program::{Predicate, PredicateId};

/// Successes are aligned at this column, unless the line is wider.
const COLUMN: usize = 72;

/// `%! qsort(++List:list(integer), --Sorted:list(integer)) is det.  % succeeds with (++, ++)`
pub fn write(out: &mut impl Write, analysis: &Analysis<'_>, colour: bool) -> io::Result<()> {
    let Analysis { program, outcome, .. } = analysis;
    let faint = style_if(colour, Style::new().dimmed());
    // Nobody wants to hear of each accessor of a record that is not used.
    let is_idle = |id: PredicateId| program.is_generated(id) && outcome.patterns[id].is_empty();
    let is_own =
        |&id: &PredicateId| program.predicates[id].clauses.is_empty() || program.has_own_clause(id) && !is_idle(id);
    for id in reported_predicates(program).filter(is_own) {
        let Some(all) = Line::of_all_calls(analysis.program, &analysis.outcome, id) else {
            writeln!(out, "{faint}%  {} is never called{faint:#}", visible(&program.indicator(id)))?;
            continue;
        };
        let Documentation { lines, definitions } = Documentation::of(program, outcome, id);
        let own = own_line(analysis, id).filter(|own| (&own.call, &own.success) != (&all.call, &all.success));
        for (mark, line) in lines.iter().map(|it| ("%!", it)).chain(own.iter().map(|it| ("%  by its own code:", it))) {
            let text = line.text(program, id);
            let (text, remark) = (visible(&text), line.remark(program, id));
            let padding = COLUMN.saturating_sub(mark.len() + text.width() + 1).max(2);
            writeln!(out, "{faint}{mark}{faint:#} {text}{:padding$}{faint}%{faint:#} {remark}", "")?;
        }
        definitions.iter().try_for_each(|it| writeln!(out, "{faint}%{faint:#}    {}", visible(it)))?;
    }
    Ok(())
}

/// For the calls that no unknown goal leads to, if there is such a goal.
fn own_line(Analysis { program, outcome, .. }: &Analysis<'_>, id: PredicateId) -> Option<Line> {
    let pattern = outcome.own_calls.get(&id)?;
    Some(Line::of_modes(&pattern.call, pattern.success.as_deref(), program.predicates[id].arity))
}

pub fn json(analyses: &[Analysis<'_>]) -> Value {
    let all = analyses.iter().flat_map(|analysis| reported_predicates(analysis.program).map(move |id| (analysis, id)));
    let predicates = all.map(|(analysis, id)| predicate_json(analysis, id)).collect::<Value>();
    let losses = super::losses::json(analyses);
    merged([heading(analyses), json!({ "predicates": predicates, "warnings": warnings(analyses), "losses": losses })])
}

fn predicate_json(analysis @ Analysis { program, outcome, .. }: &Analysis<'_>, id: PredicateId) -> Value {
    let modes = |line: Option<&Line>| json!({ "call": line.map(|it| &it.call), "success": line.map(|it| &it.success) });
    let Predicate { module, name, arity, .. } = program.predicates[id];
    let Documentation { lines, definitions } = Documentation::of(program, outcome, id);
    let of_use = |line: &Line| {
        let typed =
            json!({ "types": line.types, "determinism": line.determinism?.as_str(), "line": line.text(program, id) });
        Some(merged([modes(Some(line)), typed]))
    };
    let uses = lines.iter().map(of_use).collect::<Option<Value>>().filter(|_| outcome.typing.is_some());
    merged([
        json!({ "module": program.text(module), "name": program.text(name), "arity": arity }),
        modes(Line::of_all_calls(analysis.program, &analysis.outcome, id).as_ref()),
        optional("uses", uses),
        optional("definitions", Some(definitions).filter(|it| !it.is_empty())),
        optional("own", own_line(analysis, id).map(|own| modes(Some(&own)))),
    ])
}
