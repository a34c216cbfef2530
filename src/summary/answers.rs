//! A predicate's answers, whatever the open predicates do (Besson and Jensen's Theorem 2).
//!
//! The clauses are first made purely logical: tests go, and an open goal binds its arguments to anything.
//! A logical predicate answers any call by unifying it with an answer to the most general call, so one
//! analysis from free arguments serves all callers. Its result is turned back into a goal.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::clause::{Callee, FAIL, Fresh, Goal, TRUE, Term};
use super::module::{Module, Predicate};
use super::states::WorstCase;
use super::write::Builder;
use crate::analysis::analyze_from;
use crate::builtins::{Binds, Flag, Need};
use crate::domains::{Facts, Var, VarSet};
use crate::interpreter::{Detail, State};
use crate::program::{Clause, ClauseId, Entries, Entry, Mode, PredicateId, Program};
use crate::syntax::deeper;
use crate::{AnalysisError, Options};

/// Arguments with more sharing groups than this among them keep only their groundness dependencies.
const MOST_GROUPS: usize = 8;
/// Among more arguments than this, a dependency has one premise.
const MOST_DEPENDENT: usize = 8;

pub type Answers = BTreeMap<PredicateId, State>;

/// Replaces the program's reducible clauses by logical ones, and analyses those.
pub fn analyze_answers(program: &mut Program, module: &Module, worst: &WorstCase) -> Result<Answers, AnalysisError> {
    for (id, converted) in module.predicates.values().flat_map(|predicate| &predicate.clauses) {
        let mut fresh = Fresh(program.clauses[*id].variable_count);
        let goals = converted.clause.guard.iter().chain([&converted.clause.body]);
        let body = logical(&Goal::And(goals.cloned().collect()), &mut |goal, callee, number| {
            let is_own = matches!(callee, Callee::Own(id) if module.predicates.contains_key(&id));
            let effect = match callee {
                _ if is_own => return Goal::Call(goal.clone(), callee, None),
                Callee::Pure | Callee::Impure => built_in(program, goal, &mut fresh),
                _ => Goal::bind(goal.variables().map(Term::Var).collect()),
            };
            // What holds after a goal of the source need not after a goal within it, but what held before does.
            let is_whole = is_source_goal(program, *id, goal, number);
            let Some(known) = worst.ground(program, *id, number, is_whole) else { return FAIL };
            Goal::all([effect, ground(goal.variables().filter(|x| known.contains(x)).map(Term::Var).collect())])
        });
        let mut builder =
            Builder { terms: Arc::make_mut(&mut program.terms), atoms: &mut program.atoms, qualifies: true };
        let body = Some(builder.goal(&body));
        let Clause { predicate, module, head, .. } = program.clauses[*id];
        program.clauses[*id] = Clause { predicate, module, head, body, variable_count: fresh.0, ..Clause::default() };
    }
    let calls = module.order.iter().map(|&id| Entry::uniform(program, id, Mode::Free, true)).collect();
    let options = Options { domain: "frs".into(), depth: Some(2), detail: Detail::Patterns, ..Options::default() };
    let outcome = analyze_from(program, &Entries::new(calls, Vec::new()), &options)?.outcome;
    let answer = |(id, predicate): (PredicateId, &Predicate)| {
        let is_general = |call: &Facts| call.free.len() == predicate.arity && call.pairs().is_empty();
        let general = outcome.patterns[id].iter().find(|pattern| is_general(&pattern.call));
        (id, general.map_or_else(|| outcome.success(id), |pattern| pattern.success.as_deref().cloned()))
    };
    Ok(module.in_order().map(answer).collect())
}

fn is_source_goal(program: &Program, clause: ClauseId, goal: &Term, number: Option<u32>) -> bool {
    let body = program.body(clause);
    number.and_then(|it| body.goal_at(it)).is_some_and(|id| Term::read(&program.terms, body[id].written) == *goal)
}

