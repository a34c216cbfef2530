//! Types as text, in the words of `must_be/2` where it has them.

use std::rc::Rc;

use ahash::HashMap;
use indexmap::IndexSet;

use super::{Kinds, Rule, Symbol, Type, Types};
use crate::syntax::{Atom, Atoms, quote_atom};

/// A type whose text is longer gets a name.
const LONGEST_TEXT: usize = 60;
/// The widest first.
const KINDS: [(Kinds, &str); 11] = [
    (Kinds::ATOMIC, "atomic"),
    (Kinds::NUMBER, "number"),
    (Kinds::INTEGER.union(Kinds::RATIONAL), "rational"),
    (Kinds::INTEGER, "integer"),
    (Kinds::FLOAT, "float"),
    (Kinds::RATIONAL, "rational"),
    (Kinds::ATOM, "atom"),
    (Kinds::STRING, "string"),
    (Kinds::BLOB, "blob"),
    (Kinds::NIL, "[]"),
    (Kinds::GROUND_COMPOUND, "compound"),
];
const TOPS: [(Type, &str); 4] =
    [(Type::NONE, "none"), (Type::ANY, "any"), (Type::GROUND, "ground"), (Type::NONVAR, "nonvar")];

/// Writes types, and names those that are recursive or would be written several times: `T1`, `T2`, ...
pub struct Names<'a> {
    types: &'a Types,
    atoms: &'a Atoms,
    named: IndexSet<Type, ahash::RandomState>,
    /// How many names other writers have used.
    taken: usize,
    texts: HashMap<Type, Rc<str>>,
}

impl<'a> Names<'a> {
    pub fn new(types: &'a Types, atoms: &'a Atoms, taken: usize) -> Self {
        Names { types, atoms, named: IndexSet::default(), taken, texts: HashMap::default() }
    }

    pub fn text(&mut self, of: Type) -> Rc<str> {
        if !self.texts.contains_key(&of) {
            self.find_names(of, &mut HashMap::default());
            if self.reference(of).len() > LONGEST_TEXT {
                self.named.insert(self.list_of(of).unwrap_or(of));
            }
            self.texts.insert(of, self.reference(of).into());
        }
        self.texts[&of].clone()
    }

    /// Each name that has been used, with its alternatives: `T1` and `leaf | node(T1,T1)`.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = (String, String)> {
        self.named.iter().map(|&named| (self.reference(named), self.alternatives(named).join(" | ")))
    }

    /// The type of the elements, if the type is all the lists of those.
    fn list_of(&self, of: Type) -> Option<Type> {
        let rule = &self.types[of];
        let parts = rule.listed(Symbol::CONS).filter(|_| rule.kinds == Kinds::NIL && rule.symbols.len() == 1)?;
        (parts[1] == of).then_some(parts[0])
    }

    /// `seen` tells whether the search has left each type that it has entered.
    fn find_names(&mut self, of: Type, seen: &mut HashMap<Type, bool>) {
        if TOPS.iter().any(|top| top.0 == of) || self.named.contains(&of) {
            return;
        } else if let Some(&is_left) = seen.get(&of) {
            let is_large = self.types.depth(of) > 1 && self.list_of(of).is_none();
            return self.named.extend((!is_left || is_large).then_some(of));
        }
        seen.insert(of, false);
        let parts = &self.types[of].arguments;
        parts[..if self.list_of(of).is_some() { 1 } else { parts.len() }]
            .iter()
            .for_each(|&it| self.find_names(it, seen));
        seen.insert(of, true);
    }

    fn reference(&self, of: Type) -> String {
        if let Some(index) = self.named.get_index_of(&of) {
            return format!("T{}", self.taken + index + 1);
        }
        match &mut self.alternatives(of)[..] {
            [only] => std::mem::take(only),
            all => format!("({})", all.join("|")),
        }
    }

    fn alternatives(&self, of: Type) -> Vec<String> {
        let rule = &self.types[of];
        if let Some(top) = TOPS.iter().find(|top| top.0 == of) {
            return vec![top.1.into()];
        } else if let Some(element) = self.list_of(of) {
            return vec![if element == Type::ANY {
                "list".into()
            } else {
                format!("list({})", self.reference(element))
            }];
        }
        let (mut kinds, mut all) = (rule.kinds, Vec::new());
        for (some, word) in KINDS {
            all.extend(kinds.contains(some).then(|| word.to_owned()));
            kinds.remove(if kinds.contains(some) { some } else { Kinds::empty() });
        }
        // The order of symbols is that in which names were read, which is not worth showing.
        let mut listed = Vec::from_iter(rule.alternatives());
        listed.sort_by_key(|&(symbol, _)| match symbol {
            Symbol::Integer(value) => (0, value, ""),
            Symbol::Atom(name) => (1, 0, self.atoms.text(name)),
            Symbol::Functor(name, arity) => (2, arity as i32, self.atoms.text(name)),
        });
        all.extend(listed.into_iter().map(|(symbol, arguments)| self.alternative(symbol, arguments)));
        let has_only_constants = rule.kinds.is_empty() && rule.arguments.is_empty();
        if has_only_constants { vec![format!("oneof([{}])", all.join(","))] } else { all }
    }

    fn alternative(&self, symbol: Symbol, arguments: &[Type]) -> String {
        let is_pair = |of: Type| self.types[of].only_root() == Some(Symbol::Functor(Atom::MINUS, 2));
        match (symbol, arguments) {
            (Symbol::Integer(value), _) => value.to_string(),
            (Symbol::Atom(name), _) => self.name(name),
            (Symbol::CONS, &[first, mut rest]) => {
                let mut items = vec![self.reference(first)];
                while self.types[rest].only_root() == Some(Symbol::CONS) && !self.named.contains(&rest) {
                    items.push(self.reference(self.types[rest].arguments[0]));
                    rest = self.types[rest].arguments[1];
                }
                let is_closed = self.types[rest] == Rule::of(Kinds::NIL);
                format!(
                    "[{}{}]",
                    items.join(","),
                    if is_closed { String::new() } else { format!("|{}", self.reference(rest)) }
                )
            }
            (Symbol::Functor(Atom::MINUS, _), &[key, value]) if !is_pair(value) => {
                format!("{}-{}", self.reference(key), self.reference(value))
            }
            (Symbol::Functor(name, _), _) => {
                format!(
                    "{}({})",
                    self.name(name),
                    Vec::from_iter(arguments.iter().map(|&it| self.reference(it))).join(",")
                )
            }
        }
    }

    /// One that is spelt like a type is quoted.
    fn name(&self, name: Atom) -> String {
        let text = self.atoms.text(name);
        let mut words = KINDS.iter().map(|it| it.1).chain(TOPS.iter().map(|it| it.1)).chain(["list", "oneof"]);
        if words.any(|word| word == text) { format!("'{text}'") } else { quote_atom(text).into() }
    }
}
