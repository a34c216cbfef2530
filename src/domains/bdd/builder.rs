//! The scratch tables in which one diagram is made from others.

use std::cell::Cell;

use ahash::AHashMap;
use smallvec::SmallVec;

use super::{Bdd, Node, Ref};
use crate::domains::Var;

/// How many steps a construction may take for each node that its result may have.
const STEPS_PER_NODE: usize = 16;
/// Clearing a table costs its capacity, so one is kept only if that is within this many times its
/// use, or is small.
const KEPT_SLACK: usize = 256;
const SMALL_CAPACITY: usize = 8192;

thread_local! {
    static SCRATCH: Cell<Option<Box<Builder>>> = const { Cell::new(None) };
}

/// What [`Builder::substitute`] does with a variable.
#[derive(Clone, Copy)]
pub enum Image {
    /// Quantifies it existentially.
    Exists,
    /// Puts this variable in its place.
    Variable(Var),
    /// Puts this function in its place.
    Function(Ref),
}

/// Shared nodes, emptied after each [`Bdd::build`], so that no result depends on an earlier one.
#[derive(Default)]
pub struct Builder {
    /// Starts with the constants, whose variable is below all others.
    nodes: Vec<Node>,
    unique: AHashMap<Node, Ref>,
    choices: AHashMap<[Ref; 3], Ref>,
    /// By node of the diagram that is being read or written.
    translation: Vec<Ref>,
    steps_left: usize,
    step_limit: usize,
}

/// A diagram is as deep as a term is wide.
fn descend<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(32 << 10, 1 << 20, step)
}

impl Bdd {
    /// The function that `construct` makes, unless it has more than `limit` nodes or takes too many steps.
    pub fn build(limit: usize, construct: impl FnOnce(&mut Builder) -> Ref) -> Option<Bdd> {
        let mut builder = SCRATCH.take().unwrap_or_default();
        builder.nodes.extend([Ref::FALSE, Ref::TRUE].map(|value| Node { variable: Var::MAX, low: value, high: value }));
        builder.step_limit = limit.saturating_add(1).saturating_mul(STEPS_PER_NODE);
        builder.steps_left = builder.step_limit;
        let root = construct(&mut builder);
        let result = (builder.steps_left > 0).then(|| builder.extract(root));
        if builder.unique.capacity().max(builder.choices.capacity())
            <= SMALL_CAPACITY + KEPT_SLACK * builder.nodes.len()
        {
            builder.nodes.clear();
            builder.unique.clear();
            builder.choices.clear();
            SCRATCH.set(Some(builder));
        }
        result.filter(|bdd| bdd.size() <= limit)
    }
}

impl Builder {
    pub(super) fn node(&mut self, variable: Var, low: Ref, high: Ref) -> Ref {
        if low == high {
            return low;
        }
        let node = Node { variable, low, high };
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Ref(self.nodes.len() as u32 - 1)
        })
    }

    fn top(&self, function: Ref) -> Var {
        self.nodes[function.index()].variable
    }

    fn cofactors(&self, function: Ref, variable: Var) -> (Ref, Ref) {
        let node = self.nodes[function.index()];
        if node.variable == variable { (node.low, node.high) } else { (function, function) }
    }

    /// Once the steps have run out, every result is meaningless, and `build` discards it.
    fn take_step(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    fn choose(&mut self, test: Ref, then: Ref, otherwise: Ref) -> Ref {
        let then = if then == test { Ref::TRUE } else { then };
        let otherwise = if otherwise == test { Ref::FALSE } else { otherwise };
        match (test, then, otherwise) {
            (Ref::TRUE, result, _) | (Ref::FALSE, _, result) | (result, Ref::TRUE, Ref::FALSE) => return result,
            _ if then == otherwise => return then,
            _ => {}
        }
        let operands = [test, then, otherwise];
        if let Some(&known) = self.choices.get(&operands) {
            return known;
        }
        if !self.take_step() {
            return Ref::FALSE;
        }
        let variable = self.top(test).min(self.top(then)).min(self.top(otherwise));
        let [f, g, h] = operands.map(|operand| self.cofactors(operand, variable));
        let (low, high) = descend(|| (self.choose(f.0, g.0, h.0), self.choose(f.1, g.1, h.1)));
        let result = self.node(variable, low, high);
        self.choices.insert(operands, result);
        result
    }

    pub fn and(&mut self, left: Ref, right: Ref) -> Ref {
        self.choose(left, right, Ref::FALSE)
    }

    pub fn or(&mut self, left: Ref, right: Ref) -> Ref {
        self.choose(left, Ref::TRUE, right)
    }

    /// The conjunction of `variables`, which are in order and distinct.
    pub fn all(&mut self, variables: &[Var]) -> Ref {
        variables.iter().rev().fold(Ref::TRUE, |rest, &y| self.node(y, Ref::FALSE, rest))
    }

    /// `x <-> y1 & .. & yn`. The `ys` are in order and distinct, and `x` may be one of them.
    pub fn iff_all(&mut self, x: Var, ys: &[Var]) -> Ref {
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
        self.substitute(bdd, Image::Variable)
    }

    /// `bdd`, with all its variables replaced at once.
    pub fn substitute(&mut self, bdd: &Bdd, image: impl Fn(Var) -> Image) -> Ref {
        self.translation.clear();
        self.translation.extend([Ref::FALSE, Ref::TRUE]);
        for node in &bdd.nodes {
            let (low, high) = (self.translation[node.low.index()], self.translation[node.high.index()]);
            let result = match image(node.variable) {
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
    pub fn or_falsified(&mut self, function: Ref, variables: &[(Var, bool)]) -> Ref {
        if self.steps_left > 0 {
            self.steps_left = self.step_limit;
        }
        let falsified = self.falsify(function, variables, &mut AHashMap::default());
        self.or(function, falsified)
    }

    fn falsify(&mut self, function: Ref, variables: &[(Var, bool)], known: &mut AHashMap<(Ref, usize), Ref>) -> Ref {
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
        let (low, high) = descend(|| (self.falsify(low, rest, known), self.falsify(high, rest, known)));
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
        let mut nodes = SmallVec::<[Node; 32]>::new();
        let mut path = SmallVec::<[Ref; 32]>::new();
        path.extend((root.index() > 1).then_some(root));
        while let Some(&function) = path.last() {
            let Node { variable, low, high } = self.nodes[function.index()];
            let translated = |child: Ref| self.translation[child.index()];
            match [low, high].into_iter().find(|&child| child != Ref::FALSE && translated(child) == Ref::FALSE) {
                Some(child) => path.push(child),
                None => {
                    nodes.push(Node { variable, low: translated(low), high: translated(high) });
                    self.translation[function.index()] = Ref(nodes.len() as u32 + 1);
                    path.pop();
                }
            }
        }
        Bdd { nodes: nodes.into_boxed_slice(), root: self.translation[root.index()] }
    }
}
