//! The terms of one way through a clause: known structure, with types at the leaves.
//!
//! Two leaves may have variables in common. That is harmless, as binding a variable leaves every type true.

use smallvec::{SmallVec, smallvec};

use super::TypeList;
use super::course::Course;
use super::lists::Lists;
use super::revisiting::OpenCall;
use super::values::{Origin, Outcomes, Test, Value, Values};
use crate::domains::Var;
use crate::gather::{Gather, PushAll};
use crate::syntax::deeper;
use crate::types::{Kinds, Symbol, Type, Types};

/// A cyclic term, or one that doubles at each level, is followed for so many steps more than the heap has nodes.
const SPARE_STEPS: usize = 256;
const NO_NODE: Id = Id::MAX;

pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Link(Id),
    /// An unbound variable that occurs only where the heap shows it.
    New,
    Leaf(Type, Option<Value>),
    /// With the first of its arguments, which lie in a row.
    Term(Symbol, Id),
}

/// What all heaps share.
#[derive(Default)]
pub struct Tables {
    pub types: Types,
    pub lists: Lists,
    pub values: Values,
    /// By node, the last search that has met it, and the type that this found.
    visits: Vec<(u64, Type)>,
    search: u64,
}

impl Tables {
    /// The test that a value has this root.
    fn root_test(&mut self, value: Value, root: Symbol) -> Option<Test> {
        let (of, rule) = (self.types.with_root(root), &self.types[self.values.type_of(value)]);
        // As a comparison, `N = 0` can be held against `N > 0`.
        if matches!(root, Symbol::Integer(_)) && rule.kinds == Kinds::INTEGER && rule.symbols().is_empty() {
            let constant = self.values.name(Origin::Constant(root), of)?;
            return Some(Test::comparison(&self.values, [value, constant], true, Outcomes::EQUAL));
        }
        Some(Test::Has(value, of, true))
    }

    /// The test that two terms compare so in the standard order.
    pub fn order_test(&self, sides: [Option<Value>; 2], outcomes: Outcomes) -> Option<Test> {
        let sides = [sides[0]?, sides[1]?];
        let types = sides.map(|side| self.values.type_of(side));
        let are_integers = types.iter().all(|&it| self.types[it].has_only(Kinds::INTEGER));
        let is_fixed = types.iter().all(|&it| self.types.is_ground(it));
        is_fixed.then(|| Test::comparison(&self.values, sides, are_integers, outcomes))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    pub nodes: Vec<Node>,
    slots: Vec<Id>,
    pub open_calls: Vec<OpenCall>,
}

impl Heap {
    /// A copy with room for what a usual clause adds.
    pub fn roomy(&self) -> Heap {
        let mut copy = Heap {
            nodes: Vec::with_capacity(self.nodes.len() + 48),
            slots: Vec::with_capacity(self.slots.len() + 16),
            open_calls: self.open_calls.clone(),
        };
        copy.nodes.extend_from_slice(&self.nodes);
        copy.slots.extend_from_slice(&self.slots);
        copy
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() as Id - 1
    }

    pub fn leaf(&mut self, of: Type) -> Id {
        self.add(Node::Leaf(of, None))
    }

    pub fn term(&mut self, symbol: Symbol, arguments: impl IntoIterator<Item = Id>) -> Id {
        let term = self.add(Node::Term(symbol, self.nodes.len() as Id + 1));
        self.nodes.extend(arguments.into_iter().map(Node::Link));
        term
    }

    #[inline]
    pub fn find(&self, mut id: Id) -> (Id, Node) {
        while let Node::Link(next) = self.nodes[id as usize] {
            id = next;
        }
        (id, self.nodes[id as usize])
    }

    pub fn set(&mut self, id: Id, node: Node) {
        self.nodes[id as usize] = node;
    }

    pub fn known_slot(&self, slot: Var) -> Option<Id> {
        self.slots.get(slot as usize).copied().filter(|&id| id != NO_NODE)
    }

