//! A stretch of an evaluation, from the start of a clause or an answer to the next call or the end.
//! It depends on nothing but the code and the values given, so that it can be cached.

use serde::{Deserialize, Serialize};

use super::engine::{Engine, Key, call_pattern};
use super::machine::{Frame, Machine, Observer, Stop};
use crate::domains::{DynState, Functor, Terms, Work};
use crate::normaliser::{Address, Note, Op, Target};
use crate::solver::Unknown;

/// `P` is a pattern. Offsets count from the address that the segment was asked for with.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Segment<P> {
    pub effects: Vec<(u32, Effect<P>)>,
    pub end: End<P>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Effect<P> {
    /// The instruction's own note or risk applies.
    Noted,
    Widened,
    Stored(P),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum End<P> {
    /// The functor is that of a goal to dispatch on. Reading a store takes no pattern.
    Call {
        offset: u32,
        functor: Option<Functor>,
        pattern: Option<P>,
    },
    Exit(P),
    Failed,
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
            End::Call { offset, functor, pattern } => {
                End::Call { offset: *offset, functor: *functor, pattern: pattern.as_ref().map(convert) }
            }
            End::Exit(pattern) => End::Exit(convert(pattern)),
            End::Failed => End::Failed,
        };
        Segment { effects, end }
    }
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
        (
            Machine {
                domain: &self.domain,
                code: self.normaliser.code(),
                hazard: self.normaliser.assumptions().hazard,
                kept: None,
            },
            &mut self.work,
        )
    }

    /// Takes a clause one segment further. Without a frame, `value` is its call pattern. With one that is
    /// at a call, it is the answer.
    pub fn step(
        &mut self,
        start: Address,
        frame: &mut Option<Box<Frame>>,
        value: Option<&DynState>,
    ) -> Segment<DynState> {
        let mut effects = Effects { base: start, found: Vec::new() };
        let frame = match (frame, value) {
            (Some(frame), _) if frame.address == start => frame,
            (Some(frame), answer) => {
                let (machine, work) = self.machine();
                machine.answer(frame, answer, work, &mut effects);
                frame
            }
            (frame, Some(pattern)) => frame.insert(Box::new(Frame::new(start, pattern.clone()))),
            (None, None) => return Segment { effects: Vec::new(), end: End::Failed },
        };
        let end = self.run(frame, &mut effects);
        Segment { effects: effects.found, end }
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
                (
                    frame.address,
                    End::Call {
                        offset: frame.address - effects.base,
                        functor: goal.and_then(|goal| state.functor(goal)),
                        pattern,
                    },
                )
            }
            (Stop::Exit(state, arguments), _) => {
                (frame.address - 1, End::Exit(state.project(self.normaliser.code().terms(arguments), &mut self.work)))
            }
            _ => return End::Failed,
        };
        if std::mem::take(&mut self.work.widened) {
            effects.note(address, Note::Widened);
        }
        end
    }

    /// Keeps the notes, and gives what is to be added to each store.
    pub fn record(
        &mut self,
        owner: Unknown,
        base: Address,
        effects: Vec<(u32, Effect<DynState>)>,
    ) -> Vec<(Unknown, DynState)> {
        let mut stored = Vec::new();
        for (offset, effect) in effects {
            let address = base + offset;
            match (effect, self.normaliser.code().instructions[address as usize].op) {
                (Effect::Widened, _) => self.note(owner, address, Note::Widened),
                (Effect::Noted, Op::Note(note)) => self.note(owner, address, note),
                (Effect::Noted, Op::Risk(hazard, _)) => self.note(owner, address, Note::Hazard(hazard)),
                (Effect::Stored(pattern), Op::Store(store, _)) => {
                    stored.push((self.unknown(Key::Store(store)), pattern))
                }
                _ => unreachable!("only these instructions have effects"),
            }
        }
        stored
    }
}
