//! What one run of a clause shows, point by point.

use thin_vec::ThinVec;

use super::course::Course;
use super::heap::{Heap, Tables};
use super::lists::SharedList;
use super::machine::Machine;
use super::solver::CallId;
use super::{Answers, Determinism, TypeList, Wanted};
use crate::builtins::Descriptor;
use crate::gather::PushAll;
use crate::normaliser::ClauseCode;
use crate::program::Point;
use crate::types::Type;

/// The types of a clause's named variables. `None` where execution never gets.
#[derive(Clone, Debug, Default)]
pub struct ClauseTypes {
    /// After the head, then after each goal.
    pub points: Vec<Option<SharedList>>,
    pub exit: Option<SharedList>,
    /// By the number of the goal. Known only if the code marks where goals start.
    pub answers: Vec<Answers>,
}

impl ClauseTypes {
    pub fn at(&self, point: Point) -> Option<&[Type]> {
        match point {
            Point::After(goal) => self.points.get(goal)?.as_deref(),
            Point::Exit => self.exit.as_deref(),
        }
    }

    /// Of goals that run one after another.
    pub fn determinism(&self, goals: impl Iterator<Item = u32>) -> Determinism {
        let (mut all, mut succeeds) = (Answers::default(), true);
        for goal in goals.map(|it| it as usize) {
            all.include(self.answers.get(goal).copied().unwrap_or(Answers::UNKNOWN));
            succeeds &= self.points.get(goal).is_none_or(Option::is_some);
        }
        if succeeds { all.determinism() } else { Determinism::Failure }
    }

    pub(super) fn include(&mut self, other: &ClauseTypes, tables: &mut Tables) {
        self.points.resize(other.points.len(), None);
        self.answers.resize(other.answers.len(), Answers::default());
        self.answers.iter_mut().zip(&other.answers).for_each(|(own, &other)| _ = own.include(other));
        let pairs = self.points.iter_mut().zip(&other.points).chain([(&mut self.exit, &other.exit)]);
        for (own, other) in pairs.filter(|(own, other)| other.is_some() && **own != **other) {
            let mut both = own.as_deref().map(TypeList::from_slice);
            super::join_into(&mut tables.types, &mut both, other.as_deref());
            *own = both.map(|it| tables.lists.shared(&it));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub types: ClauseTypes,
    /// By the number of the goal. The head is 0. Empty if only points are wanted.
    pub goals: Box<[GoalTrace]>,
}

#[derive(Clone, Debug, Default)]
pub struct GoalTrace {
    /// The types of the named variables, if the code marks where goals start.
    pub before: Option<SharedList>,
    /// Some unification or test in it may fail.
    pub may_fail: bool,
    /// Each with the types of its arguments.
    pub calls: ThinVec<(CallId, SharedList)>,
    /// Each built-in that it has called, and what was wrong, if anything.
    pub builtins: ThinVec<(&'static Descriptor, Option<Clash>)>,
}

/// An argument for which a built-in raises a type error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub position: usize,
    /// The argument's type, or that of the part which is wrong.
    pub found: Type,
    /// Such as "an integer".
    pub wanted: &'static str,
}

impl Trace {
    pub(super) fn new(clause: ClauseCode, wanted: Wanted) -> Trace {
        let count = clause.goal_count as usize + 1;
        let detailed = if wanted == Wanted::Traces { count } else { 0 };
        let types = ClauseTypes { points: vec![None; count], exit: None, answers: vec![Answers::default(); detailed] };
        Trace { types, goals: vec![GoalTrace::default(); detailed].into() }
    }
}

impl Machine<'_, '_> {
    fn named_types(&mut self, heaps: &[Heap]) -> Option<SharedList> {
        self.trace.as_ref()?;
        let (tables, slots) = (&mut self.solver.tables, self.code.terms(self.clause.named).variables());
        let of = |slot| {
            heaps.iter().fold(Type::NONE, |all, heap| {
                let own = heap.known_slot(slot).map_or(Type::ANY, |term| heap.type_of(term, tables));
                if all == Type::NONE { own } else { tables.types.join(all, own) }
            })
        };
        let mut all = TypeList::with_capacity(self.clause.named.len() as usize);
        all.push_all(slots.map(of));
        Some(tables.lists.shared(&all))
    }

    fn goal_trace(&mut self) -> Option<&mut GoalTrace> {
        self.trace.as_mut()?.goals.get_mut(self.goal as usize)
    }

    pub(super) fn record_point(&mut self, is_after: bool, heaps: &[Heap]) {
        if let (named @ Some(_), Some(trace), goal) = (self.named_types(heaps), &mut self.trace, self.goal as usize) {
            *if is_after { &mut trace.types.points[goal] } else { &mut trace.goals[goal].before } = named;
        }
    }

    pub(super) fn record_exit(&mut self, heaps: &[Heap]) {
        if let (named, Some(trace)) = (self.named_types(heaps), &mut self.trace) {
            trace.types.exit = named;
        }
    }

    pub(super) fn record_answers(&mut self, goal: u32, course: &Course) {
        if let Some(answers) = self.trace.as_mut().and_then(|it| it.types.answers.get_mut(goal as usize)) {
            answers.include(Answers::of(course));
        }
    }

    pub(super) fn record_step(&mut self, course: &Course) {
        self.goal_trace().into_iter().for_each(|goal| goal.may_fail |= !course.is_sure());
    }

    pub(super) fn record_call(&mut self, callees: &[CallId], given: &[Type]) {
        let Some(goal) = self.trace.as_mut().and_then(|it| it.goals.get_mut(self.goal as usize)) else { return };
        let given = self.solver.tables.lists.shared(given);
        // Most goals make one call, and a vector would start with room for four.
        goal.calls.reserve_exact(callees.len());
        goal.calls.extend(callees.iter().map(|&it| (it, given.clone())));
    }

    pub(super) fn record_builtin(&mut self, builtin: &'static Descriptor, clash: Option<Clash>) {
        self.goal_trace().into_iter().for_each(|goal| goal.builtins.push((builtin, clash)));
    }
}
