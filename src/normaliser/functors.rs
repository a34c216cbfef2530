//! The numbers by which domains know names and integers.

use ahash::AHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::domains::Functor;
use crate::syntax::{Atom, Atoms, Node};

const SMALLEST_INTEGER: i64 = -0x1000_0000;

/// Names get even numbers, and integers odd ones.
#[derive(Default)]
pub struct FunctorNames {
    /// By atom, a number that depends on its text. If this is empty, an atom's index serves.
    stable: Vec<u32>,
    atoms: AHashMap<u32, Atom>,
}

impl FunctorNames {
    pub fn new(atoms: &Atoms, stable: bool) -> Self {
        let mut names = FunctorNames::default();
        for atom in (0..if stable { atoms.count() } else { 0 }).map(Atom::from_index) {
            let mut number = xxh3_64(atoms.text(atom).as_bytes()) as u32 & !1;
            while *names.atoms.entry(number).or_insert(atom) != atom {
                number = number.wrapping_add(2);
            }
            names.stable.push(number);
        }
        names
    }

    /// `None` where Prolog systems disagree on what the node equals.
    #[inline]
    pub fn functor_of(&self, node: Node) -> Option<Functor> {
        let named = |name: Atom, arity| {
            Some(Functor { name: self.stable.get(name.index()).copied().unwrap_or(2 * name.index() as u32), arity })
        };
        match node {
            Node::Atom(name) => named(name, 0),
            Node::Integer(value @ SMALLEST_INTEGER..0x1000_0000) => {
                Some(Functor { name: 2 * (value - SMALLEST_INTEGER) as u32 + 1, arity: 0 })
            }
            Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } | Node::Compound { arity: 0, .. } => None,
            Node::Compound { name, arity, .. } => named(name, arity),
            _ => None,
        }
    }

    pub fn node_of(&self, functor: Functor) -> Node {
        match (self.atom_of(functor), functor.arity) {
            (None, _) => Node::Integer(i64::from(functor.name / 2) + SMALLEST_INTEGER),
            (Some(name), 0) => Node::Atom(name),
            (Some(name), arity) => Node::Compound { name, arity, first_argument: 0 },
        }
    }

    /// `None` for an integer.
    pub fn atom_of(&self, functor: Functor) -> Option<Atom> {
        let by_index = || Atom::from_index(functor.name as usize / 2);
        functor.name.is_multiple_of(2).then(|| self.atoms.get(&functor.name).copied().unwrap_or_else(by_index))
    }
}
