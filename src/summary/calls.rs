//! What reduced clauses do to the rest of the program: their calls, with arguments that cover the real ones.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::answers::ground;
use super::clause::{Callee, Clause, FAIL, Goal, TRUE, Term};
use super::module::{Module, name_and_arity};
use super::states::WorstCase;
use super::write::Listing;
use crate::program::summary::ALL_CALLS;
use crate::program::{ClauseId, PredicateId, Program};

type Sites = IndexSet<Clause, ahash::RandomState>;

/// For each predicate that calls more than pure built-ins and private predicates, a helper without
/// arguments that makes those calls and succeeds.
pub struct Calls {
    /// By predicate, the number of its helper.
    helper_of: BTreeMap<PredicateId, usize>,
    /// The clauses of each helper, and the other helpers that it calls.
    helpers: BTreeMap<usize, (Sites, BTreeSet<usize>)>,
}

fn helper_name(number: usize) -> String {
    format!("$calls{number}")
}

/// Runs the goal with any values for the variables that are neither `known` to be ground nor `unbound`, and fails.
fn site(goal: &Term, callee: Callee, known: &[u32], unbound: &dyn Fn(u32) -> bool) -> Clause {
    let variables: IndexSet<u32, ahash::RandomState> = goal.variables().filter(|&x| !unbound(x)).collect();
    let those = |is_known| variables.iter().filter(|x| known.contains(x) == is_known).map(|&x| Term::Var(x)).collect();
    let body = Goal::all([ground(those(true)), Goal::bind(those(false)), Goal::Call(goal.clone(), callee, None), FAIL]);
    Clause { head: Vec::new(), guard: None, body }.canonical()
}

/// The same call with a variable for each argument.
fn general(goal: &Term) -> Term {
    let Term::Struct(name, arguments) = goal else { return goal.clone() };
    Term::Struct(*name, (0..arguments.len() as u32).map(Term::Var).collect())
}

fn add_sites(program: &Program, module: &Module, worst: &WorstCase, id: ClauseId, clause: &Clause, sites: &mut Sites) {
    let mut seen: BTreeSet<u32> = clause.head.iter().flat_map(Term::variables).collect();
    for part in clause.goals() {
        match part {
            Goal::Call(_, Callee::Pure, _) => {}
            Goal::Call(goal, Callee::Impure, _) => {
                sites.insert(site(&general(goal), Callee::Impure, &[], &|_| false));
            }
            Goal::Call(goal, callee, number) if module.private_callee(part).is_none() => {
                let known = worst.ground(program, id, *number, false);
                sites.extend(known.map(|known| site(goal, *callee, &known, &|x| !seen.contains(&x))));
            }
            _ => {}
        }
        seen.extend(part.terms().into_iter().flat_map(Term::variables));
    }
}

impl Calls {
    pub fn new(program: &Program, module: &Module, worst: &WorstCase) -> Calls {
        let mut calls = Calls { helper_of: BTreeMap::new(), helpers: BTreeMap::new() };
        let visible = module.in_order().filter(|(_, predicate)| predicate.visible).map(|(id, _)| vec![id]);
        for group in module.private_groups.iter().cloned().chain(visible) {
            let (mut sites, mut others) = (Sites::default(), BTreeSet::new());
            for predicate in group.iter().map(|id| &module.predicates[id]) {
                for (id, converted) in &predicate.clauses {
                    add_sites(program, module, worst, *id, &converted.clause, &mut sites);
                }
                let callees = predicate.goals().filter_map(|goal| module.private_callee(goal));
                others.extend(callees.filter_map(|callee| calls.helper_of.get(&callee)));
            }
            let number = match others.first() {
                None if sites.is_empty() => continue,
                Some(&only) if sites.is_empty() && others.len() == 1 => only,
                _ => module.predicates[&group[0]].rank + 1,
            };
            calls.helpers.entry(number).or_insert((sites, others));
            calls.helper_of.extend(group.iter().map(|&id| (id, number)));
        }
        calls
    }

    /// The goal that makes the predicate's calls.
    pub fn of(&self, id: PredicateId) -> Goal {
        self.helper_of.get(&id).map_or(TRUE, |&number| Goal::primitive(&helper_name(number), []))
    }

    /// Writes the helpers that `clauses` lead to.
    pub fn write<'c>(&self, clauses: impl Iterator<Item = &'c Clause>, listing: &mut Listing) {
        let goals = clauses.flat_map(Clause::goals);
        let number = |goal: &Goal| match goal {
            Goal::Primitive(name, _) => name.strip_prefix("$calls")?.parse().ok(),
            _ => None,
        };
        let (mut pending, mut used): (Vec<usize>, _) = (goals.filter_map(number).collect(), BTreeSet::new());
        while let Some(number) = pending.pop() {
            if used.insert(number) {
                pending.extend(&self.helpers[&number].1);
            }
        }
        for number in used {
            let ((sites, others), name) = (&self.helpers[&number], listing.atoms.intern(&helper_name(number)));
            sites.iter().for_each(|site| listing.add(name, site));
            let body = Goal::all(others.iter().map(|&other| Goal::primitive(&helper_name(other), [])));
            listing.add(name, &Clause { head: Vec::new(), guard: None, body });
        }
    }
}

/// Writes what the loader needs when the summary's assumptions fail, and the names that the clauses put
/// into terms, which tell what an unknown goal may call.
pub fn write_all_calls(module: &Module, listing: &mut Listing) {
    let mut sites = Sites::default();
    for (_, predicate) in module.in_order() {
        for part in predicate.goals().filter(|goal| module.private_callee(goal).is_none()) {
            if let Goal::Call(goal, callee, _) = part {
                let goal = if *callee == Callee::Reflective { goal.clone() } else { general(goal) };
                sites.insert(site(&goal, *callee, &[], &|_| false));
            }
        }
        let opened = predicate.clauses.iter().flat_map(|(_, converted)| &converted.opened);
        sites.extend(opened.map(|goal| site(goal, Callee::Reflective, &[], &|_| false)));
    }
    let name = listing.atoms.intern(ALL_CALLS);
    sites.iter().for_each(|site| listing.add(name, site));
    listing.add(name, &Clause { head: Vec::new(), guard: None, body: TRUE });
    let names: IndexSet<_, ahash::RandomState> =
        module.data().flat_map(Term::parts).filter_map(name_and_arity).map(|(name, _)| name).collect();
    let name = listing.atoms.intern("$names");
    for some in Vec::from_iter(names).chunks(100) {
        let head = vec![Term::list(some.iter().map(|&name| Term::Struct(name, Vec::new())).collect())];
        listing.add(name, &Clause { head, guard: None, body: TRUE });
    }
}
