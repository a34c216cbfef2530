//! Each rule and query, with what its control structure says of its goals. None of this needs an analysis.

use index_vec::{IndexVec, define_index_type};

use super::site::Site;
use crate::builtins::Flag;
use crate::domains::VarSet;
use crate::program::{Body, Callee, Clause, ClauseId, Control, ControlId, Goal, GoalId, GoalKind, Location, Program};
use crate::syntax::{Node, TermId, deeper};

define_index_type! { pub struct UnitId = u32; }

/// By clause, then by entry and directive. Facts, models and entries that are patterns have none.
pub type Units<'p> = IndexVec<UnitId, Option<Unit<'p>>>;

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
    /// An expansion that could not be applied may have replaced it.
    pub is_uncertain: bool,
    /// The last goal that has surely succeeded before it.
    pub previous: Option<GoalId>,
}

/// A rule or a query.
pub struct Unit<'p> {
    pub program: &'p Program,
    pub id: UnitId,
    pub clause: Option<(ClauseId, &'p Clause)>,
    pub body: &'p Body,
    pub location: Location,
    /// It is under an undecided `:- if`, or an expansion that could not be applied may have replaced it.
    pub may_be_absent: bool,
    /// That, or a goal of it is not known, or it is a test that may be meant to go wrong.
    pub is_doubtful: bool,
    /// By goal: its setting, and its variables that occur there for the first time on every path.
    pub(super) settings: IndexVec<GoalId, (Setting, VarSet)>,
}

pub fn units(program: &Program) -> Units<'_> {
    let clauses = program.clauses.iter_enumerated().map(|(id, clause)| {
        (clause.body.is_some() && !program.is_model(clause.predicate) && program.is_followed(clause.predicate))
            .then(|| Unit::of_clause(program, id))
    });
    let queries = program.entries.all().zip(program.clauses.len()..).map(|(entry, id)| {
        let (query, location) = entry.query().zip(entry.location)?;
        let (may_be_absent, settings) = (query.is_uncertain, IndexVec::new());
        let (id, body) = (UnitId::new(id), &query.body);
        let unit =
            Unit { program, id, clause: None, body, location, may_be_absent, is_doubtful: may_be_absent, settings };
        // The rest of what it was made from may bind its variables, as the head of a CHR rule does.
        let is_whole = program.written_at(location).is_some_and(|it| program.terms.arguments(it) == [query.term]);
        Some(unit.walked(&[query.term], (0..query.variable_count).filter(|_| !is_whole).collect()))
    });
    clauses.chain(queries).collect()
}

impl<'p> Unit<'p> {
    fn of_clause(program: &'p Program, id: ClauseId) -> Unit<'p> {
        let (clause, body) = (&program.clauses[id], program.body(id));
        let predicate = &program.predicates[clause.predicate];
        let unit = Unit {
            program,
            id: UnitId::new(id.index()),
            clause: Some((id, clause)),
            body,
            location: clause.location,
            may_be_absent: clause.may_be_absent,
            is_doubtful: clause.is_uncertain,
            settings: IndexVec::new(),
        };
        let mut unit = unit.walked(&Vec::from_iter(clause.parts()), program.terms.variables(clause.head).collect());
        let is_excuse = |name| EXCUSES.split(' ').any(|excuse| excuse == program.text(name));
        unit.is_doubtful |= unit.is_test() && program.terms.names(clause.head).skip(2).any(is_excuse);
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

    /// With the settings of its goals. `parts` are all its terms, and `seen` the variables that may be bound at the start.
    fn walked(mut self, parts: &[TermId], mut seen: VarSet) -> Self {
        let mut walk = Walk { unit: &mut self, parts, occurrences: Vec::new() };
        walk.unit.body.root.map(|root| walk.control(root, Setting::default(), &mut seen));
        self
    }

    /// Whether it is a test of library(plunit).
    pub fn is_test(&self) -> bool {
        self.clause.map(|it| &self.program.predicates[it.1.predicate]).is_some_and(|predicate| {
            predicate.hook && self.program.modules.get(&predicate.module).is_some_and(|it| it.parent.is_some())
        })
    }

    pub fn head_arguments(&self) -> &'p [TermId] {
        self.clause.map_or(&[], |(_, clause)| self.program.terms.arguments(clause.head))
    }

    /// Whether the term is a variable that translation has added, as the lists of a grammar rule are.
    pub fn is_added(&self, term: TermId) -> bool {
        self.program.terms.as_variable(term).zip(self.clause).is_some_and(|(variable, it)| !it.1.is_written(variable))
    }

    /// The variable that is this argument of the head, if the head has it nowhere else.
    pub fn parameter(&self, position: usize) -> Option<u32> {
        let (terms, arguments) = (&self.program.terms, self.head_arguments());
        let is_alone = |&x: &u32| arguments.iter().flat_map(|&it| terms.variables(it)).filter(|&y| x == y).count() == 1;
        terms.as_variable(*arguments.get(position)?).filter(is_alone)
    }

    /// The goals that the user wrote, in order.
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.body.goals.indices().map(|id| Site { unit: self, id }).filter(|site| site.kind != GoalKind::Added)
    }

