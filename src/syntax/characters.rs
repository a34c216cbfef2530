//! The classes of characters that tokens are made of.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Layout,
    /// Starts an atom.
    Small,
    /// Starts a variable.
    Capital,
    Digit,
    /// Continues a name and starts none: a combining accent, for one.
    Mark,
    Symbol,
    /// Punctuation, quotes, `!`, `;` and `%`.
    Solo,
    Control,
}

impl Class {
    #[inline]
    pub fn is_alphanumeric(self) -> bool {
        matches!(self, Class::Small | Class::Capital | Class::Digit | Class::Mark)
    }
}

const ASCII: [Class; 128] = {
    let mut classes = [Class::Control; 128];
    let mut byte = 0;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b' ' | b'\t'..=b'\r' => Class::Layout,
            b'a'..=b'z' => Class::Small,
            b'A'..=b'Z' | b'_' => Class::Capital,
            b'0'..=b'9' => Class::Digit,
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|' => Class::Solo,
            b'!' | b';' | b'%' | b'\'' | b'"' | b'`' => Class::Solo,
            0..=31 | 127 => Class::Control,
            _ => Class::Symbol,
        };
        byte += 1;
    }
    classes
};

#[inline]
pub(super) fn class_of(character: char) -> Class {
    ASCII.get(character as usize).copied().unwrap_or_else(|| class_beyond_ascii(character))
}

#[cold]
fn class_beyond_ascii(character: char) -> Class {
    // Files that were joined keep their byte order marks.
    if character.is_whitespace() || character == '\u{feff}' {
        Class::Layout
    } else if unicode_ident::is_xid_start(character) {
        if character.is_uppercase() { Class::Capital } else { Class::Small }
    } else if unicode_ident::is_xid_continue(character) {
        Class::Mark
    } else if character.is_control() {
        Class::Control
    } else {
        Class::Symbol
    }
}

/// The class and the length in bytes of the character at `offset`. The end of the text is layout of length 0.
#[inline]
pub(super) fn class_at(text: &str, offset: usize) -> (Class, usize) {
    match text.as_bytes().get(offset) {
        Some(&byte) if byte.is_ascii() => (ASCII[byte as usize], 1),
        Some(_) => text[offset..].chars().next().map_or((Class::Layout, 0), |wide| (class_of(wide), wide.len_utf8())),
        None => (Class::Layout, 0),
    }
}

/// Whether the dot at `offset`, if it starts a token, ends a clause.
#[inline]
pub(super) fn is_full_stop(text: &str, offset: usize) -> bool {
    class_at(text, offset + 1).0 == Class::Layout || text.as_bytes()[offset + 1] == b'%'
}
