//! A variable that every branch of a disjunction binds but one: `( a -> N = 1 ; b -> true ; N = 2 ), M is N + 1`.

use super::checker::Checker;
use super::site::Site;
use super::unit::Unit;
use crate::builtins::Flag;
use crate::domains::VarSet;
use crate::program::{Control, ControlId, GoalKind, PredicateId};
use crate::syntax::deeper;

/// A predicate whose clauses we do not have is taken not to return if its name has one of these.
const GIVING_UP: [&str; 7] = ["error", "throw", "raise", "abort", "halt", "die", "fail"];
/// How many calls deep a predicate is followed to see that it does not return.
const DEPTH: u32 = 3;

pub struct Omission<'a> {
    pub variable: u32,
    /// The last goal of the branch that does not have the variable.
    pub branch: Site<'a>,
    /// The first goal after the disjunction that has it.
    pub user: Site<'a>,
}

pub fn of<'a>(checker: &Checker<'a>, unit: &'a Unit<'a>) -> Vec<Omission<'a>> {
    let (body, mut found) = (unit.body, Vec::new());
    let nested = body.goals.iter().flat_map(|goal| goal.nested.iter().map(|it| it.1));
    let mut pending: Vec<ControlId> = body.root.into_iter().chain(nested).collect();
    while let Some(control) = pending.pop() {
        let parts = Vec::from_iter(body.conjuncts(control));
        for (index, &part) in parts.iter().enumerate() {
            let branches = branches(unit, part);
            if let [_, _, ..] = branches[..] {
                let user = |(variable, branch)| {
                    Some(Omission { variable, branch, user: first_user(unit, &parts[index + 1..], variable)? })
                };
                found.extend(left_out(checker, unit, &branches).into_iter().filter_map(user));
                pending.extend(branches.into_iter().flatten());
            } else {
                pending.extend(body[part].parts());
            }
        }
    }
    found
}

/// Those of a chain of disjunctions, each with its condition if it has one.
fn branches(unit: &Unit<'_>, mut control: ControlId) -> Vec<Vec<ControlId>> {
    let mut all = Vec::new();
    loop {
        let (branch, rest) = match unit.body[control] {
            Control::Or(first, second) => (vec![first], Some(second)),
            Control::If { condition, then, otherwise, .. } => (vec![condition, then], otherwise),
            _ => (vec![control], None),
        };
        all.push(branch);
        let Some(rest) = rest else { return all };
        control = rest;
    }
}

/// Each variable that is new in all the branches which return but one, with the last goal of that one.
fn left_out<'a>(checker: &Checker<'a>, unit: &'a Unit<'a>, branches: &[Vec<ControlId>]) -> Vec<(u32, Site<'a>)> {
    let terms = &unit.program.terms;
    let introduced = |branch: &Vec<ControlId>| {
        let sites = || branch.iter().flat_map(|&it| unit.body.leaves(it)).map(|id| Site { unit, id });
        let new = sites().flat_map(|site: Site<'a>| terms.variables(site.written).filter(move |&x| site.introduces(x)));
        Some((new.collect::<VarSet>(), sites().filter(|site| site.kind != GoalKind::Added).last()?))
    };
    let returning = branches.iter().filter(|branch| branch.iter().all(|&it| may_succeed(checker, unit, it, DEPTH)));
    let all: Vec<(VarSet, Site<'a>)> = returning.filter_map(introduced).collect();
    let candidates: VarSet = all.iter().take(2).flat_map(|it| it.0.iter()).collect();
    let omitter = |variable: u32| {
        let mut without = all.iter().filter(|it| !it.0.contains(variable));
        without.next().filter(|_| without.next().is_none()).map(|it| (variable, it.1))
    };
    candidates.iter().filter_map(omitter).collect()
}

/// The first goal among the conjuncts that has the variable, if it runs whenever they do.
fn first_user<'a>(unit: &'a Unit<'a>, conjuncts: &[ControlId], variable: u32) -> Option<Site<'a>> {
    let has_it = |id| Site { unit, id }.has_variable(variable);
    let part = *conjuncts.iter().find(|&&part| unit.body.leaves(part).any(has_it))?;
    unit.body.leaves(part).next().filter(|&id| has_it(id)).map(|id| Site { unit, id })
}

fn may_succeed(checker: &Checker<'_>, unit: &Unit<'_>, control: ControlId, depth: u32) -> bool {
    let inner = |control| deeper(|| may_succeed(checker, unit, control, depth));
    unit.body.conjuncts(control).all(|part| match unit.body[part] {
        Control::Goal(id) => {
            let site = Site { unit, id };
            let (name, program) = (checker.program.parts(site.term).0, checker.program);
            match site.predicate().filter(|&id| program.predicates[id].is_closed() && depth > 0) {
                Some(id) if !may_return(checker, id, depth - 1) => false,
                _ => !site.has(Flag::Never) && !GIVING_UP.iter().any(|word| name.contains(word)),
            }
        }
        Control::Or(first, second) => inner(first) || inner(second),
        Control::If { condition, then, otherwise, .. } => {
            inner(condition) && inner(then) || otherwise.is_some_and(inner)
        }
        Control::Guarded(guard, rest) => inner(guard) && inner(rest),
        Control::Not(_) | Control::And(..) | Control::Terminals => true,
    })
}

fn may_return(checker: &Checker<'_>, id: PredicateId, depth: u32) -> bool {
    checker.program.predicates[id].clauses.iter().any(|&it| checker.program.clauses[it].body.is_none())
        || checker.units_of(id).any(|unit| unit.body.root.is_none_or(|root| may_succeed(checker, unit, root, depth)))
}
