//! Which arguments a predicate looks into. The functors of a ground argument that it only hands back
//! would just multiply its call patterns.

use super::goal::Callee;
use super::*;
use crate::program::{Control, PredicateId};
use crate::syntax::Node;

/// How many calls deep an argument is followed.
const REACH: u32 = 3;

impl Normaliser<'_> {
    /// For a predicate of the program, a bit for each of the first 64 positions whose functor may choose a clause.
    pub fn inspected_arguments(&mut self, procedure: ProcedureId) -> Option<u64> {
        self.predicate_of(procedure).map(|id| self.inspected_within(id, REACH))
    }

    /// What [`Self::inspected_arguments`] gave.
    pub fn known_inspected_arguments(&self, procedure: ProcedureId) -> Option<u64> {
        self.inspected.get(&(self.predicate_of(procedure)?, REACH)).copied()
    }

    fn inspected_within(&mut self, id: PredicateId, reach: u32) -> u64 {
        if let Some(&known) = self.inspected.get(&(id, reach)) {
            return known;
        }
        let (program, terms) = (self.program, &self.program.terms);
        let bit = |position: usize| 1u64.checked_shl(position as u32).unwrap_or(0);
        let mut inspected = 0;
        for clause in program.predicate(id).clauses.iter().map(|&clause| program.clause(clause)) {
            let head = terms.arguments(clause.head);
            let positions_of = |term| {
                head.iter()
                    .enumerate()
                    .filter(move |&(_, &a)| terms.node(a) == terms.node(term))
                    .fold(0, |all, (i, _)| all | bit(i))
            };
            for (position, &argument) in head.iter().enumerate().take(64) {
                inspected |= if matches!(terms.node(argument), Node::Var(_)) { 0 } else { bit(position) };
            }
            let is_settled = (0..head.len()).all(|position| inspected & bit(position) == bit(position));
            for goal in clause.body.filter(|_| !is_settled).map(|body| Control::goals(terms, body)).unwrap_or_default()
            {
                let Some((name, arguments)) = terms.functor(goal) else {
                    inspected |= positions_of(goal);
                    continue;
                };
                let unsettled = |&argument: &_| positions_of(argument) & !inspected != 0;
                if !arguments.iter().any(unsettled) {
                    continue;
                }
                let looked_into = match self.meanings(clause.module, name, arguments.len())[0] {
                    Callee::Predicate(callee) if reach > 0 => self.inspected_within(callee, reach - 1),
                    Callee::Primitive(_) => u64::MAX,
                    Callee::Builtin(_, Some(model)) => self
                        .program
                        .predicate(model)
                        .meta_arguments
                        .iter()
                        .map(|&position| bit(position as usize))
                        .sum(),
                    _ => 0,
                };
                for (position, &argument) in arguments.iter().enumerate().take(64) {
                    inspected |= if looked_into & bit(position) == 0 { 0 } else { positions_of(argument) };
                }
            }
        }
        self.inspected.insert((id, reach), inspected);
        inspected
    }
}
