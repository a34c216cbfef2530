//! Unification of terms as they are written, which knows the constants that states forget.

use ahash::HashMap;

use crate::syntax::{Arena, Atom, Node, TermId};

/// After this many steps the answer is "perhaps".
const FUEL: u32 = 20_000;

/// The two sides of a call have variables of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Caller,
    Head,
}

type Placed = (TermId, Side);

/// Whether a goal unifies with a head, whatever the goal's variables hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Never,
    Possibly,
    Surely,
}

pub fn fit(terms: &Arena, goal: TermId, head: TermId) -> Fit {
    let mut unifier = Unifier::new(terms);
    if !unifier.unify_call(goal, head) {
        return Fit::Never;
    }
    let binds_caller = unifier.bindings.keys().any(|&(_, side)| side == Side::Caller);
    if binds_caller || unifier.is_unsure || unifier.cycle.is_some() { Fit::Possibly } else { Fit::Surely }
}

pub struct Unifier<'a> {
    terms: &'a Arena,
    bindings: HashMap<(u32, Side), Placed>,
    fuel: u32,
    /// Some terms were taken to unify that may not.
    pub is_unsure: bool,
    /// The first variable that met a term in which it occurs. It is left unbound.
    pub cycle: Option<Placed>,
}

impl<'a> Unifier<'a> {
    pub fn new(terms: &'a Arena) -> Self {
        Unifier { terms, bindings: HashMap::default(), fuel: FUEL, is_unsure: false, cycle: None }
    }

    /// An import may have renamed the goal, so only the arguments are compared.
    pub fn unify_call(&mut self, goal: TermId, head: TermId) -> bool {
        let mut pairs = self.terms.arguments(goal).iter().zip(self.terms.arguments(head));
        pairs.all(|(&actual, &formal)| self.unify((actual, Side::Caller), (formal, Side::Head)))
    }

    /// False if the terms surely clash.
    pub fn unify(&mut self, left: Placed, right: Placed) -> bool {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop().filter(|_| self.burn()) {
            let (left, right) = (self.resolve(left), self.resolve(right));
            match (self.terms.node(left.0), self.terms.node(right.0)) {
                (Node::Var(x), Node::Var(y)) if (x, left.1) == (y, right.1) => {}
                (Node::Var(x), Node::Var(_)) if left.1 == Side::Head => self.bind(x, left, right),
                (_, Node::Var(y)) => self.bind(y, right, left),
                (Node::Var(x), _) => self.bind(x, left, right),
                (a, b) if is_vague(a) || is_vague(b) => self.is_unsure = true,
                (Node::Compound { name, arity, .. }, Node::Compound { name: other, arity: count, .. })
                    if (name, arity) == (other, count) =>
                {
                    let pairs = self.terms.arguments(left.0).iter().zip(self.terms.arguments(right.0));
                    pending.extend(pairs.rev().map(|(&a, &b)| ((a, left.1), (b, right.1))));
                }
                (a, b) if a == b => {}
                _ => return false,
            }
        }
        true
    }

    fn burn(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.is_unsure |= self.fuel == 0;
        self.fuel > 0
    }

    fn resolve(&self, mut term: Placed) -> Placed {
        while let Node::Var(variable) = self.terms.node(term.0)
            && let Some(&value) = self.bindings.get(&(variable, term.1))
        {
            term = value;
        }
        term
    }

    fn bind(&mut self, variable: u32, occurrence: Placed, value: Placed) {
        let mut pending = vec![value];
        while let Some(part) = pending.pop() {
            let (part, side) = self.resolve(part);
            if !self.burn() {
                return;
            } else if (self.terms.node(part), side) == (Node::Var(variable), occurrence.1) {
                self.cycle.get_or_insert(occurrence);
                return;
            }
            pending.extend(self.terms.arguments(part).iter().map(|&argument| (argument, side)));
        }
        self.bindings.insert((variable, occurrence.1), value);
    }
}

/// Systems and flags differ on what these are equal to.
fn is_vague(node: Node) -> bool {
    matches!(node, Node::Text(..) | Node::Constant(_) | Node::Compound { name: Atom::OPAQUE | Atom::DOT, .. })
}
