//! The table of calls, which both constraint systems are built over.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::allowance::{Account, Allowance};
use super::configuration::{Configuration, Context};
use super::patterns::{Interned, Patterns};
use crate::domains::{DynDomain, DynState, Functor, Projection, Property, Terms, Work};
use crate::normaliser::{
    Address, Assumptions, FlowUse, Hazard, Normaliser, Note, Op, ProcedureId, Site, Store, Subject, Target,
};
use crate::program::PredicateId;
use crate::solver::Unknown;
use crate::syntax::Atom;

const MOST_COARSE_PATTERNS: u32 = 16;
/// An attempt that will be made again goes on for so many more unknowns, to find more that it has assumed wrongly.
const SEARCHED_FOR_SITES: usize = 500;

/// An unknown of the constraint system.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// The success of a call.
    Call(ProcedureId, Interned),
    /// The success of all the calls that have a tag in common.
    Merged(ProcedureId, Tag),
    /// The call pattern of a [`Key::Merged`].
    Input(Unknown),
    Store(Store),
    /// The states of a call's clause at an address.
    Point(Unknown, Address),
    /// A call that is run only as far as the demand of this number needs, and so has no answers.
    Demand(u32, ProcedureId, Interned),
    /// A call that is not run.
    Nothing,
}

impl Key {
    pub fn pattern(&self) -> Option<&Interned> {
        match self {
            Key::Call(_, pattern) | Key::Demand(_, _, pattern) => Some(pattern),
            _ => None,
        }
    }
}

pub(super) type Tag = Box<[u32]>;

/// The unknowns met so far, the code that their constraints run, and what running it has noted.
pub(super) struct Engine<'p> {
    pub domain: DynDomain,
    pub normaliser: Normaliser<'p>,
    pub table: IndexSet<Key, ahash::RandomState>,
    pub patterns: Patterns,
    pub work: Work,
    pub notes: BTreeSet<(Unknown, Address, Note)>,
    /// The worst hazard met so far.
    pub hazard: Hazard,
    /// What was asserted, and is called as if it were static or undefined.
    asserted: BTreeSet<(Atom, u32)>,
    /// Something has been met that flows would help with, and those have not been tried.
    lacks_flows: bool,
    /// The sites that were reached though the flows have not followed them.
    unconfirmed: ahash::HashSet<Site>,
    /// The size of the table at which an attempt that will be made again ends.
    last_unknown: usize,
    context: Context,
    /// Past this [weight](Self::weight) of patterns for one procedure, calls with the same modes are merged.
    pub most_patterns: u32,
    pattern_counts: Vec<u32>,
    coarse_counts: ahash::HashMap<ProcedureId, u32>,
    pub has_merged: bool,
    pub allowance: Allowance,
    /// The calls that were given up, each with the coarse call that stands in for it.
    pub stand_ins: BTreeMap<Unknown, Unknown>,
    /// The solution is only being checked, so that no work is counted and no call given up.
    pub is_checking: bool,
    /// How often a clause was started or taken up again.
    pub evaluations: u64,
}

/// The functor of a goal to dispatch on, and the call pattern. Reading a store takes none.
pub(super) type Callee<P> = (Option<Functor>, Option<P>);

/// Where a call is looked up, and what it must first add to a merged call pattern.
pub(super) struct Lookup {
    pub unknown: Unknown,
    pub input: Option<(Unknown, Interned)>,
}

impl<'p> Engine<'p> {
    pub fn new(normaliser: Normaliser<'p>, configuration: &Configuration) -> Self {
        // With sets of answers, merging calls would make the result depend on the solver.
        let most_patterns = u32::try_from(configuration.work.budget).ok().filter(|_| !configuration.oldt);
        Engine {
            domain: configuration.domain,
            hazard: normaliser.assumptions().hazard,
            asserted: normaliser.assumptions().asserted.clone(),
            allowance: Allowance::new(normaliser.program, &configuration.work, !configuration.oldt),
            normaliser,
            table: IndexSet::default(),
            patterns: Patterns::default(),
            work: configuration.work.clone(),
            notes: BTreeSet::new(),
            lacks_flows: false,
            unconfirmed: Default::default(),
            last_unknown: usize::MAX,
            context: configuration.context,
            most_patterns: most_patterns.unwrap_or(u32::MAX),
            pattern_counts: Vec::new(),
            coarse_counts: Default::default(),
            has_merged: false,
            stand_ins: BTreeMap::new(),
            is_checking: false,
            evaluations: 0,
        }
    }

