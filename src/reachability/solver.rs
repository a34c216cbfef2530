//! The four kinds of question, in the four languages.

use super::bits::{Bits, Union};
use super::closure::Closure;
use super::graph::{Field, Graph, Index, Label, Vertex};

/// Which paths count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// L1: each `Put` is undone by a `Take`. The source's value may be the target's.
    Balanced,
    /// L2 and L3: one `Put` is left over. The source's value may be this field of the target's.
    Field(Field),
    /// L4: any number are left over. The source's value may be a part of the target's.
    Unmatched,
}

/// Answers on demand, and keeps what it finds for later questions.
#[derive(Debug)]
pub struct Solver {
    graph: Graph,
    backward: Side,
    forward: Option<Side>,
}

#[derive(Debug)]
struct Side {
    index: Index,
    closure: Closure,
    is_mirrored: bool,
}

/// All the pairs of vertices that a language joins.
#[derive(Debug)]
pub struct Pairs(Vec<Bits>);

impl Pairs {
    /// In order.
    pub fn sources(&self, sink: Vertex) -> impl Iterator<Item = Vertex> {
        self.0[sink as usize].iter()
    }

    /// How many pairs there are.
    pub fn count(&self) -> usize {
        self.0.iter().map(Bits::len).sum()
    }
}

impl Solver {
    /// Indexes the graph, and solves nothing yet.
    pub fn new(graph: Graph) -> Solver {
        Solver { backward: Side::new(Index::of(&graph), false), forward: None, graph }
    }

    /// The graph that it was given.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The label and source of each edge into `vertex`.
    pub fn edges_into(&self, vertex: Vertex) -> &[(Label, Vertex)] {
        self.backward.index.edges_into(vertex)
    }

    /// Single-sink: the vertices with a path to one of `sinks`, in no order.
    pub fn sources(&mut self, language: Language, sinks: &[Vertex]) -> Vec<Vertex> {
        self.backward.reaching(language, sinks)
    }

    /// Single-source: the vertices with a path from one of `sources`, in no order.
    pub fn targets(&mut self, language: Language, sources: &[Vertex]) -> Vec<Vertex> {
        self.forward.get_or_insert_with(|| Side::new(Index::mirrored(&self.graph), true)).reaching(language, sources)
    }

    /// Source-target.
    pub fn connects(&mut self, language: Language, source: Vertex, target: Vertex) -> bool {
        self.sources(language, &[target]).contains(&source)
    }

    /// Finds the summaries of the whole graph, after which a single-sink question is a plain walk.
    pub fn exhaust(&mut self) {
        let all: Vec<Vertex> = (0..self.graph.vertex_count()).collect();
        self.backward.closure.solve(&self.backward.index, &all);
    }

    /// All-pairs, which is exhaustive.
    pub fn all_pairs(&mut self, language: Language) -> Pairs {
        self.exhaust();
        let Side { index, closure, .. } = &mut self.backward;
        let mut pairs = closure.spread(|vertex, union| union.insert(vertex));
        let put_into = |vertex, field, pairs: &[Bits], union: &mut Union| {
            constructors(index, vertex, field, false).for_each(|source| union.add(&pairs[source as usize]));
        };
        match language {
            Language::Balanced => Pairs(pairs),
            Language::Field(field) => Pairs(closure.spread(|vertex, union| put_into(vertex, field, &pairs, union))),
            Language::Unmatched => loop {
                let deeper = closure.spread(|vertex, union| {
                    union.insert(vertex);
                    put_into(vertex, Field::ANY, &pairs, union);
                });
                if deeper == pairs {
                    return Pairs(pairs);
                }
                pairs = deeper;
            },
        }
    }

    /// Drops every result, so that the next question starts cold.
    pub fn forget(&mut self) {
        self.backward.closure = Closure::new(&self.backward.index);
        self.forward = None;
    }

    /// How many vertices the single-sink questions so far have needed.
    pub fn touched(&self) -> usize {
        self.backward.closure.touched()
    }
}

impl Side {
    fn new(index: Index, is_mirrored: bool) -> Side {
        Side { closure: Closure::new(&index), index, is_mirrored }
    }

    fn reaching(&mut self, language: Language, sinks: &[Vertex]) -> Vec<Vertex> {
        let Side { index, closure, is_mirrored } = self;
        let behind = |vertex, field| constructors(index, vertex, field, *is_mirrored);
        match language {
            Language::Balanced => closure.reaching(index, sinks, |_, _| {}),
            Language::Field(field) => {
                let wholes = closure.reaching(index, sinks, |_, _| {});
                let parts: Vec<_> = wholes.into_iter().flat_map(|whole| behind(whole, field)).collect();
                closure.reaching(index, &parts, |_, _| {})
            }
            Language::Unmatched => closure.reaching(index, sinks, |whole, more| more.extend(behind(whole, Field::ANY))),
        }
    }
}

/// The other ends of the graph's own `Put` edges at `vertex`. A mirrored index has them as `Take`s.
fn constructors(index: &Index, vertex: Vertex, field: Field, is_mirrored: bool) -> impl Iterator<Item = Vertex> {
    index.edges_into(vertex).iter().filter_map(move |&(label, other)| match (label, is_mirrored) {
        (Label::Put(own), false) | (Label::Take(own), true) if own.matches(field) => Some(other),
        _ => None,
    })
}
