//! Which predicates the text names, whether or not any run calls them.

use std::cell::OnceCell;

use crate::domains::VarSet;
use crate::program::{CallGraph, ClauseId, PredicateId, Program};
use crate::syntax::TermId;

pub struct Mentions<'p> {
    program: &'p Program,
    /// The graph, and the predicates that a directive or another predicate names.
    found: OnceCell<(CallGraph, VarSet)>,
}

impl<'p> Mentions<'p> {
    pub fn of(program: &'p Program) -> Self {
        Mentions { program, found: OnceCell::new() }
    }

    fn found(&self) -> &(CallGraph, VarSet) {
        self.found.get_or_init(|| {
            let (program, mut named): (_, VarSet) =
                (self.program, named_by_directives(self.program).map(PredicateId::raw).collect());
            let graph = CallGraph::with_edges(program, |clause| {
                let all = mentions(program, clause);
                named.extend(all.iter().filter(|&&id| id != program.clauses[clause].predicate).map(|id| id.raw()));
                all
            });
            (graph, named)
        })
    }

    /// Each clause leads to the predicates that it calls or names.
    pub fn graph(&self) -> &CallGraph {
        &self.found().0
    }

    /// Whether anything but itself may call it.
    pub fn is_used(&self, id: PredicateId) -> bool {
        has_outside_callers(self.program, id) || self.found().1.contains(id.raw())
    }
}

pub fn has_outside_callers(program: &Program, id: PredicateId) -> bool {
    let predicate = &program.predicates[id];
    let home = program.modules.get(&predicate.module);
    let is_elsewhere =
        |&clause: &ClauseId| program.files[program.clauses[clause].location.file].module != predicate.module;
    predicate.dynamic
        || predicate.multifile
        || predicate.hook
        || predicate.conditional
        || program.is_generated(id)
        || predicate.open
        || !program.has_own_clause(id)
        || predicate.clauses.iter().any(is_elsewhere)
        || home.is_none_or(|module| module.exports.contains(&(predicate.name, predicate.arity)))
        || program.unread_names.contains(&predicate.name)
}

/// The predicates that a term or a part of it may stand for, given more arguments perhaps.
fn named_in(program: &Program, term: TermId) -> impl Iterator<Item = PredicateId> {
    let functors = program.terms.subterms(term).filter_map(|part| program.terms.functor(part));
    functors.flat_map(move |(name, arguments)| {
        let namesakes = program.predicates_named(name).iter().copied();
        namesakes.filter(move |&id| program.predicates[id].arity as usize >= arguments.len())
    })
}

/// The predicates that a clause calls or names.
fn mentions(program: &Program, clause: ClauseId) -> Vec<PredicateId> {
    let mut data = program.terms.arguments(program.clauses[clause].head).to_vec();
    for goal in program.body(clause).numbered() {
        data.extend(if goal.predicate().is_some() {
            program.terms.arguments(goal.term)
        } else {
            std::slice::from_ref(&goal.term)
        });
    }
    data.into_iter().flat_map(|term| named_in(program, term)).chain(CallGraph::called_by(program, clause)).collect()
}

pub fn named_by_directives(program: &Program) -> impl Iterator<Item = PredicateId> {
    let describing = ["mode", "discontiguous", "meta_predicate", "det", "pred", "calls", "module"];
    let declarations = program.declarations.iter().map(|declaration| declaration.term);
    let declarations = declarations.filter(move |&term| !describing.contains(&program.parts(term).0));
    program.entries.queries().map(|query| query.term).chain(declarations).flat_map(|term| named_in(program, term))
}
