//! Depth-first search with cut and exceptions. It keeps its own stacks, so a deep recursion needs none.

use std::rc::Rc;

use ahash::HashMap;

use super::builtins::{self, clauses::table_of};
use super::context::{Answer, Context, Meaning};
use super::database::{Clauses, Stored};
use super::heap::{Kind, Mark, Value};
use super::prelude::Prelude;
use super::record::{IN_PRELUDE, Record};
use super::stuck::{Result, Stuck};
use crate::builtins::Role;
use crate::program::lookup::Key;
use crate::program::{ClauseId, PredicateId};
use crate::syntax::{Atom, Node, TermId};

/// Built-ins that act on the world outside. Any built-in that is not implemented stops an evaluation, and these are
/// the ones worth a warning.
const SEALED: &str = "shell shell1 open see tell append halt process_create exec fork kill delete_file rename_file \
    copy_file make_directory make_directory_path delete_directory delete_directory_and_contents tmp_file_stream setenv \
    working_directory chdir qsave_program tcp_connect http_open win_exec system";

/// An index into the tasks. 0 is the end of the asked goal.
type Continuation = usize;

#[derive(Clone, Copy)]
enum Task {
    Done,
    /// A cut in the goal shortens the stack of choices to `barrier`.
    Goal {
        goal: Value,
        module: Atom,
        barrier: usize,
    },
    CutTo(usize),
    /// Takes away the else branch of `*->`, which is this choice.
    Disable(usize),
    /// The end of the goal of `catch/3`, whose handler is this choice.
    LeaveCatch(usize),
}

/// What is done with each clause whose head fits.
#[derive(Clone, Copy)]
enum Use {
    /// An asserted clause runs in this module.
    Run(Atom),
    /// `clause/2` with this body.
    Inspect(Value),
    Retract(Value, Key),
}

#[derive(Clone)]
enum Candidates {
    Static(PredicateId),
    Listed(Clauses),
}

enum Alternative {
    Resume,
    Disabled,
    Clauses { head: Value, candidates: Candidates, index: usize, purpose: Use },
    Values(Value, std::vec::IntoIter<Value>),
    Handler { catcher: Value, recovery: Value, module: Atom },
}

struct Choice {
    mark: Mark,
    task_count: usize,
    next: Continuation,
    alternative: Alternative,
}

/// `None` is failure.
type Step = Result<Option<Continuation>>;

pub struct Machine<'a> {
    pub context: Context<'a>,
    prelude: &'a mut Prelude,
    tasks: Vec<(Task, Continuation)>,
    choices: Vec<Choice>,
    /// The latest call that the program itself has made, which is blamed if the prelude gets stuck.
    last_call: Key,
    /// The term of each record that has been used as a clause. Keeping the record keeps its address unique.
    clause_terms: HashMap<*const Record, (Rc<Record>, TermId)>,
}

impl<'a> Machine<'a> {
    pub fn new(context: Context<'a>, prelude: &'a mut Prelude, goal: Value, module: Atom) -> Self {
        let tasks = vec![(Task::Done, 0), (Task::Goal { goal, module, barrier: 0 }, 0)];
        let (choices, clause_terms, last_call) = (Vec::new(), HashMap::default(), (module, Atom::CALL, 1));
        let mut machine = Machine { context, prelude, tasks, choices, last_call, clause_terms };
        machine.choose(1, Alternative::Resume);
        machine
    }

    /// Whether there is one more answer. After it is stuck, this goes on as if that call had failed.
    pub fn next_answer(&mut self) -> Result<bool> {
        while let Some(choice) = self.choices.pop() {
            let mut next = self.retry(choice)?;
            while let Some(index) = next {
                self.context.heap.step()?;
                let (task, rest) = self.tasks[index];
                next = Some(rest);
                match task {
                    Task::Done => return Ok(true),
                    Task::Goal { goal, module, barrier } => next = self.goal(goal, module, barrier, rest)?,
                    Task::CutTo(barrier) => self.choices.truncate(barrier),
                    Task::Disable(choice) => self.choices[choice].alternative = Alternative::Disabled,
                    Task::LeaveCatch(choice) if choice + 1 == self.choices.len() => self.choices.truncate(choice),
                    Task::LeaveCatch(_) => {}
                }
            }
        }
        Ok(false)
    }

