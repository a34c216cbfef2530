//! Fine-grained abstract OLDT resolution (Fecht and Seidl, section 13): a set of answers for each call,
//! and a set of states after each call in a clause, all kept as antichains.
//!
//! Each constraint treats the states and the answers one at a time, so the system is distributive.

use std::rc::Rc;

use ahash::{AHashMap, AHashSet};

use super::engine::{Engine, Key, Lookup};
use super::machine::Frame;
use super::segment::{Effects, End};
use crate::domains::{DynState, Property, Work};
use crate::normaliser::{Address, Note, Op, ProcedureId};
use crate::solver::{Growth, Step, Steps, System, Unknown};

pub(super) struct Oldt<'p> {
    pub engine: Engine<'p>,
    /// A constraint runs from the start of a clause, or from just after a call, up to the next calls.
    starts: AHashMap<ProcedureId, Vec<(Address, bool)>>,
    /// The states that larger ones have displaced from each point.
    displaced: AHashMap<Unknown, Vec<DynState>>,
    /// The calls that keep the join of their answers, and of their states at each point.
    wide: AHashSet<Unknown>,
}

#[derive(Clone)]
pub(super) enum Waiting {
    /// For the states at this address, which this unknown holds.
    States(Address, Unknown),
    /// For the answers to a call.
    Answers(Rc<Caller>),
}

pub(super) struct Caller {
    address: Address,
    state: DynState,
    origin: Origin,
}

/// The point that an evaluation started from, and its state there. The start of a clause has none.
type Origin = Option<(Unknown, DynState)>;

/// Adds a state to an antichain, unless a member covers it.
pub(super) fn add_maximal(states: &mut Vec<DynState>, new: &DynState, work: &mut Work) -> bool {
    let is_new = !states.iter().any(|old| covers(old, new, work));
    if is_new {
        states.retain(|old| !covers(new, old, work));
        states.push(new.clone());
    }
    is_new
}

fn covers(larger: &DynState, smaller: &DynState, work: &mut Work) -> bool {
    larger == smaller || larger.covers(smaller, work)
}

/// The join of all, unless that is `old`.
fn raised(old: Option<&DynState>, new: Vec<DynState>, work: &mut Work) -> Option<DynState> {
    let mut new = new.into_iter();
    let mut all = old.cloned().or_else(|| new.next())?;
    new.fold(old.is_none(), |grew, state| all.join(&state, work) || grew).then_some(all)
}

impl<'p> Oldt<'p> {
    pub fn new(engine: Engine<'p>) -> Self {
        Oldt { engine, starts: AHashMap::new(), displaced: AHashMap::new(), wide: AHashSet::new() }
    }

    /// Answers can double with each open argument. The test looks at the pattern alone, and holds of
    /// every larger one, so the solution does not depend on the solver.
    fn is_wide(&self, procedure: ProcedureId, pattern: &DynState) -> bool {
        let arguments = 0..self.engine.normaliser.arity_of(procedure);
        arguments.filter(|&x| !pattern.knows(x, Property::Ground)).count() > self.engine.work.budget / 3
    }

    fn advance(&mut self, x: Unknown, at: Address, point: Option<Unknown>, start: &DynState, steps: &mut Steps<Self>) {
        let engine = &mut self.engine;
        let mut frame = Frame::new(at, start.clone());
        loop {
            let mut effects = Effects { base: 0, found: Vec::new() };
            let end = engine.run(&mut frame, &mut effects);
            let stored = engine.record(x, 0, effects.found);
            steps.extend(stored.into_iter().map(|(store, pattern)| Step::Contribute(store, vec![pattern.duplicate()])));
            match (end, frame.state.take()) {
                (End::Call(address, callee), Some(state)) => {
                    let Lookup { unknown, input } = engine.look_up(x, address, callee);
                    steps.extend(input.map(|(input, pattern)| Step::Contribute(input, vec![pattern.duplicate()])));
                    let caller = Rc::new(Caller { address, state, origin: point.map(|point| (point, start.clone())) });
                    steps.push(Step::Read(unknown, address, Waiting::Answers(caller)));
                }
                (End::Exit(answer), _) => steps.push(Step::Contribute(x, vec![answer])),
                _ => return,
            }
        }
    }
}

