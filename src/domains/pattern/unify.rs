//! Unification of trees. The domain of leaves sees only the bindings that reach a leaf.

use ahash::AHashSet;
use smallvec::{SmallVec, smallvec};

use super::Pattern;
use super::heap::{Cells, LONG_WALK, Node, Place};
use crate::domains::{Cell, Domain, Functor, Term, Work};
use crate::gather::PushAll;

impl<D: Domain> Pattern<D> {
    pub(super) fn unify_places(&mut self, left: Place, right: Place, work: &mut Work) -> bool {
        let mut pending: SmallVec<[_; 8]> = smallvec![(left, right)];
        let mut done: Option<AHashSet<(Place, Place)>> = None;
        let mut steps = 0;
        while let Some((left, right)) = pending.pop() {
            let (mut left, mut right) = (self.resolve(left), self.resolve(right));
            if left.0 == right.0 {
                continue;
            }
            if specificity(left.1) > specificity(right.1) {
                std::mem::swap(&mut left, &mut right);
            }
            let succeeds = match (left.1, right.1) {
                (Node::Struct(functor, first), Node::Struct(other, second)) => {
                    steps += 1;
                    if functor == other && (steps < LONG_WALK || done.get_or_insert_default().insert((left.0, right.0)))
                    {
                        pending.push_all((0..functor.arity).rev().map(|index| (first + index, second + index)));
                    }
                    functor == other
                }
                (Node::Atomic, Node::Struct(Functor { arity: 1.., .. }, _)) => false,
                _ => self.bind(left, right, work),
            };
            if !succeeds {
                return false;
            }
        }
        true
    }

    /// Makes the less specific of two nodes the same as the other, unless that would close a cycle.
    fn bind(&mut self, (place, node): (Place, Node), (target, value): (Place, Node), work: &mut Work) -> bool {
        let is_struct = matches!(value, Node::Struct(Functor { arity: 1.., .. }, _));
        let is_cyclic = is_struct && !self.walk(&[target], |part, _| part != place);
        let succeeds = match node {
            Node::New if !is_cyclic => true,
            Node::Leaf(leaf) if !is_cyclic && self.leaves.is_new(leaf) => true,
            Node::New | Node::Leaf(_) => {
                let leaf = self.named(place, work);
                let cells = self.binding(target, value, work);
                self.leaves.unify(leaf, Term(&cells), work)
            }
            _ => !is_struct || self.make_ground(target, work),
        };
        if succeeds && !is_cyclic {
            self.overwrite(place, Node::Same(target), work);
        }
        succeeds
    }

    /// The tree as a term over leaves. It has one level only if the tree does.
    fn binding(&mut self, place: Place, node: Node, work: &mut Work) -> Cells {
        let mut cells = Cells::new();
        self.push_flattened(place, &mut cells, work);
        if let (Node::Struct(functor, first), Cell::Functor(_)) = (node, cells[0])
            && !(first..first + functor.arity).all(|argument| matches!(self.resolve(argument).1, Node::Leaf(_)))
        {
            cells.insert(0, Cell::Functor(Functor { arity: 1, ..functor }));
        }
        cells
    }

    /// Binds the variables of a tree to ground terms.
    pub(super) fn make_ground(&mut self, place: Place, work: &mut Work) -> bool {
        for part in self.occurrences(&[place]).iter().copied() {
            if let Node::Leaf(leaf) = self.heap[part as usize]
                && !self.leaves.unify(leaf, Term(&[Cell::Ground]), work)
            {
                return false;
            }
            self.overwrite(part, Node::Ground, work);
        }
        true
    }
}

fn specificity(node: Node) -> u8 {
    match node {
        Node::New | Node::Same(_) => 0,
        Node::Leaf(_) => 1,
        Node::Ground => 2,
        Node::Atomic => 3,
        Node::Struct(..) => 4,
    }
}
