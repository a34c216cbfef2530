//! Holds what a state claims against a substitution.

use super::Verdict;
use super::heap::{Address, Heap};
use crate::domains::{Domain, Facts, Property, Var, VarSet};

pub const PROPERTIES: [Property; 5] =
    [Property::Ground, Property::Free, Property::Bound, Property::Atomic, Property::Compound];

pub fn require(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The rules that the fields of [`Facts`] state.
pub fn check_form(facts: &Facts, count: usize) -> Verdict {
    let Facts { nonground, nonlinear, free, bound, atomic, compound, groups, cliques, .. } = facts;
    let mut sets = [nonground, atomic, compound].into_iter().chain(groups).chain(cliques);
    let well_formed = sets.all(|set| set.iter().all(|x| (x as usize) < count))
        && [nonlinear, free, bound].iter().all(|set| set.is_subset(nonground))
        && !nonlinear.meets(free);
    require(well_formed, || format!("ill-formed for {count} terms: {facts:?}"))
}

pub fn check_facts(facts: &Facts, heap: &Heap, terms: &[Address]) -> Verdict {
    refute(facts, heap, terms).map_err(|claim| {
        let terms: Vec<String> = terms.iter().map(|&term| heap.show(term)).collect();
        format!("refuted: {claim}\n  by [{}]\n  in {facts:?}", terms.join(", "))
    })
}

fn refute(facts: &Facts, heap: &Heap, terms: &[Address]) -> Verdict {
    let mut groups: Vec<(Address, VarSet)> = Vec::new();
    for (i, &term) in (0..).zip(terms) {
        let variables = heap.variables(&[term], 2);
        for (name, refuted) in [
            ("ground", facts.is_ground(i) && !variables.is_empty()),
            ("linear", facts.is_linear(i) && variables.windows(2).any(|pair| pair[0] == pair[1])),
            ("free", facts.is_free(i) && !heap.has(term, Property::Free)),
            ("bound", facts.bound.contains(i) && !heap.has(term, Property::Bound)),
            ("atomic", facts.atomic.contains(i) && !heap.has(term, Property::Atomic)),
            ("compound", facts.compound.contains(i) && !heap.has(term, Property::Compound)),
        ] {
            require(!refuted, || format!("term {i} is {name}"))?;
        }
        for variable in variables {
            match groups.iter_mut().find(|(known, _)| *known == variable) {
                Some((_, group)) => group.extend([i]),
                None => groups.push((variable, VarSet::from_iter([i]))),
            }
        }
    }
    for (_, group) in groups {
        if facts.cliques.iter().any(|clique| group.is_subset(clique)) || facts.groups.contains(&group) {
            continue;
        }
        require(!facts.lists_groups, || format!("the group {group:?} does not occur"))?;
        for (i, j) in group.iter().flat_map(|i| group.iter().filter(move |&j| i < j).map(move |j| (i, j))) {
            require(facts.may_share(i, j), || format!("terms {i} and {j} are independent"))?;
        }
    }
    Ok(())
}

/// What `knows` and `functor` say of `x`, against each of its values.
pub fn check_variable<'a, D: Domain>(state: &D, x: Var, values: impl Iterator<Item = (&'a Heap, Address)>) -> Verdict {
    let known: Vec<Property> = PROPERTIES.into_iter().filter(|&property| state.knows(x, property)).collect();
    let functor = state.functor(x);
    for (heap, value) in values {
        for &property in &known {
            require(heap.has(value, property), || format!("refuted: X{x} is {property:?}\n  by {}", heap.show(value)))?;
        }
        require(functor.is_none() || functor == heap.open(value).map(|(functor, _)| functor), || {
            format!("refuted: X{x} has {functor:?}\n  by {}", heap.show(value))
        })?;
    }
    Ok(())
}
