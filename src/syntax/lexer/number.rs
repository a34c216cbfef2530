//! Numbers.

use super::{Kind, Lexer};

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Kind {
        let start = self.position;
        if self.byte(0) == b'0' {
            let radix = match self.byte(1) {
                b'\'' => return self.character_code(),
                b'x' => 16,
                b'o' => 8,
                b'b' => 2,
                _ => 0,
            };
            if radix > 0 && self.is_digit(2, radix) {
                self.position += 2;
                let value = self.digits(radix);
                return self.integer(start, value);
            }
        }
        let value = self.digits(10);
        match (self.byte(0), value) {
            (b'\'', Some(radix @ 2..=36)) if self.is_digit(1, radix as u32) => {
                self.position += 1;
                let value = self.digits(radix as u32);
                return self.integer(start, value);
            }
            (bar @ (b'r' | b'/'), _) if self.is_digit(1, 10) && (bar == b'r' || self.syntax.natural_rationals) => {
                self.position += 1;
                if self.digits(10) == Some(0) {
                    return self.invalid(start, |_| "a rational's denominator cannot be 0".into());
                }
            }
            (b'.', _) if self.is_digit(1, 10) => {
                self.position += 1 + self.count_digits(1);
                let special = self.rest().starts_with(b"Inf") || self.rest().starts_with(b"NaN");
                self.position += if special { 3 } else { self.exponent_length() };
            }
            _ => match self.exponent_length() {
                0 => return self.integer(start, value),
                length => self.position += length,
            },
        }
        self.by_text(start)
    }

    fn is_digit(&self, ahead: usize, radix: u32) -> bool {
        char::from(self.byte(ahead)).is_digit(radix)
    }

    fn count_digits(&self, ahead: usize) -> usize {
        (ahead..).take_while(|&ahead| self.byte(ahead).is_ascii_digit()).count()
    }

    pub(super) fn exponent_length(&self) -> usize {
        if !matches!(self.byte(0), b'e' | b'E') {
            return 0;
        }
        let marker = 1 + usize::from(matches!(self.byte(1), b'+' | b'-'));
        match self.count_digits(marker) {
            0 => 0,
            digits => marker + digits,
        }
    }

    /// Reads digits, perhaps in groups. `None` if their value overflows.
    fn digits(&mut self, radix: u32) -> Option<u64> {
        let mut value = Some(0u64);
        loop {
            while let Some(digit) = char::from(self.byte(0)).to_digit(radix) {
                value = value.and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
                self.position += 1;
            }
            let separator = match self.byte(0) {
                b'_' => 1 + self.rest()[1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count(),
                // Groups of three only, so that a forgotten comma in `f(1 2)` is reported.
                b' ' if radix == 10 && self.syntax.dialect.follows_swi() && self.count_digits(1) == 3 => 1,
                _ => return value,
            };
            if !self.is_digit(separator, radix) {
                return value;
            }
            self.position += separator;
        }
    }

    fn integer(&mut self, start: usize, value: Option<u64>) -> Kind {
        value.filter(|&value| value <= 1 << 63).map_or_else(|| self.by_text(start), Kind::Integer)
    }

    fn by_text(&mut self, start: usize) -> Kind {
        let written = self.text[start..self.position].chars();
        self.tokens.buffer.clear();
        self.tokens.buffer.extend(written.filter(|&character| character != '_' && !character.is_ascii_whitespace()));
        Kind::Number(self.atoms.intern(&self.tokens.buffer))
    }

    /// `0'c`
    fn character_code(&mut self) -> Kind {
        let start = self.position;
        self.position += 2;
        let code = match self.text[self.position..].chars().next() {
            Some('\\') if self.habits.escapes => self.escape(),
            Some(character) => {
                self.position += character.len_utf8() + usize::from(character == '\'' && self.byte(1) == b'\'');
                Ok(Some(character.into()))
            }
            None => Ok(None),
        };
        match code {
            Ok(Some(code)) => Kind::Integer(code.into()),
            Ok(None) => self.invalid(start, |_| "expected a character after `0'`".into()),
            Err(invalid) => invalid,
        }
    }
}