    fn then(&mut self, task: Task, next: Continuation) -> Continuation {
        self.tasks.push((task, next));
        self.tasks.len() - 1
    }

    /// A goal whose cuts are its own.
    fn opaque(&mut self, goal: Value, module: Atom, next: Continuation) -> Continuation {
        self.then(Task::Goal { goal, module, barrier: self.choices.len() }, next)
    }

    /// Gives the index of the new choice.
    fn choose(&mut self, next: Continuation, alternative: Alternative) -> usize {
        self.choices.push(Choice { mark: self.context.heap.mark(), task_count: self.tasks.len(), next, alternative });
        self.choices.len() - 1
    }

    fn retry(&mut self, Choice { mark, task_count, next, alternative }: Choice) -> Step {
        self.context.heap.undo(mark);
        self.tasks.truncate(task_count);
        match alternative {
            Alternative::Resume => Ok(Some(next)),
            Alternative::Disabled | Alternative::Handler { .. } => Ok(None),
            Alternative::Clauses { head, candidates, index, purpose } => {
                self.try_clause(head, candidates, index, purpose, next)
            }
            Alternative::Values(term, mut values) => {
                let Some(value) = values.next() else { return Ok(None) };
                self.choose(next, Alternative::Values(term, values));
                Ok(self.context.unify(term, value)?.then_some(next))
            }
        }
    }

    fn goal(&mut self, written: Value, module: Atom, barrier: usize, next: Continuation) -> Step {
        let is_variable = self.context.heap.terms.as_variable(written.term).is_some();
        let barrier = if is_variable { self.choices.len() } else { barrier };
        let (key @ (module, name, _), goal) = self.context.key(module, written).map_err(|stuck| match stuck {
            Stuck::Unsupported => Stuck::Call((module, Atom::CALL, 1)),
            other => other,
        })?;
        let (arguments, task) = (self.context.heap.arguments(goal), |goal| Task::Goal { goal, module, barrier });
        Ok(Some(match (name, &arguments[..]) {
            (Atom::TRUE, []) => next,
            (Atom::FAIL, []) => return Ok(None),
            (Atom::CUT, []) => self.then(Task::CutTo(barrier), next),
            (Atom::SILENT | Atom::SINGLE, &[inner]) => self.then(task(inner), next),
            (Atom::COMMA, &[first, second]) => {
                let rest = self.then(task(second), next);
                self.then(task(first), rest)
            }
            (Atom::SEMICOLON | Atom::BAR, &[left, right]) => {
                let (otherwise, (left, kind)) = (self.then(task(right), next), self.context.look(left)?);
                let choice = self.choose(otherwise, Alternative::Resume);
                let Kind::Compound(arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2) = kind else {
                    return Ok(Some(self.then(task(left), next)));
                };
                let parts = self.context.heap.arguments(left);
                let then = self.then(task(parts[1]), next);
                let commit =
                    self.then(if arrow == Atom::ARROW { Task::CutTo(choice) } else { Task::Disable(choice) }, then);
                self.opaque(parts[0], module, commit)
            }
            (Atom::ARROW | Atom::SOFT_ARROW, &[condition, then]) => {
                let then = self.then(task(then), next);
                let commit = if name == Atom::ARROW { self.then(Task::CutTo(self.choices.len()), then) } else { then };
                self.opaque(condition, module, commit)
            }
            (Atom::NOT, &[inner]) => {
                let (fail, choice) =
                    (self.context.heap.atomic(Node::Atom(Atom::FAIL))?, self.choose(next, Alternative::Resume));
                let fail = self.then(task(fail), next);
                let commit = self.then(Task::CutTo(choice), fail);
                self.opaque(inner, module, commit)
            }
            (Atom::CALL, &[closure]) => self.opaque(closure, module, next),
            (Atom::CALL, &[closure, ref extra @ ..]) => {
                let ((module, name, _), closure) = self.context.key(module, closure)?;
                let all = [&self.context.heap.arguments(closure)[..], extra].concat();
                let goal = self.context.heap.compound(name, &all)?;
                self.opaque(goal, module, next)
            }
            _ => {
                let is_internal = self.is_internal(goal);
                if !is_internal {
                    self.last_call = key;
                }
                return self.call(key, goal, next).map_err(|stuck| match stuck {
                    Stuck::Call(_) if !is_internal => stuck,
                    Stuck::Unsupported | Stuck::Call(_) => Stuck::Call(self.last_call),
                    other => other,
                });
            }
        }))
    }

