//! Section 10: the framework IDE, for linear constant propagation. Its constraints are in [`crate::common::two_phases`].

use std::collections::BTreeMap;

use ground_share::SolverKind;
use ground_share::constraints::Solution;

use crate::Solved;
use crate::common::procedures::{Linear, Program, Statement};
use crate::common::two_phases::{Functions, TwoPhases, Unknown};

/// The lattice R, less its bottom: how one variable's value depends on another's. It has height 4.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// `l ↦ a·l + b`, where `a` is not 0.
    Line(i64, i64),
    /// The join of lines that cross: for this one input that output, and else no constant.
    Point(i64, i64),
    Varying,
}

use Edge::{Line, Point, Varying};

const SAME: Edge = Line(1, 0);

// An overflow counts as "no constant".
impl Edge {
    pub fn apply(self, input: i64) -> Option<i64> {
        match self {
            Line(a, b) => a.checked_mul(input)?.checked_add(b),
            Point(only, output) => (only == input).then_some(output),
            Varying => None,
        }
    }

    pub fn then(self, next: Edge) -> Option<Edge> {
        match (self, next) {
            (Line(a, b), Line(c, _)) => Some(Line(a.checked_mul(c)?, next.apply(b)?)),
            (Line(a, b), Point(only, output)) => Some(Point(quotient(only.checked_sub(b)?, a)?, output)),
            (Point(only, output), _) => Some(Point(only, next.apply(output)?)),
            (Varying, _) | (_, Varying) => None,
        }
    }

    pub fn join(self, other: Edge) -> Option<Edge> {
        let input = match (self, other) {
            _ if self == other => return Some(self),
            (Line(a, b), Line(c, d)) => quotient(d.checked_sub(b)?, a.checked_sub(c)?)?,
            (Point(only, _), _) | (_, Point(only, _)) => only,
            (Varying, _) | (_, Varying) => return None,
        };
        self.apply(input).filter(|&it| other.apply(input) == Some(it)).map(|output| Point(input, output))
    }
}

fn quotient(dividend: i64, divisor: i64) -> Option<i64> {
    (dividend.checked_rem(divisor)? == 0).then(|| dividend / divisor)
}

/// The lattice F = M² → R. A pair that is left out is bottom.
type Matrix = BTreeMap<(usize, usize), Edge>;

/// M is the program's variables and one more, which is always 0 and so is the source of constants.
pub struct Constants<'p> {
    program: &'p Program<'p>,
    zero: usize,
    /// Compositions and joins in R, which Theorem 8 counts.
    operations: usize,
}

impl Functions for Constants<'_> {
    type Function = Matrix;

    fn identity(&self) -> Matrix {
        (0..=self.zero).map(|it| ((it, it), SAME)).collect()
    }

    fn initial(&self) -> Matrix {
        (0..=self.zero).map(|it| ((self.zero, it), if it == self.zero { SAME } else { Varying })).collect()
    }

    fn of_node(&self, node: usize) -> Matrix {
        let mut matrix = self.identity();
        if let Some(Statement::Assign(target, value)) = self.program.graph.0[node].statement {
            matrix.remove(&(target, target));
            let (source, edge) = match value {
                Some(Linear { factor, variable: Some(source), offset }) => (source, Line(factor, offset)),
                Some(Linear { offset, .. }) => (self.zero, Line(1, offset)),
                None => (self.zero, Varying),
            };
            matrix.insert((source, target), edge);
        }
        matrix
    }

    fn compose(&mut self, first: &Matrix, second: &Matrix) -> Matrix {
        let mut product = Matrix::new();
        for (&(from, middle), one) in first {
            for (&(_, to), &other) in second.range((middle, 0)..(middle + 1, 0)) {
                self.operations += 1;
                self.raise(&mut product, (from, to), one.then(other).unwrap_or(Varying));
            }
        }
        product
    }

    /// The difference is that of Example 6: the entries that have grown.
    fn join(&mut self, matrix: &mut Matrix, mut new: Matrix) -> Option<Matrix> {
        new.retain(|&pair, edge| self.raise(matrix, pair, *edge));
        (!new.is_empty()).then_some(new)
    }
}

impl Constants<'_> {
    /// Says whether the entry has grown.
    fn raise(&mut self, matrix: &mut Matrix, pair: (usize, usize), edge: Edge) -> bool {
        self.operations += 1;
        let joined = matrix.get(&pair).map_or(edge, |old| old.join(edge).unwrap_or(Varying));
        matrix.insert(pair, joined) != Some(joined)
    }
}

pub struct Analysis<'p>(Solution<TwoPhases<'p, Constants<'p>>>);

impl<'p> Analysis<'p> {
    pub fn new(program: &'p Program<'p>, solver: SolverKind) -> Self {
        let lattice = Constants { program, zero: program.variables.len(), operations: 0 };
        Analysis(Solution::new(TwoPhases::new(program, lattice), solver))
    }

    /// For each variable, its value if that is a constant. `None` if no valid path leads to the node.
    pub fn values_before(&mut self, node: usize) -> Option<Vec<Option<i64>>> {
        let zero = self.0.system().lattice.zero;
        let state = Some(self.0.solve(Unknown::State(node))).filter(|it| !it.is_empty())?;
        Some((0..zero).map(|variable| state[&(zero, variable)].apply(0)).collect())
    }
}

pub fn solve(program: &Program<'_>, solver: SolverKind) -> Solved {
    let mut analysis = Analysis::new(program, solver);
    let constants = |values: Vec<Option<i64>>| {
        program.variables.iter().zip(values).filter_map(|(name, value)| Some(format!("{name}={}", value?))).collect()
    };
    let rows = program.nodes().map(|node| program.row(node, analysis.values_before(node).map(constants))).collect();
    (rows, analysis.0.system().lattice.operations)
}

/// Theorem 8 is about the summaries alone.
pub fn work_for_summaries(program: &Program<'_>, solver: SolverKind) -> usize {
    let mut analysis = Analysis::new(program, solver);
    program.procedures.values().for_each(|&[_, exit]| _ = analysis.0.solve(Unknown::Summary(exit)));
    analysis.0.system().lattice.operations
}
