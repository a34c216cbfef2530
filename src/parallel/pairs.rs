//! The pairs of goals that are independent, judged in the state before the first of the two.

use ahash::AHashMap;

use super::conjunction::{Conjunctions, Member};
use super::knowledge::{Knowledge, PointState};
use crate::domains::{Var, VarSet};

#[derive(Default)]
pub struct Pairs {
    pub independent: Vec<[u32; 2]>,
    /// Goals that share only these variables, which the first leaves free and distinct.
    pub left_free: Vec<([u32; 2], VarSet)>,
}

pub fn find(body: &Conjunctions<'_>, knowledge: &Knowledge<'_>) -> Pairs {
    let mut pairs = Pairs::default();
    for members in &body.all {
        for start in 0..members.len() {
            add_pairs_of_first(&members[start..], knowledge, &mut pairs);
        }
    }
    pairs.independent.sort_unstable();
    pairs.left_free.sort_unstable();
    pairs
}

fn add_pairs_of_first(members: &[Member], knowledge: &Knowledge<'_>, pairs: &mut Pairs) {
    let (Some(first), Some(before)) = (members[0].goal, knowledge.before(&members[0])) else { return };
    let is_unordered = |member: &&Member| !member.is_barrier && !member.variables.iter().any(|x| before.may_wake(x));
    let mut chains = Chains::new(before);
    for (index, member) in members.iter().take_while(is_unordered).enumerate() {
        let is_linked = chains.add(&member.variables);
        let Some(second) = member.goal.filter(|_| index > 0) else { continue };
        if !is_linked {
            pairs.independent.push([first, second]);
        } else if let Some(variables) = left_free(&members[..=index], before, knowledge) {
            pairs.left_free.push(([first, second], variables));
        }
    }
}

/// The variables of both the first and the last member, if nothing else links them and the first leaves them free.
fn left_free(members: &[Member], before: PointState<'_>, knowledge: &Knowledge<'_>) -> Option<VarSet> {
    let [first, between @ .., last] = members else { return None };
    let (after, none) = (knowledge.after(first)?, VarSet::default());
    let is_common = |&x: &Var| last.variables.contains(x) && !before.is_ground(x);
    let common: VarSet = first.variables.iter().filter(is_common).collect();
    let stays_free =
        |x| before.is_free(x) && after.is_free(x) && !common.iter().any(|y| y != x && after.may_share(x, y, &none));
    let touches =
        |member: &Member| member.variables.iter().any(|y| common.iter().any(|x| before.may_share(x, y, &none)));
    if common.is_empty() || !common.iter().all(stays_free) || between.iter().any(touches) {
        return None;
    }
    let mut chains = Chains::new(before);
    let is_linked = members.iter().fold(false, |_, member| chains.add(&member.variables.difference(&common)));
    (!is_linked).then_some(common)
}

/// The members so far, in classes that sharing connects.
///
/// A chain may run backwards too: in `p(X), a(Y, Z), b(X, Z), q(Y)`, what `p` binds gets to `q`.
struct Chains<'a> {
    state: PointState<'a>,
    /// A union-find forest over the members, in which the earliest of a class is its root.
    parents: Vec<usize>,
    /// For each variable that is not ground, the first member that has it.
    holders: AHashMap<Var, usize>,
    open: Vec<Var>,
}

impl<'a> Chains<'a> {
    fn new(state: PointState<'a>) -> Self {
        Chains { state, parents: Vec::new(), holders: AHashMap::new(), open: Vec::new() }
    }

    /// Adds a member with these variables, and says whether it is connected to the first.
    fn add(&mut self, variables: &VarSet) -> bool {
        let (state, member, none) = (self.state, self.parents.len(), VarSet::default());
        self.parents.push(member);
        for x in variables.iter().filter(|&x| !state.is_ground(x)) {
            let holder = *self.holders.entry(x).or_insert(member);
            self.unite(member, holder);
            if holder == member && state.is_open(x) {
                for index in 0..self.open.len() {
                    if state.may_share(x, self.open[index], &none) {
                        self.unite(member, self.holders[&self.open[index]]);
                    }
                }
                self.open.push(x);
            }
        }
        self.root(member) == 0
    }

    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn unite(&mut self, one: usize, other: usize) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other)] = one.min(other);
    }
}
