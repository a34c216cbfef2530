//! Hands the finished fixpoint to the analysis of types.

use std::sync::Arc;

use smallvec::SmallVec;

use super::configuration::Detail;
use super::engine::Key;
use super::solution::Solution;
use crate::domains::{Cell, Facts, Functor, Property, Term, Terms, Value};
use crate::normaliser::{Address, ProcedureId};
use crate::solver::Unknown;
use crate::typing::{self, Modes, Typing, Wanted};

impl Solution<'_, '_> {
    pub fn typing(&self, reported: &[Unknown], detail: Detail, joins: bool) -> Option<Typing> {
        let wanted = match detail {
            Detail::Patterns => Wanted::Calls,
            Detail::Points => Wanted::Points,
            Detail::Activations => Wanted::Traces,
        };
        let roots = Vec::from_iter(self.roots.iter().map(|&root| self.in_force(root)));
        typing::infer(&self.engine.normaliser, self, &roots, reported, wanted, joins)
    }
}

impl Modes for Solution<'_, '_> {
    fn procedure(&self, activation: Unknown) -> Option<ProcedureId> {
        self.engine.procedure_of(activation)
    }

    fn pattern(&self, activation: Unknown) -> (u32, Arc<Facts>, Option<Arc<Facts>>) {
        let arity = self.procedure(activation).map_or(0, |it| self.engine.normaliser.arity_of(it));
        let pattern = Solution::pattern(self, activation, arity);
        (arity, pattern.call, pattern.success)
    }

    fn new_parts(&self, activation: Unknown) -> Vec<(u32, u32)> {
        let (Some(procedure), [pattern]) = (self.procedure(activation), self.inputs(activation)) else {
            return Vec::new();
        };
        let (arity, mut work) = (self.engine.normaliser.arity_of(procedure), self.engine.work.clone());
        // Each compound argument is taken apart into further variables, which stand for it among the `terms`.
        let (mut state, mut terms, mut places) = (None, Vec::new(), Vec::new());
        for position in 0..arity {
            let is_open = |it: &Functor| it.arity > 0 && !pattern.knows(position, Property::Ground);
            let Some(functor) = pattern.functor(position).filter(is_open) else {
                terms.push(Cell::Var(position));
                places.push(None);
                continue;
            };
            let (state, first) = (state.get_or_insert_with(|| pattern.clone()), arity + terms.len() as u32);
            let parts = first..first + functor.arity;
            parts.clone().for_each(|x| state.define(x, Value::Free, &mut work));
            let whole = Vec::from_iter([Cell::Functor(functor)].into_iter().chain(parts.map(Cell::Var)));
            if !state.unify(position, Term(&whole), &mut work) {
                return Vec::new();
            }
            terms.extend(&whole[1..]);
            places.extend((0..functor.arity).map(|index| Some((position, index))));
        }
        let new = state.map(|state| typing::new_variables(&state.facts(Terms(&terms)), terms.len() as u32));
        new.unwrap_or_default().iter().filter_map(|index| places[index as usize]).collect()
    }

    fn callees(&self, activation: Unknown, address: Address) -> SmallVec<[Unknown; 1]> {
        let reads = self.reads(activation, address..address + 1).iter().map(|read| self.in_force(read.1));
        reads.filter(|&it| matches!(self.engine.key(it), Key::Call(..) | Key::Merged(..))).collect()
    }
}
