//! The text of one clause to tokens.

mod number;
mod quoted;

use super::characters::{Class, class_at, is_full_stop};
use super::error::excerpt;
use super::{Atom, Atoms, Dialect, Span, Syntax, SyntaxError, TextMeaning};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name(Atom),
    QuotedName(Atom),
    Variable(Atom),
    Anonymous,
    /// At most 2^63, which fits only after a minus sign.
    Integer(u64),
    /// Any other number, by its text.
    Number(Atom),
    Text(Atom, TextMeaning),
    Open,
    Close,
    OpenList,
    CloseList,
    OpenCurly,
    CloseCurly,
    Comma,
    Bar,
    /// `{|`
    OpenQuasi,
    /// `||text|}`
    QuasiText,
    FullStop,
    EndOfText,
    /// See [`Tokens::error`].
    Invalid,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// One clause. The last token, and no other, is a full stop or the end of the text.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    pub list: Vec<Token>,
    /// The `%` comments before and among the tokens, and those of earlier clauses.
    pub comments: Vec<Span>,
    /// What is wrong with the first invalid token.
    pub error: Option<Box<SyntaxError>>,
    /// The first quoted text that runs past the end of its line.
    pub multiline: Option<Span>,
    /// A quoted text holds a full stop that would end the clause under other [`Habits`].
    pub hides_full_stop: bool,
    /// Scratch space for a token whose value is not a slice of the text.
    buffer: String,
}

/// The points on which old and new texts are split into tokens differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Habits {
    pub escapes: bool,
    /// `None` makes the backquote a symbol character.
    pub back_quotes: Option<TextMeaning>,
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub position: usize,
    pub syntax: &'a Syntax,
    pub habits: Habits,
    pub atoms: &'a mut Atoms,
    pub tokens: &'a mut Tokens,
}

