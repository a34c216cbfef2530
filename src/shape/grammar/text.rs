//! A grammar as text. A rule with one alternative is written where it is used, if that repeats little.

use super::{Alternative, Grammar};
use crate::program::Program;
use crate::shape::flows::{Class, Symbol};
use crate::syntax::quote_atom;

/// What a rule with no alternative says.
const NONE: &str = "none";

impl Grammar {
    /// A rule a line, without a line break at the end.
    pub fn text(&self, program: &Program) -> String {
        let writer = Writer { grammar: self, program, names: self.names() };
        let named = self.rules.iter().zip(&writer.names).filter_map(|(rule, name)| Some((rule, name.as_ref()?)));
        let line = |(rule, name): (&Vec<Alternative>, &String)| {
            let alternatives: Vec<_> = rule.iter().map(|alternative| writer.alternative(alternative)).collect();
            format!("{name} ::= {}", if rule.is_empty() { NONE.into() } else { alternatives.join(" | ") })
        };
        named.map(line).collect::<Vec<_>>().join("\n")
    }

    /// By rule. `None` for one that is written in place.
    pub fn names(&self) -> Vec<Option<String>> {
        let mut uses = vec![0; self.rules.len()];
        self.rules.iter().flatten().flat_map(|(_, arguments)| arguments).for_each(|&rule| uses[rule] += 1);
        let mut count = 0;
        let name = |(index, rule): (usize, &Vec<Alternative>)| match &rule[..] {
            _ if index == 0 => Some("T".into()),
            [(_, arguments)] if arguments.is_empty() || uses[index] == 1 => None,
            _ => {
                count += 1;
                Some(format!("T{count}"))
            }
        };
        self.rules.iter().enumerate().map(name).collect()
    }
}

impl Symbol {
    /// Without arguments. An atom that is spelt like a class is quoted.
    pub fn text(self, program: &Program) -> String {
        match self {
            Symbol::Integer(value) => value.to_string(),
            Symbol::Constant(text) => program.text(text).into(),
            Symbol::Class(class) => class.name().into(),
            Symbol::Functor(name, _) => quote_atom(program.text(name)).into(),
            Symbol::Atom(name) => match program.text(name) {
                text if text == NONE || text == "|" || Class::NAMES.contains(&text) => format!("'{text}'"),
                text => quote_atom(text).into(),
            },
        }
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    names: Vec<Option<String>>,
}

impl Writer<'_> {
    fn in_place(&self, rule: usize) -> Option<&Alternative> {
        self.grammar.rules[rule].first().filter(|_| self.names[rule].is_none())
    }

    fn rule(&self, rule: usize) -> String {
        self.in_place(rule).map(|only| self.alternative(only)).or_else(|| self.names[rule].clone()).unwrap_or_default()
    }

    fn alternative(&self, (symbol, arguments): &Alternative) -> String {
        match (*symbol, &arguments[..]) {
            (Symbol::CONS, &[first, mut rest]) => {
                let mut items = vec![self.rule(first)];
                while let Some((Symbol::CONS, cell)) = self.in_place(rest) {
                    items.push(self.rule(cell[0]));
                    rest = cell[1];
                }
                match self.in_place(rest) {
                    Some((Symbol::NIL, _)) => format!("[{}]", items.join(",")),
                    _ => format!("[{}|{}]", items.join(","), self.rule(rest)),
                }
            }
            (Symbol::Functor(..), _) => {
                let arguments: Vec<_> = arguments.iter().map(|&argument| self.rule(argument)).collect();
                format!("{}({})", symbol.text(self.program), arguments.join(","))
            }
            _ => symbol.text(self.program),
        }
    }
}
