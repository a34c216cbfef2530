//! Holds the types and the determinism of a report against a run.

use std::collections::HashMap;

use serde_json::Value as Json;

use super::ast::{CONS, NIL, Name, Term};
use super::machine::{Answered, Heap, Value};
use super::probes::Site;

/// Stands for what lies too deep in a term to be kept.
const UNSEEN: Term = Term::Var("...");
const DEEPEST: usize = 6;

/// The word of the report's `types` that a term falls under.
pub fn word(heap: &Heap, value: Value) -> Name {
    let mut tail = value;
    for _ in 0..heap.size() {
        match heap.parts(tail) {
            Some((CONS, parts)) if parts.len() == 2 => tail = parts[1],
            _ => break,
        }
    }
    match value {
        _ if heap.resolve(tail) == Value::Atom(NIL) => "list",
        Value::Var(_) => "var",
        Value::Int(_) => "integer",
        Value::Atom(_) => "atom",
        Value::Compound(_) => "compound",
    }
}

/// The top of a term.
pub fn sketch(heap: &Heap, value: Value, depth: usize) -> Term {
    match (heap.resolve(value), heap.parts(value)) {
        (Value::Int(value), _) => Term::Int(value),
        (Value::Atom(name), _) => Term::Atom(name),
        (_, Some(_)) if depth == DEEPEST => UNSEEN,
        (_, Some((name, parts))) => Term::Compound(name, parts.iter().map(|&it| sketch(heap, it, depth + 1)).collect()),
        _ => Term::Var("_"),
    }
}

pub fn refuted_words(state: &Json, site: &Site, seen: &[Name]) -> Vec<String> {
    let wrong = |(name, word): (&Name, &Name)| {
        let claimed = state["types"].get(name)?;
        (!claimed.as_array().unwrap().iter().any(|it| it == word))
            .then(|| format!("{name} reported {claimed}, but was {word}"))
    };
    site.variables.iter().zip(seen).filter_map(wrong).collect()
}

pub fn refuted_answers(predicate: &Json, seen: Answered) -> Option<String> {
    let claimed = predicate["determinism"].as_str()?;
    let is_refuted = match seen {
        Answered::Never => ["det", "multi"].contains(&claimed),
        Answered::Once => claimed == "failure",
        Answered::Twice => ["det", "semidet"].contains(&claimed),
    };
    is_refuted.then(|| format!("reported {claimed}, but a call answered {seen:?}"))
}

#[derive(Clone, Debug)]
enum Type {
    Word(String),
    Integer(i64),
    /// A constant has no arguments.
    Functor(String, Vec<Type>),
    List(Box<Type>),
    Union(Vec<Type>),
}

const WORDS: &str = "none any ground nonvar atomic number rational integer float atom string blob compound";

/// A report's `type_definitions`.
pub struct Grammar(HashMap<String, Type>);

impl Grammar {
    pub fn of(report: &Json) -> Grammar {
        let all = report["type_definitions"].as_object().into_iter().flatten();
        Grammar(all.map(|(name, text)| (name.clone(), Parser(text.as_str().unwrap()).union())).collect())
    }

