//! The subset construction: a rule stands for a set of vertices. Its alternatives are the origins with a balanced
//! path to one of them, and an argument's set is the sources of the `Put`s on those paths.

use ahash::HashMap;

use super::{Alternative, Grammar};
use crate::domains::Facts;
use crate::reachability::{Field, Label, Language, Solver, Vertex};
use crate::shape::flows::{Class, Flows, Level, Origin, Part, Symbol};

/// A rule with more of these names their class instead.
const MOST_INTEGERS: usize = 2;
const MOST_ATOMS: usize = 8;
/// How many alternatives with arguments are written out, nearest the root first.
pub(super) const MOST_FUNCTORS: usize = 80;

/// What the state at the point says of a term.
#[derive(Clone, Copy, Debug)]
pub(in crate::shape) struct Root {
    level: Level,
    is_atomic: bool,
    is_compound: bool,
}

impl Root {
    pub fn of(facts: &Facts, variable: u32) -> Root {
        let (is_atomic, is_compound) = (facts.atomic.contains(variable), facts.compound.contains(variable));
        Root { level: Level::of(facts, variable), is_atomic, is_compound }
    }

    fn at(level: Level) -> Root {
        Root { level, is_atomic: false, is_compound: false }
    }

    /// The least class that has every such term.
    pub fn widest(self) -> Class {
        match self.level {
            _ if self.is_atomic => Class::Atomic,
            Level::Ground => Class::Ground,
            _ if self.is_compound => Class::Compound,
            Level::Bound => Class::Nonvar,
            Level::Open => Class::Any,
        }
    }

    /// What is left of the terms with this root.
    pub fn narrowed(self, symbol: Symbol) -> Option<Symbol> {
        match symbol {
            Symbol::Class(Class::Any) => Some(Symbol::Class(self.widest())),
            Symbol::Class(Class::Ground) => Some(Symbol::Class(Root { level: Level::Ground, ..self }.widest())),
            Symbol::Functor(..) => (!self.is_atomic).then_some(symbol),
            _ => (!self.is_compound).then_some(symbol),
        }
    }
}

/// All that decides a rule.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Content {
    level: Level,
    symbols: Vec<Symbol>,
    /// Of the compound terms, in order.
    origins: Vec<u32>,
    puts: Vec<(Field, Vertex)>,
}

impl Content {
    /// Whether it looks the same at the root, and has every term of `other`.
    fn covers(&self, other: &Content) -> bool {
        fn includes<T: Ord>(all: &[T], some: &[T]) -> bool {
            some.iter().all(|item| all.binary_search(item).is_ok())
        }
        (self.level, &self.symbols) == (other.level, &other.symbols)
            && includes(&self.origins, &other.origins)
            && includes(&self.puts, &other.puts)
    }
}

struct Inference<'a> {
    solver: &'a mut Solver,
    flows: &'a Flows,
    /// By rule, with the rule that first used it.
    contents: Vec<(Content, Option<usize>)>,
    by_vertices: HashMap<(Vec<Vertex>, Level), usize>,
}

/// The grammar of the terms at `vertex`. `level` tells how far an argument is instantiated by now.
pub(in crate::shape) fn infer(
    solver: &mut Solver,
    flows: &Flows,
    level: &dyn Fn(&Origin, Part) -> Level,
    vertex: Vertex,
    root: Root,
) -> Grammar {
    let mut inference = Inference { solver, flows, contents: Vec::new(), by_vertices: HashMap::default() };
    let content = inference.content(&[vertex], root);
    inference.contents.push((content, None));
    let (mut grammar, mut room) = (Grammar { rules: Vec::new(), is_widened: false }, MOST_FUNCTORS);
    while let Some((content, _)) = inference.contents.get(grammar.rules.len()) {
        let mut content = content.clone();
        let functors = content.symbols.iter().filter(|symbol| matches!(symbol, Symbol::Functor(..))).count();
        if functors > room {
            content.symbols.push(Symbol::Class(Root { is_compound: true, ..Root::at(content.level) }.widest()));
            content.symbols = folded(content.symbols, content.level);
            grammar.is_widened = true;
        } else {
            room -= functors;
        }
        let rule = grammar.rules.len();
        let alternatives = content.symbols.iter().map(|&symbol| inference.alternative(rule, &content, symbol, level));
        grammar.rules.push(alternatives.collect());
    }
    grammar.minimised()
}

