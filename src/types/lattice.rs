//! Inclusion, union and intersection.

use smallvec::{SmallVec, smallvec};

use super::{Kinds, Limits, Rule, Symbol, Type, Types};
use crate::gather::Gather;

/// A union or an intersection that needs more rules than this, or a union with more roots in one, is approximated.
const LARGEST_PRODUCT: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Join,
    Meet,
}

impl Types {
    /// Whether each term of `part` is one of `whole`.
    #[inline]
    pub fn is_subset(&mut self, part: Type, whole: Type) -> bool {
        self.is_plainly_subset(part, whole).unwrap_or_else(|| {
            self.subsets.get(&(part, whole)).copied().unwrap_or_else(|| {
                let holds = self.compare(part, whole);
                self.subsets.insert((part, whole), holds);
                holds
            })
        })
    }

    #[inline]
    fn is_plainly_subset(&self, part: Type, whole: Type) -> Option<bool> {
        match (part, whole) {
            _ if part == whole => Some(true),
            (Type::NONE, _) | (_, Type::ANY) => Some(true),
            (Type::ANY, _) | (_, Type::NONE) => Some(false),
            (_, Type::NONVAR) => Some(true),
            (_, Type::GROUND) => Some(self.is_ground(part)),
            _ => (!self[whole].kinds.contains(self[part].kinds)).then_some(false),
        }
    }

    /// A pair that comes up again is assumed to hold.
    fn compare(&self, part: Type, whole: Type) -> bool {
        let (mut pairs, mut next): (SmallVec<[_; 16]>, _) = (smallvec![(part, whole)], 0);
        while let Some(&(part, whole)) = pairs.get(next) {
            next += 1;
            for (symbol, arguments) in self[part].alternatives() {
                let Some(others) = self[whole].arguments_of(symbol) else { return false };
                for pair in arguments.iter().copied().zip(others) {
                    match self.is_plainly_subset(pair.0, pair.1) {
                        Some(false) => return false,
                        None if !pairs.contains(&pair) => pairs.push(pair),
                        _ => {}
                    }
                }
            }
        }
        true
    }

    /// Holds the terms of both. `f(a,1)` and `f(b,2)` also give `f(a,2)`.
    #[inline]
    pub fn join(&mut self, one: Type, other: Type) -> Type {
        self.combine(Operation::Join, one, other)
    }

    /// Holds the terms that both hold.
    #[inline]
    pub fn meet(&mut self, one: Type, other: Type) -> Type {
        self.combine(Operation::Meet, one, other)
    }

    pub fn are_disjoint(&mut self, one: Type, other: Type) -> bool {
        self.meet(one, other) == Type::NONE
    }

    #[inline]
    fn combine(&mut self, operation: Operation, one: Type, other: Type) -> Type {
        self.known(operation, one, other).unwrap_or_else(|| {
            let result = self.product(operation, one, other).unwrap_or_else(|| match operation {
                Operation::Join => self.widen(one, other, Limits::USUAL),
                Operation::Meet => one,
            });
            self.combined.insert((operation, one, other), result);
            result
        })
    }

    #[inline]
    fn known(&mut self, operation: Operation, one: Type, other: Type) -> Option<Type> {
        let (smaller, larger) = match () {
            () if self.is_subset(one, other) => (one, other),
            () if self.is_subset(other, one) => (other, one),
            () => return self.combined.get(&(operation, one, other)).copied(),
        };
        Some(if operation == Operation::Join { larger } else { smaller })
    }

    /// One rule for each pair of rules. `None` if that is too many.
    fn product(&mut self, operation: Operation, one: Type, other: Type) -> Option<Type> {
        let (mut pairs, mut draft): (SmallVec<[_; 8]>, _) = (smallvec![(one, other)], Vec::new());
        while let Some(&(one, other)) = pairs.get(draft.len()) {
            let (left, right) = (self[one].clone(), self[other].clone());
            let mut symbols: SmallVec<[Symbol; 8]> = left.symbols.iter().chain(&right.symbols).copied().gather();
            symbols.sort_unstable();
            symbols.dedup();
            if operation == Operation::Join && symbols.len() > LARGEST_PRODUCT {
                return None;
            }
            let mut rule = Rule::of(if operation == Operation::Join {
                left.kinds | right.kinds
            } else {
                left.kinds & right.kinds
            });
            for symbol in symbols {
                match (left.arguments_of(symbol), right.arguments_of(symbol), operation) {
                    (.., Operation::Join) if rule.kinds.intersects(symbol.kind()) => {
                        let listed = [&left, &right].into_iter().filter_map(|it| it.listed(symbol)).flatten();
                        if listed.into_iter().any(|&argument| !self.is_ground(argument)) {
                            rule.kinds |= Kinds::COMPOUND;
                        }
                    }
                    (Some(left), Some(right), _) => {
                        let reference = |pair: (Type, Type)| {
                            self.known(operation, pair.0, pair.1).unwrap_or_else(|| {
                                Type::drafted(pairs.iter().position(|&it| it == pair).unwrap_or_else(|| {
                                    pairs.push(pair);
                                    pairs.len() - 1
                                }))
                            })
                        };
                        rule.push(symbol, left.into_iter().zip(right).map(reference));
                    }
                    (Some(only), _, Operation::Join) | (_, Some(only), Operation::Join) => rule.push(symbol, only),
                    _ => {}
                }
            }
            draft.push(rule);
            if pairs.len() > LARGEST_PRODUCT {
                return None;
            }
        }
        Some(self.add_draft(draft))
    }
}
