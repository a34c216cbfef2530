//! Arena to text that reads back the same.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::characters::{Class, class_of};
use super::operators::MAX_PRIORITY;
use super::{Arena, Atom, Atoms, Node, Operators, TermId};

const ARGUMENT_PRIORITY: u16 = 999;

/// The name as it must be written to be read as an atom.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    let mut classes = name.chars().map(class_of);
    let plain = match classes.next() {
        Some(Class::Small) => classes.all(Class::is_alphanumeric),
        Some(Class::Symbol) => {
            name.is_ascii() && classes.all(|class| class == Class::Symbol) && name != "." && !name.starts_with("/*")
        }
        _ => matches!(name, "[]" | "{}" | "!" | ";"),
    };
    if plain { name.into() } else { quoted(name, '\'').into() }
}

fn quoted(text: &str, quote: char) -> String {
    let mut written = String::from(quote);
    for character in text.chars() {
        match character {
            '\n' => written.push_str("\\n"),
            '\t' => written.push_str("\\t"),
            _ if character == quote || character == '\\' => written.extend(['\\', character]),
            _ if character.is_control() || character != ' ' && class_of(character) == Class::Layout => {
                written.push_str(&format!("\\x{:x}\\", u32::from(character)));
            }
            _ => written.push(character),
        }
    }
    written.push(quote);
    written
}

/// A variable is written `_`, or `_G1` and so on if it occurs twice.
/// A dict has lost its keys, and is written with numbers for them.
pub fn write_term(terms: &Arena, atoms: &Atoms, operators: &Operators, term: TermId) -> String {
    let (mut names, mut count) = (BTreeMap::<u32, Cow<str>>::new(), 0);
    for variable in terms.variables(term) {
        let name = names.entry(variable).or_default();
        if name.is_empty() {
            *name = "_".into();
        } else if name == "_" {
            count += 1;
            *name = format!("_G{count}").into();
        }
    }
    let steps = vec![Step::Argument(term, MAX_PRIORITY)];
    let mut writer = Writer { terms, atoms, operators, names, steps, text: String::new(), after_prefix: false };
    while let Some(step) = writer.steps.pop() {
        match step {
            Step::Token(token) => writer.token(&token),
            Step::Argument(term, limit) => writer.term(term, limit),
            Step::Operand(term, limit) => writer.operand(term, limit),
            Step::ListRest(rest) => writer.list_rest(rest),
        }
    }
    writer.text
}

/// What is still to be written. A stack of these takes the place of recursion.
enum Step<'a> {
    Token(Cow<'a, str>),
    /// A term that stands between punctuation, and the highest priority that it may have.
    Argument(TermId, u16),
    Operand(TermId, u16),
    ListRest(TermId),
}

fn token<'a>(text: impl Into<Cow<'a, str>>) -> Step<'a> {
    Step::Token(text.into())
}

struct Writer<'a> {
    terms: &'a Arena,
    atoms: &'a Atoms,
    operators: &'a Operators,
    names: BTreeMap<u32, Cow<'a, str>>,
    steps: Vec<Step<'a>>,
    text: String,
    after_prefix: bool,
}

