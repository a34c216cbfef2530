//! Cortesi, Le Charlier and Van Hentenryck's Pattern construction: the known functors of terms, with
//! any domain describing what is under them.

mod facts;
mod generalise;
mod heap;
mod matching;
mod unify;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Domain, Facts, Functor, Property, Term, Terms, Value, Var, VarSet, Work};
use heap::{Node, Place};

/// Each variable is a finite tree. A subterm that is too deep or cyclic, as after `X = f(X)`, is one leaf of `D`.
///
/// A pattern is laid out in one order, and only its leaves and new variables are shared.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Pattern<D: Domain> {
    /// By variable. One that is missing is ground.
    roots: SmallVec<[(Var, Place); 4]>,
    heap: Vec<Node>,
    leaves: D,
    /// The variables of `leaves` that are in use.
    leaf_names: VarSet,
}

impl<D: Domain> Domain for Pattern<D> {
    const READS_FUNCTORS: bool = true;
    const READS_CONTROL: bool = D::READS_CONTROL;

    fn unused() -> Self {
        Pattern { roots: SmallVec::new(), heap: Vec::new(), leaves: D::unused(), leaf_names: VarSet::default() }
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        let place = match value {
            Value::Free if D::TELLS_NEW => self.push(Node::New),
            Value::Free | Value::Linear | Value::Any => {
                let leaf = self.new_leaf(value, work);
                self.push(Node::Leaf(leaf))
            }
            Value::Term(term) => self.build(term, work),
            Value::PartOf(whole) => {
                let whole = self.place_of(whole);
                let node = match self.leaf_over(&[whole], work) {
                    Node::Leaf(whole) => {
                        let part = self.new_leaf(Value::PartOf(whole), work);
                        self.release(whole, work);
                        Node::Leaf(part)
                    }
                    ground => ground,
                };
                self.push(node)
            }
        };
        self.set_root(x, place);
    }

    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        let mut may_orphan = false;
        for x in variables {
            if let Ok(index) = self.roots.binary_search_by_key(x, |root| root.0) {
                let place = self.roots.remove(index).1;
                may_orphan |= matches!(self.heap[self.follow(place) as usize], Node::Leaf(_) | Node::Struct(..));
            }
        }
        if may_orphan {
            self.release_orphans(work);
        }
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        let (left, right) = (self.place_of(x), self.build(term, work));
        self.unify_places(left, right, work)
    }

    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        let place = self.place_of(x);
        let (place, node) = self.resolve(place);
        let holds = match (node, property) {
            (Node::Leaf(leaf), _) => self.leaves.assume(leaf, property, work),
            (Node::New, _) => property == Property::Free,
            (_, Property::Free) | (Node::Atomic, Property::Compound) => false,
            (Node::Struct(functor, _), Property::Atomic | Property::Compound) => {
                (functor.arity == 0) == (property == Property::Atomic)
            }
            (Node::Struct(..), Property::Ground) => {
                self.occurrences(&[place]).into_iter().all(|part| match self.heap[part as usize] {
                    Node::Leaf(leaf) => self.leaves.assume(leaf, Property::Ground, work),
                    _ => false,
                })
            }
            _ => true,
        };
        if holds && property == Property::Atomic && !matches!(node, Node::Struct(..)) {
            self.overwrite(place, Node::Atomic, work);
        }
        holds
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        self.cut_to_depth(arguments, work)
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        self.match_success(arguments, success, work)
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        self != other && self.generalise(other, work).map(|joined| *self = joined).is_some()
    }

    fn covers(&self, other: &Self, work: &mut Work) -> bool {
        let may_cover = |&(x, place): &(Var, Place)| match self.heap[self.follow(place) as usize] {
            Node::New => other.knows(x, Property::Free),
            Node::Struct(functor, _) => other.functor(x) == Some(functor),
            _ => true,
        };
        self.roots.iter().all(may_cover)
            && other.roots.iter().all(|&(x, place)| self.root(x).is_some() || other.is_ground(place))
            && self.generalise(other, work).is_none()
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        let Some(place) = self.root(x) else { return matches!(property, Property::Ground | Property::Bound) };
        match (self.resolve(place).1, property) {
            (Node::Leaf(leaf), _) => self.leaves.knows(leaf, property),
            (Node::New, _) => property == Property::Free,
            (Node::Struct(..), Property::Ground) => self.is_ground(place),
            (Node::Struct(functor, _), Property::Atomic) => functor.arity == 0,
            (Node::Struct(functor, _), Property::Compound) => functor.arity > 0,
            (node, Property::Atomic) => node == Node::Atomic,
            _ => matches!(property, Property::Ground | Property::Bound),
        }
    }

    fn size(&self) -> u64 {
        self.leaves.size() + 20 * self.heap.len() as u64
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        self.facts_of(terms)
    }

    fn functor(&self, x: Var) -> Option<Functor> {
        match self.resolve(self.root(x)?).1 {
            Node::Struct(functor, _) => Some(functor),
            _ => None,
        }
    }
}
