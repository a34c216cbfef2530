//! The four solvers. They are one loop, and differ in when work is taken up again and with what.
//!
//! Fecht and Seidl's recursive descent into a new unknown runs on an explicit stack.

use std::collections::{BinaryHeap, VecDeque};

use smallvec::SmallVec;

use super::{Dependencies, Growth, Step, System, Unknown};

/// A fixpoint algorithm of Fecht and Seidl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SolverKind {
    /// Evaluates a whole right-hand side again when something that it read has changed.
    Wr,
    /// Resumes a right-hand side at the look-up that changed.
    Wrc,
    /// Resumes it with only the difference. For distributive systems.
    Delta,
    /// Settles each new unknown before it is used, deepest first. It resumes with differences where
    /// the system is distributive, and with whole values elsewhere.
    #[default]
    Wdfs,
}

impl SolverKind {
    /// Every solver, in Fecht and Seidl's order.
    pub const ALL: [SolverKind; 4] = [SolverKind::Wr, SolverKind::Wrc, SolverKind::Delta, SolverKind::Wdfs];

    /// The name that the command line uses.
    pub fn name(self) -> &'static str {
        match self {
            SolverKind::Wr => "wr",
            SolverKind::Wrc => "wrc",
            SolverKind::Delta => "delta",
            SolverKind::Wdfs => "wdfs",
        }
    }
}

const NO_PARENT: u32 = u32::MAX;

#[derive(Clone, Default)]
struct Progress {
    /// When it was discovered, from 1.
    priority: u32,
    first_constraint: u32,
    constraint_count: u32,
    is_final: bool,
    readers: SmallVec<[ReadId; 1]>,
}

struct Constraint<S: System> {
    owner: Unknown,
    queued: bool,
    /// The look-ups of its computation tree. A parent comes before its children.
    reads: Vec<Read<S>>,
}

struct Read<S: System> {
    unknown: Unknown,
    label: u32,
    parent: u32,
    /// Tells it from a later read in the same place. 0 once it is outdated.
    serial: u32,
    has_children: bool,
    queued: bool,
    resumption: Resumable<S>,
}

type Resumable<S> = Option<Box<Resumption<S>>>;

struct Resumption<S: System> {
    continuation: S::Continuation,
    difference: S::Value,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ReadId {
    constraint: u32,
    index: u32,
    serial: u32,
}

/// What the solver has yet to do for the evaluations under way.
enum Task {
    /// Evaluate the unknown's constraints from this one on, then settle it.
    Descend(Unknown, u32),
    /// Take the topmost of `steps`, which stems from this constraint and read.
    Step { constraint: u32, parent: u32 },
}

/// A solution in the making. Asking for more roots extends it.
pub struct Solver<S: System> {
    kind: SolverKind,
    sends_differences: bool,
    values: Vec<S::Value>,
    progress: Vec<Progress>,
    constraints: Vec<Constraint<S>>,
    tasks: Vec<Task>,
    steps: Vec<Step<S>>,
    in_order: VecDeque<ReadId>,
    by_priority: BinaryHeap<(u32, std::cmp::Reverse<ReadId>)>,
    /// Gabow's path-based components find the unknowns that cannot change any more.
    unsettled: Vec<Unknown>,
    component_roots: Vec<u32>,
    discovered: u32,
    serial: u32,
}

impl<S: System> Solver<S> {
    /// `None` for [`SolverKind::Delta`] on a system that is not distributive.
    pub fn new(kind: SolverKind, system: &S) -> Option<Self> {
        (kind != SolverKind::Delta || system.is_distributive()).then(|| Solver {
            kind,
            sends_differences: matches!(kind, SolverKind::Delta | SolverKind::Wdfs) && system.is_distributive(),
            values: Vec::new(),
            progress: Vec::new(),
            constraints: Vec::new(),
            tasks: Vec::new(),
            steps: Vec::new(),
            in_order: VecDeque::new(),
            by_priority: BinaryHeap::new(),
            unsettled: Vec::new(),
            component_roots: Vec::new(),
            discovered: 0,
            serial: 0,
        })
    }

    /// Solves for `root` and all that influences it.
    pub fn solve(&mut self, system: &mut S, root: Unknown) {
        if !self.has_met(root) {
            self.discover(system, root);
        }
        while !system.is_abandoned() {
            match self.tasks.pop() {
                Some(Task::Descend(x, next)) => self.descend(system, x, next),
                Some(Task::Step { constraint, parent }) => self.take_step(system, constraint, parent),
                None => match self.next_work(0) {
                    Some(read) => self.reevaluate(system, read),
                    None => break,
                },
            }
        }
    }

