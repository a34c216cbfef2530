//! Terms that need no operator: constants, variables, and all that stands in brackets.

use super::{MAX_DEPTH, Parsed, Parser, Place};
use crate::syntax::characters::{Class, class_at};
use crate::syntax::lexer::Kind;
use crate::syntax::{Atom, Dialect, Node, Span, SyntaxError, TermId};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Parsed<TermId> {
        let token = self.peek(0);
        let start = token.span.start;
        let mut term = match token.kind {
            Kind::Name(_) if self.at_negative_number() => {
                self.next += 1;
                self.number(start, true)
            }
            Kind::Integer(_) | Kind::Number(_) => self.number(start, false),
            Kind::Name(_) | Kind::QuotedName(_) | Kind::Variable(_) | Kind::Anonymous if self.at_dict() => {
                let tag = match token.kind {
                    Kind::Name(name) | Kind::QuotedName(name) => self.leaf(start, Node::Atom(name)),
                    _ => self.variable(),
                };
                let dict = self.nested(|parser| parser.dict(tag, start))?;
                return self.accesses(dict, start);
            }
            Kind::Name(name) | Kind::QuotedName(name) => self.named(name, start)?,
            Kind::Variable(_) if self.dialect == Dialect::Ciao && self.is_attached(1, Kind::Open) => {
                let closure = self.variable();
                self.nested(|parser| parser.compound(Atom::CALL, Some(closure), start))?
            }
            Kind::Variable(_) | Kind::Anonymous => {
                let variable = self.variable();
                return self.accesses(variable, start);
            }
            Kind::Text(text, _) if self.at_open_text() => {
                self.next += 2;
                self.nested(|parser| parser.open_text(text, token.span))?
            }
            Kind::Text(text, meaning) => self.leaf(start, Node::Text(text, meaning)),
            Kind::OpenList if self.peek(1).kind == Kind::CloseList => {
                self.next += 1;
                self.named(Atom::NIL, start)?
            }
            Kind::OpenCurly if self.peek(1).kind == Kind::CloseCurly => {
                self.next += 1;
                self.named(Atom::CURLY, start)?
            }
            Kind::OpenList => self.nested(|parser| parser.list(start))?,
            Kind::Open => self.enclosed(Kind::Close, "an operator or `)`")?,
            Kind::OpenCurly => {
                let inner = self.enclosed(Kind::CloseCurly, "an operator or `}`")?;
                self.terms.compound(Atom::CURLY, &[inner], self.span_from(start))
            }
            Kind::OpenQuasi => {
                let syntax = self.enclosed(Kind::QuasiText, "an operator or `||`")?;
                let name = Atom::QUASI_QUOTATION;
                self.terms.compound(name, &[syntax], self.span_from(start))
            }
            // Old systems take a lone bar for an atom.
            Kind::Bar if matches!(self.peek(1).kind, Kind::Close | Kind::Comma) => {
                self.leaf(start, Node::Atom(Atom::BAR))
            }
            _ => return Err(self.unexpected("a term")),
        };
        if self.dialect == Dialect::Swi {
            term = self.accesses(term, start)?;
        }
        Ok(term)
    }

    /// Takes the next token, as the last of `node`.
    #[inline]
    fn leaf(&mut self, start: u32, node: Node) -> TermId {
        self.next += 1;
        self.terms.add(node, self.span_from(start))
    }

    fn variable(&mut self) -> TermId {
        let token = self.peek(0);
        let number = match token.kind {
            Kind::Variable(name) => self.stacks.variables.named(name),
            _ => self.stacks.variables.fresh(),
        };
        self.leaf(token.span.start, Node::Var(number))
    }

    #[inline]
    pub(super) fn at_negative_number(&self) -> bool {
        self.peek(0).kind == Kind::Name(Atom::MINUS)
            && matches!(self.peek(1).kind, Kind::Integer(_) | Kind::Number(_))
            && (self.touches(1) || self.dialect == Dialect::Iso)
    }

    fn number(&mut self, start: u32, negative: bool) -> TermId {
        let node = match self.peek(0).kind {
            Kind::Integer(magnitude) if negative => Node::Integer(0i64.wrapping_sub_unsigned(magnitude)),
            Kind::Integer(magnitude) => i64::try_from(magnitude)
                .map_or_else(|_| Node::Constant(self.atoms.intern(&magnitude.to_string())), Node::Integer),
            Kind::Number(text) if negative => {
                let text = format!("-{}", self.atoms.text(text));
                Node::Constant(self.atoms.intern(&text))
            }
            Kind::Number(text) => Node::Constant(text),
            _ => unreachable!("the caller has seen a number"),
        };
        self.leaf(start, node)
    }

    /// An atom or a compound, whose name ends with the next token.
    #[inline]
    fn named(&mut self, name: Atom, start: u32) -> Parsed<TermId> {
        if self.is_attached(1, Kind::Open) {
            self.next += 1;
            return self.nested(|parser| parser.compound(name, None, start));
        }
        let quoted_nil = self.peek(0).kind == Kind::QuotedName(Atom::NIL);
        Ok(self.leaf(start, if quoted_nil { Node::Constant(name) } else { Node::Atom(name) }))
    }

    /// Takes an opening bracket and parses what follows it.
    #[inline]
    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<TermId>) -> Parsed<TermId> {
        if self.depth == MAX_DEPTH {
            let message = format!("brackets nest deeper than the limit of {MAX_DEPTH} levels");
            return Err(SyntaxError::boxed(self.peek(0).span, message));
        }
        self.next += 1;
        self.depth += 1;
        // Asking for the stack's size is not free, and most clauses are shallow.
        let term = match self.depth % 8 {
            0 => stacker::maybe_grow(128 << 10, 4 << 20, || parse(self)),
            _ => parse(self),
        };
        self.depth -= 1;
        term
    }

    #[inline]
    fn take(&mut self, kind: Kind) -> bool {
        let found = self.peek(0).kind == kind;
        self.next += usize::from(found);
        found
    }

    #[inline]
    fn expect(&mut self, kind: Kind, expected: &str) -> Parsed<()> {
        if self.take(kind) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn enclosed(&mut self, closing: Kind, expected: &str) -> Parsed<TermId> {
        let inner = self.nested(|parser| parser.term(Place::Alone))?;
        self.expect(closing, expected)?;
        Ok(inner)
    }

    /// Makes the items above `base` the arguments of a compound.
    fn gather(&mut self, name: Atom, base: usize, start: u32) -> TermId {
        let span = self.span_from(start);
        let term = self.terms.compound(name, &self.stacks.items[base..], span);
        self.stacks.items.truncate(base);
        term
    }

    fn compound(&mut self, mut name: Atom, first: Option<TermId>, start: u32) -> Parsed<TermId> {
        let base = self.stacks.items.len();
        self.stacks.items.extend(first);
        let mut more = self.peek(0).kind != Kind::Close;
        while more {
            let argument = self.term(Place::Argument)?;
            self.stacks.items.push(argument);
            more = self.take(Kind::Comma);
        }
        self.expect(Kind::Close, "an operator, `,` or `)`")?;
        if name == Atom::DOT && self.stacks.items.len() == base + 2 && self.dot_builds_lists(start) {
            name = Atom::CONS;
        }
        Ok(self.gather(name, base, start))
    }

    /// `'.'(H, T)` is a list everywhere but in SWI-Prolog, whose programs write `.(Dict, Key)` for a dict access.
    fn dot_builds_lists(&self, start: u32) -> bool {
        match self.dialect {
            Dialect::Auto => self.text.as_bytes()[start as usize] == b'\'',
            dialect => dialect != Dialect::Swi,
        }
    }

    /// The first cell spans the brackets, and each later one runs from its element through the closing bracket.
    fn list(&mut self, start: u32) -> Parsed<TermId> {
        let (base, starts_base) = (self.stacks.items.len(), self.stacks.element_starts.len());
        self.stacks.element_starts.push(start);
        loop {
            let element = self.term(Place::Element)?;
            self.stacks.items.push(element);
            if !self.take(Kind::Comma) {
                break;
            }
            self.stacks.element_starts.push(self.peek(0).span.start);
        }
        let (mut list, expected) = if self.take(Kind::Bar) {
            (self.term(Place::Element)?, "an operator or `]`")
        } else {
            (self.terms.add(Node::Atom(Atom::NIL), self.peek(0).span), "an operator, `,`, `|` or `]`")
        };
        self.expect(Kind::CloseList, expected)?;
        let end = self.span_from(start).end;
        let cells = self.stacks.items.drain(base..).zip(self.stacks.element_starts.drain(starts_base..));
        for (element, start) in cells.rev() {
            list = self.terms.compound(Atom::CONS, &[element, list], Span { start, end });
        }
        Ok(list)
    }

    /// Whether Ciao's `"text"||Tail` follows.
    fn at_open_text(&self) -> bool {
        self.peek(1).kind == Kind::Bar
            && self.is_attached(2, Kind::Bar)
            && matches!(self.dialect, Dialect::Auto | Dialect::Ciao)
    }

    fn open_text(&mut self, text: Atom, text_span: Span) -> Parsed<TermId> {
        let mut list = self.primary()?;
        let span = self.span_from(text_span.start);
        for character in self.atoms.text(text).chars().rev() {
            let code = self.terms.add(Node::Integer(u32::from(character).into()), text_span);
            list = self.terms.compound(Atom::CONS, &[code, list], span);
        }
        Ok(list)
    }

    /// Whether the next token is the tag of a dict. In `\+{a:b}` and `dynamic{a}` it is an operator.
    #[inline]
    pub(super) fn at_dict(&self) -> bool {
        if !self.is_attached(1, Kind::OpenCurly) || !self.dialect.follows_swi() {
            return false;
        }
        let tag = self.peek(0);
        match tag.kind {
            Kind::Name(name) if self.operators.roles(name).prefix.is_some() => {
                class_at(self.text, tag.span.start as usize).0 != Class::Symbol
                    && (self.peek(2).kind == Kind::CloseCurly || self.peek(3).kind == Kind::Name(Atom::COLON))
            }
            _ => true,
        }
    }

    fn dict(&mut self, tag: TermId, start: u32) -> Parsed<TermId> {
        let base = self.stacks.items.len();
        self.stacks.items.push(tag);
        let mut more = self.peek(0).kind != Kind::CloseCurly;
        while more {
            self.next += usize::from(self.at_negative_number());
            if !matches!(self.peek(0).kind, Kind::Name(_) | Kind::QuotedName(_) | Kind::Integer(_)) {
                return Err(self.unexpected("an atom or an integer as the key of a dict"));
            }
            self.next += 1;
            self.expect(Kind::Name(Atom::COLON), "`:`")?;
            let value = self.term(Place::Argument)?;
            self.stacks.items.push(value);
            more = self.take(Kind::Comma);
        }
        self.expect(Kind::CloseCurly, "an operator, `,` or `}`")?;
        Ok(self.gather(Atom::OPAQUE, base, start))
    }

    /// Any `.key` and `.function(Arguments)` after `term`, which may be on a line of their own.
    #[inline]
    fn accesses(&mut self, mut term: TermId, start: u32) -> Parsed<TermId> {
        while self.peek(0).kind == Kind::Name(Atom::DOT)
            && self.dialect.follows_swi()
            && self.operators.roles(Atom::DOT).infix.is_none()
        {
            self.next += 1;
            let token = self.peek(0);
            let key = match token.kind {
                Kind::Name(name) | Kind::QuotedName(name) => self.named(name, token.span.start)?,
                Kind::Variable(_) | Kind::Anonymous => self.variable(),
                Kind::Integer(_) => self.number(token.span.start, false),
                _ => return Err(self.unexpected("a key after the dot")),
            };
            term = self.terms.compound(Atom::DOT, &[term, key], self.span_from(start));
        }
        Ok(term)
    }
}
