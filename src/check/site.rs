//! A goal with what its place in the control structure says of it.

use std::ops::Deref;

use index_vec::IndexVec;

use crate::builtins::Flag;
use crate::domains::VarSet;
use crate::interpreter::RunId;
use crate::program::{
    Body, Callee, Clause, ClauseId, Control, ControlId, Expansion, Goal, GoalId, GoalKind, Location, Program,
};
use crate::report::text::abridged;
use crate::syntax::{Node, TermId, deeper};

/// How many characters of a term a message quotes.
const LONGEST_QUOTE: usize = 40;

/// The options with which a unit test may be meant to go wrong, or may not run.
const EXCUSES: &str = "throws error exception fail false blocked fixme condition all set";

/// What the `catch/3` goals around a goal make of an error in it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Catch {
    #[default]
    None,
    /// It may catch everything and hand the ball on, as a handler around a whole program does.
    Reports,
    Expects,
}

/// What surrounds a goal.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// It is in a condition, a negation or the guard of a `=>` rule.
    pub is_tested: bool,
    pub is_in_branch: bool,
    /// A later branch or clause runs if it fails.
    pub has_alternative: bool,
    pub catch: Catch,
    /// The last goal that has surely succeeded before it.
    previous: Option<GoalId>,
}

/// A rule or a query.
pub struct Unit<'p> {
    pub program: &'p Program,
    pub clause: Option<(ClauseId, &'p Clause)>,
    pub body: &'p Body,
    pub location: Location,
    /// It may be left out when loading, or is a test that may be meant to go wrong.
    pub is_doubtful: bool,
    /// One for each call pattern.
    pub runs: Vec<RunId>,
    /// For each goal, also the variables that first occur in it.
    settings: IndexVec<GoalId, (Setting, VarSet)>,
}

impl<'p> Unit<'p> {
    pub fn of_clause(program: &'p Program, id: ClauseId) -> Unit<'p> {
        let (clause, body) = (&program.clauses[id], program.body(id));
        let predicate = &program.predicates[clause.predicate];
        let is_in_unit = program.modules.get(&predicate.module).is_some_and(|module| module.parent.is_some());
        let is_excuse = |name| EXCUSES.split(' ').any(|excuse| excuse == program.text(name));
        let is_doubtful = clause.is_uncertain
            || is_in_unit && predicate.hook && program.terms.names(clause.head).skip(2).any(is_excuse);
        let mut unit = Unit::new(program, Some((id, clause)), body, clause.location, is_doubtful);
        if predicate.clauses.last() != Some(&id) {
            for ((setting, _), goal) in unit.settings.iter_mut().zip(body.goals.indices()) {
                setting.has_alternative |= setting.is_tested || !clause.single_sided;
                if body.is_cut(goal) && !setting.is_in_branch {
                    break;
                }
            }
        }
        unit
    }

    pub fn new(
        program: &'p Program,
        clause: Option<(ClauseId, &'p Clause)>,
        body: &'p Body,
        location: Location,
        is_doubtful: bool,
    ) -> Self {
        let mut unit =
            Unit { program, clause, body, location, is_doubtful, runs: Vec::new(), settings: IndexVec::new() };
        let mut seen = clause.iter().flat_map(|(_, clause)| program.terms.variables(clause.head)).collect();
        if let Some(root) = body.root {
            unit.walk(root, Setting::default(), &mut seen);
        }
        unit
    }

    pub fn head_arguments(&self) -> &'p [TermId] {
        self.clause.map_or(&[], |(_, clause)| self.program.terms.arguments(clause.head))
    }

    /// The goals that the user wrote, in order.
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.body.goals.indices().map(|id| Site { unit: self, id }).filter(|site| site.kind != GoalKind::Added)
    }

