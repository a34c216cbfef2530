//! Which predicate calls which, as far as the text shows. The analysis refines it by call pattern.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

use super::{Callee, ClauseId, PredicateId, Program};

/// A node's index is its predicate's.
pub struct CallGraph(DiGraph<(), ()>);

fn node(id: PredicateId) -> NodeIndex {
    NodeIndex::new(id.index())
}

impl CallGraph {
    /// The calls that the program's own clauses make by name, those nested in meta-calls included.
    pub fn of(program: &Program) -> CallGraph {
        CallGraph::with_edges(program, |clause| CallGraph::called_by(program, clause))
    }

    /// The graph in which each clause leads to the predicates that `targets` gives.
    pub fn with_edges(program: &Program, mut targets: impl FnMut(ClauseId) -> Vec<PredicateId>) -> CallGraph {
        let mut graph = DiGraph::new();
        program.predicates.iter().for_each(|_| _ = graph.add_node(()));
        for (id, clause) in program.source_clauses().filter(|it| program.is_followed(it.1.predicate)) {
            targets(id).into_iter().for_each(|callee| _ = graph.add_edge(node(clause.predicate), node(callee), ()));
        }
        CallGraph(graph)
    }

    pub fn called_by(program: &Program, clause: ClauseId) -> Vec<PredicateId> {
        let callees = program.body(clause).goals.iter().flat_map(|goal| program.callees_of(goal));
        callees.filter_map(Callee::predicate).collect()
    }

    /// The predicates, and all that they lead to.
    pub fn reached(&self, starts: &[PredicateId]) -> Vec<PredicateId> {
        let mut search = Dfs::empty(&self.0);
        search.stack.extend(starts.iter().map(|&id| node(id)));
        std::iter::from_fn(|| search.next(&self.0)).map(|node| PredicateId::new(node.index())).collect()
    }

    /// The groups of predicates that call one another, callees first.
    pub fn components(&self) -> Vec<Vec<PredicateId>> {
        let ids = |nodes: Vec<NodeIndex>| nodes.iter().map(|node| PredicateId::new(node.index())).collect();
        kosaraju_scc(&self.0).into_iter().map(ids).collect()
    }

    /// The fewest of `candidates` that reach all the candidates which `reached` do not: the first of each group
    /// that no other candidate leads to. They keep their order.
    pub fn roots(&self, candidates: &[PredicateId], reached: &[PredicateId]) -> Vec<PredicateId> {
        let mut rank = vec![0; self.0.node_count()];
        for (index, component) in self.components().iter().rev().enumerate() {
            component.iter().for_each(|id| rank[id.index()] = index);
        }
        let mut search = Dfs::empty(&self.0);
        let mut is_new = |id| {
            search.move_to(node(id));
            std::iter::from_fn(|| search.next(&self.0)).count() > 0
        };
        reached.iter().for_each(|&id| _ = is_new(id));
        let mut callers_first: Vec<usize> = (0..candidates.len()).collect();
        callers_first.sort_by_key(|&index| rank[candidates[index].index()]);
        callers_first.retain(|&index| is_new(candidates[index]));
        callers_first.sort_unstable();
        callers_first.into_iter().map(|index| candidates[index]).collect()
    }
}