fn logical(goal: &Goal, call: &mut impl FnMut(&Term, Callee, Option<u32>) -> Goal) -> Goal {
    let mut inner = |goal| deeper(|| logical(goal, call));
    match goal {
        Goal::And(goals) => Goal::all(goals.iter().map(inner)),
        Goal::Or(goals) => Goal::any(goals.iter().map(inner)),
        Goal::If(goals) => Goal::any([Goal::all([inner(&goals[0]), inner(&goals[1])]), inner(&goals[2])]),
        Goal::Findall(_, _, list) => Goal::bind(vec![list.clone()]),
        Goal::Call(goal, callee, number) => call(goal, *callee, *number),
        other => other.clone(),
    }
}

pub fn ground(terms: Vec<Term>) -> Goal {
    match terms.iter().flat_map(Term::variables).map(Term::Var).collect::<Vec<_>>() {
        variables if variables.is_empty() => TRUE,
        variables => Goal::primitive("$ground", [Term::tuple(variables)]),
    }
}

/// A relation that holds of the arguments once the built-in has succeeded, and covers what it binds.
fn built_in(program: &Program, goal: &Term, fresh: &mut Fresh) -> Goal {
    let Term::Struct(name, arguments) = goal else { return Goal::bind(vec![goal.clone()]) };
    let Some(builtin) = program.builtin(*name, arguments.len() as u32) else { return Goal::bind(vec![goal.clone()]) };
    let other = fresh.variable();
    let linear = |term: &Term| Goal::primitive("$linear", [term.clone()]);
    let same = |term: &Term, parts: &[&Term]| {
        Goal::primitive("$same", [term.clone(), Term::tuple(parts.iter().copied().cloned().collect())])
    };
    let mut goals = match (builtin.name, &arguments[..]) {
        ("==", [left, right]) => return Goal::Unify(left.clone(), right.clone()),
        ("ground" | "atomic", [term]) => return ground(vec![term.clone()]),
        ("=.." | "msort", [left, right]) => {
            return Goal::all([linear(&other), same(left, &[&other]), same(right, &[&other])]);
        }
        ("functor", [term, rest @ ..]) if rest.len() == 2 => return Goal::all([linear(term), ground(rest.to_vec())]),
        ("arg", [index, term, argument]) => {
            return Goal::all([ground(vec![index.clone()]), linear(&other), same(term, &[argument, &other])]);
        }
        _ if builtin.model.is_some() => vec![Goal::bind(arguments.clone())],
        _ => Vec::new(),
    };
    let with = |wanted: &[Binds]| -> Vec<Term> {
        let pairs = arguments.iter().zip(&builtin.binds);
        pairs.filter(|(_, binds)| wanted.contains(binds)).map(|(argument, _)| argument.clone()).collect()
    };
    goals.extend(with(&[Binds::Linear]).iter().map(linear));
    goals.extend([Goal::bind(with(&[Binds::Any])), ground(with(&[Binds::Atomic, Binds::Ground]))]);
    if let [needs] = &builtin.needs[..] {
        let needed = needs.iter().filter(|(_, need)| *need == Need::Ground);
        goals.push(ground(needed.map(|&(position, _)| arguments[position].clone()).collect()));
    }
    goals.extend(builtin.has(Flag::Never).then_some(FAIL));
    Goal::all(goals)
}