    pub fn slot_count(&self) -> Var {
        self.slots.len() as Var
    }

    /// A slot that has had no value is a new variable.
    pub fn slot(&mut self, slot: Var) -> Id {
        self.known_slot(slot).unwrap_or_else(|| {
            let new = self.add(Node::New);
            self.set_slot(slot, new);
            new
        })
    }

    pub fn set_slot(&mut self, slot: Var, id: Id) {
        self.slots.resize(self.slots.len().max(slot as usize + 1), NO_NODE);
        self.slots[slot as usize] = id;
    }

    fn begin_search(&self, tables: &mut Tables) {
        tables.search += 1;
        tables.visits.resize(tables.visits.len().max(self.nodes.len()), (0, Type::NONE));
    }

    #[inline]
    pub fn type_of(&self, id: Id, tables: &mut Tables) -> Type {
        match self.find(id) {
            (_, Node::Leaf(of, _)) => of,
            (id, Node::Term(..)) => {
                self.begin_search(tables);
                self.search_type(id, tables)
            }
            _ => Type::ANY,
        }
    }

    /// Joins the types of the terms into those of other heaps, if `all` has any yet.
    pub fn add_types(&self, terms: &[Id], all: &mut TypeList, tables: &mut Tables) {
        if all.is_empty() {
            all.reserve(terms.len());
            return all.push_all(terms.iter().map(|&term| self.type_of(term, tables)));
        }
        for (joined, &term) in all.iter_mut().zip(terms) {
            let own = self.type_of(term, tables);
            *joined = if *joined == Type::NONE { own } else { tables.types.join(*joined, own) };
        }
    }

    fn search_type(&self, id: Id, tables: &mut Tables) -> Type {
        match self.find(id) {
            (_, Node::Leaf(of, _)) => of,
            (id, Node::Term(..)) if tables.visits[id as usize].0 == tables.search => tables.visits[id as usize].1,
            (id, Node::Term(symbol, first)) => {
                // This is what the term is taken for where it occurs in itself.
                tables.visits[id as usize] = (tables.search, Type::NONVAR);
                let parts = || (first..).take(symbol.arity()).map(|it| self.search_type(it, tables)).gather();
                let parts: SmallVec<[Type; 8]> = deeper(parts);
                tables.visits[id as usize].1 = tables.types.term(symbol, &parts);
                tables.visits[id as usize].1
            }
            _ => Type::ANY,
        }
    }

    /// The term's variables may be bound from now on, in ways that the heap does not show.
    pub fn expose(&mut self, id: Id, tables: &mut Tables) {
        self.begin_search(tables);
        let mut pending: SmallVec<[Id; 16]> = smallvec![id];
        while let Some((id, node)) = pending.pop().map(|id| self.find(id)) {
            match node {
                Node::New => self.set(id, Node::Leaf(Type::ANY, None)),
                Node::Term(symbol, first) if tables.visits[id as usize].0 != tables.search => {
                    tables.visits[id as usize].0 = tables.search;
                    pending.push_all((first..).take(symbol.arity()));
                }
                _ => {}
            }
        }
    }

    /// The term has been bound so as to have the type. False if it cannot have been.
    #[must_use]
    pub fn narrow(&mut self, id: Id, to: Type, tables: &mut Tables) -> bool {
        let (mut pending, mut steps): (SmallVec<[_; 8]>, _) = (smallvec![(id, to)], self.nodes.len() + SPARE_STEPS);
        while let Some(((id, node), to)) = pending.pop().map(|(id, to)| (self.find(id), to)) {
            steps = steps.saturating_sub(1);
            match node {
                Node::Term(..) if to == Type::ANY || steps == 0 => self.expose(id, tables),
                Node::Term(symbol, first) => match tables.types[to].arguments_of(symbol) {
                    Some(parts) => pending.push_all((first..).zip(parts)),
                    None => return false,
                },
                Node::Leaf(old, _) if old == to || to == Type::ANY => {}
                _ => {
                    let (old, value) = if let Node::Leaf(old, value) = node { (old, value) } else { (Type::ANY, None) };
                    match tables.types.meet(old, to) {
                        Type::NONE => return false,
                        both => self.set(id, Node::Leaf(both, value)),
                    }
                }
            }
        }
        true
    }

