//! The two ways to make a more general state: cutting trees to a depth, and joining two.
//! Both lay their result out in the one order that makes equal patterns look alike.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::Pattern;
use super::heap::{Cells, Node, Place, Places};
use crate::domains::{Cell, Domain, Functor, Projection, Property, Term, Terms, Var, Work};
use crate::gather::{Gather, PushAll};

/// A pattern this large takes no more functors.
const MOST_NODES: usize = 128;

/// How deep a pattern keeps the functors of a term in which no variable is known to be free. They tell
/// little, and each one in a call pattern is another entry in the table.
#[derive(Clone, Copy)]
struct Levels {
    ground: u32,
    /// Of a term that has variables.
    vague: u32,
}

impl Levels {
    #[inline]
    fn for_argument(position: Var, work: &Work) -> Levels {
        match work.projection {
            Projection::Precise | Projection::Exact => Levels { ground: work.depth, vague: work.depth },
            Projection::Call { inspected } if position < u64::BITS && inspected >> position & 1 == 0 => {
                Levels { ground: 0, vague: 0 }
            }
            Projection::Call { .. } => {
                Levels { ground: work.depth.saturating_sub(1).max(1), vague: work.depth.saturating_sub(2).max(1) }
            }
        }
    }
}

/// A part of an argument: of its own cells, or of the tree of one of its variables.
#[derive(Clone, Copy)]
enum Part<'a> {
    Cells(Term<'a>),
    Tree(Place),
}

impl<D: Domain> Pattern<D> {
    fn places_in(&self, part: Part<'_>) -> Places {
        match part {
            Part::Cells(term) => term.variables().filter_map(|x| self.root(x)).gather(),
            Part::Tree(place) => smallvec![place],
        }
    }

