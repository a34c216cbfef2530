//! Which goals may have a side effect, however deep in their calls.
//!
//! This reads the code and not the states. A goal that starts early runs even where the goal before it would
//! have failed, so it may get to code that the analysis rightly calls unreachable.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use crate::builtins::{Flag, Role};
use crate::domains::VarSet;
use crate::program::{Body, CallGraph, Callee, Goal, GoalId, PredicateId, Program, Survey, Tabling};
use crate::syntax::{Atom, TermId, deeper};

/// A recursion may add arguments to its closure without end.
const MOST_EXTRA_ARGUMENTS: u32 = 16;
/// How many arguments are followed for one goal. A closure that is called in several ways at each level of nesting
/// would take exponential time.
const FUEL: u32 = 1_000;

/// What a predicate does, apart from the arguments that it calls.
#[derive(Clone, Default, PartialEq, Eq)]
struct Summary {
    is_impure: bool,
    /// The position of each such argument, its role, and its module unless that is the caller's.
    called: BTreeSet<(usize, Role, Option<Atom>)>,
}

/// What some goals do.
#[derive(Default)]
pub struct Effect {
    pub is_impure: bool,
    /// They may be worth a thread, since they are not just built-ins.
    pub runs_clauses: bool,
    /// Each with its role and its module.
    called_variables: Vec<(u32, Role, Atom)>,
    /// Those of lambdas, which hide the clause's variables of the same names.
    parameters: VarSet,
    followed: u32,
}

pub struct Effects<'a> {
    program: &'a Program,
    survey: &'a Survey,
    summaries: IndexVec<PredicateId, Summary>,
}

impl<'a> Effects<'a> {
    pub fn of(program: &'a Program) -> Self {
        let summaries = program.predicates.iter().map(|_| Summary::default()).collect();
        let mut effects = Effects { program, survey: program.entries.survey(program), summaries };
        let callees_first = CallGraph::of(program).components().concat();
        // The graph lacks the closures that go to undeclared meta-predicates, so the rounds go over all predicates.
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for &id in callees_first.iter().filter(|&&id| !program.is_model(id)) {
                let summary = effects.summarise(id);
                is_stable &= summary == effects.summaries[id];
                effects.summaries[id] = summary;
            }
        }
        effects
    }

    pub fn of_goal(&self, body: &Body, id: GoalId) -> Effect {
        let mut effect = Effect::default();
        body.within(id).for_each(|inner| self.add_goal(&body[inner], &mut effect));
        Effect { is_impure: effect.is_impure || !effect.called_variables.is_empty(), ..effect }
    }

    fn summarise(&self, id: PredicateId) -> Summary {
        let (program, predicate) = (self.program, &self.program.predicates[id]);
        let mut summary = self.summaries[id].clone();
        summary.is_impure |=
            predicate.dynamic || predicate.open || predicate.delays || predicate.tabling != Tabling::None;
        for &clause in &predicate.clauses {
            // A transparent predicate's closures are looked up in its caller's module.
            let is_unclear = predicate.transparent && program.body(clause).goals.iter().any(|it| !it.nested.is_empty());
            let mut effect = Effect { is_impure: summary.is_impure || is_unclear, ..Effect::default() };
            program.body(clause).goals.iter().for_each(|goal| self.add_goal(goal, &mut effect));
            summary.is_impure |= effect.is_impure;
            for (variable, role, module) in effect.called_variables {
                let formals = program.terms.arguments(program.clauses[clause].head);
                match formals.iter().position(|&formal| program.terms.as_variable(formal) == Some(variable)) {
                    _ if effect.parameters.contains(variable) => summary.is_impure = true,
                    _ if matches!(role, Role::Goal(extra) if extra > MOST_EXTRA_ARGUMENTS) => summary.is_impure = true,
                    Some(at) if predicate.takes_code(at) && !predicate.has_uncertain_roles => {
                        _ = summary.called.insert((at, role, None))
                    }
                    Some(at) if !predicate.takes_code(at) && !predicate.transparent => {
                        _ = summary.called.insert((at, role, Some(module)))
                    }
                    _ => summary.is_impure = true,
                }
            }
        }
        summary
    }

    /// The goals nested in it are not included.
    fn add_goal(&self, goal: &Goal, effect: &mut Effect) {
        let (program, arguments) = (self.program, self.program.terms.arguments(goal.term));
        effect.is_impure |= goal.functor(&program.terms).is_some_and(|(name, arity)| self.survey.asserts(name, arity));
        for callee in program.callees_of(goal) {
            match (callee, program.terms.as_variable(goal.term)) {
                _ if effect.is_impure => {}
                (Callee::Block, _) => {}
                (Callee::Unknown, Some(variable)) if goal.module != Atom::OPAQUE => {
                    let role = if goal.is_grammar { Role::Grammar } else { Role::Goal(goal.extra) };
                    effect.called_variables.push((variable, role, goal.module));
                }
                (Callee::Predicate(id), _) => {
                    effect.runs_clauses = true;
                    effect.is_impure |= self.summaries[id].is_impure;
                    for &(position, role, module) in &self.summaries[id].called {
                        self.add_argument(arguments.get(position), role, module.unwrap_or(goal.module), effect);
                    }
                }
                (Callee::Builtin(builtin), _) => {
                    let parameters = arguments.first().filter(|_| builtin.roles.contains(&Role::Lambda));
                    effect.parameters.extend(parameters.into_iter().flat_map(|&it| program.terms.variables(it)));
                    let is_followed =
                        |(at, &role)| role == Role::Data || goal.nested.iter().any(|nested| nested.0 == at);
                    let mut parts = goal.data_arguments(&program.terms).flat_map(|it| program.terms.subterms(it));
                    effect.is_impure |= !builtin.has(Flag::Pure)
                        || !builtin.roles.iter().enumerate().all(is_followed)
                        || builtin.has(Flag::Evaluates)
                            && (self.survey.passes_impure_functions
                                || parts.any(|part| program.is_impure_function(part)));
                }
                _ => effect.is_impure = true,
            }
        }
    }

    /// An argument is missing if it is one of those that a closure is given.
    fn add_argument(&self, argument: Option<&TermId>, role: Role, module: Atom, effect: &mut Effect) {
        effect.followed += 1;
        let body = argument.filter(|_| effect.followed < FUEL).map(|&term| self.program.lower(term, module, role));
        effect.is_impure |= body.is_none();
        body.iter().flat_map(|body| &body.goals).for_each(|goal| deeper(|| self.add_goal(goal, effect)));
    }
}
