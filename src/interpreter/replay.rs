//! The states at program points. The fixpoint keeps none of them: each clause is run once more on the
//! finished table, with all its named variables, and is answered as it was in the fixpoint.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::engine::{Key, call_pattern};
use super::machine::{Frame, Machine, Observer, Stop};
use super::oldt::add_maximal;
use super::solution::{Solution, Values};
use super::states::{ClauseStates, Interner, join_shared};
use crate::domains::{DynDomain, DynState, Facts, Terms, Value, VarSet, Work};
use crate::normaliser::{Address, Cells, ClauseCode, Code, Note, Op, Target};
use crate::solver::Unknown;

/// With sets of answers, a point that has more states than this has them joined.
const MOST_STATES: usize = 16;

struct Recorder<'a> {
    code: &'a Code,
    named: Terms<'a>,
    states: &'a mut ClauseStates,
    widened: Vec<Address>,
    interner: &'a mut Interner,
    /// The last point after a goal, and what was recorded there.
    last: Option<(Address, Arc<Facts>)>,
}

impl Observer for Recorder<'_> {
    fn note(&mut self, address: Address, note: Note) {
        self.widened.extend((note == Note::Widened).then_some(address));
    }

    fn point(&mut self, address: Address, state: &DynState) {
        let instruction = &self.code.instructions[address as usize];
        let (place, terms) = match instruction.op {
            Op::Probe(goal, variables) => (self.states.nested.entry(goal).or_default(), self.code.terms(variables)),
            Op::Before => (&mut self.states.before[instruction.goal as usize], self.named),
            _ => (&mut self.states.points[instruction.goal as usize], self.named),
        };
        let facts = match (instruction.op, self.last.take()) {
            // One goal mostly starts just where another has ended.
            (Op::Before, Some((after, facts))) if after + 1 == address => facts,
            _ => self.interner.intern(state.facts(terms)).clone(),
        };
        join_shared(place, &facts);
        self.last = matches!(instruction.op, Op::After).then_some((address, facts));
    }
}

impl Recorder<'_> {
    fn exit(&mut self, state: &DynState) {
        join_shared(&mut self.states.exit, self.interner.intern(state.facts(self.named)));
    }
}

/// The replay of a clause of the call `x`.
struct Replay<'a> {
    solution: &'a Solution<'a, 'a>,
    x: Unknown,
    machine: Machine<'a>,
}

impl Solution<'_, '_> {
    /// Joins into `states` those of one clause of `x`, and gives the addresses at which it widened.
    pub fn replay(
        &self,
        x: Unknown,
        clause: &ClauseCode,
        states: &mut ClauseStates,
        interner: &mut Interner,
    ) -> Vec<Address> {
        let (normaliser, mut work) = (&self.engine.normaliser, self.engine.work.clone());
        let named = normaliser.code().terms(clause.named);
        let arity = self.engine.procedure_of(x).map_or(0, |procedure| normaliser.arity_of(procedure));
        let kept: VarSet = named.variables().collect();
        let machine = Machine {
            kept: Some(&kept),
            ..Machine::new(normaliser, &self.engine.domain, self.engine.allowance.for_states())
        };
        let mut recorder = Recorder { code: machine.code, named, states, widened: Vec::new(), interner, last: None };
        let replay = Replay { solution: self, x, machine };
        for input in self.inputs(x) {
            let run = if matches!(self.values, Values::Sets(_)) { Replay::with_sets } else { Replay::with_joins };
            let mut from = |mut state: DynState, recorder: &mut Recorder<'_>| {
                kept.iter().filter(|&slot| slot >= arity).for_each(|slot| state.define(slot, Value::Free, &mut work));
                run(&replay, Frame::new(clause.instructions.start, state), &mut work, recorder)
            };
            // With all its variables kept, a clause may cost far more than it did in the fixpoint.
            if !from(input.clone(), &mut recorder) {
                recorder.widened.push(clause.instructions.start);
                from(DynDomain::coarse().ground_part(input, arity), &mut recorder);
            }
        }
        recorder.widened
    }
}

impl Replay<'_> {
    fn callees(&self, address: Address) -> impl Iterator<Item = Unknown> {
        let is_callee = |&callee: &Unknown| !matches!(self.solution.engine.key(callee), Key::Point(..) | Key::Input(_));
        self.solution.reads(self.x, address..address + 1).iter().map(|read| read.1).filter(is_callee)
    }

    /// False if it was given up.
    fn with_joins(&self, mut frame: Frame, work: &mut Work, recorder: &mut Recorder<'_>) -> bool {
        loop {
            match self.machine.run(&mut frame, work, recorder) {
                Stop::Call(..) => {
                    let success = self.callees(frame.address).next().and_then(|it| self.solution.value(it).first());
                    self.machine.answer(&mut frame, success, work, recorder);
                }
                Stop::Exit(state, _) => {
                    recorder.exit(&state);
                    return true;
                }
                Stop::Failed => return true,
                Stop::Exhausted => return false,
            }
        }
    }

    fn with_sets(&self, frame: Frame, work: &mut Work, recorder: &mut Recorder<'_>) -> bool {
        let mut pending = BTreeMap::from([(frame.address, Vec::from_iter(frame.state))]);
        while let Some((address, mut states)) = pending.pop_first() {
            if states.len() > MOST_STATES {
                let mut all = states.swap_remove(0);
                states.iter().for_each(|state| _ = all.join(state, work));
                states = vec![all];
            }
            for state in states {
                let mut frame = Frame::new(address, state);
                loop {
                    match (self.machine.run(&mut frame, work, recorder), frame.state.take()) {
                        (Stop::Call(target, arguments), Some(state)) => {
                            let callees = self.callees_for(frame.address, (target, arguments), &state, work);
                            for answer in callees.into_iter().flat_map(|callee| self.solution.value(callee)) {
                                let mut returned = Frame::new(frame.address, state.clone());
                                self.machine.answer(&mut returned, Some(answer), work, recorder);
                                if let Some(state) = returned.state {
                                    add_maximal(pending.entry(returned.address).or_default(), &state, work);
                                }
                            }
                        }
                        (Stop::Exit(state, _), _) => recorder.exit(&state),
                        _ => break,
                    }
                }
            }
        }
        true
    }

    /// The entry for the state's own call pattern if the fixpoint used it here, or else all that it used.
    fn callees_for(&self, address: Address, call: (Target, Cells), state: &DynState, work: &mut Work) -> Vec<Unknown> {
        let engine = self.solution.engine;
        let inspected =
            if let Target::Procedure(it) = call.0 { engine.normaliser.known_inspected_arguments(it) } else { None };
        let pattern = call_pattern(state, self.machine.code.terms(call.1), inspected, work);
        let is_own = |&callee: &Unknown| matches!(engine.key(callee), Key::Call(_, called) if called.equals(&*pattern));
        self.callees(address).find(is_own).map_or_else(|| self.callees(address).collect(), |own| vec![own])
    }
}
