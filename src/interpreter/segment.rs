//! A stretch of an evaluation, from the start of a clause or an answer to the next call or the end.
//! It depends on nothing but the code and the values given, so that it can be cached.

use serde::{Deserialize, Serialize};

use super::engine::{Callee, Engine, Key, call_pattern};
use super::machine::{Frame, Machine, Observer, Stop};
use crate::domains::{DynState, Terms, Work};
use crate::normaliser::{Address, ClauseCode, Note, Op, Target};
use crate::solver::Unknown;

/// A segment in the cache.
pub(super) type NodeId = u32;

/// `P` is a pattern. Offsets count from the address that the segment was asked for with.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Segment<P = DynState> {
    pub effects: Vec<(u32, Effect<P>)>,
    pub end: End<P>,
    pub cost: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Effect<P = DynState> {
    /// The instruction's own note or risk applies.
    Noted,
    Widened,
    Stored(P),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum End<P> {
    /// With its offset.
    Call(u32, Callee<P>),
    Exit(P),
    Failed,
    Exhausted,
}

impl<P> Segment<P> {
    pub fn map<Q>(&self, mut convert: impl FnMut(&P) -> Q) -> Segment<Q> {
        let effect = |(offset, effect): &(u32, Effect<P>)| match effect {
            Effect::Noted => (*offset, Effect::Noted),
            Effect::Widened => (*offset, Effect::Widened),
            Effect::Stored(pattern) => (*offset, Effect::Stored(convert(pattern))),
        };
        let effects = self.effects.iter().map(effect).collect();
        let end = match &self.end {
            End::Call(offset, (functor, pattern)) => End::Call(*offset, (*functor, pattern.as_ref().map(convert))),
            End::Exit(pattern) => End::Exit(convert(pattern)),
            End::Failed => End::Failed,
            End::Exhausted => End::Exhausted,
        };
        Segment { effects, end, cost: self.cost }
    }
}

/// A clause that waits for a value: its call pattern if it has neither a frame nor a node, else an answer.
#[derive(Clone)]
pub(super) struct Waiting {
    pub clause: ClauseCode,
    /// Missing while the cache has supplied every step so far.
    pub frame: Option<Box<Frame>>,
    pub node: Option<NodeId>,
    /// This evaluation has done real work, and has been counted.
    pub is_counted: bool,
    /// The call that it waits at.
    pub call: Option<Address>,
    /// The clause has been given up, and the value is that of the coarse call which stands in for it.
    pub is_redirected: bool,
}

pub(super) struct Effects {
    pub base: Address,
    pub found: Vec<(u32, Effect<DynState>)>,
}

impl Observer for Effects {
    fn note(&mut self, address: Address, note: Note) {
        self.found.push((address - self.base, if note == Note::Widened { Effect::Widened } else { Effect::Noted }));
    }

    fn store(&mut self, address: Address, state: &DynState, terms: Terms<'_>, work: &mut Work) {
        self.found.push((address - self.base, Effect::Stored(state.project(terms, work))));
    }
}

impl Engine<'_> {
    pub fn machine(&mut self) -> (Machine<'_>, &mut Work) {
        (Machine::new(&self.normaliser, &self.domain, self.allowance.at_once()), &mut self.work)
    }

    /// Takes a clause one segment further. Without a frame, `value` is its call pattern. With one that is
    /// at a call, it is the answer.
    pub fn step(&mut self, start: Address, frame: &mut Option<Box<Frame>>, value: Option<&DynState>) -> Segment {
        let mut effects = Effects { base: start, found: Vec::new() };
        let frame = match (frame, value) {
            (Some(frame), _) if frame.address == start => frame,
            (Some(frame), answer) => {
                let (machine, work) = self.machine();
                machine.answer(frame, answer, work, &mut effects);
                frame
            }
            (frame, Some(pattern)) => frame.insert(Box::new(Frame::new(start, pattern.clone()))),
            (None, None) => return Segment { effects: Vec::new(), end: End::Failed, cost: 0 },
        };
        let end = self.run(frame, &mut effects);
        Segment { effects: effects.found, end, cost: std::mem::take(&mut frame.cost) }
    }

    pub fn run(&mut self, frame: &mut Frame, effects: &mut Effects) -> End<DynState> {
        let (machine, work) = self.machine();
        let (address, end) = match (machine.run(frame, work, effects), &frame.state) {
            (Stop::Call(target, arguments), Some(state)) => {
                let inspected = match target {
                    Target::Procedure(procedure) if self.domain.reads_functors => {
                        self.normaliser.inspected_arguments(procedure)
                    }
                    _ => None,
                };
                let arguments = self.normaliser.code().terms(arguments);
                let goal = arguments.variables().next().filter(|_| matches!(target, Target::Dispatch(_)));
                let pattern = (!matches!(target, Target::Store(_)))
                    .then(|| call_pattern(state, arguments, inspected, &mut self.work));
                let functor = goal.and_then(|goal| state.functor(goal));
                (frame.address, End::Call(frame.address - effects.base, (functor, pattern)))
            }
            (Stop::Exit(state, arguments), _) => {
                (frame.address - 1, End::Exit(state.project(self.normaliser.code().terms(arguments), &mut self.work)))
            }
            (Stop::Exhausted, _) => return End::Exhausted,
            _ => return End::Failed,
        };
        if std::mem::take(&mut self.work.widened) {
            effects.note(address, Note::Widened);
        }
        end
    }

    /// Keeps the notes, and gives what is to be added to each store.
    pub fn record(&mut self, owner: Unknown, base: Address, effects: Vec<(u32, Effect)>) -> Vec<(Unknown, DynState)> {
        let mut stored = Vec::new();
        for (offset, effect) in effects {
            let address = base + offset;
            match (effect, self.normaliser.code().instructions[address as usize].op) {
                (Effect::Widened, _) => self.note(owner, address, Note::Widened),
                (Effect::Noted, Op::Note(note)) => self.note(owner, address, note),
                (Effect::Noted, Op::Risk(hazard, _)) => self.note(owner, address, Note::Hazard(hazard)),
                (Effect::Stored(pattern), Op::Store(store, terms)) => {
                    let pattern = self.machine().0.converted(&pattern, false, terms).unwrap_or(pattern);
                    stored.push((self.unknown(Key::Store(store)), pattern))
                }
                _ => unreachable!("only these instructions have effects"),
            }
        }
        stored
    }
}
