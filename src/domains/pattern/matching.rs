//! The return from a call: first the functors of the success pattern, then its leaves.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::Pattern;
use super::heap::{Cells, Node, Place};
use crate::domains::{Cell, Domain, Term, Terms, Var, Work};
use crate::gather::PushAll;

const UNMATCHED: Place = Place::MAX;

impl<D: Domain> Pattern<D> {
    pub(super) fn match_success(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        // For each place of a leaf or new variable of `success`, our tree there.
        let mut matched: SmallVec<[Place; 32]> = smallvec![UNMATCHED; success.heap.len()];
        let mut pending = SmallVec::<[(Place, Place); 16]>::new();
        for (position, argument) in (0..).zip(arguments.iter()) {
            let Some(theirs) = success.root(position) else {
                if !argument.variables().all(|x| self.root(x).is_none_or(|place| self.make_ground(place, work))) {
                    return false;
                }
                continue;
            };
            pending.push((self.build(argument, work), theirs));
        }
        while let Some((mine, theirs)) = pending.pop() {
            let succeeds = match success.resolve(theirs) {
                (_, Node::Struct(functor, theirs)) => {
                    if !matches!(self.resolve(mine).1, Node::Struct(..)) {
                        let skeleton = self.push_arguments(functor, Node::New);
                        if !D::TELLS_NEW {
                            for argument in self.heap.len() - functor.arity as usize..self.heap.len() {
                                self.named(argument as Place, work);
                            }
                        }
                        let skeleton = self.push(skeleton);
                        if !self.unify_places(mine, skeleton, work) {
                            return false;
                        }
                    }
                    let Node::Struct(own, first) = self.resolve(mine).1 else {
                        unreachable!("a skeleton closes no cycle")
                    };
                    pending.push_all((0..functor.arity).map(|index| (first + index, theirs + index)));
                    own == functor
                }
                (_, Node::Ground) => self.make_ground(mine, work),
                (_, Node::Atomic) => {
                    let atomic = self.push(Node::Atomic);
                    self.unify_places(mine, atomic, work)
                }
                (theirs, _) => match std::mem::replace(&mut matched[theirs as usize], mine) {
                    UNMATCHED => true,
                    earlier => self.unify_places(earlier, mine, work),
                },
            };
            if !succeeds {
                return false;
            }
        }
        let succeeds = self.match_leaves(&matched, success, work);
        if succeeds && !Term(arguments.0).is_transparent() {
            self.release_orphans(work);
        }
        succeeds
    }

    fn match_leaves(&mut self, matched: &[Place], success: &Self, work: &mut Work) -> bool {
        let mut success = Cow::Borrowed(success);
        let mut by_leaf = SmallVec::<[(Var, Place); 8]>::new();
        for (theirs, &mine) in (0..).zip(matched).filter(|(_, mine)| **mine != UNMATCHED) {
            match (success.heap[theirs as usize], self.resolve(mine).1) {
                (Node::Leaf(leaf), _) => by_leaf.push((leaf, mine)),
                (_, Node::Leaf(_)) => by_leaf.push((success.to_mut().named(theirs, work), mine)),
                (_, Node::New) => {}
                _ => return false,
            }
        }
        if by_leaf.is_empty() {
            return true;
        }
        by_leaf.sort_unstable();
        let mut cells = Cells::new();
        let mut next = 0;
        for (leaf, mine) in by_leaf {
            cells.push_all((next..leaf).map(|_| Cell::Ground));
            self.push_flattened(mine, &mut cells, work);
            next = leaf + 1;
        }
        self.leaves.extend(Terms(&cells), &success.leaves, work)
    }
}
