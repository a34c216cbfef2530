//! The evaluation of a call: each clause in turn, and what they come to together.

use std::hash::{BuildHasher, Hash, Hasher};

use ahash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::alternatives::{Alternative, in_turn};
use super::course::Course;
use super::heap::{Heap, Node};
use super::lists::SharedList;
use super::machine::Machine;
use super::solver::{CallId, Solver};
use super::terms::{root_of, type_of_nodes};
use super::trace::Trace;
use super::values::Origin as ValueOrigin;
use super::{Answers, TypeList, Wanted, join_into};
use crate::normaliser::{Address, ClauseCode, Mark, Op, ProcedureId, Subject};
use crate::program::{ClauseId, Origin, PredicateId, Program, Tabling};
use crate::solver::Unknown;
use crate::syntax::{Node as Syntax, TermId};
use crate::types::{Limits, Type};

/// Of a table of facts, only so many have their constants told apart.
const MOST_EXACT_FACTS: usize = 64;

/// What the text of predicates shows, worked out once.
#[derive(Default)]
pub struct Predicates {
    /// `None` if the clauses that we see are not all that run, or not in that order. Otherwise the clauses after
    /// which indexing finds another to try.
    followed: HashMap<PredicateId, Option<HashSet<ClauseId>>>,
    /// By the address of a table of facts, the types of its columns.
    columns: HashMap<Address, TypeList>,
    /// By that address and how far each argument is known, whether at most one fact matches.
    keys: HashMap<(Address, Vec<Option<bool>>), bool>,
}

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
        let id = self.calls[reader].revisited.unwrap_or(reader);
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
        let id = self.calls[reader].revisited.unwrap_or(reader);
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

    fn columns(&mut self, table: ClauseCode) -> TypeList {
        let (program, types) = (self.normaliser.program, &mut self.tables.types);
        let compute = || {
            let mut columns = TypeList::new();
            for (index, &fact) in self.normaliser.code()[table.sources].iter().enumerate() {
                let arguments = program.terms.arguments(program.clauses[fact].head);
                columns.resize(arguments.len(), Type::NONE);
                for (column, &argument) in columns.iter_mut().zip(arguments) {
                    // Stand-ins that have only the kind keep a large table from making a type for each fact.
                    let blurred = |node| match node {
                        Syntax::Atom(name) if name != crate::syntax::Atom::NIL && index >= MOST_EXACT_FACTS => {
                            Syntax::Text(name, crate::syntax::TextMeaning::Atom)
                        }
                        Syntax::Integer(_) if index >= MOST_EXACT_FACTS => Syntax::Integer(i64::MAX),
                        _ => node,
                    };
                    let nodes =
                        Vec::from_iter(program.terms.subterms(argument).map(|it| blurred(program.terms.node(it))));
                    let own = type_of_nodes(program, types, nodes.into_iter().rev());
                    if !types.is_subset(own, *column) {
                        *column = types.widen(*column, own, Limits::USUAL);
                    }
                }
            }
            columns
        };
        self.predicates.columns.entry(table.instructions.start).or_insert_with(compute).clone()
    }

    /// Whether the facts differ in what the call has bound: in the whole of a ground argument, or in another's root.
    fn has_key(&mut self, id: CallId, table: ClauseCode) -> bool {
        let (program, facts) = (self.normaliser.program, &self.normaliser.code()[table.sources]);
        let known = self.calls[id].input.iter().map(|&it| (it != Type::ANY).then(|| self.tables.types.is_ground(it)));
        *self.predicates.keys.entry((table.instructions.start, known.collect())).or_insert_with_key(|(_, known)| {
            let mut keys = vec![0; facts.len()];
            for (position, is_ground) in known.iter().enumerate().filter_map(|it| Some((it.0, (*it.1)?))) {
                let key = |&fact: &ClauseId| {
                    hash(program, *program.terms.arguments(program.clauses[fact].head).get(position)?, is_ground)
                };
                let column: Option<Vec<u64>> = facts.iter().map(key).collect();
                keys.iter_mut()
                    .zip(column.unwrap_or_default())
                    .for_each(|(key, own)| *key = u64::rotate_left(*key, 7) ^ own);
            }
            HashSet::from_iter(keys).len() == facts.len()
        })
    }

    fn followed(&mut self, id: PredicateId) -> Option<&HashSet<ClauseId>> {
        let (program, asserted) = (self.normaliser.program, &self.normaliser.assumptions().asserted);
        let (predicate, position) = (&program.predicates[id], indexed_position(program, id));
        let compute = || {
            let is_as_written = |&it: &ClauseId| {
                !program.clauses[it].is_uncertain
                    && program.files[program.clauses[it].location.file].origin != Origin::Summary
            };
            let is_plain = predicate.is_closed()
                && !(predicate.unordered || predicate.delays || matches!(predicate.tabling, Tabling::Aggregating(_)))
                && (program.is_model(id) || !asserted.contains(&(predicate.name, predicate.arity)))
                && predicate.clauses.iter().all(is_as_written);
            let mut later = HashSet::default();
            let is_followed = |&clause: &ClauseId| {
                let key = program.terms.arguments(program.clauses[clause].head).get(position);
                let key = key.and_then(|&it| root_of(program, program.terms.node(it)));
                let is_followed = later.contains(&None) || key.is_none() && !later.is_empty();
                !later.insert(key) || is_followed
            };
            is_plain.then(|| predicate.clauses.iter().rev().copied().filter(is_followed).collect())
        };
        self.predicates.followed.entry(id).or_insert_with(compute).as_ref()
    }
}

/// A model such as `maplist/2`'s has its closure first, where the real predicate's helper has the list.
fn indexed_position(program: &Program, id: PredicateId) -> usize {
    let predicate = &program.predicates[id];
    usize::from(
        program.is_model(id) && program.builtin(predicate.name, predicate.arity).is_some_and(|it| it.takes_code()),
    )
}

/// Of the whole term or of its root. `None` if that has a node whose identity is not known.
fn hash(program: &Program, term: TermId, is_whole: bool) -> Option<u64> {
    let mut hasher = ahash::RandomState::with_seeds(1, 2, 3, 4).build_hasher();
    for part in program.terms.subterms(term).take(if is_whole { usize::MAX } else { 1 }) {
        root_of(program, program.terms.node(part))?.hash(&mut hasher);
    }
    Some(hasher.finish())
}
