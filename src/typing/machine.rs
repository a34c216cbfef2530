//! Runs one clause's code on heaps, one for each way through it.

use std::ops::Range;

use super::TypeList;
use super::alternatives::{Alternative, in_turn};
use super::course::Course;
use super::heap::{Heap, Id, Node};
use super::merging::reduce;
use super::solver::{CallId, Solver};
use super::trace::Trace;
use crate::domains::{Cell, Property, Var, VarSet};
use crate::normaliser::{Address, Branching, Cells, ClauseCode, Code, Condition, Definition, Mark, Note, Op, Taint};
use crate::syntax::deeper;
use crate::types::{Kinds, Type};

pub type Heaps = Vec<Heap>;

pub struct Machine<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub code: &'s Code,
    /// The call whose clause this is, and the one that is being evaluated: the same, or its revisit.
    pub caller: CallId,
    pub reader: CallId,
    pub clause: ClauseCode,
    pub trace: Option<&'a mut Trace>,
    /// The number of the source's goal that is running.
    pub goal: u32,
    pub is_watched: bool,
    /// How often it has fetched a global variable or an attribute, and called a goal for a format.
    pub fetches: u32,
    pub formatted_goals: u32,
    /// Terms may be changed in place, so that a test in one alternative says nothing about the next.
    pub sees_changes: bool,
    /// The slots that may refer to an argument of a term which is changed in place.
    overwritten: VarSet,
    pub exit: Option<TypeList>,
}

impl<'a, 's> Machine<'a, 's> {
    pub fn new(solver: &'a mut Solver<'s>, reader: CallId, clause: ClauseCode, trace: Option<&'a mut Trace>) -> Self {
        let caller = solver.original(reader);
        let (code, (goal, is_watched, fetches, formatted_goals, sees_changes, overwritten, exit)) =
            (solver.normaliser.code(), Default::default());
        Machine {
            solver,
            code,
            caller,
            reader,
            clause,
            trace,
            goal,
            is_watched,
            fetches,
            formatted_goals,
            sees_changes,
            overwritten,
            exit,
        }
    }

    /// Leaves the heaps that get through.
    pub fn run(&mut self, Range { start: mut address, end }: Range<Address>, heaps: &mut Heaps) -> Course {
        let (mut course, mut branching) = (Course::default(), None);
        // While a trace is made: the goal that has started here, and its course so far.
        let mut started: Option<(u32, Course)> = None;
        while address < end && !heaps.is_empty() {
            let instruction = &self.code.instructions[address as usize];
            (address, self.goal) = (address + 1, instruction.goal);
            self.solver.work += heaps.len() as u64;
            let step = match instruction.op {
                Op::Mark(Mark::Fork(kind)) => {
                    branching = Some(kind);
                    continue;
                }
                Op::Fork(_) => {
                    let (branches, merge) = self.code.branches(address - 1);
                    address = merge;
                    let course = deeper(|| self.fork(branching.take(), branches, heaps));
                    Course { may_fail: course.may_fail || self.solver.cuts, ..course }
                }
                Op::Mark(Mark::Condition { end, commits }) => {
                    let inner = deeper(|| self.run(std::mem::replace(&mut address, end)..end, heaps)).enclosed();
                    if commits { inner.once() } else { inner }
                }
                Op::Mark(Mark::Builtin { end, builtin, arguments }) => {
                    deeper(|| self.builtin(builtin, arguments, std::mem::replace(&mut address, end)..end, heaps))
                }
                Op::Mark(Mark::Cut) => Course::cut(),
                Op::Mark(Mark::Test { may_cut }) => Course { may_cut, may_fail: !may_cut, ..Course::default() },
                Op::Mark(Mark::Unknown)
                | Op::Note(Note::UnknownGoal | Note::UnknownPredicate(..) | Note::RuntimeLoad) => Course::unknown(),
                Op::Mark(Mark::FormatsGoal) => {
                    self.formatted_goals += 1;
                    continue;
                }
                Op::Mark(Mark::Watched) => {
                    self.is_watched = true;
                    for heap in heaps.iter_mut().filter(|_| self.solver.watches_free) {
                        heap.nodes
                            .iter_mut()
                            .filter(|it| **it == Node::New)
                            .for_each(|it| *it = Node::Leaf(Type::ANY, None));
                    }
                    continue;
                }
                Op::Call(target, arguments) => self.call(address - 1, target, arguments, heaps),
                Op::Store(store, terms) => {
                    let types = self.types_of(terms, heaps);
                    self.solver.store(store, &types);
                    continue;
                }
                Op::Before | Op::After if self.trace.is_none() => continue,
                Op::Before | Op::After => {
                    let is_after = matches!(instruction.op, Op::After);
                    self.record_point(is_after, heaps);
                    if is_after {
                        self.record_answers(self.goal, &started.take().map_or(Course::unknown(), |it| it.1));
                    } else {
                        started = Some((self.goal, Course::default()));
                    }
                    continue;
                }
                Op::Exit(arguments) => {
                    self.leave(arguments, heaps);
                    continue;
                }
                Op::Nothing | Op::Note(_) | Op::Jump(..) | Op::Define(_, Definition::Free) | Op::Mark(Mark::Facts) => {
                    continue;
                }
                Op::Proved(..) | Op::MayShare(_) | Op::Require(_) | Op::Risk(..) | Op::Probe(..) | Op::Typed(..) => {
                    continue;
                }
                Op::Refute(conditions) => {
                    // Where the guard would have succeeded, this code does not fail: it never starts.
                    if let [only] = self.code[conditions] {
                        heaps.retain_mut(|heap| self.refute(only, heap));
                    }
                    continue;
                }
                op => self.on_each(heaps, |this, heap, course| this.apply(op, heap, course)),
            };
            started.iter_mut().for_each(|it| it.1.then(step.clone()));
            course.then(step);
        }
        started.inspect(|it| self.record_answers(it.0, &it.1));
        course
    }