    pub fn refuted<'t>(
        &self,
        state: &Json,
        site: &Site,
        seen: impl Iterator<Item = &'t Vec<Term>> + Clone,
    ) -> Vec<String> {
        let wrong = |(index, name): (usize, &Name)| {
            let text = state["regular_types"].get(name)?.as_str().unwrap();
            let claimed = Parser(text).union();
            let term = seen.clone().map(|terms| &terms[index]).find(|term| !self.holds(&claimed, term))?;
            Some(format!("{name} reported {text}, but was {term}"))
        };
        site.variables.iter().enumerate().filter_map(wrong).collect()
    }

    fn holds(&self, of: &Type, term: &Term) -> bool {
        let is_ground = |term: &Term| term.parts().1.iter().all(|it| self.holds(&Type::Word("ground".into()), it));
        match (of, term) {
            _ if *term == UNSEEN => true,
            (Type::Union(all), _) => all.iter().any(|it| self.holds(it, term)),
            (Type::Word(name), _) if self.0.contains_key(name) => self.holds(&self.0[name], term),
            (Type::Word(word), _) if word == "any" => true,
            (_, Term::Var(_)) => false,
            (Type::Integer(value), _) => *term == Term::Int(*value),
            (Type::List(element), _) => match term.parts() {
                (CONS, [head, tail]) => self.holds(element, head) && self.holds(of, tail),
                _ => *term == Term::Atom(NIL),
            },
            (Type::Functor(name, types), _) => {
                let (own, arguments) = term.parts();
                own == name
                    && arguments.len() == types.len()
                    && types.iter().zip(arguments).all(|it| self.holds(it.0, it.1))
            }
            (Type::Word(word), _) => match (word.as_str(), term) {
                ("nonvar", _)
                | ("integer" | "rational" | "number" | "atomic", Term::Int(_))
                | ("atomic", Term::Atom(_)) => true,
                ("ground", _) => is_ground(term),
                ("atom", Term::Atom(name)) => *name != NIL,
                ("compound", Term::Compound(name, parts)) => (*name, parts.len()) != (CONS, 2),
                _ => false,
            },
        }
    }
}

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.0.trim_start().strip_prefix(text).map(|rest| self.0 = rest).is_some()
    }

    fn union(&mut self) -> Type {
        Type::Union(self.separated("|", Parser::pair))
    }

    fn separated(&mut self, by: &str, item: fn(&mut Self) -> Type) -> Vec<Type> {
        let mut all = vec![item(self)];
        while self.eat(by) {
            all.push(item(self));
        }
        all
    }

    fn before(&mut self, closing: &str, inner: Type) -> Type {
        assert!(self.eat(closing), "expected {closing} at {}", self.0);
        inner
    }

    fn pair(&mut self) -> Type {
        self.separated("-", Parser::primary)
            .into_iter()
            .reduce(|key, value| Type::Functor("-".into(), vec![key, value]))
            .unwrap()
    }

    fn primary(&mut self) -> Type {
        if self.eat("(") {
            let inner = self.union();
            return self.before(")", inner);
        } else if self.eat("oneof([") {
            let all = Type::Union(self.separated(",", Parser::primary));
            return self.before("])", all);
        } else if !self.0.trim_start().starts_with("[]") && self.eat("[") {
            let items = self.separated(",", Parser::pair);
            let tail = if self.eat("|") { self.pair() } else { Type::Functor(NIL.into(), Vec::new()) };
            let list = items.into_iter().rfold(tail, |tail, head| Type::Functor(CONS.into(), vec![head, tail]));
            return self.before("]", list);
        }
        let (name, is_quoted) = self.name();
        let arguments =
            if self.0.starts_with('(') && self.eat("(") { self.separated(",", Parser::pair) } else { Vec::new() };
        assert!(arguments.is_empty() || self.eat(")"), "expected ) at {}", self.0);
        match name.as_str() {
            _ if is_quoted => Type::Functor(name, arguments),
            "list" => Type::List(arguments.into_iter().next().unwrap_or(Type::Word("any".into())).into()),
            word if WORDS.split(' ').any(|it| it == word) || word.starts_with('T') => Type::Word(name),
            number if let Ok(value) = number.parse() => Type::Integer(value),
            _ => Type::Functor(name, arguments),
        }
    }

    fn name(&mut self) -> (String, bool) {
        let text = self.0.trim_start();
        if let Some(quoted) = text.strip_prefix('\'') {
            let (mut name, mut rest) = (String::new(), quoted.chars());
            while let Some(next) = rest.next().filter(|&it| it != '\'') {
                name.push(match (next, (next == '\\').then(|| rest.next().unwrap())) {
                    (_, Some('n')) => '\n',
                    (_, Some('t')) => '\t',
                    (plain, escaped) => escaped.unwrap_or(plain),
                });
            }
            self.0 = rest.as_str();
            return (name, true);
        }
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        let sign = usize::from(text.starts_with('-') && text[1..].starts_with(|it: char| it.is_ascii_digit()));
        let length = match () {
            () if text.starts_with("[]") || text.starts_with("{}") => 2,
            () if text[sign..].starts_with(is_word) => {
                text[sign..].find(|it| !is_word(it)).map_or(text.len(), |end| sign + end)
            }
            () => text.find(|it| !super::ast::SYMBOL_CHARACTERS.contains(it)).unwrap_or(text.len()).max(1),
        };
        self.0 = &text[length..];
        (text[..length].into(), false)
    }
}