impl System for Oldt<'_> {
    type Value = Vec<DynState>;
    type Continuation = Waiting;

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        let Some(procedure) = self.engine.procedure_of(x) else { return 0 };
        let normaliser = &mut self.engine.normaliser;
        let starts = self.starts.entry(procedure).or_insert_with(|| {
            let clauses = normaliser.clauses(procedure);
            let mut starts = Vec::new();
            for clause in &normaliser.code()[clauses] {
                starts.push((clause.instructions.start, true));
                let following = (clause.instructions.start + 1..).zip(&normaliser.code()[clause.instructions]);
                starts.extend(following.filter(|it| matches!(it.1.op, Op::Call(..))).map(|it| (it.0, false)));
            }
            starts
        });
        starts.len() as u32
    }

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Steps<Self>) {
        let Some(procedure) = self.engine.procedure_of(x) else { return };
        self.engine.evaluations += 1;
        let (address, begins_clause) = self.starts[&procedure][constraint as usize];
        if constraint == 0 && self.engine.key(x).pattern().is_some_and(|pattern| self.is_wide(procedure, pattern)) {
            self.wide.insert(x);
            self.engine.note(x, address, Note::Widened);
        }
        let unknown = match self.engine.key(x) {
            Key::Call(_, pattern) if begins_clause => return self.advance(x, address, None, &pattern.clone(), steps),
            _ if begins_clause => self.engine.input_of(x),
            _ => self.engine.unknown(Key::Point(x, address)),
        };
        steps.push(Step::Read(unknown, address, Waiting::States(address, unknown)));
    }

    fn resume(&mut self, x: Unknown, waiting: Waiting, value: &Vec<DynState>, steps: &mut Steps<Self>) {
        match waiting {
            Waiting::States(address, point) => {
                value.iter().for_each(|state| self.advance(x, address, Some(point), state, steps));
            }
            Waiting::Answers(caller) => {
                let Caller { address, ref state, .. } = *caller;
                let ((machine, work), mut effects) = (self.engine.machine(), Effects { base: 0, found: Vec::new() });
                let returned = |answer| {
                    let mut frame = Frame::new(address, state.clone());
                    machine.answer(&mut frame, Some(answer), work, &mut effects);
                    frame.state
                };
                let states: Vec<DynState> = value.iter().filter_map(returned).collect();
                self.engine.record(x, 0, effects.found);
                if !states.is_empty() {
                    steps.push(Step::Contribute(self.engine.unknown(Key::Point(x, address + 1)), states));
                }
            }
        }
    }

    fn reevaluate(&mut self, x: Unknown, waiting: Waiting, value: &Vec<DynState>, steps: &mut Steps<Self>) {
        // The state that displaced the caller's origin has made, or will make, a call of its own.
        if let Waiting::Answers(caller) = &waiting
            && let Some((point, origin)) = &caller.origin
            && self.displaced.get(point).is_some_and(|states| states.contains(origin))
        {
            return;
        }
        self.engine.evaluations += 1;
        self.resume(x, waiting, value, steps);
    }

    fn join(&mut self, x: Unknown, value: &mut Vec<DynState>, new: Vec<DynState>) -> Growth<Vec<DynState>> {
        let work = &mut self.engine.work.clone();
        let is_read_as_states = matches!(self.engine.key(x), Key::Point(..) | Key::Input(_));
        let is_joined = self.wide.contains(if let Key::Point(call, _) = self.engine.key(x) { call } else { &x });
        let new = if is_joined { Vec::from_iter(raised(value.first(), new, work)) } else { new };
        let mut added = Vec::new();
        for state in new {
            if !is_joined && value.iter().rev().chain(&added).any(|old| covers(old, &state, work)) {
                continue;
            }
            added.retain(|old| !state.covers(old, work));
            let smaller: Vec<DynState> = value.extract_if(.., |old| is_joined || state.covers(old, work)).collect();
            if is_read_as_states && (!smaller.is_empty() || self.displaced.contains_key(&x)) {
                let displaced = self.displaced.entry(x).or_default();
                displaced.extend(smaller);
                // A domain that widens need not order its states transitively, so one may come back.
                displaced.retain(|old| !old.equals(&*state));
            }
            added.push(state);
        }
        value.extend_from_slice(&added);
        if added.is_empty() { Growth::None } else { Growth::By(added) }
    }

    fn is_distributive(&self) -> bool {
        true
    }

    fn has_outside_contributions(&self, x: Unknown) -> bool {
        self.engine.procedure_of(x).is_none()
    }

    fn is_abandoned(&self) -> bool {
        self.engine.is_unsound()
    }
}
