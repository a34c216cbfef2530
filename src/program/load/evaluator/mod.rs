//! A small Prolog for the code that runs while a program loads: directives, conditions and expansions.
//!
//! It is sealed. It reads and writes nothing, starts nothing, and can only ask whether a source file exists. Whatever it
//! cannot work out exactly is [`Stuck`], and never guessed. It follows SWI-Prolog, in which a quoted text is a string.

mod builtins;
mod context;
mod database;
mod heap;
mod machine;
mod prelude;
mod record;
mod stuck;
#[cfg(test)]
mod tests;

pub use builtins::is_declaration;
pub use context::{Effect, Host, Loading, Meaning};
pub use record::Record;
pub use stuck::Stuck;

use crate::program::Program;
use crate::program::lookup::Key;
use crate::syntax::{Atom, Node, TermId};
use context::Context;
use database::{Database, Stored};
use heap::{Heap, Value};
use machine::Machine;
use prelude::Prelude;

/// For all the evaluations of one program.
const TOTAL_STEPS: u64 = 60_000_000;
/// For those that hit a limit, so that many endless ones cost no more than a few.
const WASTED_STEPS: u64 = 5_000_000;
/// What an evaluation may take even after those are spent.
const LEAST_STEPS: u64 = 2_000;

/// What is asked.
#[derive(Clone, Copy)]
pub struct Query {
    pub module: Atom,
    pub goal: TermId,
    /// What is recorded of an answer. It has the goal's variables.
    pub template: TermId,
    pub variable_count: u32,
    pub steps: u64,
    /// Every answer is wanted that can be had, with a call that is stuck taken to fail. Otherwise just the first.
    pub takes_all: bool,
}

#[derive(Default)]
pub struct Evaluation {
    pub answers: Vec<Record>,
    pub stuck: Option<Stuck>,
    /// Also those before it got stuck.
    pub effects: Vec<Effect>,
    /// One of the effects loads a file.
    pub has_loaded: bool,
}

#[derive(Default)]
pub struct Evaluator {
    database: Database,
    prelude: Prelude,
    steps_taken: u64,
    steps_wasted: u64,
    /// What [`Evaluator::may_match`] has said of a predicate with so many clauses, and a functor.
    matches: ahash::HashMap<(Key, usize, Option<Functor>), bool>,
}

type Functor = (Atom, usize);

impl Evaluator {
    pub fn run(&mut self, program: &mut Program, host: &dyn Host, loading: Loading<'_>, query: Query) -> Evaluation {
        let left = TOTAL_STEPS.saturating_sub(self.steps_taken).min(WASTED_STEPS.saturating_sub(self.steps_wasted));
        let steps = query.steps.min(left).max(LEAST_STEPS);
        let (heap, database) = (Heap::new(program.terms.clone(), query.variable_count, steps), &mut self.database);
        let (effects, bags) = Default::default();
        let context = Context { program, host, loading, database, heap, effects, awaits_file: false, bags };
        let mut machine = Machine::new(context, &mut self.prelude, Value { term: query.goal, frame: 0 }, query.module);
        let (mut evaluation, template) = (Evaluation::default(), Value { term: query.template, frame: 0 });
        loop {
            match machine
                .next_answer()
                .and_then(|found| found.then(|| machine.context.heap.record(template)).transpose())
            {
                Ok(None) => break,
                Ok(Some(answer)) => evaluation.answers.push(answer),
                Err(stuck) => evaluation.stuck = Some(stuck),
            }
            if !query.takes_all || matches!(evaluation.stuck, Some(Stuck::Steps | Stuck::Memory)) {
                break;
            }
        }
        // Running out of memory may take few steps but much time.
        let left = if evaluation.stuck == Some(Stuck::Memory) { 0 } else { machine.context.heap.steps_left };
        self.steps_taken += steps - left;
        self.steps_wasted +=
            if matches!(evaluation.stuck, Some(Stuck::Steps | Stuck::Memory)) { steps - left } else { 0 };
        Evaluation { has_loaded: machine.context.awaits_file, effects: machine.context.effects, ..evaluation }
    }

    /// Notes that the goal may have run, with effects on the database that no evaluation has seen.
    pub fn doubt(&mut self, goal: TermId) {
        self.database.doubt(goal);
    }

    pub fn has_clauses(&self, program: &Program, key: Key) -> bool {
        let source = program.names.defined.get(&key).is_some_and(|&id| !program.predicates[id].clauses.is_empty());
        source || self.database.has_table(key)
    }

    /// False if the first argument of each clause of the predicate has another functor than `term`.
    pub fn may_match(&mut self, program: &Program, key: Key, term: TermId) -> bool {
        let outline = |term| program.terms.functor(term).map(|(name, arguments)| (name, arguments.len()));
        let wanted = outline(term);
        let may_match = |stored: &Stored| {
            let Stored::Source(id) = *stored else { return true };
            let first = program.terms.arguments(program.clauses[id].head)[0];
            outline(first) == wanted || matches!(program.terms.node(first), Node::Var(_) | Node::Text(..))
        };
        if self.database.has_table(key) {
            return self.database.clauses(program, key).iter().any(may_match);
        }
        // This is asked of every goal of the program.
        let source = program.names.defined.get(&key).map_or(&[][..], |&id| &program.predicates[id].clauses);
        !source.is_empty()
            && *self
                .matches
                .entry((key, source.len(), wanted))
                .or_insert_with(|| source.iter().any(|&id| may_match(&Stored::Source(id))))
    }
}
