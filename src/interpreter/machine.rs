//! Runs a clause's code on a state, up to the next call.

use smallvec::SmallVec;

use super::tests_and_guards;
use crate::domains::{Cell, DynDomain, DynState, Property, Term, Terms, Value, Var, VarSet, Work};
use crate::gather::Gather;
use crate::normaliser::{Address, Cells, Code, Definition, Normaliser, Note, Op, Taint, Target};

type Few<T> = SmallVec<[T; 16]>;

/// A clause in mid-run.
#[derive(Clone)]
pub(super) struct Frame {
    pub address: Address,
    /// `None` once the current branch has failed.
    pub state: Option<DynState>,
    /// The states of the other branches, with the nearest address last.
    waiting: Vec<(Address, DynState)>,
    /// The work done since this was last reset.
    pub cost: u64,
}

impl Frame {
    pub fn new(address: Address, state: DynState) -> Self {
        Frame { address, state: Some(state), waiting: Vec::new(), cost: 0 }
    }
}

pub(super) enum Stop {
    /// The frame is at the call, and has a state.
    Call(Target, Cells),
    Exit(DynState, Cells),
    Failed,
    /// It would take more work than is allowed.
    Exhausted,
}

pub(super) trait Observer {
    fn note(&mut self, address: Address, note: Note);

    fn store(&mut self, _address: Address, _state: &DynState, _terms: Terms<'_>, _work: &mut Work) {}

    /// At a program point, or just before a goal.
    fn point(&mut self, _address: Address, _state: &DynState) {}
}

pub(super) struct Machine<'a> {
    pub code: &'a Code,
    pub domain: &'a DynDomain,
    /// The named variables, if they are to be kept from the start of the clause to its end.
    pub kept: Option<&'a VarSet>,
    /// The cost at which a frame is given up.
    pub limit: u64,
}

impl<'a> Machine<'a> {
    pub fn new(normaliser: &'a Normaliser<'_>, domain: &'a DynDomain, limit: u64) -> Self {
        Machine { code: normaliser.code(), domain, kept: None, limit }
    }

    /// The pattern of these arguments in the coarse domain, or in the main one. `None` if it is that already.
    pub fn converted(&self, pattern: &DynState, is_coarse: bool, arguments: Cells) -> Option<DynState> {
        let convert = || {
            self.domain_of(is_coarse).ground_part_of_answer(pattern, self.code.terms(arguments).iter().count() as u32)
        };
        (pattern.is_coarse() != is_coarse).then(convert)
    }

    fn domain_of(&self, is_coarse: bool) -> DynDomain {
        if is_coarse { DynDomain::coarse() } else { *self.domain }
    }

    pub fn run(&self, frame: &mut Frame, work: &mut Work, observer: &mut impl Observer) -> Stop {
        loop {
            let Some(state) = &mut frame.state else {
                let Some((address, state)) = frame.waiting.pop() else { return Stop::Failed };
                (frame.address, frame.state) = (address, Some(state));
                continue;
            };
            let address = frame.address;
            if let Some((_, other)) = frame.waiting.pop_if(|(at, _)| *at == address) {
                state.join(&other, work);
            }
            let instruction = &self.code.instructions[address as usize];
            if let Op::Mark(_) = instruction.op {
                frame.address += 1;
                continue;
            }
            if !matches!(instruction.op, Op::Nothing | Op::After | Op::Note(_) | Op::Fork(_)) {
                // Each equation and each argument is an operation of its own.
                let width = if let Op::Unify(cells) | Op::Call(_, cells) | Op::Exit(cells) = instruction.op {
                    cells.len()
                } else {
                    0
                };
                frame.cost += state.size() * u64::from(1 + width / 4);
                if frame.cost >= self.limit && !state.is_coarse() {
                    return Stop::Exhausted;
                }
            }
            frame.address += 1;
            let succeeds = match instruction.op {
                Op::Nothing => true,
                Op::Before | Op::After | Op::Probe(..) => {
                    observer.point(address, state);
                    true
                }
                Op::Call(target, arguments) => {
                    frame.address = address;
                    return Stop::Call(target, arguments);
                }
                Op::Exit(arguments) => {
                    return frame.state.take().map_or(Stop::Failed, |state| Stop::Exit(state, arguments));
                }
                Op::Fork(target) => {
                    frame.waiting.push((target, state.clone()));
                    true
                }
                Op::Jump(target, missing) => {
                    self.code[missing].iter().for_each(|&x| self.define(state, x, Value::Free, work));
                    frame.address = target;
                    if let Some((other, waiting)) = frame.waiting.last_mut().filter(|(other, _)| *other < target) {
                        std::mem::swap(other, &mut frame.address);
                        std::mem::swap(waiting, state);
                    }
                    true
                }
                Op::Note(note) => {
                    observer.note(address, note);
                    true
                }
                Op::Risk(hazard, term) => {
                    if !self.code.term(term).variables().all(|x| state.knows(x, Property::Ground)) {
                        observer.note(address, Note::Hazard(hazard));
                    }
                    true
                }
                Op::Store(_, terms) => {
                    observer.store(address, state, self.code.terms(terms), work);
                    true
                }
                op => self.apply(op, state, work),
            };
            frame.state.take_if(|_| !succeeds);
            self.conclude(address, frame, work, observer);
        }
    }

