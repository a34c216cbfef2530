//! The cache of evaluations: for a clause's code, a call pattern and the answers so far, what comes next.
//!
//! The solver takes the same steps with it as without, so the result is the same even where widening
//! makes it depend on their order.

use std::hash::{Hash, Hasher};

use ahash::AHashMap;
use indexmap::{IndexMap, IndexSet};
use xxhash_rust::xxh3::Xxh3Default;

use super::engine::Engine;

use super::segment::{NodeId, Segment, Waiting};
use crate::domains::{DynDomain, DynState};
use crate::normaliser::{Address, ClauseCode, Condition, Definition, Op, Target};

type PatternId = u32;

/// How much of what was not used this time is kept, as a multiple of what was.
const SPARE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
enum Origin {
    /// The start of a clause with this fingerprint.
    Start(u128),
    After(NodeId),
}

type Edge = (Origin, Option<PatternId>);

pub(super) struct Memo {
    patterns: IndexSet<DynState, ahash::RandomState>,
    /// A node comes after the one that it follows.
    nodes: IndexMap<Edge, Segment<PatternId>, ahash::RandomState>,
    used: Vec<bool>,
    loaded: usize,
    /// By a clause's address, for the current code.
    fingerprints: AHashMap<Address, u128>,
}

impl Memo {
    /// Bytes that do not decode count as none.
    pub fn from_bytes(bytes: &[u8], domain: DynDomain) -> Self {
        let decode = |(patterns, nodes): (Vec<&[u8]>, Vec<_>)| {
            Some((patterns.into_iter().map(domain.decode).collect::<Option<_>>()?, nodes))
        };
        let (patterns, nodes) = postcard::from_bytes(bytes).ok().and_then(decode).unwrap_or_default();
        let (used, loaded) = (vec![false; nodes.len()], nodes.len());
        Memo { patterns, nodes: nodes.into_iter().collect(), used, loaded, fingerprints: AHashMap::new() }
    }

    /// `None` if nothing was added.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        if self.nodes.len() == self.loaded {
            return None;
        }
        let keeps_all = self.nodes.len() <= (1 + SPARE) * self.used.iter().filter(|&&used| used).count();
        let mut patterns = IndexSet::<PatternId, ahash::RandomState>::default();
        let mut renumbered = vec![0; self.nodes.len()];
        let mut nodes = Vec::new();
        for (index, (&(origin, value), segment)) in
            self.nodes.iter().enumerate().filter(|&(index, _)| keeps_all || self.used[index])
        {
            let mut pattern = |&id: &PatternId| patterns.insert_full(id).0 as PatternId;
            let origin =
                if let Origin::After(node) = origin { Origin::After(renumbered[node as usize]) } else { origin };
            renumbered[index] = nodes.len() as NodeId;
            nodes.push(((origin, value.as_ref().map(&mut pattern)), segment.map(pattern)));
        }
        let patterns: Vec<_> = patterns.iter().map(|&id| self.patterns[id as usize].encode()).collect();
        postcard::to_stdvec(&(patterns, nodes)).ok()
    }

    /// To be called when the code is made anew.
    pub fn forget_addresses(&mut self) {
        self.fingerprints.clear();
    }

    fn intern(&mut self, pattern: &DynState) -> PatternId {
        self.patterns.get_index_of(pattern).unwrap_or_else(|| self.patterns.insert_full(pattern.clone()).0) as PatternId
    }

    /// As [`Engine::step`], and whether it had to run the code.
    pub fn step(&mut self, engine: &mut Engine, waiting: &mut Waiting, value: Option<&DynState>) -> (Segment, bool) {
        let Waiting { clause, node, frame, .. } = waiting;
        let start = clause.instructions.start;
        let first = || Origin::Start(*self.fingerprints.entry(start).or_insert_with(|| fingerprint(engine, clause)));
        let origin = node.map_or_else(first, Origin::After);
        let edge = (origin, value.map(|value| self.intern(value)));
        if let Some((index, _, segment)) = self.nodes.get_full(&edge) {
            (*node, *frame, self.used[index]) = (Some(index as NodeId), None, true);
            return (segment.map(|&id| self.patterns[id as usize].clone()), false);
        }
        if frame.is_none() {
            for value in self.values_up_to(*node) {
                engine.step(start, frame, value.map(|id| &self.patterns[id as usize]));
            }
        }
        let segment = engine.step(start, frame, value);
        let stored = segment.map(|pattern| self.intern(pattern));
        *node = Some(self.nodes.insert_full(edge, stored).0 as NodeId);
        self.used.push(true);
        (segment, true)
    }

    /// The call pattern and the answers that lead to a node.
    fn values_up_to(&self, node: Option<NodeId>) -> Vec<Option<PatternId>> {
        let edge = |node: NodeId| self.nodes.get_index(node as usize).map(|(edge, _)| *edge);
        let earlier = |&(origin, _): &Edge| if let Origin::After(node) = origin { edge(node) } else { None };
        let mut values: Vec<_> = std::iter::successors(node.and_then(edge), earlier).map(|(_, value)| value).collect();
        values.reverse();
        values
    }
}

