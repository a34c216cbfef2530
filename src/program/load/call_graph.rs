//! The predicates that nothing else in the program calls.

use super::{Loader, meta_calls};
use crate::program::{Control, PredicateId};
use crate::syntax::{Atom, TermId};

impl Loader<'_> {
    /// Those that no other predicate calls, and the first of each recursive group that none outside it calls.
    pub(super) fn uncalled_predicates(&self) -> Vec<PredicateId> {
        let program = &self.program;
        let mut own: Vec<PredicateId> = program.predicate_ids().filter(|&id| program.has_own_clause(id)).collect();
        own.sort_by_key(|&id| program.predicate(id).clauses[0]);
        let mut callees = vec![Vec::new(); program.predicates.len()];
        for &id in &own {
            for clause in program.predicate(id).clauses.iter().map(|&clause| program.clause(clause)) {
                let calls = clause.body.into_iter().flat_map(|body| self.sure_calls(clause.module, body));
                callees[id.0 as usize]
                    .extend(calls.filter_map(|(module, name, arity)| program.resolve(module, name, arity)));
            }
        }
        // Of what a depth-first search has yet to reach, the last that it finished has no caller outside its group.
        let mut finished = Vec::new();
        let mut seen = vec![false; callees.len()];
        for &id in &own {
            search(&callees, id, &mut seen, &mut finished);
        }
        seen.fill(false);
        let mut reached = Vec::new();
        let mut roots: Vec<_> =
            finished.into_iter().rev().filter(|&id| search(&callees, id, &mut seen, &mut reached)).collect();
        roots.reverse();
        roots
    }

    /// The module, name and arity of each goal that is plain to see in `body`.
    pub(super) fn sure_calls(&self, module: Atom, body: TermId) -> Vec<(Atom, Atom, u32)> {
        let mut calls = Vec::new();
        let mut pending = vec![(module, body, 0)];
        while let Some((module, goal, added)) = pending.pop() {
            let (module, goal) = self.unqualified(module, goal);
            let Some((name, arguments)) = self.terms.functor(goal) else { continue };
            if name == Atom::SINGLE || !matches!(Control::of(&self.terms, goal), Control::Goal(_)) {
                pending.extend(arguments.iter().rev().map(|&part| (module, part, added)));
                continue;
            }
            let arity = (arguments.len() + added) as u32;
            let (positions, adds) = meta_calls::called_arguments(self.text(name), arity as usize);
            if positions.is_empty() || self.program.resolve(module, name, arity).is_some() {
                calls.push((module, name, arity));
            } else {
                pending
                    .extend(positions.iter().filter_map(|&position| Some((module, *arguments.get(position)?, adds))));
            }
        }
        calls
    }
}

/// Adds what `start` newly reaches to `finished`, callees first, and says whether `start` itself was new.
fn search(
    callees: &[Vec<PredicateId>],
    start: PredicateId,
    seen: &mut [bool],
    finished: &mut Vec<PredicateId>,
) -> bool {
    let mut visit = |id: PredicateId| {
        (!std::mem::replace(&mut seen[id.0 as usize], true)).then(|| (id, callees[id.0 as usize].iter()))
    };
    let mut path: Vec<_> = visit(start).into_iter().collect();
    let is_new = !path.is_empty();
    while let Some((id, unvisited)) = path.last_mut() {
        match unvisited.next() {
            Some(&callee) => path.extend(visit(callee)),
            None => {
                finished.push(*id);
                path.pop();
            }
        }
    }
    is_new
}
