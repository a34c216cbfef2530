//! Reads the plain Prolog in which tests and templates are written, and panics at anything else.

use super::ast::{NIL, Program, SYMBOL_CHARACTERS, Term, infix, intern, prefix};

pub fn program(text: &str) -> Program {
    let mut parser = Parser { text, at: 0 };
    let mut program = Program::default();
    while parser.peek().is_some() {
        let term = parser.term(1200);
        parser.expect(b'.');
        match term.parts() {
            (":-", [goal]) => program.directives.push(goal.clone()),
            _ => program.clauses.push(term),
        }
    }
    program
}

pub fn term(text: &str) -> Term {
    let mut parser = Parser { text, at: 0 };
    let term = parser.term(1200);
    assert!(parser.peek().is_none(), "text after the term in {text}");
    term
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Parser<'a> {
    fn here(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The next byte after layout and comments.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.here()? {
                b'%' => drop(self.take_while(|byte| byte != b'\n')),
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, byte: u8) {
        assert!(self.eat(byte), "expected {} before {}", char::from(byte), &self.text[self.at..]);
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while self.here().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// An unquoted name or a variable; empty if there is none.
    fn name(&mut self) -> &'a str {
        match self.peek() {
            Some(b'!' | b';' | b',') => {
                self.at += 1;
                &self.text[self.at - 1..self.at]
            }
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => self.take_while(|b| b.is_ascii_alphanumeric() || b == b'_'),
            _ => self.take_while(|byte| SYMBOL_CHARACTERS.as_bytes().contains(&byte)),
        }
    }

    fn character(&mut self) -> char {
        let (character, length) = match self.text.as_bytes()[self.at..] {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', escaped, ..] => (escaped, 2),
            [plain, ..] => (plain, 1),
            [] => panic!("unclosed quote"),
        };
        self.at += length;
        char::from(character)
    }

    fn number(&mut self) -> i64 {
        if self.text[self.at..].starts_with("0'") {
            self.at += 2;
            return self.character() as i64;
        }
        self.take_while(|byte| byte.is_ascii_digit()).parse().unwrap()
    }

    fn term(&mut self, limit: u32) -> Term {
        let (mut left, mut left_priority) = self.primary();
        loop {
            let start = self.at;
            let name = self.name();
            match infix(name) {
                Some((priority, left_limit, right_limit)) if priority <= limit && left_priority <= left_limit => {
                    (left, left_priority) = (Term::binary(intern(name), left, self.term(right_limit)), priority);
                }
                _ => {
                    self.at = start;
                    return left;
                }
            }
        }
    }

    fn closed_by<T>(&mut self, bracket: u8, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.at += 1;
        let result = inside(self);
        self.expect(bracket);
        result
    }

    fn arguments(&mut self) -> Vec<Term> {
        let mut arguments = vec![self.term(999)];
        while self.eat(b',') {
            arguments.push(self.term(999));
        }
        arguments
    }

    fn list(&mut self) -> Term {
        let items = if self.peek() == Some(b']') { Vec::new() } else { self.arguments() };
        Term::list(items, if self.eat(b'|') { self.term(999) } else { Term::Atom(NIL) })
    }

    fn braces(&mut self) -> Term {
        Term::apply("{}", if self.peek() == Some(b'}') { Vec::new() } else { vec![self.term(1200)] })
    }

    fn quoted(&mut self) -> String {
        let mut text = String::new();
        while self.here() != Some(b'\'') {
            text.push(self.character());
        }
        text
    }

    fn primary(&mut self) -> (Term, u32) {
        let name = match self.peek() {
            Some(b'(') => return (self.closed_by(b')', |parser| parser.term(1200)), 0),
            Some(b'[') => return (self.closed_by(b']', Self::list), 0),
            Some(b'{') if self.text[self.at..].starts_with("{}(") => self.closed_by(b'}', |_| intern("{}")),
            Some(b'{') => return (self.closed_by(b'}', Self::braces), 0),
            Some(b'0'..=b'9') => return (Term::Int(self.number()), 0),
            Some(b'A'..=b'Z' | b'_') => return (Term::Var(intern(self.name())), 0),
            Some(b'\'') => intern(&self.closed_by(b'\'', Self::quoted)),
            _ => intern(self.name()),
        };
        assert!(!name.is_empty(), "expected a term before {}", &self.text[self.at..]);
        match (self.here(), prefix(name)) {
            (Some(b'('), _) => (Term::Compound(name, self.closed_by(b')', Self::arguments)), 0),
            (Some(b'0'..=b'9'), _) if name == "-" => (Term::Int(-self.number()), 0),
            (_, Some((priority, limit))) if !matches!(self.peek(), Some(b')' | b',' | b']' | b'|')) => {
                (Term::Compound(name, vec![self.term(limit)]), priority)
            }
            _ => (Term::Atom(name), 0),
        }
    }
}
