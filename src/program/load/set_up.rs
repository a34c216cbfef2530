//! Telling a query that runs the program from one that only sets something up, such as `:- set_verbosity(1).`

use crate::builtins::Flag;
use crate::program::{Body, CallGraph, Callee, Entry, EntryKind, PredicateId, Program};

/// What loading has shown of a query.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Unknown,
    /// It ran to its end, and did nothing but store and declare.
    SetUp,
    /// It is `initialization(Goal, main)`.
    Main,
}

/// The `candidates` that nothing calls, unless the queries are the program's run. They are if one is named as the main
/// goal or just computes, or if they reach most of the candidates.
pub fn other_ways_in<'a>(
    program: &Program,
    queries: impl Iterator<Item = (&'a Entry, Purpose)>,
    candidates: &[PredicateId],
) -> Vec<PredicateId> {
    let (graph, mut called) = (CallGraph::of(program), Vec::new());
    for (entry, purpose) in queries.filter(|&(_, purpose)| purpose != Purpose::SetUp) {
        let EntryKind::Query(query) = &entry.kind else { return Vec::new() };
        let callees = query.body.goals.iter().flat_map(|goal| program.callees_of(goal));
        let own: Vec<_> = callees.filter_map(Callee::predicate).filter(|&id| program.has_own_clause(id)).collect();
        let is_main = own.iter().any(|&id| program.text(program.predicates[id].name) == "main");
        let bodies = || {
            graph.reached(&own).into_iter().flat_map(|id| &program.predicates[id].clauses).map(|&it| program.body(it))
        };
        if purpose == Purpose::Main || is_main || !own.is_empty() && bodies().chain([&query.body]).all(is_pure) {
            return Vec::new();
        }
        called.extend(own);
    }
    let reached: ahash::HashSet<_> = graph.reached(&called).into_iter().collect();
    let is_most = 2 * candidates.iter().filter(|id| reached.contains(id)).count() > candidates.len();
    if is_most { Vec::new() } else { graph.roots(candidates, &called) }
}

fn is_pure(body: &Body) -> bool {
    body.goals.iter().all(|goal| matches!(goal.callee, Callee::Predicate(_) | Callee::Block) || goal.has(Flag::Pure))
}
