//! One line a predicate, in PlDoc's notation.

use std::io::{self, Write};

use anstyle::Style;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::json::{heading, merged, optional, reported_predicates, warnings};
use super::text::{style_if, visible};
use crate::Analysis;
use crate::domains::Facts;
use crate::program::{Predicate, PredicateId, Program};
use crate::syntax::Node;

/// Successes are aligned at this column, unless the call is wider.
const COLUMN: usize = 56;
/// How many of a predicate's clauses are searched for the names of its arguments.
const NAMING_CLAUSES: usize = 8;

/// An indicator for each argument.
type Modes = Vec<&'static str>;

fn indicators(facts: Option<Facts>, arity: u32) -> Option<Modes> {
    let indicator = |facts: &Facts, x| match () {
        () if facts.is_ground(x) => "++",
        () if facts.is_free(x) => "--",
        () if facts.is_bound(x) => "+",
        () => "?",
    };
    facts.map(|facts| (0..arity).map(|x| indicator(&facts, x)).collect())
}

/// `%! qsort(++List, --Sorted).  % succeeds with (++, ++)`
pub fn write(out: &mut impl Write, analysis: &Analysis<'_>, colour: bool) -> io::Result<()> {
    let Analysis { program, outcome, .. } = analysis;
    let faint = style_if(colour, Style::new().dimmed());
    // Nobody wants to hear of each accessor of a record that is not used.
    let is_idle = |id: PredicateId| program.is_generated(id) && outcome.patterns[id].is_empty();
    let is_own =
        |&id: &PredicateId| program.predicates[id].clauses.is_empty() || program.has_own_clause(id) && !is_idle(id);
    for id in reported_predicates(program).filter(is_own) {
        let predicate = &program.predicates[id];
        let Some(call) = indicators(outcome.call(id), predicate.arity) else {
            writeln!(out, "{faint}%  {} is never called{faint:#}", visible(&program.indicator(id)))?;
            continue;
        };
        let success = indicators(outcome.success(id), predicate.arity);
        write_line(out, ("%!", faint), head(program, id, &call), &success)?;
        if let Some((own_call, own_success)) =
            own_modes(analysis, id).filter(|own| (&own.0, &own.1) != (&call, &success))
        {
            write_line(out, ("%  by its own code:", faint), head(program, id, &own_call), &own_success)?;
        }
    }
    Ok(())
}

/// For the calls that no unknown goal leads to, if there is such a goal.
fn own_modes(analysis: &Analysis<'_>, id: PredicateId) -> Option<(Modes, Option<Modes>)> {
    let (pattern, arity) = (analysis.outcome.own_calls.get(&id)?.clone(), analysis.program.predicates[id].arity);
    Some((indicators(Some(pattern.call), arity)?, indicators(pattern.success, arity)))
}

fn head(program: &Program, id: PredicateId, call: &Modes) -> String {
    let named = call.iter().zip(argument_names(program, id)).map(|(mode, name)| format!("{mode}{name}"));
    let arguments = named.collect::<Vec<_>>().join(", ");
    if call.is_empty() { program.name_of(id) } else { format!("{}({arguments})", program.name_of(id)) }
}

fn write_line(
    out: &mut impl Write,
    (mark, faint): (&str, Style),
    head: String,
    success: &Option<Modes>,
) -> io::Result<()> {
    let head = visible(&head);
    let padding = COLUMN.saturating_sub(mark.len() + head.width() + 2).max(2);
    let success = match success {
        None => "never succeeds".into(),
        Some(modes) if modes.is_empty() => "may succeed".into(),
        Some(modes) => format!("succeeds with ({})", modes.join(", ")),
    };
    writeln!(out, "{faint}{mark}{faint:#} {head}.{:padding$}{faint}%{faint:#} {success}", "")
}

/// For each argument a variable that some head has there, or else `Arg1` and so on. No two are the same.
fn argument_names(program: &Program, id: PredicateId) -> Vec<String> {
    let predicate = &program.predicates[id];
    let mut names = vec![None; predicate.arity as usize];
    let mut taken = ahash::HashSet::default();
    for clause in predicate.clauses.iter().take(NAMING_CLAUSES).map(|&clause| &program.clauses[clause]) {
        for (name, &argument) in names.iter_mut().zip(program.terms.arguments(clause.head)) {
            let (None, Node::Var(number)) = (&name, program.terms.node(argument)) else { continue };
            let Some(index) = clause.named_index(number) else { continue };
            let text = program.text(clause.named_variables[index as usize].1).trim_start_matches('_');
            let is_like_ours = text.strip_prefix("Arg").is_some_and(|rest| rest.parse::<u32>().is_ok());
            if text.starts_with(char::is_uppercase) && !is_like_ours && taken.insert(text) {
                *name = Some(text);
            }
        }
    }
    (1..).zip(names).map(|(position, name)| name.map_or_else(|| format!("Arg{position}"), String::from)).collect()
}

pub fn json(analyses: &[Analysis<'_>]) -> Value {
    let all = analyses.iter().flat_map(|analysis| reported_predicates(analysis.program).map(move |id| (analysis, id)));
    let predicates = all.map(|(analysis @ Analysis { program, outcome, .. }, id)| {
let own = own_modes(analysis, id).map(|(call, success)| json!({ "call": call, "success": success }));
        let Predicate { module, name, arity, .. } = program.predicates[id];
        let [call, success] = [outcome.call(id), outcome.success(id)].map(|facts| indicators(facts, arity));
        let all = json!({ "module": program.text(module), "name": program.text(name), "arity": arity, "call": call, "success": success });
merged([all, optional("own", own)])
    });
    let (predicates, losses) = (predicates.collect::<Value>(), super::losses::json(analyses));
    merged([heading(analyses), json!({ "predicates": predicates, "warnings": warnings(analyses), "losses": losses })])
}
