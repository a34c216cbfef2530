//! Fine-grained abstract OLDT resolution (Fecht and Seidl, section 13): a set of answers for each call,
//! and a set of states after each call in a clause, all kept as antichains.
//!
//! Each constraint treats the states and the answers one at a time, so the system is distributive.

use ahash::AHashMap;

use super::engine::{Engine, Key, Lookup};
use super::machine::Frame;
use super::segment::{Effects, End};
use crate::domains::{Domain, Work};
use crate::normaliser::{Address, Op, ProcedureId};
use crate::solver::{Growth, Step, System, Unknown};

pub(super) struct Oldt<'p, D> {
    pub engine: Engine<'p, D>,
    /// A constraint runs from the start of a clause, or from just after a call, up to the next calls.
    starts: AHashMap<ProcedureId, Vec<(Address, bool)>>,
}

#[derive(Clone)]
pub(super) enum Waiting<D> {
    /// For the states at this address.
    States(Address),
    /// For the answers to the call at this address.
    Answers(Address, D),
}

/// Adds a state to an antichain, unless a member covers it.
pub(super) fn add_maximal<D: Domain>(states: &mut Vec<D>, new: &D, work: &mut Work) -> bool {
    let mut covers = |larger: &D, smaller: &D| larger == smaller || larger.covers(smaller, work);
    if states.iter().any(|old| covers(old, new)) {
        return false;
    }
    states.retain(|old| !covers(new, old));
    states.push(new.clone());
    true
}

impl<'p, D: Domain> Oldt<'p, D> {
    pub fn new(engine: Engine<'p, D>) -> Self {
        Oldt { engine, starts: AHashMap::new() }
    }

    fn advance(&mut self, x: Unknown, address: Address, state: D, steps: &mut Vec<Step<Self>>) {
        let engine = &mut self.engine;
        let mut frame = Frame::new(address, state);
        loop {
            let mut effects = Effects { base: 0, found: Vec::new() };
            let end = engine.run(&mut frame, &mut effects);
            steps.extend(
                engine
                    .record(x, 0, effects.found)
                    .into_iter()
                    .map(|(store, pattern)| Step::Contribute(store, vec![pattern])),
            );
            match (end, frame.state.take()) {
                (End::Call { offset: address, functor, pattern }, Some(state)) => {
                    let Lookup { unknown, input } = engine.look_up(x, address, functor, pattern);
                    steps.extend(input.map(|(input, pattern)| Step::Contribute(input, vec![pattern])));
                    steps.push(Step::Read { unknown, label: address, continuation: Waiting::Answers(address, state) });
                }
                (End::Exit(answer), _) => steps.push(Step::Contribute(x, vec![answer])),
                _ => return,
            }
        }
    }
}

impl<D: Domain> System for Oldt<'_, D> {
    type Value = Vec<D>;
    type Continuation = Waiting<D>;

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        let Some(procedure) = self.engine.procedure_of(x) else { return 0 };
        let normaliser = &mut self.engine.normaliser;
        let starts = self.starts.entry(procedure).or_insert_with(|| {
            let clauses = normaliser.clauses(procedure);
            let mut starts = Vec::new();
            for clause in &normaliser.code[clauses] {
                starts.push((clause.instructions.start, true));
                let following = (clause.instructions.start + 1..).zip(&normaliser.code[clause.instructions]);
                starts.extend(
                    following
                        .filter(|(_, before)| matches!(before.op, Op::Call(..)))
                        .map(|(address, _)| (address, false)),
                );
            }
            starts
        });
        starts.len() as u32
    }

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Vec<Step<Self>>) {
        let Some(procedure) = self.engine.procedure_of(x) else { return };
        self.engine.evaluations += 1;
        let (address, begins_clause) = self.starts[&procedure][constraint as usize];
        let unknown = match self.engine.key(x) {
            Key::Call(_, pattern) if begins_clause => return self.advance(x, address, pattern.clone(), steps),
            _ if begins_clause => x + 1,
            _ => self.engine.unknown(Key::Point(x, address)),
        };
        steps.push(Step::Read { unknown, label: address, continuation: Waiting::States(address) });
    }

    fn resume(&mut self, x: Unknown, waiting: Waiting<D>, value: &Vec<D>, steps: &mut Vec<Step<Self>>) {
        match waiting {
            Waiting::States(address) => value.iter().for_each(|state| self.advance(x, address, state.clone(), steps)),
            Waiting::Answers(address, state) => {
                let ((machine, work), mut effects) = (self.engine.machine(), Effects { base: 0, found: Vec::new() });
                let returned = |answer| {
                    let mut frame = Frame::new(address, state.clone());
                    machine.answer(&mut frame, Some(answer), work, &mut effects);
                    frame.state
                };
                let states: Vec<D> = value.iter().filter_map(returned).collect();
                self.engine.record(x, 0, effects.found);
                if !states.is_empty() {
                    steps.push(Step::Contribute(self.engine.unknown(Key::Point(x, address + 1)), states));
                }
            }
        }
    }

    fn take_up(&mut self, x: Unknown, waiting: Waiting<D>, value: &Vec<D>, steps: &mut Vec<Step<Self>>) {
        self.engine.evaluations += 1;
        self.resume(x, waiting, value, steps);
    }

    fn join(&mut self, _: Unknown, value: &mut Vec<D>, new: Vec<D>) -> Growth<Vec<D>> {
        let mut work = self.engine.work.clone();
        let mut difference = Vec::new();
        for state in new.iter().filter(|state| add_maximal(value, state, &mut self.engine.work.clone())) {
            add_maximal(&mut difference, state, &mut work);
        }
        if difference.is_empty() { Growth::None } else { Growth::By(difference) }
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