    fn leave(&mut self, arguments: Cells, heaps: &mut Heaps) {
        if self.reader != self.caller {
            let later = self.solver.calls[self.reader].input.clone();
            heaps.retain_mut(|heap| {
                self.build(arguments, heap)
                    .into_iter()
                    .zip(&later)
                    .all(|it| heap.narrow(it.0, *it.1, &mut self.solver.tables))
            });
        }
        self.revisit(heaps);
        if !heaps.is_empty() {
            self.exit = Some(self.types_of(arguments, heaps));
            self.record_exit(heaps);
        }
    }

    /// Takes one step on each heap, and drops those on which it fails.
    pub fn on_each(
        &mut self,
        heaps: &mut Heaps,
        mut step: impl FnMut(&mut Self, &mut Heap, &mut Course) -> bool,
    ) -> Course {
        let (mut course, mut is_first) = (Course::default(), true);
        heaps.retain_mut(|heap| {
            let earlier = (!std::mem::take(&mut is_first)).then(|| std::mem::take(&mut course));
            let succeeds = step(self, heap, &mut course);
            course.may_fail |= !succeeds;
            if let Some(earlier) = earlier {
                course = std::mem::take(&mut course).either(earlier);
            }
            succeeds
        });
        if course.may_bind && self.is_watched {
            course.then(self.solver.waking());
        }
        self.record_step(&course);
        course
    }

    pub fn build(&mut self, cells: Cells, heap: &mut Heap) -> super::terms::Ids {
        self.solver.terms.build(cells, heap, &mut self.solver.tables)
    }

    /// The types of the terms on any of the heaps.
    pub fn types_of(&mut self, cells: Cells, heaps: &mut [Heap]) -> TypeList {
        self.joined_types(heaps, |this, heap| this.build(cells, heap))
    }

    pub fn joined_types(
        &mut self,
        heaps: &mut [Heap],
        terms: impl Fn(&mut Self, &mut Heap) -> super::terms::Ids,
    ) -> TypeList {
        let mut all = TypeList::new();
        for heap in heaps {
            let terms = terms(self, heap);
            heap.add_types(&terms, &mut all, &mut self.solver.tables);
        }
        all
    }

