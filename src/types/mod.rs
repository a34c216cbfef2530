//! Types: sets of terms, as regular tree grammars in which a rule has one alternative for each functor.
//!
//! A type holds every instance of a term that it holds, so it stays true whatever is bound later. The only type that
//! holds an unbound variable is therefore [`Type::ANY`].

mod draft;
mod lattice;
mod rule;
#[cfg(test)]
mod tests;
mod text;
mod widening;

use ahash::HashMap;

pub use rule::{Kinds, Rule, Symbol};
pub use text::Names;
pub use widening::Limits;

use crate::syntax::Atom;

/// A deeper type is widened as it is built.
const DEEPEST: u8 = 12;

/// A type in a table of [`Types`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

impl Type {
    pub const NONE: Type = Type(0);
    pub const ANY: Type = Type(1);
    pub const GROUND: Type = Type(2);
    pub const NONVAR: Type = Type(3);

    /// Whether it says no more than a mode does.
    pub fn is_mode(self) -> bool {
        matches!(self, Type::ANY | Type::GROUND | Type::NONVAR)
    }
}

/// What is worked out once for each type.
#[derive(Clone, Copy, Debug)]
struct Measures {
    is_ground: bool,
    is_list: bool,
    has_open_tail: bool,
    /// A recursive type counts as one level more than those that it refers to.
    depth: u8,
}

/// All the types made so far, and what operations on them have given.
#[derive(Clone, Debug)]
pub struct Types {
    rules: Vec<Rule>,
    by_rule: HashMap<Rule, Type>,
    measures: Vec<Measures>,
    /// The first type of each group of rules that refer to one another.
    cycles: HashMap<Vec<Rule>, Type>,
    /// What most terms and built-ins need: by the bits of the kinds, and by a root with two arguments at most.
    by_kinds: Vec<Type>,
    small_terms: HashMap<(Symbol, [Type; 2]), Type>,
    subsets: HashMap<(Type, Type), bool>,
    combined: HashMap<(lattice::Operation, Type, Type), Type>,
    widened: HashMap<(Type, Type, Limits), Type>,
}

impl Default for Types {
    fn default() -> Self {
        let with_lists = |kinds, part| Rule { kinds, ..Rule::compound(Symbol::CONS, &[part, part]) };
        let rules = [
            Rule::default(),
            with_lists(Kinds::all(), Type::ANY),
            with_lists(Kinds::ATOMIC | Kinds::GROUND_COMPOUND, Type::GROUND),
            with_lists(Kinds::all() - Kinds::VAR, Type::ANY),
        ];
        let measures = [(true, true), (false, false), (true, false), (false, false)]
            .map(|(is_ground, is_list)| Measures { is_ground, is_list, has_open_tail: !is_ground, depth: 0 })
            .into();
        let (cycles, small_terms, subsets, combined, widened) = Default::default();
        Types {
            by_rule: rules.iter().cloned().zip((0..).map(Type)).collect(),
            rules: rules.into(),
            measures,
            cycles,
            by_kinds: vec![Type::NONE; Kinds::all().bits() as usize + 1],
            small_terms,
            subsets,
            combined,
            widened,
        }
    }
}

impl std::ops::Index<Type> for Types {
    type Output = Rule;

    #[inline]
    fn index(&self, of: Type) -> &Rule {
        &self.rules[of.0 as usize]
    }
}

impl Types {
    /// The type of a rule whose arguments are types already.
    pub fn add(&mut self, mut rule: Rule) -> Type {
        rule.retain(|_, arguments| !arguments.contains(&Type::NONE));
        self.by_rule.get(&rule).copied().unwrap_or_else(|| self.push(self.measure(std::slice::from_ref(&rule)), [rule]))
    }

    /// Gives the first of the new types.
    fn push(&mut self, measures: Measures, rules: impl IntoIterator<Item = Rule>) -> Type {
        let first = self.rules.len();
        for rule in rules {
            self.by_rule.entry(rule.clone()).or_insert(Type(self.rules.len() as u32));
            self.rules.push(rule);
        }
        for new in first..self.rules.len() {
            let tails = self.tails(Type(new as u32));
            let is_list = tails.iter().all(|&tail| self[tail].has_only_lists());
            self.measures.push(Measures { is_list, has_open_tail: tails.contains(&Type::ANY), ..measures });
        }
        Type(first as u32)
    }

    /// Of rules that are new, and may refer to one another.
    fn measure(&self, rules: &[Rule]) -> Measures {
        let mut found = Measures { is_ground: true, is_list: false, has_open_tail: false, depth: 0 };
        for rule in rules {
            found.is_ground &= !rule.kinds.intersects(Kinds::VAR | Kinds::COMPOUND);
            for part in rule.arguments.iter().filter_map(|it| self.measures.get(it.0 as usize)) {
                found.is_ground &= part.is_ground;
                found.depth = found.depth.max(part.depth.saturating_add(1));
            }
        }
        found
    }

    pub fn of_kinds(&mut self, kinds: Kinds) -> Type {
        if self.by_kinds[kinds.bits() as usize] == Type::NONE {
            self.by_kinds[kinds.bits() as usize] = self.add(Rule::of(kinds));
        }
        self.by_kinds[kinds.bits() as usize]
    }