/// Covers all that running the clause depends on. Which procedures it calls is no part of that.
fn fingerprint(engine: &mut Engine<'_>, clause: &ClauseCode) -> u128 {
    let mut hasher = Xxh3Default::new();
    let (normaliser, start, state) = (&mut engine.normaliser, clause.instructions.start, &mut hasher);
    for address in start..clause.instructions.end {
        let instruction = normaliser.code().instructions[address as usize];
        if let Op::Call(Target::Procedure(procedure), _) = instruction.op {
            engine.domain.reads_functors.then(|| normaliser.inspected_arguments(procedure)).hash(state);
        }
        let code = normaliser.code();
        (std::mem::discriminant(&instruction.op), &code[instruction.dead]).hash(state);
        match instruction.op {
            Op::Nothing | Op::Note(_) | Op::Mark(_) | Op::Fail | Op::Before | Op::After => {}
            Op::Define(x, definition) => {
                (x, std::mem::discriminant(&definition)).hash(state);
                match definition {
                    Definition::Term(cells) => code[cells].hash(state),
                    Definition::PartOf(whole) => state.write_u32(whole),
                    Definition::Free | Definition::Linear => {}
                }
            }
            Op::Unify(cells) | Op::MayShare(cells) | Op::Require(cells) | Op::Bind(cells) | Op::Exit(cells) => {
                code[cells].hash(state)
            }
            Op::Store(_, cells) | Op::Risk(_, cells) | Op::Probe(_, cells) | Op::Typed(_, cells) => {
                code[cells].hash(state)
            }
            Op::Identical(x, cells) | Op::Distinct(x, cells) => (x, &code[cells]).hash(state),
            Op::Assume(x, property) => (x, property).hash(state),
            Op::Proved(x, property, expected) => (x, property, expected).hash(state),
            Op::Copy { from, to } => (&code[from], &code[to]).hash(state),
            Op::Call(target, cells) => (std::mem::discriminant(&target), &code[cells]).hash(state),
            Op::Havoc(taints, spare) => (&code[taints], spare).hash(state),
            Op::SeemsFree(x) => x.hash(state),
            Op::Fork(target) => state.write_u32(target - start),
            Op::Jump(target, missing) => (target - start, &code[missing]).hash(state),
            Op::Refute(conditions) => {
                state.write_u32(conditions.len());
                for condition in &code[conditions] {
                    std::mem::discriminant(condition).hash(state);
                    match *condition {
                        Condition::Has(x, property) => (x, property).hash(state),
                        Condition::Unifies(x, cell) => (x, cell).hash(state),
                        Condition::Identical(x, cells) | Condition::Distinct(x, cells) => (x, &code[cells]).hash(state),
                        Condition::Compares(cells) => code[cells].hash(state),
                    }
                }
            }
        }
    }
    hasher.digest128()
}
