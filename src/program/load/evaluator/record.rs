//! Copies of terms, which outlast backtracking and the evaluation itself.

use indexmap::IndexMap;

use super::heap::{Heap, Value};
use super::stuck::Result;
use crate::syntax::{Arena, Atom, Node, Span, TermId};

/// The span of what the prelude has written. Such a goal means the prelude's predicate, whatever the program defines.
pub const IN_PRELUDE: Span = Span { start: u32::MAX, end: u32::MAX };

#[derive(Clone, Debug)]
pub struct Record {
    /// In prefix order, with variables numbered from 0. A part that comes from the asked goal has its span.
    nodes: Vec<(Node, Span)>,
    /// By the variable's number here, its binding in the heap.
    bindings: Vec<u32>,
}

impl Record {
    pub fn variable_count(&self) -> u32 {
        self.bindings.len() as u32
    }

    /// Whether a compound in it has such a name.
    pub fn mentions(&self, is_wanted: impl Fn(Atom) -> bool) -> bool {
        self.nodes.iter().any(|node| matches!(node.0, Node::Compound { name, .. } if is_wanted(name)))
    }

    /// Of a clause `Head :- Body` whose head has arguments, the outermost part of the first.
    pub fn first_argument(&self) -> Node {
        self.nodes[2].0
    }

    pub fn with_span(mut self, span: Span) -> Record {
        self.nodes.iter_mut().for_each(|node| node.1 = span);
        self
    }

    /// Whether the two are the same but for the names of their variables.
    pub fn is_variant_of(&self, other: &Record) -> bool {
        self.nodes.iter().map(|it| it.0).eq(other.nodes.iter().map(|it| it.0))
    }

    fn add_to(&self, terms: &mut Arena, mut convert: impl FnMut(Node, Span) -> (Node, Span)) -> TermId {
        let mut built = Vec::new();
        for &(node, span) in self.nodes.iter().rev() {
            let (node, span) = convert(node, span);
            let term = terms.add_over(node, span, &mut built);
            built.push(term);
        }
        built[0]
    }

    /// The term as a part of the clause that the asked goal came from, which has `count` variables. Those stay
    /// themselves, others are added to the count, and what the evaluation has made is placed at `whole`.
    pub fn export(&self, terms: &mut Arena, count: &mut u32, whole: Span) -> TermId {
        let (own, mut numbers) = (*count, self.bindings.clone());
        for number in numbers.iter_mut().filter(|number| **number >= own) {
            (*number, *count) = (*count, *count + 1);
        }
        self.add_to(terms, |node, span| {
            let node = if let Node::Var(number) = node { Node::Var(numbers[number as usize]) } else { node };
            (node, if span == Span::default() || span == IN_PRELUDE { whole } else { span })
        })
    }
}

impl Heap {
    /// The record of a value, and the value of each of its variables.
    pub fn record_with_variables(&mut self, value: Value) -> Result<(Record, Vec<Value>)> {
        let (mut nodes, mut pending) = (Vec::new(), vec![value]);
        let mut variables = IndexMap::<u32, Value, ahash::RandomState>::default();
        while let Some(value) = pending.pop().map(|value| self.resolved(value)) {
            self.reserve(1)?;
            let node = match self.terms.node(value.term) {
                Node::Var(number) => {
                    let entry = variables.entry(value.frame + number);
                    let number = entry.index() as u32;
                    entry.or_insert(value);
                    Node::Var(number)
                }
                Node::Compound { name, arity, .. } => Node::Compound { name, arity, first_argument: 0 },
                atomic => atomic,
            };
            // A span of one of the program's clauses may lie in another file.
            let has_place = value.frame == 0 || self.terms.is_in_top_layer(value.term);
            nodes.push((node, if has_place { self.terms.span(value.term) } else { Span::default() }));
            pending.extend(self.arguments(value).into_iter().rev());
        }
        Ok((Record { nodes, bindings: variables.keys().copied().collect() }, variables.into_values().collect()))
    }

    pub fn record(&mut self, value: Value) -> Result<Record> {
        Ok(self.record_with_variables(value)?.0)
    }

    /// The record's term, which needs a frame for its variables.
    pub fn term_of(&mut self, record: &Record) -> Result<TermId> {
        self.reserve(record.nodes.len())?;
        Ok(record.add_to(&mut self.terms, |node, span| (node, span)))
    }

    /// With new variables.
    pub fn instance(&mut self, record: &Record) -> Result<Value> {
        Ok(Value { term: self.term_of(record)?, frame: self.new_frame(record.variable_count())? })
    }
}
