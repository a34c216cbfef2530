//! What is known of a clause's variables at one place in it.

use super::Builder;
use crate::domains::{Facts, VarSet};
use crate::reachability::Vertex;
use crate::shape::flows::Level;
use crate::syntax::{Node, TermId};

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    vertices: Vec<Option<Vertex>>,
    bound: VarSet,
    ground: VarSet,
    /// Execution never gets here.
    pub has_failed: bool,
}

impl Scope {
    /// `None` while no goal has touched the variable, so that it is free and shares with nothing.
    pub fn vertex(&self, variable: u32) -> Option<Vertex> {
        self.vertices.get(variable as usize).copied().flatten()
    }

    pub fn set_vertex(&mut self, variable: u32, vertex: Vertex) {
        if self.vertices.len() <= variable as usize {
            self.vertices.resize(variable as usize + 1, None);
        }
        self.vertices[variable as usize] = Some(vertex);
    }

    pub fn level(&self, variable: u32) -> Level {
        match (self.ground.contains(variable), self.bound.contains(variable)) {
            (true, _) => Level::Ground,
            (_, true) => Level::Bound,
            _ => Level::Open,
        }
    }

    pub fn raise(&mut self, variable: u32, level: Level) {
        if level >= Level::Bound {
            self.bound.insert(variable);
        }
        if level == Level::Ground {
            self.ground.insert(variable);
        }
    }
}

impl Builder<'_> {
    pub(super) fn vertex_of(&mut self, variable: u32) -> Vertex {
        self.scope.vertex(variable).unwrap_or_else(|| {
            let vertex = self.vertex();
            self.scope.set_vertex(variable, vertex);
            vertex
        })
    }

    pub(super) fn level(&self, term: TermId) -> Level {
        match self.terms.node(term) {
            Node::Var(variable) => self.scope.level(variable),
            _ if self.terms.variables(term).all(|variable| self.scope.ground.contains(variable)) => Level::Ground,
            _ => Level::Bound,
        }
    }

    pub(super) fn raise(&mut self, term: TermId, level: Level) {
        match self.terms.node(term) {
            Node::Var(variable) => self.scope.raise(variable, level),
            _ if level == Level::Ground => self.terms.variables(term).for_each(|part| self.scope.raise(part, level)),
            _ => {}
        }
    }

    /// Takes in a state of the clause at hand.
    pub(super) fn learn(&mut self, state: Option<&Facts>) {
        let Some(facts) = state else { return self.scope.has_failed = true };
        self.named.iter().zip(0..).for_each(|(&slot, index)| self.scope.raise(slot, Level::of(facts, index)));
    }

    /// A disjunction.
    pub(super) fn either(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let before = self.scope.clone();
        first(self);
        let other = std::mem::replace(&mut self.scope, before);
        second(self);
        if self.scope.has_failed {
            self.scope = other;
        } else if !other.has_failed {
            self.join(&other);
        }
    }

    fn join(&mut self, other: &Scope) {
        for (&theirs, variable) in other.vertices.iter().zip(0..) {
            match (self.scope.vertex(variable), theirs) {
                (None, Some(theirs)) => self.scope.set_vertex(variable, theirs),
                (Some(ours), Some(theirs)) if ours != theirs => {
                    let both = self.vertex();
                    for (branch, level) in [(ours, self.scope.level(variable)), (theirs, other.level(variable))] {
                        self.flow(branch, both);
                        if level != Level::Ground {
                            self.flow(both, branch);
                        }
                    }
                    self.scope.set_vertex(variable, both);
                }
                _ => {}
            }
        }
        self.scope.bound.intersect_with(&other.bound);
        self.scope.ground.intersect_with(&other.ground);
    }
}