    /// Keeps just the values, which take far less room than what was read on the way to them.
    pub fn into_values(self) -> Vec<S::Value> {
        self.values
    }

    /// The value of each unknown met so far.
    pub fn values(&self) -> &[S::Value] {
        &self.values
    }

    /// `None` if differences were sent: look-ups made for values since outgrown are then still on record.
    pub fn dependencies(&self) -> Option<Dependencies> {
        let of = |progress: &Progress| {
            let constraints =
                &self.constraints[progress.first_constraint as usize..][..progress.constraint_count as usize];
            let reads = constraints.iter().flat_map(|constraint| &constraint.reads);
            reads.filter(|read| read.serial != 0).map(|read| (read.label, read.unknown)).collect()
        };
        (!self.sends_differences).then(|| self.progress.iter().map(of).collect())
    }

    fn has_met(&self, x: Unknown) -> bool {
        self.progress.get(x as usize).is_some_and(|progress| progress.priority != 0)
    }

    fn make_room(&mut self, x: Unknown) {
        if self.values.len() <= x as usize {
            self.values.resize_with(x as usize + 1, Default::default);
            self.progress.resize_with(x as usize + 1, Default::default);
        }
    }

    fn discover(&mut self, system: &mut S, x: Unknown) {
        self.make_room(x);
        self.discovered += 1;
        let count = system.constraint_count(x);
        let progress = &mut self.progress[x as usize];
        progress.priority = self.discovered;
        progress.first_constraint = self.constraints.len() as u32;
        progress.constraint_count = count;
        self.constraints.extend((0..count).map(|_| Constraint { owner: x, queued: false, reads: Vec::new() }));
        self.unsettled.push(x);
        self.component_roots.push(self.discovered);
        if system.has_outside_contributions(x) {
            self.component_roots.clear();
        }
        self.tasks.push(Task::Descend(x, 0));
    }

    fn descend(&mut self, system: &mut S, x: Unknown, next: u32) {
        let Progress { priority, first_constraint, constraint_count, .. } = self.progress[x as usize];
        if next < constraint_count {
            self.tasks.push(Task::Descend(x, next + 1));
            self.start(system, first_constraint + next);
        } else if self.kind == SolverKind::Wdfs {
            if let Some(read) = self.next_work(priority) {
                self.tasks.push(Task::Descend(x, next));
                self.reevaluate(system, read);
            } else if self.component_roots.pop_if(|root| *root == priority).is_some() {
                while let Some(member) = self.unsettled.pop_if(|y| self.progress[*y as usize].priority >= priority) {
                    self.make_final(member);
                }
            }
        }
    }

    fn make_final(&mut self, x: Unknown) {
        self.progress[x as usize].is_final = true;
        for reader in std::mem::take(&mut self.progress[x as usize].readers) {
            if let Some(read) = current(&mut self.constraints, reader) {
                read.resumption = None;
            }
        }
    }

    fn start(&mut self, system: &mut S, constraint: u32) {
        let Constraint { owner, queued, reads } = &mut self.constraints[constraint as usize];
        *queued = false;
        reads.clear();
        let before = self.steps.len();
        system.start(*owner, constraint - self.progress[*owner as usize].first_constraint, &mut self.steps);
        self.schedule_steps(before, constraint, NO_PARENT);
    }

    fn schedule_steps(&mut self, first: usize, constraint: u32, parent: u32) {
        self.steps[first..].reverse();
        self.tasks.extend((first..self.steps.len()).map(|_| Task::Step { constraint, parent }));
    }

    fn take_step(&mut self, system: &mut S, constraint: u32, parent: u32) {
        if let Some(&Step::Read(unknown, ..)) = self.steps.last()
            && !self.has_met(unknown)
        {
            self.tasks.push(Task::Step { constraint, parent });
            return self.discover(system, unknown);
        }
        match self.steps.pop().expect("each step has its task") {
            Step::Contribute(x, value) => self.contribute(system, x, value),
            Step::Read(unknown, label, continuation) => {
                self.serial += 1;
                let (serial, reads) = (self.serial, &mut self.constraints[constraint as usize].reads);
                let index = reads.len() as u32;
                reads.get_mut(parent as usize).into_iter().for_each(|parent| parent.has_children = true);
                let resumption = self.subscribe(system, unknown, ReadId { constraint, index, serial }, &continuation);
                let read = Read { unknown, label, parent, serial, has_children: false, queued: false, resumption };
                let reads = &mut self.constraints[constraint as usize].reads;
                // Most constraints read once or twice, and a vector would start with room for four.
                reads.reserve_exact(usize::from(reads.len() < 2));
                reads.push(read);
                let before = self.steps.len();
                let owner = self.constraints[constraint as usize].owner;
                system.resume(owner, continuation, &self.values[unknown as usize], &mut self.steps);
                self.schedule_steps(before, constraint, index);
            }
        }
    }

