//! Random terms for a domain, and random concrete instances of them.

use fastrand::Rng;

use super::heap::{Address, Heap, applied};
use crate::domains::{Cell, Functor, Term, Terms, Value, Var};

// Few functors, so that unifications often succeed. A name comes with more than one arity.
const CONSTANTS: [Functor; 2] = [Functor { name: 0, arity: 0 }, Functor { name: 1, arity: 0 }];
pub const WRAP: Functor = Functor { name: 1, arity: 1 };
pub const PAIR: Functor = Functor { name: 1, arity: 2 };
const COMPOUNDS: [Functor; 8] =
    [WRAP, PAIR, PAIR, PAIR, PAIR, PAIR, Functor { name: 2, arity: 2 }, Functor { name: 3, arity: 3 }];

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Appends a term over `variables`, no deeper than `depth`.
pub fn push_term(rng: &mut Rng, variables: &[Var], depth: u32, cells: &mut Vec<Cell>) {
    let cell = match rng.u8(..if depth == 0 { 16 } else { 32 }) {
        0 => Cell::Functor(pick(rng, &CONSTANTS)),
        1 => pick(rng, &[Cell::Atomic, Cell::Ground, Cell::Opaque(0)]),
        2..16 if variables.is_empty() => Cell::Ground,
        2..16 => Cell::Var(pick(rng, variables)),
        16..19 => Cell::Opaque(rng.u32(1..=3)),
        _ => Cell::Functor(pick(rng, &COMPOUNDS)),
    };
    cells.push(cell);
    for _ in 0..cell.arity() {
        let depth = rng.u32(..depth);
        push_term(rng, variables, depth, cells);
    }
}

pub fn show(terms: Terms<'_>) -> Vec<String> {
    let one = |term: Term<'_>| {
        let name = match term.root() {
            Cell::Var(x) => format!("X{x}"),
            Cell::Functor(functor) => format!("f{}", functor.name),
            Cell::Atomic => "Atomic".into(),
            Cell::Ground => "Ground".into(),
            Cell::Opaque(_) => "Opaque".into(),
        };
        applied(&name, &show(term.arguments()))
    };
    terms.iter().map(one).collect()
}

/// One substitution, and those of the callers that wait for it.
#[derive(Clone, Default)]
pub struct World {
    pub heap: Heap,
    values: Vec<(Var, Address)>,
    callers: Vec<Vec<(Var, Address)>>,
}

impl World {
    pub fn value(&self, x: Var) -> Address {
        self.values.iter().rfind(|&&(y, _)| x == y).expect("every variable in play has a value").1
    }

    pub fn set(&mut self, x: Var, value: Address) {
        self.values.push((x, value));
    }

    pub fn enter(&mut self, arguments: Vec<Address>) {
        self.callers.push(std::mem::replace(&mut self.values, (0..).zip(arguments).collect()));
    }

    pub fn leave(&mut self) {
        self.values = self.callers.pop().expect("a call was entered");
    }

    /// A term that has each of `parts` once and no other variable. It may be its only part.
    fn assemble(&mut self, rng: &mut Rng, parts: &[Address]) -> Address {
        match parts {
            [] if rng.u8(..4) > 0 => self.heap.structure(pick(rng, &CONSTANTS), &[]),
            [part] if rng.u8(..3) > 0 => *part,
            _ => self.compound(rng, parts),
        }
    }

    fn compound(&mut self, rng: &mut Rng, mut parts: &[Address]) -> Address {
        let functor = pick(rng, &COMPOUNDS);
        let mut arguments = Vec::new();
        for slots in (1..=functor.arity as usize).rev() {
            let (taken, rest) = parts.split_at((parts.len() + rng.usize(..slots)) / slots);
            parts = rest;
            arguments.push(self.assemble(rng, taken));
        }
        self.heap.structure(functor, &arguments)
    }

    pub fn ground(&mut self, rng: &mut Rng) -> Address {
        self.assemble(rng, &[])
    }

    /// A term with up to three occurrences of `variables`.
    fn over(&mut self, rng: &mut Rng, variables: &[Address]) -> Address {
        let parts: Vec<Address> = (0..rng.usize(..=3)).map(|_| pick(rng, variables)).collect();
        self.assemble(rng, &parts)
    }

    /// Any terms of new variables, which they may share.
    pub fn arbitrary(&mut self, rng: &mut Rng, count: usize) -> Vec<Address> {
        let variables: Vec<Address> = (0..rng.usize(1..=count + 1)).map(|_| self.heap.variable()).collect();
        let terms: Vec<Address> = (0..count).map(|_| self.over(rng, &variables)).collect();
        if rng.u8(..4) == 0 {
            self.bind_some(rng, &terms);
        }
        terms
    }

    /// Binds some variables of `terms`, to one another and to new terms.
    pub fn bind_some(&mut self, rng: &mut Rng, terms: &[Address]) {
        for _ in 0..rng.usize(..=3) {
            let mut variables = self.heap.variables(terms, 1);
            let Some(&bound) = rng.choice(&variables) else { return };
            if rng.bool() {
                variables.clear();
            }
            variables.extend([self.heap.variable(), self.heap.variable()]);
            let value = self.over(rng, &variables);
            self.heap.unify(bound, value);
        }
    }

    pub fn instances(&mut self, rng: &mut Rng, terms: Terms<'_>) -> Vec<Address> {
        terms.iter().map(|term| self.instance(rng, term)).collect()
    }

    pub fn instance(&mut self, rng: &mut Rng, term: Term<'_>) -> Address {
        match term.root() {
            Cell::Var(x) => self.value(x),
            Cell::Atomic => self.heap.structure(pick(rng, &CONSTANTS), &[]),
            Cell::Ground => self.ground(rng),
            Cell::Functor(functor) => {
                let arguments = self.instances(rng, term.arguments());
                self.heap.structure(functor, &arguments)
            }
            Cell::Opaque(_) => {
                let mut parts = self.instances(rng, term.arguments());
                if rng.bool() {
                    parts = self.heap.variables(&parts, rng.u8(1..=2));
                    rng.shuffle(&mut parts);
                }
                let whole = self.assemble(rng, &parts);
                if self.heap.open(whole).is_some() { whole } else { self.compound(rng, &[whole]) }
            }
        }
    }

    pub fn value_instance(&mut self, rng: &mut Rng, value: Value<'_>) -> Address {
        match value {
            Value::Free => self.heap.variable(),
            Value::Linear => {
                let variables: Vec<Address> = (0..rng.usize(..=3)).map(|_| self.heap.variable()).collect();
                self.assemble(rng, &variables)
            }
            Value::Any => self.arbitrary(rng, 1)[0],
            Value::Term(term) => self.instance(rng, term),
            Value::PartOf(whole) if rng.bool() => pick(rng, &self.heap.subterms(&[self.value(whole)], 1)),
            Value::PartOf(whole) => {
                let mut occurrences = self.heap.variables(&[self.value(whole)], 2);
                rng.shuffle(&mut occurrences);
                occurrences.truncate(rng.usize(..=occurrences.len()));
                self.assemble(rng, &occurrences)
            }
        }
    }
}
