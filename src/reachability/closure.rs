//! Balanced paths into the vertices that have been asked about.
//!
//! Where a `Put` reaches the source of a matching `Take`, a summary edge joins their outer ends, and a balanced
//! path is then a plain path over `Id` and summary edges. A round walks back from the question, collapses cycles,
//! carries the `Put`s forward in topological order and adds the summaries that follow. What a question has
//! touched depends on nothing else, so it is final, and later questions stop there.

use ahash::HashMap;

use super::bits::{Bits, Union};
use super::graph::{Field, Index, Label, Vertex};

type NodeId = u32;

/// Vertices that all reach each other, or none: a hub for the summaries that several `Take`s have in common.
#[derive(Debug, Default)]
struct Node {
    /// Itself, unless it has been merged into another.
    leader: NodeId,
    members: Vec<Vertex>,
    sources: Vec<NodeId>,
    /// How many of `sources` have been counted in `puts`.
    counted: usize,
    puts: Bits,
    is_loaded: bool,
    is_final: bool,
    /// The last round in which `puts` grew.
    grew: u32,
    /// The last round or walk that came here.
    visited: u32,
    /// For Tarjan's algorithm: the lowest place on its stack that this node leads to, while it is there.
    lowest: Option<u32>,
}

struct Selector {
    source: NodeId,
    field: Field,
    target: NodeId,
    /// The source's `Put`s, and the round, when summaries were last added.
    seen: Bits,
    round: u32,
}

#[derive(Debug)]
pub(super) struct Closure {
    /// By vertex: one more than its node, or 0.
    nodes_by_vertex: Vec<NodeId>,
    nodes: Vec<Node>,
    hubs: HashMap<Bits, NodeId>,
    /// The final leaders, each after its sources.
    order: Vec<NodeId>,
    clock: u32,
    union: Union,
}

impl Closure {
    pub fn new(index: &Index) -> Closure {
        Closure {
            nodes_by_vertex: vec![0; index.vertex_count() as usize],
            nodes: Vec::new(),
            hubs: HashMap::default(),
            order: Vec::new(),
            clock: 0,
            union: Union::default(),
        }
    }

    /// How many vertices the questions so far have needed.
    pub fn touched(&self) -> usize {
        self.nodes.iter().map(|node| node.members.len()).sum()
    }

    fn add_node(&mut self, members: Vec<Vertex>, sources: Vec<NodeId>) -> NodeId {
        let leader = self.nodes.len() as NodeId;
        self.nodes.push(Node { leader, members, sources, ..Node::default() });
        leader
    }

    fn node_of(&mut self, vertex: Vertex) -> NodeId {
        if self.nodes_by_vertex[vertex as usize] == 0 {
            self.nodes_by_vertex[vertex as usize] = self.add_node(vec![vertex], Vec::new()) + 1;
        }
        self.leader(self.nodes_by_vertex[vertex as usize] - 1)
    }

    fn leader(&mut self, mut id: NodeId) -> NodeId {
        while self.nodes[id as usize].leader != id {
            let above = self.nodes[self.nodes[id as usize].leader as usize].leader;
            self.nodes[id as usize].leader = above;
            id = above;
        }
        id
    }

    /// Makes everything that leads to `sinks` final.
    pub fn solve(&mut self, index: &Index, sinks: &[Vertex]) {
        let sinks: Vec<NodeId> = sinks.iter().map(|&sink| self.node_of(sink)).collect();
        let (mut selectors, first) = (Vec::<Selector>::new(), self.order.len());
        loop {
            self.clock += 1;
            self.order.truncate(first);
            sinks.iter().for_each(|&sink| self.walk(index, sink, &mut selectors));
            let mut next = 0;
            while let Some(source) = selectors.get(next).map(|selector| selector.source) {
                self.walk(index, source, &mut selectors);
                next += 1;
            }
            let mut has_grown = false;
            selectors.iter_mut().for_each(|selector| has_grown |= self.summarise(index, selector));
            if !has_grown {
                return self.order[first..].iter().for_each(|&id| self.nodes[id as usize].is_final = true);
            }
        }
    }

    fn load(&mut self, index: &Index, id: NodeId, selectors: &mut Vec<Selector>) {
        let Some(&vertex) = self.nodes[id as usize].members.first() else { return };
        for &(label, from) in index.edges_into(vertex) {
            match label {
                Label::Id => {
                    let source = self.node_of(from);
                    self.nodes[id as usize].sources.push(source);
                }
                Label::Put(field) => self.union.insert(index.put_number(field, from)),
                Label::Take(field) => {
                    let source = self.node_of(from);
                    selectors.push(Selector { source, field, target: id, seen: Bits::default(), round: 0 });
                }
            }
        }
        self.nodes[id as usize].puts = self.union.take();
    }

