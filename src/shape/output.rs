//! An answer as text, JSON, Graphviz and Markdown.

use std::fmt::Write;

use serde_json::{Value, json};

use super::answer::{Place, Question, Shape};
use super::flows::Symbol;
use super::grammar::Grammar;
use crate::program::Program;
use crate::report::json::{merged, place};
use crate::report::text::visible;

/// How many places of one list are shown, except in JSON.
const MOST_PLACES: usize = 12;
const MOST_PLACES_IN_HOVER: usize = 5;

impl Place {
    fn text(self, program: &Program) -> String {
        let position = self.location.map_or("outside the source".into(), |location| program.position_text(location));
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
        let ((file, line, _), predicate) = (program.position(clause.location), program.indicator(clause.predicate));
        let point = self.point.map_or("the exit".into(), |point| format!("point {point}"));
        visible(&format!("{} at {point} of {predicate}, {file}:{line}", self.name(program))).into_owned()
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
        let deeper = Vec::from_iter(self.parts.iter().copied().filter(|place| !is_listed(place)));
        list("Deeper parts are built at", &deeper);
        out
    }

    pub fn json(&self, program: &Program) -> Value {
        let one =
            |it: &Place| merged([place(program, it.location), json!({ "functor": it.symbol.indicator(program) })]);
        let places = |places: &[Place]| places.iter().map(one).collect::<Value>();
        let arguments = self.arguments.iter().map(|argument| {
            json!({ "functor": argument.functor.indicator(program), "position": argument.position, "origins": places(&argument.places) })
        });
        json!({
            "variable": self.question.name(program),
            "reachable": self.is_reached,
            "grammar": self.grammar.text(program),
            "widened": self.grammar.is_widened,
            "origins": places(&self.root),
            "arguments": arguments.collect::<Value>(),
            "parts": places(&self.parts),
        })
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
