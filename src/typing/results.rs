//! What the analysis of types has found.

use ahash::HashSet;
use index_vec::{IndexVec, index_vec};

use super::course::Course;
use super::solver::{CallId, Solver};
use super::trace::{ClauseTypes, Trace};
use super::uses::PredicateTypes;
use super::{Modes, TypeList, join_into};
use crate::domains::VarSet;
use crate::normaliser::Normaliser;
use crate::program::{ClauseId, PredicateId};
use crate::solver::Unknown;
use crate::types::Types;

/// What a call may do. One that raises an error or runs for ever does not fail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answers {
    pub may_fail: bool,
    /// It may have a second answer.
    pub may_repeat: bool,
    /// It may leave a choice point, given indexing on the first argument.
    pub may_leave_choice: bool,
}

impl Answers {
    pub const UNKNOWN: Answers = Answers { may_fail: true, may_repeat: true, may_leave_choice: true };

    pub(super) fn of(course: &Course) -> Answers {
        let Course { may_repeat, may_leave_choice, .. } = *course;
        Answers { may_fail: !course.is_sure(), may_repeat, may_leave_choice: may_leave_choice || may_repeat }
    }

    pub(super) fn course(self) -> Course {
        let Answers { may_fail, may_repeat, may_leave_choice } = self;
        Course { may_fail, may_repeat, may_leave_choice, ..Course::default() }
    }

    /// Of a call that may succeed.
    pub(super) fn determinism(self) -> Determinism {
        match (self.may_fail, self.may_repeat) {
            (false, false) => Determinism::Det,
            (true, false) => Determinism::Semidet,
            (false, true) => Determinism::Multi,
            (true, true) => Determinism::Nondet,
        }
    }

    /// Says whether that has changed it.
    pub fn include(&mut self, other: Answers) -> bool {
        let old = *self;
        self.may_fail |= other.may_fail;
        self.may_repeat |= other.may_repeat;
        self.may_leave_choice |= other.may_leave_choice;
        *self != old
    }
}

/// How many answers a call has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Determinism {
    Failure,
    Det,
    Semidet,
    Multi,
    Nondet,
}

impl Determinism {
    pub fn as_str(self) -> &'static str {
        ["failure", "det", "semidet", "multi", "nondet"][self as usize]
    }

    pub fn is_single(self) -> bool {
        self <= Determinism::Semidet
    }
}

/// A call pattern of types, within one of modes.
#[derive(Clone, Debug, Default)]
pub struct TypedCall {
    /// `None` for a store.
    pub activation: Option<Unknown>,
    pub input: TypeList,
    pub success: Option<TypeList>,
    pub answers: Answers,
    /// One for each clause of the code, if they are wanted.
    pub traces: Box<[Trace]>,
}

impl TypedCall {
    pub fn determinism(&self) -> Determinism {
        if self.success.is_some() { self.answers.determinism() } else { Determinism::Failure }
    }

    /// Without the arguments that a variant of a predicate adds, and without traces.
    pub(super) fn of_first(&self, arity: usize) -> TypedCall {
        let (input, success) = (self.input[..arity].into(), self.success.as_ref().map(|it| it[..arity].into()));
        TypedCall { activation: None, input, success, answers: self.answers, traces: Box::default() }
    }

    /// Covers the other too.
    pub fn include(&mut self, other: &TypedCall, types: &mut Types) {
        self.input.iter_mut().zip(&other.input).for_each(|(own, &other)| *own = types.join(*own, other));
        join_into(types, &mut self.success, other.success.as_deref());
        self.answers.include(other.answers);
    }
}

#[derive(Debug)]
pub struct Typing {
    pub types: Types,
    pub calls: IndexVec<CallId, TypedCall>,
    /// The calls that a run from the entries may make, each caller before its callees.
    pub reached: Vec<CallId>,
    /// Empty until [`Typing::gather`] is called.
    pub predicates: IndexVec<PredicateId, PredicateTypes>,
    /// Joined over the calls. Empty unless points are wanted, and joined.
    pub clauses: IndexVec<ClauseId, ClauseTypes>,
    /// The work allowed ran out, so that less was told apart.
    pub is_widened: bool,
}

/// Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    Calls,
    Points,
    Traces,
}

/// `roots` are the entries and then the directives, and `reported` the activations whose calls count.
/// `None` if it takes far more work than is allowed.
pub fn infer(
    normaliser: &Normaliser<'_>,
    modes: &dyn Modes,
    roots: &[Unknown],
    reported: &[Unknown],
    wanted: Wanted,
    joins: bool,
) -> Option<Typing> {
    let (program, mut solver) = (normaliser.program, Solver::new(normaliser, modes, wanted));
    // What the directives store is there before the entries run.
    let mut reached = Vec::from_iter(roots.iter().rev().filter_map(|&root| solver.solve_root(root)));
    if solver.has_given_up() {
        return None;
    }
    reached.reverse();
    let (mut seen, mut next): (VarSet, _) = (reached.iter().map(|id| id.raw()).collect(), 0);
    while let Some(&id) = reached.get(next) {
        let reads = solver.calls[id].runs.iter().flatten().flat_map(|run| &run.reads);
        reached.extend(reads.map(|it| it.0).filter(|it| seen.insert(it.raw())));
        next += 1;
    }
    let reported = HashSet::from_iter(reported.iter().copied());
    reached.retain(|&id| solver.calls[id].activation.is_some_and(|it| reported.contains(&it)));

    let is_widened = solver.is_exhausted();

    let mut clauses =
        index_vec![ClauseTypes::default(); if joins && wanted > Wanted::Calls { program.clauses.len() } else { 0 }];
    let mut kept = Vec::new();
    for &id in &reached {
        let Some(procedure) = solver.calls[id].activation.and_then(|it| modes.procedure(it)) else { continue };
        let mut traces = Vec::with_capacity(if wanted == Wanted::Traces { solver.calls[id].runs.len() } else { 0 });
        for (run, &code) in
            std::mem::take(&mut solver.calls[id].runs).into_iter().zip(normaliser.written_clauses(procedure))
        {
            let trace = run.and_then(|it| it.trace);
            if let Some(trace) = trace.as_ref().filter(|_| joins) {
                normaliser.code()[code.sources]
                    .iter()
                    .for_each(|&it| clauses[it].include(&trace.types, &mut solver.tables));
            }
            traces.extend((wanted == Wanted::Traces).then(|| trace.map_or_else(|| Trace::new(code, wanted), |it| *it)));
        }
        kept.extend((wanted == Wanted::Traces).then(|| (id, traces.into())));
    }
    let typed = |it: super::solver::Call| TypedCall {
        activation: it.activation,
        input: it.input,
        success: it.success,
        answers: it.answers,
        traces: Box::default(),
    };
    let mut calls: IndexVec<CallId, _> = solver.calls.into_iter().map(typed).collect();
    kept.into_iter().for_each(|(id, traces)| calls[id].traces = traces);
    Some(Typing { types: solver.tables.types, calls, reached, predicates: IndexVec::new(), clauses, is_widened })
}
