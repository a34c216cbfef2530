//! The resolved form of a clause body or a query. Every part of the analyser reads this, and not the terms.

use std::ops::{Deref, Index};

use index_vec::{IndexVec, define_index_type};
use smallvec::{SmallVec, smallvec};

use super::PredicateId;
use crate::builtins::{Descriptor, Flag, Primitive};
use crate::syntax::{Arena, Atom, TermId};

define_index_type! { pub struct GoalId = u32; DEFAULT = GoalId::new(0); }
define_index_type! { pub struct ControlId = u32; }

#[derive(Debug, Default)]
pub struct Body {
    /// In the order written, each before the goals nested in it.
    pub goals: IndexVec<GoalId, Goal>,
    pub(super) controls: IndexVec<ControlId, Control>,
    /// `None` for a fact.
    pub root: Option<ControlId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Control {
    Goal(GoalId),
    And(ControlId, ControlId),
    Or(ControlId, ControlId),
    /// `->` commits to the condition's first answer, and `*->` does not.
    If {
        condition: ControlId,
        then: ControlId,
        otherwise: Option<ControlId>,
        commits: bool,
    },
    Not(ControlId),
    /// The guard of a `=>` rule, whose success commits to the clause, and the rest.
    Guarded(ControlId, ControlId),
    /// Terminals in a grammar body that is an argument, as in `phrase("a", List)`.
    Terminals,
}

impl Control {
    /// The controls that it is made of, in the order written.
    pub fn parts(self) -> SmallVec<[ControlId; 3]> {
        match self {
            Control::Goal(_) | Control::Terminals => SmallVec::new(),
            Control::And(first, second) | Control::Or(first, second) | Control::Guarded(first, second) => {
                smallvec![first, second]
            }
            Control::If { condition, then, otherwise, .. } => [condition, then].into_iter().chain(otherwise).collect(),
            Control::Not(goal) => smallvec![goal],
        }
    }
}

#[derive(Debug, Default)]
pub struct Goal {
    /// With its module qualifier, if any. Its span is where the user wrote it.
    pub written: TermId,
    pub term: TermId,
    /// [`Atom::OPAQUE`] if the qualifier is not an atom.
    pub module: Atom,
    pub callee: Callee,
    pub kind: GoalKind,
    /// The program point after it, or after the goal that it is nested in. For an added goal, the one before it.
    pub point: u32,
    /// How many arguments the goal around it adds: 1 for `p` in `maplist(p, List)`.
    pub extra: u32,
    /// It is a non-terminal, whose two lists are the `extra` arguments.
    pub is_grammar: bool,
    /// It is a cut that prunes the clause's alternatives. One inside `findall/3` or a condition does not.
    pub cuts_clause: bool,
    /// The position and the control of each argument that holds goals.
    pub nested: Box<[(usize, ControlId)]>,
    /// The first goal after those nested in it.
    pub end: GoalId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GoalKind {
    /// One of the numbered goals, which have program points.
    #[default]
    Numbered,
    /// Translation added it, as the `S0 = S` after `{...}` in a grammar rule.
    Added,
    Nested,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Callee {
    Predicate(PredicateId),
    Builtin(Builtin),
    /// We have neither clauses nor a descriptor for it.
    Undefined,
    /// One of several, which [`Program::callees`](super::Program::callees) gives.
    Ambiguous,
    /// A control construct that counts as one goal, such as `m:(a, b)`. Its parts are nested in it.
    Block,
    /// A variable, or another term that is not callable.
    #[default]
    Unknown,
}

/// A descriptor, and its model among the program's predicates.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    pub descriptor: &'static Descriptor,
    pub model: Option<PredicateId>,
}

impl Deref for Builtin {
    type Target = Descriptor;

    fn deref(&self) -> &Descriptor {
        self.descriptor
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        std::ptr::eq(self.descriptor, other.descriptor)
    }
}

impl Eq for Builtin {}

impl Callee {
    pub fn predicate(self) -> Option<PredicateId> {
        if let Callee::Predicate(id) = self { Some(id) } else { None }
    }
}

impl Goal {
    pub fn predicate(&self) -> Option<PredicateId> {
        self.callee.predicate()
    }