    /// Returns from the call that the frame is at, with one of its answers or with none.
    pub fn answer(&self, frame: &mut Frame, success: Option<&DynState>, work: &mut Work, observer: &mut impl Observer) {
        let address = frame.address;
        let Op::Call(_, arguments) = self.code.instructions[address as usize].op else {
            unreachable!("the frame is at a call")
        };
        let mut extend = |state: &mut DynState, success: &DynState| {
            let converted = self.converted(success, state.is_coarse(), arguments);
            state.extend(self.code.terms(arguments), converted.as_ref().unwrap_or(success), work)
        };
        frame.state.take_if(|state| !success.is_some_and(|it| extend(state, it)));
        frame.address += 1;
        self.conclude(address, frame, work, observer);
    }

    #[inline]
    fn conclude(&self, address: Address, frame: &mut Frame, work: &mut Work, observer: &mut impl Observer) {
        let instruction = &self.code.instructions[address as usize];
        if let Some(state) = &mut frame.state {
            let dead = &self.code[instruction.dead];
            let dead = if self.kept.is_some() { &dead[..instruction.dead_unnamed as usize] } else { dead };
            if !dead.is_empty() {
                state.forget(dead, work);
            }
        }
        if std::mem::take(&mut work.widened) {
            observer.note(address, Note::Widened);
        }
    }

    #[inline]
    fn define(&self, state: &mut DynState, x: Var, value: Value<'_>, work: &mut Work) {
        if self.kept.is_some_and(|kept| kept.contains(x)) {
            if matches!(value, Value::Free) {
                return;
            }
            state.forget(&[x], work);
        }
        state.define(x, value, work);
    }

    fn apply(&self, op: Op, state: &mut DynState, work: &mut Work) -> bool {
        let code = self.code;
        match op {
            Op::Define(x, definition) => {
                let value = match definition {
                    Definition::Free => Value::Free,
                    Definition::Linear => Value::Linear,
                    Definition::Term(term) => Value::Term(code.term(term)),
                    Definition::PartOf(whole) => Value::PartOf(whole),
                };
                self.define(state, x, value, work);
                true
            }
            Op::Unify(equations) => unify(state, code.terms(equations), work),
            // Whatever may be bound unseen was bound to anything when it escaped, and so is not known to be linear.
            Op::SeemsFree(x) if !state.facts(Terms(&[Cell::Var(x)])).is_linear(0) => !state.knows(x, Property::Bound),
            Op::SeemsFree(x) => state.assume(x, Property::Free, work),
            Op::Assume(x, property) => state.assume(x, property, work),
            Op::Proved(x, property, expected) => state.knows(x, property) == expected,
            Op::Identical(x, term) => tests_and_guards::identical(state, x, code.term(term), work),
            Op::Distinct(x, term) => !tests_and_guards::surely_identical(state, x, code.term(term)),
            Op::MayShare(terms) => state.facts(code.terms(terms)).may_share(0, 1),
            Op::Require(ways) => {
                code.terms(ways).iter().any(|it| !it.variables().any(|x| state.knows(x, Property::Free)))
            }
            Op::Refute(conditions) => tests_and_guards::refute(state, code, &code[conditions], work),
            Op::Copy { from, to } => {
                let copy = state.project(code.terms(from), work);
                code.terms(to).variables().for_each(|x| state.define(x, Value::Free, work));
                state.extend(code.terms(to), &copy, work)
            }
            Op::Bind(term) => self.bind(state, code.term(term), work),
            Op::Havoc(taints, spare) => self.havoc(state, &code[taints], spare, work),
            _ => false,
        }
    }

    fn bind(&self, state: &mut DynState, term: Term<'_>, work: &mut Work) -> bool {
        let mut anything = (self.domain_of(state.is_coarse()).unused)();
        anything.define(0, Value::Any, work);
        state.extend(Terms(term.0), &anything, work)
    }

