//! The marks of each vertex. Unlike tokens they are few, so they are worked out for all vertices.
//!
//! A mark goes where the terms go. It also goes back along an edge that carries a variable which several terms hold, since
//! binding that variable changes them all.

use std::num::NonZeroU32;

use index_vec::IndexVec;

use super::constraint::{Constraint, Freshness, Rule};
use super::graph::{Graph, WANTED};
use super::marks::Marks;
use super::token::*;
use crate::domains::Property;

#[derive(Clone, Copy)]
enum Step {
    Flow(Constraint),
    Change(Vertex, Vertex),
}

#[derive(Clone, Copy, Default)]
struct Marked {
    marks: Marks,
    /// Those of its marks that come of binding its variables, and so hold for all that have these.
    shared: Marks,
    /// What it gets as soon as it is open.
    if_open: Marks,
    freshness: Freshness,
    /// By [`Way`]: whether it has changed, and its last entry in [`Spread::readers`].
    is_pending: [bool; 2],
    reader: [Option<NonZeroU32>; 2],
}

/// Marks go on to the targets of a vertex's steps, and those that are shared go back to their sources.
#[derive(Clone, Copy)]
enum Way {
    On,
    Back,
}

/// A place that brings a mark about.
#[derive(Clone, Copy)]
pub enum Cause {
    /// A delayed goal or a global variable has these terms.
    Escapes(Vertex),
    /// What is put into a term in place, or overwritten there.
    Volatile(Vertex),
    /// The value may be put into the terms that start at `home`.
    Changes { value: Vertex, home: Vertex },
    /// Terms are built from names here.
    Rebuilds(Vertex),
}

impl Cause {
    fn taints(self) -> bool {
        !matches!(self, Cause::Rebuilds(_))
    }
}

/// Follows a graph as that grows.
#[derive(Default)]
pub struct Spread {
    /// Those that have not been followed yet.
    pub causes: Vec<Cause>,
    /// Some cause that has been followed gives a taint.
    has_followed_taint: bool,
    vertices: IndexVec<Vertex, Marked>,
    steps: Vec<Step>,
    /// A step that reads a vertex, and the vertex's entry before this one. Entries count from 1.
    readers: Vec<(u32, Option<NonZeroU32>)>,
    pending: Vec<(Vertex, Way)>,
    /// How many of the graph's constraints and seeds have been followed.
    constraints: usize,
    seeds: usize,
}

fn second_source(rule: Rule) -> Option<Vertex> {
    match rule {
        Rule::AsGroundAs(other) | Rule::IfUnbound(other) | Rule::Refine(other) | Rule::Fill(other) => Some(other),
        _ => None,
    }
}

fn marks_of(kind: Kind) -> Marks {
    match kind {
        Kind::Fresh => Marks::FRESH,
        Kind::Atom(Name::Made(spelling)) if spelling.is_open() => Marks::MADE_ATOM,
        Kind::Compound(Compound { name: Name::Made(spelling), .. }) if spelling.is_open() => Marks::MADE_COMPOUND,
        _ => Marks::empty(),
    }
}

impl Spread {
    pub fn marks(&self, vertex: Vertex) -> Marks {
        self.vertices[vertex].marks
    }

    pub fn has_taints(&self) -> bool {
        self.has_followed_taint || self.causes.iter().any(|it| it.taints())
    }

    pub fn solve(&mut self, graph: &Graph) {
        crate::cancellation::checkpoint();
        let new = (self.vertices.len()..graph.count()).map(|it| graph.freshness(Vertex::new(it)));
        self.vertices.extend(new.map(|freshness| Marked { freshness, ..Marked::default() }));
        for &(vertex, token) in &graph.seeds[self.seeds..] {
            self.mark(vertex, marks_of(graph.kinds[token]));
        }
        for &(constraint, _) in graph.constraints[self.constraints..].iter().filter(|it| it.1 && it.0.target != WANTED)
        {
            let Constraint { source, rule, target } = constraint;
            let also = second_source(rule).or(matches!(rule, Rule::Binds).then_some(target));
            self.add(Step::Flow(constraint), [source].into_iter().chain(also), target);
        }
        (self.constraints, self.seeds) = (graph.constraints.len(), graph.seeds.len());
        std::mem::take(&mut self.causes).into_iter().for_each(|cause| self.follow(cause));
        while !self.pending.is_empty() {
            // In the order in which they were made, vertices and their steps lie near one another in memory.
            let mut round = std::mem::take(&mut self.pending);
            round.sort_unstable_by_key(|it| it.0);
            round.into_iter().for_each(|(vertex, way)| self.retake(vertex, way));
        }
    }

    fn retake(&mut self, vertex: Vertex, way: Way) {
        self.vertices[vertex].is_pending[way as usize] = false;
        let mut reader = self.vertices[vertex].reader[way as usize];
        while let Some((step, earlier)) = reader.map(|it| self.readers[it.get() as usize - 1]) {
            self.take(self.steps[step as usize]);
            reader = earlier;
        }
    }

