//! The edges of a term: constructors where it gives a value, selectors where it takes one.

use ahash::HashSet;
use smallvec::SmallVec;

use super::Builder;
use crate::domains::VarSet;
use crate::reachability::{Label, Vertex};
use crate::shape::flows::{Class, Level, Part, Symbol};
use crate::syntax::{Arguments, Atom, Node, Span, TermId, TextMeaning};

/// The cells of a list after this many share one vertex, and so do the subterms below this depth.
/// The solver needs a round for each level that it has to tell apart.
const LONGEST_CHAIN: u32 = 8;
const DEEPEST: u32 = 32;

/// Where a subterm lies in its term.
#[derive(Clone, Copy, Default)]
struct Depth {
    total: u32,
    /// How many of its nearest ancestors have its functor.
    chain: u32,
}

impl Builder<'_> {
    /// A vertex with the term's value. The `silent` variables give nothing.
    /// A receiver that is bound keeps its own root, and can gain only parts.
    pub(super) fn give(&mut self, term: TermId, silent: &VarSet, receiver: Level) -> Vertex {
        match self.terms.node(term) {
            _ if receiver == Level::Ground => self.nothing,
            Node::Var(variable) if silent.contains(variable) => self.nothing,
            Node::Var(variable) => self.vertex_of(variable),
            _ => {
                let root = self.vertex();
                let mut pending = vec![(term, root, Depth::default())];
                while let Some((part, vertex, depth)) = pending.pop() {
                    self.give_cell(part, vertex, depth.total > 0 || receiver == Level::Open);
                    let Some((name, arguments)) = self.structure(part) else { continue };
                    for (position, &argument) in arguments.iter().enumerate() {
                        let source = if let Node::Var(_) = self.terms.node(argument) {
                            self.give(argument, silent, Level::Open)
                        } else {
                            let (source, depth) = self.below(part, argument, vertex, depth);
                            pending.push((argument, source, depth));
                            source
                        };
                        let field = self.field(name, arguments.len(), position);
                        if source != self.nothing {
                            self.graph.add_edge(source, Label::Put(field), vertex);
                        }
                    }
                }
                root
            }
        }
    }

    pub(super) fn value(&mut self, term: TermId) -> Vertex {
        self.give(term, &VarSet::default(), Level::Open)
    }

    /// The name and arguments of a compound whose layout we know.
    fn structure(&self, term: TermId) -> Option<(Atom, Arguments)> {
        match self.terms.node(term) {
            Node::Compound { name, .. } if name != Atom::OPAQUE => Some((name, self.terms.arguments(term).into())),
            _ => None,
        }
    }

    /// The vertex and depth for an argument of the term at `vertex`.
    fn below(&mut self, term: TermId, argument: TermId, vertex: Vertex, depth: Depth) -> (Vertex, Depth) {
        let functor = |term| self.terms.functor(term).map(|(name, arguments)| (name, arguments.len()));
        let is_link = functor(term) == functor(argument) && self.terms.arguments(term).last() == Some(&argument);
        let depth = Depth { total: depth.total + 1, chain: if is_link { depth.chain + 1 } else { 0 } };
        if depth.chain > LONGEST_CHAIN {
            (vertex, Depth { total: depth.total - 1, ..depth })
        } else if depth.total > DEEPEST {
            (vertex, depth)
        } else {
            (self.vertex(), depth)
        }
    }

    fn give_cell(&mut self, term: TermId, vertex: Vertex, is_new: bool) {
        let span = Some(self.terms.span(term));
        let symbol = match self.terms.node(term) {
            Node::Compound { name: Atom::OPAQUE, .. } if self.level(term) != Level::Ground => Symbol::Class(Class::Any),
            Node::Compound { name: Atom::OPAQUE, .. } | Node::Text(_, TextMeaning::Unsettled) => {
                Symbol::Class(Class::Ground)
            }
            Node::Text(_, meaning @ (TextMeaning::Codes | TextMeaning::Chars)) => {
                let class = if meaning == TextMeaning::Codes { Class::Integer } else { Class::Atom };
                let element = self.vertex();
                self.originate(element, Symbol::Class(class), span, SmallVec::new());
                let list = self.list_of(element, Level::Ground, None, span);
                return self.flow(list, vertex);
            }
            _ if !is_new => return,
            Node::Text(_, TextMeaning::String) => Symbol::Class(Class::String),
            Node::Atom(name) | Node::Text(name, TextMeaning::Atom) => Symbol::Atom(name),
            Node::Integer(value) => Symbol::Integer(value),
            Node::Constant(Atom::OPAQUE) => Symbol::Class(Class::Atomic),
            Node::Constant(text) => Symbol::Constant(text),
            Node::Compound { name, arity, .. } => Symbol::Functor(name, arity),
            Node::Var(_) => return,
        };
        let part = |&argument: &TermId| match self.terms.node(argument) {
            Node::Var(own) => Part { level: self.scope.level(own), variable: self.index_in_states(own) },
            _ => Part { level: Level::Bound, variable: None },
        };
        let parts = self.terms.arguments(term).iter().map(part).collect();
        self.originate(vertex, symbol, span, parts);
    }

    /// Lists of any length, which end in `[]` or in `tail`. What is later bound in their elements flows back.
    pub fn list_of(&mut self, element: Vertex, level: Level, tail: Option<TermId>, span: Option<Span>) -> Vertex {
        let list = self.vertex();
        let end = tail.map_or(Level::Bound, |tail| self.level(tail).min(Level::Bound));
        let parts = [level, end].map(|level| Part { level, variable: None });
        self.originate(list, Symbol::CONS, span, parts.into());
        let [head, rest] = [0, 1].map(|position| self.field(Atom::CONS, 2, position));
        self.graph.add_edge(element, Label::Put(head), list);
        self.graph.add_edge(list, Label::Put(rest), list);
        if level != Level::Ground {
            self.graph.add_edge(list, Label::Take(head), element);
        }
        if level != Level::Ground || tail.is_some() {
            self.graph.add_edge(list, Label::Take(rest), list);
        }
        match tail {
            Some(tail) => self.unify_with(list, Level::Open, tail),
            None => self.originate(list, Symbol::NIL, span, SmallVec::new()),
        }
        list
    }

    /// Binds the variables of `term` to the matching parts of what `source` holds.
    pub(super) fn take(&mut self, source: Vertex, term: TermId) {
        let mut open = HashSet::default();
        for part in self.terms.subterms(term).collect::<SmallVec<[TermId; 16]>>().into_iter().rev() {
            let is_open = match self.terms.node(part) {
                Node::Var(variable) => self.scope.level(variable) != Level::Ground,
                _ => self.terms.arguments(part).iter().any(|argument| open.contains(argument)),
            };
            open.extend(is_open.then_some(part));
        }
        let mut pending = Vec::from_iter(open.contains(&term).then_some((term, source, Depth::default())));
        while let Some((part, vertex, depth)) = pending.pop() {
            if let Node::Var(variable) = self.terms.node(part) {
                let target = self.vertex_of(variable);
                self.flow(vertex, target);
                continue;
            }
            let Some((name, arguments)) = self.structure(part) else {
                self.bind_to_anything(&[part]);
                continue;
            };
            for (position, &argument) in arguments.iter().enumerate().filter(|(_, part)| open.contains(part)) {
                let target = if let Node::Var(variable) = self.terms.node(argument) {
                    self.vertex_of(variable)
                } else {
                    let (target, depth) = self.below(part, argument, vertex, depth);
                    pending.push((argument, target, depth));
                    target
                };
                let field = self.field(name, arguments.len(), position);
                self.graph.add_edge(vertex, Label::Take(field), target);
            }
        }
    }

    pub(super) fn unify(&mut self, left: TermId, right: TermId) {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            match (self.structure(left), self.structure(right)) {
                (Some((name, lefts)), Some((other, rights))) if name == other && lefts.len() == rights.len() => {
                    pending.extend(lefts.into_iter().zip(rights).rev());
                }
                _ => self.unify_roots(left, right),
            }
        }
    }

    fn unify_roots(&mut self, left: TermId, right: TermId) {
        let sides = [(left, right, self.level(right)), (right, left, self.level(left))];
        for (one, other, level) in sides {
            if let (Node::Var(one), Node::Var(other)) = (self.terms.node(one), self.terms.node(other))
                && self.scope.vertex(one).is_none()
            {
                let vertex = self.vertex_of(other);
                self.scope.set_vertex(one, vertex);
                return self.scope.raise(one, level);
            }
        }
        for (giver, taker, level) in sides {
            let value = self.give(giver, &VarSet::default(), level);
            self.take(value, taker);
        }
        sides.into_iter().for_each(|(one, _, level)| self.raise(one, level));
    }

    /// Unifies a term with what a vertex holds, which is of the given level.
    pub(super) fn unify_with(&mut self, vertex: Vertex, level: Level, term: TermId) {
        let own = self.give(term, &VarSet::default(), level);
        self.flow(own, vertex);
        self.take(vertex, term);
        self.raise(term, level);
    }

    /// Unifies a term with a new one of a class whose terms are ground.
    pub(super) fn bind_to(&mut self, class: Class, term: TermId) {
        if self.level(term) != Level::Ground {
            let source = self.made(class);
            self.unify_with(source, Level::Ground, term);
        }
    }

    /// The variables of the terms may be bound to anything, now or later.
    pub(super) fn bind_to_anything(&mut self, terms: &[TermId]) {
        let mut source = None;
        for variable in terms.iter().flat_map(|&term| self.terms.variables(term)).collect::<Vec<_>>() {
            if self.scope.level(variable) != Level::Ground {
                let (source, target) = (*source.get_or_insert_with(|| self.made(Class::Any)), self.vertex_of(variable));
                self.flow(source, target);
            }
        }
    }

    /// A copy keeps its holes when the clause that built the original fills them.
    pub(super) fn note_copy_of(&mut self, term: TermId) {
        self.flows.copying.extend(self.site.clause().filter(|_| self.level(term) != Level::Ground));
    }
}