    /// Tarjan's algorithm, against the edges.
    fn walk(&mut self, index: &Index, start: NodeId, selectors: &mut Vec<Selector>) {
        let (mut stack, mut path) = (Vec::new(), Vec::<(NodeId, u32, usize)>::new());
        let mut arriving = Some(start);
        loop {
            if let Some(id) = arriving.take().map(|id| self.leader(id)) {
                let node = &mut self.nodes[id as usize];
                if !node.is_final && node.visited != self.clock {
                    (node.visited, node.lowest) = (self.clock, Some(stack.len() as u32));
                    path.push((id, stack.len() as u32, 0));
                    stack.push(id);
                    if !std::mem::replace(&mut node.is_loaded, true) {
                        self.load(index, id, selectors);
                    }
                } else if let (Some(lowest), Some(&(parent, ..))) = (node.lowest, path.last()) {
                    let own = &mut self.nodes[parent as usize].lowest;
                    *own = (*own).min(Some(lowest));
                }
            }
            let Some((id, place, next)) = path.last_mut() else { return };
            let node = &self.nodes[*id as usize];
            arriving = node.sources.get(*next).copied();
            *next += 1;
            if arriving.is_none() {
                if node.lowest == Some(*place) {
                    self.collapse(&stack[*place as usize..]);
                    stack.truncate(*place as usize);
                }
                // Arriving again hands `lowest` to the parent.
                arriving = path.pop().map(|(id, ..)| id);
            }
        }
    }

    /// Makes one node of a component, and brings its `Put`s up to date.
    fn collapse(&mut self, component: &[NodeId]) {
        let id = *component.iter().max_by_key(|&&id| self.nodes[id as usize].members.len()).expect("it has a root");
        let mut node = std::mem::take(&mut self.nodes[id as usize]);
        self.nodes[id as usize].leader = id;
        self.union.add(&node.puts);
        for &other in component.iter().filter(|&&other| other != id) {
            let other = std::mem::replace(&mut self.nodes[other as usize], Node { leader: id, ..Node::default() });
            self.union.add(&other.puts);
            node.members.extend(other.members);
            node.sources.extend(other.sources);
        }
        if component.len() > 1 {
            node.sources.iter_mut().for_each(|source| *source = self.leader(*source));
            node.sources.sort_unstable();
            node.sources.dedup();
            node.sources.retain(|&source| source != id);
            node.counted = 0;
        }
        for (position, &source) in node.sources.iter().enumerate() {
            let source = self.leader(source) as usize;
            if position >= node.counted || self.nodes[source].grew == self.clock {
                self.union.add(&self.nodes[source].puts);
            }
        }
        let puts = self.union.take();
        if component.len() > 1 || puts != node.puts {
            node.grew = self.clock;
        }
        self.nodes[id as usize] = Node { puts, counted: node.sources.len(), lowest: None, ..node };
        self.order.push(id);
    }

    /// Adds the summary edges that are new for a `Take`, and says whether there were any.
    fn summarise(&mut self, index: &Index, selector: &mut Selector) -> bool {
        let source = self.leader(selector.source);
        let source = &self.nodes[source as usize];
        if selector.round > 0 && source.grew <= selector.round {
            return false;
        }
        for range in index.puts_matching(selector.field) {
            self.union.add_new(&source.puts, &selector.seen, range);
        }
        (selector.seen, selector.round) = (source.puts.clone(), self.clock);
        let new = self.union.take();
        if new.is_empty() {
            return false;
        }
        let hub = self.hubs.get(&new).copied().unwrap_or_else(|| {
            let sources: Vec<_> = new.iter().map(|number| self.node_of(index.put(number).1)).collect();
            let hub = if let [only] = sources[..] { only } else { self.add_node(Vec::new(), sources) };
            self.hubs.insert(new, hub);
            hub
        });
        let target = self.leader(selector.target);
        self.nodes[target as usize].sources.push(hub);
        true
    }

    /// The vertices with a balanced path to one of `sinks`, in no order. `more` may name further sinks for each.
    pub fn reaching(
        &mut self,
        index: &Index,
        sinks: &[Vertex],
        mut more: impl FnMut(Vertex, &mut Vec<Vertex>),
    ) -> Vec<Vertex> {
        let (mut found, mut sinks, mut is_seen) = (Vec::new(), sinks.to_vec(), Vec::new());
        while !sinks.is_empty() {
            self.solve(index, &sinks);
            is_seen.resize(self.nodes.len(), false);
            let mut pending: Vec<NodeId> = sinks.drain(..).map(|sink| self.node_of(sink)).collect();
            while let Some(id) = pending.pop() {
                let id = self.leader(id) as usize;
                if !std::mem::replace(&mut is_seen[id], true) {
                    pending.extend(&self.nodes[id].sources);
                    found.extend(&self.nodes[id].members);
                    self.nodes[id].members.iter().for_each(|&member| more(member, &mut sinks));
                }
            }
        }
        found
    }

    /// For every vertex, the union of what `seed` gives for the vertices with a balanced path to it.
    /// Every vertex must have been solved.
    pub fn spread(&mut self, mut seed: impl FnMut(Vertex, &mut Union)) -> Vec<Bits> {
        let mut sets = vec![Bits::default(); self.nodes.len()];
        for id in self.order.clone() {
            self.nodes[id as usize].members.iter().for_each(|&member| seed(member, &mut self.union));
            for position in 0..self.nodes[id as usize].sources.len() {
                let source = self.leader(self.nodes[id as usize].sources[position]);
                self.union.add(&sets[source as usize]);
            }
            sets[id as usize] = self.union.take();
        }
        (0..self.nodes_by_vertex.len() as Vertex).map(|vertex| sets[self.node_of(vertex) as usize].clone()).collect()
    }
}
