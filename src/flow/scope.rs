//! The values of a clause's variables at one place in it.
//!
//! A variable gets a new vertex whenever a goal may bind it, so an output that has been bound no longer seems unbound. A
//! term over variables is put together only when it is handed on, by which time they are often bound too.

use ahash::{HashMap, HashSet};
use index_vec::IndexVec;
use smallvec::SmallVec;

use super::constraint::{Freshness, Rule};
use super::graph::*;
use super::holdings::{Holding, Holdings};
use super::token::*;
use super::values::{Literals, Values};
use crate::domains::{Property, Var};
use crate::syntax::{Arena, Atom, Node, Span, TermId, deeper};

index_vec::define_index_type! {
    /// A term of the clause. Variables that have been unified have the same.
    pub struct Cell = u32;
}

#[derive(Clone)]
enum Value {
    Vertex(Vertex),
    Same(Cell),
    /// It was `matched`, and has been unified with a functor over `parts`. `kept` has the terms that had that functor already.
    Term {
        matched: Vertex,
        kept: Vertex,
        functor: Functor,
        parts: SmallVec<[Cell; 4]>,
    },
}

#[derive(Clone, Default)]
pub struct Scope {
    cells: IndexVec<Cell, (Value, Holding)>,
    slots: Vec<Option<Cell>>,
    /// A name and an arity that `functor/3` has found or used, with its term.
    pub functors: Vec<([Cell; 2], Vertex)>,
    /// Execution never gets here.
    pub has_failed: bool,
    /// While the arguments of a call are put together, the first cell that they have made.
    patterns: Option<Cell>,
}

impl Scope {
    fn find(&self, mut cell: Cell) -> Cell {
        while let Value::Same(other) = self.cells[cell].0 {
            cell = other;
        }
        cell
    }
}

/// A scope, with all that working on it needs.
pub struct Frame<'p> {
    pub values: Values<'p>,
    pub holdings: Holdings,
    pub scope: Scope,
    /// Those of the clause at hand. Their variables are slots.
    pub terms: Arena,
    /// The compounds among them that have variables.
    pub open: HashSet<TermId>,
    pub literals: Literals,
    /// Each functor that a vertex has been unified with, and whether the installed library did that.
    pub bound: Vec<(Functor, Vertex, bool)>,
    /// The names that the instruction at hand makes.
    pub made: Name,
}

