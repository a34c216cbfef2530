//! What the trees and their leaves prove together.

use smallvec::SmallVec;

use super::Pattern;
use super::heap::{Cells, Node, Place, Places};
use crate::domains::{Cell, Domain, Facts, Terms, Var, VarSet};
use crate::gather::Gather;

impl<D: Domain> Pattern<D> {
    pub(super) fn facts_of(&self, terms: Terms<'_>) -> Facts {
        let mut cells = Cells::new();
        let mut has_leaves = false;
        let mut new_variables = SmallVec::<[(Place, Var); 16]>::new();
        let [mut free, mut bound, mut atomic, mut compound] = <[VarSet; 4]>::default();
        for (position, term) in (0..).zip(terms.iter()) {
            let places: Places = term.variables().filter_map(|x| self.root(x)).gather();
            let top = match term.root() {
                Cell::Var(_) => places.first().map_or(Node::Ground, |&place| self.resolve(place).1),
                Cell::Functor(functor) => Node::Struct(functor, 0),
                Cell::Atomic => Node::Atomic,
                Cell::Ground | Cell::Opaque(_) => Node::Ground,
            };
            match top {
                Node::Leaf(leaf) => {
                    has_leaves = true;
                    cells.push(Cell::Var(leaf));
                    continue;
                }
                Node::New => free.insert(position),
                Node::Struct(functor, _) if functor.arity > 0 => compound.insert(position) | bound.insert(position),
                Node::Struct(..) | Node::Atomic => atomic.insert(position),
                _ => bound.insert(position),
            };
            let root = cells.len();
            cells.push(Cell::Ground);
            self.walk(&places, |place, node| {
                match node {
                    Node::Leaf(leaf) => cells.push(Cell::Var(leaf)),
                    Node::New => new_variables.push((place, position)),
                    _ => {}
                }
                true
            });
            if let count @ 1.. = cells.len() - root - 1 {
                has_leaves = true;
                cells[root] = Cell::Opaque(count as u32);
            }
        }
        let mut facts = self.leaves.facts(Terms(if has_leaves { &cells } else { &[] }));
        new_variables.sort_unstable();
        for occurrences in new_variables.chunk_by(|a, b| a.0 == b.0) {
            let mut group = VarSet::default();
            for &(_, position) in occurrences {
                if !group.insert(position) {
                    facts.nonlinear.insert(position);
                }
            }
            facts.nonground.union_with(&group);
            if facts.lists_groups || group.len() > 1 {
                facts.groups.push(group);
            }
        }
        if facts.groups.len() > 1 {
            facts.tidy();
        }
        facts.bound.union_with(&bound);
        facts.bound.intersect_with(&facts.nonground);
        facts.free.union_with(&free);
        facts.atomic.union_with(&atomic);
        facts.compound.union_with(&compound);
        facts
    }
}