    fn fork(&mut self, kind: Option<Branching>, [first, second]: [Range<Address>; 2], heaps: &mut Heaps) -> Course {
        self.solver.work += heaps.iter().map(|heap| heap.nodes.len() as u64 / 16).sum::<u64>();
        let given = (kind == Some(Branching::Or)).then(|| self.name_locals(heaps));
        let mut others = Vec::from_iter(heaps.iter().map(Heap::roomy));
        let course = match (kind, self.code.instructions[first.start as usize].op) {
            (Some(Branching::IfThenElse | Branching::Not), Op::Mark(Mark::Condition { end, .. })) => {
                let mut condition = self.run(first.start..end, heaps);
                let may_hold = !heaps.is_empty();
                others.retain(|_| !condition.is_sure());
                let may_not_hold = !others.is_empty();
                let (then, otherwise) = (self.run(end..first.end, heaps), self.run(second, &mut others));
                if !may_hold && may_not_hold {
                    otherwise
                } else if kind == Some(Branching::Not) && may_not_hold {
                    condition.negated()
                } else {
                    // If the second branch only fails, the condition is a test like any other.
                    let is_needed = !may_not_hold || others.is_empty() && otherwise.may_fail && !otherwise.may_cut;
                    if !is_needed {
                        (condition.may_fail, condition.tests) = Default::default();
                    }
                    condition.then(then);
                    if is_needed { condition } else { either_of([(condition, &*heaps), (otherwise, &others)]) }
                }
            }
            _ => {
                let courses = [self.run(first, heaps), self.run(second, &mut others)];
                match given {
                    Some(given) => self.disjunction(&given, courses, [heaps, &mut others]),
                    None => {
                        let may_repeat = match kind {
                            Some(Branching::Either) => false,
                            // The first branch may raise its error when it is asked for another answer.
                            Some(_) => courses[0].may_leave_choice,
                            None => true,
                        };
                        let [first, second] = courses;
                        let mut course = either_of([(first, &*heaps), (second, &others)]);
                        course.may_repeat |= may_repeat && !heaps.is_empty() && !others.is_empty();
                        course.may_leave_choice |= kind.is_none();
                        course
                    }
                }
            }
        };
        heaps.append(&mut others);
        reduce(heaps, self.solver.most_heaps(), &mut self.solver.tables);
        course
    }

    /// Makes values of the bound terms, so that the branches' tests can be compared, and gives the type of each slot.
    fn name_locals(&mut self, heaps: &mut Heaps) -> TypeList {
        let count = heaps.iter().map(Heap::slot_count).max().unwrap_or(0);
        if let [heap] = &mut heaps[..] {
            for node in &mut heap.nodes {
                if let Node::Leaf(of, value @ None) = node {
                    *value = self.solver.tables.values.new_local(*of);
                }
            }
        }
        self.types_of_slots(count, heaps)
    }

    fn types_of_slots(&mut self, count: Var, heaps: &mut [Heap]) -> TypeList {
        self.solver.work += u64::from(count);
        self.joined_types(heaps, |_, heap| (0..count).map(|slot| heap.slot(slot)).collect())
    }

    fn disjunction(&mut self, given: &[Type], courses: [Course; 2], branches: [&mut Heaps; 2]) -> Course {
        let mut all = Vec::new();
        for (mut course, heaps) in courses.into_iter().zip(branches) {
            if self.sees_changes {
                course.forget_tests();
            }
            let success = (!heaps.is_empty()).then(|| self.types_of_slots(given.len() as Var, heaps));
            all.push(Alternative { course, success, is_last: !all.is_empty() });
        }
        in_turn(&mut self.solver.tables, if self.sees_changes { &[] } else { given }, &all)
    }

    /// False if it surely fails.
    fn apply(&mut self, op: Op, heap: &mut Heap, course: &mut Course) -> bool {
        match op {
            Op::Define(slot, definition) | Op::Mark(Mark::Define(slot, definition)) => {
                let value = self.defined(definition, heap);
                // A built-in's mark may have brought the variable in already.
                let old = heap.known_slot(slot);
                heap.set_slot(slot, value);
                old.is_none_or(|old| heap.unify(old, value, &mut self.solver.tables, course))
            }
            Op::Unify(equations) => {
                course.may_fail |= self.solver.normaliser.program.sets_occurs_check;
                let sides = self.build(equations, heap);
                sides.chunks(2).all(|sides| heap.unify(sides[0], sides[1], &mut self.solver.tables, course))
            }
            Op::Identical(slot, term) | Op::Distinct(slot, term) => {
                let sides = [heap.slot(slot), self.build(term, heap)[0]];
                match op {
                    Op::Identical(..) => self.identical(sides, heap, course),
                    _ => self.negation(heap, course, |this, heap, course| this.identical(sides, heap, course)),
                }
            }
            Op::Assume(slot, property) => self.assume(heap.slot(slot), property, heap, course),
            Op::SeemsFree(slot) => self.assume(heap.slot(slot), Property::Free, heap, course),
            Op::Copy { from, to } => {
                let mut copies = Default::default();
                for (original, slot) in self.build(from, heap).into_iter().zip(self.code.terms(to).variables()) {
                    let copy = heap.copy(original, &mut copies);
                    heap.set_slot(slot, copy);
                }
                true
            }
            Op::Bind(term) => {
                // Building a term of unknown structure has exposed its variables.
                self.build(term, heap);
                *course = Course::unknown();
                true
            }
            Op::Havoc(taints, _) => {
                self.code[taints].iter().for_each(|&(slot, taint)| self.havoc(slot, taint, heap));
                true
            }
            _ => false,
        }
    }