impl Inference<'_> {
    fn content(&mut self, vertices: &[Vertex], root: Root) -> Content {
        let (reaching, flows) = (self.solver.sources(Language::Balanced, vertices), self.flows);
        let mut origins = flows.origins_at(&reaching);
        let symbol = |origin: u32| flows.origins[origin as usize].symbol;
        let unbound = (root.level == Level::Open).then_some(Symbol::Class(Class::Var));
        let symbols = origins.iter().filter_map(|&origin| root.narrowed(symbol(origin))).chain(unbound);
        let symbols = folded(symbols.collect(), root.level);
        origins.retain(|&origin| matches!(symbol(origin), Symbol::Functor(..)) && symbols.contains(&symbol(origin)));
        let put = |&(label, source): &(Label, Vertex)| {
            if let Label::Put(field) = label { Some((field, source)) } else { None }
        };
        let wholes = if origins.is_empty() { &[][..] } else { &reaching };
        let mut puts: Vec<_> = wholes.iter().flat_map(|&whole| self.solver.edges_into(whole)).filter_map(put).collect();
        puts.sort_unstable();
        puts.dedup();
        Content { level: root.level, symbols, origins, puts }
    }

    fn alternative(
        &mut self,
        rule: usize,
        content: &Content,
        symbol: Symbol,
        level: &dyn Fn(&Origin, Part) -> Level,
    ) -> Alternative {
        let (Symbol::Functor(name, arity), flows) = (symbol, self.flows) else { return (symbol, Vec::new()) };
        let origins = content.origins.iter().map(|&origin| &flows.origins[origin as usize]);
        let origins: Vec<_> = origins.filter(|origin| origin.symbol == symbol).collect();
        let argument = |position: u32| {
            let field = flows.field(name, arity, position);
            let is_here = |put: &&(Field, Vertex)| put.0 == Field::ANY || Some(put.0) == field;
            let vertices = content.puts.iter().filter(is_here).map(|put| put.1).collect();
            let levels = origins.iter().map(|origin| level(origin, origin.parts[position as usize]));
            let level =
                if content.level == Level::Ground { Level::Ground } else { levels.min().unwrap_or(Level::Open) };
            self.rule_for(vertices, level, rule)
        };
        (symbol, (0..arity).map(argument).collect())
    }

    fn rule_for(&mut self, vertices: Vec<Vertex>, level: Level, user: usize) -> usize {
        let key = (vertices, level);
        if let Some(&rule) = self.by_vertices.get(&key) {
            return rule;
        }
        let content = self.content(&key.0, Root::at(level));
        // Reusing a rule above folds the suffixes of a list into the list.
        let mut above = std::iter::successors(Some(user), |&rule| self.contents[rule].1);
        let rule = above.find(|&rule| self.contents[rule].0.covers(&content));
        let rule =
            rule.or_else(|| self.contents.iter().position(|(other, _)| *other == content)).unwrap_or_else(|| {
                self.contents.push((content, Some(user)));
                self.contents.len() - 1
            });
        self.by_vertices.insert(key, rule);
        rule
    }
}

/// The roots in order, with classes for many constants, and without those that a class includes.
pub(super) fn folded(mut symbols: Vec<Symbol>, level: Level) -> Vec<Symbol> {
    if level == Level::Ground && symbols.contains(&Symbol::Class(Class::Ground)) {
        return vec![Symbol::Class(Class::Ground)];
    }
    symbols.sort_unstable();
    symbols.dedup();
    for (class, most) in [(Class::Integer, MOST_INTEGERS), (Class::Atom, MOST_ATOMS), (Class::Atomic, MOST_ATOMS)] {
        if symbols.iter().filter(|&&symbol| least_class(symbol) == Some(class)).count() > most {
            symbols.push(Symbol::Class(class));
        }
    }
    let classes: Vec<_> = symbols.iter().filter(|symbol| matches!(symbol, Symbol::Class(_))).copied().collect();
    symbols.retain(|&symbol| {
        let first = if let Symbol::Class(class) = symbol { wider(class) } else { least_class(symbol) };
        let mut including = std::iter::successors(first, |&class| wider(class));
        !including.any(|class| classes.contains(&Symbol::Class(class)))
    });
    symbols.sort_unstable_by_key(|&symbol| (symbol != Symbol::Class(Class::Var), symbol));
    symbols.dedup();
    symbols
}

fn least_class(symbol: Symbol) -> Option<Class> {
    match symbol {
        // Not every system takes `[]` for an atom.
        Symbol::NIL | Symbol::Constant(_) => Some(Class::Atomic),
        Symbol::Integer(_) => Some(Class::Integer),
        Symbol::Atom(_) => Some(Class::Atom),
        Symbol::Functor(..) => Some(Class::Compound),
        Symbol::Class(_) => None,
    }
}

fn wider(class: Class) -> Option<Class> {
    match class {
        Class::Integer => Some(Class::Number),
        Class::Number | Class::Atom | Class::String => Some(Class::Atomic),
        Class::Atomic => Some(Class::Ground),
        Class::Ground | Class::Compound => Some(Class::Nonvar),
        Class::Var | Class::Nonvar => Some(Class::Any),
        Class::Any => None,
    }
}
