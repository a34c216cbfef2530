//! The widening that finds recursive types and keeps them small.
//!
//! It leaves one rule for each argument of each functor, as the flow analysis keeps one set. So `node(leaf, leaf)` and
//! `node(node(leaf, leaf), leaf)` give trees of any depth. Lists would all run together that way, so each place has
//! its own rules for their elements and their tails.

use smallvec::SmallVec;

use super::{Kinds, Rule, Symbol, Type, Types};

/// Lists that are nested more deeply in lists are not told apart.
const MOST_NESTED_LISTS: u8 = 3;
/// A type whose terms all have one functor, such as `Front-Back`, is a record. Its fields are kept apart this deep.
const MOST_NESTED_RECORDS: u8 = 2;

/// How large a widened type may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// These three are for one rule.
    pub integers: u8,
    pub atoms: u8,
    pub functors: u8,
    pub rules: u8,
}

impl Limits {
    pub const USUAL: Limits = Limits { integers: 3, atoms: 12, functors: 12, rules: 32 };
    pub const OUTLINE: Limits = Limits { integers: 0, atoms: 4, functors: 4, rules: 10 };
    /// Kinds, and lists of them.
    pub const LEAST: Limits = Limits { integers: 0, atoms: 0, functors: 0, rules: 0 };
}

/// A rule in the making.
#[derive(Default)]
struct Place {
    added: SmallVec<[Type; 4]>,
    kinds: Kinds,
    symbols: SmallVec<[Symbol; 4]>,
    /// A compound other than a list cell may have a variable.
    has_open_compound: bool,
    /// The places of the elements and of the tails.
    list: Option<[usize; 2]>,
    nesting: u8,
}

struct Widening<'a> {
    types: &'a Types,
    limits: Limits,
    places: Vec<Place>,
    /// For each functor, the place of its first argument.
    functors: SmallVec<[(Symbol, usize); 8]>,
    pending: Vec<(usize, Type)>,
}

impl Types {
    /// Holds the terms of both. A chain of widenings ends, since only finitely many types keep to the limits.
    pub fn widen(&mut self, one: Type, other: Type, limits: Limits) -> Type {
        self.widen_at(one, other, limits, 0)
    }

    /// A type that holds this one's terms and is short enough for a line of documentation.
    pub fn outline(&mut self, of: Type) -> Type {
        let mut outline = self.widen(of, Type::NONE, Limits::OUTLINE);
        let mut nesting = 0;
        while nesting < MOST_NESTED_LISTS && self.is_list(outline) && self[outline].listed(Symbol::CONS).is_some() {
            (outline, nesting) = (self.elements(outline), nesting + 1);
        }
        (0..nesting).fold(outline, |element, _| self.list(element))
    }

    fn widen_at(&mut self, one: Type, other: Type, limits: Limits, records: u8) -> Type {
        let other = if one == other { Type::NONE } else { other };
        if one == Type::ANY || other == Type::NONE && self[one].symbols.is_empty() {
            return one;
        } else if let Some(&known) = self.widened.get(&(one, other, limits)).filter(|_| records == 0) {
            return known;
        }
        let result = self.widen_fields(one, other, limits, records).unwrap_or_else(|| {
            let (places, functors, pending) = (vec![Place::default()], SmallVec::new(), vec![(0, one), (0, other)]);
            let draft = Widening { types: self, limits, places, functors, pending }.draft();
            self.add_draft(draft)
        });
        self.widened.extend((records == 0).then_some(((one, other, limits), result)));
        result
    }

    fn widen_fields(&mut self, one: Type, other: Type, limits: Limits, records: u8) -> Option<Type> {
        let other = if other == Type::NONE { one } else { other };
        let root = self[one].only_root().filter(|&root| root.kind() == Kinds::GROUND_COMPOUND)?;
        if self[other].only_root() != Some(root) || records == MOST_NESTED_RECORDS || limits.functors == 0 {
            return None;
        }
        let pairs = self[one].arguments.clone().into_iter().zip(self[other].arguments.clone());
        let fields: SmallVec<[Type; 8]> = pairs.map(|it| self.widen_at(it.0, it.1, limits, records + 1)).collect();
        Some(self.add(Rule::compound(root, &fields)))
    }
}