    pub fn builtin(&self) -> Option<&'static Descriptor> {
        if let Callee::Builtin(builtin) = self.callee { Some(builtin.descriptor) } else { None }
    }

    /// The name and arity that it calls.
    pub fn functor(&self, terms: &Arena) -> Option<(Atom, u32)> {
        terms.functor(self.term).map(|(name, arguments)| (name, arguments.len() as u32 + self.extra))
    }

    /// The arguments that hold no nested goals.
    pub fn data_arguments<'a>(&'a self, terms: &'a Arena) -> impl Iterator<Item = TermId> {
        let is_data = |position| self.callee != Callee::Block && self.nested.iter().all(|nested| nested.0 != position);
        terms.arguments(self.term).iter().enumerate().filter(move |it| is_data(it.0)).map(|it| *it.1)
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.builtin().is_some_and(|builtin| builtin.has(flag))
    }

    /// Whether it is this primitive, with all its arguments written.
    pub fn is(&self, primitive: Primitive) -> bool {
        self.extra == 0 && self.builtin().is_some_and(|builtin| builtin.primitive == Some(primitive))
    }
}

impl Body {
    /// Goal 1, goal 2, ...
    pub fn numbered(&self) -> impl Iterator<Item = &Goal> {
        self.goals.iter().filter(|goal| goal.kind == GoalKind::Numbered)
    }

    /// How many goals are numbered.
    pub fn last_point(&self) -> usize {
        self.goals.last().map_or(0, |goal| goal.point as usize)
    }

    /// The term of [`Body::goal_at`], as the source has it.
    pub fn written_at(&self, point: u32) -> Option<TermId> {
        self.goal_at(point).map(|id| self[id].written)
    }

    /// The goal with this number, from 1.
    pub fn goal_at(&self, point: u32) -> Option<GoalId> {
        let id = GoalId::new(self.goals.raw.partition_point(|goal| goal.point < point));
        self.goals.get(id).filter(|goal| goal.kind == GoalKind::Numbered && goal.point == point).map(|_| id)
    }

    /// The goal, then those nested in it.
    pub fn within(&self, id: GoalId) -> impl Iterator<Item = GoalId> + use<> {
        (id.index()..self[id].end.index()).map(GoalId::new)
    }

    /// Whether the goal cuts the clause before it does anything else, as the `!` of a grammar rule does.
    pub fn is_cut(&self, id: GoalId) -> bool {
        self[id].cuts_clause
            || self[id].callee == Callee::Block && self.goals.get(id + 1).is_some_and(|it| it.cuts_clause)
    }

    /// The goals that the control is made of, in the order written and without those nested in them.
    pub fn leaves(&self, control: ControlId) -> impl Iterator<Item = GoalId> {
        let mut pending = SmallVec::<[ControlId; 8]>::from_slice(&[control]);
        std::iter::from_fn(move || {
            loop {
                match self[pending.pop()?] {
                    Control::Goal(goal) => return Some(goal),
                    other => pending.extend(other.parts().into_iter().rev()),
                }
            }
        })
    }

    /// The members of a conjunction, however it is bracketed.
    pub fn conjuncts(&self, control: ControlId) -> impl Iterator<Item = ControlId> {
        let mut pending = SmallVec::<[ControlId; 4]>::from_slice(&[control]);
        std::iter::from_fn(move || {
            let mut next = pending.pop()?;
            while let Control::And(first, rest) = self[next] {
                pending.push(rest);
                next = first;
            }
            Some(next)
        })
    }
}

impl Index<GoalId> for Body {
    type Output = Goal;

    fn index(&self, id: GoalId) -> &Goal {
        &self.goals[id]
    }
}

impl Index<ControlId> for Body {
    type Output = Control;

    fn index(&self, id: ControlId) -> &Control {
        &self.controls[id]
    }
}
