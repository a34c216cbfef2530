//! The procedures that the entries lead to, and the loop that adds to the graph until nothing more flows.

use std::collections::BTreeSet;

use ahash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use super::changes::Changes;
use super::constraint::{Freshness, Rule};
use super::scope::Frame;
use super::spread::Spread;
use super::token::*;
use super::values::Values;
use crate::normaliser::{
    Flows, Guess, Holder, Normaliser, Op, ProcedureId, Reached, Reflection, Site, Store, Subject, Target, Targets, Unit,
};
use crate::program::Program;
use crate::syntax::{Arena, Atom};

/// Past this work, nearly everything flows everywhere, and the flows would not be worth their time.
const MOST_WORK: u64 = 50_000_000;

const MOST_VERTICES_IF_BLIND: usize = 60_000;
const MOST_CLAUSES_OF_HELPER: usize = 4;
const MOST_INSTRUCTIONS_OF_HELPER: usize = 40;

/// The arguments of a procedure: so many vertices for what its callers hand over, then as many for what it gives back.
#[derive(Clone, Copy)]
pub struct Ports {
    first: Vertex,
    pub count: usize,
}

impl Ports {
    pub fn call(self, position: usize) -> Vertex {
        self.first + position
    }

    pub fn exit(self, position: usize) -> Vertex {
        self.first + self.count + position
    }
}

/// Models and helpers are built anew for each goal that calls them, so that two uses of `append/3` do not mix their lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Instance {
    procedure: ProcedureId,
    /// Unless it has clauses of the source, the goal that it runs for.
    caller: Option<Site>,
    /// The goal that has called the helper in which it runs.
    context: Option<Site>,
}

/// A variable that is used as code, with its further arguments.
#[derive(Clone, Copy)]
pub struct OpenCall {
    pub site: Site,
    pub reflection: Reflection,
    pub ports: Ports,
}

/// What is done with each token of a vertex that is watched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Watcher {
    /// It is the goal of the open call of this number, in the module.
    Goal { call: usize, module: Atom },
    /// It is the module of these goals.
    Module { call: usize, goals: Vertex },
    /// The target gets its name.
    NameOf,
    /// It is the name of a compound that is otherwise like this one. With `true` it is a term that has that name and arity.
    Build(Compound, bool),
    /// The target gets it if whether it has this functor is as given.
    Has(Functor, bool),
    /// It has this argument, or any, replaced by the value.
    Change(Option<u32>, Vertex, Site),
    /// It is the text of a format, and the target gets these arguments if that may call them.
    Format(Vertex),
    /// The target gets it, or these lists if it is lost.
    AsList(Vertex),
}

pub struct Builder<'p> {
    pub program: &'p Program,
    pub normaliser: Normaliser<'p>,
    pub frame: Frame<'p>,

    procedures: IndexMap<Instance, Ports, ahash::RandomState>,
    /// The [`Instance::context`] of the procedure that is being built.
    context: Option<Site>,
    are_helpers: HashMap<ProcedureId, bool>,
    /// How many of `procedures` have been built.
    built: usize,
    stores: HashMap<Store, Vertex>,
    watchers: IndexSet<Watcher, ahash::RandomState>,
    watched: HashSet<(Vertex, usize, Vertex)>,
    /// The sites at which a run has been seen to get to a guess. `None` stands for all.
    pub confirmed: Option<HashSet<Site>>,
    /// What has reached an open call at another site, in a module, and would make it guess.
    pub postponed: Vec<(usize, Atom, Token)>,
    /// The open calls that a lost term has reached, each with a module.
    pub lost_goals: IndexSet<(usize, Atom), ahash::RandomState>,
    pub changes: Changes,
    pub spread: Spread,
    pub open_calls: Vec<OpenCall>,
    /// By open call. Several may have one site, and so one entry in `targets`.
    pub linked: HashSet<(usize, Reached)>,
    pub fruitful: HashMap<Guess, bool>,
    /// For `$written/2`: the values of the option of each name.
    pub options: HashMap<Atom, Vertex>,
    pub targets: Targets,
    pub asserted: BTreeSet<(Atom, u32)>,
    /// What has been taken for a predicate that nothing defines.
    pub unknown: HashSet<(Atom, u32)>,
    /// Some code calls predicates with terms that have not flowed there.
    pub calls_anything: bool,
    pub guesses_any_name: bool,
    /// The goal at hand.
    pub site: Site,
}