    /// A procedure for each entry, then for each directive.
    pub fn roots(&mut self) -> Vec<ProcedureId> {
        let count = self.normaliser.entries.all().count();
        (0..count).map(|index| self.normaliser.procedure(Subject::Root(index))).collect()
    }

    pub fn unknown(&mut self, key: Key) -> Unknown {
        self.table.insert_full(key).0 as Unknown
    }

    pub fn call(&mut self, procedure: ProcedureId, pattern: DynState) -> Unknown {
        let pattern = self.patterns.intern(pattern);
        self.unknown(Key::Call(procedure, pattern))
    }

    pub fn key(&self, x: Unknown) -> &Key {
        &self.table[x as usize]
    }

    /// The unknown that holds the call pattern of a [`Key::Merged`].
    pub fn input_of(&self, merged: Unknown) -> Unknown {
        self.table.get_index_of(&Key::Input(merged)).expect("the two are made together") as Unknown
    }

    pub fn procedure_of(&self, x: Unknown) -> Option<ProcedureId> {
        match *self.key(x) {
            Key::Call(procedure, _) | Key::Merged(procedure, _) | Key::Demand(_, procedure, _) => Some(procedure),
            _ => None,
        }
    }

    /// For the trace.
    pub fn describe(&self, x: Unknown) -> String {
        let predicate = self.predicate_of(x);
        let name = predicate.map_or_else(|| format!("#{x}"), |predicate| self.normaliser.program.indicator(predicate));
        match self.key(x) {
            Key::Call(_, pattern) => name + &self.describe_pattern(x, Some(pattern)),
            _ => name,
        }
    }

    pub fn describe_pattern(&self, x: Unknown, pattern: Option<&Interned>) -> String {
        let arity = self.procedure_of(x).map_or(0, |procedure| self.normaliser.arity_of(procedure));
        let mode = |position| match pattern {
            Some(pattern) if pattern.knows(position, Property::Ground) => "ground",
            Some(pattern) if pattern.knows(position, Property::Free) => "free",
            _ => "any",
        };
        format!("({})", (0..arity).map(mode).collect::<Vec<_>>().join(","))
    }

    pub fn predicate_of(&self, x: Unknown) -> Option<PredicateId> {
        self.normaliser.predicate_of(self.procedure_of(x)?)
    }

    /// The code was made on assumptions that the program has turned out to break.
    pub fn is_unsound(&self) -> bool {
        self.hazard > self.normaliser.assumptions().hazard || self.lacks_flows || self.table.len() > self.last_unknown
    }

    /// What to assume in the next attempt, if this one assumed too little.
    pub fn better_assumptions(&self) -> Option<Assumptions> {
        let assumed = self.normaliser.assumptions();
        if self.lacks_flows {
            // Without flows, the hazards that were met need not be real.
            return Some(Assumptions {
                asserted: assumed.asserted.clone(),
                flow_use: FlowUse::Wanted,
                ..Assumptions::default()
            });
        }
        if !self.unconfirmed.is_empty() && self.hazard <= assumed.hazard {
            let (confirmed, rounds) = (&assumed.confirmed | &self.unconfirmed, assumed.rounds + 1);
            return Some(Assumptions {
                asserted: self.asserted.clone(),
                hazard: self.hazard,
                confirmed,
                rounds,
                flow_use: FlowUse::Wanted,
                ..Assumptions::default()
            });
        }
        if self.asserted != assumed.asserted {
            // Taking these for unknown predicates may have led to hazards that are not there. Finding out takes
            // several more attempts, which a program that has spent its allowance does not get.
            let hazard = if self.allowance.is_any_exhausted() { self.hazard } else { Hazard::None };
            return Some(Assumptions { asserted: self.asserted.clone(), hazard, flows: None, ..assumed.clone() });
        }
        self.is_unsound().then(|| Assumptions { hazard: self.hazard, ..assumed.clone() })
    }

