//! A small Prolog that follows SWI-Prolog, and shows its variables at every site.
//!
//! A goal is solved by calling its continuation once for each solution. Whoever has another
//! alternative to try undoes the bindings first.

mod builtins;
mod database;
mod heap;

use std::cell::Cell;
use std::collections::BTreeSet;

use database::Database;
use heap::Stored;
pub use heap::{Heap, Value};

use super::ast::{Name, Term};
use super::probes::{PROBE, Probed};

/// For each query.
const STEP_LIMIT: usize = 1500;
const DEPTH_LIMIT: usize = 40;
const CELL_LIMIT: usize = 20_000;
/// Enough for the steps above, and for recursion over the cells.
const STACK_BYTES: usize = 32 << 20;

pub struct Observation<'a> {
    /// An index into [`Probed::sites`].
    pub site: usize,
    /// The resolved value of each of the site's variables.
    pub values: &'a [Value],
    pub heap: &'a Heap,
    /// False once the run has done something in which another Prolog may differ.
    pub portable: bool,
}

/// What a call has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answered {
    Never,
    Once,
    Twice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Every solution was found.
    Exhausted,
    Exception,
    /// A limit ended the run. What was seen until then did happen.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub solutions: usize,
    pub end: End,
}

/// Runs the directives unobserved, then backtracks through each query. The clause store carries over.
pub fn run(program: &Probed, queries: &[Term], observer: &mut dyn FnMut(&Observation)) -> Vec<Outcome> {
    run_counting(program, queries, observer).0
}

/// For the site of each call, what such calls have done.
pub type Answers = BTreeSet<(usize, Answered)>;

/// As [`run`], and counts the answers of the calls.
pub fn run_counting(
    program: &Probed,
    queries: &[Term],
    observer: &mut dyn FnMut(&Observation),
) -> (Vec<Outcome>, Answers) {
    stacker::grow(STACK_BYTES, || {
        let mut heap = Heap::default();
        let Value::Compound(globals) = heap.apply("globals", &[Value::Atom("none")]) else { unreachable!() };
        let database = Database::new(program);
        let mut machine =
            Machine { heap, database, globals, observer: None, answers: Answers::new(), steps: 0, barriers: 0 };
        for directive in program.directives.iter().filter(|goal| goal.indicator() != ("dynamic", 1)) {
            machine.query(&Term::Compound("once", vec![directive.clone()]));
        }
        machine.observer = Some(observer);
        machine.answers.clear();
        (queries.iter().map(|query| machine.query(query)).collect(), machine.answers)
    })
}

/// Why a goal has no more solutions.
enum Flow {
    Fail,
    /// No alternative may be tried until this barrier is passed.
    Cut(usize),
    Throw(Stored),
    Stop,
}

#[derive(Clone, Copy)]
struct Frame {
    /// Where a cut ends.
    barrier: usize,
    depth: usize,
}

type Next<'k, 'o> = &'k dyn Fn(&mut Machine<'o>) -> Flow;

struct Machine<'o> {
    heap: Heap,
    database: Database,
    /// The address of a term whose argument chains the values of `b_setval/2`.
    globals: usize,
    observer: Option<&'o mut dyn FnMut(&Observation)>,
    answers: Answers,
    steps: usize,
    barriers: usize,
}

impl<'o> Machine<'o> {
    fn query(&mut self, query: &Term) -> Outcome {
        let (mark, solutions) = (self.heap.mark(), Cell::new(0));
        self.steps = 0;
        let goal = self.heap.fetch(&Stored::of_source(query));
        let flow = self.call(goal, 0, &|_| {
            solutions.set(solutions.get() + 1);
            Flow::Fail
        });
        self.heap.undo(mark);
        let end = match flow {
            Flow::Fail | Flow::Cut(_) => End::Exhausted,
            Flow::Throw(_) => End::Exception,
            Flow::Stop => End::Stopped,
        };
        Outcome { solutions: solutions.get(), end }
    }

    fn observe(&mut self, site: usize, values: &[Value]) {
        if let Some(observer) = &mut self.observer {
            let values: Vec<_> = values.iter().map(|&value| self.heap.resolve(value)).collect();
            observer(&Observation { site, values: &values, heap: &self.heap, portable: !self.heap.unportable });
        }
    }

