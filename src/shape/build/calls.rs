//! Calls: what a caller hands over and takes back, and how a procedure's clauses receive it.

use super::{Builder, Port, Ports, Site};
use crate::domains::{Facts, VarSet};
use crate::normaliser::{Owner, ProcedureId, Store, Subject};
use crate::program::{PredicateId, Tabling};
use crate::shape::flows::{Class, Level};
use crate::syntax::TermId;

impl Builder<'_> {
    /// The procedure's ports for a call at `site`. It is built later.
    pub(super) fn ports_of(&mut self, procedure: ProcedureId, site: Site) -> Ports {
        let site = match (self.normaliser.subject(procedure), self.normaliser.predicate_of(procedure)) {
            (Subject::Root(_), _) => site,
            (Subject::SourceOf(_), _) => Site { is_loading: true, ..Site::default() },
            (_, predicate @ Some(_)) => Site { predicate, is_loading: site.is_loading, ..Site::default() },
            _ => Site { is_in_model: true, ..site },
        };
        if !self.procedures.contains_key(&(procedure, site)) {
            let ports = self.new_ports(self.normaliser.arity_of(procedure) as usize);
            self.procedures.insert((procedure, site), ports);
        }
        self.procedures[&(procedure, site)].clone()
    }

    pub(super) fn procedure(&mut self, procedure: ProcedureId, site: Site, ports: &Ports) {
        let (program, clauses) = (self.program, self.normaliser.clauses(procedure));
        let call =
            site.predicate.filter(|_| !site.is_loading && !site.is_in_model).and_then(|id| self.outcome.call(id));
        let has_functor =
            matches!(self.normaliser.subject(procedure), Subject::Dispatch(dispatch) if dispatch.functor.is_some());
        let level = |position| match &call {
            Some(call) => Level::of(call, position),
            None if has_functor && position == 0 => Level::Bound,
            None => Level::Open,
        };
        let own = self.normaliser.predicate_of(procedure).map(|id| &program.predicates[id]);
        self.flows.copying.extend(own.iter().filter(|it| it.tabling != Tabling::None).flat_map(|it| &it.clauses));
        for clause in Vec::from(&self.normaliser.code()[clauses]) {
            let source = self.normaliser.code()[clause.sources].first().copied();
            let location =
                source.or(own.and_then(|it| it.clauses.first().copied())).map(|id| program.clauses[id].location);
            if site.is_loading || source.is_none_or(|id| self.outcome.point(id, 0).is_some()) {
                let (owner, location) = (source.map(Owner::Clause).or(site.owner), location.or(site.location));
                self.clause(clause, Site { owner, location, ..site }, ports, &level);
            }
        }
    }

    /// The goal at hand may call the predicate with anything.
    pub(super) fn expose(&mut self, id: PredicateId) {
        if self.exposed.insert(id) {
            let (anything, procedure) =
                (self.made(Class::Any), self.normaliser.procedure(Subject::Predicate(id, None)));
            self.ports_of(procedure, Site::default()).into_iter().for_each(|port| self.flow(anything, port.call));
        }
    }

    /// With `is_goal`, the states around the source's goal are those around this call.
    pub(super) fn call(&mut self, procedure: ProcedureId, arguments: &[TermId], is_goal: bool) {
        if let Subject::Anything(_) | Subject::Guess(_) = self.normaliser.subject(procedure) {
            // Unknown code calls what the analysis says that it does, and may store any term.
            let Site { owner, predicate, goal, is_loading, .. } = self.site;
            let calls = self.calls.get(&(owner, predicate, goal)).filter(|_| !is_loading);
            let called = self.outcome.activations.predicates_called(calls.into_iter().flatten().copied());
            called.into_iter().for_each(|id| self.expose(id));
            return self.stored_elsewhere = self.stored_elsewhere.or_else(|| Some(self.made(Class::Any)));
        }
        let Some(id) = self.normaliser.predicate_of(procedure).filter(|_| !self.site.is_loading) else {
            let ports = self.ports_of(procedure, self.site);
            return self.pass(arguments, &ports, &VarSet::default());
        };
        let Some(call) = self.outcome.call(id) else { return self.scope.has_failed = true };
        let success = self.outcome.success(id);
        arguments.iter().zip(0..).for_each(|(&argument, position)| self.raise(argument, Level::of(&call, position)));
        let (results, ports) =
            (self.results(arguments, &call, success.as_ref(), is_goal), self.ports_of(procedure, self.site));
        self.pass(arguments, &ports, &results);
        let Some(success) = success else { return self.scope.has_failed = true };
        arguments.iter().zip(0..).for_each(|(&argument, position)| self.raise(argument, Level::of(&success, position)));
    }

    /// A store is like a predicate, of which each term that is stored is a fact.
    pub(super) fn ports_of_store(&mut self, store: Store, count: usize) -> Ports {
        let ports = self.stores.get(&store).cloned().unwrap_or_else(|| self.new_ports(count));
        self.stores.entry(store).or_insert(ports).clone()
    }

    pub(super) fn load(&mut self, store: Store, variables: &[TermId]) {
        let ports = self.ports_of_store(store, variables.len());
        self.pass(variables, &ports, &VarSet::default());
        self.scope.has_failed |= !self.outcome.stores.contains(&store);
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
    fn results(&self, arguments: &[TermId], call: &Facts, success: Option<&Facts>, is_goal: bool) -> VarSet {
        let (mut once, mut repeated) = (VarSet::default(), VarSet::default());
        repeated.extend(arguments.iter().flat_map(|&it| self.terms.variables(it)).filter(|&x| !once.insert(x)));
        let states = self.states().filter(|_| is_goal);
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
            let starts_free = |&x: &u32| is_new || self.scope.vertex(x).is_none() || is_free_here(x);
            let ends_ground = |x| after.zip(self.index_in_states(x)).is_some_and(|(facts, x)| facts.is_ground(x));
            let single = self.terms.variables(argument).filter(|&x| !repeated.contains(x));
            results.extend(single.filter(starts_free).filter(|&x| is_plain || ends_ground(x)));
        }
        results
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
