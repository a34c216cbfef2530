//! Names for the terms that alternatives have in common, so that a test in one clause can be held against another's.

use indexmap::IndexMap;

use crate::syntax::Atom;
use crate::types::{Symbol, Type};

/// A term that was bound before the alternatives began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Argument(u32),
    /// An argument of a value that has this root.
    Part(Value, Symbol, u32),
    /// A term at a disjunction, by a number of its own.
    Local(u32),
    /// The result of an arithmetic function.
    Result(Atom, [Option<Value>; 2]),
    Constant(Symbol),
}

#[derive(Default)]
pub struct Values(IndexMap<(Origin, Type), (), ahash::RandomState>);

impl Values {
    /// `None` if the term may be unbound, since each alternative could then bind it differently.
    pub fn name(&mut self, origin: Origin, of: Type) -> Option<Value> {
        (of != Type::ANY).then(|| Value(self.0.insert_full((origin, of), ()).0 as u32))
    }

    pub fn new_local(&mut self, of: Type) -> Option<Value> {
        self.name(Origin::Local(self.0.len() as u32), of)
    }

    fn key(&self, value: Value) -> (Origin, Type) {
        *self.0.get_index(value.0 as usize).expect("it was named here").0
    }

    /// As it was when the alternatives began.
    pub fn type_of(&self, value: Value) -> Type {
        self.key(value).1
    }

    pub fn integer(&self, value: Value) -> Option<i32> {
        if let Origin::Constant(Symbol::Integer(integer)) = self.key(value).0 { Some(integer) } else { None }
    }
}

bitflags::bitflags! {
    /// How two terms may compare.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Outcomes: u8 {
        const LESS = 1;
        const EQUAL = 2;
        const GREATER = 4;
        /// One is the float `nan`.
        const UNORDERED = 8;
    }
}

impl Outcomes {
    pub fn mirrored(self) -> Outcomes {
        let is_one_sided = self.contains(Outcomes::LESS) != self.contains(Outcomes::GREATER);
        if is_one_sided { self ^ (Outcomes::LESS | Outcomes::GREATER) } else { self }
    }
}

/// Two values, compared as numbers or else in the standard order. A constant comes second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub sides: [Value; 2],
    pub is_arithmetic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Whether the value has the type.
    Has(Value, Type, bool),
    Compares(Comparison, Outcomes),
}

impl Test {
    pub fn comparison(values: &Values, [left, right]: [Value; 2], is_arithmetic: bool, outcomes: Outcomes) -> Test {
        let rank = |value| (values.integer(value).is_some(), value);
        let (sides, outcomes) =
            if rank(left) <= rank(right) { ([left, right], outcomes) } else { ([right, left], outcomes.mirrored()) };
        Test::Compares(Comparison { sides, is_arithmetic }, outcomes)
    }

    pub fn negated(self) -> Test {
        match self {
            Test::Has(value, of, holds) => Test::Has(value, of, !holds),
            Test::Compares(comparison, outcomes) => Test::Compares(comparison, !outcomes),
        }
    }
}
