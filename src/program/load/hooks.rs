//! Calling `term_expansion` and `goal_expansion`, with two arguments or with four.

use smallvec::SmallVec;

use super::builder::Place;
use super::evaluator::{Query, Stuck};
use super::load_time::{LoadTime, STEPS};
use crate::program::Program;
use crate::program::lookup::Key;
use crate::syntax::{Atom, Node, Span, TermId};

pub enum Outcome {
    Fails,
    Gives {
        result: TermId,
        /// Of the clause, with those that the result adds.
        variable_count: u32,
        /// What it was given, with the bindings that it has made.
        given: TermId,
    },
    Stuck(Key, Stuck),
}

/// The modules whose hooks apply to a term in `module`, in order. None if no hook of this name was ever written.
pub fn modules(program: &Program, module: Atom, name: &str) -> SmallVec<[Atom; 4]> {
    let mut modules = SmallVec::new();
    if program.atoms.get(name).is_some() {
        let known = program.modules.get(&module);
        let around = known.iter().flat_map(|it| &it.bases).copied().chain([Atom::USER, Atom::SYSTEM]);
        for module in [module].into_iter().chain(around.filter(|_| known.is_none_or(|it| !it.is_installed))) {
            modules.extend((!modules.contains(&module)).then_some(module));
        }
    }
    modules
}

/// The first answer of a module's hook for a term, whose clause has so many variables.
pub fn call(
    loader: &mut impl LoadTime,
    place: Place,
    (module, name): (Atom, &str),
    (term, own): (TermId, u32),
    variable_names: &[(u32, Atom)],
) -> Outcome {
    let name = loader.program().atoms.intern(name);
    for arity in [4, 2] {
        let (key, (program, _, evaluator)) = ((module, name, arity), loader.parts());
        if !evaluator.may_match(program, key, term) {
            continue;
        }
        let (terms, span) = (program.terms_mut().0, Span::default());
        let [result, layout, new_layout] = [0, 1, 2].map(|offset| terms.variable(own + offset));
        let arguments: &[TermId] = if arity == 2 { &[term, result] } else { &[term, layout, result, new_layout] };
        let (goal, template) =
            (terms.compound(name, arguments, span), terms.compound(Atom::MINUS, &[term, result], span));
        let query = Query { module, goal, template, variable_count: own + 3, steps: STEPS, takes_all: false };
        let evaluation = loader.evaluate(place, query, variable_names);
        let (program, declarations, evaluator) = loader.parts();
        if let Some(answer) = evaluation.answers.first() {
            let (terms, mut variable_count) = (program.terms_mut().0, own);
            let whole = if terms.span(term) == span { place.location.span } else { terms.span(term) };
            let pair = answer.export(terms, &mut variable_count, whole);
            let (given, result) = (terms.arguments(pair)[0], terms.arguments(pair)[1]);
            return Outcome::Gives { result, variable_count, given };
        } else if let Some(stuck) = evaluation.stuck {
            // What the rest of it would have stored counts for the analysis, and for later evaluations.
            evaluator.doubt(goal);
            declarations.starts.add_hook(key);
            return Outcome::Stuck(key, stuck);
        }
    }
    Outcome::Fails
}

/// The arguments of each of the hook's heads that may match the term. `None` if the source has no such head.
pub fn matching_heads(program: &Program, hook: Key, term: TermId) -> Option<Vec<&[TermId]>> {
    let clauses = &program.predicates[*program.names.defined.get(&hook)?].clauses;
    let heads = clauses.iter().map(|&id| program.terms.arguments(program.clauses[id].head));
    let heads: Vec<_> = heads.filter(|arguments| !clash(program, arguments[0], term)).collect();
    (!heads.is_empty()).then_some(heads)
}

/// Whether a head of the hook spells out the name of this directive's goal.
pub fn names_directive(program: &Program, hook: Key, directive: TermId) -> bool {
    let is_spelt = |pattern| program.terms.arguments(pattern).first().is_some_and(|&goal| !program.is_variable(goal));
    matching_heads(program, hook, directive).is_some_and(|heads| heads.iter().any(|arguments| is_spelt(arguments[0])))
}

/// Whether the two have different functors at some place.
fn clash(program: &Program, one: TermId, other: TermId) -> bool {
    let mut pending = vec![(one, other)];
    while let Some((one, other)) = pending.pop() {
        if let (Some((name, ones)), Some((same, others))) = (program.terms.functor(one), program.terms.functor(other)) {
            if (name, ones.len()) != (same, others.len()) {
                return true;
            }
            pending.extend(ones.iter().copied().zip(others.iter().copied()));
        } else if let (Node::Integer(one), Node::Integer(other)) = (program.terms.node(one), program.terms.node(other))
            && one != other
        {
            return true;
        }
    }
    false
}
