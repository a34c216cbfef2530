//! Following closures into predicates. A predicate that is handed a closure whose text we know, as in
//! `maplist(p(X), L)`, gets a variant of its own. That takes the closure's variables, its *holes*, as more arguments.

use super::caller::Caller;
use super::procedures::Variant;
use super::writer::Writer;
use crate::builtins::{self, Flag};
use crate::program::{Predicate, PredicateId};
use crate::syntax::{Arguments, Atom, Node, Span, TermId};

/// A recursion that wraps its closure gets variants for this many wrappings.
const LAST_GENERATION: u32 = 2;
/// A closure with more variables than this is not followed, and one with more than `MOST_NESTED_HOLES`
/// is followed without the closures in it.
const MOST_HOLES: usize = 32;
const MOST_NESTED_HOLES: usize = 8;

/// The variant for a call from `caller`, which gives its module, generation and source. This also qualifies the
/// arguments that `meta_predicate` names, and adds the holes.
pub fn variant(out: &mut Writer<'_>, id: PredicateId, arguments: &mut Arguments, caller: Variant) -> Variant {
    let (program, module) = (out.program, caller.context.unwrap_or(Atom::OPAQUE));
    let (predicate, is_model) = (&program.predicates[id], program.is_model(id));
    // Only a model's variant belongs to one clause, in which its terms can keep their places.
    let keeps_spans = is_model && (out.settings.keeps_terms || caller.source.is_some()) || out.settings.is_for_flows;
    let (mut variant, mut holes) = (Variant::default(), Arguments::new());
    for position in 0..arguments.len() {
        let is_declared = !is_model && !predicate.has_uncertain_roles && predicate.takes_code(position);
        let mut closure = out.stable_closure(arguments[position]);
        let is_followed = (is_model || !out.settings.keeps_terms || out.settings.is_for_flows)
            && out.may_be_closure(closure)
            && out.is_small(closure)
            && out.uses.is_called(program, (id, position));
        if is_declared {
            arguments[position] = qualified(out, arguments[position], module);
            closure = if is_followed { qualified(out, closure, module) } else { closure };
        }
        if !is_followed {
            continue;
        }
        let (expanded, is_nested) = out.with_known_closures(closure);
        if is_nested && caller.generation < LAST_GENERATION && out.variables_in(expanded).len() <= MOST_NESTED_HOLES {
            (closure, variant.generation) = (expanded, caller.generation + 1);
        } else if out.variables_in(closure).len() > MOST_HOLES {
            continue;
        }
        variant.generation = variant.generation.max(caller.generation);
        variant.closures.push((position as u32, template(out, closure, &mut holes, keeps_spans)));
    }
    let has_closures = is_model && !variant.closures.is_empty();
    arguments.extend_from_slice(&holes);
    // What a model calls or changes depends on the goal that it runs for.
    let is_plain =
        || program.builtin(predicate.name, predicate.arity).is_some_and(|it| it.has(Flag::Pure) && !it.takes_code());
    let is_apart = is_model && (out.flows().is_some() || out.settings.is_for_flows) && !is_plain();
    let (context, source) =
        (caller.context.filter(|_| has_closures || is_apart), caller.source.filter(|_| has_closures));
    let site = out.flows().and(out.site()).filter(|_| is_apart);
    Variant { context, source, site, holes: holes.len() as u32, ..variant }
}

/// Replaces each meta-argument by a variable that is the argument with or without its module.
pub fn qualify_possibly<'p>(out: &mut impl Caller<'p>, predicate: &Predicate, arguments: &mut [TermId], module: Atom) {
    for (_, argument) in arguments.iter_mut().enumerate().filter(|it| predicate.takes_code(it.0)) {
        let (forms, passed) = ([*argument, qualified(out, *argument, module)], out.new_variable());
        out.any_of(&forms, &|out, form| out.unify(passed, form));
        *argument = passed;
    }
}

/// The term as a meta-predicate receives it. A variable may be qualified already.
fn qualified(out: &mut Writer<'_>, term: TermId, module: Atom) -> TermId {
    let is_qualified = matches!(out.terms.functor(out.unaliased(term)), Some((Atom::COLON, [_, _])));
    if let Some((Atom::COLON, &[_, inner])) = out.terms.functor(out.unaliased(term)) {
        // Systems differ on whether the outer of two qualifiers stays.
        let is_plain = out.terms.functor(out.unaliased(inner)).is_some_and(|(name, _)| name != Atom::COLON);
        if is_plain {
            return term;
        }
    }
    let qualifier = if module == Atom::OPAQUE { out.opaque(&[]) } else { out.atom(module) };
    if out.as_variable(term).is_none() && !is_qualified {
        out.terms.compound(Atom::COLON, &[qualifier, term], Span::default())
    } else if out.settings.is_for_flows {
        let passed = out.new_variable();
        out.typed(builtins::lookup("$qualify", 3).expect("it is described"), &[qualifier, term, passed]);
        passed
    } else {
        out.opaque(&[term])
    }
}

fn template(out: &Writer<'_>, closure: TermId, holes: &mut Arguments, keeps_spans: bool) -> Vec<(Node, Span)> {
    let (mut nodes, mut pending) = (Vec::new(), vec![closure]);
    while let Some(part) = pending.pop().map(|part| out.unaliased(part)) {
        let span = if keeps_spans || out.is_from_model(part) { out.terms.span(part) } else { Span::default() };
        pending.extend(out.terms.arguments(part).iter().rev());
        nodes.push(match out.terms.node(part) {
            node @ (Node::Atom(_) | Node::Integer(_)) => (node, span),
            Node::Compound { name, arity, .. } => (Node::Compound { name, arity, first_argument: 0 }, span),
            node => {
                let index = holes.iter().position(|&hole| out.terms.node(hole) == node).unwrap_or(holes.len());
                holes.extend((index == holes.len()).then_some(part));
                (Node::Var(index as u32), Span::default())
            }
        });
    }
    nodes
}

/// Tells a variant's clause what the closures among its head's arguments are.
pub fn receive(out: &mut Writer<'_>, variant: &Variant, head: &[TermId]) {
    let holes: Arguments = (0..variant.holes).map(|index| out.argument(head.len() as u32 + index)).collect();
    for (position, nodes) in &variant.closures {
        let mut built = Vec::new();
        for &(node, span) in nodes.iter().rev() {
            let term =
                if let Node::Var(it) = node { holes[it as usize] } else { out.terms.add_over(node, span, &mut built) };
            built.push(term);
        }
        for (variable, closure) in out.terms.matches(head[*position as usize], built[0]) {
            if out.terms.functor(closure).is_some() {
                out.variables.learn(variable, closure);
            }
        }
    }
}
