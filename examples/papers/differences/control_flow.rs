//! Section 11: which functions each expression may evaluate to.
//!
//! `e ::= x | \x. e | e e | let x = e in e | (e)`, where `λ` may stand for `\`, and a `let` may be recursive.

use std::collections::BTreeSet;

use ground_share::SolverKind;
use ground_share::constraints::{Solution, System, Tree};

use crate::Solved;
use crate::common::tokens::{Result, Token, Tokens};

/// An expression or a variable, by its place in [`Expressions::all`].
type Id = usize;

#[derive(Clone, Copy)]
pub enum Expression {
    Parameter,
    /// The variable of a `let`, with its definition.
    Defined(Id),
    Function {
        parameter: Id,
        body: Id,
    },
    Application {
        function: Id,
        argument: Id,
    },
}

#[derive(Default)]
pub struct Expressions<'t> {
    pub all: Vec<Expression>,
    /// Each variable, where it is bound.
    variables: Vec<(Token<'t>, Id)>,
    pub root: Id,
}

impl<'t> Expressions<'t> {
    pub fn parse(text: &'t str) -> Result<Self> {
        let (mut tokens, mut program) = (Tokens::of(text), Expressions::default());
        program.root = program.expression(&mut tokens, &mut Vec::new())?;
        if tokens.is_at_end() { Ok(program) } else { tokens.unexpected("the end") }
    }

    pub fn size(&self) -> usize {
        self.all.len()
    }

    fn add(&mut self, expression: Expression) -> Id {
        self.all.push(expression);
        self.all.len() - 1
    }

    fn expression(&mut self, tokens: &mut Tokens<'t>, scope: &mut Vec<(&'t str, Id)>) -> Result<Id> {
        let mut function = tokens.nested(|tokens| self.operand(tokens, scope))?;
        while !matches!(tokens.peek().text, "" | ")" | "in") {
            let argument = tokens.nested(|tokens| self.operand(tokens, scope))?;
            function = self.add(Expression::Application { function, argument });
        }
        Ok(function)
    }

    fn operand(&mut self, tokens: &mut Tokens<'t>, scope: &mut Vec<(&'t str, Id)>) -> Result<Id> {
        if tokens.eat("(") {
            let inner = self.expression(tokens, scope)?;
            return tokens.expect(")").map(|()| inner);
        }
        let is_let = tokens.eat("let");
        if !is_let && !tokens.eat("\\") && !tokens.eat("λ") {
            let name = tokens.name().or_else(|_| tokens.unexpected("an expression"))?;
            let binding = scope.iter().rfind(|it| it.0 == name.text);
            return binding.map_or_else(|| name.error(format!("`{}` is not bound", name.text)), |it| Ok(it.1));
        }
        let (name, variable) = (tokens.name()?, self.add(Expression::Parameter));
        self.variables.push((name, variable));
        scope.push((name.text, variable));
        if is_let {
            tokens.expect("=")?;
            self.all[variable] = Expression::Defined(self.expression(tokens, scope)?);
        }
        tokens.expect(if is_let { "in" } else { "." })?;
        let body = self.expression(tokens, scope)?;
        scope.pop();
        Ok(if is_let { body } else { self.add(Expression::Function { parameter: variable, body }) })
    }
}

#[derive(Clone, Copy)]
pub enum Rest {
    Copy,
    /// What has been read is applied to this argument.
    Apply(Id),
    /// It is passed to this parameter.
    Pass(Id),
}

pub struct ControlFlow<'p> {
    all: &'p [Expression],
    /// How many elements of sets have been looked at or inserted.
    work: usize,
}

impl System for ControlFlow<'_> {
    type Unknown = Id;
    type Value = BTreeSet<Id>;
    type Continuation = Rest;

    fn constraints(&mut self, &x: &Id) -> Vec<Tree<Self>> {
        match self.all[x] {
            Expression::Parameter => Vec::new(),
            Expression::Defined(definition) => vec![Tree::Read(definition, Rest::Copy)],
            Expression::Function { .. } => vec![Tree::Value([x].into())],
            Expression::Application { function, argument } => vec![Tree::Read(function, Rest::Apply(argument))],
        }
    }

    fn resume(&mut self, rest: Rest, value: &BTreeSet<Id>) -> Vec<Tree<Self>> {
        self.work += value.len();
        match rest {
            Rest::Copy => vec![Tree::Value(value.clone())],
            Rest::Pass(parameter) => vec![Tree::Contribute(parameter, value.clone())],
            // The paper's `r x Δ`: a constraint `y ⊒ (a ∈ x1); x2` is made only once `a` is in `x1`.
            Rest::Apply(argument) => Vec::from_iter(value.iter().flat_map(|&function| {
                let Expression::Function { parameter, body } = self.all[function] else {
                    unreachable!("only functions are values")
                };
                [Tree::Read(argument, Rest::Pass(parameter)), Tree::Read(body, Rest::Copy)]
            })),
        }
    }

    fn join(&mut self, value: &mut BTreeSet<Id>, mut new: BTreeSet<Id>) -> Option<BTreeSet<Id>> {
        self.work += new.len();
        new.retain(|&function| value.insert(function));
        (!new.is_empty()).then_some(new)
    }

    fn takes_contributions(&self, &x: &Id) -> bool {
        matches!(self.all[x], Expression::Parameter)
    }
}

/// The functions of each expression, and the work.
pub fn functions(program: &Expressions<'_>, solver: SolverKind) -> (Vec<BTreeSet<Id>>, usize) {
    let mut solution = Solution::new(ControlFlow { all: &program.all, work: 0 }, solver);
    // Any application may add to a parameter, so all are solved before a value is taken.
    (0..program.size()).for_each(|x| _ = solution.solve(x));
    ((0..program.size()).map(|x| solution.solve(x).clone()).collect(), solution.system().work)
}

pub fn solve(program: &Expressions<'_>, solver: SolverKind) -> Solved {
    let (values, work) = functions(program, solver);
    let row = |label: String, x: Id| {
        let is_among = |variable| {
            values[x]
                .iter()
                .any(|&it| matches!(program.all[it], Expression::Function { parameter, .. } if parameter == variable))
        };
        let names = program.variables.iter().filter(|it| is_among(it.1)).map(|it| format!("λ{}", it.0.text));
        format!("{label:<14} {}", Vec::from_iter(names).join(" "))
    };
    let rows = program.variables.iter().map(|&(name, x)| row(format!("{:>3}  {}", name.line, name.text), x));
    (rows.chain([row("the program".into(), program.root)]).collect(), work)
}
