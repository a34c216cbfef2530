//! `undefined-predicate`.

use crate::builtins::{Flag, Names};
use crate::check::checker::Checker;
use crate::check::site::Catch;
use crate::check::unseen::Unseen;
use crate::check::{Finding, Rule};
use crate::normaliser::Note;
use crate::program::{Callee, Program};
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, quote_atom};

pub const RULE: Rule = Rule {
    code: "undefined-predicate",
    severity: Severity::Error,
    summary: "A goal calls a predicate that nothing defines.",
    explanation: "\
The predicate is not in the program, and SWI-Prolog 9.0.4 neither has it nor autoloads it. It is not reported if \
something that was not read may define it: a missing file, a library whose exports are not known, foreign code, \
code that is loaded or asserted into the same module at run time, or Ciao's packages. Nor is it after `current_predicate/1` or a like \
test in the same clause, inside a `catch/3`, or if the program sets the `unknown` flag.

With `--possible`: those calls too.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    let mut unseen = None;
    for site in checker.sites().filter(|site| !site.is_nested()) {
        let undefined = || site.within().filter(|inner| inner.callee == Callee::Undefined);
        let mut calls = Vec::new();
        for run in checker.states(site).map(|state| state.run) {
            let noted = checker.activations[run].notes.iter().filter_map(|&(point, note)| match note {
                Note::UnknownPredicate(name, arity) if point == site.point => Some((name, arity)),
                _ => None,
            });
            // To the analysis, a closure that names nothing is an unknown goal.
            let passed = undefined().filter(|inner| inner.extra > 0).filter_map(|inner| inner.functor(&program.terms));
            calls.extend(noted.chain(passed).map(|it| (it, !checker.is_reached(run.activation), run.activation)));
        }
        calls.sort_unstable();
        calls.dedup_by_key(|call| call.0);
        for ((name, arity), is_artefact, activation) in calls {
            let written = undefined().find(|inner| inner.functor(&program.terms) == Some((name, arity)));
            let place = written.unwrap_or(site);
            let is_built_in = program.is_autoloaded(name, arity) || program.builtin(name, arity).is_some();
            if is_built_in || program.resolve(place.module, name, arity).is_some() {
                continue;
            }
            // Portable code asks what there is before it calls it.
            let is_proved = !is_artefact
                && !site.unit.is_doubtful
                && written.is_some_and(|inner| inner.setting().catch == Catch::None)
                && !site.unit.sites().any(|other| other.point <= site.point && other.has(Flag::Asks))
                && !unseen.get_or_insert_with(|| Unseen::of(checker)).may_define(program, place.module, name, arity);
            if is_proved || checker.settings.possible {
                let verb = if is_proved { "is not" } else { "may not be" };
                let message = format!("{} {verb} defined", program.functor_text(name, arity as usize));
                let (chain, hint) = (checker.chain(activation, &[]), Some(hint(program, name, arity)));
                findings.push(Finding { chain, hint, ..Finding::new(&RULE, is_proved, place.location(), message) });
            }
        }
    }
}

fn hint(program: &Program, name: Atom, arity: u32) -> String {
    let (text, names) = (program.text(name), Names::of(program.dialect));
    let namesakes = program.predicates_named(name).iter().copied().filter(|&id| program.has_own_clause(id));
    if let Some(id) = namesakes.min_by_key(|&id| program.predicates[id].arity.abs_diff(arity)) {
        let advice = if program.predicates[id].arity == arity { "export and import it" } else { "count the arguments" };
        return format!("there is {}; {advice}", program.indicator(id));
    }
    if let Some(other) = names.arities(text).min_by_key(|other| other.abs_diff(arity as usize)) {
        return format!("there is {}/{other}; count the arguments", quote_atom(text));
    }
    let own = program.predicates.iter().filter(|other| other.arity == arity && other.module != Atom::MODELS);
    let own = own.map(|other| (false, program.text(other.name)));
    let candidates = own.chain(names.with_arity(arity as usize).map(|other| (true, other)));
    let close = candidates.filter(|(_, other)| other.len().abs_diff(text.len()) <= 2);
    match close.map(|(is_system, other)| (strsim::osa_distance(text, other), is_system, other)).min() {
        Some((distance, _, other)) if distance <= (text.len() / 4).min(2) => {
            format!("did you mean {}/{arity}?", quote_atom(other))
        }
        _ => "define it, load the file that does, or declare it dynamic".into(),
    }
}
