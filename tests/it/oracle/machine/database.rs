//! The clauses of the program and of the prelude: calling, adding and removing them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use ahash::HashMap;

use super::heap::{Stored, Value};
use super::{Answered, Flow, Machine, Next};
use crate::oracle::ast::{Indicator, Term};
use crate::oracle::parse;
use crate::oracle::probes::Probed;

struct Clause {
    /// `clause(Head, Body, BodyToRun)`: `retract/1` must not see the probes.
    term: Stored,
    erased: AtomicBool,
}

#[derive(Clone, Default)]
pub(super) struct Predicate {
    clauses: Vec<Arc<Clause>>,
    fixed: bool,
    call_site: Option<usize>,
}

/// A running call keeps the version of the predicate that it began with.
#[derive(Clone)]
pub(super) struct Database(HashMap<Indicator, Arc<Predicate>>);

static PRELUDE: LazyLock<Database> =
    LazyLock::new(|| Database::load(&Probed::new(&parse::program(include_str!("prelude.pl"))), false));

impl Database {
    pub(super) fn new(program: &Probed) -> Database {
        Database::load(program, true)
    }

    fn load(program: &Probed, observed: bool) -> Database {
        let predicates = program.predicates.iter().map(|predicate| {
            let clauses = predicate.clauses.iter().map(|clause| {
                let to_run = if observed { &clause.probed_body } else { &clause.body };
                let visible = if predicate.dynamic { clause.body.clone() } else { Term::Atom("hidden") };
                let term = Term::Compound("clause", vec![clause.head.clone(), visible, to_run.clone()]);
                Arc::new(Clause { term: Stored::of_source(&term), erased: AtomicBool::new(false) })
            });
            let call_site = observed.then_some(predicate.call_site);
            (
                predicate.indicator,
                Arc::new(Predicate { clauses: clauses.collect(), fixed: !predicate.dynamic, call_site }),
            )
        });
        Database(predicates.collect())
    }

    pub(super) fn lookup(&self, indicator: Indicator) -> Option<Arc<Predicate>> {
        self.0.get(&indicator).or_else(|| PRELUDE.0.get(&indicator)).cloned()
    }

    fn clauses_mut(&mut self, indicator: Indicator) -> &mut Vec<Arc<Clause>> {
        &mut Arc::make_mut(self.0.entry(indicator).or_default()).clauses
    }
}

impl<'o> Machine<'o> {
    fn instance(&mut self, clause: &Clause) -> [Value; 3] {
        let Value::Compound(address) = self.heap.fetch(&clause.term) else { unreachable!() };
        [1, 2, 3].map(|position| self.heap.argument(address, position))
    }

    pub(super) fn resolve(
        &mut self,
        predicate: &Predicate,
        goal: Value,
        arguments: &[Value],
        depth: usize,
        next: Next<'_, 'o>,
    ) -> Flow {
        if let Some(site) = predicate.call_site {
            self.observe(site, arguments);
        }
        let answered = std::cell::Cell::new(false);
        let succeed = |machine: &mut Self| {
            if let Some(site) = predicate.call_site {
                machine.observe(site + 1, arguments);
                machine.answers.insert((site, if answered.replace(true) { Answered::Twice } else { Answered::Once }));
            }
            next(machine)
        };
        let flow = self.opaque(depth, |machine, frame| {
            machine.each(&predicate.clauses, |machine, clause| {
                let [head, _, body] = machine.instance(clause);
                machine.unify_then(head, goal, depth, &|machine| machine.solve(body, frame, &succeed))
            })
        });
        if matches!(flow, Flow::Fail) && !answered.get() {
            self.answers.extend(predicate.call_site.map(|site| (site, Answered::Never)));
        }
        flow
    }

    /// The predicate, head and body of a clause that may be added or removed.
    fn changeable(&mut self, clause: Value) -> Result<(Indicator, Value, Value), Flow> {
        let (head, body) = match self.heap.parts(clause) {
            Some((":-", parts)) if parts.len() == 2 => (parts[0], parts[1]),
            _ => (clause, Value::Atom("true")),
        };
        let Some((name, arguments)) = self.heap.parts(head) else { return Err(self.type_error("callable", head)) };
        let indicator = (name, arguments.len());
        if self.database.lookup(indicator).is_some_and(|predicate| predicate.fixed) {
            return Err(self.error("permission_error", &[Value::Atom("modify"), Value::Atom(name)]));
        }
        Ok((indicator, head, body))
    }

    pub(super) fn assert(&mut self, clause: Value, at_end: bool) -> Result<bool, Flow> {
        if self.heap.is_cyclic(clause) {
            return Err(self.error("representation_error", &[Value::Atom("acyclic_term")]));
        }
        let (indicator, head, body) = self.changeable(clause)?;
        let body = self.body(body)?;
        let term = self.heap.apply("clause", &[head, body, body]);
        let clause = Arc::new(Clause { term: self.heap.store(term, false), erased: AtomicBool::new(false) });
        let clauses = self.database.clauses_mut(indicator);
        clauses.insert(if at_end { clauses.len() } else { 0 }, clause);
        Ok(true)
    }

    pub(super) fn retract(&mut self, pattern: Value, depth: usize, next: Next<'_, 'o>) -> Flow {
        let (indicator, head, body) = match self.changeable(pattern) {
            Ok(parts) => parts,
            Err(flow) => return flow,
        };
        let Some(predicate) = self.database.lookup(indicator) else { return Flow::Fail };
        self.each(&predicate.clauses, |machine, clause| {
            let [its_head, its_body, _] = machine.instance(clause);
            if !machine.heap.unify(its_head, head) || !machine.heap.unify(its_body, body) {
                return Flow::Fail;
            }
            // Systems differ on whether a clause can be retracted twice, and in how they rewrite a body.
            machine.heap.unportable |= clause.erased.swap(true, Relaxed) || its_body != Value::Atom("true");
            machine.database.clauses_mut(indicator).retain(|other| !Arc::ptr_eq(other, clause));
            machine.proceed(depth, next)
        })
    }
}
