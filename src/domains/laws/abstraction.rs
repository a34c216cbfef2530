//! Patterns made with nothing but a domain's own operations.

use std::collections::BTreeMap;

use super::heap::{Address, Heap};
use crate::domains::{Cell, Domain, Term, Terms, Value, Var, Work};

pub fn cells(variables: impl IntoIterator<Item = Var>) -> Vec<Cell> {
    variables.into_iter().map(Cell::Var).collect()
}

/// The pattern that all terms fit.
pub fn top<D: Domain>(arity: Var, work: &mut Work) -> D {
    let mut state = D::unused();
    state.define(arity, Value::Any, work);
    (0..arity).for_each(|x| state.define(x, Value::PartOf(arity), work));
    state.project(Terms(&cells(0..arity)), work)
}

/// A pattern that `terms` fit.
pub fn pattern_of<D: Domain>(heap: &Heap, terms: &[Address], work: &mut Work) -> Result<D, String> {
    // Variables get a name, and so do compounds that are pointed to twice, which cuts every cycle.
    let mut references = BTreeMap::<Address, usize>::new();
    let inner = heap.subterms(terms, 1).into_iter().filter_map(|term| heap.open(term)).flat_map(|(_, inner)| inner);
    terms.iter().chain(inner).for_each(|&term| *references.entry(heap.resolve(term)).or_default() += 1);
    references.retain(|&term, count| heap.open(term).is_none_or(|(functor, _)| functor.arity > 0 && *count > 1));
    let names: BTreeMap<Address, Var> = references.into_keys().zip(0..).collect();

    let mut state = D::unused();
    names.values().for_each(|&x| state.define(x, Value::Free, work));
    for (&term, &x) in &names {
        if let Some((functor, arguments)) = heap.open(term) {
            let mut cells = vec![Cell::Functor(functor)];
            unfold(heap, arguments, &names, &mut cells);
            if !state.unify(x, Term(&cells), work) {
                return Err(format!("binding a free variable to {} failed", heap.show(term)));
            }
        }
    }
    let mut cells = Vec::new();
    unfold(heap, terms, &names, &mut cells);
    Ok(state.project(Terms(&cells), work))
}

fn unfold(heap: &Heap, terms: &[Address], names: &BTreeMap<Address, Var>, cells: &mut Vec<Cell>) {
    for &term in terms {
        if let Some(&x) = names.get(&heap.resolve(term)) {
            cells.push(Cell::Var(x));
        } else if let Some((functor, arguments)) = heap.open(term) {
            cells.push(Cell::Functor(functor));
            unfold(heap, arguments, names, cells);
        }
    }
}
