//! The fixpoint: for each call that the modes tell apart, a few patterns of types, each with its success.

use std::collections::BTreeSet;
use std::rc::Rc;

use ahash::{HashMap, HashSet};
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;

use super::clauses::{ClauseRun, Reads};
use super::course::Course;
use super::heap::Tables;
use super::lists::ListId;
use super::predicates::Predicates;
use super::signature::Signature;
use super::terms::Terms;
use super::{Answers, Modes, TypeList, Wanted};
use crate::builtins::{Flag, Primitive};
use crate::gather::Gather;
use crate::normaliser::{Address, Hazard, Mark, Normaliser, Op, Store};
use crate::solver::Unknown;
use crate::syntax::deeper;
use crate::types::{Limits, Type, Types};

define_index_type! { pub struct CallId = u32; }

/// For one call pattern of modes.
const MOST_PATTERNS: usize = 6;
/// So many ways through a clause are kept apart.
const MOST_HEAPS: usize = 4;
/// A pattern or a success that has grown this often keeps little more than kinds.
const MOST_GROWTHS: u8 = 8;
/// How far up the callers a recursion is looked for.
const LONGEST_RECURSION: usize = 24;
/// A call that is nested more deeply waits on the worklist.
const DEEPEST_NESTING: usize = 500;
/// A success that is no deeper than this, and has not grown, is kept as it is.
const DEEPEST_EXACT: u8 = 4;
/// The work allowed, in steps: at least, and for each instruction. Past it, less is told apart.
const LEAST_WORK: u64 = 1_000_000;
const WORK_FOR_INSTRUCTION: u64 = 20;
/// At so many times that work, the analysis gives up.
const OVERDRAFT: u64 = 6;

/// A call pattern of modes and types, or a store.
#[derive(Default)]
pub struct Call {
    /// `None` for a store and for a revisit.
    pub activation: Option<Unknown>,
    /// For a revisit, the call that it is of. Its `input` then has the types that the arguments get later.
    pub revisited: Option<CallId>,
    revisit: Option<CallId>,
    pub input: TypeList,
    /// That of its activation.
    pub signature: Rc<Signature>,
    pub success: Option<TypeList>,
    pub answers: Answers,
    /// How often its success or its answers have grown.
    pub version: u32,
    /// How often its input has grown, or that of the call which it revisits.
    pub input_version: u32,
    /// What each clause gave when it was last run. They are dropped when the input grows.
    pub runs: Vec<Option<ClauseRun>>,
    readers: SmallVec<[CallId; 2]>,
    /// The call and the address that first made it.
    made_at: Option<(CallId, Address)>,
    /// Another place has called it too.
    is_shared: bool,
    is_running: bool,
    input_growths: u8,
    success_growths: u8,
}

/// One call pattern of modes.
struct Activation {
    signature: Rc<Signature>,
    calls: SmallVec<[CallId; 2]>,
}

pub struct Solver<'s> {
    pub normaliser: &'s Normaliser<'s>,
    pub modes: &'s dyn Modes,
    pub tables: Tables,
    pub terms: Terms<'s>,
    pub predicates: Predicates,
    /// Some goal that is woken may have several answers.
    wakes: bool,
    /// A variable may be free and yet have a constraint, as after `dif/2`, so that binding it can fail.
    pub watches_free: bool,
    /// Some goal cuts the choice points of its callers, so that no set of alternatives is sure to have an answer.
    pub cuts: bool,
    /// Some goal suspends its callers, so that no clause's control is as it is written.
    pub jumps: bool,
    pub calls: IndexVec<CallId, Call>,
    /// By unknown, for those that have been called.
    activations: Vec<Option<Activation>>,
    signatures: HashSet<Rc<Signature>>,
    /// What the clause that is running has called.
    pub reads: Reads,
    /// By the types as they are passed, and as they are once the modes and the widening have applied.
    by_given: HashMap<(Unknown, ListId), Option<CallId>>,
    by_input: HashMap<(Unknown, ListId), CallId>,
    stores: HashMap<Store, CallId>,
    /// Those that must be evaluated again.
    unstable: BTreeSet<CallId>,
    nesting: usize,
    pub work: u64,
    allowance: u64,
    pub wanted: Wanted,
}