    fn step(&mut self) -> Result<(), Flow> {
        self.steps += 1;
        if self.steps > STEP_LIMIT || self.heap.size() > CELL_LIMIT { Err(Flow::Stop) } else { Ok(()) }
    }

    /// Runs `body` in a frame of its own, at which its cuts end.
    fn opaque(&mut self, depth: usize, body: impl FnOnce(&mut Self, Frame) -> Flow) -> Flow {
        if depth > DEPTH_LIMIT {
            return Flow::Stop;
        }
        self.barriers += 1;
        let barrier = self.barriers;
        match body(self, Frame { barrier, depth: depth + 1 }) {
            Flow::Cut(reached) if reached == barrier => Flow::Fail,
            flow => flow,
        }
    }

    fn call(&mut self, goal: Value, depth: usize, next: Next<'_, 'o>) -> Flow {
        match self.body(goal) {
            Ok(_) if matches!(self.heap.resolve(goal), Value::Var(_)) => self.instantiation_error(),
            Ok(body) => self.opaque(depth, |machine, frame| machine.solve(body, frame, next)),
            Err(flow) => flow,
        }
    }

    /// Wraps the goals that are still variables in `call/1`.
    fn body(&mut self, goal: Value) -> Result<Value, Flow> {
        match (self.heap.resolve(goal), self.heap.parts(goal)) {
            (Value::Var(_), _) => Ok(self.heap.apply("call", &[goal])),
            (_, None) => Err(self.type_error("callable", goal)),
            (_, Some((name @ ("," | ";" | "->" | "*->"), parts))) if parts.len() == 2 => {
                self.step()?;
                let parts = [self.body(parts[0])?, self.body(parts[1])?];
                Ok(self.heap.apply(name, &parts))
            }
            _ => Ok(goal),
        }
    }

    /// Runs the goals that the last unification woke, and goes on.
    fn proceed(&mut self, depth: usize, next: Next<'_, 'o>) -> Flow {
        let Some(last) = self.heap.woken.pop() else { return next(self) };
        let earlier = std::mem::take(&mut self.heap.woken);
        let goals = earlier.iter().rev().fold(last, |later, &goal| self.heap.apply(",", &[goal, later]));
        self.call(goals, depth, next)
    }

    fn unify_then(&mut self, left: Value, right: Value, depth: usize, next: Next<'_, 'o>) -> Flow {
        if self.heap.unify(left, right) { self.proceed(depth, next) } else { Flow::Fail }
    }

    fn solve(&mut self, goal: Value, frame: Frame, next: Next<'_, 'o>) -> Flow {
        let Some((name, arguments)) = self.heap.parts(goal) else { return self.call(goal, frame.depth, next) };
        match (name, &arguments[..]) {
            (",", &[first, second]) => self.solve(first, frame, &|machine| machine.solve(second, frame, next)),
            (PROBE, &[at]) => {
                let (_, values) = self.heap.parts(at).unwrap();
                let Value::Int(site) = values[0] else { unreachable!() };
                self.observe(site as usize, &values[1..]);
                self.step().err().unwrap_or_else(|| next(self))
            }
            ("true", []) => next(self),
            _ => self.step().err().unwrap_or_else(|| self.control(goal, name, &arguments, frame, next)),
        }
    }

