//! Declarations and PlDoc lines about a predicate.

use super::RULE;
use crate::builtins::Names;
use crate::check::checker::Checker;
use crate::check::closures::Closures;
use crate::check::finding::Certainty;
use crate::check::unseen::{Doubt, Unseen};
use crate::check::{Finding, suggestion};
use crate::program::{Declaration, Key, Location, PredicateId, Program};
use crate::report::diagnostic::Severity;
use crate::report::text::count;
use crate::syntax::TermId;

pub fn find(
    checker: &Checker<'_>,
    unseen: &Unseen,
    closures: &Closures,
    declaration: &Declaration,
    findings: &mut Vec<Finding>,
) {
    let program = checker.program;
    let (kind @ ("det" | "meta_predicate" | "table" | "mode" | "public" | "module_transparent"), &[list]) =
        program.parts(declaration.term)
    else {
        return;
    };
    for (module, mut item) in program.members(declaration.module, list) {
        if let ("as", &[subject, _]) = program.parts(item) {
            item = subject;
        }
        let is_head =
            matches!(kind, "meta_predicate" | "mode" | "table") && !matches!(program.parts(item).0, "/" | "//" | ",");
        let Some(key) = (if is_head { program.head_key(module, item) } else { program.indicated(module, item) }) else {
            continue;
        };
        let location = program.locate(item, declaration.location);
        match program.resolve(key.0, key.1, key.2) {
            Some(id) if kind == "meta_predicate" => {
                findings.extend(miscounted(checker, closures, id, (item, location)))
            }
            // DEC-10 programs give the modes of a grammar rule without its lists.
            None if kind == "mode" && program.resolve(key.0, key.1, key.2 + 2).is_some() => {}
            _ => findings.extend(undefined(program, unseen, key, location, &format!("has a `{kind}` declaration"))),
        }
    }
}

/// The finding for a predicate that a declaration names, unless something may define it.
pub fn undefined(
    program: &Program,
    unseen: &Unseen,
    key @ (module, name, arity): Key,
    location: Location,
    role: &str,
) -> Option<Finding> {
    let doubt = program
        .resolve(module, name, arity)
        .is_none()
        .then(|| unseen.doubt(program, key))
        .filter(|&it| it != Doubt::Exists)?;
    let suggestion = suggestion::for_predicate(program, key);
    // A declaration is about a predicate of its own module.
    let own = suggestion.as_ref().filter(|it| it.predicate.is_some_and(|id| program.predicates[id].module == module));
    let is_slip = own.is_some_and(|it| it.is_close);
    let certainty = match doubt {
        Doubt::None => Certainty::Proved,
        Doubt::RunTime => Certainty::Likely,
        Doubt::Inherited | Doubt::Unread if is_slip && !unseen.has_foreign_code(module) => Certainty::Likely,
        Doubt::Inherited | Doubt::Unread | Doubt::Exists => return None,
    };
    let message = format!("{} {role}, but is not defined", program.functor_text(name, arity as usize));
    let related = suggestion.iter().filter_map(|it| it.place(program)).collect();
    let fix = own.and_then(|it| it.fix(program, key, location));
    let hint = suggestion.map_or("define it, or take it out of the declaration".into(), |it| it.hint);
    Some(Finding { related, ..Finding::new(&RULE, certainty, location, message).with_hint(hint).with_fixes(fix) })
}

/// An argument that is declared to be called with so many more, and that the clauses only ever call with another number.
fn miscounted(
    checker: &Checker<'_>,
    closures: &Closures,
    id: PredicateId,
    (head, at): (TermId, Location),
) -> Option<Finding> {
    let program = checker.program;
    let calls = checker.units_of(id).flat_map(|unit| closures.called_parameters(unit));
    // Passing it on to the same predicate says nothing.
    let calls: Vec<_> = calls.filter(|it| it.2.parent().is_none_or(|parent| parent.predicate() != Some(id))).collect();
    program.terms.arguments(head).iter().enumerate().find_map(|(position, &specifier)| {
        let declared = program.natural(specifier)?;
        let mut calls = calls.iter().filter(|it| it.0 == position);
        let &(_, extra, site) = calls.clone().next().filter(|_| calls.all(|it| it.1 != declared))?;
        let message = format!(
            "argument {} of {} is called with {}, not {declared}",
            position + 1,
            program.indicator(id),
            count(extra as usize, "more argument")
        );
        let finding = Finding::new(&RULE, Certainty::Proved, program.locate(specifier, at), message);
        Some(
            finding
                .with_related(site.location(), "it is called here")
                .with_hint(format!("write {extra} here, or mend the call")),
        )
    })
}

/// A PlDoc line that is meant for the clauses below it, and misnames them. Any other may describe a hook or foreign code.
pub fn find_in_comments(program: &Program, findings: &mut Vec<Finding>) {
    let stray: Vec<_> = program.stray_mode_lines.iter().filter(|it| program.is_shown(it.0.file)).collect();
    let own = program.clauses.iter().filter(|it| !stray.is_empty() && program.is_shown(it.location.file));
    let by_start: ahash::HashMap<_, _> = own.map(|it| ((it.location.file, it.location.span.start), it)).collect();
    for &(location, ref name, arity) in stray {
        let items = &program.files[location.file].items;
        let later = items[items.partition_point(|it| it.span.start < location.span.start)..].iter();
        // A declaration such as `det` may stand in between.
        let Some(clause) = later.take(2).find_map(|it| by_start.get(&(location.file, it.span.start))) else { continue };
        let (below, id) = (&program.predicates[clause.predicate], clause.predicate);
        let exists = Names::of(program.dialect).has(name, arity as usize)
            || program.atoms.get(name).is_some_and(|name| {
                program.predicates_named(name).iter().any(|&it| program.predicates[it].arity == arity)
            });
        let is_documented = below.pldoc_lines().next().is_some();
        if !exists
            && !is_documented
            && clause.is_in_source()
            && suggestion::distance(name, program.text(below.name)).is_some()
        {
            let message = format!(
                "this describes {name}/{arity}, but the clauses below are of {}",
                program.functor_text(below.name, below.arity as usize)
            );
            let is_grammar = program.hidden_arguments(id) == 2 && below.arity == arity + 2;
            let hint = if is_grammar { "write `//` after the head of a grammar rule" } else { "mend the comment" };
            let finding =
                Finding::new(&RULE, Certainty::Proved, location, message).with_severity(Severity::Note).with_hint(hint);
            findings.push(
                finding
                    .with_related(program.head_location(program.predicates[id].clauses[0]), "the first clause is here"),
            );
        }
    }
}
