//! Type tests and comparisons of terms.

use super::course::Course;
use super::heap::{Heap, Id, Node};
use super::machine::Machine;
use super::values::{Origin, Outcomes, Test, Value};
use crate::domains::Property;
use crate::types::{Kinds, Type};

impl Machine<'_, '_> {
    pub fn assume(&mut self, term: Id, property: Property, heap: &mut Heap, course: &mut Course) -> bool {
        let types = &mut self.solver.tables.types;
        let wanted = match (property, heap.find(term).1) {
            (Property::Free, Node::New) => return true,
            (Property::Free, node) => {
                course.require(None);
                return matches!(node, Node::Leaf(Type::ANY, _));
            }
            (Property::Ground, _) => Type::GROUND,
            (Property::Bound, _) => Type::NONVAR,
            (Property::Atomic, _) => types.of_kinds(Kinds::ATOMIC),
            (Property::Compound, _) => types.with_cells(Kinds::ANY_COMPOUND),
        };
        self.type_test(term, [wanted; 2], heap, course)
    }

    /// A test that all terms of the first type pass, and no terms but those of the second.
    pub fn type_test(&mut self, term: Id, [sure, possible]: [Type; 2], heap: &mut Heap, course: &mut Course) -> bool {
        let (node, tables) = (heap.find(term).1, &mut self.solver.tables);
        let old = heap.type_of(term, tables);
        if tables.types.is_subset(old, sure) {
            return true;
        }
        // A test that looks past the root may change its mind as the term is bound.
        let is_shallow = tables.types.with_arguments(possible, Type::ANY) == possible;
        let value = if let Node::Leaf(_, value) = node { value } else { None };
        let value = value.filter(|&it| is_shallow || tables.types.is_ground(tables.values.type_of(it)));
        let is_exact = tables.types.meet(old, sure) == tables.types.meet(old, possible);
        course.require(value.filter(|_| is_exact).map(|value| Test::Has(value, sure, true)));
        node != Node::New && heap.narrow(term, possible, tables)
    }

    /// `==`
    pub fn identical(&mut self, [left, right]: [Id; 2], heap: &mut Heap, course: &mut Course) -> bool {
        let ([one, other], tables) = ([left, right].map(|it| heap.find(it)), &mut self.solver.tables);
        if one.0 == other.0 || one.1 == Node::New || other.1 == Node::New {
            return one.0 == other.0;
        }
        let mut types = [left, right].map(|it| heap.type_of(it, tables));
        types.sort_by_key(|&it| !tables.types[it].is_constant());
        let is_constant = tables.types[types[0]].is_constant();
        // Here it is the same as `=`.
        if types.iter().all(|&it| tables.types.is_ground(it)) || is_constant && types[1] != Type::ANY {
            return heap.unify(left, right, tables, course);
        }
        course.require(None);
        heap.unify(left, right, tables, &mut Course::default())
    }

    /// `\+ Step`
    pub fn negation(
        &mut self,
        heap: &Heap,
        course: &mut Course,
        step: impl FnOnce(&mut Self, &mut Heap, &mut Course) -> bool,
    ) -> bool {
        let mut inner = Course::default();
        self.solver.work += heap.nodes.len() as u64 / 16;
        if !step(self, &mut heap.clone(), &mut inner) {
            return true;
        }
        course.then(inner.negated());
        !inner.is_sure()
    }

    /// `@<` and its like.
    pub fn ordered(&mut self, sides: [Id; 2], outcomes: Outcomes, heap: &Heap, course: &mut Course) {
        let sides = sides.map(|side| self.value_of(side, heap));
        course.require(self.solver.tables.order_test(sides, outcomes));
    }

    pub fn value_of(&mut self, term: Id, heap: &Heap) -> Option<Value> {
        let tables = &mut self.solver.tables;
        match heap.find(term).1 {
            Node::Leaf(_, value) => value,
            Node::Term(constant, _) if constant.arity() == 0 => {
                tables.values.name(Origin::Constant(constant), tables.types.with_root(constant))
            }
            _ => None,
        }
    }
}
