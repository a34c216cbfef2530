//! The scratch tables in which one diagram is made from others.

use std::cell::Cell;

use ahash::AHashMap;

use super::tables::{Nodes, Results};
use super::{Bdd, Level, Node, Ref};
use crate::domains::Var;

/// How many steps a construction may take for each node that its result may have.
const STEPS_PER_NODE: usize = 16;
/// Tables that have held more nodes than this are given back.
const MOST_KEPT: usize = 1 << 16;
/// The stack is checked once in this many nested steps.
const STEPS_PER_CHECK: u32 = 32;

thread_local! {
    static SCRATCH: Cell<Option<Box<Builder>>> = const { Cell::new(None) };
}

/// What [`Builder::substitute`] does with a variable.
#[derive(Clone, Copy)]
pub enum Image {
    /// Quantifies it existentially.
    Exists,
    /// Puts this variable in its place.
    Variable(Level),
    /// Puts this function in its place.
    Function(Ref),
}

/// Shared nodes, emptied after each [`Bdd::build`], so that no result depends on an earlier one.
#[derive(Default)]
pub struct Builder {
    nodes: Nodes,
    choices: Results,
    /// By node of the diagram that is being read or written.
    translation: Vec<Ref>,
    written: Vec<Node>,
    steps_left: usize,
    step_limit: usize,
    depth: u32,
}

impl Bdd {
    /// The function that `construct` makes, unless it has more than `limit` nodes or takes too many steps.
    pub fn build(limit: usize, construct: impl FnOnce(&mut Builder) -> Ref) -> Option<Bdd> {
        let mut builder = SCRATCH.take().unwrap_or_default();
        builder.nodes.reset();
        builder.choices.reset();
        builder.step_limit = limit.saturating_add(1).saturating_mul(STEPS_PER_NODE);
        builder.steps_left = builder.step_limit;
        let root = construct(&mut builder);
        let result = (builder.steps_left > 0).then(|| builder.extract(root));
        if builder.nodes.len() <= MOST_KEPT {
            SCRATCH.set(Some(builder));
        }
        result.filter(|bdd| bdd.size() <= limit)
    }
}

impl Builder {
    #[inline]
    pub(super) fn node(&mut self, level: Level, low: Ref, high: Ref) -> Ref {
        if low == high { low } else { self.nodes.intern(Node { level, low, high }) }
    }

    fn top(&self, function: Ref) -> Level {
        self.nodes.get(function).level
    }

    fn cofactors(&self, function: Ref, level: Level) -> (Ref, Ref) {
        let node = self.nodes.get(function);
        if node.level == level { (node.low, node.high) } else { (function, function) }
    }

    /// A diagram is as deep as a term is wide.
    #[inline]
    fn descend<R>(&mut self, step: impl FnOnce(&mut Builder) -> R) -> R {
        self.depth += 1;
        let result = match self.depth % STEPS_PER_CHECK {
            1 => stacker::maybe_grow(96 << 10, 1 << 20, || step(self)),
            _ => step(self),
        };
        self.depth -= 1;
        result
    }

