//! Clauses and their states to the equation dependence graph.
//!
//! A vertex stands for every term that a variable or an argument ever holds. The invariant: if a term that a live
//! variable holds has a cell at some path, then that cell's origin reaches the variable's vertex with that path's
//! `Put`s left over. A binding reaches every holder of the variable, because whoever hands over a term that has
//! variables also takes it back.

mod body;
mod builtins;
mod closures;
mod goals;
mod models;
mod predicates;
mod scope;
mod store;
mod terms;

use ahash::{HashMap, HashSet};
use smallvec::SmallVec;

use self::closures::OpenCall;
use self::scope::Scope;
use self::store::Store;
use super::calls::{Calls, Owner};
use super::flows::{Class, Flows, Origin, Part, Symbol};
use crate::interpreter::Outcome;
use crate::normaliser::Hazard;
use crate::program::{Entry, EntryKind, Location, Mode, PredicateId, Program};
use crate::reachability::{Field, Graph, Label, Vertex};
use crate::syntax::{Atom, Node, Span, TermId, Terms};

type Arguments = SmallVec<[TermId; 8]>;

/// One argument of a predicate: what its callers hand over, and what its clauses make of it.
#[derive(Clone, Copy, Debug)]
struct Port {
    call: Vertex,
    exit: Vertex,
}

type Ports = SmallVec<[Port; 4]>;

/// The goal at hand.
#[derive(Clone, Copy, Debug)]
struct Site {
    owner: Owner,
    goal: u32,
    location: Option<Location>,
}

struct Builder<'a> {
    program: &'a Program,
    outcome: &'a Outcome,
    calls: &'a Calls,
    graph: Graph,
    flows: Flows,
    /// Has no edge into it.
    nothing: Vertex,
    /// Each predicate has a second copy, built without states, for the calls made while loading.
    ports: HashMap<(PredicateId, bool), Ports>,
    unbuilt: Vec<(PredicateId, bool)>,
    /// The predicates whose callers we cannot see.
    exposed: HashSet<PredicateId>,
    store: Store,
    open_calls: Vec<OpenCall>,
    terms: Terms,
    site: Site,
    scope: Scope,
    variable_count: u32,
    /// By variable of the clause: its index in the states.
    named: Vec<Option<u32>>,
    expansion: goals::Expansion,
}

pub(super) fn build(program: &Program, outcome: &Outcome, calls: &Calls) -> (Graph, Flows) {
    let mut builder = Builder {
        program,
        outcome,
        calls,
        graph: Graph::default(),
        flows: Flows { is_void: outcome.hazard >= Hazard::GroundMutation, ..Flows::default() },
        nothing: 0,
        ports: HashMap::default(),
        unbuilt: Vec::new(),
        exposed: HashSet::default(),
        store: Store::default(),
        open_calls: Vec::new(),
        terms: Terms::on_top_of(program.terms.clone()),
        site: Site { owner: Owner::Loading, goal: 0, location: None },
        scope: Scope::default(),
        variable_count: 0,
        named: Vec::new(),
        expansion: goals::Expansion::default(),
    };
    builder.nothing = builder.vertex();
    builder.program();
    (builder.graph, builder.flows)
}

/// Runs one level of a recursion whose depth the input decides.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

impl Builder<'_> {
    fn program(&mut self) {
        let program = self.program;
        program.entries.iter().enumerate().for_each(|(index, entry)| self.entry(Owner::Entry(index), entry));
        Calls::called_from_elsewhere(program, self.outcome).into_iter().for_each(|id| self.expose(id));
        for id in program.predicate_ids().filter(|&id| !self.outcome.patterns_of(id).is_empty()).collect::<Vec<_>>() {
            self.ports_of(id, false);
        }
        self.build_predicates();
        if self.store.is_read() {
            program.directives.iter().for_each(|directive| self.entry(Owner::Loading, directive));
            self.build_predicates();
        }
        self.close_store();
        self.resolve_open_calls();
    }

    fn entry(&mut self, owner: Owner, entry: &Entry) {
        match &entry.kind {
            &EntryKind::Goal { goal, variable_count } => {
                self.begin(owner, entry.location, variable_count);
                self.body(goal, entry.module, true);
            }
            EntryKind::Pattern { predicate, modes, .. } => {
                self.begin(owner, entry.location, 0);
                for (mode, port) in modes.iter().zip(self.ports_of(*predicate, owner == Owner::Loading)) {
                    let given = match mode {
                        Mode::Ground => self.made(Class::Ground),
                        Mode::Any => self.made(Class::Any),
                        Mode::Free => self.nothing,
                    };
                    self.flow(given, port.call);
                }
            }
        }
    }

    fn begin(&mut self, owner: Owner, location: Option<Location>, variable_count: u32) {
        self.site = Site { owner, goal: 0, location };
        self.scope = Scope::default();
        self.variable_count = variable_count;
        self.terms.clear();
        self.named.clear();
        if let Owner::Clause(id) = owner {
            self.named.resize(variable_count as usize, None);
            for (&(variable, _), index) in self.program.clause(id).named_variables.iter().zip(0..) {
                self.named[variable as usize] = Some(index);
            }
        }
    }

    fn is_loading(&self) -> bool {
        self.site.owner == Owner::Loading
    }

    fn index_in_states(&self, variable: u32) -> Option<u32> {
        self.named.get(variable as usize).copied().flatten()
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
        let clause = if let Owner::Clause(id) = self.site.owner { Some(id) } else { None };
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

    fn new_variable(&mut self) -> TermId {
        self.variable_count += 1;
        self.terms.add(Node::Var(self.variable_count - 1), Span::default())
    }
}
