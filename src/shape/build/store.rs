//! The clause store. An asserted fact is one more clause of whatever has its name and arity.

use ahash::HashSet;
use indexmap::IndexMap;

use super::{Arguments, Builder, Port, Ports, Site};
use crate::domains::VarSet;
use crate::reachability::Vertex;
use crate::shape::calls::Owner;
use crate::shape::flows::{Class, Level};
use crate::syntax::{Atom, Node, Span, TermId};

type Key = (Atom, u32);
type Map<T> = IndexMap<Key, T, ahash::RandomState>;

#[derive(Debug, Default)]
pub(super) struct Store {
    asserted: Map<Ports>,
    readers: Vec<Reader>,
    /// The source's clauses as `clause/2` sees them, with the body as one more argument.
    inspected: Map<Ports>,
    /// The built-ins that are called.
    pub built_ins: HashSet<Key>,
    /// Where the clauses that we know nothing of arrive.
    unknown: Option<Vertex>,
    has_unknown: bool,
}

/// Calls that asserted clauses may answer.
#[derive(Debug)]
struct Reader {
    key: Key,
    ports: Ports,
    is_dynamic: bool,
    /// The goal, if nothing defines what it calls unless something asserts it.
    undefined_at: Option<Site>,
}

impl Store {
    pub fn is_read(&self) -> bool {
        self.readers.iter().any(|reader| reader.is_dynamic)
    }
}

impl Builder<'_> {
    pub(super) fn consult_store(&mut self, name: Atom, ports: &[Port], is_dynamic: bool) {
        let key = (name, ports.len() as u32);
        self.store.readers.push(Reader { key, ports: ports.into(), is_dynamic, undefined_at: None });
    }

    pub(super) fn call_undefined(&mut self, name: Atom, arguments: &[TermId]) {
        let (key, ports) = ((name, arguments.len() as u32), self.new_ports(arguments.len()));
        self.pass(arguments, &ports, &VarSet::default());
        self.store.readers.push(Reader { key, ports, is_dynamic: true, undefined_at: Some(self.site) });
    }

    fn unknown_clauses(&mut self) -> Vertex {
        self.store.unknown.unwrap_or_else(|| {
            let vertex = self.vertex();
            *self.store.unknown.insert(vertex)
        })
    }

    /// The goal at hand may assert any clause.
    pub(super) fn store_anything(&mut self) {
        if !std::mem::replace(&mut self.store.has_unknown, true) {
            let (anything, unknown) = (self.made(Class::Any), self.unknown_clauses());
            self.flow(anything, unknown);
        }
    }

    /// The name and arguments of a clause's head, and its body if it is a rule, where the text shows them.
    fn parts_of_clause(&self, mut clause: TermId) -> Option<(Atom, Arguments, Option<TermId>)> {
        let mut body = None;
        loop {
            match self.terms.functor(clause)? {
                (Atom::COLON, &[_, inner]) => clause = inner,
                (Atom::NECK, &[head, own]) if body.is_none() => (clause, body) = (head, Some(own)),
                (name, _) if name == Atom::OPAQUE || matches!(self.program.atoms.text(name), "=>" | "-->") => {
                    return None;
                }
                (name, arguments) => return Some((name, arguments.into(), body)),
            }
        }
    }

    pub(super) fn assert(&mut self, clause: TermId) {
        let Some((name, arguments, body)) = self.parts_of_clause(clause) else { return self.unknown_goal(&[]) };
        let key = (name, arguments.len() as u32);
        let ports = self.store.asserted.get(&key).cloned().unwrap_or_else(|| self.new_ports(arguments.len()));
        self.store.asserted.insert(key, ports.clone());
        if body.is_some_and(|body| self.terms.node(body) != Node::Atom(Atom::TRUE)) {
            let anything = self.made(Class::Any);
            ports.iter().for_each(|port| self.flow(anything, port.exit));
            return self.unknown_goal(&[]);
        }
        let fact = self.terms.compound(name, &arguments, Span::default());
        let copy = self.copy(fact);
        let head = Arguments::from_slice(self.terms.arguments(copy));
        self.receive(&head, &ports, &|_| Level::Open, &VarSet::default());
    }

    /// `retract/1`, or `clause/2` with its second argument.
    pub(super) fn inspect(&mut self, clause: TermId, body: Option<TermId>) {
        let Some((name, arguments, own_body)) = self.parts_of_clause(clause) else {
            return self.bind_to_anything(&Arguments::from_iter([clause].into_iter().chain(body)));
        };
        let key = (name, arguments.len() as u32);
        let ports = self.store.inspected.get(&key).cloned().unwrap_or_else(|| self.new_ports(arguments.len()));
        self.store.inspected.insert(key, ports.clone());
        self.pass(&arguments, &ports, &VarSet::default());
        self.bind_to_anything(&Arguments::from_iter(own_body.into_iter().chain(body)));
        // A module may be an output.
        let mut qualified = clause;
        while let Some((name @ (Atom::COLON | Atom::NECK), &[left, right])) = self.terms.functor(qualified) {
            qualified = if name == Atom::NECK { left } else { right };
            if name == Atom::COLON {
                self.bind_to(Class::Atom, left);
            }
        }
        let is_ours = self.definitions(name, key.1).next().is_some();
        self.store.readers.push(Reader { key, ports, is_dynamic: true, undefined_at: (!is_ours).then_some(self.site) });
    }

    /// Joins the readers to what is asserted, once all of both are known.
    pub(super) fn close_store(&mut self) {
        let program = self.program;
        for ((name, arity), ports) in std::mem::take(&mut self.store.inspected) {
            for predicate in self.definitions(name, arity).map(|id| program.predicate(id)).collect::<Vec<_>>() {
                for clause in predicate.clauses.iter().map(|&id| program.clause(id)) {
                    self.begin(Owner::Loading, Some(clause.location), clause.variable_count);
                    self.receive(program.terms.arguments(clause.head), &ports, &|_| Level::Open, &VarSet::default());
                    self.bind_to_anything(clause.body.as_slice());
                }
                if predicate.open {
                    let anything = self.made(Class::Any);
                    ports.iter().for_each(|port| self.flow(anything, port.exit));
                }
            }
        }
        // A library predicate gives way to asserted clauses of its name.
        self.flows.is_void |= self.store.asserted.keys().any(|key| self.store.built_ins.contains(key));
        for reader in std::mem::take(&mut self.store.readers) {
            let asserted = self.store.asserted.get(&reader.key).cloned();
            for (port, stored) in reader.ports.iter().zip(asserted.iter().flatten()) {
                self.flow(port.call, stored.call);
                self.flow(stored.exit, port.exit);
            }
            let unknown = match reader.undefined_at.filter(|_| asserted.is_none()) {
                Some(site) => {
                    self.site = site;
                    self.unknown_code(site);
                    self.made(Class::Any)
                }
                None if reader.is_dynamic => self.unknown_clauses(),
                None => continue,
            };
            reader.ports.iter().for_each(|port| self.flow(unknown, port.exit));
        }
    }
}