    /// The node at the top of a part. A term of unknown structure gives `None`.
    #[inline]
    fn top<'a>(&self, part: &mut Part<'a>) -> Option<Node> {
        let place = match *part {
            Part::Tree(place) => place,
            Part::Cells(term) => match term.root() {
                Cell::Var(x) if self.root(x).is_some() => self.root(x)?,
                Cell::Var(_) | Cell::Ground => return Some(Node::Ground),
                Cell::Atomic => return Some(Node::Atomic),
                Cell::Functor(functor) => return Some(Node::Struct(functor, 0)),
                Cell::Opaque(_) => return None,
            },
        };
        let (place, node) = self.resolve(place);
        *part = Part::Tree(place);
        Some(node)
    }

    #[inline]
    fn is_ground_part(&self, part: Part<'_>) -> bool {
        match part {
            Part::Cells(term) => term.variables().all(|x| self.root(x).is_none_or(|place| self.is_ground(place))),
            Part::Tree(place) => self.is_ground(place),
        }
    }

    #[inline]
    fn is_worth_keeping(&self, part: Part<'_>, level: u32, levels: Levels) -> bool {
        if level < levels.ground.min(levels.vague) {
            return true;
        }
        let mut is_ground = true;
        let has_free = !self.walk(&self.places_in(part), |_, node| {
            is_ground &= !matches!(node, Node::New | Node::Leaf(_));
            node != Node::New
                && !matches!(node, Node::Leaf(leaf) if !D::TELLS_NEW || self.leaves.knows(leaf, Property::Free))
        });
        has_free || level < if is_ground { levels.ground } else { levels.vague }
    }

    pub(super) fn cut_to_depth(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        let mut out = Self::unused();
        // What each leaf of the result will stand for, and where it is.
        let mut open = SmallVec::<[(Part<'_>, Place); 8]>::new();
        let mut copied: SmallVec<[Place; 64]> = SmallVec::new();
        let mut pending = SmallVec::<[(Part<'_>, Place, u32); 16]>::new();
        let mut hides_new = false;
        for (position, argument) in (0..).zip(arguments.iter()) {
            let mut part = Part::Cells(argument);
            let top = self.top(&mut part);
            let levels = Levels::for_argument(position, work);
            if top == Some(Node::Ground) || (levels.ground == 0 || top.is_none()) && self.is_ground_part(part) {
                continue;
            }
            let root = out.push(Node::Ground);
            out.roots.push((position, root));
            pending.push((part, root, 0));
            while let Some((mut part, hole, level)) = pending.pop() {
                let node = self.top(&mut part);
                let has_room = level < work.depth && out.heap.len() < MOST_NODES;
                out.heap[hole as usize] = match (node, part) {
                    (Some(Node::New | Node::Leaf(_)), Part::Tree(place)) => {
                        if copied.is_empty() {
                            copied.resize(self.heap.len(), Place::MAX);
                        }
                        if copied[place as usize] == Place::MAX {
                            copied[place as usize] = hole;
                            open.push((part, hole));
                            Node::New
                        } else {
                            Node::Same(copied[place as usize])
                        }
                    }
                    (Some(Node::Ground), _) => Node::Ground,
                    (Some(Node::Atomic), _) if level < levels.ground => Node::Atomic,
                    (Some(Node::Struct(functor, first)), _)
                        if has_room && self.is_worth_keeping(part, level, levels) =>
                    {
                        let holes = out.heap.len() as Place..;
                        let before = pending.len();
                        match part {
                            Part::Cells(term) => pending.push_all(
                                term.arguments().iter().zip(holes).map(|(a, h)| (Part::Cells(a), h, level + 1)),
                            ),
                            Part::Tree(_) => pending.push_all(
                                (first..first + functor.arity).zip(holes).map(|(a, h)| (Part::Tree(a), h, level + 1)),
                            ),
                        }
                        pending[before..].reverse();
                        out.push_arguments(functor, Node::Ground)
                    }
                    _ if self.is_ground_part(part) => Node::Ground,
                    _ => {
                        hides_new |= !self.walk(&self.places_in(part), |_, node| node != Node::New);
                        open.push((part, hole));
                        Node::New
                    }
                };
            }
        }
        self.describe_leaves(&open, hides_new, &mut out, work);
        out
    }

    fn describe_leaves(&self, open: &[(Part<'_>, Place)], hides_new: bool, out: &mut Self, work: &mut Work) {
        let mut this = Cow::Borrowed(self);
        if hides_new {
            for &(part, _) in open {
                if !matches!(part, Part::Tree(place) if self.heap[place as usize] == Node::New) {
                    this.to_mut().push_hidden(&self.places_in(part), &mut Cells::new(), work);
                }
            }
        }
        let (mut cells, mut holes) = (Cells::new(), Places::new());
        let leaf =
            |place: Place| if let Node::Leaf(leaf) = this.heap[place as usize] { Some(Cell::Var(leaf)) } else { None };
        for &(part, hole) in open {
            match part {
                Part::Tree(place) if this.heap[place as usize] == Node::New => continue,
                Part::Tree(place) if leaf(place).is_some() => cells.push_all(leaf(place)),
                _ => {
                    let parts = this.occurrences(&this.places_in(part));
                    cells.push(Cell::Opaque(parts.len() as u32));
                    cells.push_all(parts.iter().copied().filter_map(leaf));
                }
            }
            holes.push(hole);
        }
        if !holes.is_empty() {
            out.install(this.leaves.project(Terms(&cells), work), &holes);
        }
    }

    /// Puts the variables of `leaves` at the holes, but for those that need no leaf.
    fn install(&mut self, leaves: D, holes: &[Place]) {
        let mut kept = Cells::new();
        for (leaf, &hole) in (0..).zip(holes) {
            self.heap[hole as usize] = if leaves.is_new(leaf) {
                Node::New
            } else if leaves.knows(leaf, Property::Ground) {
                Node::Ground
            } else {
                kept.push(Cell::Var(leaf));
                self.leaf_names.insert(kept.len() as Var - 1);
                Node::Leaf(kept.len() as Var - 1)
            };
        }
        self.leaves =
            if kept.len() == holes.len() { leaves } else { leaves.project(Terms(&kept), &mut Work::unlimited()) };
    }

    /// Plotkin's anti-unification. `None` if this state covers `other` already.
    pub(super) fn generalise(&self, other: &Self, work: &mut Work) -> Option<Self> {
        let mut out = Self::unused();
        let mut changed = false;
        let mut open = SmallVec::<[(Option<Place>, Option<Place>, Place); 8]>::new();
        // For each of our places, the first of theirs that it met, and the result.
        let mut partners: SmallVec<[(Place, Place); 32]> = smallvec![(Place::MAX, 0); self.heap.len()];
        let mut later_partners = ahash::AHashMap::<(Place, Place), Place>::default();
        let mut variables: SmallVec<[Var; 16]> = self.roots.iter().chain(&other.roots).map(|root| root.0).collect();
        variables.sort_unstable();
        variables.dedup();
        let look = |state: &Self, place: Option<Place>| {
            place.map(|place| state.resolve(place)).map_or((None, Node::Ground), |(p, n)| (Some(p), n))
        };
        let mut pending = SmallVec::<[_; 16]>::new();
        for x in variables {
            let root = out.push(Node::Ground);
            pending.push((self.root(x), other.root(x), root));
            while let Some((mine, theirs, hole)) = pending.pop() {
                let ((mine, left), (theirs, right)) = (look(self, mine), look(other, theirs));
                let is_ground = |state: &Self, place: Option<Place>| place.is_none_or(|place| state.is_ground(place));
                let same_functor = matches!((left, right), (Node::Struct(f, _), Node::Struct(g, _)) if f == g);
                let both_ground = !same_functor && is_ground(self, mine) && is_ground(other, theirs);
                if let Some(mine) = mine {
                    let (partner, key) = (&mut partners[mine as usize], theirs.unwrap_or(Place::MAX - 1));
                    let earlier = match *partner {
                        (Place::MAX, _) => {
                            *partner = (key, hole);
                            hole
                        }
                        (first, earlier) if first == key && theirs.is_some() => earlier,
                        _ => {
                            changed |= !matches!(left, Node::Struct(..));
                            if theirs.is_some() { *later_partners.entry((mine, key)).or_insert(hole) } else { hole }
                        }
                    };
                    if earlier != hole {
                        out.heap[hole as usize] = Node::Same(earlier);
                        continue;
                    }
                }
                let is_atomic = |node| matches!(node, Node::Atomic | Node::Struct(Functor { arity: 0, .. }, _));
                let node = match (left, right) {
                    (Node::Struct(functor, first), Node::Struct(_, second)) if same_functor => {
                        let holes = out.heap.len() as Place;
                        pending
                            .extend((0..functor.arity).rev().map(|i| (Some(first + i), Some(second + i), holes + i)));
                        out.heap[hole as usize] = out.push_arguments(functor, Node::Ground);
                        continue;
                    }
                    _ if is_atomic(left) && is_atomic(right) => Node::Atomic,
                    _ if both_ground => Node::Ground,
                    _ => {
                        // Not every domain can tell a ground leaf from another.
                        changed |= left == Node::Ground;
                        open.push((mine, theirs, hole));
                        Node::New
                    }
                };
                changed |= matches!(left, Node::Struct(..) | Node::Atomic) && left != node;
                out.heap[hole as usize] = node;
            }
            match out.heap[root as usize] {
                Node::Ground if self.root(x).is_none() || other.root(x).is_none() => drop(out.heap.pop()),
                _ => out.roots.push((x, root)),
            }
        }
        if open.iter().any(|leaf| self.is_new_at(leaf.0) && other.is_new_at(leaf.1)) {
            let mine = self.lone_variables(open.iter().filter_map(|leaf| leaf.0).collect());
            let theirs = other.lone_variables(open.iter().filter_map(|leaf| leaf.1).collect());
            let is_lone =
                |lone: &Places, place: Option<Place>| place.is_some_and(|place| lone.binary_search(&place).is_ok());
            open.retain(|leaf| !is_lone(&mine, leaf.0) || !is_lone(&theirs, leaf.1));
        }
        if !open.is_empty() {
            let (mine, theirs) = (|| open.iter().map(|leaf| leaf.0), || open.iter().map(|leaf| leaf.1));
            // Widening here would make a join depend on how the leaves happen to be numbered.
            let mut quick = Work::unlimited();
            let mut leaves = self.leaves_at(mine(), work, &mut quick);
            let new = other.leaves_at(theirs(), work, &mut quick);
            // What a rough projection adds is no change, or a state that was joined once would change this again.
            let exact = &mut Work { projection: Projection::Exact, ..Work::unlimited() };
            let is_covered =
                quick.is_inexact && !changed && leaves.covers(&other.leaves_at(theirs(), work, exact), work);
            changed |= !is_covered && leaves.join(&new, work);
            changed |= (0..).zip(&open).any(|(leaf, place)| self.is_new_at(place.0) && !leaves.is_new(leaf));
            if changed {
                out.install(leaves, &open.iter().map(|leaf| leaf.2).collect::<Places>());
            }
        }
        changed.then_some(out)
    }

    fn is_new_at(&self, place: Option<Place>) -> bool {
        place.is_some_and(|place| self.heap[place as usize] == Node::New)
    }

    /// The new variables that occur just once in the trees, in order.
    fn lone_variables(&self, trees: Places) -> Places {
        let mut all = self.occurrences(&trees);
        all.sort_unstable();
        all.chunk_by(PartialEq::eq)
            .filter(|same| same.len() == 1 && self.is_new_at(Some(same[0])))
            .map(|same| same[0])
            .collect()
    }

    /// The pattern of leaves in which each variable is one of the trees.
    fn leaves_at(&self, places: impl Iterator<Item = Option<Place>>, work: &mut Work, projecting: &mut Work) -> D {
        let (mut this, mut cells) = (Cow::Borrowed(self), Cells::new());
        for place in places {
            match place.map(|place| this.resolve(place)) {
                None | Some((_, Node::Ground)) => cells.push(Cell::Ground),
                Some((_, Node::Leaf(leaf))) => cells.push(Cell::Var(leaf)),
                Some((place, _)) => this.to_mut().push_flattened(place, &mut cells, work),
            }
        }
        this.leaves.project(Terms(&cells), projecting)
    }
}
