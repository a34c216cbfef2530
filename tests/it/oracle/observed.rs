//! What the variables looked like at each site, in the words of a report.

use std::collections::BTreeSet;

use super::ast::{Name, Program, Term};
use super::machine::{self, Answers, Heap, Outcome, Value};
use super::probes::{Probed, Site};
use super::types;

const MOST_TERMS: usize = 32;

/// A set of a site's variables, by their positions in [`Site::variables`].
pub type Mask = u128;

/// The variables of one site at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Snapshot {
    pub free: Mask,
    pub compound: Mask,
    /// A variable below a cycle occurs infinitely often, and so repeats.
    pub repeating: Mask,
    /// For each run-time variable, those that contain it. Sorted, and each once.
    pub groups: Vec<Mask>,
}

impl Snapshot {
    pub fn of(heap: &Heap, values: &[Value]) -> Snapshot {
        assert!(values.len() <= Mask::BITS as usize);
        let mut snapshot = Snapshot::default();
        let mut groups: Vec<(usize, Mask)> = Vec::new();
        for (position, &value) in values.iter().enumerate() {
            let bit = 1 << position;
            let mut occurs = |variable| match groups.iter_mut().find(|group| group.0 == variable) {
                Some((_, group)) if *group & bit != 0 => snapshot.repeating |= bit,
                Some((_, group)) => *group |= bit,
                None => groups.push((variable, bit)),
            };
            match value {
                Value::Var(variable) => {
                    occurs(variable);
                    snapshot.free |= bit;
                }
                Value::Compound(_) => {
                    each_occurrence(heap, value, &mut vec![0; heap.size()], &mut occurs);
                    snapshot.compound |= bit;
                }
                Value::Atom(_) | Value::Int(_) => {}
            }
        }
        snapshot.groups = groups.into_iter().map(|(_, group)| group).collect();
        snapshot.groups.sort_unstable();
        snapshot.groups.dedup();
        snapshot
    }

    pub fn nonground(&self) -> Mask {
        self.groups.iter().fold(0, |all, group| all | group)
    }
}

/// Enters each subterm at most twice, which is enough to tell one occurrence from many.
fn each_occurrence(heap: &Heap, value: Value, visits: &mut [u8], occurs: &mut impl FnMut(usize)) {
    match value {
        Value::Var(variable) => occurs(variable),
        Value::Compound(address) if visits[address] < 2 => {
            visits[address] += 1;
            for position in 1..heap.functor(address).1 + 1 {
                each_occurrence(heap, heap.argument(address, position), visits, occurs);
            }
        }
        _ => {}
    }
}

pub struct Observed {
    pub sites: Vec<Site>,
    /// For each site, the different snapshots taken there.
    pub snapshots: Vec<BTreeSet<Snapshot>>,
    /// The same for the words of `types`.
    pub words: Vec<BTreeSet<Vec<Name>>>,
    /// Only the machine shows these two. Of the terms, the first few are kept.
    pub terms: Vec<Vec<Vec<Term>>>,
    pub answers: Answers,
}

impl Observed {
    pub fn nothing(probed: &Probed) -> Observed {
        let (sites, count) = (probed.sites.clone(), probed.sites.len());
        let (snapshots, words, terms) =
            (vec![BTreeSet::new(); count], vec![BTreeSet::new(); count], vec![Vec::new(); count]);
        Observed { sites, snapshots, words, terms, answers: Answers::new() }
    }

    pub fn by_machine(program: &Program, queries: &[Term]) -> (Observed, Vec<Outcome>) {
        let probed = Probed::new(program);
        let mut observed = Observed::nothing(&probed);
        let (outcomes, answers) = machine::run_counting(&probed, queries, &mut |seen| {
            observed.snapshots[seen.site].insert(Snapshot::of(seen.heap, seen.values));
            observed.words[seen.site].insert(seen.values.iter().map(|&it| types::word(seen.heap, it)).collect());
            if observed.terms[seen.site].len() < MOST_TERMS {
                observed.terms[seen.site].push(seen.values.iter().map(|&it| types::sketch(seen.heap, it, 0)).collect());
            }
        });
        (Observed { answers, ..observed }, outcomes)
    }
}