    fn is_internal(&self, goal: Value) -> bool {
        self.context.heap.terms.span(goal.term) == IN_PRELUDE
    }

    fn call(&mut self, key @ (module, name, arity): Key, goal: Value, next: Continuation) -> Step {
        let is_internal = self.is_internal(goal);
        let Context { program, host, database, .. } = &self.context;
        let meaning = if is_internal { Meaning::System } else { host.meaning(program, key) };
        let is_own = match meaning {
            Meaning::Predicate(id) => !program.is_installed(id),
            Meaning::Unknown => return Err(Stuck::Call(key)),
            _ => false,
        };
        let is_asserted = !is_internal && [module, Atom::USER].iter().any(|&it| database.has_table((it, name, arity)));
        if !is_own && !is_asserted {
            if let Some(step) = self.builtin(key, goal, next).transpose() {
                return step.map(|it| it.0);
            }
            let Context { heap, program, .. } = &mut self.context;
            if let Some(clauses) = self.prelude.clauses(name, arity as usize, heap, &mut program.atoms)? {
                return self.try_clause(goal, Candidates::Listed(clauses), 0, Use::Run(module), next);
            }
        }
        let Meaning::Predicate(id) = meaning else {
            let is_sealed = SEALED.split(' ').any(|sealed| sealed == self.context.program.text(name));
            let (home, clauses) = match table_of(&mut self.context, key)? {
                Some(table) => table,
                None => return Err(if is_sealed { Stuck::Sealed(key) } else { Stuck::Call(key) }),
            };
            return self.try_clause(goal, Candidates::Listed(clauses), 0, Use::Run(home.0), next);
        };
        let predicate = &self.context.program.predicates[id];
        let home = (predicate.module, predicate.name, arity);
        if !predicate.is_defined() && !predicate.multifile {
            return Err(Stuck::Call(key));
        }
        let candidates = match table_of(&mut self.context, home)? {
            Some((_, clauses)) => Candidates::Listed(clauses),
            None => Candidates::Static(id),
        };
        let goal = self.as_received(goal, module, home)?;
        self.try_clause(goal, candidates, 0, Use::Run(home.0), next)
    }

    /// The goal under its predicate's own name, with the caller's module on each meta-argument.
    fn as_received(&mut self, goal: Value, caller: Atom, home: Key) -> Result<Value> {
        let (roles, heap) = (self.context.host.roles(home), &mut self.context.heap);
        if roles.is_empty() && heap.terms.functor(goal.term).is_none_or(|(name, _)| name == home.1) {
            return Ok(goal);
        }
        let mut arguments = heap.arguments(goal);
        for (argument, _) in arguments.iter_mut().zip(roles).filter(|(_, role)| **role != Role::Data) {
            if !matches!(heap.terms.functor(heap.resolved(*argument).term), Some((Atom::COLON, [_, _]))) {
                let module = heap.atomic(Node::Atom(caller))?;
                *argument = heap.compound(Atom::COLON, &[module, *argument])?;
            }
        }
        if arguments.is_empty() { heap.atomic(Node::Atom(home.1)) } else { heap.compound(home.1, &arguments) }
    }

