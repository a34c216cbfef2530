//! Abstract clauses to terms and to text.

use super::clause::{Clause, Goal, TRUE, Term};
use crate::syntax::{Arena, Atom, Atoms, Dialect, Node, Operators, Span, TermId, deeper, write_term};

pub struct Builder<'a> {
    pub terms: &'a mut Arena,
    pub atoms: &'a mut Atoms,
    /// The terms are to be analysed as they are, so primitives go to the models' module.
    pub qualifies: bool,
}

impl Builder<'_> {
    pub fn term(&mut self, term: &Term) -> TermId {
        let node = match *term {
            Term::Var(variable) => Node::Var(variable),
            Term::Integer(value) => Node::Integer(value),
            Term::Constant(text) => Node::Constant(self.readable(text)),
            Term::Text(text, meaning) => Node::Text(text, meaning),
            Term::Struct(name, ref arguments) => return self.structure(name, arguments),
        };
        self.terms.add(node, Span::default())
    }

    /// A character of a grammar's terminal may be a code or an atom, which no text spells. In a program with summaries
    /// a float is the same: atomic, and perhaps equal to any other constant.
    fn readable(&mut self, constant: Atom) -> Atom {
        match self.atoms.text(constant).parse::<char>() {
            Ok(character) => self.atoms.intern(&format!("{}.0", u32::from(character))),
            Err(_) if constant == Atom::OPAQUE => self.atoms.intern("0.0"),
            Err(_) => constant,
        }
    }

    pub fn structure(&mut self, name: Atom, arguments: &[Term]) -> TermId {
        let arguments: Vec<TermId> = arguments.iter().map(|argument| deeper(|| self.term(argument))).collect();
        self.apply(name, &arguments)
    }

    fn apply(&mut self, name: Atom, arguments: &[TermId]) -> TermId {
        self.terms.callable(name, arguments, Span::default())
    }

    fn joined(&mut self, operator: Atom, parts: Vec<TermId>, empty: Atom) -> TermId {
        let joined = parts.into_iter().rev().reduce(|rest, part| self.apply(operator, &[part, rest]));
        joined.unwrap_or_else(|| self.apply(empty, &[]))
    }

    pub fn goal(&mut self, goal: &Goal) -> TermId {
        let mut each = |goals: &[Goal]| goals.iter().map(|goal| deeper(|| self.goal(goal))).collect::<Vec<_>>();
        match goal {
            Goal::And(goals) => {
                let parts = each(goals);
                self.joined(Atom::COMMA, parts, Atom::TRUE)
            }
            Goal::Or(goals) => {
                let parts = each(goals);
                self.joined(Atom::SEMICOLON, parts, Atom::FAIL)
            }
            Goal::If(goals) => {
                let parts = each(&goals[..]);
                let first = self.apply(Atom::ARROW, &parts[..2]);
                self.apply(Atom::SEMICOLON, &[first, parts[2]])
            }
            Goal::Findall(template, goal, list) => {
                let arguments = [self.term(template), deeper(|| self.goal(goal)), self.term(list)];
                let name = self.atoms.intern("findall");
                self.apply(name, &arguments)
            }
            Goal::Unify(left, right) => {
                let sides = [self.term(left), self.term(right)];
                self.apply(Atom::EQUALS, &sides)
            }
            Goal::Call(goal, ..) => self.term(goal),
            Goal::Primitive(name, arguments) => {
                let name = self.atoms.intern(name);
                let call = self.structure(name, arguments);
                if self.qualifies { self.terms.qualified(Atom::MODELS, call) } else { call }
            }
        }
    }
}

/// Gathers clauses as the text that the loader reads back.
pub struct Listing {
    pub atoms: Atoms,
    operators: Operators,
    pub text: String,
}

impl Listing {
    pub fn new(mut atoms: Atoms) -> Listing {
        Listing { operators: Operators::standard(Dialect::Auto, &mut atoms), atoms, text: String::new() }
    }

    pub fn add(&mut self, name: Atom, clause: &Clause) {
        let (clause, mut terms) = (clause.canonical(), Arena::default());
        let mut builder = Builder { terms: &mut terms, atoms: &mut self.atoms, qualifies: false };
        let mut whole = builder.structure(name, &clause.head);
        let cut = clause.guard.map(|guard| Goal::all([guard, Goal::primitive("!", [])]));
        let body = Goal::all(cut.into_iter().chain([clause.body]));
        if body != TRUE {
            let body = builder.goal(&body);
            whole = builder.apply(Atom::NECK, &[whole, body]);
        }
        let text = write_term(&terms, &self.atoms, &self.operators, whole);
        let ends_in_symbol = !text.ends_with(|last: char| last.is_alphanumeric() || ")]}'\"_!".contains(last));
        self.text += &format!("{text}{}.\n", if ends_in_symbol { " " } else { "" });
    }
}
