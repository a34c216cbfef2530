//! What a comparison of terms, or the failure of a guard, tells about a state.

use smallvec::SmallVec;

use crate::domains::{Cell, DynState, Functor, Property, Term, Terms, Var, Work};
use crate::normaliser::{Code, Condition};

fn functor_of(state: &DynState, cell: Cell) -> Option<Functor> {
    match cell {
        Cell::Var(x) => state.functor(x),
        Cell::Functor(functor) => Some(functor),
        _ => None,
    }
}

pub(super) fn surely_identical(state: &DynState, x: Var, term: Term<'_>) -> bool {
    term.as_var() == Some(x)
        || state.functor(x).is_some_and(|own| own.arity == 0 && functor_of(state, term.root()) == Some(own))
}

fn surely_distinct(state: &DynState, x: Var, term: Term<'_>) -> bool {
    let is_bound = term.as_var().is_none_or(|y| state.knows(y, Property::Bound));
    state.functor(x).zip(functor_of(state, term.root())).is_some_and(|(a, b)| a != b)
        || is_bound && state.knows(x, Property::Free)
}

/// `x == term`: a unification that binds nothing.
pub(super) fn identical(state: &mut DynState, x: Var, term: Term<'_>, work: &mut Work) -> bool {
    let sides: SmallVec<[Cell; 8]> = [Cell::Var(x)].iter().chain(term.0).copied().collect();
    let facts = state.facts(Terms(&sides));
    let holds = match term.as_var() {
        _ if !facts.may_share(0, 1) => Terms(&sides).variables().all(|y| state.assume(y, Property::Ground, work)),
        Some(y) if facts.is_free(0) || facts.is_free(1) => {
            [x, y].into_iter().all(|z| state.assume(z, Property::Free, work))
        }
        Some(_) => true,
        None => state.assume(x, Property::Bound, work),
    };
    holds && state.unify(x, term, work)
}

/// Keeps the substitutions in which the conditions, run in order, may fail. That is none if each surely
/// succeeds, and if only one is in doubt it is the one that failed.
pub(super) fn refute(state: &mut DynState, code: &Code, conditions: &[Condition], work: &mut Work) -> bool {
    let mut doubtful = None;
    let mut bindings = SmallVec::<[(usize, [Option<Var>; 2]); 4]>::new();
    for (index, &condition) in conditions.iter().enumerate() {
        let free = |x| state.knows(x, Property::Free).then_some(x);
        let succeeds = match condition {
            Condition::Has(x, property) => state.knows(x, property),
            Condition::Identical(x, term) => surely_identical(state, x, code.term(term)),
            Condition::Distinct(x, term) => surely_distinct(state, x, code.term(term)),
            Condition::Compares(_) => false,
            Condition::Unifies(x, Cell::Functor(functor)) if state.functor(x) == Some(functor) => true,
            Condition::Unifies(x, cell) => {
                let unbound = [free(x), if let Cell::Var(y) = cell { free(y) } else { None }];
                bindings.extend((unbound != [None; 2]).then_some((index, unbound)));
                unbound != [None; 2]
            }
        };
        if !succeeds && doubtful.replace(condition).is_some() {
            return true;
        }
    }
    // Binding a variable surely succeeds, but it may decide the other conditions.
    for (index, unbound) in bindings {
        let is_harmless =
            conditions.len() == 1 || unbound.into_iter().flatten().any(|x| is_apart(state, code, x, index, conditions));
        if !is_harmless && doubtful.replace(conditions[index]).is_some() {
            return true;
        }
    }
    let is_unstable =
        |condition: &Condition| matches!(condition, Condition::Has(_, Property::Free) | Condition::Distinct(..));
    match doubtful {
        None => false,
        Some(Condition::Unifies(..)) if conditions.iter().any(is_unstable) => true,
        Some(unification @ Condition::Unifies(..)) => {
            code.variables_of(unification).all(|x| state.assume(x, Property::Bound, work))
        }
        Some(Condition::Has(x, property)) => match property {
            Property::Free => state.assume(x, Property::Bound, work),
            Property::Bound => state.assume(x, Property::Free, work),
            Property::Atomic if state.knows(x, Property::Bound) => state.assume(x, Property::Compound, work),
            Property::Compound if state.knows(x, Property::Bound) => state.assume(x, Property::Atomic, work),
            _ => true,
        },
        Some(Condition::Distinct(x, term)) => identical(state, x, code.term(term), work),
        Some(Condition::Compares(term)) => code.term(term).variables().all(|x| state.assume(x, Property::Ground, work)),
        Some(Condition::Identical(..)) => true,
    }
}

/// Whether `x` shares with no variable of the conditions other than the one at `index`.
fn is_apart(state: &DynState, code: &Code, x: Var, index: usize, conditions: &[Condition]) -> bool {
    let others = conditions.iter().enumerate().filter(|(other, _)| *other != index);
    let open =
        others.flat_map(|(_, &condition)| code.variables_of(condition)).filter(|&y| !state.knows(y, Property::Ground));
    let mut cells: SmallVec<[Cell; 8]> = [Cell::Var(x), Cell::Ground].into_iter().chain(open.map(Cell::Var)).collect();
    cells[1] = Cell::Opaque(cells.len() as u32 - 2);
    cells.len() == 2 || !state.facts(Terms(&cells)).may_share(0, 1)
}