    /// `None` if no built-in has this name and arity.
    fn builtin(&mut self, (module, name, _): Key, goal: Value, next: Continuation) -> Result<Option<Taken>> {
        let (arguments, name) = (self.context.heap.arguments(goal), self.context.program.text(name).to_owned());
        let is_handler = |choice: &Choice| matches!(choice.alternative, Alternative::Handler { .. });
        let step = match (name.as_str(), &arguments[..]) {
            ("catch", &[goal, catcher, recovery]) => {
                let handler = self.choose(next, Alternative::Handler { catcher, recovery, module });
                let leave = self.then(Task::LeaveCatch(handler), next);
                Some(self.opaque(goal, module, leave))
            }
            // Whether the file is there, and so whether an error is caught, is known only once it is loaded.
            _ if builtins::is_load(&name, arguments.len()) && self.choices.iter().any(is_handler) => {
                return Err(Stuck::Unsupported);
            }
            ("throw", &[ball]) => self.throw(ball, next)?,
            ("clause" | "$retract", &[head, body]) => {
                let (key, head) = self.context.key(module, head)?;
                let (home, candidates) =
                    match (table_of(&mut self.context, key)?, self.context.host.meaning(self.context.program, key)) {
                        (Some((home, clauses)), _) => (home, Candidates::Listed(clauses)),
                        (None, Meaning::Predicate(id)) if name == "clause" => (key, Candidates::Static(id)),
                        _ => return Err(Stuck::Unsupported),
                    };
                let purpose = if name == "clause" { Use::Inspect(body) } else { Use::Retract(body, home) };
                self.try_clause(head, candidates, 0, purpose, next)?
            }
            _ => match builtins::call(&mut self.context, module, &name, &arguments)? {
                None => return Ok(None),
                Some(Answer::Holds(holds)) => holds.then_some(next),
                Some(Answer::OneOf(term, values)) => {
                    self.choose(next, Alternative::Values(term, values.into_iter()));
                    None
                }
            },
        };
        Ok(Some(Taken(step)))
    }

    /// The handlers that are in force are those whose goals have not ended, so they show in the continuation.
    fn throw(&mut self, ball: Value, mut next: Continuation) -> Step {
        let (ball, mut handlers) = (self.context.heap.record(ball)?, Vec::new());
        while next != 0 {
            self.context.heap.step()?;
            handlers.extend(if let Task::LeaveCatch(choice) = self.tasks[next].0 { Some(choice) } else { None });
            next = self.tasks[next].1;
        }
        for choice in handlers {
            self.choices.truncate(choice + 1);
            let Some(Choice { mark, next, alternative: Alternative::Handler { catcher, recovery, module }, .. }) =
                self.choices.pop()
            else {
                unreachable!("a cut in the goal of catch/3 leaves its handler")
            };
            self.context.heap.undo(mark);
            let ball = self.context.heap.instance(&ball)?;
            if self.context.unify(catcher, ball)? {
                return Ok(Some(self.opaque(recovery, module, next)));
            }
        }
        Err(Stuck::Thrown)
    }

    /// Skips the clauses whose first argument is another atom or integer than the goal's, as a table has many.
    fn first_fitting(&mut self, goal: Value, all: &Candidates, from: usize) -> Result<usize> {
        let Context { program, heap, .. } = &mut self.context;
        let first = heap
            .terms
            .arguments(goal.term)
            .first()
            .map(|&term| heap.terms.node(heap.resolved(Value { term, ..goal }).term));
        let Some(wanted @ (Node::Atom(_) | Node::Integer(_))) = first else { return Ok(from) };
        let differs = |node: Node| node != wanted && matches!(node, Node::Atom(_) | Node::Integer(_));
        let of_source =
            |&id: &ClauseId| differs(program.terms.node(program.terms.arguments(program.clauses[id].head)[0]));
        let skipped = match all {
            Candidates::Static(id) => {
                program.predicates[*id].clauses.iter().skip(from).take_while(|id| of_source(id)).count()
            }
            Candidates::Listed(clauses) => {
                let is_other = |stored: &&Stored| match stored {
                    Stored::Source(id) => of_source(id),
                    Stored::Asserted(record) => differs(record.first_argument()),
                };
                clauses.iter().skip(from).take_while(is_other).count()
            }
        };
        (0..skipped / 64).try_for_each(|_| heap.step())?;
        Ok(from + skipped)
    }

