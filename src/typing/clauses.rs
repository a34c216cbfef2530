//! The evaluation of a call: each clause in turn, and what they come to together.

use smallvec::SmallVec;

use super::alternatives::{Alternative, in_turn};
use super::course::Course;
use super::heap::{Heap, Node};
use super::lists::SharedList;
use super::machine::Machine;
use super::predicates::indexed_position;
use super::solver::{CallId, Solver};
use super::trace::Trace;
use super::values::Origin as ValueOrigin;
use super::{Answers, TypeList, Wanted, join_into};
use crate::normaliser::{ClauseCode, Mark, Op, ProcedureId, Subject};
use crate::program::{ClauseId, Tabling};
use crate::solver::Unknown;
use crate::types::Type;

/// The calls that a clause has made, each with its version then.
pub type Reads = SmallVec<[(CallId, u32); 3]>;

/// One clause's result, which holds until the input or one of its reads changes.
pub struct ClauseRun {
    course: Course,
    success: Option<SharedList>,
    sees_changes: bool,
    pub reads: Reads,
    pub trace: Option<Box<Trace>>,
}

impl Solver<'_> {
    fn subject(&self, activation: Unknown) -> Option<(ProcedureId, &Subject)> {
        self.modes.procedure(activation).map(|it| (it, self.normaliser.subject(it)))
    }

    /// A tabled call fails where another would run for ever.
    pub fn first_answers(&self, activation: Unknown) -> Answers {
        let is_tabled = matches!(self.subject(activation), Some((_, &Subject::Predicate(id, _)))
            if self.normaliser.program.predicates[id].tabling != Tabling::None);
        Answers { may_fail: is_tabled, may_leave_choice: is_tabled, may_repeat: false }
    }

    /// The types at its success.
    pub fn evaluate(&mut self, reader: CallId) -> (Option<TypeList>, Answers) {
        let id = self.original(reader);
        let (normaliser, program) = (self.normaliser, self.normaliser.program);
        let Some(procedure) = self.calls[id].activation.and_then(|it| self.modes.procedure(it)) else {
            return (None, Answers::UNKNOWN);
        };
        let predicate = if let Subject::Predicate(it, _) = *normaliser.subject(procedure) { Some(it) } else { None };
        let is_ordered = predicate.is_some_and(|it| self.followed(it).is_some()) && !self.jumps;
        let (input, start) = (self.calls[id].input.clone(), self.first_heap(id));
        let is_indexed =
            predicate.is_some_and(|it| input.get(indexed_position(program, it)).is_some_and(|&it| it != Type::ANY));

        let is_traced = reader == id
            && match self.wanted {
                Wanted::Calls => false,
                Wanted::Points => normaliser.predicate_of(procedure).is_some_and(|it| !program.is_librarys(it)),
                Wanted::Traces => true,
            };

        let clauses = normaliser.written_clauses(procedure);
        let (mut all, mut sees_changes, mut cut_at) = (Vec::with_capacity(clauses.len()), false, None);
        let mut runs = std::mem::take(&mut self.calls[reader].runs);
        runs.reserve_exact(clauses.len().saturating_sub(runs.len()));
        runs.resize_with(clauses.len(), || None);
        let input_version = self.calls[reader].input_version;
        for (&clause, run) in clauses.iter().zip(&mut runs) {
            let sources = &normaliser.code()[clause.sources];
            if cut_at.is_some_and(|cut_at| sources.first().is_some_and(|&first| first >= cut_at)) {
                *run = None;
                continue;
            }
            let kept =
                run.take().filter(|it| it.reads.iter().all(|&(callee, version)| self.read(reader, callee) == version));
            let run = run.insert(kept.unwrap_or_else(|| self.run_clause(reader, clause, &start, is_traced)));
            sees_changes |= run.sees_changes;
            if is_ordered && run.course.commits && run.course.passes() {
                cut_at = sources.first().copied();
            }
            let is_last = |source: &ClauseId| {
                is_indexed
                    && predicate
                        .and_then(|it| self.predicates.followed[&it].as_ref())
                        .is_some_and(|it| !it.contains(source))
                    || predicate.is_some_and(|it| program.predicates[it].clauses.last() == Some(source))
            };
            let is_last =
                if sources.is_empty() { is_indexed } else { run.course.commits || sources.iter().all(is_last) };
            all.push((
                sources.first().copied(),
                Alternative {
                    course: run.course.clone(),
                    success: run.success.as_deref().map(TypeList::from_slice),
                    is_last,
                },
            ));
        }
        if self.calls[reader].input_version == input_version {
            self.calls[reader].runs = runs;
        }
        // The code has the tables of facts last.
        all.sort_by_key(|it| it.0);
        let mut all = Vec::from_iter(all.into_iter().map(|it| it.1));
        if sees_changes {
            all.iter_mut().for_each(|it| it.course.forget_tests());
        }
        let mut course = match normaliser.subject(procedure) {
            _ if is_ordered => in_turn(&mut self.tables, &input, &all),
            // A goal has just one of the functors that may flow to it.
            Subject::Root(_) | Subject::Dispatch(_) | Subject::Reached(..) => {
                all.iter().map(|it| it.course.clone()).reduce(Course::either).unwrap_or_else(Course::failing)
            }
            _ => Course::unknown(),
        };
        course.may_fail |= self.cuts;
        let mut success = None;
        for alternative in &all {
            join_into(&mut self.tables.types, &mut success, alternative.success.as_deref());
        }
        (success, Answers::of(&course))
    }

    fn first_heap(&mut self, id: CallId) -> Heap {
        let (call, mut heap) = (&self.calls[id], Heap::default());
        for (position, &of) in (0..).zip(&call.input) {
            let value = self.tables.values.name(ValueOrigin::Argument(position), of);
            let (is_new, rule) =
                (|index| call.signature.new_parts.contains(&(position, index)), &self.tables.types[of]);
            let node = match rule.only_root().filter(|root| (0..root.arity() as u32).any(is_new)) {
                Some(root) => {
                    let parts = (0..).zip(rule.arguments_of(root).unwrap_or_default()).map(|(index, of)| {
                        let value =
                            value.and_then(|whole| self.tables.values.name(ValueOrigin::Part(whole, root, index), of));
                        heap.add(if is_new(index) { Node::New } else { Node::Leaf(of, value) })
                    });
                    let parts: super::terms::Ids = parts.collect();
                    heap.term(root, parts)
                }
                None if call.signature.new.contains(position) => heap.add(Node::New),
                None => heap.add(Node::Leaf(of, value)),
            };
            heap.set_slot(position, node);
        }
        heap
    }

    fn run_clause(&mut self, reader: CallId, clause: ClauseCode, start: &Heap, is_traced: bool) -> ClauseRun {
        self.reads.clear();
        let mut trace = is_traced.then(|| Box::new(Trace::new(clause, self.wanted)));
        let id = self.original(reader);
        let (code, mut heaps) = (self.normaliser.code(), vec![start.roomy()]);
        let is_table = code[clause.instructions].iter().take(3).any(|it| matches!(it.op, Op::Mark(Mark::Facts)));
        let mut course = Course::default();
        if is_table {
            let (columns, may_repeat) = (self.columns(clause), !self.has_key(id, clause));
            course = Course { may_repeat, ..Course::failing() };
            let mut narrow = |heap: &mut Heap, (slot, of)| {
                let term = heap.slot(slot);
                heap.narrow(term, of, &mut self.tables)
            };
            heaps.retain_mut(|heap| (0..).zip(columns.iter().copied()).all(|it| narrow(heap, it)));
        }
        let mut machine = Machine::new(self, reader, clause, trace.as_deref_mut());
        course.then(machine.run(clause.instructions.start..clause.instructions.end, &mut heaps));
        let (is_watched, sees_changes, success) = (machine.is_watched, machine.sees_changes, machine.exit);
        if is_table && is_watched && !self.calls[id].input.iter().all(|&it| self.tables.types.is_ground(it)) {
            course.then(self.waking());
        }
        let success = success.map(|it| self.tables.lists.shared(&it));
        ClauseRun { course, success, sees_changes, reads: std::mem::take(&mut self.reads), trace }
    }
}