impl<'p> Builder<'p> {
    pub fn new(normaliser: Normaliser<'p>) -> Self {
        let (program, asserted) = (normaliser.program, normaliser.assumptions().asserted.clone());
        let (values, terms) =
            (Values::new(program, normaliser.entries.survey(program)), Arena::on_top_of(program.terms.clone()));
        let (lost_goals, changes, spread) = Default::default();
        let (holdings, scope, open, literals, bound) = Default::default();
        let frame = Frame { values, holdings, scope, terms, open, literals, bound, made: STOCK };
        let (procedures, stores, watchers, watched, open_calls, linked, fruitful, options, targets, unknown) =
            Default::default();
        let site = Site { unit: Unit::Root(0), goal: 0 };
        Builder {
            program,
            normaliser,
            frame,
            procedures,
            context: None,
            are_helpers: HashMap::default(),
            stores,
            watchers,
            watched,
            confirmed: None,
            postponed: Vec::new(),
            built: 0,
            lost_goals,
            changes,
            spread,
            open_calls,
            linked,
            fruitful,
            options,
            targets,
            asserted,
            unknown,
            calls_anything: false,
            guesses_any_name: false,
            site,
        }
    }

    /// Goes on from where it stopped the last time. Says whether it got to the end within the work allowed.
    pub fn run(&mut self) -> bool {
        for index in 0..self.normaliser.entries.all().count() {
            let root = self.normaliser.procedure(Subject::Root(index));
            self.ports_of(root, self.site);
        }
        for (call, module, token) in std::mem::take(&mut self.postponed) {
            self.reach_goal(call, module, token);
        }
        while !self.is_hopeless() {
            while let Some((&Instance { procedure, caller, context }, &ports)) = self.procedures.get_index(self.built) {
                self.context = context;
                self.procedure(procedure, caller, ports);
                self.context = None;
                self.built += 1;
                if self.is_hopeless() {
                    return false;
                }
            }

            self.frame.values.graph.solve();
            let seen = std::mem::take(&mut self.frame.values.graph.watched);
            if seen.is_empty()
                && !self.frame.values.graph.narrow()
                && !self.apply_changes()
                && !self.link_lost_goals()
                && self.frame.values.graph.is_solved()
                && self.built == self.procedures.len()
            {
                return !self.is_hopeless();
            }
            seen.into_iter()
                .for_each(|(number, token, target)| self.react(self.watchers[number as usize], token, target));
        }
        false
    }

    /// Whether the code is still right, now that it is known what is asserted and what is changed.
    pub fn is_consistent(&self) -> bool {
        let (program, mut new) = (self.program, self.asserted.difference(&self.normaliser.assumptions().asserted));
        !self.normaliser.stable_functors().any(|it| self.changes.mutated.has(it))
            && !new.any(|&(name, arity)| {
                self.unknown.contains(&(name, arity))
                    || program.builtin(name, arity).is_some()
                    || !program.definitions(name, arity).is_empty()
            })
    }

    pub fn is_blind(&self) -> bool {
        self.calls_anything || self.changes.mutated.is_any
    }

    /// The flows are wrong if a goal that is written out may be changed into another, since the code has followed the one
    /// written. In a large program they are not worth having if anything is called, or if any term may change and a goal
    /// may have any name.
    fn is_hopeless(&self) -> bool {
        self.changes.makes_goals
            || self.frame.values.graph.work() > MOST_WORK
            || (self.calls_anything || self.is_blind() && self.guesses_any_name)
                && self.frame.values.graph.count() > MOST_VERTICES_IF_BLIND
    }

    pub fn flows(&mut self) -> Flows {
        let graph = &self.frame.values.graph;
        tracing::debug!(steps = graph.steps, vertices = graph.count(), "flows");
        let has_taints = self.spread.has_taints();
        if has_taints {
            self.spread.solve(graph);
        }
        let taints = || if has_taints { self.frame.holdings.taints(&self.spread) } else { HashMap::default() };
        Flows {
            targets: self.targets.clone(),
            unconfirmed: self.postponed.iter().map(|it| self.open_calls[it.0].site).collect(),
            taints: (!self.is_blind()).then(taints),
        }
    }

    pub fn new_ports(&mut self, count: usize) -> Ports {
        Ports { first: self.frame.values.graph.vertices(2 * count as u32, Freshness::Kept), count }
    }

