//! Where in a source a `%` comment can go.

/// The length of the line ending at the start of `text`.
pub fn line_ending(text: &str) -> usize {
    if text.starts_with("\r\n") { 2 } else { text.starts_with(['\n', '\r']).into() }
}

/// Where to put a comment on what ends at `anchor`, and where the text goes on after it.
///
/// That is the end of the line, unless it may lie inside a token or comment, or after another predicate's clause.
/// Then the line is broken at the anchor, which is always between two tokens.
pub fn place_for_comment(text: &str, anchor: usize, limit: usize) -> (usize, usize) {
    let after_blanks = |offset: usize| text.len() - text[offset..].trim_start_matches([' ', '\t']).len();
    let limit = limit.max(anchor);
    let line_end = |from: usize, to: usize| text[from..to].find(['\n', '\r']).map(|length| from + length);
    let end = line_end(anchor, limit).or_else(|| {
        let next = after_blanks(limit);
        let is_last = next == text.len() || text[next..].starts_with(['\n', '\r', '%']);
        is_last.then(|| line_end(next, text.len()).unwrap_or(text.len()))
    });
    match end {
        Some(end) if ends_between_tokens(&text[anchor..end]) => {
            (anchor + text[anchor..end].trim_end_matches([' ', '\t']).len(), end + line_ending(&text[end..]))
        }
        None => (limit, after_blanks(limit)),
        Some(_) => {
            let next = &text[after_blanks(anchor)..];
            let is_spaced = |mark: &&str| next.strip_prefix(*mark).is_some_and(|rest| rest.starts_with([' ', '\t']));
            let mark = [":-", "-->", "."].into_iter().find(is_spaced).or(next.starts_with(',').then_some(","));
            let stop = mark.map_or(anchor, |mark| after_blanks(anchor) + mark.len());
            (stop, stop)
        }
    }
}

/// Whether, in every dialect, a line that starts between two tokens also ends there or in a `%` comment.
fn ends_between_tokens(mut line: &str) -> bool {
    while let Some(found) = line.find(['%', '\'', '"', '`', '/', '|']) {
        let (before, rest) = line.split_at(found);
        let length = match rest.as_bytes() {
            [b'%', ..] => return true,
            [b'/', b'*', ..] if before.ends_with(|c: char| c.is_alphanumeric() || " \t,()[]".contains(c)) => {
                rest[2..].find("*/").map(|inside| inside + 4)
            }
            [b'`', ..] | [b'/', b'*', ..] | [b'|', b'|', ..] => None,
            [b'\'', ..] if before.ends_with(|c: char| c.is_ascii_digit()) => None,
            [quote @ (b'\'' | b'"'), ..] => {
                let inside = rest[1..].split_once(*quote as char).map(|(inside, _)| inside);
                inside.filter(|inside| !inside.ends_with('\\')).map(|inside| inside.len() + 2)
            }
            _ => Some(1),
        };
        let Some(length) = length else { return false };
        line = &rest[length..];
    }
    // A number may go on after `1_`.
    !line.trim_end().strip_suffix('_').is_some_and(|before| before.ends_with(|c: char| c.is_ascii_hexdigit()))
}
