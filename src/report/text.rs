//! Putting a user's text on a line of ours.

use std::borrow::Cow;

use anstyle::Style;

/// A file's name that no spreadsheet takes for a formula. With `./` it is the same file.
pub fn spreadsheet_name(file: &str) -> String {
    format!("{}{file}", if file.starts_with(['=', '+', '-', '@', '\t', '\r']) { "./" } else { "" })
}

/// Whether a terminal would act on it, or break the line at it, rather than show it.
fn is_hidden(character: char) -> bool {
    character.is_control() && character != '\t'
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with a picture for each control character.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    let picture = |character| match character {
        _ if !is_hidden(character) => character,
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(picture).collect()
}

/// Writes as its escape code with `{}`, and as the code that ends it with `{:#}`. Without colour, as nothing.
pub fn style_if(colour: bool, style: Style) -> Style {
    if colour { style } else { Style::new() }
}

/// `1 clause`, `2,000 clauses`.
pub fn count(number: usize, noun: &str) -> String {
    let mut digits = number.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    format!("{digits} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Source text on one line, cut short if it has more than `longest` characters.
pub fn abridged(text: &str, longest: usize) -> String {
    let mut characters = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let mut short: String = characters.by_ref().take(longest).collect();
    if characters.nth(3).is_some() {
        short = short.trim_end().to_owned() + "...";
    } else {
        short = text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    visible(&short).into_owned()
}
