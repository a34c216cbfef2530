//! `undefined-predicate`.

use crate::builtins;
use crate::check::body::{Body, Callee, Catch, Goal};
use crate::check::checker::Checker;
use crate::check::moment::Moment;
use crate::check::unseen::Unseen;
use crate::check::{Finding, Rule, swi_names};
use crate::normaliser::Note;
use crate::program::Program;
use crate::report::diagnostic::Severity;
use crate::syntax::{Atom, TermId, quote_atom};

pub const RULE: Rule = Rule {
    code: "undefined-predicate",
    severity: Severity::Error,
    summary: "A goal calls a predicate that nothing defines.",
    explanation: "\
The predicate is not in the program, and SWI-Prolog 9.0.4 neither has it nor autoloads it. It is not reported if \
something that was not read may define it: a missing file, a library whose exports are not known, foreign code, \
code that is loaded or asserted at run time, or Ciao's packages. Nor is it after `current_predicate/1` or a like \
test in the same clause, inside a `catch/3`, or if the program sets the `unknown` flag.

With `--possible`: those calls too.",
};

pub fn find(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let program = checker.program;
    let mut unseen = None;
    for (body, goal, visits) in checker.goals().filter(|(_, goal, _)| !goal.setting.is_nested) {
        let mut calls = Vec::new();
        for Moment { visit, .. } in checker.moments(body, goal, visits) {
            let noted = checker.run(visit).notes.iter().filter_map(|&(number, note)| match note {
                Note::UnknownPredicate(name, arity) if number == goal.number => Some((name, arity)),
                _ => None,
            });
            // To the analysis, a closure that names nothing is an unknown goal.
            let passed = body.goals_at(goal.number).iter().filter_map(|inner| Some(closure(program, inner)?.1));
            for (name, arity) in noted.chain(passed).filter(|&(name, arity)| !is_built_in(program, name, arity)) {
                calls.push((name, arity, !checker.calls.is_reached(visit.activation), visit.activation));
            }
        }
        calls.sort_unstable();
        calls.dedup_by_key(|call| (call.0, call.1));
        for (name, arity, is_artefact, activation) in calls {
            let written = written_at(program, body, goal, name, arity);
            let module = written.map_or(goal.module, |(inner, _)| inner.module);
            if program.resolve_without_libraries(module, name, arity).is_some() {
                continue;
            }
            let is_proved = !is_artefact
                && !checker.is_doubtful(body)
                && written.is_some_and(|(inner, _)| inner.setting.catch == Catch::None)
                && !body.goals.iter().any(|other| other.number <= goal.number && asks_the_system(other))
                && !unseen.get_or_insert_with(|| Unseen::of(checker)).may_define(checker, module, name, arity);
            let indicator = format!("{}/{arity}", quote_atom(program.atoms.text(name)));
            let message = format!("{indicator} {} defined", if is_proved { "is not" } else { "may not be" });
            let term = written.map_or(goal.term, |(_, term)| term);
            if is_proved || checker.settings.possible {
                findings.push(Finding {
                    chain: checker.chain(activation, &[]),
                    hint: Some(hint(program, name, arity)),
                    ..Finding::new(&RULE, is_proved, checker.location(body, term), message)
                });
            }
        }
    }
}

/// The goal that calls the predicate, or passes it as a closure, and the term that names it.
fn written_at<'a>(
    program: &Program,
    body: &'a Body<'a>,
    goal: &Goal<'_>,
    name: Atom,
    arity: u32,
) -> Option<(&'a Goal<'a>, TermId)> {
    let callee = Callee::Other(program.atoms.text(name), arity as usize);
    body.goals_at(goal.number).iter().find_map(|goal| match closure(program, goal) {
        Some((term, called)) if called == (name, arity) => Some((goal, term)),
        _ => (goal.callee == callee).then_some((goal, goal.term)),
    })
}

/// The closure that a built-in is given, and the name and arity that it calls.
fn closure(program: &Program, goal: &Goal<'_>) -> Option<(TermId, (Atom, u32))> {
    let added = match goal.callee {
        Callee::Other("call" | "maplist", arity @ 2..) | Callee::Other("foldl", arity @ 4..) => arity - 1,
        Callee::Other("include" | "exclude", 3) | Callee::Other("partition", 4) => 1,
        Callee::Other("phrase", 2 | 3) | Callee::Other("convlist", 3) => 2,
        Callee::Other("predsort", 3) => 3,
        _ => return None,
    };
    let term = program.terms.arguments(goal.term)[0];
    let (name, arguments) = program.terms.functor(term)?;
    // Other names make lambdas, qualified goals and grammar bodies.
    let is_plain = program.atoms.text(name).starts_with(char::is_alphabetic) && program.atoms.text(name) != "call";
    is_plain.then_some((term, (name, (arguments.len() + added) as u32)))
}

fn is_built_in(program: &Program, name: Atom, arity: u32) -> bool {
    let text = program.atoms.text(name);
    swi_names::has(text, arity as usize)
        || builtins::lookup(text, arity as usize).is_some()
        || program.model(name, arity).is_some()
}

/// Portable code asks what there is before it calls it.
fn asks_the_system(goal: &Goal<'_>) -> bool {
    let asks = ["current_predicate", "predicate_property", "current_prolog_flag", "current_module", "exists_source"];
    matches!(goal.callee, Callee::Other(name, _) if asks.contains(&name))
}

fn hint(program: &Program, name: Atom, arity: u32) -> String {
    let text = program.atoms.text(name);
    let namesakes = program.predicates_named(name).iter().copied().filter(|&id| program.has_own_clause(id));
    if let Some(id) = namesakes.min_by_key(|&id| program.predicate(id).arity.abs_diff(arity)) {
        let advice = if program.predicate(id).arity == arity { "export and import it" } else { "count the arguments" };
        return format!("there is {}; {advice}", program.indicator(id));
    }
    if let Some(other) = swi_names::arities(text).min_by_key(|other| other.abs_diff(arity as usize)) {
        return format!("there is {}/{other}; count the arguments", quote_atom(text));
    }
    let own = program.predicates.iter().filter(|other| other.arity == arity && other.module != Atom::MODELS);
    let own = own.map(|other| (false, program.atoms.text(other.name)));
    let candidates = own.chain(swi_names::with_arity(arity as usize).map(|other| (true, other)));
    let close = candidates.filter(|(_, other)| other.len().abs_diff(text.len()) <= 2);
    match close.map(|(is_system, other)| (strsim::osa_distance(text, other), is_system, other)).min() {
        Some((distance, _, other)) if distance <= (text.len() / 4).min(2) => {
            format!("did you mean {}/{arity}?", quote_atom(other))
        }
        _ => "define it, load the file that does, or declare it dynamic".into(),
    }
}
