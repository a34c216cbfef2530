//! Concrete terms: rational trees, unified without occurs check.

use crate::domains::{Functor, Property};

/// A term in a [`Heap`].
pub type Address = usize;

const MAX_ARITY: usize = 3;

#[derive(Clone, Copy)]
enum Node {
    Unbound,
    Link(Address),
    Structure(Functor, [Address; MAX_ARITY]),
}

/// Terms that may share variables and may be cyclic.
#[derive(Clone, Default)]
pub struct Heap {
    nodes: Vec<Node>,
}

impl Heap {
    pub fn variable(&mut self) -> Address {
        self.nodes.push(Node::Unbound);
        self.nodes.len() - 1
    }

    pub fn structure(&mut self, functor: Functor, arguments: &[Address]) -> Address {
        let mut padded = [0; MAX_ARITY];
        padded[..functor.arity as usize].copy_from_slice(arguments);
        self.nodes.push(Node::Structure(functor, padded));
        self.nodes.len() - 1
    }

    pub fn resolve(&self, mut term: Address) -> Address {
        while let Node::Link(next) = self.nodes[term] {
            term = next;
        }
        term
    }

    /// The functor and arguments of a term that is no variable.
    pub fn open(&self, term: Address) -> Option<(Functor, &[Address])> {
        match &self.nodes[self.resolve(term)] {
            Node::Structure(functor, arguments) => Some((*functor, &arguments[..functor.arity as usize])),
            _ => None,
        }
    }

    /// After a failure the heap is of no use.
    pub fn unify(&mut self, left: Address, right: Address) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (self.nodes[left], self.nodes[right]) {
            _ if left == right => {}
            (Node::Structure(f, mine), Node::Structure(g, theirs)) => {
                // Linking first is what ends the walk round a cycle.
                self.nodes[left] = Node::Link(right);
                return f == g && (0..f.arity as usize).all(|i| self.unify(mine[i], theirs[i]));
            }
            (Node::Unbound, _) => self.nodes[left] = Node::Link(right),
            _ => self.nodes[right] = Node::Link(left),
        }
        true
    }

    /// The subterms of `terms`, each as often as it occurs but at most `limit` times.
    pub fn subterms(&self, terms: &[Address], limit: u8) -> Vec<Address> {
        let mut visits = vec![0; self.nodes.len()];
        let (mut found, mut pending) = (Vec::new(), terms.to_vec());
        while let Some(term) = pending.pop() {
            let term = self.resolve(term);
            if visits[term] < limit {
                visits[term] += 1;
                found.push(term);
                if let Some((_, arguments)) = self.open(term) {
                    pending.extend_from_slice(arguments);
                }
            }
        }
        found
    }

    /// The variables of `terms` in order, each as often as it occurs but at most `limit` times.
    pub fn variables(&self, terms: &[Address], limit: u8) -> Vec<Address> {
        let mut found = self.subterms(terms, limit);
        found.retain(|&term| matches!(self.nodes[term], Node::Unbound));
        found.sort_unstable();
        found
    }

    pub fn has(&self, term: Address, property: Property) -> bool {
        let arity = self.open(term).map(|(functor, _)| functor.arity);
        match property {
            Property::Ground => self.variables(&[term], 1).is_empty(),
            Property::Free => arity.is_none(),
            Property::Bound => arity.is_some(),
            Property::Atomic => arity == Some(0),
            Property::Compound => arity > Some(0),
        }
    }

    /// The same terms with new variables.
    pub fn copy(&mut self, terms: &[Address]) -> Vec<Address> {
        let originals = self.subterms(terms, 1);
        let mut copies = vec![0; self.nodes.len()];
        for &original in &originals {
            copies[original] = self.variable();
        }
        for original in originals {
            if let Node::Structure(functor, arguments) = self.nodes[original] {
                let arguments = arguments.map(|argument| copies.get(self.resolve(argument)).copied().unwrap_or(0));
                self.nodes[copies[original]] = Node::Structure(functor, arguments);
            }
        }
        terms.iter().map(|&term| copies[self.resolve(term)]).collect()
    }

    /// The term as text, in which `^n` is the `n`th enclosing term.
    pub fn show(&self, term: Address) -> String {
        self.show_under(term, &mut Vec::new())
    }

    fn show_under(&self, term: Address, enclosing: &mut Vec<Address>) -> String {
        let term = self.resolve(term);
        let Some((functor, arguments)) = self.open(term) else { return format!("_{term}") };
        if let Some(distance) = enclosing.iter().rev().position(|&outer| outer == term) {
            return format!("^{}", distance + 1);
        }
        enclosing.push(term);
        let arguments: Vec<String> = arguments.iter().map(|&argument| self.show_under(argument, enclosing)).collect();
        enclosing.pop();
        applied(&format!("f{}", functor.name), &arguments)
    }
}

/// `name(arguments)`, or just the name.
pub fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(",")) }
}