    /// Tries the clause at `index`, and leaves a choice for those after it.
    fn try_clause(&mut self, goal: Value, all: Candidates, index: usize, purpose: Use, next: Continuation) -> Step {
        let index = self.first_fitting(goal, &all, index)?;
        let (stored, count) = match &all {
            Candidates::Static(id) => {
                let clauses = &self.context.program.predicates[*id].clauses;
                (clauses.get(index).copied().map(Stored::Source), clauses.len())
            }
            Candidates::Listed(clauses) => (clauses.get(index).cloned(), clauses.len()),
        };
        let (Some(stored), barrier) = (stored, self.choices.len()) else { return Ok(None) };
        if index + 1 < count {
            self.choose(next, Alternative::Clauses { head: goal, candidates: all, index: index + 1, purpose });
        }
        let (mark, source) = (self.context.heap.mark(), if let Stored::Source(id) = stored { Some(id) } else { None });
        let (head, body, variables) = self.parts(&stored)?;
        let frame = self.context.heap.new_frame(variables)?;
        if !self.context.unify(Value { term: head, frame }, goal)? {
            return Ok(None);
        }
        let clause = source.map(|id| &self.context.program.clauses[id]);
        let (is_single_sided, has_guard) = clause.map_or((false, false), |it| (it.single_sided, it.has_guard));
        // A compiler may have rewritten a rule of the source.
        let is_inspected_rule = !matches!(purpose, Use::Run(_)) && clause.is_some_and(|it| it.body.is_some());
        if clause.is_some_and(|clause| clause.is_uncertain) || is_inspected_rule {
            return Err(self.context.key(Atom::USER, goal).map_or_else(|stuck| stuck, |(key, _)| Stuck::Call(key)));
        } else if is_single_sided && self.context.heap.has_bound_since(mark) {
            return Ok(None);
        }
        let own_module = clause.map(|clause| clause.module);
        let body = match body {
            Some(term) => Value { term, frame },
            None => self.context.heap.atomic(Node::Atom(Atom::TRUE))?,
        };
        match purpose {
            Use::Run(module) => {
                let task = |goal| Task::Goal { goal, module: own_module.unwrap_or(module), barrier };
                let parts = self.context.heap.arguments(body);
                let mut next = self.then(task(if has_guard { parts[1] } else { body }), next);
                if is_single_sided {
                    next = self.then(Task::CutTo(barrier), next);
                }
                Ok(Some(if has_guard { self.then(task(parts[0]), next) } else { next }))
            }
            Use::Inspect(wanted) => Ok(self.context.unify(wanted, body)?.then_some(next)),
            Use::Retract(wanted, key) => {
                let fits = self.context.unify(wanted, body)?;
                if fits {
                    let clauses = self.context.database.clauses(self.context.program, key);
                    self.context.heap.reserve(clauses.len() / 64)?;
                    Rc::make_mut(clauses).retain(|other| *other != stored);
                }
                Ok(fits.then_some(next))
            }
        }
    }

    /// The head, the body and the number of variables.
    fn parts(&mut self, stored: &Stored) -> Result<(TermId, Option<TermId>, u32)> {
        let record = match stored {
            Stored::Source(id) => {
                let clause = &self.context.program.clauses[*id];
                return Ok((clause.head, clause.body, clause.variable_count));
            }
            Stored::Asserted(record) => record,
        };
        let term = match self.clause_terms.get(&Rc::as_ptr(record)) {
            Some(&(_, term)) => term,
            None => self.context.heap.term_of(record)?,
        };
        self.clause_terms.insert(Rc::as_ptr(record), (record.clone(), term));
        let parts = self.context.heap.terms.arguments(term);
        Ok((parts[0], Some(parts[1]), record.variable_count()))
    }
}

/// The step that a built-in has taken.
struct Taken(Option<Continuation>);
