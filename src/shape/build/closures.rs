//! Calls of a variable. The graph itself tells which closures reach it, and each adds edges that may bring more.

use super::{Builder, Ports, Site};
use crate::domains::VarSet;
use crate::program::PredicateId;
use crate::reachability::{Label, Language, Solver};
use crate::shape::flows::{Class, Symbol};
use crate::syntax::{Atom, TermId};

/// After this many rounds, the calls are taken to be unknown.
const MOST_ROUNDS: usize = 8;

#[derive(Debug)]
pub(super) struct OpenCall {
    site: Site,
    /// Of the closure, then of the extra arguments.
    ports: Ports,
    linked: Vec<Symbol>,
}

impl Builder<'_> {
    pub(super) fn open_call(&mut self, closure: TermId, extra: &[TermId]) {
        let arguments = [&[closure], extra].concat();
        if self.is_loading() {
            return self.unknown_goal(&arguments);
        }
        let ports = self.new_ports(arguments.len());
        self.pass(&arguments, &ports, &VarSet::default());
        self.expansion.has_open_call = true;
        self.open_calls.push(OpenCall { site: self.site, ports, linked: Vec::new() });
    }

    /// The program's predicates of this name and arity, in any module.
    pub(super) fn definitions(&self, name: Atom, arity: u32) -> impl Iterator<Item = PredicateId> {
        let program = self.program;
        let imported = program.modules.keys().filter_map(move |&module| program.resolve(module, name, arity));
        let mut all: Vec<_> = program.predicates_named(name).iter().copied().chain(imported).collect();
        all.sort_unstable();
        all.dedup();
        all.into_iter().filter(move |&id| program.predicate(id).arity == arity && self.is_defined(id))
    }

    pub(super) fn resolve_open_calls(&mut self) {
        let mut calls = std::mem::take(&mut self.open_calls);
        for round in 0.. {
            if calls.is_empty() {
                return;
            }
            let (mut solver, edges) = (Solver::new(self.graph.clone()), self.graph.edges().len());
            calls.retain_mut(|call| {
                let origins = self.flows.origins_at(&solver.sources(Language::Balanced, &[call.ports[0].call]));
                let is_followed = round < MOST_ROUNDS
                    && origins.into_iter().all(|origin| self.link(call, self.flows.origins[origin as usize].symbol));
                if !is_followed {
                    self.site = call.site;
                    let anything = self.made(Class::Any);
                    call.ports.iter().for_each(|port| self.flow(anything, port.exit));
                    self.unknown_code(call.site);
                }
                is_followed
            });
            if self.graph.edges().len() == edges {
                return;
            }
        }
    }

    /// Adds the calls of a closure with this root. Says whether it is sure to name the program's predicates.
    fn link(&mut self, call: &mut OpenCall, symbol: Symbol) -> bool {
        let (name, own) = match symbol {
            _ if call.linked.contains(&symbol) => return true,
            Symbol::Integer(_) | Symbol::Class(Class::Integer | Class::Number) => return true,
            Symbol::Atom(name) => (name, 0),
            Symbol::Functor(name, arity) if name != Atom::COLON => (name, arity as usize),
            _ => return false,
        };
        let (closure, extra) = (call.ports[0], &call.ports[1..]);
        let arity = (own + extra.len()) as u32;
        let callees: Vec<_> = self.definitions(name, arity).collect();
        if callees.is_empty() || self.is_built_in(name, arity) {
            return false;
        }
        for id in callees.into_iter().filter(|&id| !self.outcome.patterns_of(id).is_empty()) {
            let ports = self.ports_of(id, false);
            for (position, port) in ports[..own].iter().enumerate() {
                let field = self.field(name, own, position);
                self.graph.add_edge(closure.call, Label::Take(field), port.call);
                self.graph.add_edge(port.exit, Label::Put(field), closure.exit);
            }
            for (port, given) in ports[own..].iter().zip(extra) {
                self.flow(given.call, port.call);
                self.flow(port.exit, given.exit);
            }
        }
        call.linked.push(symbol);
        true
    }
}