impl Frame<'_> {
    pub fn cell(&mut self, vertex: Vertex) -> Cell {
        let cell = self.scope.cells.push((Value::Vertex(EMPTY), self.holdings.add()));
        self.set(cell, vertex);
        cell
    }

    pub fn set(&mut self, cell: Cell, vertex: Vertex) {
        let cell = self.find(cell);
        self.holdings.holds(self.holding(cell), vertex);
        self.scope.cells[cell].0 = Value::Vertex(vertex);
    }

    pub fn holding(&self, cell: Cell) -> Holding {
        self.scope.cells[cell].1
    }

    pub fn find(&self, cell: Cell) -> Cell {
        self.scope.find(cell)
    }

    pub fn assign(&mut self, slot: Var, cell: Cell) {
        let slots = &mut self.scope.slots;
        slots.resize(slots.len().max(slot as usize + 1), None);
        slots[slot as usize] = Some(cell);
        self.holdings.is_in_slot(self.holding(cell), slot);
    }

    pub fn forget(&mut self, slot: Var) {
        self.scope.slots.get_mut(slot as usize).into_iter().for_each(|it| *it = None);
    }

    pub fn in_slot(&mut self, slot: Var) -> Cell {
        let cell = self.scope.slots.get(slot as usize).copied().flatten().unwrap_or_else(|| {
            let cell = self.cell(NEW);
            self.assign(slot, cell);
            cell
        });
        let cell = self.find(cell);
        self.holdings.is_used(self.holding(cell));
        cell
    }

    pub fn cell_of(&mut self, term: TermId) -> Cell {
        match self.terms.node(term) {
            Node::Var(slot) => self.in_slot(slot),
            _ if !self.open.contains(&term) => {
                let vertex = self.values.literal(&self.terms, term, self.made, &mut self.literals);
                self.cell(vertex)
            }
            Node::Compound { name: Atom::OPAQUE | Atom::DOT, arity, .. } => {
                let parts: Vec<_> = (0..arity).map(|at| self.part(term, at)).collect();
                let parts: Vec<_> = parts.into_iter().map(|part| self.shared(part)).collect();
                let vertex = self.values.blend(&parts, STOCK);
                self.cell(vertex)
            }
            _ => {
                let cell = self.cell(NEW);
                let parts = (0..self.terms.arguments(term).len() as u32).map(|at| self.part(term, at)).collect();
                self.set_term(cell, term, [NEW, EMPTY], parts);
                cell
            }
        }
    }

    fn part(&mut self, term: TermId, position: u32) -> Cell {
        deeper(|| self.cell_of(self.terms.arguments(term)[position as usize]))
    }

    fn functor(&self, term: TermId) -> Functor {
        let Node::Compound { name, arity, .. } = self.terms.node(term) else { unreachable!("it has variables") };
        (name, arity)
    }

    fn set_term(&mut self, cell: Cell, term: TermId, [matched, kept]: [Vertex; 2], parts: SmallVec<[Cell; 4]>) {
        let functor = self.functor(term);
        parts.iter().for_each(|&part| self.holdings.contains(self.holding(cell), self.holding(part)));
        self.scope.cells[cell].0 = Value::Term { matched, kept, functor, parts };
    }

    /// The cell's terms. If they may be a variable that nothing else holds, the cell must be given a new vertex after use.
    pub fn value(&mut self, cell: Cell) -> Vertex {
        let cell = self.find(cell);
        let Value::Term { matched, kept, functor, ref parts } = self.scope.cells[cell].0 else {
            return if let Value::Vertex(vertex) = self.scope.cells[cell].0 { vertex } else { EMPTY };
        };
        let (parts, graph) = (parts.clone(), &mut self.values.graph);
        let whole = graph.vertex(Freshness::Dropped);
        let home = if matched == NEW { whole } else { graph.vertex(Freshness::Dropped) };
        if matched != NEW {
            graph.constrain(kept, Rule::AsGroundAs(home), whole);
            graph.constrain(home, Rule::IfUnbound(matched), whole);
        }
        let compound = graph.start(home, functor, self.scope.patterns.is_some_and(|first| cell >= first));
        self.set(cell, whole);
        let parts: SmallVec<[Vertex; 4]> = parts.into_iter().map(|part| deeper(|| self.shared(part))).collect();
        self.values.set_fields(compound, &parts);
        whole
    }

    /// The cell's terms, which from now on something else holds too.
    pub fn shared(&mut self, cell: Cell) -> Vertex {
        let vertex = self.value(cell);
        if self.values.graph.freshness(vertex) != Freshness::Kept {
            return vertex;
        }
        let shared = self.values.graph.vertex(Freshness::Shared);
        self.values.graph.include(vertex, shared);
        self.set(cell, shared);
        shared
    }

    /// The values of cells that are handed on together.
    pub fn handed_on(&mut self, cells: &[Cell]) -> Vec<Vertex> {
        let mut seen = HashSet::default();
        for &cell in cells {
            self.holdings.is_used(self.holding(cell));
            if seen.insert(self.find(cell)) {
                self.value(cell)
            } else {
                self.shared(cell)
            };
        }
        cells.iter().map(|&cell| self.value(cell)).collect()
    }

    /// Hands the arguments to a call. Gives their values, and what each of their variables was before.
    pub fn call_arguments(&mut self, arguments: &[TermId]) -> (Vec<Vertex>, HashMap<Var, Vertex>) {
        let before = self.variables_of(arguments);
        self.scope.patterns = Some(self.scope.cells.next_idx());
        let cells: Vec<Cell> = arguments.iter().map(|&it| self.cell_of(it)).collect();
        let values = self.handed_on(&cells);
        self.scope.patterns = None;
        (values, before)
    }

    /// A call has given the argument back as `exit`.
    pub fn take_back(&mut self, argument: TermId, exit: Vertex, before: &HashMap<Var, Vertex>) {
        match self.terms.node(argument) {
            Node::Var(slot) => {
                let (cell, old) = (self.in_slot(slot), before[&slot]);
                let new =
                    if old == NEW { exit } else { self.values.graph.derive(old, Rule::Refine(exit), Freshness::Kept) };
                self.set(cell, new);
            }
            _ if !self.open.contains(&argument) => {}
            Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } => self.take_parts(argument, exit, before),
            _ => {
                let functor = self.functor(argument);
                for position in 0..functor.1 {
                    let part = self.terms.arguments(argument)[position as usize];
                    if self.open.contains(&part) || self.terms.as_variable(part).is_some() {
                        let exit = self.values.selected(exit, Some(functor), Some(position));
                        deeper(|| self.take_back(part, exit, before));
                    }
                }
            }
        }
    }

    /// A type test has succeeded.
    pub fn assume(&mut self, cell: Cell, property: Property) {
        if let Value::Vertex(vertex) = self.scope.cells[self.find(cell)].0 {
            let freshness = if property == Property::Free { Freshness::Kept } else { Freshness::Dropped };
            let filtered = self.values.graph.derive(vertex, Rule::Filter(property), freshness);
            self.set(cell, filtered);
        }
    }

    pub fn unify(&mut self, cell: Cell, term: TermId) {
        let is_structured = !matches!(self.terms.node(term), Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. });
        let matched = (is_structured && self.open.contains(&term)).then(|| self.value(cell)).filter(|&it| it != NEW);
        let Some(matched) = matched else {
            let (before, whole) =
                if is_structured { Default::default() } else { (self.variables_of(&[term]), Some(self.value(cell))) };
            let other = self.cell_of(term);
            self.merge(cell, other);
            whole.filter(|_| !before.is_empty()).into_iter().for_each(|whole| self.take_parts(term, whole, &before));
            // A constant is all that it can be now, whatever else it might have been.
            if matches!(self.terms.node(term), Node::Atom(_) | Node::Integer(_)) {
                let constant = self.values.literal(&self.terms, term, self.made, &mut self.literals);
                self.set(cell, constant);
            }
            return;
        };
        let functor = self.functor(term);
        let kept = self.values.graph.derive(matched, Rule::Kept(functor), Freshness::Dropped);
        // If the term is a variable that others hold, they see this functor, whether or not the clause hands it on.
        self.bound.push((functor, matched, self.values.graph.is_in_library));
        let part = |position| {
            let vertex = self.values.graph.derive(matched, Rule::Part(functor, position), Freshness::Kept);
            self.cell(vertex)
        };
        let parts: SmallVec<[Cell; 4]> = (0..functor.1).map(part).collect();
        self.set_term(self.find(cell), term, [matched, kept], parts.clone());
        for (position, part) in parts.into_iter().enumerate() {
            deeper(|| self.unify(part, self.terms.arguments(term)[position]));
        }
    }

    /// A term of unknown structure has been made equal to one of `whole`, so each of its variables is a part of that.
    fn take_parts(&mut self, term: TermId, whole: Vertex, before: &HashMap<Var, Vertex>) {
        let parts = self.values.blend(&[whole], STOCK);
        for variable in self.terms.subterms(term).filter(|&it| self.terms.as_variable(it).is_some()).collect::<Vec<_>>()
        {
            self.take_back(variable, parts, before);
        }
    }

    /// What each variable of the terms is now.
    fn variables_of(&mut self, terms: &[TermId]) -> HashMap<Var, Vertex> {
        let slots: Vec<Var> = terms.iter().flat_map(|&it| self.terms.variables(it)).collect();
        let cells: Vec<(Var, Cell)> = slots.into_iter().map(|slot| (slot, self.in_slot(slot))).collect();
        cells.into_iter().map(|(slot, cell)| (slot, self.value(cell))).collect()
    }

    /// `List = [First|Rest]`.
    pub fn unify_with_pair(&mut self, list: Cell, first: Cell, rest: Cell) {
        let parts = [first, rest].map(|cell| {
            let slot = self.scope.slots.len() as Var;
            self.scope.slots.push(Some(cell));
            (slot, self.terms.variable(slot))
        });
        let pair = self.terms.compound(Atom::CONS, &parts.map(|it| it.1), Span::default());
        self.open.insert(pair);
        self.unify(list, pair);
        self.scope.slots.truncate(parts[0].0 as usize);
    }

    pub fn unify_with(&mut self, cell: Cell, vertex: Vertex) {
        let other = self.cell(vertex);
        self.merge(cell, other);
    }

    pub fn merge(&mut self, one: Cell, other: Cell) {
        let (mut one, mut other) = (self.find(one), self.find(other));
        let is_new = |this: &Self, cell: Cell| matches!(this.scope.cells[cell].0, Value::Vertex(NEW));
        if one == other {
            return;
        } else if is_new(self, other) {
            std::mem::swap(&mut one, &mut other);
        } else if !is_new(self, one) {
            let values = self.handed_on(&[one, other]);
            let unified = self.values.unified(values[0], values[1]);
            self.set(other, unified);
        }
        self.holdings.contains(self.holding(one), self.holding(other));
        self.scope.cells[one].0 = Value::Same(other);
    }

    /// Binds the cell to one of `value` if it is unbound.
    pub fn fill(&mut self, cell: Cell, value: Vertex) {
        let old = self.value(cell);
        let filled = if old == NEW { value } else { self.values.filled(old, value) };
        self.set(cell, filled);
    }

    /// Keeps what either this scope or `other` says.
    pub fn join(&mut self, other: Scope) {
        if other.has_failed {
            return;
        } else if self.scope.has_failed {
            return self.scope = other;
        }
        let mut scopes = [std::mem::take(&mut self.scope), other];
        let root = |scope: &Scope, slot: usize| Some(scope.find((*scope.slots.get(slot)?)?));
        let slots = (0..scopes[0].slots.len())
            .filter_map(|slot| Some((slot, [root(&scopes[0], slot)?, root(&scopes[1], slot)?])));
        let (mut pairs, mut numbers) = (Vec::new(), HashMap::default());
        let mut number = |pair| {
            *numbers.entry(pair).or_insert_with(|| {
                pairs.push(pair);
                pairs.len() - 1
            })
        };
        let slots: Vec<(usize, usize)> = slots.map(|(slot, pair)| (slot, number(pair))).collect();
        let values = [0, 1].map(|side| {
            std::mem::swap(&mut self.scope, &mut scopes[side]);
            let values = self.handed_on_at_join(&Vec::from_iter(pairs.iter().map(|pair| pair[side])));
            std::mem::swap(&mut self.scope, &mut scopes[side]);
            values
        });
        for (index, pair) in pairs.iter().enumerate() {
            let both = [values[0][index], values[1][index]];
            let vertex = if both[0] == both[1] { both[0] } else { self.values.union(&both) };
            let cell = self.cell(vertex);
            (0..2).for_each(|side| self.holdings.contains(scopes[side].cells[pair[side]].1, self.holding(cell)));
        }
        slots.into_iter().for_each(|(slot, index)| self.assign(slot as Var, Cell::new(index)));
    }

    /// As [`Self::handed_on`], though no goal uses them.
    fn handed_on_at_join(&mut self, cells: &[Cell]) -> Vec<Vertex> {
        let user = self.holdings.user.take();
        let values = self.handed_on(cells);
        self.holdings.user = user;
        values
    }
}