    fn defined(&mut self, definition: Definition, heap: &mut Heap) -> Id {
        match definition {
            Definition::Free => heap.add(Node::New),
            Definition::Linear => heap.leaf(Type::ANY),
            Definition::Term(term) => self.build(term, heap)[0],
            Definition::PartOf(whole) => {
                let (whole, tables) = (heap.slot(whole), &mut self.solver.tables);
                heap.expose(whole, tables);
                let whole = heap.type_of(whole, tables);
                heap.leaf(if tables.types.is_ground(whole) { Type::GROUND } else { Type::ANY })
            }
        }
    }

    /// Narrows the heap to where the guard has failed, which only type tests and `X = Functor` tell of. False if it cannot fail.
    fn refute(&mut self, condition: Condition, heap: &mut Heap) -> bool {
        let (Condition::Has(slot, _) | Condition::Unifies(slot, _)) = condition else { return true };
        let (term, tables) = (heap.slot(slot), &mut self.solver.tables);
        let old = heap.type_of(term, tables);
        let rest = match condition {
            Condition::Has(_, Property::Free) => Type::NONVAR,
            _ if old == Type::ANY => return true,
            Condition::Has(_, Property::Atomic) => tables.types.with_cells(Kinds::ANY_COMPOUND),
            Condition::Has(_, Property::Compound) => tables.types.of_kinds(Kinds::ATOMIC),
            Condition::Unifies(_, Cell::Functor(functor))
                if let Some(root) =
                    super::terms::root_of(self.solver.normaliser.program, self.solver.normaliser.node_of(functor)) =>
            {
                tables.types.without_root(old, root)
            }
            _ => return true,
        };
        match heap.find(term).1 {
            Node::New => false,
            Node::Term(root, _) => tables.types[rest].arguments_of(root).is_some(),
            _ => heap.narrow(term, rest, tables),
        }
    }

    /// Keeps of a term that may be changed in place only its root.
    fn havoc(&mut self, slot: Var, taint: Taint, heap: &mut Heap) {
        if !taint.intersects(Taint::MUTABLE | Taint::VOLATILE) {
            return;
        }
        self.sees_changes = true;
        let (term, tables) = (heap.slot(slot), &mut self.solver.tables);
        let old = heap.type_of(term, tables);
        // After `T = f(X), X = a, setarg(1, T, b)`, SWI-Prolog has `X == b`.
        if old == Type::ANY && taint.contains(Taint::VOLATILE) {
            self.overwritten.insert(slot);
        }
        let parts =
            if tables.types.is_ground(old) && !taint.contains(Taint::REFILLED) { Type::GROUND } else { Type::ANY };
        let new = match self.overwritten.contains(slot) {
            true => parts,
            false if old == Type::ANY || !taint.contains(Taint::MUTABLE) => return,
            false => tables.types.with_arguments(old, parts),
        };
        heap.expose(term, tables);
        let leaf = heap.leaf(new);
        heap.set_slot(slot, leaf);
    }

    /// Whether a call may leave a constraint on a variable that stays free.
    pub fn may_constrain(&self) -> bool {
        self.is_watched && self.solver.watches_free
    }

    /// The callee may bind these where they stand in a term.
    pub fn note_passed(&mut self, arguments: Cells, heaps: &[Heap]) {
        let is_open = |slot, heap: &Heap| {
            heap.known_slot(slot).is_none_or(|it| matches!(heap.find(it).1, Node::New | Node::Leaf(Type::ANY, _)))
        };
        if self.solver.normaliser.assumptions().mutates() {
            let open = self.code.terms(arguments).variables().filter(|&slot| heaps.iter().any(|it| is_open(slot, it)));
            self.overwritten.extend(open);
        }
    }
}

/// Covers two branches of which one runs. What a branch without answers has cut or left open does not count.
fn either_of([(first, heaps), (second, others)]: [(Course, &Heaps); 2]) -> Course {
    let silent = |it: Course, other: &Course| Course { commits: other.commits, ..it.once() };
    match (heaps.is_empty(), others.is_empty()) {
        (true, false) => silent(first, &second).either(second),
        (false, true) => silent(second, &first).either(first),
        _ => first.either(second),
    }
}
