//! Runs of goals that can be joined by `&` as they stand, and the run-time checks that each still needs.

use std::ops::Range;

use super::conjunction::{Conjunctions, Member};
use super::knowledge::Knowledge;
use crate::domains::{Var, VarSet};
use crate::normaliser::Hazard;
use crate::typing::Determinism;

const MOST_BRANCHES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Ground(Var),
    Independent(Var, Var),
}

pub struct Group {
    conjunction: usize,
    /// Adjacent stretches of the conjunction. Each is one call, after the built-ins that lead up to it.
    branches: Vec<Range<usize>>,
    pub checks: Vec<Check>,
    /// By branch.
    pub determinism: Option<Vec<Determinism>>,
}

/// The branches and the checks of a group.
type Candidate = (Vec<Range<usize>>, Vec<Check>);

impl Group {
    pub fn branches<'a>(&'a self, body: &'a Conjunctions<'_>) -> impl Iterator<Item = &'a [Member]> {
        self.branches.iter().map(|branch| &body.all[self.conjunction][branch.clone()])
    }

    pub fn members<'a>(&self, body: &'a Conjunctions<'_>) -> &'a [Member] {
        &body.all[self.conjunction][self.branches[0].start..self.branches[self.branches.len() - 1].end]
    }

    /// Whether a branch may run that a sequential run would not get to, because one before it fails.
    pub fn is_speculative(&self) -> bool {
        let may_fail = |it: &Determinism| !matches!(it, Determinism::Det | Determinism::Multi);
        self.determinism.as_ref().is_none_or(|all| all[..all.len() - 1].iter().any(may_fail))
    }

    /// A group that is never reached, or whose checks surely fail, needs none.
    pub fn checks_given(&self, body: &Conjunctions<'_>, knowledge: &Knowledge<'_>) -> usize {
        checks(&body.all[self.conjunction], &self.branches, knowledge).map_or(0, |checks| checks.len())
    }
}

pub fn find(body: &Conjunctions<'_>, knowledge: &Knowledge<'_>) -> Vec<Group> {
    let mut groups = Vec::new();
    // A worker gets a copy of its goal, and a change to a term would not show in the copy.
    if knowledge.hazard >= Hazard::GroundMutation {
        return groups;
    }
    for (conjunction, members) in body.all.iter().enumerate() {
        let mut start = 0;
        while start < members.len() {
            let gives_way = |(branches, checks): &Candidate| {
                let next = || longest_group(members, branches[1].end - 1, knowledge);
                !checks.is_empty() && next().is_some_and(|(_, checks)| checks.is_empty())
            };
            match longest_group(members, start, knowledge).filter(|group| !gives_way(group)) {
                Some((branches, checks)) => {
                    start = branches[branches.len() - 1].end;
                    let determinism = branches.iter().map(|it| knowledge.determinism(&members[it.clone()])).collect();
                    groups.push(Group { conjunction, branches, checks, determinism });
                }
                None => start += 1,
            }
        }
    }
    groups.sort_by_key(|group| group.members(body)[0].place);
    groups
}

/// A group that needs no check is not made longer at the price of one.
fn longest_group(members: &[Member], start: usize, knowledge: &Knowledge<'_>) -> Option<Candidate> {
    let can_move = |member: &Member| member.is_as_written && !member.is_barrier;
    if !can_move(&members[start]) || !members[start].is_call {
        return None;
    }
    let (mut branches, mut needed) = (Vec::from_iter(Some(start..start + 1)), None::<Vec<Check>>);
    while branches.len() < MOST_BRANCHES {
        let end = branches[branches.len() - 1].end;
        // What runs beside a branch that never succeeds is wasted.
        if knowledge.determinism(&members[start..end]) == Some(Determinism::Failure) {
            break;
        }
        let mut following = members[end..].iter().take_while(|member| can_move(member) && member.follows_comma);
        let Some(call) = following.position(|member| member.is_call) else { break };
        branches.push(end..end + call + 1);
        let is_unconditional = needed.as_ref().is_some_and(Vec::is_empty);
        match checks(members, &branches, knowledge).filter(|checks| checks.is_empty() || !is_unconditional) {
            Some(checks) => needed = Some(checks),
            None => {
                branches.pop();
                break;
            }
        }
    }
    Some((branches, needed?))
}

/// What must hold for the branches to share nothing. `None` if it cannot, or if they are never reached.
fn checks(members: &[Member], branches: &[Range<usize>], knowledge: &Knowledge<'_>) -> Option<Vec<Check>> {
    let state = knowledge.before(&members[branches[0].start])?;
    let variables_of = |branch: &Range<usize>| -> VarSet {
        members[branch.clone()].iter().flat_map(|member| member.variables.iter()).collect()
    };
    let variables: Vec<VarSet> = branches.iter().map(variables_of).collect();
    let (mut checks, mut checked) = (Vec::new(), VarSet::default());
    let with_later = || variables.iter().enumerate().map(|(index, own)| (own, &variables[index + 1..]));
    for (own, later) in with_later() {
        for x in own.iter().filter(|&x| state.may_wake(x) || later.iter().any(|other| other.contains(x))) {
            if state.is_free(x) {
                return None;
            } else if state.may_share(x, x, &checked) {
                checks.push(Check::Ground(x));
            }
            checked.insert(x);
        }
    }
    for (own, later) in with_later() {
        for x in own.iter().filter(|&x| state.is_open(x)) {
            let partners = later.iter().flat_map(VarSet::iter).filter(|&y| state.may_share(x, y, &checked));
            checks.extend(partners.map(|y| Check::Independent(x, y)));
        }
    }
    Some(checks)
}