impl Widening<'_> {
    fn draft(mut self) -> Vec<Rule> {
        // Breadth first, so that the limits strike furthest from the root.
        let mut next = 0;
        while let Some(&(place, added)) = self.pending.get(next) {
            next += 1;
            if !self.places[place].added.iter().any(|&it| it == added || it == Type::ANY) {
                self.add(place, added);
            }
        }
        self.places.iter().map(|place| self.rule(place)).collect()
    }

    fn add(&mut self, place: usize, added: Type) {
        let (types, at) = (self.types, &mut self.places[place]);
        at.added.push(added);
        at.kinds |= types[added].kinds;
        if added.is_mode() {
            return;
        }
        for (symbol, arguments) in types[added].alternatives() {
            if symbol == Symbol::CONS {
                let parts = self.list_places(place);
                self.pending.extend(parts.into_iter().zip(arguments.iter().copied()));
                continue;
            }
            self.places[place].has_open_compound |= arguments.iter().any(|&it| !types.is_ground(it));
            if let Some(first) = self.admit(place, symbol) {
                self.pending.extend((first..).zip(arguments.iter().copied()));
            }
        }
    }

    /// Lists the symbol at the place, and gives the place of its first argument. Past a limit, its whole kind is taken.
    fn admit(&mut self, place: usize, symbol: Symbol) -> Option<usize> {
        let (at, kind, count) = (&self.places[place], symbol.kind(), self.places.len());
        let most = match symbol {
            Symbol::Integer(_) => self.limits.integers,
            Symbol::Atom(_) => self.limits.atoms,
            Symbol::Functor(..) => self.limits.functors,
        };
        let (is_listed, first) = (at.symbols.contains(&symbol), self.functors.iter().find(|it| it.0 == symbol));
        let has_room = (is_listed || at.symbols.iter().filter(|it| it.kind() == kind).count() < most as usize)
            && (first.is_some() || symbol.arity() == 0 || count + symbol.arity() <= self.limits.rules as usize);
        let (first, at) = (first.map(|it| it.1), &mut self.places[place]);
        if at.kinds.intersects(kind) || !has_room {
            at.kinds |= kind;
            return None;
        }
        at.symbols.extend((!is_listed).then_some(symbol));
        if first.is_none() && symbol.arity() > 0 {
            self.functors.push((symbol, count));
            self.places.resize_with(count + symbol.arity(), Place::default);
        }
        first.or(Some(count))
    }

    fn list_places(&mut self, place: usize) -> [usize; 2] {
        let (Place { list, nesting, .. }, count) = (&self.places[place], self.places.len());
        if let Some(parts) = list {
            return *parts;
        }
        let (nesting, is_deepest) = (*nesting, *nesting == MOST_NESTED_LISTS);
        let parts = if is_deepest { [place; 2] } else { [count + 1, count] };
        self.places[place].list = Some(parts);
        if !is_deepest {
            self.places.push(Place { list: Some(parts), nesting, ..Place::default() });
            self.places.push(Place { nesting: nesting + 1, ..Place::default() });
        }
        parts
    }

    fn rule(&self, place: &Place) -> Rule {
        let has = |top| place.added.contains(&top);
        if has(Type::ANY) {
            return self.types[Type::ANY].clone();
        } else if has(Type::GROUND) || has(Type::NONVAR) {
            let is_ground = place.added.iter().all(|&it| self.types.is_ground(it));
            return self.types[if is_ground { Type::GROUND } else { Type::NONVAR }].clone();
        }
        let mut rule = Rule::of(place.kinds);
        if place.has_open_compound && place.kinds.contains(Kinds::GROUND_COMPOUND) {
            rule.kinds |= Kinds::COMPOUND;
        }
        let mut symbols = place.symbols.clone();
        symbols.retain(|symbol| !place.kinds.intersects(symbol.kind()));
        symbols.extend(place.list.map(|_| Symbol::CONS));
        symbols.sort_unstable();
        for symbol in symbols {
            match (place.list.filter(|_| symbol == Symbol::CONS), self.functors.iter().find(|it| it.0 == symbol)) {
                (Some(parts), _) => rule.push(symbol, parts.map(Type::drafted)),
                (_, Some(&(_, first))) => rule.push(symbol, (first..first + symbol.arity()).map(Type::drafted)),
                _ => rule.push(symbol, []),
            }
        }
        rule
    }
}
