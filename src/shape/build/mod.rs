//! Clauses and their states to the equation dependence graph.
//!
//! A vertex stands for every term that a variable or an argument ever holds. The invariant: if a term that a live
//! variable holds has a cell at some path, then that cell's origin reaches the variable's vertex with that path's
//! `Put`s left over. A binding reaches every holder of the variable, because whoever hands over a term that has
//! variables also takes it back.

mod builtins;
mod calls;
mod closures;
mod code;
mod scope;
mod terms;

use ahash::{HashMap, HashSet};
use indexmap::IndexMap;
use smallvec::SmallVec;

use self::closures::OpenCall;
use self::scope::Scope;
use super::flows::{Class, Flows, Origin, Part, Symbol};
use crate::interpreter::{Call, ClauseStates, Outcome};
use crate::normaliser::{Assumptions, Hazard, Normaliser, Owner, ProcedureId, Settings, Store, Subject};
use crate::program::{ClauseId, Location, PredicateId, Program};
use crate::reachability::{Field, Graph, Label, Vertex};
use crate::syntax::{Arena, Atom, Span};

/// One argument of a predicate: what its callers hand over, and what its clauses make of it.
#[derive(Clone, Copy, Debug)]
struct Port {
    call: Vertex,
    exit: Vertex,
}

type Ports = SmallVec<[Port; 4]>;

/// The goal of the source at hand. While a model is built, it is the goal that calls the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Site {
    /// `None` in the clauses of a predicate that the source does not show.
    owner: Option<Owner>,
    predicate: Option<PredicateId>,
    goal: u32,
    location: Option<Location>,
    /// It runs while the program loads, which the analysis reports nothing of.
    is_loading: bool,
    is_in_model: bool,
}

impl Site {
    /// The clause, if the analysis speaks of it.
    fn clause(self) -> Option<ClauseId> {
        if let (Some(Owner::Clause(id)), false) = (self.owner, self.is_loading) { Some(id) } else { None }
    }
}

/// Walks the normaliser's code, in which built-ins, lambdas and asserts are already spelt out.
struct Builder<'a> {
    program: &'a Program,
    outcome: &'a Outcome,
    normaliser: Normaliser<'a>,
    /// What the analysis has found each goal to call.
    calls: HashMap<(Option<Owner>, Option<PredicateId>, u32), Vec<Call>>,
    graph: Graph,
    flows: Flows,
    /// Has no edge into it.
    nothing: Vertex,
    /// A model is built anew for each site, so that two uses of `append/3` do not mix their lists. Any other
    /// procedure is built once, and once more for the calls made while loading.
    procedures: IndexMap<(ProcedureId, Site), Ports, ahash::RandomState>,
    /// The predicates whose callers we cannot see.
    exposed: HashSet<PredicateId>,
    stores: IndexMap<Store, Ports, ahash::RandomState>,
    /// The terms that unknown code makes and may store, if there is such code.
    stored_elsewhere: Option<Vertex>,
    open_calls: Vec<OpenCall>,
    terms: Arena,
    site: Site,
    scope: Scope,
    /// The slot of each of the clause's named variables.
    named: Vec<u32>,
}

pub(super) fn build(program: &Program, outcome: &Outcome) -> (Graph, Flows) {
    let settings = Settings { reads_functors: true, keeps_terms: true, ..Settings::default() };
    // The flows are of code that follows more closures. What they have found is in the analysis's calls.
    let mut builder = Builder {
        program,
        outcome,
        normaliser: Normaliser::new(
            program,
            &program.entries,
            settings,
            Assumptions { flows: None, ..outcome.assumptions.clone() },
        ),
        calls: HashMap::default(),
        graph: Graph::default(),
        flows: Flows { is_void: outcome.assumptions.hazard >= Hazard::GroundMutation, ..Flows::default() },
        nothing: 0,
        procedures: IndexMap::default(),
        exposed: HashSet::default(),
        stores: IndexMap::default(),
        stored_elsewhere: None,
        open_calls: Vec::new(),
        terms: Arena::default(),
        site: Site::default(),
        scope: Scope::default(),
        named: Vec::new(),
    };
    builder.nothing = builder.vertex();
    if !builder.flows.is_void {
        builder.program();
    }
    (builder.graph, builder.flows)
}

