//! A clause or query as a list of goals, each with what its place in the control structure says of it.

use crate::builtins::{self, Row};
use crate::domains::VarSet;
use crate::program::{ClauseId, Control, Location, PredicateId, Program};
use crate::syntax::{Atom, Node, TermId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee<'p> {
    Predicate(PredicateId),
    /// A name and arity that the program does not define.
    Other(&'p str, usize),
    Variable,
    /// The module is not known, or there is a choice of meanings.
    Unclear,
}

/// What the `catch/3` goals around a goal make of an error in it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Catch {
    #[default]
    None,
    /// It catches everything and hands the ball on, as a handler around a whole program does.
    Reports,
    Expects,
}

/// What surrounds a goal.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// It is an argument of a built-in such as `findall/3`, and shares that goal's program point.
    pub is_nested: bool,
    /// It is in a condition, a negation or the guard of a `=>` rule.
    pub is_tested: bool,
    pub is_in_branch: bool,
    /// A later branch or clause runs if it fails.
    pub has_alternative: bool,
    pub catch: Catch,
}

pub struct Goal<'p> {
    /// The program point that follows it.
    pub number: u32,
    /// Without module qualifier.
    pub term: TermId,
    pub module: Atom,
    pub callee: Callee<'p>,
    pub setting: Setting,
    /// The last goal that has surely succeeded before it.
    pub previous: Option<usize>,
    /// The positions of the arguments that are goals of the list too.
    pub called_arguments: &'static [usize],
    /// The variables that first occur in it.
    pub new_variables: VarSet,
    /// The variables of the goals that may have run since the last program point.
    pub touched: VarSet,
}

pub struct Body<'p> {
    pub clause: Option<ClauseId>,
    pub head_arguments: &'p [TermId],
    pub named_variables: &'p [(u32, Atom)],
    pub location: Location,
    /// In the order written.
    pub goals: Vec<Goal<'p>>,
}

impl Goal<'_> {
    pub fn is(&self, name: &str, arity: usize) -> bool {
        self.callee == Callee::Other(name, arity)
    }

    pub fn row(&self) -> Option<&'static Row> {
        match self.callee {
            Callee::Other(name, arity) => builtins::lookup(name, arity),
            _ => None,
        }
    }
}

impl<'p> Body<'p> {
    pub fn of_clause(program: &'p Program, id: ClauseId) -> Body<'p> {
        let clause = program.clause(id);
        let mut walk = Walk::new(program, program.terms.variables(clause.head).collect());
        let has_alternative = program.predicate(clause.predicate).clauses.last() != Some(&id);
        if let Some(body) = clause.body {
            walk.control(body, clause.module, Setting::default(), None);
        }
        let mut is_committed = false;
        for goal in &mut walk.goals {
            goal.setting.is_tested |= goal.number <= clause.guard_goals;
            is_committed |= clause.single_sided && goal.number > clause.guard_goals;
            goal.setting.has_alternative |= has_alternative && !is_committed;
            is_committed |= is_cut(program, goal.term) && !goal.setting.is_nested && !goal.setting.is_in_branch;
        }
        Body {
            clause: Some(id),
            head_arguments: program.terms.arguments(clause.head),
            named_variables: &clause.named_variables,
            location: clause.location,
            goals: walk.goals,
        }
    }

    pub fn of_query(program: &'p Program, query: TermId, module: Atom, location: Location) -> Body<'p> {
        let mut walk = Walk::new(program, VarSet::default());
        walk.control(query, module, Setting::default(), None);
        Body { clause: None, head_arguments: &[], named_variables: &[], location, goals: walk.goals }
    }

    /// The goal with this number, then those nested in it.
    pub fn goals_at(&self, number: u32) -> &[Goal<'p>] {
        let start = self.goals.partition_point(|goal| goal.number < number);
        &self.goals[start..self.goals.partition_point(|goal| goal.number <= number)]
    }

    /// The goals that have surely succeeded before `goal`, the last first.
    pub fn before<'a>(&'a self, goal: &Goal<'p>) -> impl Iterator<Item = &'a Goal<'p>> + use<'a, 'p> {
        let at = |index: Option<usize>| index.map(|index| &self.goals[index]);
        std::iter::successors(at(goal.previous), move |goal| at(goal.previous))
    }

    /// The variable's position in a state.
    pub fn index_of(&self, variable: u32) -> Option<u32> {
        let sorted = self.named_variables.binary_search_by_key(&variable, |named| named.0).ok();
        sorted.or_else(|| self.named_variables.iter().position(|named| named.0 == variable)).map(|index| index as u32)
    }
}

/// A grammar rule's cut comes with a unification.
pub fn is_cut(program: &Program, goal: TermId) -> bool {
    match program.terms.functor(goal) {
        Some((Atom::COMMA, &[first, _])) => program.terms.node(first) == Node::Atom(Atom::CUT),
        other => matches!(other, Some((Atom::CUT, []))),
    }
}

/// The arguments that a built-in calls at once, as they are and in this order.
fn called_arguments(name: &str, arity: usize) -> &'static [usize] {
    match (name, arity) {
        ("call" | "once" | "ignore" | "not" | "time" | "notrace" | "$", 1) | ("call_cleanup", 2) => &[0],
        ("forall", 2) | ("setup_call_cleanup", 3) => &[0, 1],
        ("catch" | "catch_with_backtrace", 3) => &[0, 2],
        ("findall", 3 | 4) | ("bagof" | "setof" | "aggregate" | "aggregate_all", 3) => &[1],
        ("^" | "limit" | "distinct" | "with_output_to" | "with_mutex" | "call_with_time_limit", 2) => &[1],
        _ => &[],
    }
}

