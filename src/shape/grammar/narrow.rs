//! The terms that both a grammar and a type allow.
//!
//! The graph follows single constants and places, but mixes a predicate's callers and loses what passes through most
//! built-ins. The types keep those apart.

use indexmap::IndexSet;

use super::infer::{MOST_FUNCTORS, folded};
use super::{Alternative, Grammar};
use crate::builtins::Sort;
use crate::program::Program;
use crate::shape::flows::{Class, Level, Symbol};
use crate::types::{self, Kinds, Type, Types};
use crate::typing::type_of_sort;

/// Each with the least class that has it.
const CONSTANTS: [(Kinds, Symbol); 7] = [
    (Kinds::INTEGER, Symbol::Class(Class::Integer)),
    (Kinds::FLOAT, Symbol::Class(Class::Number)),
    (Kinds::RATIONAL, Symbol::Class(Class::Number)),
    (Kinds::ATOM, Symbol::Class(Class::Atom)),
    (Kinds::STRING, Symbol::Class(Class::String)),
    (Kinds::BLOB, Symbol::Class(Class::Atomic)),
    (Kinds::NIL, Symbol::NIL),
];

struct Product<'a> {
    program: &'a Program,
    types: &'a mut Types,
    /// By new rule: the old one, unless only the type knows the term, and the type.
    pairs: IndexSet<(Option<usize>, Type), ahash::RandomState>,
}

impl Grammar {
    /// It stays as it is if the result would be long.
    pub fn narrowed(self, program: &Program, types: &mut Types, of: Type) -> Grammar {
        let pairs = IndexSet::from_iter([(Some(0), types.outline(of))]);
        let (mut product, mut rules) = (Product { program, types, pairs }, Vec::new());
        let unknown = [(Symbol::Class(Class::Any), Vec::new())];
        while let Some(&(rule, of)) = product.pairs.get_index(rules.len()) {
            rules.push(product.rule(rule.map_or(&unknown[..], |it| &self.rules[it]), of));
        }
        let narrowed = Grammar { rules, ..self }.minimised();
        let functors = narrowed.rules.iter().flatten().filter(|it| !it.1.is_empty()).count();
        if functors > MOST_FUNCTORS { self } else { narrowed }
    }
}

/// The types of the arguments, if the type has terms with this root. A class is not looked into.
pub(in crate::shape) fn admitted(types: &Types, of: Type, symbol: Symbol) -> Option<Vec<Type>> {
    let root = match symbol {
        Symbol::Integer(value) if let Ok(small) = value.try_into() => types::Symbol::Integer(small),
        Symbol::Atom(name) => types::Symbol::Atom(name),
        Symbol::Functor(name, arity) => types::Symbol::Functor(name, arity),
        Symbol::Class(_) => return Some(Vec::new()),
        _ => return types[of].touched_kinds().intersects(Kinds::ATOMIC).then(Vec::new),
    };
    types[of].arguments_of(root).map(|it| it.to_vec())
}

impl Product<'_> {
    fn rule(&mut self, old: &[Alternative], of: Type) -> Vec<Alternative> {
        let (mut classes, mut new) = (Vec::new(), Vec::new());
        for (symbol, arguments) in old {
            if let Symbol::Class(class) = *symbol {
                classes.extend((class != Class::Var || of == Type::ANY).then_some(class));
            } else if let Some(parts) = admitted(self.types, of, *symbol) {
                let pairs = arguments.iter().zip(parts).map(|(&rule, of)| self.pairs.insert_full((Some(rule), of)).0);
                new.push((*symbol, pairs.collect()));
            }
        }
        self.add_classes(&classes, of, &mut new);
        let symbols = folded(new.iter().map(|it| it.0).collect(), Level::Open);
        symbols
            .into_iter()
            .map(|symbol| new.iter().find(|it| it.0 == symbol).cloned().unwrap_or((symbol, vec![])))
            .collect()
    }

    /// Where the grammar has only classes, the type may have the structure.
    fn add_classes(&mut self, classes: &[Class], of: Type, new: &mut Vec<Alternative>) {
        let mut common = Type::NONE;
        for &class in classes {
            let whole = self.type_of(class);
            let both = self.types.meet(whole, of);
            let rule = &self.types[both];
            // A rule has one alternative for each functor.
            let is_taken = |it: &types::Symbol| it.arity() > 0 && new.iter().any(|other| other.0 == symbol_of(*it));
            if both == whole || rule.kinds.intersects(Kinds::ANY_COMPOUND) || rule.symbols().iter().any(is_taken) {
                let class = match class {
                    Class::Any | Class::Nonvar if self.types.is_ground(both) => Class::Ground,
                    Class::Any if both != Type::ANY => Class::Nonvar,
                    _ => class,
                };
                new.push((Symbol::Class(class), Vec::new()));
            } else {
                common = self.types.join(common, both);
            }
        }
        let rule = &self.types[common];
        new.extend(CONSTANTS.iter().filter(|it| rule.kinds.contains(it.0)).map(|it| (it.1, Vec::new())));
        for (symbol, parts) in rule.alternatives() {
            new.push((symbol_of(symbol), parts.iter().map(|&it| self.pairs.insert_full((None, it)).0).collect()));
        }
    }

    fn type_of(&mut self, class: Class) -> Type {
        let sort = match class {
            Class::Var | Class::Any => return Type::ANY,
            Class::Ground => return Type::GROUND,
            Class::Nonvar => Sort::Term,
            Class::Integer => Sort::Integer,
            Class::Number => Sort::Number,
            Class::Atom => Sort::Atom,
            Class::String => Sort::String,
            Class::Atomic => Sort::Atomic,
            Class::Compound => Sort::Compound,
        };
        type_of_sort(self.program, self.types, sort)
    }
}

fn symbol_of(symbol: types::Symbol) -> Symbol {
    match symbol {
        types::Symbol::Integer(value) => Symbol::Integer(value.into()),
        types::Symbol::Atom(name) => Symbol::Atom(name),
        types::Symbol::Functor(name, arity) => Symbol::Functor(name, arity),
    }
}
