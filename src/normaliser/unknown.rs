//! Goals and predicates that we know little or nothing about.

use super::assumptions::Hazard;
use super::caller::Caller;
use super::code::{Note, Op};
use super::procedures::{Reach, Subject};
use super::writer::Writer;
use crate::domains::Property;
use crate::program::{Mode, Predicate, PredicateId, Program, Trust, formats_goal};
use crate::syntax::{Arguments, Atom, Node, TermId};

pub fn goal<'p>(out: &mut impl Caller<'p>, closure: TermId, extra: &[TermId]) {
    goal_within(out, Reach::MadeElsewhere, closure, extra);
}

pub fn goal_within<'p>(out: &mut impl Caller<'p>, reach: Reach, closure: TermId, extra: &[TermId]) {
    out.note(Note::UnknownGoal);
    out.without_bindings(|out| out.call_subject(Subject::Anything(reach), &[]));
    out.bind_all(&[&[closure], extra].concat());
    out.after_goal();
}

/// What a goal that is not known may call.
pub fn possible_callees(out: &Writer<'_>, reach: Reach) -> Vec<PredicateId> {
    let (program, survey) = (out.program, out.survey());
    let is_made_elsewhere = reach == Reach::MadeElsewhere && survey.calls_unknown_predicates;
    let may_spell =
        |name| reach == Reach::All || !out.settings.trusts_meta_calls && (survey.may_spell(name) || is_made_elsewhere);
    // What a library defines or generates is called by a made-up name no more than a built-in is.
    let is_possible = |&(id, predicate): &(PredicateId, &Predicate)| match program.is_installed(id) {
        true => program.has_own_clause(id),
        false => !program.is_model(id) && (!program.is_generated(id) || survey.mentions(predicate.name)),
    };
    let is_skipped = |id: PredicateId| {
        let mut files = program.predicates[id].clauses.iter().map(|&clause| program.clauses[clause].location.file);
        program.skips_hidden && program.has_own_clause(id) && !files.any(|file| program.is_shown(file))
    };
    let own = program
        .predicates
        .iter_enumerated()
        .filter(is_possible)
        .filter(|it| !is_skipped(it.0))
        .map(|(id, it)| (it.name, id));
    let own =
        own.chain(program.renamed_imports()).filter(|it| may_spell(it.0) && program.predicates[it.1].is_defined());
    let is_possible = |&name: &Atom| {
        reach == Reach::All || survey.mentions(name) || program.text(name) == "assert" && may_spell(name)
    };
    let builtins = program.atoms.all().filter(is_possible).flat_map(|name| program.builtins_named(name));
    let mut callees: Vec<_> =
        builtins.filter(|it| !it.is_private()).filter_map(|it| it.model).chain(own.map(|it| it.1)).collect();
    let instead = program.atoms.get(Program::FOREIGN_STORES).filter(|_| program.skips_hidden);
    callees.extend(instead.and_then(|name| program.builtin(name, 0)?.model));
    callees.sort_unstable_by_key(|&id| (!program.is_model(id), id));
    callees.dedup();
    callees
}

/// Arbitrary terms, which may share.
pub fn arbitrary_terms(out: &mut Writer<'_>, count: usize) -> Arguments {
    let terms: Arguments = (0..count).map(|_| out.new_variable()).collect();
    out.bind_all(&terms);
    terms
}

pub fn call_with_anything<'p>(out: &mut impl Caller<'p>, id: PredicateId) {
    let arity = out.program.predicates[id].arity;
    let arguments = arbitrary_terms(out, arity as usize);
    out.call_predicate(id, &arguments, Atom::OPAQUE);
}

/// `~@` in the text of `format/2` calls an argument.
pub fn goals_in_format<'p>(out: &mut impl Caller<'p>, text: TermId, arguments: TermId, module: Atom) {
    let may_call = match out.node(text) {
        Node::Atom(text) | Node::Text(text, _) => formats_goal(out.program.text(text)),
        _ => out.survey().formats_goals,
    };
    let (arguments, module, _) = out.unqualified(arguments, module);
    match out.list_items(arguments) {
        _ if !may_call => {}
        Some(goals) => out.any_of(&goals, &|out, goal| {
            if out.as_variable(goal).is_some() || out.may_be_closure(out.unaliased(goal)) {
                out.call(goal, &[], module);
            }
        }),
        None if out.may_be_closure(out.unaliased(arguments)) => out.call(arguments, &[], module),
        None => goal(out, arguments, &[]),
    }
}

/// A predicate whose clauses we cannot see may bind its arguments, and call them.
pub fn external<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId]) {
    out.note(Note::UnknownPredicate(name, arguments.len() as u32));
    let (program, all) = (out.program, out.opaque(arguments));
    if out.variables_in(all).meets(&out.variables.defined)
        || out.terms.names(all).any(|name| !program.predicates_named(name).is_empty())
    {
        out.without_bindings(|out| out.call_subject(Subject::Anything(Reach::Spelt), &[]));
    }
    // library(record) makes these with setarg/3, perhaps in a file that was not read.
    let text = program.text(name).trim_start_matches("nb_");
    if let (true, &[value, _]) = (text.starts_with("set_") && text.contains("_of_"), arguments) {
        mutate(out, value);
    }
    out.bind(all);
    out.after_goal();
}

/// Some part of some term is replaced by `value`.
pub fn mutate(out: &mut Writer<'_>, value: TermId) {
    out.note(Note::Hazard(Hazard::GroundMutation));
    out.risk(Hazard::Mutation, value);
    out.after_goal();
}

/// The state covers every later instance of the term from now on, so nothing need happen when it comes.
pub fn delay(out: &mut Writer<'_>, term: TermId) {
    out.risk(Hazard::DelayedGoals, term);
    out.bind(term);
}

/// A predicate that only `:- trust` describes. The first declaration whose precondition is proved applies.
pub fn trusted<'p, C: Caller<'p>>(out: &mut C, declarations: &[Trust], arguments: &[TermId]) {
    let Some((Trust { call, success }, others)) = declarations.split_first() else { return out.bind_all(arguments) };
    let Some(call) = call else { return trusted(out, others, arguments) };
    let needs: Vec<_> =
        properties(call).map(|(position, property)| (out.slot_holding(arguments[position]), property)).collect();
    let applies = |out: &mut C| {
        needs.iter().for_each(|&(slot, property)| _ = out.emit(Op::Proved(slot, property, true)));
        out.bind_all(arguments);
        properties(success).for_each(|(position, property)| out.test(arguments[position], property));
    };
    out.either(applies, |out| {
        out.any_of(&needs, &|out, (slot, property)| _ = out.emit(Op::Proved(slot, property, false)));
        trusted(out, others, arguments);
    });
}

fn properties(modes: &[Mode]) -> impl Iterator<Item = (usize, Property)> {
    modes.iter().enumerate().filter_map(|(position, mode)| match mode {
        Mode::Ground => Some((position, Property::Ground)),
        Mode::Free => Some((position, Property::Free)),
        Mode::Any => None,
    })
}
