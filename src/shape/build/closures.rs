//! A variable that is used as code. The graph itself tells which functors reach it, and each adds edges that may bring more.

use super::{Builder, Ports, Site};
use crate::domains::{Functor, VarSet};
use crate::normaliser::{ProcedureId, Reflection};
use crate::reachability::{Language, Solver};
use crate::shape::flows::{Class, Symbol};
use crate::syntax::{Node, TermId};

/// After this many rounds, the calls are taken to be unknown.
const MOST_ROUNDS: usize = 8;

pub(super) struct OpenCall {
    site: Site,
    procedure: ProcedureId,
    /// Of the closure, then of the extra arguments.
    ports: Ports,
    /// `None` stands for any functor.
    linked: Vec<Option<Functor>>,
}

impl Builder<'_> {
    pub(super) fn open_call(&mut self, procedure: ProcedureId, arguments: &[TermId]) {
        let ports = self.new_ports(arguments.len());
        self.pass(arguments, &ports, &VarSet::default());
        self.open_calls.push(OpenCall { site: self.site, procedure, ports, linked: Vec::new() });
    }

    /// Links each open call to what has reached it since the last round, and says whether there was anything.
    pub(super) fn resolve_open_calls(&mut self, round: usize) -> bool {
        let (mut calls, mut has_linked) = (std::mem::take(&mut self.open_calls), false);
        let mut solver = None;
        for call in calls.iter_mut().filter(|call| !call.linked.contains(&None)) {
            let solver = solver.get_or_insert_with(|| Solver::new(self.graph.clone()));
            let sources = solver.sources(Language::Balanced, &[call.ports[0].call]);
            let functor = |origin: u32| match self.flows.origins[origin as usize].symbol {
                Symbol::Integer(_) | Symbol::Class(Class::Integer | Class::Number) => None,
                Symbol::Atom(name) => Some(self.normaliser.functor_of(Node::Atom(name))),
                Symbol::Functor(name, arity) => {
                    Some(self.normaliser.functor_of(Node::Compound { name, arity, first_argument: 0 }))
                }
                _ => Some(None),
            };
            let mut functors: Vec<_> = self.flows.origins_at(&sources).into_iter().filter_map(functor).collect();
            // A grammar body may be unbound, and so have no origin.
            if round >= MOST_ROUNDS
                || self.normaliser.dispatch_of(call.procedure).reflection == Reflection::Phrase
                || functors.contains(&None)
            {
                functors = vec![None];
            }
            for functor in functors {
                if !call.linked.contains(&functor) {
                    let procedure = self.normaliser.dispatched(call.procedure, functor);
                    for (own, callee) in call.ports.iter().zip(self.ports_of(procedure, call.site)) {
                        self.flow(own.call, callee.call);
                        self.flow(callee.exit, own.exit);
                    }
                    call.linked.push(functor);
                    has_linked = true;
                }
            }
        }
        self.open_calls = calls;
        has_linked
    }
}
