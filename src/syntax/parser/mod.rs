//! The tokens of one clause to a term. This file resolves operators, by a loop, so a chain may be of any length.

mod primary;
mod variables;

use super::error::excerpt;
use super::lexer::{Kind, Token};
use super::operators::{MAX_PRIORITY, Operator};
use super::{Arena, Atom, Atoms, Dialect, Node, Operators, ReadTerm, Span, SyntaxError, TermId};
use variables::Variables;

/// How deep brackets may nest.
pub(super) const MAX_DEPTH: u32 = 100_000;

type Parsed<T> = Result<T, Box<SyntaxError>>;

/// Where a term stands, which says what ends it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    Argument,
    Element,
}

/// An operator that waits for its right operand.
#[derive(Debug)]
struct Pending {
    name: Atom,
    left: Option<TermId>,
    /// What stands in the brackets of a block operator, as the `[1]` of `a[1]b`.
    block: Option<TermId>,
    start: u32,
    priority: u16,
    /// The highest priority that the operand may have.
    right: u16,
}

struct Operand {
    term: TermId,
    /// With any parentheses.
    start: u32,
    priority: u16,
}

/// The parser's stacks, kept from clause to clause.
#[derive(Debug, Default)]
pub(super) struct Stacks {
    pending: Vec<Pending>,
    /// The arguments and elements read so far in the open brackets.
    items: Vec<TermId>,
    element_starts: Vec<u32>,
    variables: Variables,
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub dialect: Dialect,
    pub operators: &'a Operators,
    pub terms: &'a mut Arena,
    pub atoms: &'a mut Atoms,
    pub stacks: &'a mut Stacks,
    /// The index of the next token.
    pub next: usize,
    pub depth: u32,
}

