//! A file's text: decoding it, and finding lines in it.

use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, mem::decode_latin1};

use super::{Span, SyntaxError};

#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// The largest file that is read. Offsets into its decoded text fit 32 bits.
    pub const MAX_BYTES: usize = 256 << 20;

    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    /// An error concerns the whole file, and its spans are empty.
    pub fn decode(name: String, bytes: &[u8]) -> Result<Source, SyntaxError> {
        decode(bytes).map(|text| Source::new(name, text)).map_err(|message| SyntaxError::new(Span::default(), message))
    }

    /// The text without a trailing Ctrl-Z.
    pub fn content(&self) -> &str {
        before_end_mark(&self.text)
    }

    /// The argument of each `:- encoding(Name)` that decoding obeys.
    pub fn encoding_names(&self) -> impl Iterator<Item = Span> {
        encoding_directives(self.text.as_bytes()).filter_map(|(offset, _)| {
            let rest = &self.text[offset..];
            Some(Span::between(offset + rest.find('(')? + 1, offset + rest.find(')')?))
        })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|offset| offset as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }

    /// Counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// Both are counted from 1, the column in characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let before = self.slice(Span { start: self.line_starts()[line as usize - 1], end: offset });
        (line, before.chars().count() as u32 + 1)
    }

    /// As much of the span as lies in the text.
    pub fn slice(&self, span: Span) -> &str {
        let end = self.text.floor_char_boundary(span.end as usize);
        &self.text[self.text.floor_char_boundary(span.start as usize).min(end)..end]
    }
}

/// DOS and CP/M mark the end of a file with Ctrl-Z, and may pad it.
pub(super) fn before_end_mark(text: &str) -> &str {
    let content = text.trim_end_matches(['\x1a', '\0', ' ', '\t', '\r', '\n']).len();
    text[content..].find('\x1a').map_or(text, |mark| &text[..content + mark])
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > Source::MAX_BYTES {
        return Err(format!("the file is larger than the limit of {} MiB", Source::MAX_BYTES >> 20));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("the file is in UTF-32; save it as UTF-8".into());
    }
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    if let Some(encoding) = marked.filter(|&encoding| encoding != UTF_8).or_else(|| unmarked_utf_16(bytes)) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        return text.map(String::from).ok_or(format!("the file starts as {} but is not valid", encoding.name()));
    }
    if bytes.is_ascii() {
        return Ok(utf_8_or_latin_1(bytes));
    }
    let mut text = String::with_capacity(bytes.len());
    let (mut start, mut declared) = (0, "utf8");
    for (end, next) in encoding_directives(bytes).chain([(bytes.len(), "")]) {
        let part = &bytes[start..end];
        match (declared, Encoding::for_label(declared.replace('_', "-").as_bytes())) {
            ("iso_latin_1" | "octet", _) => text.push_str(&decode_latin1(part)),
            (_, Some(encoding)) if encoding != UTF_8 && encoding.is_ascii_compatible() && declared != "ascii" => {
                text.push_str(&encoding.decode_without_bom_handling(part).0);
            }
            _ => text.push_str(&utf_8_or_latin_1(part)),
        }
        (start, declared) = (end, next);
    }
    Ok(text)
}

/// Each byte that is no part of a UTF-8 character is Latin-1, so that a stray one spoils nothing else.
fn utf_8_or_latin_1(bytes: &[u8]) -> String {
    let mixed = || bytes.utf8_chunks().flat_map(|it| [it.valid().into(), decode_latin1(it.invalid())]).collect();
    str::from_utf8(bytes).map_or_else(|_| mixed(), String::from)
}

/// Prolog text is largely ASCII, so in UTF-16 many of its bytes are zero, and nearly all on one side.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(512);
    let zeros = |side: usize| units().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
    let mostly = |side: usize| zeros(side) * 8 > units().len() && zeros(side) > zeros(1 - side) * 4;
    if mostly(1) { Some(UTF_16LE) } else { mostly(0).then_some(UTF_16BE) }
}

/// The offset and the argument of each `:- encoding(Name)` that starts a line.
fn encoding_directives(bytes: &[u8]) -> impl Iterator<Item = (usize, &str)> {
    const OPENING: &[u8] = b"encoding(";
    memchr::memmem::find_iter(bytes, OPENING).filter_map(|offset| {
        let before = bytes[..offset].trim_ascii_end().strip_suffix(b":-")?;
        if before.iter().rfind(|byte| !matches!(byte, b' ' | b'\t')).is_some_and(|&byte| byte != b'\n') {
            return None;
        }
        let rest = &bytes[offset + OPENING.len()..];
        let name = str::from_utf8(&rest[..rest.iter().take(40).position(|&byte| byte == b')')?]).ok()?;
        Some((offset, name.trim().trim_matches('\'')))
    })
}
