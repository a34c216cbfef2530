//! Quoted names and texts, and their escapes.

use super::{Kind, Lexer};
use crate::syntax::characters::is_full_stop;
use crate::syntax::error::excerpt;
use crate::syntax::{Atom, Dialect, Span, TextMeaning};

impl Lexer<'_> {
    pub(super) fn quoted_text(&mut self, meaning: TextMeaning) -> Kind {
        self.quoted().map_or(Kind::Invalid, |text| Kind::Text(text, meaning))
    }

    /// `None` if the token is invalid.
    pub(super) fn quoted(&mut self) -> Option<Atom> {
        let (start, quote) = (self.position, self.byte(0));
        self.position += 1;
        self.tokens.buffer.clear();
        let (mut valid, mut multiline, mut doubtful) = (true, false, quote == b'`');
        loop {
            let Some(plain) = memchr::memchr3(quote, b'\\', b'\n', self.rest()) else {
                self.position = start + 1;
                self.invalid(start, |_| "this quote is never closed".into());
                self.position = self.text.len();
                (valid, multiline) = (false, true);
                break;
            };
            let run = &self.text[self.position..][..plain];
            self.tokens.buffer.push_str(run);
            self.position += plain;
            match self.byte(0) {
                b'\\' if self.habits.escapes => {
                    doubtful |= self.byte(1) == quote;
                    match self.escape() {
                        Ok(code) => self.tokens.buffer.extend(code.and_then(char::from_u32)),
                        Err(_) => valid = false,
                    }
                    continue;
                }
                b'\\' => {}
                b'\n' => {
                    multiline = true;
                    if run.ends_with('\r') {
                        self.tokens.buffer.pop();
                    }
                }
                _ => {
                    self.position += 1;
                    if self.byte(0) != quote {
                        break;
                    }
                }
            }
            let byte = self.byte(0);
            self.tokens.buffer.push(byte.into());
            self.position += 1;
        }
        if multiline {
            self.tokens.multiline.get_or_insert(Span::between(start, self.position));
        }
        if doubtful {
            let mut dots = memchr::memchr_iter(b'.', &self.text.as_bytes()[start..self.position]);
            self.tokens.hides_full_stop |= dots.any(|dot| is_full_stop(self.text, start + dot));
        }
        valid.then(|| self.atoms.intern(&self.tokens.buffer))
    }

    /// Reads from a backslash. Some escapes stand for no character.
    pub(super) fn escape(&mut self) -> Result<Option<u32>, Kind> {
        let start = self.position;
        self.position += 1;
        let Some(letter) = self.text[self.position..].chars().next() else { return Ok(None) };
        self.position += letter.len_utf8();
        let code = match letter {
            'a' => Some(7),
            'b' => Some(8),
            't' => Some(9),
            'n' => Some(10),
            'v' => Some(11),
            'f' => Some(12),
            'r' => Some(13),
            'e' => Some(27),
            's' => Some(32),
            'd' if matches!(self.syntax.dialect, Dialect::Ciao | Dialect::Classic | Dialect::Sicstus) => Some(127),
            '\\' | '\'' | '"' | '`' => Some(letter.into()),
            'x' => self.numeric_escape(16, None),
            'u' => self.numeric_escape(16, Some(4)),
            'U' => self.numeric_escape(16, Some(8)),
            '0'..='7' => {
                self.position -= 1;
                self.numeric_escape(8, None)
            }
            'c' => {
                self.position += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
                return Ok(None);
            }
            '\n' | '\r' => {
                self.position += usize::from(letter == '\r' && self.byte(0) == b'\n');
                if self.syntax.dialect.follows_swi() {
                    self.position += self.rest().iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                }
                return Ok(None);
            }
            _ => return Err(self.invalid(start, |text| format!("unknown escape {}", excerpt(text)))),
        };
        match code {
            Some(_) => Ok(code),
            None => Err(self.invalid(start, |text| format!("the escape {} names no character", excerpt(text)))),
        }
    }

    /// Exactly `width` digits, or any number of them and perhaps a closing backslash.
    fn numeric_escape(&mut self, radix: u32, width: Option<usize>) -> Option<u32> {
        let candidates = self.rest().iter().take(width.unwrap_or(usize::MAX));
        let count = candidates.take_while(|&&byte| char::from(byte).is_digit(radix)).count();
        let code = u32::from_str_radix(&self.text[self.position..][..count], radix).ok();
        self.position += count;
        if width.is_none() && self.byte(0) == b'\\' {
            self.position += 1;
        }
        code.filter(|&code| char::from_u32(code).is_some() && width.is_none_or(|width| width == count))
    }
}