impl Parser<'_> {
    pub fn clause(mut self, full_stop_optional: bool) -> Parsed<ReadTerm> {
        self.stacks.pending.clear();
        self.stacks.items.clear();
        self.stacks.element_starts.clear();
        self.stacks.variables.clear();
        let term = self.term(Place::Alone)?;
        match self.peek(0).kind {
            Kind::FullStop => self.next += 1,
            Kind::EndOfText if full_stop_optional => {}
            _ => return Err(self.unexpected("an operator or a full stop")),
        }
        let (variable_count, named_variables) = self.stacks.variables.summary();
        Ok(ReadTerm { term, variable_count, named_variables, span: self.span_from(self.tokens[0].span.start) })
    }

    /// The last token repeats for ever.
    #[inline]
    fn peek(&self, ahead: usize) -> Token {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    /// Whether a token follows the one before it with no layout between them.
    #[inline]
    fn touches(&self, ahead: usize) -> bool {
        self.tokens.get(self.next + ahead - 1).is_some_and(|before| before.span.end == self.peek(ahead).span.start)
    }

    #[inline]
    fn is_attached(&self, ahead: usize, kind: Kind) -> bool {
        self.peek(ahead).kind == kind && self.touches(ahead)
    }

    /// Through the last token taken.
    #[inline]
    fn span_from(&self, start: u32) -> Span {
        Span { start, end: self.tokens[self.next - 1].span.end }
    }

    fn excerpt(&self, token: Token) -> String {
        excerpt(&self.text[token.span.start as usize..token.span.end as usize])
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Box<SyntaxError> {
        let token = self.peek(0);
        let (span, found) = match token.kind {
            Kind::EndOfText => (self.tokens[self.next.saturating_sub(1)].span, "the end of the text".into()),
            Kind::FullStop => (token.span, "the end of the clause".into()),
            _ => (token.span, self.excerpt(token)),
        };
        SyntaxError::boxed(span, format!("expected {expected}, found {found}"))
    }

    fn starts_term(&self, ahead: usize) -> bool {
        use Kind::*;
        !matches!(
            self.peek(ahead).kind,
            Close | CloseList | CloseCurly | Comma | Bar | QuasiText | FullStop | EndOfText
        )
    }

    /// As in SWI-Prolog, an argument may have any priority.
    fn term(&mut self, place: Place) -> Parsed<TermId> {
        let base = self.stacks.pending.len();
        loop {
            while let Some((name, operator)) = self.prefix_operator(base) {
                // `X = \+ a` has one sensible reading, in which the operator binds as tightly as it must.
                let limit = self.limit(base);
                let (priority, right) = (operator.priority.min(limit), operator.right.min(limit));
                let start = self.peek(0).span.start;
                self.stacks.pending.push(Pending { name, left: None, block: None, start, priority, right });
                self.next += 1;
            }
            let start = self.peek(0).span.start;
            let (opening, term) = (self.peek(0).kind, self.primary()?);
            if let Some(name) = block_name(opening)
                && let Some(Operator { priority, right, .. }) = self.operators.roles(name).prefix
                && self.starts_term(0)
                && self.operator_after_operand(place).is_none()
            {
                self.stacks.pending.push(Pending { name, left: None, block: Some(term), start, priority, right });
                continue;
            }
            let mut operand = Operand { term, start, priority: 0 };
            loop {
                let Some((name, operator, infix)) = self.operator_after_operand(place) else {
                    while self.stacks.pending.len() > base {
                        self.reduce(&mut operand);
                    }
                    return Ok(operand.term);
                };
                while self.stacks.pending[base..].last().is_some_and(|pending| self.binds_first(pending, operator)) {
                    self.reduce(&mut operand);
                }
                if operand.priority > operator.left {
                    let message = format!("operator priority clash at {}; add parentheses", self.excerpt(self.peek(0)));
                    return Err(SyntaxError::boxed(self.peek(0).span, message));
                }
                let block = block_name(self.peek(0).kind).map(|_| self.primary()).transpose()?;
                self.next += usize::from(block.is_none());
                let (Operator { priority, right, .. }, start) = (operator, operand.start);
                if infix {
                    self.stacks.pending.push(Pending { name, left: Some(operand.term), block, start, priority, right });
                    break;
                }
                operand = Operand { term: self.applied(name, block, &[operand.term], start), start, priority };
            }
        }
    }

    /// The highest priority that the next operand may have.
    fn limit(&self, base: usize) -> u16 {
        self.stacks.pending[base..].last().map_or(MAX_PRIORITY, |pending| pending.right)
    }

    /// Between `xfy` and `yfx` of one priority, SWI-Prolog groups to the left and ISO to the right.
    fn binds_first(&self, pending: &Pending, next: Operator) -> bool {
        next.priority > pending.right || self.dialect.follows_swi() && pending.priority <= next.left
    }

    fn reduce(&mut self, operand: &mut Operand) {
        let Some(Pending { name, left, block, start, priority, .. }) = self.stacks.pending.pop() else { return };
        let term = match left {
            Some(left) => {
                self.applied(if name == Atom::DOT { Atom::CONS } else { name }, block, &[left, operand.term], start)
            }
            None => self.applied(name, block, &[operand.term], start),
        };
        *operand = Operand { term, start, priority };
    }

    /// As in SWI-Prolog, `a[1]` is `[]([1], a)` and `a[]` is `[](a)`.
    #[inline]
    fn applied(&mut self, name: Atom, block: Option<TermId>, operands: &[TermId], start: u32) -> TermId {
        match block.filter(|&block| self.terms.node(block) != Node::Atom(name)) {
            None => self.terms.compound(name, operands, self.span_from(start)),
            Some(block) => self.terms.compound(name, &[&[block], operands].concat(), self.span_from(start)),
        }
    }

    /// The next token, if it acts as a prefix operator and not as an atom, a functor or a sign.
    #[inline]
    fn prefix_operator(&self, base: usize) -> Option<(Atom, Operator)> {
        let kind = self.peek(0).kind;
        let (Kind::Name(name) | Kind::QuotedName(name)) = kind else { return None };
        let roles = self.operators.roles(name);
        let operator = roles.prefix?;
        if !self.starts_term(1) || self.is_attached(1, Kind::Open) || self.at_negative_number() || self.at_dict() {
            return None;
        }
        if let Kind::Name(next) | Kind::QuotedName(next) = self.peek(1).kind {
            let following = self.operators.roles(next);
            let could_be_atom = following.infix.is_some() && self.starts_term(2) || following.postfix.is_some();
            let reluctant = roles.assumed
                || kind == Kind::QuotedName(name) && self.dialect.follows_swi()
                || operator.priority > self.limit(base);
            let starts_operand = following.prefix.is_some() && !following.assumed || self.is_attached(2, Kind::Open);
            if could_be_atom && (reluctant || !starts_operand) {
                return None;
            }
        }
        Some((name, operator))
    }

    /// The next token, if it is an infix (true) or a postfix operator.
    #[inline]
    fn operator_after_operand(&self, place: Place) -> Option<(Atom, Operator, bool)> {
        let name = match self.peek(0).kind {
            Kind::Name(name) | Kind::QuotedName(name) => name,
            Kind::Comma if place == Place::Alone => Atom::COMMA,
            Kind::Bar if place != Place::Element => Atom::BAR,
            other => block_name(other)?,
        };
        let roles = self.operators.roles(name);
        match (roles.infix, roles.postfix) {
            (Some(infix), None) => Some((name, infix, true)),
            (Some(infix), Some(_)) if self.starts_right_operand() => Some((name, infix, true)),
            (_, postfix) => Some((name, postfix?, false)),
        }
    }

    /// Whether an operand follows the next token, and not another operator.
    fn starts_right_operand(&self) -> bool {
        let Kind::Name(name) = self.peek(1).kind else { return self.starts_term(1) };
        let roles = self.operators.roles(name);
        roles.infix.is_none() || roles.prefix.is_some() || self.is_attached(2, Kind::Open) || !self.starts_term(2)
    }
}

/// The name under which these brackets may be declared an operator.
fn block_name(opening: Kind) -> Option<Atom> {
    match opening {
        Kind::OpenList => Some(Atom::NIL),
        Kind::OpenCurly => Some(Atom::CURLY),
        _ => None,
    }
}
