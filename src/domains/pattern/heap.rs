//! The trees of a state: building them, walking them, and naming their leaves.

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use super::Pattern;
use crate::domains::{Cell, Domain, Functor, Property, Term, Value, Var, VarSet, Work};
use crate::gather::{Gather, PushAll};

/// An index into the heap.
pub(super) type Place = u32;
pub(super) type Places = SmallVec<[Place; 16]>;
pub(super) type Cells = SmallVec<[Cell; 16]>;

/// A walk this long may be going over shared subtrees again and again, so it starts to keep count.
pub(super) const LONG_WALK: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Node {
    Same(Place),
    /// An unbound variable that no leaf hides, so that the domain of leaves need not hear of it.
    New,
    Leaf(Var),
    Ground,
    Atomic,
    /// The arguments are at consecutive places.
    Struct(Functor, Place),
}

impl<D: Domain> Pattern<D> {
    #[inline]
    pub(super) fn push(&mut self, node: Node) -> Place {
        if self.heap.capacity() == 0 {
            self.heap.reserve(16);
        }
        self.heap.push(node);
        self.heap.len() as Place - 1
    }

    /// A functor whose arguments are all `argument` for now.
    #[inline]
    pub(super) fn push_arguments(&mut self, functor: Functor, argument: Node) -> Node {
        let first = self.heap.len();
        self.heap.resize(first + functor.arity as usize, argument);
        Node::Struct(functor, if functor.arity == 0 { 0 } else { first as Place })
    }

    #[inline]
    pub(super) fn root(&self, x: Var) -> Option<Place> {
        self.roots.binary_search_by_key(&x, |root| root.0).ok().map(|index| self.roots[index].1)
    }

    #[inline]
    pub(super) fn set_root(&mut self, x: Var, place: Place) {
        match self.roots.binary_search_by_key(&x, |root| root.0) {
            Ok(index) => self.roots[index].1 = place,
            Err(index) => self.roots.insert(index, (x, place)),
        }
    }

    /// The variable's tree, which a ground one gets now so that it can be refined.
    #[inline]
    pub(super) fn place_of(&mut self, x: Var) -> Place {
        self.root(x).unwrap_or_else(|| {
            let place = self.push(Node::Ground);
            self.set_root(x, place);
            place
        })
    }

    #[inline]
    pub(super) fn follow(&self, mut place: Place) -> Place {
        while let Node::Same(next) = self.heap[place as usize] {
            place = next;
        }
        place
    }

    /// Never `Same`, nor a leaf that has become ground.
    #[inline]
    pub(super) fn resolve(&self, place: Place) -> (Place, Node) {
        let place = self.follow(place);
        match self.heap[place as usize] {
            Node::Leaf(leaf) if self.leaves.knows(leaf, Property::Ground) => {
                (place, if self.leaves.knows(leaf, Property::Atomic) { Node::Atomic } else { Node::Ground })
            }
            node => (place, node),
        }
    }

    pub(super) fn new_leaf(&mut self, value: Value<'_>, work: &mut Work) -> Var {
        let leaf = self.leaf_names.absent();
        self.leaf_names.insert(leaf);
        self.leaves.define(leaf, value, work);
        leaf
    }

    pub(super) fn release(&mut self, leaf: Var, work: &mut Work) {
        self.leaf_names.remove(leaf);
        self.leaves.forget(&[leaf], work);
    }

    #[inline]
    pub(super) fn overwrite(&mut self, place: Place, node: Node, work: &mut Work) {
        if let Node::Leaf(leaf) = std::mem::replace(&mut self.heap[place as usize], node) {
            self.release(leaf, work);
        }
    }

    /// The leaf at the place of a leaf or a new variable.
    #[inline]
    pub(super) fn named(&mut self, place: Place, work: &mut Work) -> Var {
        if let Node::Leaf(leaf) = self.heap[place as usize] {
            return leaf;
        }
        let leaf = self.new_leaf(Value::Free, work);
        self.heap[place as usize] = Node::Leaf(leaf);
        leaf
    }

    /// Appends a term over leaves that has the variables of the trees. It is no variable.
    pub(super) fn push_hidden(&mut self, places: &[Place], cells: &mut Cells, work: &mut Work) {
        let parts = self.occurrences(places);
        cells.push(if parts.is_empty() { Cell::Ground } else { Cell::Opaque(parts.len() as u32) });
        cells.push_all(parts.iter().copied().map(|part| Cell::Var(self.named(part, work))));
    }