struct Walk<'p> {
    program: &'p Program,
    goals: Vec<Goal<'p>>,
    number: u32,
    seen: VarSet,
    touched: VarSet,
}

impl<'p> Walk<'p> {
    fn new(program: &'p Program, seen: VarSet) -> Self {
        Walk { program, goals: Vec::new(), number: 0, seen, touched: VarSet::default() }
    }

    /// Gives the last goal that has surely succeeded when `term` has.
    fn control(&mut self, term: TermId, module: Atom, setting: Setting, previous: Option<usize>) -> Option<usize> {
        let branch = Setting { is_in_branch: true, ..setting };
        let test = Setting { is_tested: true, ..branch };
        stacker::maybe_grow(64 << 10, 1 << 20, || {
            match Control::of(&self.program.terms, term) {
                Control::And(first, second) => {
                    let previous = self.control(first, module, setting, previous);
                    return self.control(second, module, setting, previous);
                }
                Control::Goal(goal) => return self.goal(goal, module, setting, previous),
                Control::Or(first, second) => {
                    self.control(first, module, Setting { has_alternative: true, ..branch }, previous);
                    self.control(second, module, branch, previous);
                }
                Control::If { condition, then, otherwise, .. } => {
                    let condition = self.control(condition, module, test, previous);
                    self.control(then, module, branch, condition);
                    otherwise.map(|otherwise| self.control(otherwise, module, branch, previous));
                }
                Control::Not(goal) => drop(self.control(goal, module, test, previous)),
                Control::Silent(goal) => self.seen.extend(self.program.terms.variables(goal)),
            }
            previous
        })
    }

    fn goal(&mut self, mut term: TermId, mut module: Atom, setting: Setting, previous: Option<usize>) -> Option<usize> {
        let terms = &self.program.terms;
        if !setting.is_nested {
            self.number += 1;
            self.touched = VarSet::default();
        }
        let variables: VarSet = terms.variables(term).collect();
        while let Some((Atom::COLON, &[qualifier, inner])) = terms.functor(term) {
            module = if let Node::Atom(name) = terms.node(qualifier) { name } else { Atom::OPAQUE };
            term = inner;
        }
        let callee = self.callee(term, module);
        let called = if let Callee::Other(name, arity) = callee { called_arguments(name, arity) } else { &[] };
        let (number, index) = (self.number, self.goals.len());
        self.goals.push(Goal {
            number,
            term,
            module,
            callee,
            setting,
            previous,
            called_arguments: called,
            new_variables: variables.difference(&self.seen),
            touched: self.touched.clone(),
        });
        let arguments = terms.arguments(term);
        let others = (0..arguments.len()).filter(|position| !called.contains(position));
        self.seen.extend(others.flat_map(|position| terms.variables(arguments[position])));
        let mut inner_previous = previous;
        for &position in called {
            let mut inner = Setting { is_nested: true, is_in_branch: true, ..setting };
            match (callee, position) {
                (Callee::Other("catch" | "catch_with_backtrace", _), 0) => {
                    inner.catch = inner.catch.max(self.catch(arguments[1], arguments[2]));
                }
                (Callee::Other("catch" | "catch_with_backtrace", _), _) => {
                    self.touched.extend(terms.variables(arguments[1]));
                    inner_previous = previous;
                }
                _ => {}
            }
            inner_previous = self.control(arguments[position], module, inner, inner_previous);
        }
        self.seen.union_with(&variables);
        self.touched.union_with(&variables);
        Some(index)
    }

    fn callee(&self, goal: TermId, module: Atom) -> Callee<'p> {
        let program = self.program;
        let Some((name, arguments)) = program.terms.functor(goal) else {
            return if matches!(program.terms.node(goal), Node::Var(_)) { Callee::Variable } else { Callee::Unclear };
        };
        if module == Atom::OPAQUE || !matches!(Control::of(&program.terms, goal), Control::Goal(_)) {
            return Callee::Unclear;
        }
        let arity = arguments.len() as u32;
        match program.resolve(module, name, arity) {
            Some(id) if program.predicate(id).conditional => Callee::Unclear,
            Some(id) => Callee::Predicate(id),
            None if program.resolve_without_libraries(module, name, arity).is_some() => Callee::Unclear,
            None => Callee::Other(program.atoms.text(name), arguments.len()),
        }
    }

    fn catch(&self, catcher: TermId, recovery: TermId) -> Catch {
        let terms = &self.program.terms;
        match (terms.node(catcher), terms.functor(catcher)) {
            (Node::Var(ball), _) if terms.variables(recovery).any(|variable| variable == ball) => Catch::Reports,
            (Node::Var(_), _) => Catch::Expects,
            (_, Some((name, [_, _]))) if self.program.atoms.text(name) == "error" => Catch::Expects,
            _ => Catch::None,
        }
    }
}
