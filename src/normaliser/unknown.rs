//! Goals and predicates that we know little or nothing about.

use super::assumptions::Hazard;
use super::caller::Caller;
use super::code::{Note, Op, Reflection, Store};
use super::marks::Mark;
use super::procedures::{Reach, Subject};
use super::writer::Writer;
use super::{database, dispatch, reflection};
use crate::builtins::{self, Names, Role};
use crate::domains::Property;
use crate::program::{Mode, PredicateId, Trust, formats_goal};
use crate::syntax::{Arguments, Atom, Node, Span, TermId};

/// A goal of which not even the flow analysis knows anything.
pub fn goal<'p>(out: &mut impl Caller<'p>, reach: Reach, closure: TermId, extra: &[TermId]) {
    out.note(Note::UnknownGoal);
    call_anything(out, reach);
    out.bind_all(&[&[closure], extra].concat());
    out.havoc();
}

pub fn call_anything<'p>(out: &mut impl Caller<'p>, reach: Reach) {
    out.without_bindings(|out| out.call_subject(Subject::Anything(reach), &[]));
}

/// The use as code of a term that may be any.
pub fn code<'p>(out: &mut impl Caller<'p>, reflection: Reflection, term: TermId, extra: &[TermId]) {
    let all = out.opaque(&[&[term], extra].concat());
    out.note(Note::LacksFlows);
    match reflection {
        Reflection::Call(_) | Reflection::Phrase | Reflection::Apply => goal(out, Reach::MadeElsewhere, term, extra),
        Reflection::ApplyWritten => call_anything(out, Reach::Spelt),
        Reflection::AssertRule if reflection::is_true(out, extra[0]) => database::store(out, Store::AnyClause, &[all]),
        Reflection::Assert if out.as_variable(term).is_some() => {
            reflection::call_helper(out, "$store_unknown", &[all], Atom::OPAQUE)
        }
        Reflection::Assert | Reflection::AssertRule => {
            reflection::call_helper(out, "$store_unknown_rule", &[all], Atom::OPAQUE)
        }
        Reflection::Retract | Reflection::Clause => out.bind(all),
    }
}

/// Calls the closure with any number of arguments that are parts of `arguments`, and binds both to anything.
pub fn apply<'p>(out: &mut impl Caller<'p>, closure: TermId, arguments: TermId, module: Atom) {
    out.bind_all(&[closure, arguments]);
    out.without_bindings(|out| dispatch::variable(out, Reflection::Apply, closure, &[arguments], module));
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
    let (arguments, module, _) = out.unqualified(arguments, module);
    let letter = |item: &TermId| match out.node(*item) {
        Node::Atom(letter) => out.program.text(letter).chars().next(),
        Node::Integer(code) => char::from_u32(code.try_into().ok()?),
        _ => None,
    };
    let calls = match out.node(text) {
        Node::Atom(text) | Node::Text(text, _) => Some(formats_goal(out.program.text(text))),
        _ => out
            .list_items(text)
            .and_then(|it| it.iter().map(letter).collect::<Option<String>>())
            .map(|it| formats_goal(&it)),
    };
    if calls.unwrap_or(out.survey().formats_goals) {
        out.mark(Mark::FormatsGoal);
    }
    match (calls, out.list_items(arguments)) {
        (Some(false), _) => {}
        (Some(true), Some(goals)) => out.any_of(&goals, &|out, goal| {
            if out.as_variable(goal).is_some() || out.may_be_closure(out.unaliased(goal)) {
                out.call(goal, &[], module);
            }
        }),
        (Some(true), None) => reflection::call_helper(out, "$call_one_of", &[arguments], module),
        _ if out.survey().formats_goals => reflection::call_helper(out, "$call_formatted", &[text, arguments], module),
        _ => {}
    }
}

/// Whether a predicate that the program does not define may call its arguments. The system's own say whether they do.
fn may_call_arguments(out: &Writer<'_>, name: Atom, arity: usize, module: Atom) -> bool {
    let program = out.program;
    !(program.dialect.follows_swi() && program.is_systems(module, name, arity as u32))
        || Names::takes_goals(program.text(name))
}

/// A predicate that has no clauses which we can see, and no descriptor.
pub fn external<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId], module: Atom) {
    let declared = out.program.resolve(module, name, arguments.len() as u32).map(|id| &out.program.predicates[id]);
    match declared.filter(|it| !it.roles.is_empty()) {
        Some(predicate) => unseen_clauses(out, name, arguments, &predicate.roles, module),
        None => {
            let role = if may_call_arguments(out, name, arguments.len(), module) { Role::Other } else { Role::Data };
            unseen_clauses(out, name, arguments, &vec![role; arguments.len()], module)
        }
    }
}

/// Clauses that we cannot see may bind their arguments to anything, and call those whose roles say so.
pub fn unseen_clauses<'p>(out: &mut impl Caller<'p>, name: Atom, arguments: &[TermId], roles: &[Role], module: Atom) {
    out.note(Note::UnknownPredicate(name, arguments.len() as u32));
    let (program, all, made_names) =
        (out.program, out.opaque(arguments), std::mem::replace(&mut out.makes_names, true));
    let mut holding = Arguments::new();
    for (&argument, _) in arguments.iter().zip(roles).filter(|it| matches!(it.1, Role::Other)) {
        let has_name = out.terms.names(out.unaliased(argument)).any(|name| !program.predicates_named(name).is_empty());
        holding.extend((has_name || out.variables_in(argument).meets(&out.variables.defined)).then_some(argument));
    }
    out.bind(all);
    for (&closure, &role) in arguments.iter().zip(roles) {
        let extra = match role {
            Role::Goal(extra) => extra,
            Role::Existential => 0,
            Role::Grammar => 2,
            _ => continue,
        };
        out.without_bindings(|out| {
            let around = arbitrary_terms(out, 1)[0];
            let around = out.opaque(&[around, all]);
            let extra = dispatch::parts_of(out, around, extra);
            let reflection =
                if role == Role::Grammar { Reflection::Phrase } else { Reflection::Call(extra.len() as u32) };
            reflection::reflect(out, reflection, closure, &extra, module)
        });
    }
    if !holding.is_empty() && !out.settings.trusts_meta_calls {
        out.without_bindings(|out| {
            let (holding, around) =
                (out.terms.compound(Atom::CURLY, &holding, Span::default()), arbitrary_terms(out, 1)[0]);
            let (closure, around) = (out.new_variable(), out.opaque(&[around, all]));
            reflection::call_helper(out, "$closure_in", &[holding, closure], module);
            dispatch::variable(out, Reflection::ApplyWritten, closure, &[around], module)
        });
    }
    // library(record) makes these with setarg/3, perhaps in a file that was not read.
    let text = program.text(name).trim_start_matches("nb_");
    if let (true, &[value, record]) = (text.starts_with("set_") && text.contains("_of_"), arguments) {
        let position = out.new_variable();
        mutate(out, [position, record, value]);
    }
    out.makes_names = made_names;
    out.havoc();
}

/// An argument of a term is replaced, as by `setarg/3`.
pub fn mutate(out: &mut Writer<'_>, arguments @ [_, term, value]: [TermId; 3]) {
    if out.settings.is_for_flows {
        out.typed(builtins::lookup("$mutate", 3).expect("it is a primitive"), &arguments);
    }
    out.note(Note::Hazard(Hazard::GroundMutation));
    out.risk(Hazard::Mutation, value);
    out.bind_all(&[value, term][..if out.assumptions.hazard == Hazard::Mutation { 2 } else { 1 }]);
    out.havoc();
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
