//! What the modes say of one call pattern, in the terms of types.

use super::{Modes, TypeList};
use crate::domains::{Facts, VarSet};
use crate::solver::Unknown;
use crate::types::{Kinds, Type, Types};

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub call: TypeList,
    pub success: Option<TypeList>,
    /// The arguments that are unbound at the call and occur nowhere else in it.
    pub new: VarSet,
    /// The same for the arguments of arguments: the position of an argument, and a position in it.
    pub new_parts: Vec<(u32, u32)>,
    /// The arguments of which that holds at the success.
    pub untouched: VarSet,
}

impl Signature {
    pub fn of(types: &mut Types, modes: &dyn Modes, activation: Unknown) -> Signature {
        let (arity, call, success) = modes.pattern(activation);
        let mut types_of = |facts: &Facts| (0..arity).map(|x| type_of_mode(types, facts, x)).collect();
        Signature {
            call: types_of(&call),
            success: success.as_deref().map(types_of),
            new: new_variables(&call, arity),
            new_parts: if call.bound.is_empty() { Vec::new() } else { modes.new_parts(activation) },
            untouched: success.map(|facts| new_variables(&facts, arity)).unwrap_or_default(),
        }
    }
}

/// Those of so many variables that are unbound and occur in no other.
pub fn new_variables(facts: &Facts, count: u32) -> VarSet {
    facts.free.iter().filter(|&x| (0..count).all(|y| x == y || !facts.may_share(x, y))).collect()
}

/// The terms that the facts allow a variable.
fn type_of_mode(types: &mut Types, facts: &Facts, x: u32) -> Type {
    match () {
        () if facts.atomic.contains(x) => types.of_kinds(Kinds::ATOMIC),
        () if facts.is_ground(x) => Type::GROUND,
        () if facts.is_bound(x) => Type::NONVAR,
        () => Type::ANY,
    }
}