impl<'a> Writer<'a> {
    /// Appends a token, after a space if it would otherwise join the one before.
    fn token(&mut self, token: &str) {
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next()) {
            let (before, after) = (class_of(last), class_of(first));
            if before == Class::Symbol && after == Class::Symbol
                || self.after_prefix && (before != Class::Symbol || after == Class::Digit || matches!(first, '(' | '{'))
            {
                self.text.push(' ');
            }
        }
        self.after_prefix = false;
        self.text.push_str(token);
    }

    fn then<const N: usize>(&mut self, steps: [Step<'a>; N]) {
        self.steps.extend(steps.into_iter().rev());
    }

    fn name(&self, name: Atom) -> Cow<'a, str> {
        quote_atom(self.atoms.text(name))
    }

    fn operand(&mut self, term: TermId, limit: u16) {
        match self.terms.node(term) {
            Node::Atom(name) if self.operators.roles(name).is_operator() => {
                self.then([token("("), token(self.name(name)), token(")")]);
            }
            _ => self.term(term, limit),
        }
    }

    fn term(&mut self, term: TermId, limit: u16) {
        let text = match self.terms.node(term) {
            Node::Var(variable) => self.names[&variable].clone(),
            Node::Atom(name) => self.name(name),
            Node::Integer(value) => value.to_string().into(),
            Node::Constant(Atom::NIL) => "'[]'".into(),
            Node::Constant(text) => self.atoms.text(text).into(),
            Node::Text(text, _) => quoted(self.atoms.text(text), '"').into(),
            Node::Compound { name, .. } => return self.compound(name, self.terms.arguments(term), limit),
        };
        self.token(&text);
    }

    fn compound(&mut self, name: Atom, arguments: &[TermId], limit: u16) {
        let roles = *self.operators.roles(name);
        match (name, arguments) {
            (Atom::CONS, &[head, rest]) => {
                self.then([token("["), Step::Argument(head, ARGUMENT_PRIORITY), Step::ListRest(rest)]);
            }
            (Atom::CURLY, &[inner]) => self.then([token("{"), Step::Argument(inner, MAX_PRIORITY), token("}")]),
            (Atom::DOT, &[dict, key]) if self.is_plain_access(dict, key) => {
                self.then([Step::Argument(dict, 0), token("."), Step::Argument(key, 0)]);
            }
            (Atom::DOT, &[_, _]) => self.canonical(".".into(), arguments),
            (Atom::OPAQUE, &[tag, ref values @ ..]) => {
                self.steps.push(token("}"));
                for (index, &value) in values.iter().enumerate().rev() {
                    let key = format!("{}{}:", if index == 0 { "" } else { "," }, index + 1);
                    self.then([token(key), Step::Argument(value, ARGUMENT_PRIORITY)]);
                }
                self.then([Step::Argument(tag, 0), token("{")]);
            }
            (_, &[left, right]) if let Some(operator) = roles.infix => {
                self.bracket(operator.priority > limit);
                // Systems differ on `a xfy b yfx c`, so only the same operator continues a chain to the right.
                let right_limit = self.chain_limit(name, 2, right, operator.priority, operator.right);
                let left_limit = self.left_limit(left, operator.left);
                self.then([
                    Step::Operand(left, left_limit),
                    token(self.infix(name)),
                    Step::Operand(right, right_limit),
                ]);
            }
            (_, &[operand]) if let Some(operator) = roles.prefix.filter(|_| self.suits_prefix(name, operand)) => {
                self.bracket(operator.priority > limit);
                self.token(&self.name(name));
                self.after_prefix = true;
                let limit = self.chain_limit(name, 1, operand, operator.priority, operator.right);
                self.steps.push(Step::Operand(operand, limit));
            }
            _ => self.canonical(self.name(name), arguments),
        }
    }

    fn is_plain_access(&self, dict: TermId, key: TermId) -> bool {
        let is_word = |name| self.atoms.text(name).starts_with(|first| class_of(first) == Class::Small);
        matches!((self.terms.node(dict), self.terms.node(key)), (Node::Var(_), Node::Atom(name)) if is_word(name))
    }

    /// An assumed or quoted operator gives way to an infix one, and `-(1)` is clearer than `- 1`.
    fn suits_prefix(&self, name: Atom, operand: TermId) -> bool {
        let mut leftmost = operand;
        // Looking further would take quadratic time on nested operators, and the canonical form is always right.
        for _ in 0..8 {
            match (self.terms.node(leftmost), self.terms.arguments(leftmost)) {
                (Node::Integer(_) | Node::Constant(_), _) => return false,
                (Node::Compound { name, .. }, &[left, _]) if self.operators.roles(name).infix.is_some() => {
                    leftmost = left;
                }
                (Node::Compound { name: inner, .. }, _) if self.operators.roles(inner).follows_operand() => {
                    return false;
                }
                _ => return !self.operators.roles(name).assumed && matches!(self.name(name), Cow::Borrowed(_)),
            }
        }
        false
    }

    fn chain_limit(&self, name: Atom, arity: usize, operand: TermId, priority: u16, limit: u16) -> u16 {
        match self.terms.functor(operand) {
            Some((inner, arguments)) if inner == name && arguments.len() == arity => limit,
            _ => priority - 1,
        }
    }

    /// A left operand of the same priority goes in parentheses if it could take this operator into its own operand.
    fn left_limit(&self, operand: TermId, limit: u16) -> u16 {
        let inner = match self.terms.functor(operand) {
            Some((name, [_])) => self.operators.roles(name).prefix,
            Some((name, [_, _])) => self.operators.roles(name).infix,
            _ => None,
        };
        if inner.is_some_and(|inner| inner.right == limit) { limit.saturating_sub(1) } else { limit }
    }

    fn infix(&self, name: Atom) -> Cow<'a, str> {
        let text = self.name(name);
        match name {
            Atom::COMMA => ",".into(),
            Atom::BAR => "|".into(),
            _ if name == Atom::SEMICOLON || text.starts_with(|first| class_of(first) == Class::Symbol) => text,
            _ => format!(" {text} ").into(),
        }
    }

    fn bracket(&mut self, needed: bool) {
        if needed {
            self.token("(");
            self.steps.push(token(")"));
        }
    }

    fn canonical(&mut self, name: Cow<'a, str>, arguments: &[TermId]) {
        self.steps.push(token(")"));
        for (index, &argument) in arguments.iter().enumerate().rev() {
            self.then([token(if index == 0 { "" } else { "," }), Step::Argument(argument, ARGUMENT_PRIORITY)]);
        }
        self.then([token(name), token("(")]);
    }

    fn list_rest(&mut self, rest: TermId) {
        match (self.terms.node(rest), self.terms.arguments(rest)) {
            (Node::Atom(Atom::NIL), _) => self.token("]"),
            (Node::Compound { name: Atom::CONS, .. }, &[head, rest]) => {
                self.then([token(","), Step::Argument(head, ARGUMENT_PRIORITY), Step::ListRest(rest)]);
            }
            _ => self.then([token("|"), Step::Argument(rest, ARGUMENT_PRIORITY), token("]")]),
        }
    }
}
