//! One heap that covers two, with the structure that they have in common.

use ahash::HashMap;

use super::heap::{Heap, Id, Node, Tables};
use crate::syntax::deeper;
use crate::types::Type;

struct Merger<'a> {
    sides: [Heap; 2],
    merged: Heap,
    by_pair: HashMap<[Id; 2], Id>,
    /// The pairs of new variables, with the node for each.
    new: Vec<([Id; 2], Id)>,
    tables: &'a mut Tables,
}

/// Merges the heaps if there are more than `most`.
pub fn reduce(heaps: &mut Vec<Heap>, most: usize, tables: &mut Tables) {
    if heaps.len() > most {
        let all = heaps.drain(..).reduce(|one, other| merged([one, other], tables));
        heaps.extend(all);
    }
}

fn merged(sides: [Heap; 2], tables: &mut Tables) -> Heap {
    let by_pair = HashMap::with_capacity_and_hasher(sides[0].nodes.len(), Default::default());
    let mut merger = Merger { merged: Heap::default().roomy(), sides, by_pair, new: Vec::new(), tables };
    for slot in 0..merger.sides.iter().map(Heap::slot_count).max().unwrap_or(0) {
        if merger.sides.iter().any(|side| side.known_slot(slot).is_some()) {
            let pair = merger.sides.each_mut().map(|side| side.slot(slot));
            let node = merger.node(pair);
            merger.merged.set_slot(slot, node);
        }
    }
    // A variable stays new only if the merged heap shows all its occurrences on both sides.
    let mut uses = merger.sides.each_ref().map(|side| vec![0u32; side.nodes.len()]);
    merger.new.iter().flat_map(|it| it.0.into_iter().enumerate()).for_each(|(side, id)| uses[side][id as usize] += 1);
    for &(pair, node) in &merger.new {
        let is_alone =
            |(side, id): (usize, Id)| uses[side][id as usize] == 1 && merger.sides[side].find(id).1 == Node::New;
        if !pair.into_iter().enumerate().all(is_alone) {
            merger.merged.set(node, Node::Leaf(Type::ANY, None));
        }
    }
    merger.merged
}

impl Merger<'_> {
    fn node(&mut self, pair: [Id; 2]) -> Id {
        let ((left, one), (right, other)) = (self.sides[0].find(pair[0]), self.sides[1].find(pair[1]));
        let pair = [left, right];
        if let Some(&known) = self.by_pair.get(&pair) {
            return known;
        }
        let (node, has_room) = (self.merged.add(Node::New), self.by_pair.len() < 2 * self.sides[0].nodes.len());
        self.by_pair.insert(pair, node);
        match (one, other) {
            (Node::New, Node::New) => self.new.push((pair, node)),
            (Node::Term(symbol, first), Node::Term(others, second)) if symbol == others && has_room => {
                let parts =
                    (0..symbol.arity() as Id).map(|index| deeper(|| self.node([first + index, second + index])));
                let parts = Vec::from_iter(parts);
                let term = self.merged.term(symbol, parts);
                self.merged.set(node, Node::Link(term));
            }
            _ => {
                let value = if let (Node::Leaf(_, one), Node::Leaf(_, other)) = (one, other) {
                    one.filter(|_| one == other)
                } else {
                    None
                };
                let types = [0, 1].map(|side| {
                    self.sides[side].expose(pair[side], self.tables);
                    self.sides[side].type_of(pair[side], self.tables)
                });
                self.merged.set(node, Node::Leaf(self.tables.types.join(types[0], types[1]), value));
            }
        }
        node
    }
}