impl<'s> Solver<'s> {
    /// The call itself, or the one that it revisits.
    pub fn original(&self, id: CallId) -> CallId {
        self.calls[id].revisited.unwrap_or(id)
    }

    pub fn new(normaliser: &'s Normaliser<'s>, modes: &'s dyn Modes, wanted: Wanted) -> Self {
        let (tables, predicates, calls, signatures, reads, by_given, by_input, stores, unstable, nesting, work) =
            Default::default();
        let (terms, allowance) =
            (Terms::new(normaliser), LEAST_WORK + WORK_FOR_INSTRUCTION * normaliser.code().instructions.len() as u64);
        let builtins = normaliser.code().instructions.iter().filter_map(|it| match it.op {
            Op::Mark(Mark::Builtin { builtin, .. }) => Some(builtin),
            _ => None,
        });
        let builtins = Vec::from_iter(builtins);
        let calls_any = |flag| builtins.iter().any(|it| it.has(flag));
        let watches_free = builtins.iter().any(|it| it.primitive == Some(Primitive::Watch));
        let is_delaying = normaliser.assumptions().hazard > Hazard::None;
        let wakes = is_delaying && (calls_any(Flag::Wakes) || normaliser.program.predicates.iter().any(|it| it.delays));
        let (cuts, jumps) = (calls_any(Flag::Cuts), calls_any(Flag::Jumps));
        Solver {
            normaliser,
            modes,
            wakes,
            watches_free,
            cuts,
            jumps,
            tables,
            terms,
            predicates,
            calls,
            activations: Vec::new(),
            signatures,
            reads,
            by_given,
            by_input,
            stores,
            unstable,
            nesting,
            work,
            allowance,
            wanted,
        }
    }

    /// The course of a step that binds a variable for which a goal may wait.
    pub fn waking(&self) -> Course {
        if self.wakes { Course::unknown() } else { Course::failing() }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.allowance
    }

    pub fn has_given_up(&self) -> bool {
        self.work > OVERDRAFT * self.allowance
    }

    pub fn most_heaps(&self) -> usize {
        if self.is_exhausted() { 1 } else { MOST_HEAPS }
    }

    pub fn solve_root(&mut self, root: Unknown) -> Option<CallId> {
        let id = self.look_up(root, None, &[])?;
        self.settle(CallId::new(0));
        Some(id)
    }

    /// Evaluates the unstable calls from this one on, the latest first.
    fn settle(&mut self, first: CallId) {
        let mut bound = self.calls.next_idx();
        while let Some(&id) = self.unstable.range(first..bound).next_back().filter(|_| !self.has_given_up()) {
            bound = if self.calls[id].is_running { id } else { self.update(id) };
        }
    }

    /// Gives the id after the last call.
    fn update(&mut self, id: CallId) -> CallId {
        crate::cancellation::checkpoint();
        self.unstable.remove(&id);
        (self.calls[id].is_running, self.nesting) = (true, self.nesting + 1);
        let outer_reads = std::mem::take(&mut self.reads);
        let (success, answers) = deeper(|| self.evaluate(id));
        self.reads = outer_reads;
        (self.calls[id].is_running, self.nesting) = (false, self.nesting - 1);
        let success = success.zip(self.calls[self.original(id)].signature.success.as_ref());
        let success = success.and_then(|(own, modes)| met(&mut self.tables.types, &own, modes));
        self.raise(id, success.as_deref(), answers);
        self.calls.next_idx()
    }

    fn limits(&self, growths: u8) -> Limits {
        if growths >= MOST_GROWTHS || self.is_exhausted() { Limits::LEAST } else { Limits::USUAL }
    }