impl Lexer<'_> {
    /// Replaces the tokens by those of the next clause, and returns the offset after it.
    pub fn clause(mut self) -> usize {
        self.tokens.list.clear();
        while self.tokens.comments.pop_if(|comment| comment.start as usize >= self.position).is_some() {}
        (self.tokens.error, self.tokens.multiline, self.tokens.hides_full_stop) = (None, None, false);
        let (mut depth, mut open_quasi_quotations) = (0i32, 0u32);
        // Whether the tokens so far, outside brackets, end in something that may be a dict.
        let mut after_dict = false;
        loop {
            self.skip_layout();
            let start = self.position;
            let mut kind = self.token(open_quasi_quotations > 0);
            match kind {
                Kind::Open | Kind::OpenList | Kind::OpenCurly => depth += 1,
                Kind::Close | Kind::CloseList | Kind::CloseCurly => depth -= 1,
                Kind::OpenQuasi => open_quasi_quotations += 1,
                Kind::QuasiText => open_quasi_quotations -= 1,
                Kind::Name(Atom::DOT) if depth == 0 && self.is_cramped_full_stop(after_dict) => kind = Kind::FullStop,
                _ => {}
            }
            if depth == 0 {
                after_dict = match kind {
                    Kind::Variable(_) | Kind::Name(Atom::DOT) => true,
                    Kind::CloseCurly | Kind::Close => after_dict,
                    Kind::Name(_) | Kind::QuotedName(_) | Kind::Anonymous | Kind::Integer(_) => {
                        self.tokens.list.last().is_some_and(|last| last.kind == Kind::Name(Atom::DOT))
                            || self.byte(0) == b'{' && class_at(self.text, start).0 != Class::Symbol
                    }
                    _ => false,
                };
            }
            self.tokens.list.push(Token { kind, span: Span::between(start, self.position) });
            if matches!(kind, Kind::FullStop | Kind::EndOfText) {
                return self.position;
            }
        }
    }

    /// Whether the dot just read ends a clause although the next one follows at once, as in `p(a).p(b).`
    fn is_cramped_full_stop(&self, after_dict: bool) -> bool {
        let allowed = match self.syntax.dialect {
            Dialect::Auto => !after_dict,
            dialect => dialect == Dialect::Classic,
        };
        let Some(last) = self.tokens.list.last() else { return false };
        let mistyped_float = matches!(last.kind, Kind::Integer(_)) && self.exponent_length() > 0;
        allowed
            && !mistyped_float
            && matches!(class_at(self.text, self.position).0, Class::Small | Class::Capital)
            && !self.syntax.operators.roles(Atom::DOT).is_operator()
    }

    /// Zero past the end.
    #[inline]
    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.position..]
    }

    /// Records that the text from `start` up to here is wrong.
    #[cold]
    fn invalid(&mut self, start: usize, message: impl FnOnce(&str) -> String) -> Kind {
        let (text, span) = (&self.text[start..self.position], Span::between(start, self.position));
        self.tokens.error.get_or_insert_with(|| SyntaxError::boxed(span, message(text)));
        Kind::Invalid
    }

    /// Skips to just past `closing`. Without one, the two bytes here open something that takes the rest of the text.
    fn skip_through(&mut self, closing: &str, what: &str) -> bool {
        self.position += 2;
        let found = memchr::memmem::find(self.rest(), closing.as_bytes());
        if found.is_none() {
            self.invalid(self.position - 2, |_| format!("this {what} has no closing `{closing}`"));
        }
        self.position = found.map_or(self.text.len(), |offset| self.position + offset + closing.len());
        found.is_some()
    }

    #[inline]
    fn skip_layout(&mut self) {
        loop {
            match self.byte(0) {
                b' ' | b'\t'..=b'\r' => self.position += 1,
                b'%' => {
                    let start = self.position;
                    self.position += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
                    self.tokens.comments.push(Span::between(start, self.position));
                }
                b'/' if self.byte(1) == b'*' => _ = self.skip_through("*/", "comment"),
                128.. => match class_at(self.text, self.position) {
                    (Class::Layout, length) => self.position += length,
                    _ => return,
                },
                _ => return,
            }
        }
    }

    #[inline]
    fn token(&mut self, in_quasi_quotation: bool) -> Kind {
        let start = self.position;
        match class_at(self.text, start) {
            (Class::Small, _) => Kind::Name(self.word()),
            (Class::Capital, _) if self.byte(0) != b'_' && self.syntax.var_prefix => Kind::Name(self.word()),
            (Class::Capital, _) if self.byte(0) == b'_' && !class_at(self.text, start + 1).0.is_alphanumeric() => {
                self.position += 1;
                Kind::Anonymous
            }
            (Class::Capital, _) => Kind::Variable(self.word()),
            (Class::Digit, _) => self.number(),
            (Class::Symbol, _) if self.byte(0) == b'.' && is_full_stop(self.text, start) => {
                self.position += 1;
                Kind::FullStop
            }
            (Class::Symbol, _) => self.symbols(),
            (Class::Solo, _) => self.solo(in_quasi_quotation),
            (Class::Layout, _) => Kind::EndOfText,
            (Class::Control | Class::Mark, length) => {
                self.position += length;
                self.invalid(start, |text| format!("the character {} cannot stand here", excerpt(text)))
            }
        }
    }

    #[inline]
    fn word(&mut self) -> Atom {
        let start = self.position;
        let mut end = start;
        loop {
            let (class, length) = class_at(self.text, end);
            if !class.is_alphanumeric() {
                self.position = end;
                return self.atoms.intern(&self.text[start..end]);
            }
            end += length;
        }
    }

    fn symbols(&mut self) -> Kind {
        let start = self.position;
        loop {
            match class_at(self.text, self.position) {
                (Class::Symbol, length) => self.position += length,
                _ if self.byte(0) == b'`' && self.habits.back_quotes.is_none() => self.position += 1,
                _ => return Kind::Name(self.atoms.intern(&self.text[start..self.position])),
            }
        }
    }

    #[inline]
    fn solo(&mut self, in_quasi_quotation: bool) -> Kind {
        let kind = match self.byte(0) {
            b'(' => Kind::Open,
            b')' => Kind::Close,
            b',' => Kind::Comma,
            b'[' => Kind::OpenList,
            b']' => Kind::CloseList,
            b'{' if self.byte(1) == b'|' && self.syntax.dialect.follows_swi() => {
                self.position += 1;
                Kind::OpenQuasi
            }
            b'{' => Kind::OpenCurly,
            b'}' => Kind::CloseCurly,
            b'|' if in_quasi_quotation && self.byte(1) == b'|' => {
                return if self.skip_through("|}", "quasi-quotation") { Kind::QuasiText } else { Kind::Invalid };
            }
            b'|' => Kind::Bar,
            b'!' => Kind::Name(Atom::CUT),
            b';' => Kind::Name(Atom::SEMICOLON),
            b'\'' => return self.quoted().map_or(Kind::Invalid, Kind::QuotedName),
            b'"' => return self.quoted_text(self.syntax.double_quotes),
            _ => {
                return match self.habits.back_quotes {
                    Some(meaning) => self.quoted_text(meaning),
                    None => self.symbols(),
                };
            }
        };
        self.position += 1;
        kind
    }
}
