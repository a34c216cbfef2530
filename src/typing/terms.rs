//! From the terms of the code and of the source to types and heap nodes.

use std::ops::Range;

use smallvec::SmallVec;

use super::heap::{Heap, Id, Tables};
use crate::domains::{Cell, Var};
use crate::gather::Gather;
use crate::normaliser::{Cells, Normaliser};
use crate::program::{Origin, Program};
use crate::syntax::{Atom, Node, TermId, TextMeaning};
use crate::types::{Kinds, Symbol, Type, Types};

pub type Ids = SmallVec<[Id; 8]>;

/// `None` where the node's identity is not known, as that of a float or a dict.
fn symbol_of(node: Node) -> Option<Symbol> {
    match node {
        Node::Atom(name) => Some(Symbol::Atom(name)),
        Node::Integer(value) => value.try_into().ok().map(Symbol::Integer),
        Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. } | Node::Compound { arity: 0, .. } => None,
        Node::Compound { name, arity, .. } => Some(Symbol::Functor(name, arity)),
        _ => None,
    }
}

/// SWI-Prolog's RDF library turns `rdf:type` into an atom as it loads some goals and heads.
fn may_be_prefixed(program: &Program, node: Node) -> bool {
    matches!(node, Node::Compound { name: Atom::COLON, arity: 2, .. }) && program.atoms.get("rdf_meta").is_some()
}

/// The root that the node has when the program runs, if that is known.
pub fn root_of(program: &Program, node: Node) -> Option<Symbol> {
    symbol_of(node).filter(|_| !may_be_prefixed(program, node))
}

fn arity(node: Node) -> usize {
    if let Node::Compound { arity, .. } = node { arity as usize } else { 0 }
}

/// The type of a node whose arguments have these types. A variable is any term.
fn type_of_node(program: &Program, types: &mut Types, node: Node, parts: &[Type]) -> Type {
    let kinds = match node {
        _ if may_be_prefixed(program, node) && parts.iter().all(|&it| types[it].has_only(Kinds::ATOM)) => {
            let (written, expanded) = (types.term(Symbol::Functor(Atom::COLON, 2), parts), types.of_kinds(Kinds::ATOM));
            return types.join(written, expanded);
        }
        _ if let Some(symbol) = symbol_of(node) => return types.term(symbol, parts),
        Node::Integer(_) => Kinds::INTEGER,
        Node::Constant(name) if let Ok(terminal) = program.text(name).parse::<char>() => {
            let [code, character] =
                [Symbol::Integer(terminal as i32), Symbol::Atom(name)].map(|it| types.with_root(it));
            return types.join(code, character);
        }
        // A summary writes a float for a constant that is not known.
        Node::Constant(_) if program.files.iter().any(|it| it.origin == Origin::Summary) => Kinds::ATOMIC,
        Node::Constant(text) => constant_kinds(program.text(text)),
        Node::Text(text, meaning) => return type_of_text(types, program.text(text), meaning),
        Node::Compound { .. } if parts.iter().all(|&it| types.is_ground(it)) => return Type::GROUND,
        Node::Compound { .. } => return Type::NONVAR,
        _ => return Type::ANY,
    };
    types.of_kinds(kinds)
}

fn constant_kinds(text: &str) -> Kinds {
    let digits = text.trim_start_matches('-');
    match digits.trim_start_matches(|it: char| it.is_ascii_digit()).chars().next() {
        _ if text == "[]" => Kinds::ATOM | Kinds::NIL,
        _ if !digits.starts_with(|it: char| it.is_ascii_digit()) => Kinds::ATOMIC,
        _ if digits.starts_with("0x") => Kinds::INTEGER,
        Some('.' | 'e' | 'E') => Kinds::FLOAT,
        Some('r' | '/') => Kinds::INTEGER | Kinds::RATIONAL,
        _ => Kinds::INTEGER,
    }
}

fn type_of_text(types: &mut Types, text: &str, meaning: TextMeaning) -> Type {
    let mut list_of = |kinds| {
        let element = types.of_kinds(kinds);
        let rest = types.list(element);
        if text.is_empty() { types.of_kinds(Kinds::NIL) } else { types.term(Symbol::CONS, &[element, rest]) }
    };
    let (lists, kinds) = match meaning {
        TextMeaning::Codes => (list_of(Kinds::INTEGER), Kinds::empty()),
        TextMeaning::Chars => (list_of(Kinds::ATOM), Kinds::empty()),
        TextMeaning::Atom => (Type::NONE, Kinds::ATOM),
        TextMeaning::String => (Type::NONE, Kinds::STRING),
        TextMeaning::Unsettled => (list_of(Kinds::INTEGER | Kinds::ATOM), Kinds::ATOM | Kinds::STRING),
    };
    let constants =
        types.of_kinds(kinds | if text == "[]" && kinds.contains(Kinds::ATOM) { Kinds::NIL } else { Kinds::empty() });
    types.join(lists, constants)
}

