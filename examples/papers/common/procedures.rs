//! The language of Sharir and Pnueli's setting: procedures without parameters, over global variables.
//!
//! ```text
//! proc main  read(x); while x > 0 do call step od; write(x)  end
//! proc step  x := 2 * x - 1  end
//! ```

use indexmap::{IndexMap, IndexSet};

use super::flow_graph::FlowGraph;
use super::tokens::{Result, Token, Tokens};

/// `factor * variable + offset`. A constant has no variable, and the factor 0.
#[derive(Clone, Copy)]
pub struct Linear {
    pub factor: i64,
    pub variable: Option<usize>,
    pub offset: i64,
}

pub enum Statement<'t> {
    /// The value is `None` if it is read, or is not linear.
    Assign(usize, Option<Linear>),
    Call(Token<'t>),
    Write,
}

pub struct Program<'t> {
    pub graph: FlowGraph<Statement<'t>>,
    /// The start and the exit of each. Its other nodes lie between these.
    pub procedures: IndexMap<&'t str, [usize; 2]>,
    pub variables: IndexSet<&'t str>,
}

impl<'t> Program<'t> {
    pub fn parse(text: &'t str) -> Result<Self> {
        let (mut tokens, mut graph, mut procedures, mut variables) =
            (Tokens::of(text), FlowGraph(Vec::new()), IndexMap::new(), IndexSet::new());
        while !tokens.is_at_end() {
            tokens.expect("proc")?;
            let name = tokens.name()?;
            let nodes =
                graph.add_body(&format!("proc {}", name.text), &mut tokens, &mut |it| statement(it, &mut variables))?;
            graph.0[nodes[0]].line = name.line;
            tokens.expect("end")?;
            if procedures.insert(name.text, nodes).is_some() {
                return name.error(format!("`{}` is defined twice", name.text));
            }
        }
        let program = Program { graph, procedures, variables };
        let called = program.nodes().filter_map(|node| program.callee(node));
        let missing = called
            .chain([Token { text: "main", ..tokens.peek() }])
            .find(|it| !program.procedures.contains_key(it.text));
        missing.map_or(Ok(program), |name| name.error(format!("there is no procedure `{}`", name.text)))
    }

    pub fn nodes(&self) -> std::ops::Range<usize> {
        0..self.graph.0.len()
    }

    pub fn callee(&self, node: usize) -> Option<Token<'t>> {
        if let Some(Statement::Call(name)) = self.graph.0[node].statement { Some(name) } else { None }
    }

    /// The name and the start of the procedure that has the node.
    pub fn procedure_of(&self, node: usize) -> (&'t str, usize) {
        let (name, nodes) = self
            .procedures
            .get_index(self.procedures.partition_point(|_, it| it[1] < node))
            .expect("each node is in one");
        (name, nodes[0])
    }

    /// A row of a table that has what holds before each node.
    pub fn row(&self, node: usize, holds: Option<Vec<String>>) -> String {
        let (node, holds) = (&self.graph.0[node], holds.map_or("(never reached)".into(), |it| it.join(" ")));
        format!("{:>3}  {:<18} {holds}", node.line, node.text)
    }
}

fn statement<'t>(tokens: &mut Tokens<'t>, variables: &mut IndexSet<&'t str>) -> Result<Statement<'t>> {
    if tokens.eat("call") {
        Ok(Statement::Call(tokens.name()?))
    } else if tokens.eat("read") {
        Ok(Statement::Assign(variables.insert_full(tokens.argument()?.text).0, None))
    } else if tokens.eat("write") {
        variables.insert(tokens.argument()?.text);
        Ok(Statement::Write)
    } else {
        let target = variables.insert_full(tokens.name().or_else(|_| tokens.unexpected("a statement"))?.text).0;
        tokens.expect(":=")?;
        Ok(Statement::Assign(target, sum(tokens, variables)?))
    }
}

/// A sum of products of numbers and variables.
fn sum<'t>(tokens: &mut Tokens<'t>, variables: &mut IndexSet<&'t str>) -> Result<Option<Linear>> {
    let mut sum = Some(Linear { factor: 0, variable: None, offset: 0 });
    loop {
        let (mut number, mut names) = (Some(if tokens.eat("-") { -1i64 } else { 1 }), Vec::new());
        loop {
            if tokens.peek().is_number() {
                let factor = tokens.number()?;
                number = number.and_then(|it| it.checked_mul(factor));
            } else {
                names.push(
                    variables.insert_full(tokens.name().or_else(|_| tokens.unexpected("a name or a number"))?.text).0,
                );
            }
            if !tokens.eat("*") {
                break;
            }
        }
        sum = sum.zip(number).and_then(|(sum, number)| match names[..] {
            [] => Some(Linear { offset: sum.offset.checked_add(number)?, ..sum }),
            [name] if sum.variable.is_none_or(|it| it == name) => {
                let factor = sum.factor.checked_add(number)?;
                Some(Linear { factor, variable: (factor != 0).then_some(name), ..sum })
            }
            _ => None,
        });
        if !tokens.eat("+") && tokens.peek().text != "-" {
            return Ok(sum);
        }
    }
}