impl<'a> Builder<'a> {
    fn program(&mut self) {
        let (entries, activations) = (&self.program.entries, &self.outcome.activations);
        for call in activations.all.indices().flat_map(|id| activations.calls_from(id)) {
            let (caller, clause) = (call.caller.activation, activations[call.caller].clauses.first());
            let owner = clause.map(|&id| Owner::Clause(id)).or(activations.entry(caller).map(Owner::Root));
            self.calls.entry((owner, activations[caller].predicate, call.goal)).or_default().push(call);
        }
        // Directives matter only through what they store.
        let count = if self.outcome.stores.is_empty() { entries.calls.len() } else { usize::MAX };
        for (index, entry) in entries.all().enumerate().take(count) {
            let (root, owner) = (self.normaliser.procedure(Subject::Root(index)), Some(Owner::Root(index)));
            let is_loading = index >= entries.calls.len();
            self.ports_of(root, Site { owner, location: entry.location, is_loading, ..Site::default() });
        }
        // What no entry leads to runs because a directive has left a goal behind.
        let callers = activations.callers(&|_| true);
        for id in activations.all.indices().filter(|&id| callers[id].is_empty() && activations.entry(id).is_none()) {
            let called = activations.calls_from(id).map(|call| call.callee).chain([id]);
            called.filter_map(|id| activations[id].predicate).for_each(|id| self.expose(id));
        }
        for id in self.program.predicates.indices().filter(|&id| !self.outcome.patterns[id].is_empty()) {
            let procedure = self.normaliser.procedure(Subject::Predicate(id, None));
            self.ports_of(procedure, Site::default());
        }
        let mut built = 0;
        for round in 0.. {
            while let Some((&(procedure, site), ports)) = self.procedures.get_index(built) {
                self.procedure(procedure, site, &ports.clone());
                built += 1;
            }
            if let Some(anything) = self.stored_elsewhere {
                self.stores.values().flatten().for_each(|port| self.graph.add_edge(anything, Label::Id, port.exit));
            }
            if !self.resolve_open_calls(round) {
                break;
            }
        }
    }

    fn begin(&mut self, site: Site) {
        (self.site, self.scope) = (site, Scope::default());
        self.terms.clear();
    }

    /// Those of the clause at hand, if the analysis speaks of it.
    fn states(&self) -> Option<&'a ClauseStates> {
        self.outcome.states_of(self.site.clause().filter(|_| !self.site.is_in_model)?)
    }

    fn index_in_states(&self, slot: u32) -> Option<u32> {
        self.named.iter().position(|&named| named == slot).map(|index| index as u32)
    }

    fn vertex(&mut self) -> Vertex {
        self.flows.made_at.push(SmallVec::new());
        self.graph.add_vertex()
    }

    fn new_ports(&mut self, count: usize) -> Ports {
        (0..count).map(|_| Port { call: self.vertex(), exit: self.vertex() }).collect()
    }

    fn flow(&mut self, from: Vertex, to: Vertex) {
        if from != self.nothing {
            self.graph.add_edge(from, Label::Id, to);
        }
    }

    fn field(&mut self, name: Atom, arity: usize, position: usize) -> Field {
        Field(self.flows.fields.insert_full((name, arity as u32, position as u32)).0 as u32)
    }

    /// Says that terms start at `vertex`. Without a span, it is the goal at hand that makes them.
    fn originate(&mut self, vertex: Vertex, symbol: Symbol, span: Option<Span>, parts: SmallVec<[Part; 2]>) {
        let span = span.filter(|&span| span != Span::default());
        let location = self.site.location.map(|own| Location { span: span.unwrap_or(own.span), ..own });
        let clause = self.site.clause();
        self.flows.made_at[vertex as usize].push(self.flows.origins.len() as u32);
        self.flows.origins.push(Origin { symbol, location, clause, parts });
        if symbol.is_unknown() {
            // Every part of an unknown term is one too.
            self.graph.add_edge(vertex, Label::Put(Field::ANY), vertex);
        }
    }

    /// The vertex of the terms of a class that the goal at hand makes.
    fn made(&mut self, class: Class) -> Vertex {
        let vertex = self.vertex();
        self.originate(vertex, Symbol::Class(class), None, SmallVec::new());
        vertex
    }
}