/// Unifies the variables from 0 to `arity` with the answers that `state` describes.
pub fn answer_goal(state: &State, arity: usize, fresh: &mut Fresh) -> Goal {
    let Some(facts) = state else { return FAIL };

    let mut goals: Vec<Goal> =
        facts.atomic.iter().map(|position| Goal::primitive("$atomic", [Term::Var(position)])).collect();
    let others = (0..arity as Var).filter(|&x| facts.is_ground(x) && !facts.atomic.contains(x));
    goals.push(ground(others.map(Term::Var).collect()));
    let mut left = facts.nonground.clone();
    while let Some(first) = { left.iter().next() } {
        let mut members = VarSet::from_iter([first]);
        let sets = || facts.groups.iter().chain(&facts.cliques);
        while let Some(set) = sets().find(|set| set.meets(&members) && !set.is_subset(&members)) {
            members.union_with(set);
        }
        left.subtract(&members);
        let groups: Vec<&VarSet> = facts.groups.iter().filter(|group| group.meets(&members)).collect();
        if !facts.lists_groups || facts.cliques.iter().any(|clique| clique.meets(&members)) {
            goals.push(Goal::bind(members.iter().map(Term::Var).collect()));
        } else if groups.len() > MOST_GROUPS || members.is_subset(&facts.nonlinear) {
            goals.push(dependencies(&members, &groups));
        } else {
            goals.push(from_groups(facts, &members, &groups, fresh));
        }
    }
    Goal::all(goals)
}

/// Builds the arguments from one term for each sharing group, which holds the variables of that group.
fn from_groups(facts: &Facts, members: &VarSet, groups: &[&VarSet], fresh: &mut Fresh) -> Goal {
    let holders: Vec<Term> = groups.iter().map(|_| fresh.variable()).collect();
    let groups_of = |x: Var| (0..groups.len()).filter(move |&index| groups[index].contains(x));
    // The only group of a free argument is there in every answer, and has one variable.
    let is_sure = |index: usize| groups[index].iter().any(|x| facts.is_free(x) && groups_of(x).count() == 1);
    let unsure = (0..groups.len()).filter(|&index| !is_sure(index));
    let mut goals: Vec<Goal> = unsure.map(|index| Goal::primitive("$linear", [holders[index].clone()])).collect();
    for x in members.iter() {
        let own: Vec<usize> = groups_of(x).collect();
        let held = |indices: &[usize]| indices.iter().map(|&index| holders[index].clone()).collect::<Vec<_>>();
        let mut branches = Vec::new();
        if !facts.is_free(x) {
            let occurrences = if facts.is_linear(x) { held(&own) } else { held(&own.repeat(2)) };
            branches.push(Goal::primitive("$same", [Term::Var(x), Term::tuple(occurrences)]));
        }
        for &index in own.iter().filter(|_| !facts.is_bound(x)) {
            let absent: Vec<usize> = own.iter().copied().filter(|&other| other != index).collect();
            if !absent.iter().any(|&other| is_sure(other)) {
                branches.push(Goal::all([Goal::Unify(Term::Var(x), holders[index].clone()), ground(held(&absent))]));
            }
        }
        goals.push(Goal::any(branches));
    }
    Goal::all(goals)
}

/// Binds the arguments to anything, except that each has no variable beyond those of certain others.
fn dependencies(members: &VarSet, groups: &[&VarSet]) -> Goal {
    let all: Vec<Var> = members.iter().collect();
    let mut premises: Vec<VarSet> = if all.len() > MOST_DEPENDENT {
        all.iter().map(|&x| VarSet::from_iter([x])).collect()
    } else {
        let subset = |bits: u32| (0..).zip(&all).filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, &x)| x).collect();
        (1..1 << all.len()).map(subset).collect()
    };
    premises.sort_by_key(VarSet::len);
    let mut goals = vec![Goal::bind(all.iter().copied().map(Term::Var).collect())];
    for &x in &all {
        let mut found: Vec<&VarSet> = Vec::new();
        for premise in premises.iter().filter(|premise| !premise.contains(x)) {
            let covers = groups.iter().all(|group| !group.contains(x) || group.meets(premise));
            if covers && found.len() < 3 && !found.iter().any(|smaller| smaller.is_subset(premise)) {
                found.push(premise);
                let twice = premise.iter().chain(premise.iter()).map(Term::Var).collect();
                goals.push(Goal::primitive("$part", [Term::Var(x), Term::tuple(twice)]));
            }
        }
    }
    Goal::all(goals)
}
