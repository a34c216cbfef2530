//! The laws of `join`, as far as they hold with widening, and of storing a state.

use std::hash::BuildHasher;

use super::Verdict;
use super::abstraction::cells;
use super::claims::require;
use super::random::{PAIR, WRAP, push_term, show};
use super::run::Run;
use crate::domains::{Cell, Domain, Terms, Value, Var, Work};

const ARITY: Var = 3;
const LONGEST_CHAIN: usize = 200;

/// Checks three states of one clause, three patterns, and a chain.
pub fn check<D: Domain>(run: &mut Run) -> Verdict {
    let start = run.clause::<D>()?;
    let (mut states, mut patterns) = (Vec::new(), Vec::new());
    for _ in 0..3 {
        run.note(|| "from the end of the first part:".into());
        let mut point = start.clone();
        run.steps(&mut point, 2)?;
        let mut arguments = Vec::new();
        (0..ARITY).for_each(|_| push_term(&mut run.rng, &point.variables, 1, &mut arguments));
        patterns.push(point.state.project(Terms(&arguments), &mut run.work));
        states.push(point.state);
    }
    for three in [&states, &patterns] {
        run.note(|| format!("a = {:?}\nb = {:?}\nc = {:?}", three[0], three[1], three[2]));
        three.iter().try_for_each(check_storage)?;
        check_joins(&three[0], &three[1], &three[2], &run.work)?;
    }
    let first = run.pattern::<D>(ARITY as usize)?;
    check_chain(first, run)
}

fn check_storage<D: Domain>(state: &D) -> Verdict {
    let bytes = postcard::to_stdvec(state).map_err(|error| error.to_string())?;
    let loaded: D = postcard::from_bytes(&bytes).map_err(|error| error.to_string())?;
    let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
    require(loaded == *state && hasher.hash_one(&loaded) == hasher.hash_one(state), || {
        format!("{state:?} was stored, and came back as {loaded:?}")
    })
}

fn covers<D: Domain>(larger: &D, smaller: &D, work: &Work) -> bool {
    !larger.clone().join(smaller, &mut work.clone())
}

fn joined<D: Domain>(left: &D, right: &D, work: &mut Work) -> Result<D, String> {
    let mut join = left.clone();
    let changed = join.join(right, work);
    require(left.covers(right, &mut work.clone()) != changed, || {
        format!("`covers` and `join` differ on {left:?} and {right:?}")
    })?;
    let fault = |law: &str| format!("{law}: joining {left:?} and {right:?} gave {join:?}");
    require(changed == (join != *left), || fault(&format!("join returned {changed}")))?;
    require(covers(&join, left, work) && covers(&join, right, work), || fault("no upper bound"))?;
    Ok(join)
}

fn check_joins<D: Domain>(a: &D, b: &D, c: &D, limits: &Work) -> Verdict {
    let work = &mut Work { widened: false, ..limits.clone() };
    // `best` lets Pos go, with no word of widening, on states that are large for their budget.
    if work.budget == Work::default().budget {
        work.budget = 1024;
    }
    require(joined(a, a, work)? == *a, || "a + a is not a".into())?;
    let (ab, ba, bc) = (joined(a, b, work)?, joined(b, a, work)?, joined(b, c, work)?);
    let (ab_c, a_bc) = (joined(&ab, c, work)?, joined(a, &bc, work)?);
    for (law, left, right) in [("a + b is not b + a", ab, ba), ("(a + b) + c is not a + (b + c)", ab_c, a_bc)] {
        let alike = work.widened || (covers(&left, &right, work) && covers(&right, &left, work));
        require(alike, || format!("{law}: {left:?} and {right:?}"))?;
    }
    Ok(())
}

/// Solves a recursive clause whose answers grow for ever.
fn check_chain<D: Domain>(mut success: D, run: &mut Run) -> Verdict {
    let variables: Vec<Var> = (0..=ARITY).collect();
    let mut head = vec![Cell::Functor(PAIR), Cell::Var(ARITY), Cell::Functor(WRAP), Cell::Var(0)];
    (1..ARITY).for_each(|_| push_term(&mut run.rng, &variables, 2, &mut head));
    run.note(|| format!("chain from {success:?} through {:?}", show(Terms(&head))));
    for _ in 0..LONGEST_CHAIN {
        let mut state = D::unused();
        variables.iter().for_each(|&x| state.define(x, Value::Free, &mut run.work));
        let loaded = state.extend(Terms(&cells(0..ARITY)), &success, &mut run.work);
        require(loaded, || format!("free variables do not fit {success:?}"))?;
        if !success.join(&state.project(Terms(&head), &mut run.work), &mut run.work) {
            return Ok(());
        }
    }
    Err(format!("the chain has not ended at {success:?}"))
}
