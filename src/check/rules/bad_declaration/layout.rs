//! The order and the heads of the clauses in a file.

use ahash::HashMap;

use super::RULE;
use crate::Dialect;
use crate::builtins::{Flag, Names};
use crate::check::Finding;
use crate::check::finding::Certainty;
use crate::check::mentions::Mentions;
use crate::check::silence::is_style_off;
use crate::program::{ClauseId, EntryKind, FileId, PredicateId, Program};
use crate::report::diagnostic::Severity;
use crate::syntax::Atom;

pub fn find(program: &Program, mentions: &Mentions<'_>, findings: &mut Vec<Finding>) {
    let mut by_file = indexmap::IndexMap::<FileId, Vec<ClauseId>, ahash::RandomState>::default();
    for (id, clause) in program.clauses.iter_enumerated() {
        let is_wanted = program.is_own(clause.location.file) && program.concerns(Some(clause.location));
        if is_wanted && clause.is_in_source() && !clause.may_be_absent {
            by_file.entry(clause.location.file).or_default().push(id);
        }
    }
    let predicate = |clause: ClauseId| program.clauses[clause].predicate;
    for clauses in by_file.values() {
        // Each stretch of clauses of one predicate.
        let stretches = Vec::from_iter(clauses.chunk_by(|&one, &other| predicate(one) == predicate(other)));
        let mut earlier = HashMap::<PredicateId, Option<ClauseId>>::default();
        for (index, stretch) in stretches.iter().enumerate() {
            let (first, id) = (stretch[0], predicate(stretch[0]));
            match earlier.get_mut(&id) {
                // Once for each predicate is enough.
                Some(last) => {
                    findings.extend(last.take().and_then(|last| apart(program, last, stretches[index - 1][0], first)))
                }
                None => {
                    earlier.insert(id, stretch.last().copied());
                    findings.extend(redefinition(program, first));
                }
            }
            let neighbours = [index.checked_sub(1), Some(index + 1)].into_iter().filter_map(|at| stretches.get(at?));
            findings.extend(neighbours.into_iter().find_map(|other| slip(program, mentions, first, other[0])));
        }
    }
}

fn apart(program: &Program, last: ClauseId, between: ClauseId, next: ClauseId) -> Option<Finding> {
    let (id, location) = (program.clauses[next].predicate, program.head_location(next));
    let predicate = &program.predicates[id];
    if predicate.discontiguous
        || predicate.multifile
        || predicate.hook
        || predicate.conditional
        || is_style_off(program, location, "discontiguous")
    {
        return None;
    }
    let name = program.functor_text(predicate.name, predicate.arity as usize);
    let finding = Finding::new(&RULE, Certainty::Proved, location, format!("the clauses of {name} are not together"))
        .with_related(
            program.head_location(between),
            format!("{} stands in between", program.indicator(program.clauses[between].predicate)),
        )
        .with_related(program.head_location(last), "the earlier ones end here");
    Some(finding.with_hint(format!("look for a slip in between; if this is meant, write `:- discontiguous {name}.`")))
}

fn redefinition(program: &Program, clause: ClauseId) -> Option<Finding> {
    let predicate = &program.predicates[program.clauses[clause].predicate];
    let is_iso = Names::is_iso(program.text(predicate.name), predicate.arity as usize)
        && program.is_autoloaded(predicate.name, predicate.arity);
    let is_inlined = program.builtin(predicate.name, predicate.arity).is_some_and(|it| it.has(Flag::Inlined));
    let is_allowed = || {
        let mut goals = program.entries.queries().flat_map(|query| program.terms.subterms(query.term));
        goals.any(|it| matches!(program.parts(it), ("redefine_system_predicate", &[head]) if program.terms.names(head).any(|it| it == predicate.name)))
    };
    if !(is_iso || is_inlined && program.dialect.follows_swi())
        || matches!(program.dialect, Dialect::Ciao | Dialect::Classic)
        || predicate.module == Atom::SYSTEM
        || is_allowed()
    {
        return None;
    }
    let outcome =
        if is_iso { "a standard system refuses these clauses" } else { "most calls do not run these clauses" };
    let message =
        format!("{} is built in, so {outcome}", program.functor_text(predicate.name, predicate.arity as usize));
    let finding = Finding::new(&RULE, Certainty::Proved, program.head_location(clause), message);
    let severity = if is_iso && program.dialect.follows_swi() { Severity::Error } else { Severity::Warning };
    Some(
        finding
            .with_severity(severity)
            .with_hint("rename the predicate, or remove it; is a full stop before it meant as a comma?"),
    )
}

/// The only clause of a predicate that nothing calls, next to the clauses that it seems to be meant for.
fn slip(program: &Program, mentions: &Mentions<'_>, clause: ClauseId, neighbour: ClauseId) -> Option<Finding> {
    let [id, meant] = [clause, neighbour].map(|it| program.clauses[it].predicate);
    let [own, other] = [id, meant].map(|id| &program.predicates[id]);
    if own.clauses.len() > 1 || own.module != other.module || !own.usages.is_empty() {
        return None;
    }
    let [name, other_name] = [own.name, other.name].map(|name| program.text(name));
    // A wrapper has just variables in its head, or comes first and adds an argument. `test1` is no slip for `test2`.
    let is_general = program.terms.arguments(program.clauses[clause].head).iter().all(|&it| program.is_variable(it));
    let adds_argument = own.arity < other.arity
        && clause < other.clauses[0]
        && program.body(clause).goals.iter().any(|it| it.predicate() == Some(meant));
    let is_wrapper = program.clauses[clause].body.is_some() && (is_general || adds_argument);
    let stem = |name: &str| name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_').to_owned();
    let is_near = match own.arity.abs_diff(other.arity) {
        0 => name.len() > 3 && stem(name) != stem(other_name) && strsim::osa_distance(name, other_name) == 1,
        1 => name == other_name,
        _ => false,
    };
    let is_requested = || {
        let mut requested = program.entries.calls.iter().filter(|entry| entry.location.is_none());
        requested.any(|entry| matches!(entry.kind, EntryKind::Pattern { predicate, .. } if predicate == id))
    };
    if !is_near
        || is_wrapper
        || mentions.is_used(id)
        || !(mentions.is_used(meant) || other.clauses.len() > 1)
        || is_requested()
    {
        return None;
    }
    let [text, meant] = [own, other].map(|it| program.functor_text(it.name, it.arity as usize));
    let message = format!("nothing calls {text}, whose only clause stands beside those of {meant}");
    let finding = Finding::new(&RULE, Certainty::Likely, program.head_location(clause), message);
    let finding = finding.with_related(program.head_location(neighbour), format!("this is a clause of {meant}"));
    Some(Finding { needs_agreement: true, ..finding.with_hint(format!("is it meant as a clause of {meant}?")) })
}
