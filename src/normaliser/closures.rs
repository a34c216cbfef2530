//! Following closures into predicates. A predicate that is handed a closure whose text we know gets a
//! variant of its own, which takes the closure's variables as more arguments.

use ahash::AHashSet;
use smallvec::SmallVec;

use super::goal::{Arguments, Callee};
use super::primitives::Primitive;
use super::procedure::Variant;
use super::rewriting::MODEL_SPAN;
use super::*;
use crate::program::{Control, PredicateId};
use crate::syntax::{Atom, Node, Span, TermId};

/// A recursion that wraps its closure gets variants for this many wrappings.
const LAST_GENERATION: u32 = 2;
/// A closure with more variables than this is not followed, and one with more than `MOST_NESTED_HOLES`
/// is followed without the closures in it.
const MOST_HOLES: usize = 32;
const MOST_NESTED_HOLES: usize = 8;

/// A closure's text, in prefix order.
pub(super) type Shape = Vec<ShapeCell>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ShapeCell {
    /// One of the added arguments.
    Hole(u32),
    Integer(i64),
    Atom {
        name: Atom,
        from_model: bool,
    },
    Compound {
        name: Atom,
        arity: u32,
        from_model: bool,
    },
}

impl Normaliser<'_> {
    /// Also qualifies the arguments that `meta_predicate` names, and adds the closures' variables.
    pub(super) fn variant_for_closures(&mut self, id: PredicateId, arguments: &mut Arguments, module: Atom) -> Variant {
        let predicate = self.program.predicate(id);
        let is_model = self.program.is_model(id);
        let mut variant =
            Variant { context: (predicate.transparent || is_model).then_some(module), ..Variant::default() };
        let mut holes = Arguments::new();
        for position in 0..arguments.len() {
            if predicate.meta_arguments.is_empty()
                && self.draft.known_trail.is_empty()
                && self.terms.functor(arguments[position]).is_none()
            {
                continue;
            }
            let mut closure = self.known_closure(arguments[position]);
            let is_declared = !is_model && predicate.meta_arguments.contains(&(position as u32));
            let is_followed = self.may_be_closure(closure)
                && self.is_small(closure)
                && (is_declared || self.calls_argument(id, position as u32));
            if is_declared {
                arguments[position] = self.qualified(arguments[position], module);
                closure = self.qualified(closure, module);
            }
            if !is_followed {
                continue;
            }
            self.draft.used_known = false;
            let expanded = self.with_known_closures(closure);
            let is_nested = self.draft.used_known && self.draft.generation < LAST_GENERATION;
            if is_nested && self.variables_in(expanded).len() <= MOST_NESTED_HOLES {
                (closure, variant.generation) = (expanded, self.draft.generation + 1);
            } else if self.variables_in(closure).len() > MOST_HOLES {
                continue;
            }
            variant.generation = variant.generation.max(self.draft.generation);
            variant.closures.push((position as u32, self.shape(closure, &mut holes)));
        }
        if is_model && variant.closures.is_empty() {
            variant.context = None;
        }
        variant.holes = holes.len() as u32;
        arguments.extend(holes);
        variant
    }

    /// The term as a meta-predicate receives it. A variable may be qualified already.
    fn qualified(&mut self, term: TermId, module: Atom) -> TermId {
        if matches!(self.terms.functor(self.unaliased(term)), Some((Atom::COLON, [_, _]))) {
            // Systems differ on whether the outer of two qualifiers stays.
            let inner = self.terms.arguments(self.unaliased(term))[1];
            let is_plain = self.terms.functor(self.unaliased(inner)).is_some_and(|(name, _)| name != Atom::COLON);
            return if is_plain { term } else { self.opaque(&[term]) };
        } else if self.as_variable(term).is_some() {
            return self.opaque(&[term]);
        }
        let qualifier =
            if module == Atom::OPAQUE { self.opaque(&[]) } else { self.terms.add(Node::Atom(module), Span::default()) };
        self.terms.compound(Atom::COLON, &[qualifier, term], Span::default())
    }

    fn shape(&mut self, closure: TermId, holes: &mut Arguments) -> Shape {
        let mut shape = Shape::new();
        let mut pending: Arguments = smallvec::smallvec![closure];
        while let Some(part) = pending.pop() {
            let part = self.unaliased(part);
            let (node, from_model) = (self.terms.node(part), self.is_from_model(part));
            shape.push(match node {
                Node::Atom(name) => ShapeCell::Atom { name, from_model },
                Node::Integer(value) => ShapeCell::Integer(value),
                Node::Compound { name, arity, .. } => {
                    pending.extend(self.terms.arguments(part).iter().rev().copied());
                    ShapeCell::Compound { name, arity, from_model }
                }
                _ => {
                    let index = holes.iter().position(|&hole| self.terms.node(hole) == node).unwrap_or_else(|| {
                        holes.push(part);
                        holes.len() - 1
                    });
                    ShapeCell::Hole(index as u32)
                }
            });
        }
        shape
    }

    /// Tells the clause what the closures among its head's arguments are.
    pub(super) fn receive_closures(&mut self, variant: &Variant, head: &[TermId]) {
        let holes: Arguments = (0..variant.holes).map(|index| self.term_for_slot(head.len() as u32 + index)).collect();
        for (position, shape) in &variant.closures {
            let span = |from_model| if from_model { MODEL_SPAN } else { Span::default() };
            let mut built = Vec::new();
            for &cell in shape.iter().rev() {
                let term = match cell {
                    ShapeCell::Hole(index) => holes[index as usize],
                    ShapeCell::Integer(value) => self.terms.add(Node::Integer(value), Span::default()),
                    ShapeCell::Atom { name, from_model } => self.terms.add(Node::Atom(name), span(from_model)),
                    ShapeCell::Compound { name, arity, from_model } => {
                        let arguments: Arguments = built.drain(built.len() - arity as usize..).rev().collect();
                        self.terms.compound(name, &arguments, span(from_model))
                    }
                };
                built.push(term);
            }
            self.learn_by_matching(head[*position as usize], built[0]);
        }
    }

    fn learn_by_matching(&mut self, pattern: TermId, closure: TermId) {
        let mut pending: SmallVec<[_; 4]> = smallvec::smallvec![(pattern, closure)];
        while let Some((pattern, closure)) = pending.pop() {
            match (self.terms.node(pattern), self.terms.functor(pattern), self.terms.functor(closure)) {
                (Node::Var(variable), _, Some(_)) => self.draft.learn(variable, closure),
                (_, Some((name, patterns)), Some((same, parts))) if name == same && patterns.len() == parts.len() => {
                    pending.extend(patterns.iter().copied().zip(parts.iter().copied()));
                }
                _ => {}
            }
        }
    }

    /// Whether the argument may end up being used as code. This only decides what is worth a variant.
    fn calls_argument(&mut self, id: PredicateId, position: u32) -> bool {
        if let Some(&known) = self.closure_positions.get(&(id, position)) {
            return known;
        }
        let mut seen = AHashSet::from([(id, position)]);
        let mut pending = vec![(id, position)];
        while let Some(place) = pending.pop() {
            let mut passed_on = Vec::new();
            if self.closure_positions.get(&place).copied().unwrap_or_else(|| self.uses_as_code(place, &mut passed_on)) {
                self.closure_positions.insert((id, position), true);
                return true;
            }
            pending.extend(passed_on.into_iter().filter(|&place| seen.insert(place)));
        }
        self.closure_positions.extend(seen.into_iter().map(|place| (place, false)));
        false
    }

    fn uses_as_code(&self, (id, position): (PredicateId, u32), passed_on: &mut Vec<(PredicateId, u32)>) -> bool {
        let (program, terms) = (self.program, &self.program.terms);
        let predicate = program.predicate(id);
        let is_use = |&clause: &_| {
            let clause = program.clause(clause);
            let mut argument = terms.arguments(clause.head)[position as usize];
            if let Some((Atom::COLON, &[_, inner])) = terms.functor(argument) {
                argument = inner;
            }
            let (Some(body), wanted @ Node::Var(_)) = (clause.body, terms.node(argument)) else { return false };
            let mut pending = vec![body];
            while let Some(goal) = pending.pop() {
                let Some((name, arguments)) = terms.functor(goal) else {
                    if terms.node(goal) == wanted {
                        return true;
                    }
                    continue;
                };
                let is_control = !matches!(Control::of(terms, goal), Control::Goal(same) if same == goal);
                let callee =
                    if is_control { Callee::Undefined } else { self.callee(clause.module, name, arguments.len()) };
                match callee {
                    _ if is_control || matches!(name, Atom::COLON | Atom::CARET | Atom::NECK) => {
                        pending.extend(arguments)
                    }
                    Callee::Primitive(Primitive::Lambda) => pending.push(arguments[1]),
                    Callee::Primitive(Primitive::Call | Primitive::Phrase | Primitive::Reflect(_)) => {
                        pending.push(arguments[0])
                    }
                    Callee::Predicate(next) | Callee::Builtin(_, Some(next)) => {
                        for (index, &argument) in (0..).zip(arguments) {
                            if program.predicate(next).meta_arguments.contains(&index) {
                                pending.push(argument);
                            } else if terms.node(argument) == wanted || self.is_closure_over(argument, wanted) {
                                passed_on.push((next, index));
                            }
                        }
                    }
                    _ => {}
                }
            }
            false
        };
        predicate.meta_arguments.contains(&position) || predicate.clauses.iter().any(is_use)
    }

    fn is_closure_over(&self, term: TermId, variable: Node) -> bool {
        self.may_be_closure(term) && self.terms.subterms(term).take(64).any(|part| self.terms.node(part) == variable)
    }
}