    pub fn note(&mut self, owner: Unknown, address: Address, note: Note) {
        self.lacks_flows |= matches!(note, Note::LacksFlows | Note::Hazard(_))
            && self.normaliser.assumptions().flow_use == FlowUse::Untried;
        match note {
            Note::Hazard(hazard) => self.hazard = self.hazard.max(hazard),
            Note::Unconfirmed if let Some(procedure) = self.procedure_of(owner) => {
                self.last_unknown = self.last_unknown.min(self.table.len() + SEARCHED_FOR_SITES);
                self.unconfirmed.extend(self.normaliser.dispatch_of(procedure).site)
            }
            Note::Asserts(name, arity) if self.asserted.insert((name, arity)) => {
                // Doubling the table first keeps all such attempts together as cheap as the last one.
                self.last_unknown = self.last_unknown.min(2 * self.table.len() + SEARCHED_FOR_SITES);
            }
            _ => {}
        }
        self.notes.insert((owner, address, note));
    }

    /// An entry with several arguments that are neither ground nor free costs far more, and counts as more.
    pub fn weight(&self, x: Unknown) -> u32 {
        let Some((procedure, pattern)) = self.procedure_of(x).zip(self.key(x).pattern()) else { return 0 };
        let is_vague =
            |&position: &u32| !pattern.knows(position, Property::Ground) && !pattern.knows(position, Property::Free);
        (0..self.normaliser.arity_of(procedure)).filter(is_vague).take(2).count().max(1) as u32
    }

    /// What the call at the address runs, or else the store that it reads.
    pub fn callee(&mut self, address: Address, functor: Option<Functor>) -> Result<ProcedureId, Store> {
        match self.normaliser.code().instructions[address as usize].op {
            Op::Call(Target::Procedure(procedure), _) => Ok(procedure),
            Op::Call(Target::Dispatch(procedure), _) => Ok(self.normaliser.dispatched(procedure, functor)),
            Op::Call(Target::Store(store), _) => Err(store),
            _ => unreachable!("evaluations stop only at calls"),
        }
    }

    fn account(&self, procedure: ProcedureId) -> Account {
        self.normaliser.predicate_of(procedure).map_or(Account::Other(procedure.index()), Account::Predicate)
    }

    pub fn is_coarse(&self, x: Unknown) -> bool {
        self.key(x).pattern().is_some_and(|pattern| pattern.is_coarse())
    }

    pub fn spend(&mut self, x: Unknown, cost: u64) {
        if let Some(procedure) = self.procedure_of(x).filter(|_| !self.is_checking && !self.is_coarse(x)) {
            self.allowance.spend(self.normaliser.program, self.account(procedure), cost);
        }
    }

    /// The coarse call that takes the place of `x`, if the work allowed for its component is spent.
    pub fn stand_in(&mut self, x: Unknown) -> Option<Unknown> {
        if !self.allowance.is_any_exhausted() || self.is_checking || self.stand_ins.contains_key(&x) {
            return self.stand_ins.get(&x).copied();
        }
        let procedure =
            self.procedure_of(x).filter(|&it| !self.is_coarse(x) && self.allowance.is_exhausted(self.account(it)))?;
        let (arity, coarse) = (self.normaliser.arity_of(procedure), DynDomain::coarse());
        let pattern = match self.key(x) {
            Key::Merged(_, modes) => {
                coarse.with_ground((0..arity as usize).map(|x| self.context == Context::Pattern && modes[x] & 1 == 1))
            }
            key => coarse.ground_part(key.pattern()?, arity),
        };
        let stand_in = self.coarse_call(procedure, pattern);
        let start = self.normaliser.written_clauses(procedure).first()?.instructions.start;
        self.note(stand_in, start, Note::Exhausted);
        self.stand_ins.insert(x, stand_in);
        self.has_merged = true;
        Some(stand_in)
    }