    fn follow(&mut self, cause: Cause) {
        self.has_followed_taint |= cause.taints();
        match cause {
            Cause::Escapes(vertex) | Cause::Volatile(vertex) => {
                let mark = if matches!(cause, Cause::Escapes(_)) { Marks::ESCAPED } else { Marks::VOLATILE };
                self.vertices[vertex].if_open |= mark;
                self.mark(vertex, self.marks(vertex));
            }
            Cause::Changes { value, home } => {
                self.mark(home, Marks::MUTABLE);
                self.add(Step::Change(value, home), [value], home);
            }
            Cause::Rebuilds(home) => self.mark(home, Marks::REBUILT),
        }
    }

    fn add(&mut self, step: Step, sources: impl IntoIterator<Item = Vertex>, target: Vertex) {
        for (vertex, way) in sources.into_iter().map(|it| (it, Way::On)).chain([(target, Way::Back)]) {
            let last = &mut self.vertices[vertex].reader[way as usize];
            self.readers.push((self.steps.len() as u32, *last));
            *last = NonZeroU32::new(self.readers.len() as u32);
        }
        self.steps.push(step);
        self.take(step);
    }

    fn wake(&mut self, vertex: Vertex, way: Way) {
        // A step that is added later is taken then.
        let own = &mut self.vertices[vertex];
        if own.reader[way as usize].is_some() && !std::mem::replace(&mut own.is_pending[way as usize], true) {
            self.pending.push((vertex, way));
        }
    }

    fn mark(&mut self, vertex: Vertex, mut marks: Marks) {
        let own = &mut self.vertices[vertex];
        if marks.contains(Marks::FRESH) && own.freshness == Freshness::Shared {
            marks |= Marks::OPEN | Marks::SHARED;
        } else if marks.intersects(Marks::REFILLED.at_any_depth()) {
            marks |= Marks::OPEN;
        }
        marks.set(Marks::FRESH, marks.contains(Marks::FRESH) && own.freshness == Freshness::Kept);
        let shared = if marks.contains(Marks::OPEN) { own.if_open } else { Marks::empty() };
        if !own.marks.contains(marks | shared) {
            own.marks |= marks | shared;
            self.wake(vertex, Way::On);
        }
        self.share(vertex, shared);
    }

    /// The target gets these marks of the source's.
    fn pass(&mut self, source: Vertex, marks: Marks, target: Vertex) {
        self.mark(target, marks);
        if marks.contains(Marks::OPEN) {
            self.bind(source, self.vertices[target].shared);
        }
    }

    /// A variable in the vertex's terms is bound to a term with these marks.
    fn bind(&mut self, vertex: Vertex, marks: Marks) {
        if self.share(vertex, marks) {
            self.mark(vertex, marks);
        }
    }

    /// Says whether any is new.
    fn share(&mut self, vertex: Vertex, marks: Marks) -> bool {
        let is_new = !self.vertices[vertex].shared.contains(marks);
        if is_new {
            self.vertices[vertex].shared |= marks;
            self.wake(vertex, Way::Back);
        }
        is_new
    }

    fn take(&mut self, step: Step) {
        let Constraint { source, rule, target } = match step {
            Step::Flow(constraint) => constraint,
            Step::Change(value, home) => {
                let refills = if self.marks(value).contains(Marks::OPEN) { Marks::REFILLED } else { Marks::empty() };
                return self.pass(value, self.marks(value).of_whole() | refills, home);
            }
        };
        let (own, other) = (self.marks(source), second_source(rule).map_or(Marks::empty(), |it| self.marks(it)));
        let ground_unless = |is_open: bool| if is_open { own } else { own - Marks::OF_VARIABLES };
        let passed = match rule {
            Rule::Copy | Rule::IfAny(_) | Rule::Narrow(_) | Rule::Filter(Property::Free) => own,
            Rule::AsGroundAs(_) => ground_unless(other.has_variables()),
            // The name of a compound is an atom.
            Rule::Filter(Property::Atomic) if own.intersects(Marks::MADE) => Marks::MADE_ATOM,
            Rule::Filter(Property::Atomic) => return,
            Rule::Filter(property) => ground_unless(property != Property::Ground) - Marks::UNBOUND,
            Rule::Part(..) => own.of_argument() | own & Marks::FRESH,
            Rule::Select(..) => own.of_argument(),
            Rule::Kept(_) => own - Marks::UNBOUND,
            Rule::Inside => own.of_whole(),
            Rule::Near => own.at_any_depth(),
            Rule::IfUnbound(_) if other.intersects(Marks::UNBOUND) => own,
            Rule::IfUnbound(_) => return,
            Rule::Watch(_, false) => own - Marks::FRESH,
            Rule::Watch(_, true) if own.intersects(Marks::MADE) => Marks::MADE,
            Rule::Watch(..) => return,
            Rule::Refine(from) | Rule::Fill(from) => {
                self.pass(from, other.bound_into(own), target);
                let own = ground_unless(other.has_variables() || matches!(rule, Rule::Fill(_))) - Marks::FRESH;
                if other.intersects(Marks::UNBOUND) { own } else { own - Marks::UNBOUND }
            }
            Rule::Binds if self.marks(target).contains(Marks::OPEN) => {
                let given = own.bound_into(self.marks(target) - Marks::FRESH) - Marks::UNBOUND;
                self.bind(target, given.at_any_depth() - Marks::VARIABLES);
                given
            }
            Rule::Binds => return,
        };
        self.pass(source, passed, target);
    }
}
