//! Sharir and Pnueli's functional approach to interprocedural analysis, as section 4 of Reps's paper on demand analysis
//! has it. Its right-hand sides are also those of Fecht and Seidl's section 10: `f`, `f ∘ x` and `x2 ∘ x1`.

use ground_share::constraints::{System, Tree};

use super::procedures::Program;

/// A lattice of distributive functions on states. A state itself is the constant function that gives it.
pub trait Functions {
    /// The default is bottom, for "no path leads here".
    type Function: Clone + Default;

    fn identity(&self) -> Self::Function;
    /// The state at the start of `main`.
    fn initial(&self) -> Self::Function;
    /// What a node does that is no call.
    fn of_node(&self, node: usize) -> Self::Function;
    /// `second ∘ first`
    fn compose(&mut self, first: &Self::Function, second: &Self::Function) -> Self::Function;
    /// As [`System::join`].
    fn join(&mut self, function: &mut Self::Function, new: Self::Function) -> Option<Self::Function>;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// Phase I: what the paths from the start of a node's procedure to that node do.
    Summary(usize),
    /// Phase II: the state before a node.
    State(usize),
}

#[derive(Clone)]
pub enum Rest<F> {
    /// What has been read comes before the function of this node.
    ThenNode(usize),
    /// It comes before the value of this unknown.
    Then(Unknown),
    /// It comes after this function.
    After(F),
}

pub struct TwoPhases<'p, L> {
    pub program: &'p Program<'p>,
    pub lattice: L,
    /// How many unknowns the solver has needed.
    pub unknowns: usize,
}

impl<'p, L> TwoPhases<'p, L> {
    pub fn new(program: &'p Program<'p>, lattice: L) -> Self {
        TwoPhases { program, lattice, unknowns: 0 }
    }
}

impl<L: Functions> System for TwoPhases<'_, L> {
    type Unknown = Unknown;
    type Value = L::Function;
    type Continuation = Rest<L::Function>;

    fn constraints(&mut self, &x: &Unknown) -> Vec<Tree<Self>> {
        use Unknown::{State, Summary};
        self.unknowns += 1;
        let (program, Summary(node) | State(node)) = (self.program, x);
        let (procedure, start) = program.procedure_of(node);
        match x {
            Summary(_) if node == start => vec![Tree::Value(self.lattice.identity())],
            Summary(_) => {
                Vec::from_iter(program.graph.0[node].predecessors.iter().map(|&from| match program.callee(from) {
                    Some(callee) => Tree::Read(Summary(from), Rest::Then(Summary(program.procedures[callee.text][1]))),
                    None => Tree::Read(Summary(from), Rest::ThenNode(from)),
                }))
            }
            State(_) if node == start => {
                let calls = program.nodes().filter(|&it| program.callee(it).is_some_and(|name| name.text == procedure));
                let calls =
                    calls.map(|call| Tree::Read(State(program.procedure_of(call).1), Rest::Then(Summary(call))));
                calls.chain((procedure == "main").then(|| Tree::Value(self.lattice.initial()))).collect()
            }
            State(_) => vec![Tree::Read(State(start), Rest::Then(Summary(node)))],
        }
    }

    fn resume(&mut self, rest: Self::Continuation, value: &L::Function) -> Vec<Tree<Self>> {
        vec![match rest {
            Rest::ThenNode(node) => Tree::Value(self.lattice.compose(value, &self.lattice.of_node(node))),
            Rest::Then(x) => Tree::Read(x, Rest::After(value.clone())),
            Rest::After(first) => Tree::Value(self.lattice.compose(&first, value)),
        }]
    }

    fn join(&mut self, value: &mut L::Function, new: L::Function) -> Option<L::Function> {
        self.lattice.join(value, new)
    }
}
