//! The goals that are implemented here and not by a model. builtins/descriptors/primitives.pl says what each does.

use super::caller::Caller;
use super::code::{Definition, Note, Op, Reflection, Store};
use super::marks::{Branching, Mark};
use super::procedures::{Reach, Subject};
use super::writer::Writer;
use super::{database, guards, reflection, unknown};
use crate::builtins::{self, Primitive};
use crate::domains::{Cell, VarSet};
use crate::syntax::{Arguments, Atom, Node, Span, TermId};

pub fn write<'p>(out: &mut impl Caller<'p>, primitive: Primitive, arguments: &[TermId], module: Atom) {
    use Primitive as P;
    match (primitive, arguments) {
        (P::True, _) => {}
        (P::Cut, _) => out.mark(Mark::Test { may_cut: true }),
        (P::Fail, _) => out.fail(),
        (P::Unify, &[left, right]) => out.unify(left, right),
        (P::NotUnifiable | P::Distinct, &[left, right]) if out.is_same_text(left, right) => out.fail(),
        (P::Identical, &[left, right]) if out.clash(left, right) => out.fail(),
        (P::NotUnifiable | P::Distinct, &[left, right]) if out.clash(left, right) => {}
        (P::NotUnifiable, &[left, right]) => match out.always_unify(left, right) {
            true => out.fail(),
            false => guards::failure_of_unification(out, left, right),
        },
        (P::Identical | P::Distinct, &[left, right]) => {
            let (slot, term) = out.comparands(left, right);
            out.emit(if primitive == P::Identical { Op::Identical(slot, term) } else { Op::Distinct(slot, term) });
        }
        (_, &[term]) if let Some(property) = guards::tested_property(primitive) => out.test(term, property),

        (P::Call, [closure, extra @ ..]) => out.call(*closure, extra, module),
        (P::Apply, &[closure, list]) => match out.list_items(list) {
            Some(extra) => out.call(closure, &extra, module),
            None => unknown::apply(out, closure, list, module),
        },
        (P::Phrase, [body, lists @ ..]) => {
            reflection::phrase(out, *body, lists, module);
            if out.settings.is_for_flows && lists.len() == 1 {
                out.typed(builtins::lookup("$phrased", 1).expect("it is described"), lists);
            }
        }
        (P::Lambda, &[parameters, body, ref extra @ ..]) => match out.terms.functor(out.unaliased(parameters)) {
            Some((Atom::SLASH, &[free, list])) => lambda(out, [Some(free), Some(list)], body, extra, module),
            _ => lambda(out, [None, Some(parameters)], body, extra, module),
        },
        (P::FreeLambda, &[free, body, ref extra @ ..]) => lambda(out, [Some(free), None], body, extra, module),
        (P::CopyingLambda, [closure, extra @ ..]) => {
            let copy = out.copy(*closure, false);
            out.call(copy, extra, module);
        }
        (P::HatLambda, &[parameter, body, argument, ref extra @ ..]) => {
            out.unify(parameter, argument);
            out.call(body, extra, module);
        }
        (P::CallAnything, _) => {
            out.note(Note::UnknownGoal);
            out.call_subject(Subject::Anything(Reach::MadeElsewhere), &[]);
        }
        (P::CallHook, &[goal]) => {
            let (goal, home, _) = out.unqualified(goal, Atom::OPAQUE);
            let (name, arguments) =
                out.terms.functor(goal).map(|it| (it.0, Arguments::from_slice(it.1))).unwrap_or_default();
            let hooks = out.hooks((home, name, arguments.len() as u32));
            out.any_of(&hooks, &|out, id| out.call_predicate(id, &arguments, Atom::OPAQUE));
        }
        (P::FormatsGoals, &[text, arguments]) => unknown::goals_in_format(out, text, arguments, module),

        (P::NewGround, &[term]) => out.unify_with_cell(term, Cell::Ground),
        (P::NewAtomic, &[term]) => out.unify_with_cell(term, Cell::Atomic),
        (P::NewLinear, &[term]) => out.unify_with_new(term, Definition::Linear),
        (P::Bind, &[term]) => out.bind(term),
        (P::Same, &[same, term]) => {
            let cells = out.cells_of_variables(term);
            out.unify_with_new(same, Definition::Term(cells));
        }
        (P::Part, &[part, whole]) => {
            let whole = out.slot_holding(whole);
            out.unify_with_new(part, Definition::PartOf(whole));
        }
        (P::Copy, &[term, copy]) => {
            let copied = out.copy(term, false);
            out.unify(copy, copied);
        }
        (P::MayShare, _) => {
            let cells = out.cells(arguments);
            out.emit(Op::MayShare(cells));
        }
        (P::Witness, &[template, goal, ref results @ ..]) => witness(out, template, goal, results),

        (P::Load, _) => out.note(Note::RuntimeLoad),
        (P::Deferred, _) => out.note(Note::Deferred),
        (P::Delay, &[term]) => unknown::delay(out, term),
        (P::Watch, _) if out.settings.is_for_flows => {
            out.typed(builtins::lookup("$watch", 1).expect("it is described"), arguments)
        }
        (P::Watch, &[term]) if out.assumptions.mutates() => out.bind(term),
        (P::Watch, _) => {}
        (P::Mutate, &[position, term, value]) => unknown::mutate(out, [position, term, value]),
        (P::Escape, &[key, term]) => database::escape(out, key, term),
        (P::Recall, &[key, term]) => database::fetch(out, key, term),
        (P::Record, _) => database::store(out, Store::Records, arguments),
        (P::Recorded, &[term]) => database::recall(out, &[Store::Records], term),
        (P::Assert, &[clause]) => reflection::reflect(out, Reflection::Assert, clause, &[], module),
        (P::Retract, &[clause]) => reflection::reflect(out, Reflection::Retract, clause, &[], module),
        (P::Clause, &[head, body]) => reflection::reflect(out, Reflection::Clause, head, &[body], module),
        (P::Store, &[head, body]) => database::store_clause(out, head, body),
        (P::StoreAnywhere, _) => {
            let clause = out.opaque(arguments);
            database::store(out, Store::AnyClause, &[clause]);
        }
        (P::MakesDynamic, &[indicators]) => database::make_dynamic(out, indicators),
        (P::RulesAsData, _) if out.survey().may_spell(Atom::NECK) => {}
        (P::Mentioned, &[name]) if out.terms.functor(name).is_some_and(|(name, _)| out.survey().writes(name)) => {}
        (P::FormatsAnyGoal, _) if out.survey().formats_goals => {}
        (P::RulesAsData | P::Mentioned | P::FormatsAnyGoal, _) => out.fail(),
        _ => unreachable!("{primitive:?} is described with another arity"),
    }
}

