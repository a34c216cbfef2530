//! The control-flow graph of `if ... then ... else ... fi` and `while ... do ... od` over any simple statements.
//! No analysis looks at a condition.

use super::tokens::{Result, Tokens};

pub struct Node<S> {
    pub text: String,
    pub line: usize,
    /// `None` for a start, an exit or a test. It acts on the edges that leave the node.
    pub statement: Option<S>,
    pub predecessors: Vec<usize>,
}

/// The nodes are in the order of the text.
pub struct FlowGraph<S>(pub Vec<Node<S>>);

type Simple<'r, 't, S> = &'r mut dyn FnMut(&mut Tokens<'t>) -> Result<S>;

impl<S> FlowGraph<S> {
    /// Adds a start node, the statements up to a closing word, and an exit node. Gives the first and the last.
    pub fn add_body<'t>(
        &mut self,
        start: &str,
        tokens: &mut Tokens<'t>,
        simple: Simple<'_, 't, S>,
    ) -> Result<[usize; 2]> {
        let start = self.add(start.into(), tokens.peek().line, None, Vec::new());
        let ends = self.add_statements(tokens, vec![start], simple)?;
        Ok([start, self.add("exit".into(), tokens.peek().line, None, ends)])
    }

    fn add(&mut self, text: String, line: usize, statement: Option<S>, predecessors: Vec<usize>) -> usize {
        self.0.push(Node { text, line, statement, predecessors });
        self.0.len() - 1
    }

    /// `ends` are the nodes that lead to the next statement.
    fn add_statements<'t>(
        &mut self,
        tokens: &mut Tokens<'t>,
        mut ends: Vec<usize>,
        simple: Simple<'_, 't, S>,
    ) -> Result<Vec<usize>> {
        while !matches!(tokens.peek().text, "" | "else" | "fi" | "od" | "end") {
            let (start, first) = (tokens.position, tokens.peek());
            let statement = if tokens.eat("if") || tokens.eat("while") {
                condition(tokens)?;
                None
            } else {
                Some(simple(tokens)?)
            };
            let node = self.add(tokens.text_since(start), first.line, statement, ends);
            let mut branch =
                |tokens: &mut Tokens<'t>| tokens.nested(|tokens| self.add_statements(tokens, vec![node], simple));
            ends = vec![node];
            if first.text == "if" {
                tokens.expect("then")?;
                ends = branch(tokens)?;
                ends.extend(if tokens.eat("else") { branch(tokens)? } else { vec![node] });
                tokens.expect("fi")?;
            } else if first.text == "while" {
                tokens.expect("do")?;
                let last = branch(tokens)?;
                self.0[node].predecessors.extend(last);
                tokens.expect("od")?;
            }
            tokens.eat(";");
        }
        Ok(ends)
    }
}

/// `?`, `null(x)` or `x < 10`.
fn condition(tokens: &mut Tokens<'_>) -> Result<()> {
    let operand = |tokens: &mut Tokens<'_>| {
        if tokens.peek().is_number() { tokens.number().map(drop) } else { tokens.name().map(drop) }
    };
    if tokens.eat("?") {
        return Ok(());
    }
    operand(tokens)?;
    if tokens.peek().text == "(" {
        tokens.names().map(drop)
    } else if ["=", "!=", "≠", "<", ">", "<=", ">="].iter().any(|sign| tokens.eat(sign)) {
        operand(tokens)
    } else {
        tokens.unexpected("a comparison")
    }
}
