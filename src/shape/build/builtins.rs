//! The built-ins whose descriptors give types. All others reach the builder as the instructions that they stand for.

use super::Builder;
use crate::builtins::{Binds, Descriptor, Function, Gives, Sort};
use crate::reachability::{Field, Label};
use crate::shape::flows::{Class, Level};
use crate::syntax::{Atom, Node, TermId};

fn class(sort: Sort) -> Class {
    match sort {
        Sort::Integer => Class::Integer,
        Sort::Atom => Class::Atom,
        Sort::String => Class::String,
        _ => Class::Number,
    }
}

impl Builder<'_> {
    pub(super) fn typed(&mut self, builtin: &Descriptor, arguments: &[TermId]) {
        for ((&argument, &gives), &binds) in arguments.iter().zip(&builtin.gives).zip(&builtin.binds) {
            match (gives, binds) {
                (Gives::Computed, _) => self.computed(builtin.name, arguments),
                (Gives::Rearranged, _) => {
                    let source = builtin.gives.iter().position(|&it| it == Gives::Elements);
                    self.rearrange(arguments[source.expect("a test checks every row")], argument);
                }
                (Gives::One(sort), _) if sort.is_constant() => self.bind_to(class(sort), argument),
                (Gives::ListOf(sort), _) => {
                    let element = self.made(class(sort));
                    let list = self.list_of(element, Level::Ground, None, None);
                    self.unify_with(list, Level::Ground, argument);
                }
                (_, Binds::Nothing) => {}
                (_, Binds::Atomic) => self.bind_to(Class::Atomic, argument),
                (_, Binds::Ground) => self.bind_to(Class::Ground, argument),
                (_, Binds::Linear | Binds::Any) => self.bind_to_anything(&[argument]),
            }
        }
    }

    fn computed(&mut self, name: &str, arguments: &[TermId]) {
        match (name, arguments) {
            ("is", &[result, expression]) => {
                self.bind_to(if self.is_integral(expression) { Class::Integer } else { Class::Number }, result)
            }
            ("$solutions", &[list, template, tail, _]) => self.solutions(list, template, tail),
            ("arg", &[_, term, argument]) => self.select(term, argument),
            ("length", &[list, _]) => {
                let element = self.vertex();
                let skeleton = self.list_of(element, Level::Open, None, None);
                self.take(skeleton, list);
                self.raise(list, Level::Bound);
            }
            ("functor", &[term, name, _]) => {
                if self.level(term) == Level::Open {
                    self.bind_to_anything(&[term]);
                }
                self.raise(term, Level::Bound);
                self.bind_to(Class::Atomic, name);
            }
            _ => self.bind_to_anything(arguments),
        }
    }

    /// Whether an expression's value is an integer whatever its variables hold.
    fn is_integral(&self, expression: TermId) -> bool {
        let mut pending = vec![expression];
        while let Some(part) = pending.pop() {
            match (self.terms.node(part), self.terms.functor(part)) {
                (Node::Integer(_), _) => {}
                (_, Some((name, operands))) => match Function::named(self.program.text(name), operands.len()) {
                    Some(Function::Integer | Function::OfIntegers) => {}
                    Some(Function::Contagious | Function::Same | Function::Rounding) => pending.extend(operands),
                    _ => return false,
                },
                _ => return false,
            }
        }
        true
    }

    /// The list that `findall/4` makes, when its goal has succeeded.
    fn solutions(&mut self, list: TermId, template: TermId, tail: TermId) {
        let (element, level) = (self.vertex(), self.level(template));
        let tail = Some(tail).filter(|&tail| self.terms.node(tail) != Node::Atom(Atom::NIL));
        self.note_copy_of(template);
        self.unify_with(element, Level::Open, template);
        let found = self.list_of(element, level, tail, None);
        self.unify_with(found, if tail.is_some() { Level::Open } else { level.max(Level::Bound) }, list);
    }

    /// Either list has elements of the other, in some order.
    fn rearrange(&mut self, list: TermId, result: TermId) {
        let level = if self.level(list) == Level::Ground { Level::Ground } else { Level::Open };
        let (spine, element) = (self.vertex(), self.vertex());
        for (position, target) in [element, spine].into_iter().enumerate() {
            let field = self.field(Atom::CONS, 2, position);
            self.graph.add_edge(spine, Label::Take(field), target);
        }
        let given = self.value(list);
        self.flow(given, spine);
        let arranged = self.list_of(element, level, None, None);
        self.take(arranged, list);
        self.unify_with(arranged, level.max(Level::Bound), result);
    }

    /// `arg/3`
    fn select(&mut self, term: TermId, argument: TermId) {
        let level = if self.level(term) == Level::Ground { Level::Ground } else { Level::Open };
        let (whole, part) = (self.value(term), self.vertex());
        self.graph.add_edge(whole, Label::Take(Field::ANY), part);
        if level != Level::Ground {
            let filled = self.vertex();
            self.graph.add_edge(part, Label::Put(Field::ANY), filled);
            self.take(filled, term);
        }
        self.unify_with(part, level, argument);
    }
}
