//! An answer as text, JSON, Graphviz and Markdown.

use std::fmt::Write;

use serde::Serialize;

use super::answer::{Place, Question, Shape};
use super::flows::Symbol;
use super::grammar::Grammar;
use crate::program::Program;
use crate::report::text::visible;

/// How many places of one list are shown, except in JSON.
const MOST_PLACES: usize = 12;
const MOST_PLACES_IN_HOVER: usize = 5;

#[derive(Serialize)]
pub struct JsonShape<'a> {
    variable: &'a str,
    reachable: bool,
    grammar: String,
    widened: bool,
    origins: Vec<JsonPlace<'a>>,
    arguments: Vec<JsonArgument<'a>>,
    parts: Vec<JsonPlace<'a>>,
}

#[derive(Serialize)]
struct JsonArgument<'a> {
    functor: String,
    position: u32,
    origins: Vec<JsonPlace<'a>>,
}

#[derive(Serialize)]
struct JsonPlace<'a> {
    file: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
    functor: String,
}

impl Place {
    fn position(self, program: &Program) -> Option<(&str, u32, u32)> {
        let location = self.location?;
        let source = &program.files[location.file].source;
        let (line, column) = source.line_column(location.span.start);
        Some((&source.name, line, column))
    }

    fn text(self, program: &Program) -> String {
        let position = self.position(program).map(|(file, line, column)| format!("{file}:{line}:{column}"));
        let position = position.unwrap_or_else(|| "outside the source".into());
        visible(&format!("{position}: {}", self.symbol.indicator(program))).into_owned()
    }
}

/// A line for each of the first few places.
fn lines(program: &Program, places: &[Place], most: usize) -> Vec<String> {
    let more = (places.len() > most).then(|| format!("and {} more", places.len() - most));
    places.iter().take(most).map(|place| place.text(program)).chain(more).collect()
}

impl Question {
    fn name(self, program: &Program) -> &str {
        program.text(program.clauses[self.clause].named_variables[self.variable as usize].1)
    }

    fn title(self, program: &Program) -> String {
        let clause = &program.clauses[self.clause];
        let source = &program.files[clause.location.file].source;
        let (name, predicate) = (self.name(program), program.indicator(clause.predicate));
        let point = self.point.map_or("the exit".into(), |point| format!("point {point}"));
        let title =
            format!("{name} at {point} of {predicate}, {}:{}", source.name, source.line(clause.location.span.start));
        visible(&title).into_owned()
    }
}

impl Shape {
    pub fn text(&self, program: &Program) -> String {
        let mut out = self.question.title(program) + "\n";
        if !self.is_reached {
            return out + "\nExecution never gets there.\n";
        }
        out += "\n";
        self.grammar.text(program).lines().for_each(|rule| _ = writeln!(out, "  {}", visible(rule)));
        if self.grammar.is_widened {
            out += "\nThe grammar is cut short: `ground` or `compound` stands for the deeper parts.\n";
        }
        let mut list = |title: &str, places: &[Place]| {
            if !places.is_empty() {
                _ = writeln!(out, "\n{}\n  {}", visible(title), lines(program, places, MOST_PLACES).join("\n  "));
            }
        };
        list("The root is built at", &self.root);
        for argument in &self.arguments {
            let functor = argument.functor.indicator(program);
            list(&format!("Argument {} of {functor} is built at", argument.position), &argument.places);
        }
        let is_listed = |place: &Place| {
            let mut lists = self.arguments.iter().map(|argument| &argument.places).chain([&self.root]);
            lists.any(|places| places.binary_search(place).is_ok())
        };
        list(
            "Deeper parts are built at",
            &Vec::from_iter(self.parts.iter().copied().filter(|place| !is_listed(place))),
        );
        out
    }

    pub fn json<'a>(&self, program: &'a Program) -> JsonShape<'a> {
        let place = |place: &Place| {
            let position = place.position(program);
            JsonPlace {
                file: position.map(|at| at.0),
                line: position.map(|at| at.1),
                column: position.map(|at| at.2),
                functor: place.symbol.indicator(program),
            }
        };
        let arguments = self.arguments.iter().map(|argument| JsonArgument {
            functor: argument.functor.indicator(program),
            position: argument.position,
            origins: argument.places.iter().map(place).collect(),
        });
        JsonShape {
            variable: self.question.name(program),
            reachable: self.is_reached,
            grammar: self.grammar.text(program),
            widened: self.grammar.is_widened,
            origins: self.root.iter().map(place).collect(),
            arguments: arguments.collect(),
            parts: self.parts.iter().map(place).collect(),
        }
    }

    /// The grammar as a graph: an oval for each named rule, a box for each alternative, and the root's origins.
    pub fn dot(&self, program: &Program) -> String {
        let escaped = |text: &str| visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut out = format!("digraph shape {{\n  label=\"{}\";\n", escaped(&self.question.title(program)));
        let names = self.grammar.names();
        let node = |rule: usize| format!("r{rule}{}", if names[rule].is_some() { "" } else { "_0" });
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            names[index].iter().for_each(|name| _ = writeln!(out, "  r{index} [label=\"{name}\"];"));
            for (number, (symbol, arguments)) in rule.iter().enumerate() {
                let own = format!("r{index}_{number}");
                let label =
                    if let Symbol::Functor(..) = symbol { symbol.indicator(program) } else { symbol.text(program) };
                _ = writeln!(out, "  {own} [shape=box, label=\"{}\"];", escaped(&label));
                names[index].iter().for_each(|_| _ = writeln!(out, "  r{index} -> {own} [arrowhead=none];"));
                for (&argument, position) in arguments.iter().zip(1..) {
                    _ = writeln!(out, "  {own} -> {} [label={position}];", node(argument));
                }
            }
        }
        if !self.root.is_empty() {
            let label: String =
                lines(program, &self.root, MOST_PLACES).iter().map(|line| escaped(line) + "\\l").collect();
            _ = writeln!(out, "  origins [shape=note, label=\"{label}\"];\n  origins -> r0 [style=dashed];");
        }
        out + "}\n"
    }
}

/// One indented code block, which no name in the program can end.
pub(super) fn markdown(program: &Program, grammar: &Grammar, root: &[Place]) -> String {
    let rules = grammar.text(program);
    let places = lines(program, root, MOST_PLACES_IN_HOVER).into_iter().map(|line| format!("% {line}"));
    rules.lines().map(|rule| visible(rule).into_owned()).chain(places).map(|line| format!("    {line}\n")).collect()
}