    fn raise(&mut self, id: CallId, success: Option<&[Type]>, answers: Answers) {
        let limits = self.limits(self.calls[id].success_growths);
        let (call, types) = (&mut self.calls[id], &mut self.tables.types);
        let mut has_grown = call.answers.include(answers);
        match (&mut call.success, success) {
            (Some(old), Some(new)) => {
                let is_wider = widen_all(types, old, new, limits);
                (call.success_growths, has_grown) =
                    (call.success_growths.saturating_add(is_wider.into()), has_grown || is_wider)
            }
            (old @ None, Some(new)) => {
                let kept =
                    |&it: &Type| if types.depth(it) > DEEPEST_EXACT { types.widen(it, Type::NONE, limits) } else { it };
                (*old, has_grown) = (Some(new.iter().map(kept).gather()), true)
            }
            _ => {}
        }
        if has_grown {
            call.version += 1;
            self.unstable.extend(call.readers.drain(..));
        }
    }

    /// The calls that the instruction makes with arguments of these types.
    pub fn call(&mut self, reader: CallId, address: Address, given: &[Type]) -> SmallVec<[CallId; 1]> {
        let caller = self.original(reader);
        let callees = self.calls[caller].activation.map(|it| self.modes.callees(it, address)).unwrap_or_default();
        let mut found = SmallVec::new();
        for id in callees {
            let Some(id) = self.look_up(id, Some((caller, address)), given) else { continue };
            self.read(reader, id);
            found.push(id);
        }
        found
    }

    /// A term that is changed in place is no instance of what it was.
    pub fn revisits_calls(&self) -> bool {
        !self.normaliser.assumptions().mutates() && !self.is_exhausted()
    }

    /// The success of the call, where its arguments later get these types.
    pub fn revisit(&mut self, reader: CallId, callee: CallId, later: &[Type]) -> Option<TypeList> {
        let id = self.calls[callee].revisit.unwrap_or_else(|| {
            let input = TypeList::from_elem(Type::NONE, later.len());
            self.calls.push(Call { revisited: Some(callee), input, ..Call::default() })
        });
        self.calls[callee].revisit = Some(id);
        self.widen_input(id, later);
        self.read(reader, id);
        self.calls[id].success.clone()
    }

    fn widen_input(&mut self, id: CallId, input: &[Type]) {
        let (limits, call) = (Limits { integers: 0, ..self.limits(self.calls[id].input_growths) }, &mut self.calls[id]);
        if widen_all(&mut self.tables.types, &mut call.input, input, limits) {
            call.input_growths = call.input_growths.saturating_add(1);
            for changed in call.revisit.into_iter().chain([id]) {
                self.unstable.insert(changed);
                self.calls[changed].runs.clear();
                self.calls[changed].input_version += 1;
            }
        }
    }

    /// Also settles the calls that it makes for the first time, so that the caller goes on from a final answer.
    fn solve(&mut self, id: CallId) {
        let first = if id + 1 == self.calls.next_idx() { id } else { self.calls.next_idx() };
        self.update(id);
        self.settle(first);
    }

    /// Gives the version that the reader sees.
    pub fn read(&mut self, reader: CallId, id: CallId) -> u32 {
        if self.unstable.contains(&id) && !self.calls[id].is_running && self.nesting < DEEPEST_NESTING {
            self.solve(id);
        }
        let call = &mut self.calls[id];
        if call.readers.last() != Some(&reader) {
            call.readers.push(reader);
        }
        let version = call.version;
        self.reads.push((id, version));
        version
    }

    fn look_up(&mut self, callee: Unknown, site: Option<(CallId, Address)>, given: &[Type]) -> Option<CallId> {
        let key = (callee, self.tables.lists.id(given));
        let id = self.by_given.get(&key).copied().unwrap_or_else(|| {
            let id = self.look_up_widened(callee, site, given);
            self.by_given.insert(key, id);
            id
        })?;
        self.calls[id].is_shared |= self.calls[id].made_at != site && site.is_some_and(|it| it.0 != id);
        Some(id)
    }