    /// Appends the tree as a leaf, or as one functor over its leaves.
    pub(super) fn push_flattened(&mut self, place: Place, cells: &mut Cells, work: &mut Work) {
        match self.resolve(place) {
            (place, Node::New | Node::Leaf(_)) => cells.push(Cell::Var(self.named(place, work))),
            (_, Node::Atomic | Node::Struct(Functor { arity: 0, .. }, _)) => cells.push(Cell::Atomic),
            (place, Node::Struct(functor, _)) => {
                let root = cells.len();
                self.push_hidden(&[place], cells, work);
                if let Cell::Opaque(arity) = cells[root] {
                    cells[root] = Cell::Functor(Functor { arity, ..functor });
                }
            }
            _ => cells.push(Cell::Ground),
        }
    }

    /// A node for a bound term with the variables of the trees.
    pub(super) fn leaf_over(&mut self, places: &[Place], work: &mut Work) -> Node {
        let mut cells = Cells::new();
        self.push_hidden(places, &mut cells, work);
        if cells.len() == 1 { Node::Ground } else { Node::Leaf(self.new_leaf(Value::Term(Term(&cells)), work)) }
    }

    pub(super) fn build(&mut self, term: Term<'_>, work: &mut Work) -> Place {
        if let Some(x) = term.as_var() {
            return self.place_of(x);
        }
        let root = self.push(Node::Ground);
        let mut holes: Places = smallvec![root];
        let mut rest = term.0;
        while let Some(hole) = holes.pop() {
            let mut length = 1;
            self.heap[hole as usize] = match rest[0] {
                Cell::Var(x) => Node::Same(self.place_of(x)),
                Cell::Ground => Node::Ground,
                Cell::Atomic => Node::Atomic,
                Cell::Functor(functor) => {
                    holes.push_all((0..functor.arity).rev().map(|index| self.heap.len() as Place + index));
                    self.push_arguments(functor, Node::Ground)
                }
                Cell::Opaque(_) => {
                    let hidden = crate::domains::Terms(rest).iter().next().unwrap_or(term);
                    length = hidden.0.len();
                    let parts: Places = hidden.variables().filter_map(|x| self.root(x)).gather();
                    self.leaf_over(&parts, work)
                }
            };
            rest = &rest[length..];
        }
        root
    }

    /// Visits the nodes of the trees until `visit` says to stop, each shared one at least twice.
    #[inline]
    pub(super) fn walk(&self, places: &[Place], mut visit: impl FnMut(Place, Node) -> bool) -> bool {
        let (mut pending, mut places) = (Places::new(), places.iter().copied());
        let mut visits: Vec<u8> = Vec::new();
        let mut steps = 0;
        while let Some(place) = pending.pop().or_else(|| places.next()) {
            let (place, node) = self.resolve(place);
            if !visit(place, node) {
                return false;
            }
            let Node::Struct(Functor { arity: arity @ 1.., .. }, first) = node else { continue };
            steps += 1;
            if steps > LONG_WALK {
                visits.resize(self.heap.len(), 0);
                if visits[place as usize] == 2 {
                    continue;
                }
                visits[place as usize] += 1;
            }
            pending.push_all((first..first + arity).rev());
        }
        true
    }

    /// The places of the leaves and new variables in the trees, repeated if they are.
    #[inline]
    pub(super) fn occurrences(&self, places: &[Place]) -> Places {
        let mut found = Places::new();
        self.walk(places, |place, node| {
            found.push_all(matches!(node, Node::New | Node::Leaf(_)).then_some(place));
            true
        });
        found
    }

    #[inline]
    pub(super) fn is_ground(&self, place: Place) -> bool {
        let is_closed = |node| !matches!(node, Node::New | Node::Leaf(_));
        match self.resolve(place).1 {
            Node::Struct(Functor { arity: 1.., .. }, _) => self.walk(&[place], |_, node| is_closed(node)),
            node => is_closed(node),
        }
    }

    /// Forgets the leaves that no variable reaches.
    pub(super) fn release_orphans(&mut self, work: &mut Work) {
        if self.leaf_names.is_empty() {
            return;
        }
        let mut orphans = self.leaf_names.clone();
        let roots: Places = self.roots.iter().map(|root| root.1).gather();
        self.walk(&roots, |place, _| {
            if let Node::Leaf(leaf) = self.heap[place as usize] {
                orphans.remove(leaf);
            }
            !orphans.is_empty()
        });
        self.release_all(&orphans, work);
    }

    fn release_all(&mut self, leaves: &VarSet, work: &mut Work) {
        if !leaves.is_empty() {
            self.leaf_names.subtract(leaves);
            self.leaves.forget(&leaves.iter().collect::<SmallVec<[Var; 8]>>(), work);
        }
    }
}
