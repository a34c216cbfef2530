//! The types of arithmetic expressions, and what comparing them tests.

use super::course::Course;
use super::heap::{Heap, Id, Node};
use super::machine::Machine;
use super::trace::Clash;
use super::values::{Origin, Outcomes, Test, Value};
use crate::builtins::{Descriptor, Function, Sort};
use crate::types::{Kinds, Symbol, Type};

/// A larger expression is just some number.
const MOST_NODES: u32 = 200;

/// The result of an expression.
#[derive(Clone, Copy)]
struct Number {
    kinds: Kinds,
    /// Set if evaluating it again gives the same.
    value: Option<Value>,
}

const ANY_NUMBER: Number = Number { kinds: Kinds::NUMBER, value: None };

/// What an evaluation has met.
#[derive(Default)]
struct Evaluation {
    nodes: u32,
    /// The type of the first part that is wrong, and what it should be.
    wrong: Option<(Type, &'static str)>,
}

impl Machine<'_, '_> {
    /// `is/2`
    pub fn assign(
        &mut self,
        builtin: &'static Descriptor,
        result: Id,
        expression: Id,
        heap: &mut Heap,
        course: &mut Course,
    ) -> bool {
        let Some([number]) = self.evaluate(builtin, [(1, expression)], heap) else { return false };
        let number = heap.add(Node::Leaf(self.solver.tables.types.of_kinds(number.kinds), number.value));
        heap.unify(number, result, &mut self.solver.tables, course)
    }

    pub fn compare_numbers(
        &mut self,
        builtin: &'static Descriptor,
        [left, right]: [Id; 2],
        outcomes: Outcomes,
        heap: &mut Heap,
        course: &mut Course,
    ) -> bool {
        let Some([left, right]) = self.evaluate(builtin, [(0, left), (1, right)], heap) else { return false };
        let values = &self.solver.tables.values;
        course.require(left.value.zip(right.value).map(|it| Test::comparison(values, it.into(), true, outcomes)));
        true
    }

    /// The expressions come with their positions. `None` if one has a new variable.
    fn evaluate<const N: usize>(
        &mut self,
        builtin: &'static Descriptor,
        all: [(usize, Id); N],
        heap: &mut Heap,
    ) -> Option<[Number; N]> {
        let mut clash = None;
        let numbers = all.map(|(position, expression)| {
            let mut evaluation = Evaluation::default();
            let number = self.number(expression, heap, &mut evaluation);
            clash = clash.or(evaluation.wrong.map(|(found, wanted)| Clash { position, found, wanted }));
            number
        });
        // The run goes on after a clash, since another system may have more functions than we know of.
        self.record_builtin(builtin, clash);
        all.iter().all(|it| heap.narrow(it.1, Type::GROUND, &mut self.solver.tables)).then_some(numbers)
    }

    fn number(&mut self, term: Id, heap: &Heap, evaluation: &mut Evaluation) -> Number {
        evaluation.nodes += 1;
        let (symbol, first) = match heap.find(term).1 {
            Node::Leaf(of, value) if self.solver.tables.types[of].has_only(Kinds::NUMBER) => {
                return Number { kinds: self.solver.tables.types[of].touched_kinds(), value };
            }
            Node::Term(Symbol::Integer(_), _) => {
                return Number { kinds: Kinds::INTEGER, value: self.value_of(term, heap) };
            }
            Node::Term(symbol, first) if evaluation.nodes < MOST_NODES => (symbol, first),
            Node::Leaf(of, value) => {
                return Number { value: value.filter(|&it| self.is_steady(it)), ..self.of_type(of, evaluation) };
            }
            _ => return ANY_NUMBER,
        };
        let (Some(function), Symbol::Atom(name) | Symbol::Functor(name, _)) = (self.function(symbol), symbol) else {
            let of = heap.type_of(term, &mut self.solver.tables);
            return self.of_type(of, evaluation);
        };
        let operands =
            (first..).take(function.operand_count(symbol.arity())).map(|it| self.number(it, heap, evaluation));
        let (operands, tables) = (operands.collect::<smallvec::SmallVec<[_; 3]>>(), &mut self.solver.tables);
        if function == Function::OfIntegers && operands.iter().any(|it| it.kinds == Kinds::FLOAT) {
            evaluation.wrong.get_or_insert((tables.types.of_kinds(Kinds::FLOAT), "an integer"));
        }
        let kinds = result_of(function, operands.iter().map(|it| it.kinds));
        let values = match operands[..] {
            _ if matches!(function, Function::Varying(_)) => None,
            [only] => only.value.map(|it| [Some(it), None]),
            [left, right] => left.value.and(right.value).map(|_| [left.value, right.value]),
            _ => None,
        };
        let value =
            values.and_then(|values| tables.values.name(Origin::Result(name, values), tables.types.of_kinds(kinds)));
        Number { kinds, value }
    }