    /// False if it surely fails. Why it may fail goes into the course.
    #[must_use]
    pub fn unify(&mut self, left: Id, right: Id, tables: &mut Tables, course: &mut Course) -> bool {
        let (mut pending, mut steps): (SmallVec<[_; 8]>, _) =
            (smallvec![(left, right)], self.nodes.len() + SPARE_STEPS);
        while let Some((left, right)) = pending.pop().map(|(left, right)| (self.find(left), self.find(right))) {
            steps = steps.saturating_sub(1);
            match (left, right) {
                _ if left.0 == right.0 => {}
                ((new, Node::New), (other, _)) | ((other, _), (new, Node::New)) => self.set(new, Node::Link(other)),
                ((one, Node::Term(symbol, first)), (other, Node::Term(others, second))) => {
                    if symbol != others {
                        return false;
                    }
                    self.set(one, Node::Link(other));
                    pending.push_all((0..symbol.arity() as Id).rev().map(|index| (first + index, second + index)));
                }
                ((one, Node::Leaf(left, first)), (other, Node::Leaf(right, second))) => {
                    let (both, types) = (tables.types.meet(left, right), &tables.types);
                    if both == Type::NONE {
                        return false;
                    } else if left != right || !types[both].is_constant() {
                        course.may_bind |= !types.is_ground(left) || !types.is_ground(right);
                        course.require(tables.order_test([first, second], Outcomes::EQUAL));
                    }
                    self.set(one, Node::Link(other));
                    self.set(other, Node::Leaf(both, first.or(second)));
                }
                ((leaf, Node::Leaf(of, value)), (term, Node::Term(symbol, first)))
                | ((term, Node::Term(symbol, first)), (leaf, Node::Leaf(of, value))) => {
                    let Some(parts) = tables.types[of].arguments_of(symbol) else { return false };
                    if steps == 0 {
                        self.expose(term, tables);
                        course.may_bind = true;
                        course.require(None);
                        continue;
                    } else if tables.types[of].only_root() != Some(symbol) {
                        course.may_bind |= of == Type::ANY;
                        course.require(value.and_then(|value| tables.root_test(value, symbol)));
                    }
                    self.set(leaf, Node::Link(term));
                    let at_first = value.and_then(|it| tables.types[tables.values.type_of(it)].arguments_of(symbol));
                    for (position, &part) in parts.iter().enumerate().rev() {
                        let named = value.zip(at_first.as_ref()).and_then(|(whole, parts)| {
                            tables.values.name(Origin::Part(whole, symbol, position as u32), parts[position])
                        });
                        pending.push((self.add(Node::Leaf(part, named)), first + position as Id));
                    }
                }
                _ => unreachable!("links have been followed"),
            }
        }
        true
    }

    /// Copies of the terms, as by `copy_term/2`.
    pub fn copy(&mut self, id: Id, copies: &mut ahash::HashMap<Id, Id>) -> Id {
        let (id, node) = self.find(id);
        if let Some(&copy) = copies.get(&id) {
            return copy;
        }
        let copy = self.add(if let Node::Leaf(of, _) = node { Node::Leaf(of, None) } else { Node::New });
        copies.insert(id, copy);
        if let Node::Term(symbol, first) = node {
            let parts = deeper(|| Vec::from_iter((first..).take(symbol.arity()).map(|it| self.copy(it, copies))));
            let term = self.term(symbol, parts);
            self.set(copy, Node::Link(term));
        }
        copy
    }
}
