//! Where clauses end, found without making tokens. It is many times as quick as reading, and may be wrong where the
//! text has a syntax error or the habits of an old system.

use memchr::{memchr, memchr2, memmem};

use super::characters::{Class, class_at, is_full_stop};

/// The offset of the first token from `position` on, and the offset after the clause that it starts.
pub fn skim_clause(text: &str, mut position: usize) -> Option<(usize, usize)> {
    let bytes = text.as_bytes();
    let start = loop {
        position = match class_at(text, position) {
            (_, 0) => return None,
            (Class::Layout, length) => position + length,
            _ if let Some(end) = after_comment(bytes, position) => end,
            _ => break position,
        }
    };
    let is_notable = |byte: &u8| matches!(byte, b'.' | b'%' | b'/' | b'\'' | b'"' | b'`');
    while let Some(at) = bytes[position..].iter().position(is_notable).map(|offset| position + offset) {
        // Only after a plain character is a dot or a slash sure to start a token.
        let follows_symbol = at > position && bytes[at - 1].is_ascii() && class_at(text, at - 1).0 == Class::Symbol;
        position = match bytes[at] {
            b'.' | b'/' if follows_symbol => after_symbols(text, at),
            b'.' if is_full_stop(text, at) => return Some((start, at + 1)),
            b'.' | b'/' | b'%' => after_comment(bytes, at).unwrap_or_else(|| after_symbols(text, at)),
            b'\'' if let Some(end) = after_number(bytes, at) => end,
            _ => after_quoted(bytes, at),
        };
    }
    Some((start, text.len()))
}

fn after_comment(bytes: &[u8], start: usize) -> Option<usize> {
    let end = match bytes[start..] {
        [b'%', ..] => memchr2(b'\n', b'\r', &bytes[start..]),
        [b'/', b'*', ..] => memmem::find(&bytes[start + 2..], b"*/").map(|offset| offset + 4),
        _ => return None,
    };
    Some(end.map_or(bytes.len(), |length| start + length))
}

fn after_symbols(text: &str, mut position: usize) -> usize {
    while let (Class::Symbol, length) = class_at(text, position) {
        position += length;
    }
    position
}

/// For the quote of `0'c` or `16'ff`.
fn after_number(bytes: &[u8], quote: usize) -> Option<usize> {
    let length = bytes[..quote].iter().rev().take_while(|it| it.is_ascii_alphanumeric() || **it == b'_').count();
    match (&bytes[quote - length..quote], &bytes[quote + 1..]) {
        (b"0", [b'\\', _, ..] | [b'\'', b'\'', ..]) => Some(quote + 3),
        (b"0", [_, ..]) => Some(quote + 2),
        (radix @ [_, ..], _) if radix.iter().all(u8::is_ascii_digit) => Some(quote + 1),
        _ => None,
    }
}

/// A doubled quote is taken for two texts. One that is never closed takes only its line.
fn after_quoted(bytes: &[u8], start: usize) -> usize {
    let mut position = start + 1;
    while let Some(at) = bytes.get(position..).and_then(|rest| memchr2(bytes[start], b'\\', rest)) {
        position += at + 1;
        if bytes[position - 1] == bytes[start] {
            return position;
        }
        // `\x41\` ends in a backslash that escapes nothing.
        let digits = bytes[position..].iter().take_while(|it| it.is_ascii_hexdigit() || **it == b'x').count();
        let is_numeric = matches!(bytes.get(position), Some(b'x' | b'0'..=b'7'));
        position += if is_numeric && bytes.get(position + digits) == Some(&b'\\') { digits + 1 } else { 1 };
    }
    memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |length| start + length)
}
