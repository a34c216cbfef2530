//! Prolog source as a tree, and back as text.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::sync::Mutex;

pub type Name = &'static str;
pub type Indicator = (Name, usize);

pub const CONS: Name = "[|]";
pub const NIL: Name = "[]";
pub const SYMBOL_CHARACTERS: &str = "+-*/\\^<>=~:.?@#&$";

pub fn intern(text: &str) -> Name {
    static NAMES: Mutex<BTreeSet<Name>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap();
    names.get(text).copied().unwrap_or_else(|| {
        let name: Name = text.to_owned().leak();
        names.insert(name);
        name
    })
}

/// The priority of an infix operator, and the highest of its left and right operands.
pub fn infix(name: &str) -> Option<(u32, u32, u32)> {
    Some(match name {
        "," => (1000, 999, 1000),
        ":-" | "-->" => (1200, 1199, 1199),
        ";" => (1100, 1099, 1100),
        "->" | "*->" => (1050, 1049, 1050),
        "=" | "\\=" | "==" | "\\==" | "=.." | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "@<" | "#=" => {
            (700, 699, 699)
        }
        "+" | "-" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | ">>" => (400, 400, 399),
        "^" => (200, 199, 200),
        _ => return None,
    })
}

/// The priority of a prefix operator, and the highest of its operand.
pub fn prefix(name: &str) -> Option<(u32, u32)> {
    Some(match name {
        ":-" => (1200, 1199),
        "dynamic" => (1150, 1149),
        "\\+" => (900, 900),
        "-" => (200, 200),
        _ => return None,
    })
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// `_` is a new variable each time.
    Var(Name),
    Atom(Name),
    Int(i64),
    Compound(Name, Vec<Term>),
}

impl Term {
    pub fn apply(name: Name, arguments: Vec<Term>) -> Term {
        if arguments.is_empty() { Term::Atom(name) } else { Term::Compound(name, arguments) }
    }

    pub fn binary(name: Name, left: Term, right: Term) -> Term {
        Term::Compound(name, vec![left, right])
    }

    pub fn list(items: Vec<Term>, tail: Term) -> Term {
        items.into_iter().rev().fold(tail, |tail, item| Term::binary(CONS, item, tail))
    }

    /// The name and arguments. A variable or number has the empty name.
    pub fn parts(&self) -> (Name, &[Term]) {
        match self {
            Term::Atom(name) => (name, &[]),
            Term::Compound(name, arguments) => (name, arguments),
            Term::Var(_) | Term::Int(_) => ("", &[]),
        }
    }

    pub fn indicator(&self) -> Indicator {
        let (name, arguments) = self.parts();
        (name, arguments.len())
    }

    /// Whether program points are numbered inside this goal rather than after it.
    pub fn is_control(&self) -> bool {
        matches!(self.indicator(), ("," | ";" | "->" | "*->", 2) | ("\\+", 1))
    }

    pub fn named_variables(&self) -> Vec<Name> {
        fn collect(term: &Term, names: &mut Vec<Name>) {
            match term {
                Term::Var(name) if *name != "_" && !names.contains(name) => names.push(name),
                _ => term.parts().1.iter().for_each(|argument| collect(argument, names)),
            }
        }
        let mut names = Vec::new();
        collect(self, &mut names);
        names
    }

    fn write(&self, f: &mut Formatter, limit: u32) -> fmt::Result {
        let (name, arguments) = match self {
            Term::Var(name) => return f.write_str(name),
            Term::Int(value) => return write!(f, "{value}"),
            _ => self.parts(),
        };
        let brackets = |priority| if priority > limit { ("(", ")") } else { ("", "") };
        match (arguments, prefix(name), infix(name)) {
            ([], None, None) => write_atom(f, name),
            ([], ..) => {
                f.write_str("(")?;
                write_atom(f, name)?;
                f.write_str(")")
            }
            ([_, _], ..) if name == CONS => self.write_list(f),
            ([left, right], _, Some((priority, left_limit, right_limit))) => {
                let (open, close) = brackets(priority);
                f.write_str(open)?;
                left.write(f, left_limit)?;
                write!(f, "{}{name} ", if name == "," { "" } else { " " })?;
                right.write(f, right_limit)?;
                f.write_str(close)
            }
            ([operand], Some((priority, operand_limit)), _) if name != "-" => {
                let (open, close) = brackets(priority);
                write!(f, "{open}{name} ")?;
                operand.write(f, operand_limit)?;
                f.write_str(close)
            }
            _ => {
                write_atom(f, name)?;
                for (index, argument) in arguments.iter().enumerate() {
                    f.write_str(if index == 0 { "(" } else { ", " })?;
                    argument.write(f, 999)?;
                }
                f.write_str(")")
            }
        }
    }

    fn write_list(&self, f: &mut Formatter) -> fmt::Result {
        let (mut rest, mut separator) = (self, "[");
        while let (CONS, [head, tail]) = rest.parts() {
            f.write_str(separator)?;
            head.write(f, 999)?;
            (rest, separator) = (tail, ", ");
        }
        if *rest != Term::Atom(NIL) {
            f.write_str("|")?;
            rest.write(f, 999)?;
        }
        f.write_str("]")
    }
}

fn write_atom(f: &mut Formatter, name: &str) -> fmt::Result {
    let word = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let symbol = !name.is_empty() && name != "." && name.chars().all(|c| SYMBOL_CHARACTERS.contains(c));
    if word || symbol || matches!(name, "!" | ";" | "[]") {
        f.write_str(name)
    } else {
        write!(f, "'{}'", name.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n"))
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.write(f, 1200)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// The goals of the directives.
    pub directives: Vec<Term>,
    /// Facts, rules and grammar rules.
    pub clauses: Vec<Term>,
}

impl Program {
    pub fn dynamic_predicates(&self) -> Vec<Indicator> {
        fn collect(term: &Term, found: &mut Vec<Indicator>) {
            match term.parts() {
                ("/", [Term::Atom(name), Term::Int(arity)]) => found.push((name, *arity as usize)),
                ("dynamic" | ",", parts) => parts.iter().for_each(|part| collect(part, found)),
                _ => {}
            }
        }
        let mut found = Vec::new();
        for declaration in self.directives.iter().filter(|goal| goal.indicator() == ("dynamic", 1)) {
            collect(declaration, &mut found);
        }
        found
    }
}

/// One directive or clause a line, with the declarations first and the other directives last.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (declarations, goals): (Vec<_>, Vec<_>) =
            self.directives.iter().partition(|goal| matches!(goal.parts().0, "dynamic" | "use_module"));
        declarations.iter().try_for_each(|goal| writeln!(f, ":- {goal}."))?;
        self.clauses.iter().try_for_each(|clause| writeln!(f, "{clause}."))?;
        goals.iter().try_for_each(|goal| writeln!(f, ":- {goal}."))
    }
}