    /// A call that is told apart only by its ground and new arguments, and past so many patterns not even by those.
    fn coarse_call(&mut self, procedure: ProcedureId, pattern: DynState) -> Unknown {
        let (arity, key) = (self.normaliser.arity_of(procedure), Key::Call(procedure, self.patterns.intern(pattern)));
        let count = self.coarse_counts.entry(procedure).or_default();
        if !self.table.contains(&key) && *count >= MOST_COARSE_PATTERNS {
            return self.call(procedure, DynDomain::coarse().with_ground((0..arity).map(|_| false)));
        }
        *count += u32::from(!self.table.contains(&key));
        self.unknown(key)
    }

    pub fn look_up(&mut self, caller: Unknown, address: Address, (functor, pattern): Callee<DynState>) -> Lookup {
        let procedure = match self.callee(address, functor) {
            Ok(procedure) => procedure,
            Err(store) => return Lookup { unknown: self.unknown(Key::Store(store)), input: None },
        };
        let (pattern, arity) =
            (pattern.unwrap_or_else(self.domain.unused), |this: &Self| this.normaliser.arity_of(procedure));
        let coarse = |this: &mut Self, pattern: &DynState| {
            let pattern = DynDomain::coarse().ground_part(pattern, arity(this));
            Lookup { unknown: this.coarse_call(procedure, pattern), input: None }
        };
        let is_exhausted = self.allowance.is_exhausted(self.account(procedure));
        // Without flows, a program that is this costly has little to gain from the main domain.
        let pattern = match pattern.is_coarse() {
            true if is_exhausted
                || self.normaliser.assumptions().flows.is_none()
                || self.context != Context::Pattern =>
            {
                return coarse(self, &pattern);
            }
            true => self.domain.ground_part(&pattern, arity(self)),
            false => pattern,
        };
        let key = Key::Call(procedure, self.patterns.intern(pattern));
        if self.pattern_counts.len() <= procedure.index() {
            self.pattern_counts.resize(procedure.index() + 1, 0);
        }
        let has_room = self.pattern_counts[procedure.index()] < self.most_patterns;
        if self.context == Context::Pattern && has_room && !is_exhausted {
            let (unknown, is_new) = self.table.insert_full(key);
            if is_new {
                self.pattern_counts[procedure.index()] += self.weight(unknown as Unknown);
            }
            return Lookup { unknown: unknown as Unknown, input: None };
        } else if let Some(unknown) = self.table.get_index_of(&key) {
            return Lookup { unknown: unknown as Unknown, input: None };
        }
        let Key::Call(_, pattern) = key else { unreachable!("it was made above") };
        if is_exhausted && self.context == Context::Pattern && has_room {
            return coarse(self, &pattern);
        }
        let tag = match (self.context, self.key(caller)) {
            (Context::CallSites(length), Key::Merged(_, sites)) => {
                [address].iter().chain(sites).copied().take(length as usize).collect()
            }
            (Context::CallSites(length), _) => [address].into_iter().take(length as usize).collect(),
            (Context::Pattern, _) => {
                self.has_merged = true;
                self.note(caller, address, Note::Widened);
                let mode =
                    |x| u32::from(pattern.knows(x, Property::Ground)) + 2 * u32::from(pattern.knows(x, Property::Free));
                (0..self.normaliser.arity_of(procedure)).map(mode).collect()
            }
        };
        let unknown = self.unknown(Key::Merged(procedure, tag));
        Lookup { unknown, input: Some((self.unknown(Key::Input(unknown)), pattern)) }
    }
}

pub fn call_pattern(state: &DynState, arguments: Terms<'_>, inspected: Option<u64>, work: &mut Work) -> DynState {
    work.projection = inspected.map_or(Projection::Precise, |inspected| Projection::Call { inspected });
    let pattern = state.project(arguments, work);
    work.projection = Projection::Precise;
    pattern
}