    pub fn site_at(&self, point: u32) -> Option<Site<'_>> {
        self.body.goal_at(point).map(|id| Site { unit: self, id })
    }

    /// Gives the last goal that has surely succeeded when the control has.
    fn walk(&mut self, control: ControlId, mut setting: Setting, seen: &mut VarSet) -> Option<GoalId> {
        for part in self.body.conjuncts(control) {
            let branch = Setting { is_in_branch: true, ..setting };
            let test = Setting { is_tested: true, ..branch };
            deeper(|| match self.body[part] {
                Control::Goal(id) => setting.previous = self.walk_goal(id, setting, seen),
                Control::Or(first, second) => {
                    self.walk(first, Setting { has_alternative: true, ..branch }, seen);
                    self.walk(second, branch, seen);
                }
                Control::If { condition, then, otherwise, .. } => {
                    let previous = self.walk(condition, test, seen);
                    self.walk(then, Setting { previous, ..branch }, seen);
                    otherwise.and_then(|otherwise| self.walk(otherwise, branch, seen));
                }
                Control::Guarded(guard, rest) => {
                    let previous = self.walk(guard, Setting { is_tested: true, ..setting }, seen);
                    self.walk(rest, Setting { previous, ..setting }, seen);
                }
                Control::Not(goal) => _ = self.walk(goal, test, seen),
                Control::And(..) | Control::Terminals => {}
            });
        }
        setting.previous
    }

    fn walk_goal(&mut self, id: GoalId, setting: Setting, seen: &mut VarSet) -> Option<GoalId> {
        let (terms, goal) = (&self.program.terms, &self.body[id]);
        let variables: VarSet = terms.variables(goal.written).collect();
        self.settings.push((setting, variables.difference(seen)));
        seen.extend(goal.data_arguments(terms).flat_map(|argument| terms.variables(argument)));
        let mut inner = Setting { is_in_branch: true, ..setting };
        for &(position, control) in &goal.nested {
            let catch = if position == 0 || goal.builtin().is_none() { self.catch(goal) } else { Catch::None };
            let last = self.walk(control, Setting { catch: catch.max(setting.catch), ..inner }, seen);
            // A built-in runs its goals in turn, as `forall/2` does.
            if goal.builtin().is_some() && !goal.has(Flag::Catches) {
                inner.previous = last;
            }
        }
        seen.union_with(&variables);
        if goal.kind == GoalKind::Added { setting.previous } else { Some(id) }
    }

    fn catch(&self, goal: &Goal) -> Catch {
        let terms = &self.program.terms;
        match (goal.callee, terms.arguments(goal.term)) {
            (Callee::Builtin(builtin), &[_, catcher, recovery]) if builtin.has(Flag::Catches) => {
                match terms.node(catcher) {
                    Node::Var(ball) if terms.variables(recovery).any(|variable| variable == ball) => Catch::Reports,
                    Node::Var(_) => Catch::Expects,
                    _ if matches!(self.program.parts(catcher), ("error", [_, _])) => Catch::Expects,
                    _ => Catch::None,
                }
            }
            (Callee::Builtin(_) | Callee::Block, _) => Catch::None,
            _ => Catch::Reports,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Site<'c> {
    pub unit: &'c Unit<'c>,
    pub id: GoalId,
}

impl Deref for Site<'_> {
    type Target = Goal;

    fn deref(&self) -> &Goal {
        &self.unit.body[self.id]
    }
}

impl<'c> Site<'c> {
    pub fn setting(self) -> Setting {
        self.unit.settings[self.id].0
    }

    /// Whether the variable first occurs here.
    pub fn introduces(self, variable: u32) -> bool {
        self.unit.settings[self.id].1.contains(variable)
    }

    pub fn is_nested(self) -> bool {
        self.kind == GoalKind::Nested
    }

    pub fn is_cut(self) -> bool {
        self.unit.body.is_cut(self.id)
    }

    /// The numbered goal that it is, or is nested in.
    pub fn outermost(self) -> Site<'c> {
        self.unit.site_at(self.point).unwrap_or(self)
    }

    /// The goal, then those nested in it.
    pub fn within(self) -> impl Iterator<Item = Site<'c>> {
        self.unit.body.within(self.id).map(move |id| Site { id, ..self })
    }

    /// The goals that have surely succeeded before it, the last first.
    pub fn before(self) -> impl Iterator<Item = Site<'c>> {
        let previous = |site: &Site<'c>| site.setting().previous.map(|id| Site { id, ..*site });
        std::iter::successors(previous(&self), previous)
    }

    pub fn later(self) -> impl Iterator<Item = Site<'c>> {
        self.unit.sites().filter(move |later| later.point > self.point)
    }

    /// Those that are written. A closure is given `extra` more.
    pub fn arguments(self) -> &'c [TermId] {
        self.unit.program.terms.arguments(self.term)
    }

    pub fn location(self) -> Location {
        self.unit.program.locate(self.term, self.unit.location)
    }

    /// A term of the same clause as written, in backquotes and on one line.
    pub fn quote(self, term: TermId) -> String {
        let program = self.unit.program;
        let text = program.source(self.unit.location.file).slice(program.terms.span(term));
        // What an expansion has made stands at the text that it was made of.
        let is_expanded = self.unit.clause.is_some_and(|(_, clause)| clause.expansion != Expansion::None);
        let is_made = is_expanded
            && program
                .terms
                .subterms(self.term)
                .filter(|&it| program.terms.span(it) == program.terms.span(term))
                .count()
                > 1;
        match program.terms.functor(term) {
            _ if !is_made => format!("`{}`", abridged(text, LONGEST_QUOTE)),
            Some((name, arguments)) => format!("the expansion's {}", program.functor_text(name, arguments.len())),
            None => "a variable of the expansion".into(),
        }
    }

    /// `name/2`.
    pub fn indicator(self) -> String {
        let program = self.unit.program;
        self.functor(&program.terms).map_or("call/1".into(), |(name, arity)| program.functor_text(name, arity as usize))
    }
}