    pub fn site_at(&self, point: u32) -> Option<Site<'_>> {
        self.body.goal_at(point).map(|id| Site { unit: self, id })
    }
}

struct Walk<'a, 'p> {
    unit: &'a mut Unit<'p>,
    parts: &'a [TermId],
    /// By variable, how often it occurs in the parts. Empty until that is needed.
    occurrences: Vec<u32>,
}

impl Walk<'_, '_> {
    /// Gives the last goal that has surely succeeded when the control has. `seen` has the variables that some way has met.
    fn control(&mut self, control: ControlId, mut setting: Setting, seen: &mut VarSet) -> Option<GoalId> {
        let body = self.unit.body;
        for part in body.conjuncts(control) {
            let branch = Setting { is_in_branch: true, ..setting };
            let test = Setting { is_tested: true, ..branch };
            deeper(|| match body[part] {
                Control::Goal(id) => setting.previous = self.goal(id, setting, seen),
                Control::Or(first, second) => {
                    let mut other = seen.clone();
                    self.control(first, Setting { has_alternative: true, ..branch }, seen);
                    self.control(second, branch, &mut other);
                    seen.union_with(&other);
                }
                Control::If { condition, then, otherwise, .. } => {
                    let mut other = seen.clone();
                    let previous = self.control(condition, test, seen);
                    self.control(then, Setting { previous, ..branch }, seen);
                    otherwise.and_then(|otherwise| self.control(otherwise, branch, &mut other));
                    seen.union_with(&other);
                }
                Control::Guarded(guard, rest) => {
                    let previous = self.control(guard, Setting { is_tested: true, ..setting }, seen);
                    self.control(rest, Setting { previous, ..setting }, seen);
                }
                Control::Not(goal) => _ = self.control(goal, test, &mut seen.clone()),
                Control::And(..) | Control::Terminals => {}
            });
        }
        setting.previous
    }

    fn goal(&mut self, id: GoalId, setting: Setting, seen: &mut VarSet) -> Option<GoalId> {
        let (terms, goal) = (&self.unit.program.terms, &self.unit.body[id]);
        let variables: VarSet = terms.variables(goal.written).collect();
        self.unit.settings.push((setting, variables.difference(seen)));
        seen.extend(goal.data_arguments(terms).flat_map(|argument| terms.variables(argument)));
        let is_block = goal.callee == Callee::Block;
        let is_uncertain = setting.is_uncertain || is_block && self.unit.clause.is_some_and(|it| it.1.is_uncertain);
        let mut inner = Setting { is_in_branch: true, is_uncertain, ..setting };
        for &(position, control) in &goal.nested {
            if !is_block && !goal.has(Flag::Pure) {
                // It may run at any time, as under `freeze/2`, and so after any other goal.
                seen.extend(self.also_outside(terms.arguments(goal.term)[position]));
            }
            if self.has_terminals(control) {
                // Terminals bind their variables, and are no goals here.
                seen.extend(terms.variables(goal.term));
            }
            let catch = if position == 0 || goal.builtin().is_none() { self.catch(goal) } else { Catch::None };
            let last = self.control(control, Setting { catch: catch.max(setting.catch), ..inner }, seen);
            // A built-in runs its goals in turn, as `forall/2` does.
            if goal.builtin().is_some() && !goal.has(Flag::Catches) {
                inner.previous = last;
            }
        }
        seen.union_with(&variables);
        if goal.kind == GoalKind::Added { setting.previous } else { Some(id) }
    }

    fn has_terminals(&self, control: ControlId) -> bool {
        let mut pending = vec![control];
        while let Some(control) = pending.pop().map(|it| self.unit.body[it]) {
            if let Control::Terminals = control {
                return true;
            }
            pending.extend(control.parts());
        }
        false
    }

    /// The variables of the term that occur elsewhere in the clause too.
    fn also_outside(&mut self, term: TermId) -> Vec<u32> {
        let terms = &self.unit.program.terms;
        if self.occurrences.is_empty() {
            for variable in self.parts.iter().flat_map(|&part| terms.variables(part)).map(|it| it as usize) {
                self.occurrences.resize(self.occurrences.len().max(variable + 1), 0);
                self.occurrences[variable] += 1;
            }
        }
        let mut inside = Vec::from_iter(terms.variables(term));
        inside.sort_unstable();
        let is_outside = |same: &&[u32]| self.occurrences[same[0] as usize] as usize > same.len();
        inside.chunk_by(u32::eq).filter(is_outside).map(|same| same[0]).collect()
    }

    fn catch(&self, goal: &Goal) -> Catch {
        let terms = &self.unit.program.terms;
        match (goal.callee, terms.arguments(goal.term)) {
            (Callee::Builtin(builtin), &[_, catcher, recovery]) if builtin.has(Flag::Catches) => {
                match terms.node(catcher) {
                    Node::Var(ball) if terms.variables(recovery).any(|variable| variable == ball) => Catch::Reports,
                    Node::Var(_) => Catch::Expects,
                    _ if matches!(self.unit.program.parts(catcher), ("error", [_, _])) => Catch::Expects,
                    _ => Catch::None,
                }
            }
            (Callee::Builtin(_) | Callee::Block, _) => Catch::None,
            _ => Catch::Reports,
        }
    }
}