    /// Once the steps have run out, every result is meaningless, and `build` discards it.
    fn take_step(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    #[inline(always)]
    fn choose(&mut self, test: Ref, then: Ref, otherwise: Ref) -> Ref {
        let then = if then == test { Ref::TRUE } else { then };
        let otherwise = if otherwise == test { Ref::FALSE } else { otherwise };
        match (test, then, otherwise) {
            (Ref::TRUE, result, _) | (Ref::FALSE, _, result) | (result, Ref::TRUE, Ref::FALSE) => result,
            _ if then == otherwise => then,
            _ => self.choices.get([test, then, otherwise]).unwrap_or_else(|| self.split(test, then, otherwise)),
        }
    }

    #[inline(never)]
    fn split(&mut self, test: Ref, then: Ref, otherwise: Ref) -> Ref {
        if !self.take_step() {
            return Ref::FALSE;
        }
        let level = self.top(test).min(self.top(then)).min(self.top(otherwise));
        let (f, g, h) = (self.cofactors(test, level), self.cofactors(then, level), self.cofactors(otherwise, level));
        let (low, high) = self.descend(|this| (this.choose(f.0, g.0, h.0), this.choose(f.1, g.1, h.1)));
        let result = self.node(level, low, high);
        self.choices.insert([test, then, otherwise], result);
        result
    }

    pub fn and(&mut self, left: Ref, right: Ref) -> Ref {
        self.choose(left, right, Ref::FALSE)
    }

    pub fn or(&mut self, left: Ref, right: Ref) -> Ref {
        self.choose(left, Ref::TRUE, right)
    }

    /// The conjunction of `variables`, which are in order and distinct.
    pub fn all(&mut self, variables: &[Level]) -> Ref {
        variables.iter().rev().fold(Ref::TRUE, |rest, &y| self.node(y, Ref::FALSE, rest))
    }

    /// `x <-> y1 & .. & yn`. The `ys` are in order and distinct, and `x` may be one of them.
    pub fn iff_all(&mut self, x: Level, ys: &[Level]) -> Ref {
        let (above, rest) = ys.split_at(ys.partition_point(|&y| y < x));
        let below = rest.strip_prefix(&[x]).unwrap_or(rest);
        let all = self.all(below);
        let if_false = match below.len() == rest.len() {
            true => below.iter().rev().fold(Ref::FALSE, |rest, &y| self.node(y, Ref::TRUE, rest)),
            false => Ref::TRUE,
        };
        let (at_x, not_x) = (self.node(x, if_false, all), self.node(x, Ref::TRUE, Ref::FALSE));
        above.iter().rev().fold(at_x, |rest, &y| self.node(y, not_x, rest))
    }

    pub fn load(&mut self, bdd: &Bdd) -> Ref {
        self.translate(bdd, Image::Variable)
    }

    /// `bdd`, with all its variables replaced at once.
    pub fn substitute(&mut self, bdd: &Bdd, image: impl Fn(Var) -> Image) -> Ref {
        self.translate(bdd, |level| image(level.variable()))
    }

    fn translate(&mut self, bdd: &Bdd, image: impl Fn(Level) -> Image) -> Ref {
        self.translation.clear();
        self.translation.extend([Ref::FALSE, Ref::TRUE]);
        for node in &bdd.nodes {
            let (low, high) = (self.translation[node.low.index()], self.translation[node.high.index()]);
            let result = match image(node.level) {
                Image::Exists => self.or(low, high),
                Image::Function(test) => self.choose(test, high, low),
                Image::Variable(x) if x < self.top(low).min(self.top(high)) => self.node(x, low, high),
                Image::Variable(x) => {
                    let test = self.all(&[x]);
                    self.choose(test, high, low)
                }
            };
            self.translation.push(result);
        }
        self.translation[bdd.root.index()]
    }

    /// The models of `function`, and what they become when some of `variables` are made false.
    /// Those are in order, each with whether it must be among the some. The step limit is per call.
    pub fn or_falsified(&mut self, function: Ref, variables: &[(Level, bool)]) -> Ref {
        if self.steps_left > 0 {
            self.steps_left = self.step_limit;
        }
        let falsified = self.falsify(function, variables, &mut AHashMap::default());
        self.or(function, falsified)
    }

    fn falsify(&mut self, function: Ref, variables: &[(Level, bool)], known: &mut AHashMap<(Ref, usize), Ref>) -> Ref {
        let Some(&(next, must)) = variables.first() else { return function };
        if let Some(&result) = known.get(&(function, variables.len())) {
            return result;
        }
        if function == Ref::FALSE || !self.take_step() {
            return Ref::FALSE;
        }
        let variable = next.min(self.top(function));
        let rest = &variables[usize::from(variable == next)..];
        let (low, high) = self.cofactors(function, variable);
        let (low, high) = self.descend(|this| (this.falsify(low, rest, known), this.falsify(high, rest, known)));
        let result = if variable == next {
            let either = self.or(low, high);
            self.node(variable, either, if must { Ref::FALSE } else { high })
        } else {
            self.node(variable, low, high)
        };
        known.insert((function, variables.len()), result);
        result
    }

    fn extract(&mut self, root: Ref) -> Bdd {
        // No node is translated to false, so that marks those not yet written.
        self.translation.clear();
        self.translation.resize(self.nodes.len(), Ref::FALSE);
        self.translation[Ref::TRUE.index()] = Ref::TRUE;
        self.written.clear();
        let root = self.write(root);
        Bdd { nodes: self.written.as_slice().into(), root }
    }

    #[inline(always)]
    fn write(&mut self, function: Ref) -> Ref {
        match self.translation[function.index()] {
            Ref::FALSE if function != Ref::FALSE => self.write_node(function),
            known => known,
        }
    }

    fn write_node(&mut self, function: Ref) -> Ref {
        let Node { level, low, high } = self.nodes.get(function);
        let (low, high) = self.descend(|this| (this.write(low), this.write(high)));
        self.written.push(Node { level, low, high });
        self.translation[function.index()] = Ref(self.written.len() as u32 + 1);
        self.translation[function.index()]
    }
}
