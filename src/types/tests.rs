use fastrand::Rng;

use super::*;
use crate::syntax::Atoms;

#[derive(Clone, Debug)]
enum Term {
    Var,
    Float,
    Node(Symbol, Vec<Term>),
}

struct World {
    types: Types,
    atoms: Atoms,
    symbols: Vec<Symbol>,
    random: Rng,
}

impl World {
    fn new(seed: u64) -> World {
        let mut atoms = Atoms::default();
        let [a, b, f, g] = ["a", "b", "f", "g"].map(|name| atoms.intern(name));
        let mut symbols = vec![Symbol::NIL, Symbol::Atom(a), Symbol::Atom(b), Symbol::Integer(0), Symbol::Integer(1)];
        symbols.extend([Symbol::CONS, Symbol::CONS, Symbol::Functor(f, 1), Symbol::Functor(g, 2)]);
        World { types: Types::default(), atoms, symbols, random: Rng::with_seed(seed) }
    }

    fn term(&mut self, depth: u32) -> Term {
        let symbol = self.symbols[self.random.usize(..if depth == 0 { 5 } else { self.symbols.len() })];
        match self.random.u32(..12) {
            0 => Term::Var,
            1 => Term::Float,
            _ => Term::Node(symbol, (0..symbol.arity()).map(|_| self.term(depth - 1)).collect()),
        }
    }

    fn type_of(&mut self, term: &Term) -> Type {
        match term {
            Term::Var => Type::ANY,
            Term::Float => self.types.of_kinds(Kinds::FLOAT),
            Term::Node(symbol, parts) => {
                let parts = Vec::from_iter(parts.iter().map(|it| self.type_of(it)));
                self.types.term(*symbol, &parts)
            }
        }
    }

    fn holds(&self, of: Type, term: &Term) -> bool {
        match term {
            Term::Var => self.types[of].kinds.contains(Kinds::VAR),
            Term::Float => self.types[of].kinds.contains(Kinds::FLOAT),
            Term::Node(symbol, parts) => (self.types[of].arguments_of(*symbol))
                .is_some_and(|all| all.into_iter().zip(parts).all(|it| self.holds(it.0, it.1))),
        }
    }

    /// Some terms, and types that joins, widenings and lists have made of them.
    fn samples(&mut self) -> (Vec<Term>, Vec<Type>) {
        let terms = Vec::from_iter((0..40).map(|index| self.term(index % 4)));
        let mut types = Vec::from_iter(terms.iter().map(|it| self.type_of(it)));
        types.extend([Type::GROUND, Type::NONVAR, self.types.of_kinds(Kinds::ATOMIC)]);
        for _ in 0..60 {
            let [one, other] = [(); 2].map(|()| types[self.random.usize(..types.len())]);
            types.push(match self.random.u32(..5) {
                0 => self.types.list(one),
                1 => self.types.widen(one, other, Limits::USUAL),
                2 => self.types.widen(one, other, Limits::LEAST),
                _ => self.types.join(one, other),
            });
        }
        (terms, types)
    }

    fn text(&self, of: Type) -> String {
        let mut names = Names::new(&self.types, &self.atoms, 0);
        let text = names.text(of).to_string();
        names.definitions().fold(text, |all, (name, body)| format!("{all}; {name} ::= {body}"))
    }
}

#[test]
fn each_operation_keeps_the_terms_that_it_should() {
    for seed in 0..30 {
        let mut world = World::new(seed);
        let (terms, types) = world.samples();
        for _ in 0..100 {
            let [one, other] = [(); 2].map(|()| types[world.random.usize(..types.len())]);
            let all = &mut world.types;
            let (is_subset, both, outline) = (all.is_subset(one, other), all.meet(one, other), all.outline(one));
            let unions =
                [all.join(one, other), all.widen(one, other, Limits::USUAL), all.widen(one, other, Limits::LEAST)];
            for term in &terms {
                let (is_one, is_other) = (world.holds(one, term), world.holds(other, term));
                let case = || format!("seed {seed}: {term:?} in {} and {}", world.text(one), world.text(other));
                assert!(unions.iter().all(|&it| world.holds(it, term)) || !is_one && !is_other, "{}", case());
                assert_eq!(world.holds(both, term), is_one && is_other, "{}", case());
                assert!(!is_one || world.holds(outline, term) && (is_other || !is_subset), "{}", case());
            }
            assert!(unions.iter().all(|&it| world.types.is_subset(one, it) && world.types.is_subset(other, it)));
        }
    }
}

#[test]
fn a_type_stays_true_when_a_variable_is_bound() {
    fn bound(term: &Term, value: &Term) -> Term {
        match term {
            Term::Var => value.clone(),
            Term::Float => Term::Float,
            Term::Node(symbol, parts) => Term::Node(*symbol, parts.iter().map(|it| bound(it, value)).collect()),
        }
    }
    for seed in 0..30 {
        let mut world = World::new(seed);
        let (terms, types) = world.samples();
        for (term, value) in terms.iter().zip(terms.iter().rev()) {
            let instance = bound(term, value);
            assert!(types.iter().all(|&it| !world.holds(it, term) || world.holds(it, &instance)), "seed {seed}");
        }
    }
}

#[test]
fn a_chain_of_widenings_ends() {
    for seed in 0..30 {
        let (mut world, mut of, mut steps) = (World::new(seed), Type::NONE, 0);
        for index in 0..200 {
            let (symbol, leaf) = (world.symbols[5 + index % 4], world.type_of(&Term::Float));
            let parts = [if of == Type::NONE { leaf } else { of }, leaf];
            let deeper = world.types.term(symbol, &parts[..symbol.arity()]);
            let other = world.term(2);
            let other = Some(world.type_of(&other)).filter(|&it| world.types.is_ground(it)).unwrap_or(leaf);
            let next = world.types.join(deeper, other);
            if !world.types.is_subset(next, of) {
                (of, steps) = (world.types.widen(of, next, Limits::USUAL), steps + 1);
            }
        }
        assert!(steps < 100, "seed {seed}: {steps} steps");
    }
}

#[test]
fn widening_finds_lists_and_trees() {
    let mut world = World::new(0);
    let (integer, nil) = (world.types.of_kinds(Kinds::INTEGER), world.types.with_root(Symbol::NIL));
    let one = world.types.term(Symbol::CONS, &[integer, nil]);
    let two = world.types.term(Symbol::CONS, &[integer, one]);
    let list = world.types.widen(nil, two, Limits::USUAL);
    assert_eq!(world.text(list), "list(integer)");

    let (leaf, node) = (world.types.with_root(world.symbols[1]), world.symbols[8]);
    let small = world.types.term(node, &[leaf, leaf]);
    let large = world.types.term(node, &[small, small]);
    let tree = world.types.widen(leaf, large, Limits::USUAL);
    assert_eq!(world.text(tree), "T1; T1 ::= a | g(T1,T1)");
}