    /// The procedure's ports for a call at `site`. It is built later.
    pub fn ports_of(&mut self, procedure: ProcedureId, site: Site) -> Ports {
        let caller = match *self.normaliser.subject(procedure) {
            Subject::Predicate(id, _) => Some(site).filter(|_| self.program.is_model(id)),
            Subject::Guess(_) => Some(Site::GUESSED),
            Subject::Reached(..) | Subject::Dispatch(_) => Some(site),
            Subject::Root(_) | Subject::SourceOf(_) | Subject::Anything(_) => None,
        };
        let context = match caller {
            Some(Site::GUESSED) => None,
            Some(_) => self.context,
            None => self.is_helper(procedure).then(|| self.context.unwrap_or(site)),
        };
        let instance = Instance { procedure, caller, context };
        self.procedures.get(&instance).copied().unwrap_or_else(|| {
            let ports = self.new_ports(self.normaliser.arity_of(procedure) as usize);
            let predicate =
                if let Subject::Predicate(id, _) = *self.normaliser.subject(procedure) { Some(id) } else { None };

            for position in 0..ports.count {
                let holding =
                    self.frame.holdings.of(caller, Holder::argument(self.program, predicate, position as u32));
                [ports.call(position), ports.exit(position)]
                    .into_iter()
                    .for_each(|it| self.frame.holdings.holds(holding, it));
            }
            *self.procedures.entry(instance).or_insert(ports)
        })
    }

    /// Whether it is a small predicate that calls none but itself and built-ins, such as a program's own `member/2`.
    fn is_helper(&mut self, procedure: ProcedureId) -> bool {
        let Subject::Predicate(id, _) = *self.normaliser.subject(procedure) else { return false };
        let (program, normaliser) = (self.program, &mut self.normaliser);
        program.predicates[id].clauses.len() <= MOST_CLAUSES_OF_HELPER
            && *self.are_helpers.entry(procedure).or_insert_with(|| {
                let (clauses, code) = (normaliser.clauses(procedure), normaliser.code());
                let instructions = || code[clauses].iter().flat_map(|clause| &code[clause.instructions]);
                let is_local = |op: Op| match op {
                    Op::Call(Target::Procedure(callee), _) => {
                        callee == procedure
                            || matches!(*normaliser.subject(callee), Subject::Predicate(id, _) if program.is_model(id))
                    }
                    op => !matches!(op, Op::Call(..)),
                };
                instructions().count() <= MOST_INSTRUCTIONS_OF_HELPER && instructions().all(|it| is_local(it.op))
            })
    }

    pub fn is_librarys(&self, site: Site) -> bool {
        match site.unit {
            Unit::Clause(id) => self.program.is_installed_file(self.program.clauses[id].location.file),
            Unit::Unseen(id) => self.program.is_installed(id),
            _ => false,
        }
    }

    /// The first of the vertices of the store's terms.
    pub fn store(&mut self, store: Store, count: usize) -> Vertex {
        let graph = &mut self.frame.values.graph;
        *self.stores.entry(store).or_insert_with(|| graph.vertices(count as u32, Freshness::Shared))
    }

    /// The watcher is told of the vertex's tokens once the target is demanded.
    pub fn watch(&mut self, vertex: Vertex, watcher: Watcher, target: Vertex) {
        let number = self.watchers.insert_full(watcher).0;
        if self.watched.insert((vertex, number, target)) {
            let builds = matches!(watcher, Watcher::Build(_, false));
            self.frame.values.graph.constrain(vertex, Rule::Watch(number as u32, builds), target);
        }
    }

    fn react(&mut self, watcher: Watcher, token: Token, target: Vertex) {
        match watcher {
            Watcher::Goal { call, module } => self.reach_goal(call, module, token),
            Watcher::Module { call, goals } => self.reach_module(call, goals, token),
            Watcher::NameOf => self.name_of(token, target),
            Watcher::Build(like, is_copy) => self.build(token, like, is_copy),
            Watcher::Has(functor, wanted) => {
                let graph = &mut self.frame.values.graph;
                let has_it = matches!(graph.kinds[token], Kind::Compound(it) if it.functor() == Some(functor));
                if has_it == wanted || token == LOST || token == FOUND {
                    graph.add(target, token);
                }
            }
            Watcher::Change(position, value, site) => self.change(token, position, value, site),
            Watcher::Format(arguments) if self.frame.values.graph.kinds[token].may_be_format() => {
                self.frame.values.graph.include(arguments, target)
            }
            Watcher::Format(_) => {}
            Watcher::AsList(lists) if token == LOST => {
                self.frame.values.graph.add(target, FOUND);
                self.frame.values.graph.include(lists, target)
            }
            Watcher::AsList(_) => self.frame.values.graph.add(target, token),
        }
    }
}