    /// Has a read told when `x` grows. Gives what it needs to go on from there, if the solver resumes reads.
    fn subscribe(&mut self, system: &S, x: Unknown, read: ReadId, next: &S::Continuation) -> Resumable<S> {
        let target = Some(&mut self.progress[x as usize]).filter(|target| !target.is_final)?;
        target.readers.push(read);
        let oldest = if system.has_outside_contributions(x) { 0 } else { target.priority };
        while self.component_roots.pop_if(|root| *root > oldest).is_some() {}
        let resumption = || Box::new(Resumption { continuation: next.clone(), difference: Default::default() });
        (self.kind != SolverKind::Wr).then(resumption)
    }

    fn contribute(&mut self, system: &mut S, x: Unknown, value: S::Value) {
        self.make_room(x);
        let difference = match system.join(x, &mut self.values[x as usize], value) {
            Growth::None => return,
            Growth::Unspecified if self.sends_differences => self.values[x as usize].clone(),
            Growth::Unspecified => Default::default(),
            Growth::By(difference) => difference,
        };
        tracing::trace!(unknown = x, "grew");
        let mut readers = std::mem::take(&mut self.progress[x as usize].readers);
        readers.retain(|&mut reader| {
            let Some(read) = current(&mut self.constraints, reader) else { return false };
            if let Some(resumption) = read.resumption.as_mut().filter(|_| self.sends_differences) {
                system.join(x, &mut resumption.difference, difference.clone());
            }
            let mut was_queued = std::mem::replace(&mut read.queued, true);
            let constraint = &mut self.constraints[reader.constraint as usize];
            if self.kind == SolverKind::Wr {
                was_queued = std::mem::replace(&mut constraint.queued, true);
            }
            if !was_queued && self.kind == SolverKind::Wdfs {
                self.by_priority.push((self.progress[constraint.owner as usize].priority, std::cmp::Reverse(reader)));
            } else if !was_queued {
                self.in_order.push_back(reader);
            }
            true
        });
        self.progress[x as usize].readers = readers;
    }

    fn next_work(&mut self, least_priority: u32) -> Option<ReadId> {
        match self.by_priority.peek() {
            Some(&(priority, _)) if priority >= least_priority => self.by_priority.pop().map(|(_, read)| read.0),
            _ => self.in_order.pop_front(),
        }
    }

    fn reevaluate(&mut self, system: &mut S, id: ReadId) {
        if self.kind == SolverKind::Wr {
            return self.start(system, id.constraint);
        }
        let owner = self.constraints[id.constraint as usize].owner;
        let Some(read) = current(&mut self.constraints, id) else { return };
        read.queued = false;
        let resumption = read.resumption.as_mut().expect("a read of a changing unknown can be resumed");
        let (continuation, difference) = (resumption.continuation.clone(), std::mem::take(&mut resumption.difference));
        let value = if self.sends_differences { &difference } else { &self.values[read.unknown as usize] };
        let before = self.steps.len();
        system.reevaluate(owner, continuation, value, &mut self.steps);
        if !self.sends_differences && std::mem::take(&mut read.has_children) {
            outdate_descendants(&mut self.constraints[id.constraint as usize].reads, id.index);
        }
        self.schedule_steps(before, id.constraint, id.index);
    }
}

/// The read, unless a later evaluation has replaced it.
fn current<S: System>(constraints: &mut [Constraint<S>], id: ReadId) -> Option<&mut Read<S>> {
    constraints[id.constraint as usize].reads.get_mut(id.index as usize).filter(|read| read.serial == id.serial)
}

fn outdate_descendants<S: System>(reads: &mut Vec<Read<S>>, ancestor: u32) {
    for index in ancestor as usize + 1..reads.len() {
        let parent = reads[index].parent;
        if parent == ancestor || reads.get(parent as usize).is_some_and(|parent| parent.serial == 0) {
            reads[index].serial = 0;
        }
    }
    while reads.pop_if(|read| read.serial == 0).is_some() {}
}