    fn control(&mut self, goal: Value, name: Name, arguments: &[Value], frame: Frame, next: Next<'_, 'o>) -> Flow {
        let (succeed, fail) = (Value::Atom("true"), Value::Atom("fail"));
        match (name, arguments) {
            ("!", []) => match next(self) {
                Flow::Fail => Flow::Cut(frame.barrier),
                flow => flow,
            },
            (";", &[left, right]) => match self.heap.parts(left) {
                Some((arrow @ ("->" | "*->"), parts)) if parts.len() == 2 => {
                    self.branch(arrow, [parts[0], parts[1], right], frame, next)
                }
                _ => self.each([left, right], |machine, branch| machine.solve(branch, frame, next)),
            },
            ("->" | "*->", &[condition, then]) => self.branch(name, [condition, then, fail], frame, next),
            ("\\+", &[inner]) => self.branch("->", [inner, fail, succeed], frame, next),
            ("call", &[closure]) => self.call(closure, frame.depth, next),
            ("call", &[closure, ref extra @ ..]) => match self.heap.parts(closure) {
                Some((name, given)) => {
                    let goal = self.heap.apply(name, &[&given, extra].concat());
                    self.call(goal, frame.depth, next)
                }
                None => self.type_error("callable", closure),
            },
            ("catch", &[inner, catcher, recovery]) => self.catch(inner, catcher, recovery, frame.depth, next),
            ("findall", &[template, inner, list]) => self.findall(template, inner, list, frame.depth, next),
            ("retract", &[clause]) => self.retract(clause, frame.depth, next),
            _ => match self.database.lookup((name, arguments.len())) {
                Some(predicate) => self.resolve(&predicate, goal, arguments, frame.depth, next),
                None => match self.builtin(name, arguments) {
                    Ok(true) => self.proceed(frame.depth, next),
                    Ok(false) => Flow::Fail,
                    Err(flow) => flow,
                },
            },
        }
    }

    /// Tries the alternatives in order, until one does more than fail.
    fn each<T>(&mut self, choices: impl IntoIterator<Item = T>, attempt: impl Fn(&mut Self, T) -> Flow) -> Flow {
        let mark = self.heap.mark();
        for choice in choices {
            match attempt(self, choice) {
                Flow::Fail => self.heap.undo(mark),
                flow => return flow,
            }
        }
        Flow::Fail
    }

    fn branch(&mut self, arrow: Name, parts: [Value; 3], frame: Frame, next: Next<'_, 'o>) -> Flow {
        let [condition, then, otherwise] = parts;
        let (mark, held) = (self.heap.mark(), Cell::new(false));
        let flow = self.opaque(frame.depth, |machine, local| {
            machine.solve(condition, local, &|machine| {
                held.set(true);
                match machine.solve(then, frame, next) {
                    Flow::Fail if arrow == "->" => Flow::Cut(local.barrier),
                    flow => flow,
                }
            })
        });
        if held.get() || !matches!(flow, Flow::Fail) {
            return flow;
        }
        self.heap.undo(mark);
        self.solve(otherwise, frame, next)
    }

    fn catch(&mut self, goal: Value, catcher: Value, recovery: Value, depth: usize, next: Next<'_, 'o>) -> Flow {
        let (mark, thrown_later) = (self.heap.mark(), Cell::new(false));
        let flow = self.call(goal, depth, &|machine| {
            let flow = next(machine);
            thrown_later.set(matches!(flow, Flow::Throw(_)));
            flow
        });
        match flow {
            Flow::Throw(ball) if !thrown_later.get() => {
                // SWI-Prolog looks for the catcher before it undoes the bindings, so the ball must fit both ways.
                let instance = self.heap.fetch(&ball);
                let fitted_early = self.heap.unify(catcher, instance);
                self.heap.undo(mark);
                let instance = self.heap.fetch(&ball);
                if self.heap.unify(catcher, instance) {
                    self.heap.unportable |= !fitted_early || !self.heap.woken.is_empty();
                    self.proceed(depth, &|machine| machine.call(recovery, depth, next))
                } else {
                    self.heap.undo(mark);
                    Flow::Throw(ball)
                }
            }
            flow => flow,
        }
    }

    fn findall(&mut self, template: Value, goal: Value, list: Value, depth: usize, next: Next<'_, 'o>) -> Flow {
        let (mark, answers) = (self.heap.mark(), std::cell::RefCell::new(Vec::new()));
        let flow = self.call(goal, depth, &|machine| {
            answers.borrow_mut().push(machine.heap.store(template, true));
            Flow::Fail
        });
        let Flow::Fail = flow else { return flow };
        self.heap.undo(mark);
        let items: Vec<_> = answers.borrow().iter().map(|answer| self.heap.fetch(answer)).collect();
        let found = self.heap.list(&items);
        self.unify_then(list, found, depth, next)
    }
}