/// The type of the term that has these nodes, last first.
pub fn type_of_nodes(program: &Program, types: &mut Types, nodes: impl Iterator<Item = Node>) -> Type {
    type_with_variables(program, types, nodes, |_| Type::ANY)
}

fn type_with_variables(
    program: &Program,
    types: &mut Types,
    nodes: impl Iterator<Item = Node>,
    variable: impl Fn(u32) -> Type,
) -> Type {
    let mut built = SmallVec::<[Type; 8]>::new();
    for node in nodes {
        let parts: SmallVec<[Type; 8]> = built.drain(built.len() - arity(node)..).rev().gather();
        built.push(if let Node::Var(x) = node { variable(x) } else { type_of_node(program, types, node, &parts) });
    }
    built[0]
}

/// The type of a term of the source, whose variables have these types.
pub fn type_of_term(program: &Program, types: &mut Types, term: TermId, variable: impl Fn(u32) -> Type) -> Type {
    let nodes = Vec::from_iter(program.terms.subterms(term).map(|it| program.terms.node(it)));
    type_with_variables(program, types, nodes.into_iter().rev(), variable)
}

/// One step of building terms, last argument first.
#[derive(Clone, Copy)]
enum Step {
    Slot(Var),
    Leaf(Type),
    Term(Symbol),
    /// A compound whose structure is not known.
    Hidden(Node),
}

/// Puts the terms of one program's code on heaps.
pub struct Terms<'a> {
    normaliser: &'a Normaliser<'a>,
    steps: Vec<Step>,
    /// By the first and the last cell, where the steps are.
    compiled: ahash::HashMap<(u32, u32), Range<usize>>,
    stack: Vec<Id>,
}

impl<'a> Terms<'a> {
    pub fn new(normaliser: &'a Normaliser<'a>) -> Self {
        Terms { normaliser, steps: Vec::new(), compiled: Default::default(), stack: Vec::new() }
    }

    pub fn build(&mut self, cells: Cells, heap: &mut Heap, tables: &mut Tables) -> Ids {
        let written = &self.normaliser.code().cells[cells.start as usize..cells.end as usize];
        self.stack.clear();
        if written.iter().all(|it| matches!(it, Cell::Var(_))) {
            return self.normaliser.code().terms(cells).variables().map(|slot| heap.slot(slot)).gather();
        }
        let known = self.compiled.get(&(cells.start, cells.end)).cloned();
        let steps = known.unwrap_or_else(|| self.compile(cells, &mut tables.types));
        for &step in &self.steps[steps] {
            let term = match step {
                Step::Slot(slot) => heap.slot(slot),
                Step::Leaf(of) => heap.leaf(of),
                Step::Term(symbol) => heap.term(symbol, self.stack.drain(self.stack.len() - symbol.arity()..).rev()),
                Step::Hidden(node) => {
                    let hidden = |part| {
                        heap.expose(part, tables);
                        heap.type_of(part, tables)
                    };
                    let parts: SmallVec<[Type; 8]> =
                        self.stack.drain(self.stack.len() - arity(node)..).rev().map(hidden).gather();
                    heap.leaf(type_of_node(self.normaliser.program, &mut tables.types, node, &parts))
                }
            };
            self.stack.push(term);
        }
        self.stack.reverse();
        Ids::from_slice(&self.stack)
    }

    fn compile(&mut self, cells: Cells, types: &mut Types) -> Range<usize> {
        let (code, program, first) = (self.normaliser.code(), self.normaliser.program, self.steps.len());
        let step = |types: &mut Types, node| match (node, root_of(program, node)) {
            (Node::Var(slot), _) => Step::Slot(slot),
            (_, Some(symbol)) => Step::Term(symbol),
            _ if arity(node) == 0 => Step::Leaf(type_of_node(program, types, node, &[])),
            _ => Step::Hidden(node),
        };
        // The cells are in prefix order, so the steps are written backwards.
        let mut skipped = 0;
        for (index, &cell) in (cells.start..).zip(&code.cells[cells.start as usize..cells.end as usize]) {
            if skipped > 0 {
                skipped = skipped + cell.arity() - 1;
                continue;
            }
            let next = match cell {
                Cell::Var(slot) => Step::Slot(slot),
                Cell::Functor(functor) => step(types, self.normaliser.node_of(functor)),
                _ => match code.in_full.get(&index) {
                    Some(nodes) if cell.arity() > 0 || nodes.len() == 1 => {
                        self.steps.extend(nodes.iter().map(|&node| step(types, node)));
                        skipped = cell.arity();
                        continue;
                    }
                    Some(nodes) => Step::Leaf(type_of_nodes(program, types, nodes.iter().rev().copied())),
                    None if cell == Cell::Atomic => Step::Leaf(types.of_kinds(Kinds::ATOMIC)),
                    None => step(
                        types,
                        Node::Compound { name: Atom::OPAQUE, arity: cell.arity() as u32, first_argument: 0 },
                    ),
                },
            };
            self.steps.push(next);
        }
        self.steps[first..].reverse();
        self.compiled.insert((cells.start, cells.end), first..self.steps.len());
        first..self.steps.len()
    }
}
