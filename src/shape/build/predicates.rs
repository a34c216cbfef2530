//! The program's own predicates: their calls and their clauses.

use super::{Builder, Port, Ports};
use crate::domains::{Facts, VarSet};
use crate::program::{Clause, ClauseId, PredicateId, Tabling};
use crate::shape::calls::Owner;
use crate::shape::flows::{Class, Level};
use crate::syntax::{Node, TermId};

impl Builder<'_> {
    pub(super) fn ports_of(&mut self, id: PredicateId, is_loading: bool) -> Ports {
        if let Some(ports) = self.ports.get(&(id, is_loading)) {
            return ports.clone();
        }
        let ports = self.new_ports(self.program.predicate(id).arity as usize);
        self.ports.insert((id, is_loading), ports.clone());
        self.unbuilt.push((id, is_loading));
        ports
    }

    /// The goal at hand may call the predicate with anything.
    pub(super) fn expose(&mut self, id: PredicateId) {
        if self.exposed.insert(id) {
            let anything = self.made(Class::Any);
            self.ports_of(id, false).into_iter().for_each(|port| self.flow(anything, port.call));
        }
    }

    pub(super) fn call_predicate(&mut self, id: PredicateId, arguments: &[TermId]) {
        self.expansion.linked.push(id);
        if self.is_loading() {
            let ports = self.ports_of(id, true);
            return self.pass(arguments, &ports, &VarSet::default());
        }
        let Some(call) = self.outcome.call(id) else { return self.scope.has_failed = true };
        let success = self.outcome.success(id);
        arguments.iter().zip(0..).for_each(|(&argument, position)| self.raise(argument, Level::of(&call, position)));
        let results = self.results(arguments, &call, success.as_ref());
        let ports = self.ports_of(id, false);
        self.pass(arguments, &ports, &results);
        let Some(success) = success else { return self.scope.has_failed = true };
        arguments.iter().zip(0..).for_each(|(&argument, position)| self.raise(argument, Level::of(&success, position)));
    }

    /// Hands the arguments over and takes them back. The `results` are only taken.
    pub(super) fn pass(&mut self, arguments: &[TermId], ports: &[Port], results: &VarSet) {
        for (&argument, port) in arguments.iter().zip(ports) {
            let value = self.give(argument, results, Level::Open);
            self.flow(value, port.call);
            self.take(port.exit, argument);
        }
    }

    /// The variables from which nothing need flow into a call. Each is free and apart from the other arguments
    /// before it, so that the callee has nothing to learn. After it each is linear and apart again, so that
    /// no later binding has to find an alias that the callee has made.
    fn results(&self, arguments: &[TermId], call: &Facts, success: Option<&Facts>) -> VarSet {
        let (mut once, mut repeated) = (VarSet::default(), VarSet::default());
        for variable in arguments.iter().flat_map(|&argument| self.terms.variables(argument)) {
            if !once.insert(variable) {
                repeated.insert(variable);
            }
        }
        let states = self.states().filter(|_| self.expansion.nesting == 1 && self.site.goal > 0);
        let before = states.and_then(|states| states.before[self.site.goal as usize].as_ref());
        let after = states.and_then(|states| states.points[self.site.goal as usize].as_ref());
        let is_alone = |facts: &Facts, position| {
            (0..arguments.len() as u32).all(|other| other == position || !facts.may_share(position, other))
        };
        let is_free_here = |variable| {
            let (Some(facts), Some(own)) = (before, self.index_in_states(variable)) else { return false };
            let is_apart = |other| match self.index_in_states(other) {
                Some(index) => index == own || !facts.may_share(own, index),
                None => self.scope.vertex(other).is_none() || self.scope.level(other) == Level::Ground,
            };
            facts.is_free(own) && once.iter().all(is_apart)
        };
        let mut results = VarSet::default();
        for (&argument, position) in arguments.iter().zip(0..) {
            let is_new = call.is_free(position) && is_alone(call, position);
            let is_plain = success.is_none_or(|facts| facts.is_linear(position) && is_alone(facts, position));
            for variable in self.terms.variables(argument).filter(|&variable| !repeated.contains(variable)) {
                let ends_ground =
                    after.zip(self.index_in_states(variable)).is_some_and(|(facts, x)| facts.is_ground(x));
                if (is_new || self.scope.vertex(variable).is_none() || is_free_here(variable))
                    && (is_plain || ends_ground)
                {
                    results.insert(variable);
                }
            }
        }
        results
    }

    pub(super) fn build_predicates(&mut self) {
        while let Some((id, is_loading)) = self.unbuilt.pop() {
            let (predicate, ports) = (self.program.predicate(id), self.ports_of(id, is_loading));
            let call = self.outcome.call(id).filter(|_| !is_loading);
            for &clause in &predicate.clauses {
                if is_loading || self.outcome.point(clause, 0).is_some() {
                    self.clause(clause, &ports, call.as_ref(), is_loading);
                }
            }
            if predicate.tabling != Tabling::None {
                self.flows.copying.extend(&predicate.clauses);
            }
            let first = predicate.clauses.first().map(|&clause| self.program.clause(clause).location);
            self.begin(if is_loading { Owner::Loading } else { Owner::Unseen(id) }, first, 0);
            self.unseen_clauses(id, &ports);
        }
    }

    fn unseen_clauses(&mut self, id: PredicateId, ports: &[Port]) {
        let predicate = self.program.predicate(id);
        self.consult_store(predicate.name, ports, predicate.dynamic);
        let is_opaque = predicate.open || predicate.delays || matches!(predicate.tabling, Tabling::Aggregating(_));
        if is_opaque {
            self.unknown_code(self.site);
        }
        // The system puts a module in front of a meta-argument.
        for (port, _) in ports.iter().zip(0..).filter(|(_, at)| is_opaque || predicate.meta_arguments.contains(at)) {
            let anything = self.made(Class::Any);
            self.flow(anything, port.call);
            self.flow(anything, port.exit);
        }
    }

    fn clause(&mut self, id: ClauseId, ports: &[Port], call: Option<&Facts>, is_loading: bool) {
        let clause = self.program.clause(id);
        let owner = if is_loading { Owner::Loading } else { Owner::Clause(id) };
        self.begin(owner, Some(clause.location), clause.variable_count);
        let level = |position| call.map_or(Level::Open, |call| Level::of(call, position));
        self.receive(self.program.terms.arguments(clause.head), ports, &level, &self.singletons(clause));
        self.reach(Some(0));
        if let Some(body) = clause.body {
            self.body(body, clause.module, true);
        }
        self.reach(None);
    }

    fn singletons(&self, clause: &Clause) -> VarSet {
        let (mut once, mut repeated) = (VarSet::default(), VarSet::default());
        for part in [clause.head].into_iter().chain(clause.body).flat_map(|term| self.terms.subterms(term)) {
            if let Node::Var(variable) = self.terms.node(part)
                && !once.insert(variable)
            {
                repeated.insert(variable);
            }
        }
        once.difference(&repeated)
    }

    /// Unifies a head with the calls at `ports`. What a ground argument binds takes nothing from the others.
    pub(super) fn receive(&mut self, head: &[TermId], ports: &[Port], level: &dyn Fn(u32) -> Level, silent: &VarSet) {
        for is_ground in [true, false] {
            for ((&argument, port), position) in head.iter().zip(ports).zip(0..) {
                if is_ground == (level(position) == Level::Ground) {
                    self.take(port.call, argument);
                    self.raise(argument, level(position));
                    let value = self.give(argument, silent, level(position));
                    self.flow(value, port.exit);
                }
            }
        }
    }
}
