//! Reps, "Shape Analysis as a Generalized Path Problem", for its imperative language of lists.

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use common::flow_graph::FlowGraph;
use common::tokens::{Result, Tokens};
use ground_share::reachability::{Field, Graph, Label, Language, Solver, Vertex};
use indexmap::IndexSet;

const HD: Field = Field(0);
const TL: Field = Field(1);

/// L1 to L4 of section 2.1.
const LANGUAGES: [(&str, Language); 4] = [
    ("id_path", Language::Balanced),
    ("hd_path", Language::Field(HD)),
    ("tl_path", Language::Field(TL)),
    ("unmatched_path", Language::Unmatched),
];

/// Says where the parts of a variable's value may come from
#[derive(Parser)]
struct Arguments {
    file: PathBuf,
    variable: String,
    /// The node before which to look, from 1; by default the exit
    #[arg(long)]
    node: Option<usize>,
    /// Also print the edges of the equation dependence graph, as in Figure 3
    #[arg(long)]
    edges: bool,
}

#[derive(Clone, Copy)]
enum Source {
    Atom,
    Empty,
    Variable(usize),
}

/// A row of Figure 2, as the edges of Definition 2.2 that lead to the variable which is assigned. `write` has none.
type Statement = Option<(usize, Vec<(Source, Label)>)>;

struct Program<'t> {
    graph: FlowGraph<Statement>,
    variables: IndexSet<&'t str>,
}

impl<'t> Program<'t> {
    fn parse(text: &'t str) -> Result<Self> {
        let (mut tokens, mut graph, mut variables) = (Tokens::of(text), FlowGraph(Vec::new()), IndexSet::new());
        graph.add_body("start", &mut tokens, &mut |it| statement(it, &mut variables))?;
        if tokens.is_at_end() { Ok(Program { graph, variables }) } else { tokens.unexpected("a statement") }
    }

    /// The first two vertices are `atom` and `empty`. Then each node has one for each variable.
    fn vertex(&self, node: usize, source: Source) -> Vertex {
        match source {
            Source::Atom => 0,
            Source::Empty => 1,
            Source::Variable(variable) => (2 + node * self.variables.len() + variable) as Vertex,
        }
    }

    fn name(&self, vertex: Vertex) -> String {
        let count = self.variables.len();
        match vertex as usize {
            0 => "atom".into(),
            1 => "empty".into(),
            index => format!("v(n{},{})", (index - 2) / count + 1, self.variables[(index - 2) % count]),
        }
    }

    /// Definition 2.2.
    fn equation_dependence_graph(&self) -> Graph {
        let mut graph = Graph::default();
        (0..2 + self.graph.0.len() * self.variables.len()).for_each(|_| _ = graph.add_vertex());
        for (to, node) in self.graph.0.iter().enumerate() {
            for (&from, variable) in
                node.predecessors.iter().flat_map(|from| (0..self.variables.len()).map(move |it| (from, it)))
            {
                let sources = match &self.graph.0[from].statement {
                    Some(Some((assigned, sources))) if *assigned == variable => &sources[..],
                    _ => &[(Source::Variable(variable), Label::Id)],
                };
                for &(source, label) in sources {
                    graph.add_edge(self.vertex(from, source), label, self.vertex(to, Source::Variable(variable)));
                }
            }
        }
        graph
    }
}

fn statement<'t>(tokens: &mut Tokens<'t>, variables: &mut IndexSet<&'t str>) -> Result<Statement> {
    let mut source = |name| if name == "nil" { Source::Empty } else { Source::Variable(variables.insert_full(name).0) };
    if tokens.eat("write") {
        return tokens.argument().map(|_| None);
    }
    let is_read = tokens.eat("read");
    let target =
        if is_read { tokens.argument()? } else { tokens.name().or_else(|_| tokens.unexpected("a statement"))? };
    let Source::Variable(assigned) = source(target.text) else { return target.error("`nil` is no variable") };
    let atom = Some((assigned, vec![(Source::Atom, Label::Id)]));
    if is_read {
        return Ok(atom);
    }
    tokens.expect(":=")?;
    if tokens.peek().is_number() {
        return tokens.number().map(|_| atom);
    }
    let name = tokens.name()?;
    let arguments = if tokens.peek().text == "(" { Some(tokens.names()?) } else { None };
    let sources = match (name.text, arguments.as_deref()) {
        (_, None) => vec![(source(name.text), Label::Id)],
        ("car", Some([list])) => vec![(source(list.text), Label::Take(HD))],
        ("cdr", Some([list])) => vec![(source(list.text), Label::Take(TL))],
        ("cons", Some([head, tail])) => vec![(source(head.text), Label::Put(HD)), (source(tail.text), Label::Put(TL))],
        _ => return name.error("expected car(x), cdr(x) or cons(x, y)"),
    };
    Ok(Some((assigned, sources)))
}

fn label_name(label: Label) -> &'static str {
    match label {
        Label::Id => "id",
        Label::Put(HD) => "hd",
        Label::Put(_) => "tl",
        Label::Take(HD) => "hd_inv",
        Label::Take(_) => "tl_inv",
    }
}

fn answer(text: &str, Arguments { variable, node, edges, .. }: &Arguments) -> Result<Vec<String>> {
    let (program, start) = (Program::parse(text)?, Tokens::of(text).peek());
    let (nodes, graph) = (&program.graph.0, program.equation_dependence_graph());
    let Some(variable) = program.variables.get_index_of(variable.as_str()) else {
        return start.error(format!("the program has no variable `{}`", variable.escape_debug()));
    };
    let Some(node) = node.unwrap_or(nodes.len()).checked_sub(1).filter(|&it| it < nodes.len()) else {
        return start.error(format!("the program has the nodes 1 to {}", nodes.len()));
    };
    let mut lines = Vec::from_iter(nodes.iter().zip(1..).map(|(node, number)| {
        let from = Vec::from_iter(node.predecessors.iter().map(|it| format!("n{}", it + 1)));
        format!("n{number:<3} {:<20} {}{}", node.text, if from.is_empty() { "" } else { "after " }, from.join(", "))
    }));
    let edge =
        |&(from, label, to)| format!("edge({}, {}, {}).", program.name(from), program.name(to), label_name(label));
    lines.extend(graph.edges().iter().filter(|_| *edges).map(edge));
    lines.push(format!(
        "The equation dependence graph has {} vertices and {} edges.",
        graph.vertex_count(),
        graph.edges().len()
    ));
    let (sink, mut solver) = (program.vertex(node, Source::Variable(variable)), Solver::new(graph));
    for (name, language) in LANGUAGES {
        let mut sources = solver.sources(language, &[sink]);
        sources.sort_unstable();
        let sources = Vec::from_iter(sources.into_iter().map(|it| program.name(it)));
        lines.push(format!("{name}(A, {}): {}", program.name(sink), sources.join(" ")));
    }
    Ok(lines)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::run(&arguments.file, |text| answer(text, &arguments))
}