    fn havoc(&self, state: &mut DynState, taints: &[(Var, Taint)], spare: Var, work: &mut Work) -> bool {
        let with = |wanted: Taint| -> Few<_> { taints.iter().copied().filter(|it| it.1.intersects(wanted)).gather() };
        let cells_of = |all: &[(Var, Taint)]| -> Few<_> { all.iter().map(|it| Cell::Var(it.0)).gather() };
        let changed = with(Taint::MUTABLE | Taint::VOLATILE);
        // A variable can be overwritten only once it is in a term.
        let is_new = |it: &(Var, Taint)| it.1.contains(Taint::VOLATILE) && state.knows(it.0, Property::Free);
        let facts = changed.iter().any(is_new).then(|| state.facts(Terms(&cells_of(&changed))));
        let is_alone = |index| {
            facts.as_ref().is_none_or(|it| (0..changed.len() as u32).all(|x| x == index || !it.may_share(index, x)))
        };
        let is_safe = |&(&(x, taint), index): &(&(Var, Taint), u32)| {
            state.knows(x, Property::Atomic)
                || state.knows(x, Property::Free) && (!taint.contains(Taint::VOLATILE) || is_alone(index))
        };
        let [mut refilled, mut others] = <[Few<(Var, Taint)>; 2]>::default();
        for (&it, _) in changed.iter().zip(0..).filter(|it| !is_safe(it)) {
            if it.1.contains(Taint::REFILLED) { refilled.push(it) } else { others.push(it) }
        }
        // What has escaped was bound arbitrarily, so nothing that contains it is known to be linear.
        let mut escaped = with(Taint::ESCAPED);
        let refilled: Few<Var> = refilled.iter().map(|it| it.0).gather();
        let is_refilled: VarSet = refilled.iter().copied().collect();
        escaped.retain(|it| !is_refilled.contains(it.0) && !state.knows(it.0, Property::Ground));
        let mut cells = cells_of(&escaped);
        if !cells.is_empty() {
            cells = state.facts(Terms(&cells)).nonlinear.iter().map(|index| cells[index as usize]).collect();
        }
        for (x, taint) in others {
            let is_ground = state.knows(x, Property::Ground);
            if !(is_ground && state.is_coarse() || loosen(state, x, spare, work)) {
                return false;
            }
            cells.extend((taint.contains(Taint::VOLATILE) && !is_ground).then_some(Cell::Var(x)));
        }
        let bound: Few<Var> = refilled.iter().copied().filter(|&x| state.knows(x, Property::Bound)).gather();
        // The coarse domain keeps no sharing, so it needs no spare variable.
        let has_spare = !refilled.is_empty() && !state.is_coarse();
        if has_spare {
            // The spare variable keeps what they shared with others.
            let old = opaque(refilled.iter().copied().map(Cell::Var).gather());
            state.define(spare, Value::Term(Term(&old)), work);
            state.forget(&refilled, work);
            refilled.iter().for_each(|&x| state.define(x, Value::Free, work));
            cells.push(Cell::Var(spare));
        }
        cells.insert_many(cells.len() - usize::from(has_spare), refilled.iter().copied().map(Cell::Var));
        if !cells.is_empty() && !self.bind(state, Term(&opaque(cells)), work) {
            return false;
        }
        if has_spare {
            state.forget(&[spare], work);
        } else {
            state.forget(&refilled, work);
            refilled.iter().for_each(|&x| state.define(x, Value::Any, work));
        }
        bound.into_iter().all(|x| state.assume(x, Property::Bound, work))
    }
}

/// A term of unknown structure over the variables.
fn opaque(mut variables: Few<Cell>) -> Few<Cell> {
    variables.insert(0, Cell::Opaque(variables.len() as u32));
    variables
}

/// Lets `x` lose its structure and any of its variables.
fn loosen(state: &mut DynState, x: Var, spare: Var, work: &mut Work) -> bool {
    let is_bound = state.knows(x, Property::Bound);
    state.define(spare, Value::Term(Term(&[Cell::Opaque(2), Cell::Var(x), Cell::Ground])), work);
    state.forget(&[x], work);
    state.define(x, Value::PartOf(spare), work);
    state.forget(&[spare], work);
    !is_bound || state.assume(x, Property::Bound, work)
}

/// As Sundararajan's Definition 18 has it, the equations with a ground side go first.
fn unify(state: &mut DynState, equations: Terms<'_>, work: &mut Work) -> bool {
    let mut later = SmallVec::<[(Var, Term<'_>); 8]>::new();
    let mut sides = equations.iter();
    while let (Some(x), Some(term)) = (sides.next().and_then(Term::as_var), sides.next()) {
        if term.variables().next().is_some() && !state.knows(x, Property::Ground) {
            later.push((x, term));
        } else if !state.unify(x, term, work) {
            return false;
        }
    }
    later.into_iter().all(|(x, term)| state.unify(x, term, work))
}