    /// Whether the value is an expression that gives the same number each time, as `random(9)` would not.
    fn is_steady(&self, value: Value) -> bool {
        let (tables, normaliser) = (&self.solver.tables, self.solver.normaliser);
        tables.types.is_ground(tables.values.type_of(value)) && {
            let survey = normaliser.entries.survey(normaliser.program);
            !(survey.passes_impure_functions || survey.makes_names || survey.calls_unknown_predicates)
        }
    }

    /// An expression of which only the type is known.
    fn of_type(&mut self, of: Type, evaluation: &mut Evaluation) -> Number {
        if !self.may_be_expression(of, true) {
            evaluation.wrong.get_or_insert((of, "a number"));
        }
        ANY_NUMBER
    }

    fn may_be_expression(&self, of: Type, looks_deeper: bool) -> bool {
        let types = &self.solver.tables.types;
        let is_expression = |(symbol, parts): (Symbol, &[Type])| match symbol {
            Symbol::Integer(_) => true,
            // `[X]` is the code of a character.
            Symbol::CONS => {
                types[parts[1]].kinds.contains(Kinds::NIL)
                    && types[parts[0]].touched_kinds().intersects(Kinds::INTEGER | Kinds::ATOM)
            }
            _ => match self.function(symbol) {
                Some(Function::Varying(_)) => true,
                Some(_) => !looks_deeper || parts.iter().all(|&part| self.may_be_expression(part, false)),
                None => self.is_declared_function(symbol),
            },
        };
        !(types[of].kinds - Kinds::NIL - Kinds::BLOB).is_empty() || types[of].alternatives().any(is_expression)
    }

    fn function(&self, symbol: Symbol) -> Option<Function> {
        let (Symbol::Atom(name) | Symbol::Functor(name, _)) = symbol else { return None };
        Function::named(self.solver.normaliser.program.text(name), symbol.arity())
            .filter(|_| !self.is_declared_function(symbol))
    }

    fn is_declared_function(&self, symbol: Symbol) -> bool {
        let (Symbol::Atom(name) | Symbol::Functor(name, _)) = symbol else { return false };
        self.solver.normaliser.program.functions.contains(&(name, symbol.arity() as u32))
    }
}

/// The kinds of number that the function gives for operands of these kinds.
pub fn result_of(function: Function, operands: impl Iterator<Item = Kinds> + Clone) -> Kinds {
    let any = operands.clone().fold(Kinds::empty(), Kinds::union);
    let exact = if any.contains(Kinds::RATIONAL) { any | Kinds::INTEGER } else { any };
    let has_float = operands.clone().any(|it| it == Kinds::FLOAT);
    match function {
        Function::Integer | Function::OfIntegers | Function::Varying(Some(Sort::Integer)) => Kinds::INTEGER,
        Function::Float | Function::Varying(Some(_)) => Kinds::FLOAT,
        Function::Contagious if has_float => Kinds::FLOAT,
        Function::Quotient if operands.clone().next() == Some(Kinds::FLOAT) => Kinds::FLOAT,
        Function::Contagious | Function::Same => exact,
        // The floats `inf` and `nan` stay as they are.
        Function::Rounding => Kinds::INTEGER | any & Kinds::FLOAT,
        Function::Quotient | Function::Number | Function::Varying(None) => Kinds::NUMBER,
    }
}