    fn activation(&mut self, id: Unknown) -> &mut Activation {
        self.activations.resize_with(self.activations.len().max(id as usize + 1), || None);
        self.activations[id as usize].get_or_insert_with(|| {
            let own = Signature::of(&mut self.tables.types, self.modes, id);
            let signature = self.signatures.get(&own).cloned().unwrap_or_else(|| own.into());
            self.signatures.insert(signature.clone());
            Activation { signature, calls: SmallVec::new() }
        })
    }

    fn look_up_widened(&mut self, callee: Unknown, site: Option<(CallId, Address)>, given: &[Type]) -> Option<CallId> {
        let (signature, types) = (self.activation(callee).signature.clone(), &mut self.tables.types);
        // The values of counters would only tell more calls apart.
        let limits = Limits { integers: 0, ..Limits::USUAL };
        let input: TypeList =
            met(types, given, &signature.call)?.iter().map(|&it| types.widen(it, Type::NONE, limits)).gather();
        let key = (callee, self.tables.lists.id(&input));
        self.by_input.get(&key).copied().or_else(|| {
            let id = self.admit(callee, site, &input);
            self.by_input.insert(key, id);
            Some(id)
        })
    }

    /// A call for an input that has not come up before: a new one, or one that is widened to cover it.
    fn admit(&mut self, callee: Unknown, site: Option<(CallId, Address)>, input: &[Type]) -> CallId {
        let (activation, calls) =
            (self.activations[callee as usize].as_ref().expect("it has been called"), &self.calls);
        let callers = std::iter::successors(site, |it| calls[it.0].made_at).map(|it| it.0);
        let mut recursions = callers.take(if activation.calls.is_empty() { 0 } else { LONGEST_RECURSION });
        let is_own = |&&id: &&CallId| calls[id].made_at == site && !calls[id].is_shared;
        let most = if self.is_exhausted() { 1 } else { MOST_PATTERNS };
        let old = (recursions.find(|&id| calls[id].activation == Some(callee)))
            .or_else(|| activation.calls.iter().find(is_own).copied())
            .or_else(|| {
                let types = &mut self.tables.types;
                let covers =
                    |&&id: &&CallId| input.iter().zip(&calls[id].input).all(|it| types.is_subset(*it.0, *it.1));
                let all = &activation.calls;
                (all.len() >= most).then(|| all.iter().find(covers).or(all.last()).copied())?
            });
        if let Some(id) = old {
            self.widen_input(id, input);
            return id;
        }
        let signature = activation.signature.clone();
        let id = self.calls.push(Call {
            activation: Some(callee),
            input: input.into(),
            made_at: site,
            answers: self.first_answers(callee),
            signature,
            ..Call::default()
        });
        self.activation(callee).calls.push(id);
        self.unstable.insert(id);
        id
    }

    fn store_id(&mut self, store: Store) -> CallId {
        let new = || self.calls.push(Call { answers: Answers::UNKNOWN, ..Call::default() });
        *self.stores.entry(store).or_insert_with(new)
    }

    pub fn store(&mut self, store: Store, terms: &[Type]) {
        let id = self.store_id(store);
        self.raise(id, Some(terms), Answers::UNKNOWN);
    }

    pub fn load(&mut self, reader: CallId, store: Store) -> CallId {
        let id = self.store_id(store);
        self.read(reader, id);
        id
    }
}

/// Says whether any has grown.
fn widen_all(types: &mut Types, old: &mut [Type], new: &[Type], limits: Limits) -> bool {
    let mut has_grown = false;
    for (old, &new) in old.iter_mut().zip(new) {
        if !types.is_subset(new, *old) {
            (*old, has_grown) = (types.widen(*old, new, limits), true);
        }
    }
    has_grown
}

/// `None` if some argument can have no term.
fn met(types: &mut Types, one: &[Type], other: &[Type]) -> Option<TypeList> {
    let both: TypeList = one.iter().zip(other).map(|(&one, &other)| types.meet(one, other)).gather();
    (!both.contains(&Type::NONE)).then_some(both)
}