    /// The terms with this root and these arguments.
    pub fn term(&mut self, symbol: Symbol, arguments: &[Type]) -> Type {
        let key = match *arguments {
            [] => (symbol, [Type::NONE; 2]),
            [only] => (symbol, [only; 2]),
            [first, second] => (symbol, [first, second]),
            _ => return self.new_term(symbol, arguments),
        };
        self.small_terms.get(&key).copied().unwrap_or_else(|| {
            let new = self.new_term(symbol, arguments);
            self.small_terms.insert(key, new);
            new
        })
    }

    fn new_term(&mut self, symbol: Symbol, arguments: &[Type]) -> Type {
        let rule = if symbol == Symbol::NIL { Rule::of(Kinds::NIL) } else { Rule::compound(symbol, arguments) };
        let built = self.add(rule);
        if self.depth(built) > DEEPEST { self.widen(built, Type::NONE, Limits::USUAL) } else { built }
    }

    /// The terms with this root.
    pub fn with_root(&mut self, symbol: Symbol) -> Type {
        self.term(symbol, &smallvec::SmallVec::<[Type; 8]>::from_elem(Type::ANY, symbol.arity()))
    }

    /// Those of these kinds, and all that start with a list cell.
    pub fn with_cells(&mut self, kinds: Kinds) -> Type {
        self.add(Rule { kinds, ..Rule::compound(Symbol::CONS, &[Type::ANY; 2]) })
    }

    pub fn list(&mut self, element: Type) -> Type {
        self.add_draft(vec![Rule { kinds: Kinds::NIL, ..Rule::compound(Symbol::CONS, &[element, Type::drafted(0)]) }])
    }

    #[inline]
    pub fn is_ground(&self, of: Type) -> bool {
        self.measures[of.0 as usize].is_ground
    }

    pub fn depth(&self, of: Type) -> u8 {
        self.measures[of.0 as usize].depth
    }

    /// The type itself, then that of its list's tail, and so on, each once.
    fn tails(&self, of: Type) -> smallvec::SmallVec<[Type; 4]> {
        let mut found = smallvec::smallvec![of];
        while let Some(&[_, tail]) = found.last().and_then(|&last| self[last].listed(Symbol::CONS))
            && !found.contains(&tail)
        {
            found.push(tail);
        }
        found
    }

    /// Whether all its terms are proper lists.
    pub fn is_list(&self, of: Type) -> bool {
        self.measures[of.0 as usize].is_list
    }

    /// Whether it has a variable, or a list that ends in one.
    pub fn has_open_tail(&self, of: Type) -> bool {
        self.measures[of.0 as usize].has_open_tail
    }

    /// The elements of its lists, proper or not.
    pub fn elements(&mut self, of: Type) -> Type {
        self.tails(of).iter().fold(Type::NONE, |all, &tail| {
            let head = self[tail].listed(Symbol::CONS).map_or(Type::NONE, |parts| parts[0]);
            self.join(all, head)
        })
    }

    /// The terms whose root is not this one.
    pub fn without_root(&mut self, of: Type, symbol: Symbol) -> Type {
        if of == Type::ANY {
            return of;
        }
        let mut rule = self[of].clone();
        rule.kinds.set(Kinds::NIL, rule.kinds.contains(Kinds::NIL) && symbol != Symbol::NIL);
        rule.retain(|other, _| other != symbol);
        self.add(rule)
    }

    /// The terms with the same roots, and arguments of this type.
    pub fn with_arguments(&mut self, of: Type, arguments: Type) -> Type {
        let mut rule = self[of].clone();
        rule.arguments.fill(arguments);
        if arguments == Type::ANY && rule.kinds.contains(Kinds::GROUND_COMPOUND) {
            rule.kinds |= Kinds::COMPOUND;
        }
        self.add(rule)
    }

    /// One type for each kind, constant and functor at the root.
    pub fn cases(&mut self, of: Type) -> Vec<Type> {
        let (rule, compounds) = (self[of].clone(), Kinds::ANY_COMPOUND);
        let kinds = (rule.kinds - compounds).iter().chain([rule.kinds & compounds]).filter(|it| !it.is_empty());
        let mut cases: Vec<Type> = kinds.map(|kinds| self.of_kinds(kinds)).collect();
        cases.extend(rule.alternatives().map(|(symbol, arguments)| self.term(symbol, arguments)));
        cases
    }

    /// The words of the JSON report that its terms may fall under, in the report's order.
    pub fn words(&self, of: Type) -> impl Iterator<Item = &'static str> + use<> {
        let (rule, tails) = (&self[of], self.tails(of));
        let kinds = rule.touched_kinds();
        let is_list = tails.iter().any(|&tail| self[tail].kinds.contains(Kinds::NIL));
        let after_cell = rule.listed(Symbol::CONS).map(|parts| parts[1]);
        let is_compound = kinds.contains(Kinds::GROUND_COMPOUND) || after_cell.is_some_and(|tail| !self.is_list(tail));
        let all = [
            ("var", kinds.contains(Kinds::VAR)),
            ("integer", kinds.contains(Kinds::INTEGER)),
            ("float", kinds.contains(Kinds::FLOAT)),
            ("atom", kinds.contains(Kinds::ATOM)),
            ("string", kinds.contains(Kinds::STRING)),
            ("list", is_list),
            ("compound", is_compound),
            ("other", kinds.intersects(Kinds::RATIONAL | Kinds::BLOB)),
        ];
        all.into_iter().filter(|it| it.1).map(|it| it.0)
    }
}

impl Symbol {
    pub const NIL: Symbol = Symbol::Atom(Atom::NIL);
    pub const CONS: Symbol = Symbol::Functor(Atom::CONS, 2);
}
