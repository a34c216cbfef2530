//! The standard translation of grammar rule bodies.

use smallvec::SmallVec;

use super::is_control;
use crate::syntax::{Arena, Atom, Atoms, Node, Span, TermId, TextMeaning, deeper};

/// The goal that parses `body` from the first of the `lists`, leaving the second. `next` numbers new variables.
///
/// It has one numbered goal for each goal of `body`, in order and with its span.
/// What is neither a terminal nor a non-terminal becomes a goal that is not callable.
pub fn translate_grammar(terms: &mut Arena, atoms: &Atoms, body: TermId, lists: [TermId; 2], next: &mut u32) -> TermId {
    Translator { terms, atoms, next_variable: next }.body(body, lists[0], lists[1])
}

pub(super) fn new_variable(terms: &mut Arena, next_variable: &mut u32, span: Span) -> TermId {
    *next_variable += 1;
    terms.add(Node::Var(*next_variable - 1), span)
}

/// `callable` with more arguments, or `None` if it is not callable.
pub(super) fn extend(terms: &mut Arena, callable: TermId, more: &[TermId]) -> Option<TermId> {
    let (name, arguments) = terms.functor(callable)?;
    let arguments: SmallVec<[TermId; 8]> = arguments.iter().chain(more).copied().collect();
    Some(terms.compound(name, &arguments, terms.span(callable)))
}

struct Translator<'a> {
    terms: &'a mut Arena,
    atoms: &'a Atoms,
    next_variable: &'a mut u32,
}

impl Translator<'_> {
    fn body(&mut self, mut body: TermId, mut input: TermId, rest: TermId) -> TermId {
        let mut spine = Vec::new();
        while let Some((connective, &[left, right])) = self.terms.functor(body) {
            let span = self.terms.span(body);
            let (after_left, before_right) = match connective {
                Atom::COMMA | Atom::ARROW | Atom::SOFT_ARROW => {
                    let between = self.variable(span);
                    (between, between)
                }
                Atom::SEMICOLON | Atom::BAR => (rest, input),
                _ => break,
            };
            spine.push((connective, deeper(|| self.body(left, input, after_left)), span));
            (body, input) = (right, before_right);
        }
        let last = self.element(body, input, rest);
        spine.into_iter().rfold(last, |right, (name, left, span)| self.terms.compound(name, &[left, right], span))
    }

    fn element(&mut self, element: TermId, input: TermId, rest: TermId) -> TermId {
        let span = self.terms.span(element);
        match self.terms.functor(element) {
            Some((Atom::NOT, &[inner])) => {
                let unused = self.variable(span);
                let inner = deeper(|| self.body(inner, input, unused));
                let negation = self.terms.compound(Atom::NOT, &[inner], span);
                self.consuming_nothing(negation, input, rest, span)
            }
            Some((Atom::CURLY, &[goal])) => self.consuming_nothing(goal, input, rest, span),
            Some((Atom::CUT, [])) => {
                let same = self.unify(input, rest, span);
                self.single(element, same, span)
            }
            Some((Atom::NIL | Atom::CURLY, [])) => self.unify(input, rest, span),
            Some((Atom::CONS, [_, _])) => self.terminals(element, input, rest),
            Some((Atom::COLON, &[module, inner])) => {
                let inner = deeper(|| self.body(inner, input, rest));
                self.terms.compound(Atom::COLON, &[module, inner], span)
            }
            _ => match self.terms.node(element) {
                Node::Var(_) => self.terms.compound(Atom::PHRASE, &[element, input, rest], span),
                Node::Text(name, TextMeaning::Atom) => self.terms.compound(name, &[input, rest], span),
                Node::Text(text, meaning) => self.literal(text, meaning, input, rest, span),
                Node::Constant(text) if self.atoms.text(text) == "[]" => self.unify(input, rest, span),
                _ => self.non_terminal(element, input, rest),
            },
        }
    }

    fn non_terminal(&mut self, element: TermId, input: TermId, rest: TermId) -> TermId {
        let goal = extend(self.terms, element, &[input, rest]).unwrap_or(element);
        match self.terms.functor(goal) {
            // The atom `;` has become a disjunction, for one.
            Some((name, lists)) if is_control(name, lists.len()) => {
                self.terms.compound(Atom::SINGLE, &[goal], self.terms.span(element))
            }
            _ => goal,
        }
    }

    fn terminals(&mut self, list: TermId, input: TermId, rest: TermId) -> TermId {
        let span = self.terms.span(list);
        let mut cells = Vec::new();
        let mut tail = list;
        while let Some((Atom::CONS, &[terminal, more])) = self.terms.functor(tail) {
            cells.push((terminal, self.terms.span(tail)));
            tail = more;
        }
        match self.terms.node(tail) {
            Node::Atom(Atom::NIL) => self.consume(cells, input, rest, span),
            // By the time that phrase/3 gets this body, the tail may be a list.
            Node::Var(_) | Node::Text(..) => {
                let between = self.variable(span);
                let known = self.consume(cells, input, between, span);
                let others = self.element(tail, between, rest);
                self.single(known, others, span)
            }
            _ => self.terms.add(Node::Integer(0), span),
        }
    }

    fn literal(&mut self, text: Atom, meaning: TextMeaning, input: TermId, rest: TermId, span: Span) -> TermId {
        let atoms = self.atoms;
        let terminal = |character: char| match (meaning, atoms.get(character.encode_utf8(&mut [0; 4]))) {
            (TextMeaning::Codes | TextMeaning::String, _) => Node::Integer(character as i64),
            (TextMeaning::Chars, Some(name)) => Node::Atom(name),
            // A code or a character. No number is spelt with just one.
            (_, name) => Node::Constant(name.unwrap_or(Atom::OPAQUE)),
        };
        let cells =
            atoms.text(text).chars().map(|character| (self.terms.add(terminal(character), span), span)).collect();
        self.consume(cells, input, rest, span)
    }

    fn consume(&mut self, cells: Vec<(TermId, Span)>, input: TermId, rest: TermId, span: Span) -> TermId {
        let list =
            cells.into_iter().rfold(rest, |tail, (head, span)| self.terms.compound(Atom::CONS, &[head, tail], span));
        self.unify(input, list, span)
    }

    fn consuming_nothing(&mut self, goal: TermId, input: TermId, rest: TermId, span: Span) -> TermId {
        let same = self.unify(input, rest, span);
        let silent = self.terms.compound(Atom::SILENT, &[same], span);
        self.terms.compound(Atom::COMMA, &[goal, silent], span)
    }

    fn single(&mut self, first: TermId, second: TermId, span: Span) -> TermId {
        let both = self.terms.compound(Atom::COMMA, &[first, second], span);
        self.terms.compound(Atom::SINGLE, &[both], span)
    }

    fn unify(&mut self, left: TermId, right: TermId, span: Span) -> TermId {
        self.terms.compound(Atom::EQUALS, &[left, right], span)
    }

    fn variable(&mut self, span: Span) -> TermId {
        new_variable(self.terms, self.next_variable, span)
    }
}