/// `Free/Parameters>>Body` of library(yall), called with `arguments`.
fn lambda<'p>(out: &mut impl Caller<'p>, parts: [Option<TermId>; 2], body: TermId, arguments: &[TermId], module: Atom) {
    let [free, list] = parts.map(|part| part.unwrap_or_else(|| out.atom(Atom::NIL)));
    let lambda = out.terms.compound(Atom::CURLY, &[free, list, body], Span::default());
    if out.list_items(list).is_none() {
        let around = out.opaque(&[&[lambda], arguments].concat());
        return unknown::apply(out, body, around, module);
    }
    // Called as a term it is copied. Compiled, it has its own variables but for the free ones.
    let ways: &[bool] = if out.program.compiles_lambdas { &[false, true] } else { &[false] };
    if ways.len() > 1 {
        out.mark(Mark::Fork(Branching::Either));
    }
    out.any_of(ways, &|out, is_compiled| {
        let copy = out.copy(lambda, is_compiled);
        let &[copied_free, list, body] = out.terms.arguments(copy) else {
            unreachable!("a copy has its original's shape")
        };
        let [copies, originals] = [copied_free, free].map(|term| out.occurrences(term));
        copies.into_iter().zip(originals).for_each(|(copy, original)| out.unify(copy, original));
        let parameters = out.list_items(list).unwrap_or_default();
        parameters.iter().zip(arguments).for_each(|(&parameter, &argument)| out.unify(parameter, argument));
        out.call(body, arguments.get(parameters.len()..).unwrap_or_default(), module);
    });
}

/// For `bagof/3`: the goal without `^`, the variables that stay local, and those that may be bound.
fn witness(out: &mut Writer<'_>, template: TermId, goal: TermId, results: &[TermId]) {
    let (mut local, (mut goal, _), mut qualifiers) =
        (out.variables_in(template), out.with_known_closures(goal), Arguments::new());
    while let Some((name @ (Atom::CARET | Atom::COLON), &[left, inner])) = out.terms.functor(out.unaliased(goal)) {
        if name == Atom::CARET {
            local.union_with(&out.variables_in(left))
        } else {
            qualifiers.push(left)
        }
        goal = inner;
    }
    let witness = out.variables_in(goal).difference(&local);
    // Systems differ on an inner `^`, and a goal that is not known may have one.
    if out.as_variable(goal).is_some() {
        local.union_with(&witness);
    }
    for part in out.terms.subterms(out.unaliased(goal)) {
        if let Some((Atom::CARET, &[left, _])) = out.terms.functor(part) {
            local.extend(out.terms.variables(left));
        }
    }
    let goal = qualifiers.iter().rfold(goal, |goal, &it| out.terms.compound(Atom::COLON, &[it, goal], Span::default()));
    let [local, witness] = [local, witness].map(|variables: VarSet| {
        let variables: Arguments = variables.iter().map(|it| out.terms.variable(it)).collect();
        out.terms.callable(Atom::CURLY, &variables, Span::default())
    });
    results.iter().zip([goal, local, witness]).for_each(|(&result, value)| out.unify(result, value));
}

/// Writes `functor/3`, `arg/3` or `=../2` as a unification if the text shows the whole term, and says whether it did.
pub fn builds_known_term(out: &mut Writer<'_>, builtin: &str, arguments: &[TermId]) -> bool {
    let (term, name, parts) = match (builtin, arguments) {
        ("arg", &[index, term, argument]) => {
            let (Node::Integer(index @ 1..), Some(_)) = (out.node(index), out.names.functor_of(out.node(term))) else {
                return false;
            };
            let part = out.terms.arguments(out.unaliased(term)).get(index as usize - 1).copied();
            return part.map(|part| out.unify(argument, part)).is_some();
        }
        ("functor", &[term, name, arity]) if out.settings.reads_functors => match out.node(arity) {
            Node::Integer(arity @ 0..=16) => (term, name, (0..arity).map(|_| out.new_variable()).collect()),
            _ => return false,
        },
        ("=..", &[term, list]) if let Some([name, parts @ ..]) = out.list_items(list).as_deref() => {
            (term, *name, Arguments::from_slice(parts))
        }
        _ => return false,
    };
    let Node::Atom(atom) = out.node(name) else { return false };
    let built = out.terms.callable(atom, &parts, out.terms.span(out.unaliased(name)));
    out.unify(term, built);
    true
}
