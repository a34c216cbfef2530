//! The minimal function graph as a constraint system: one success pattern for each call pattern.

use super::demand::Demand;
use super::engine::{Engine, Key};
use super::machine::Frame;
use super::memo::Memo;
use super::patterns::Interned;
use super::segment::{End, Segment, Waiting};
use crate::domains::DynState;
use crate::normaliser::{Address, ClauseCode, Op};
use crate::solver::{Growth, Step, Steps, System, Unknown};

pub(super) struct Graph<'p> {
    pub engine: Engine<'p>,
    pub memo: Option<Memo>,
    /// What the [`Key::Demand`]s with the latest number are after.
    pub demand: Option<Demand>,
}

impl Graph<'_> {
    fn advance(&mut self, x: Unknown, mut waiting: Waiting, value: Option<&DynState>, steps: &mut Steps<Self>) {
        let engine = &mut self.engine;
        let (segment, has_run) = match &mut self.memo {
            // The cache holds states of the main domain only.
            Some(memo) if !engine.is_coarse(x) => {
                let converted = value.zip(waiting.call).and_then(|(value, call)| {
                    let Op::Call(_, arguments) = engine.normaliser.code().instructions[call as usize].op else {
                        return None;
                    };
                    engine.machine().0.converted(value, false, arguments)
                });
                memo.step(engine, &mut waiting, converted.as_ref().or(value))
            }
            _ => (engine.step(waiting.clause.instructions.start, &mut waiting.frame, value), true),
        };
        crate::cancellation::checkpoint();
        engine.evaluations += u64::from(has_run && !std::mem::replace(&mut waiting.is_counted, true));
        let Segment { effects, end, cost } = segment;
        engine.spend(x, cost);
        for (store, pattern) in engine.record(x, waiting.clause.instructions.start, effects) {
            steps.push(Step::Contribute(store, Some(engine.patterns.intern(pattern))));
        }
        let demand = self.demand.as_mut().filter(|_| matches!(engine.key(x), Key::Demand(..)));
        match end {
            End::Call(offset, callee) => {
                let address = waiting.clause.instructions.start + offset;
                let unknown = match demand {
                    Some(demand) if !demand.needs(address + 1) => demand.look_up(engine, address, callee),
                    _ => {
                        let lookup = engine.look_up(x, address, callee);
                        steps.extend(lookup.input.map(|(input, pattern)| Step::Contribute(input, Some(pattern))));
                        lookup.unknown
                    }
                };
                steps.push(Step::Read(unknown, address, Waiting { call: Some(address), ..waiting }));
            }
            End::Exit(success) if demand.is_none() => {
                steps.push(Step::Contribute(x, Some(engine.patterns.intern(success))))
            }
            End::Exit(_) | End::Failed => {}
            End::Exhausted => _ = self.redirect(x, &waiting, steps),
        }
    }

    /// If `x` is given up, has it take the answer of its stand-in, and says so.
    fn redirect(&mut self, x: Unknown, waiting: &Waiting, steps: &mut Steps<Self>) -> bool {
        let Some(stand_in) = self.engine.stand_in(x) else { return false };
        let waiting = Waiting { frame: None, is_redirected: true, ..*waiting };
        steps.push(Step::Read(stand_in, waiting.clause.instructions.start, waiting));
        true
    }

    fn clause(&self, x: Unknown, index: u32) -> Option<ClauseCode> {
        self.engine.normaliser.written_clauses(self.engine.procedure_of(x)?).get(index as usize).copied()
    }
}

impl System for Graph<'_> {
    type Value = Option<Interned>;
    type Continuation = Waiting;

    fn constraint_count(&mut self, x: Unknown) -> u32 {
        self.engine.procedure_of(x).map_or(0, |procedure| self.engine.normaliser.clauses(procedure).len())
    }

    fn start(&mut self, x: Unknown, constraint: u32, steps: &mut Steps<Self>) {
        let Some(clause) = self.clause(x, constraint) else { return };
        let start: Address = clause.instructions.start;
        let waiting = Waiting { clause, frame: None, node: None, is_counted: false, call: None, is_redirected: false };
        if self.redirect(x, &waiting, steps) {
            return;
        }
        let pattern = match self.engine.key(x) {
            Key::Demand(..) if self.demand.as_ref().is_some_and(|demand| !demand.needs(start)) => return,
            Key::Call(_, pattern) | Key::Demand(_, _, pattern) => pattern.duplicate(),
            _ => return steps.push(Step::Read(self.engine.input_of(x), start, waiting)),
        };
        tracing::debug!(call = %self.engine.describe(x), clause = constraint + 1, "evaluating");
        match self.memo {
            Some(_) if !pattern.is_coarse() => self.advance(x, waiting, Some(&pattern), steps),
            _ => self.advance(x, Waiting { frame: Some(Frame::new(start, pattern).into()), ..waiting }, None, steps),
        }
    }

    fn resume(&mut self, x: Unknown, waiting: Waiting, value: &Option<Interned>, steps: &mut Steps<Self>) {
        if waiting.is_redirected {
            let arity = self.engine.procedure_of(x).map_or(0, |procedure| self.engine.normaliser.arity_of(procedure));
            let answer = value.as_ref().map(|it| self.engine.domain.ground_part_of_answer(it, arity));
            steps.push(Step::Contribute(x, answer.map(|it| self.engine.patterns.intern(it))));
        } else if !self.redirect(x, &waiting, steps)
            && (value.is_some() || waiting.frame.is_some() || waiting.node.is_some())
        {
            self.advance(x, waiting, value.as_deref(), steps);
        }
    }

    fn reevaluate(&mut self, x: Unknown, waiting: Waiting, value: &Option<Interned>, steps: &mut Steps<Self>) {
        self.resume(x, Waiting { is_counted: false, ..waiting }, value, steps);
    }

    fn join(&mut self, x: Unknown, value: &mut Option<Interned>, new: Option<Interned>) -> Growth<Option<Interned>> {
        let grew = match (value.as_mut(), new) {
            (Some(old), Some(new)) => self.engine.patterns.join(old, new, &mut self.engine.work),
            (None, Some(new)) => value.replace(new).is_none(),
            (_, None) => false,
        };
        if std::mem::take(&mut self.engine.work.widened)
            && let Some(clause) = self.clause(x, 0)
        {
            self.engine.note(x, clause.instructions.start, crate::normaliser::Note::Widened);
        }
        if !grew {
            return Growth::None;
        }
        tracing::debug!(call = %self.engine.describe(x), success = %self.engine.describe_pattern(x, value.as_ref()), "grew");
        Growth::Unspecified
    }

    fn is_distributive(&self) -> bool {
        false
    }

    fn has_outside_contributions(&self, x: Unknown) -> bool {
        matches!(self.engine.key(x), Key::Store(_) | Key::Input(_))
    }

    fn is_abandoned(&self) -> bool {
        self.engine.is_unsound() || self.demand.is_some() && self.engine.has_merged
    }
}
