//! The alternatives at the root of a type.

use smallvec::SmallVec;

use super::Type;
use crate::gather::{Gather, PushAll};
use crate::syntax::Atom;

bitflags::bitflags! {
    /// Whole classes of terms. A list cell is in none of them, so that lists are always told from other compounds.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Kinds: u16 {
        const VAR = 1;
        const INTEGER = 2;
        const FLOAT = 4;
        /// Other than integers.
        const RATIONAL = 8;
        /// Other than `[]`.
        const ATOM = 16;
        const STRING = 32;
        /// A stream, a clause reference or the like.
        const BLOB = 64;
        const NIL = 128;
        const GROUND_COMPOUND = 256;
        /// Those with variables too. It is never set without `GROUND_COMPOUND`.
        const COMPOUND = 512;
    }
}

impl Kinds {
    pub const NUMBER: Kinds = Kinds::INTEGER.union(Kinds::FLOAT).union(Kinds::RATIONAL);
    pub const ANY_COMPOUND: Kinds = Kinds::COMPOUND.union(Kinds::GROUND_COMPOUND);
    pub const ATOMIC: Kinds = Kinds::all().difference(Kinds::VAR).difference(Kinds::ANY_COMPOUND);
}

/// The root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Integer(i32),
    Atom(Atom),
    Functor(Atom, u32),
}

impl Symbol {
    pub fn arity(self) -> usize {
        if let Symbol::Functor(_, arity) = self { arity as usize } else { 0 }
    }

    /// The kind that has some terms with this root.
    pub fn kind(self) -> Kinds {
        match self {
            Symbol::NIL => Kinds::NIL,
            Symbol::CONS => Kinds::empty(),
            Symbol::Integer(_) => Kinds::INTEGER,
            Symbol::Atom(_) => Kinds::ATOM,
            Symbol::Functor(..) => Kinds::GROUND_COMPOUND,
        }
    }
}

/// No symbol is of one of the `kinds`, and none is `[]`.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    pub kinds: Kinds,
    /// In order.
    pub(super) symbols: SmallVec<[Symbol; 2]>,
    /// Those of all the symbols, one after another.
    pub(super) arguments: SmallVec<[Type; 4]>,
}

/// `SmallVec`'s own `Clone` goes through its slow `Extend`.
impl Clone for Rule {
    fn clone(&self) -> Rule {
        self.renamed(|it| it)
    }
}

impl Rule {
    pub fn of(kinds: Kinds) -> Rule {
        Rule { kinds, ..Rule::default() }
    }

    pub fn compound(symbol: Symbol, arguments: &[Type]) -> Rule {
        let mut rule = Rule::default();
        rule.push(symbol, arguments.iter().copied());
        rule
    }

    /// The symbol must come after those that it has.
    pub(super) fn push(&mut self, symbol: Symbol, arguments: impl IntoIterator<Item = Type>) {
        self.symbols.push(symbol);
        self.arguments.push_all(arguments);
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub fn alternatives(&self) -> impl Iterator<Item = (Symbol, &[Type])> {
        self.symbols.iter().scan(&self.arguments[..], |rest, &symbol| Some((symbol, rest.split_off(..symbol.arity())?)))
    }

    /// The arguments of a symbol that it lists.
    pub fn listed(&self, symbol: Symbol) -> Option<&[Type]> {
        let index = self.symbols.iter().position(|&it| it == symbol)?;
        let first: usize = self.symbols[..index].iter().map(|it| it.arity()).sum();
        Some(&self.arguments[first..first + symbol.arity()])
    }

    /// The types of the arguments of its terms with this root. `None` if it has no such term.
    pub fn arguments_of(&self, symbol: Symbol) -> Option<SmallVec<[Type; 4]>> {
        if self.kinds.intersects(symbol.kind()) {
            let each = if self.kinds.contains(Kinds::COMPOUND) { Type::ANY } else { Type::GROUND };
            return Some(SmallVec::from_elem(each, symbol.arity()));
        }
        self.listed(symbol).map(SmallVec::from_slice)
    }

    /// It has just one term, which is atomic.
    pub fn is_constant(&self) -> bool {
        self.only_root().is_some_and(|root| root.arity() == 0)
    }

    /// The root that all its terms have.
    pub fn only_root(&self) -> Option<Symbol> {
        match self.symbols[..] {
            [] if self.kinds == Kinds::NIL => Some(Symbol::NIL),
            [only] if self.kinds.is_empty() => Some(only),
            _ => None,
        }
    }

    /// The kinds that have some of its terms.
    pub fn touched_kinds(&self) -> Kinds {
        self.symbols.iter().fold(self.kinds, |all, symbol| all | symbol.kind())
    }

    /// Whether all its terms are of these kinds.
    pub fn has_only(&self, kinds: Kinds) -> bool {
        kinds.contains(self.touched_kinds()) && !self.symbols.contains(&Symbol::CONS)
    }

    pub(super) fn has_only_lists(&self) -> bool {
        (self.touched_kinds() - Kinds::NIL).is_empty()
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(Symbol, &[Type]) -> bool) {
        if !self.alternatives().all(|it| is_kept(it.0, it.1)) {
            let old = std::mem::replace(self, Rule::of(self.kinds));
            old.alternatives().filter(|it| is_kept(it.0, it.1)).for_each(|it| self.push(it.0, it.1.iter().copied()));
        }
    }

    pub(super) fn renamed(&self, name: impl FnMut(Type) -> Type) -> Rule {
        let arguments = self.arguments.iter().copied().map(name).gather();
        Rule { kinds: self.kinds, symbols: SmallVec::from_slice(&self.symbols), arguments }
    }
}
