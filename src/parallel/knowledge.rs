//! What is known of all of a clause's variables before a goal, the unnamed ones included.

use super::conjunction::{Conjunctions, Member};
use crate::Analysis;
use crate::domains::{Facts, Var, VarSet};
use crate::interpreter::{ClauseStates, SharedState};
use crate::normaliser::Hazard;
use crate::program::ClauseId;
use crate::typing::{ClauseTypes, Determinism};

pub struct Knowledge<'a> {
    body: &'a Conjunctions<'a>,
    states: States<'a>,
    types: Option<&'a ClauseTypes>,
    /// The variables of the head's arguments that are ground in every call.
    ground_on_entry: VarSet,
    pub hazard: Hazard,
}

enum States<'a> {
    NotAnalysed,
    NeverTried,
    Found(&'a ClauseStates),
}

impl<'a> Knowledge<'a> {
    pub fn of(analysis: &'a Analysis<'_>, id: ClauseId, body: &'a Conjunctions<'a>) -> Self {
        let Analysis { program, outcome, .. } = analysis;
        let clause = body.clause;
        let mut ground_on_entry = VarSet::default();
        for (position, &argument) in (0..).zip(program.terms.arguments(clause.head)) {
            let mut patterns = outcome.patterns[clause.predicate].iter();
            if outcome.assumptions.hazard < Hazard::Mutation && patterns.all(|pattern| pattern.call.is_ground(position))
            {
                ground_on_entry.extend(program.terms.variables(argument));
            }
        }
        let states = outcome.states_of(id).map_or(States::NeverTried, States::Found);
        let types = outcome.typing.as_ref().map(|it| &it.clauses[id]);
        Knowledge { body, states, types, ground_on_entry, hazard: outcome.assumptions.hazard }
    }

    /// What the clause's text alone shows.
    pub fn of_text(body: &'a Conjunctions<'a>) -> Self {
        Knowledge {
            body,
            states: States::NotAnalysed,
            types: None,
            ground_on_entry: VarSet::default(),
            hazard: Hazard::None,
        }
    }

    /// Of goals in a row. `None` if the domain does not count answers.
    pub fn determinism(&self, members: &[Member]) -> Option<Determinism> {
        Some(self.types?.determinism(members.iter().filter_map(|it| it.goal)))
    }

    /// `None` if the member is never reached, or is no goal.
    pub fn before(&self, member: &Member) -> Option<PointState<'_>> {
        self.at(member.place, member.goal?, |states| &states.before)
    }

    pub fn after(&self, member: &Member) -> Option<PointState<'_>> {
        self.at(member.place + 1, member.goal?, |states| &states.points)
    }

    fn at(&self, place: u32, goal: u32, list: fn(&ClauseStates) -> &[SharedState]) -> Option<PointState<'_>> {
        let facts = match self.states {
            States::NotAnalysed => None,
            States::NeverTried => return None,
            States::Found(states) => Some(list(states).get(goal as usize)?.as_deref()?),
        };
        Some(PointState { knowledge: self, facts, place })
    }
}

/// One state, in the clause's own numbering of variables.
#[derive(Clone, Copy)]
pub struct PointState<'a> {
    knowledge: &'a Knowledge<'a>,
    facts: Option<&'a Facts>,
    place: u32,
}

impl PointState<'_> {
    fn named(&self, x: Var) -> Option<(&Facts, Var)> {
        self.facts.zip(self.knowledge.body.clause.named_index(x))
    }

    /// It has not occurred yet, so it is unbound and nothing else can reach it.
    pub fn is_new(&self, x: Var) -> bool {
        self.knowledge.body.first_places[x as usize] >= self.place
    }

    pub fn is_ground(&self, x: Var) -> bool {
        let is_proved = self.named(x).is_some_and(|(facts, x)| facts.is_ground(x));
        !self.is_new(x) && (is_proved || self.knowledge.ground_on_entry.contains(x))
    }

    pub fn is_free(&self, x: Var) -> bool {
        self.is_new(x) || self.named(x).is_some_and(|(facts, x)| facts.is_free(x))
    }

    /// It may hold a variable that something else holds too.
    pub fn is_open(&self, x: Var) -> bool {
        !self.is_new(x) && !self.is_ground(x)
    }

    /// Binding one of its variables may wake a goal, and that goal may do anything.
    pub fn may_wake(&self, x: Var) -> bool {
        self.knowledge.hazard > Hazard::None && self.is_open(x)
    }

    /// Whether `x` and `y` may have a variable in common once the variables `checked` are found ground.
    /// For `x == y`, whether it may have any.
    pub fn may_share(&self, x: Var, y: Var, checked: &VarSet) -> bool {
        if [x, y].into_iter().any(|x| self.is_ground(x) || checked.contains(x)) {
            return false;
        } else if self.is_new(x) || self.is_new(y) {
            return x == y;
        }
        let (Some((facts, x)), Some((_, y))) = (self.named(x), self.named(y)) else { return true };
        if !facts.lists_groups {
            return x == y || facts.may_share(x, y);
        }
        let checked: VarSet = checked.iter().filter_map(|z| self.knowledge.body.clause.named_index(z)).collect();
        let groups = facts.groups.iter().filter(|group| !group.meets(&checked));
        x == y && checked.is_empty() || groups.chain(&facts.cliques).any(|set| set.contains(x) && set.contains(y))
    }
}
