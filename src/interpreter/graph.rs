//! The minimal function graph as a constraint system: one success pattern for each call pattern.

use super::engine::{Engine, Key};
use super::machine::{Frame, Stop};
use crate::domains::Domain;
use crate::solver::{Growth, Step, System, Unknown};

pub(super) struct Graph<'p, D>(pub Engine<'p, D>);

/// Where an evaluation waits.
#[derive(Clone)]
pub(super) enum Waiting<D> {
    /// For the call pattern, to start the clause at this address.
    Input(crate::normaliser::Address),
    Call(Box<Frame<D>>),
}

impl<D: Domain> Graph<'_, D> {
    fn advance(
        &mut self,
        x: Unknown,
        mut frame: Box<Frame<D>>,
        answer: Option<&Option<D>>,
        steps: &mut Vec<Step<Self>>,
    ) {
        let engine = &mut self.0;
        let (machine, work, mut effects) = engine.machine(x);
        if let Some(success) = answer {
            machine.answer(&mut frame, success.as_ref(), work, &mut effects);
        }
        let stop = machine.run(&mut frame, work, &mut effects);
        for (store, pattern) in effects.stored {
            steps.push(Step::Contribute(engine.unknown(Key::Store(store)), Some(pattern)));
        }
        match (stop, &frame.state) {
            (Stop::Call(target, arguments), Some(state)) => {
                let lookup = engine.look_up(x, frame.address, target, arguments, state);
                steps.extend(lookup.input.map(|(input, pattern)| Step::Contribute(input, Some(pattern))));
                steps.push(Step::Read {
                    unknown: lookup.unknown,
                    label: frame.address,
                    continuation: Waiting::Call(frame),
                });
            }
            (Stop::Exit(state, arguments), _) => {
                steps.push(Step::Contribute(
                    x,
                    Some(state.project(engine.normaliser.code.terms(arguments), &mut engine.work)),
                ));
                engine.note_widening(x, frame.address - 1);
            }
            _ => {}
        }
    }
}

impl<D: Domain> System for Graph<'_, D> {
    type Value = Option<D>;
    type Continuation = Waiting<D>;

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        self.0.procedure_of(x).map_or(0, |procedure| self.0.normaliser.clauses(procedure).len())
    }

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Vec<Step<Self>>) {
        let Some(address) = self.0.clause_start(x, constraint) else { return };
        tracing::debug!(call = %self.0.describe(x), clause = constraint + 1, "evaluating");
        match self.0.key(x) {
            Key::Call(_, pattern) => self.advance(x, Box::new(Frame::new(address, pattern.clone())), None, steps),
            _ => steps.push(Step::Read { unknown: x + 1, label: address, continuation: Waiting::Input(address) }),
        }
    }

    fn resume(&mut self, x: Unknown, waiting: Waiting<D>, value: &Option<D>, steps: &mut Vec<Step<Self>>) {
        match (waiting, value) {
            (Waiting::Call(frame), _) => self.advance(x, frame, Some(value), steps),
            (Waiting::Input(address), Some(pattern)) => {
                self.advance(x, Box::new(Frame::new(address, pattern.clone())), None, steps)
            }
            (Waiting::Input(_), None) => {}
        }
    }

    fn join(&mut self, x: Unknown, value: &mut Option<D>, new: Option<D>) -> Growth<Option<D>> {
        let grew = match (value.as_mut(), new) {
            (Some(old), Some(new)) => old.join(&new, &mut self.0.work),
            (None, Some(new)) => value.replace(new).is_none(),
            (_, None) => false,
        };
        if self.0.work.widened {
            let start = self.0.clause_start(x, 0);
            start.into_iter().for_each(|address| self.0.note_widening(x, address));
            self.0.work.widened = false;
        }
        if !grew {
            return Growth::None;
        }
        tracing::debug!(call = %self.0.describe(x), success = %self.0.describe_pattern(x, value.as_ref()), "grew");
        Growth::Unspecified
    }

    fn is_distributive(&self) -> bool {
        false
    }

    fn has_outside_contributions(&self, x: Unknown) -> bool {
        self.0.procedure_of(x).is_none()
    }

    fn is_abandoned(&self) -> bool {
        self.0.is_unsound()
    }
}
