//! How much work each component of the call graph may take. Past that, its calls are analysed for little but groundness.
//!
//! Work is counted and not timed, so a result is the same on every machine. An instruction costs the
//! [size](crate::domains::Domain::size) of the state that it runs on. A million take a few milliseconds.

use ahash::HashMap;
use index_vec::{IndexVec, index_vec};

use crate::domains::Work;
use crate::program::{CallGraph, PredicateId, Program};

/// What a component may always take, and how much more for each of its clauses.
const OWN: u64 = 100_000;
const FOR_EACH_CLAUSE: u64 = 10_000;
/// All components together may take `SHARED`, and more for each rule, up to `MOST_SHARED`. After that each is held to its
/// own allowance. The classic benchmarks stay within it.
const SHARED: u64 = 60_000_000;
const SHARED_FOR_EACH_RULE: u64 = 150_000;
const MOST_SHARED: u64 = 560_000_000;
/// Where most files are only a setting, or have been analysed with another program of the project.
const SHARED_IN_SETTING: u64 = 5_000_000;
/// Where any term may change at any goal, so that more work would prove little more.
const SHARED_IF_ALL_CHANGES: u64 = 20_000_000;
/// What one stretch of a clause may take, up to its next call, and what finding the states of one clause may.
const AT_ONCE: u64 = 10_000_000;
/// The latter, once the shared work is spent.
const FOR_STATES: u64 = 200_000;

/// A component, or else a procedure that is no predicate of the program, as the use of an unknown goal is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Account {
    Predicate(PredicateId),
    Other(usize),
}

#[derive(Default)]
pub(super) struct Allowance {
    /// All the limits are multiplied by this: `--budget` over its default, rounded down and at least 1. 0 for no limits.
    scale: u64,
    total: u64,
    shared: u64,
    /// Under the first predicate of each component, once the components are known.
    spent: HashMap<Account, u64>,
    /// By predicate, the first of its component and the component's own allowance. Most analyses never need them.
    components: Option<IndexVec<PredicateId, (PredicateId, u64)>>,
    exhausted: ahash::HashSet<Account>,
}

impl Allowance {
    pub fn new(program: &Program, work: &Work, is_limited: bool) -> Allowance {
        let scale = (work.budget / Work::default().budget).clamp(1, 1 << 20) as u64;
        let rules = program.clauses.iter().filter(|it| it.body.is_some() && program.is_shown(it.location.file)).count();
        let is_mostly_hidden = 2 * rules
            < program.source_clauses().filter(|(_, it)| it.body.is_some() && program.is_own(it.location.file)).count();
        let shared = (if is_mostly_hidden { SHARED_IN_SETTING } else { SHARED } + SHARED_FOR_EACH_RULE * rules as u64)
            .min(MOST_SHARED);
        Allowance { scale: if is_limited { scale } else { 0 }, shared, ..Allowance::default() }
    }

    pub fn expect_little(&mut self) {
        self.shared = self.shared.min(SHARED_IF_ALL_CHANGES);
    }

    pub fn at_once(&self) -> u64 {
        if self.scale == 0 { u64::MAX } else { AT_ONCE * self.scale }
    }

    pub fn for_states(&self) -> u64 {
        if self.scale > 0 && self.total > self.shared * self.scale { FOR_STATES * self.scale } else { self.at_once() }
    }

    fn component(&self, account: Account) -> (Account, u64) {
        match (account, &self.components) {
            (Account::Predicate(id), Some(components)) => (Account::Predicate(components[id].0), components[id].1),
            _ => (account, OWN),
        }
    }

    fn find_components(&mut self, program: &Program) {
        let mut components = index_vec![Default::default(); program.predicates.len()];
        for members in CallGraph::of(program).components() {
            let clauses: usize = members.iter().map(|&id| program.predicates[id].clauses.len()).sum();
            members.iter().for_each(|&id| components[id] = (members[0], OWN + FOR_EACH_CLAUSE * clauses as u64));
        }
        self.components = Some(components);
        for (account, cost) in std::mem::take(&mut self.spent) {
            *self.spent.entry(self.component(account).0).or_default() += cost;
        }
    }

    pub fn spend(&mut self, program: &Program, account: Account, cost: u64) {
        self.total += cost;
        let is_shared_spent = self.scale > 0 && self.total > self.shared * self.scale;
        if self.components.is_none() && (is_shared_spent || cost >= self.at_once()) {
            self.find_components(program);
        }
        let ((component, own), at_once) = (self.component(account), self.at_once());
        let spent = self.spent.entry(component).or_default();
        *spent += cost;
        if cost >= at_once || is_shared_spent && *spent > own * self.scale {
            self.exhausted.insert(component);
        }
    }

    pub fn is_exhausted(&self, account: Account) -> bool {
        !self.exhausted.is_empty() && self.exhausted.contains(&self.component(account).0)
    }

    pub fn is_any_exhausted(&self) -> bool {
        !self.exhausted.is_empty()
    }

    /// Procedures are numbered anew when the analysis starts again.
    pub fn for_next_attempt(mut self) -> Allowance {
        self.spent.retain(|account, _| matches!(account, Account::Predicate(_)));
        self.exhausted.retain(|account| matches!(account, Account::Predicate(_)));
        self
    }
}
