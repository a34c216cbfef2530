//! Atoms, strings and lists of characters.

use super::super::context::{Answer, Context, Effect};
use super::super::heap::{Kind, Value};
use super::super::stuck::{Result, Stuck};
use crate::program::formats_goal;
use crate::syntax::{Atom, Node, deeper, quote_atom};

pub fn call(it: &mut Context<'_>, _: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    Ok(Some(match (name, arguments) {
        // The texts one after another, as an atom, a string, codes, chars or a number.
        ("$joined", &[parts, form, result]) => {
            let mut text = String::new();
            for part in it.items(parts)? {
                text += &text_of(it, part)?;
                it.heap.reserve(text.len() / 1024)?;
            }
            return give(it, &text, form, result).map(Some);
        }
        ("$split", &[whole, separator, form, list]) => {
            let (whole, separator) = (text_of(it, whole)?, text_of(it, separator)?);
            let is_string = it.word(form)? == "string";
            let parts = whole.split(&separator).map(|part| it.heap.text(part, is_string, &mut it.program.atoms));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            let parts = it.heap.list(&parts)?;
            it.gives(list, parts)?
        }
        ("sub_atom" | "sub_string", &[whole, before, length, after, part]) => {
            sub_text(it, whole, [before, length, after], part, name == "sub_string")?
        }
        ("upcase_atom" | "downcase_atom", &[text, result]) => {
            let text = text_of(it, text)?;
            let changed =
                it.new_atom(&if name == "upcase_atom" { text.to_uppercase() } else { text.to_lowercase() })?;
            it.gives(result, changed)?
        }
        ("$formatted", &[format, list, form, result]) => {
            let text = formatted(it, format, list)?;
            give(it, &text, form, result)?
        }
        // What is printed goes nowhere.
        ("$print", &[format]) => {
            if formats_goal(&text_of(it, format)?) {
                return Err(Stuck::Unsupported);
            }
            it.effects.push(Effect::Print);
            Answer::Holds(true)
        }
        _ => return Ok(None),
    }))
}

fn give(it: &mut Context<'_>, text: &str, form: Value, result: Value) -> Result<Answer> {
    let (form, is_numeric) = (it.word(form)?.to_owned(), |it: char| it.is_ascii_digit());
    let value = match form.as_str() {
        "atom" | "string" => it.heap.text(text, form == "string", &mut it.program.atoms)?,
        "codes" | "chars" => it.heap.characters(text, form == "chars", &mut it.program.atoms)?,
        "number" => match text.parse() {
            Ok(integer) => it.heap.atomic(Node::Integer(integer))?,
            Err(_) if text.trim_start_matches(['+', '-', ' ']).starts_with(is_numeric) => Err(Stuck::Unsupported)?,
            Err(_) => return Ok(Answer::Holds(false)),
        },
        _ => return Err(Stuck::Unsupported),
    };
    it.gives(result, value)
}

/// Of an atomic term, or of a list of codes or characters.
pub fn text_of(it: &mut Context<'_>, value: Value) -> Result<String> {
    let text = match it.kind(value)? {
        Kind::Atom(Atom::NIL) => String::new(),
        Kind::Atom(text) | Kind::String(text) => it.program.text(text).to_owned(),
        Kind::Integer(integer) => integer.to_string(),
        Kind::Float(float) if (1e-4..1e15).contains(&float.abs()) => format!("{float:?}"),
        _ => {
            let items = it.items(value)?;
            let character = |item| match it.kind(item)? {
                Kind::Integer(code) => u32::try_from(code).ok().and_then(char::from_u32).ok_or(Stuck::Unsupported),
                Kind::Atom(name) => it.program.text(name).parse().map_err(|_| Stuck::Unsupported),
                _ => Err(Stuck::Unsupported),
            };

            items.into_iter().map(character).collect::<Result<_>>()?
        }
    };
    it.heap.reserve(text.len() / 64).map(|()| text)
}

fn sub_text(it: &mut Context<'_>, whole: Value, places: [Value; 3], part: Value, is_string: bool) -> Result<Answer> {
    let whole: Vec<char> = text_of(it, whole)?.chars().collect();
    let is_unbound = matches!(it.kind(part)?, Kind::Variable(_));
    let wanted: Option<Vec<char>> = if is_unbound { None } else { Some(text_of(it, part)?.chars().collect()) };
    let (before, after) = (it.natural(places[0])?, it.natural(places[2])?);
    let length = wanted.as_ref().map(Vec::len).or(it.natural(places[1])?);
    let before = before.or(length.zip(after).map(|(length, after)| whole.len().saturating_sub(length + after)));
    let mut answers = Vec::new();
    for start in before.map_or(0..=whole.len(), |before| before..=before.min(whole.len())) {
        let room = whole.len() - start;
        let length = length.or(after.map(|after| room.saturating_sub(after)));
        for length in length.map_or(0..=room, |length| length..=length.min(room)) {
            it.heap.step()?;
            let found = &whole[start..start + length];
            let text = match &wanted {
                Some(wanted) if wanted != found => continue,
                Some(_) => part,
                None => it.heap.text(&String::from_iter(found), is_string, &mut it.program.atoms)?,
            };
            let answer = [it.heap.integer(start)?, it.heap.integer(length)?, it.heap.integer(room - length)?, text];
            answers.push(it.heap.compound(Atom::CURLY, &answer)?);
        }
    }
    Ok(Answer::OneOf(it.heap.compound(Atom::CURLY, &[places[0], places[1], places[2], part])?, answers))
}

/// The directives that names are made with.
fn formatted(it: &mut Context<'_>, format: Value, list: Value) -> Result<String> {
    let (format, mut text) = (text_of(it, format)?, String::new());
    let mut arguments = it.heap.items(list, &mut it.program.atoms)?.unwrap_or(vec![list]).into_iter();
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match (character == '~').then(|| characters.next()) {
            None => text.push(character),
            Some(Some('~')) => text.push('~'),
            Some(Some('n')) => text.push('\n'),
            Some(Some(directive @ ('w' | 'a' | 'd' | 'q' | 's' | 'k'))) => {
                let argument = arguments.next().ok_or(Stuck::Unsupported)?;
                text += &if directive == 's' {
                    text_of(it, argument)?
                } else {
                    written(it, argument, matches!(directive, 'q' | 'k'))?
                };
                it.heap.reserve(text.len() / 1024)?;
            }
            Some(_) => return Err(Stuck::Unsupported),
        }
    }
    if arguments.next().is_some() { Err(Stuck::Unsupported) } else { Ok(text) }
}

/// As `write/1` or `writeq/1` has it. An operator and a variable are stuck, since their text depends on the system.
fn written(it: &mut Context<'_>, value: Value, is_quoted: bool) -> Result<String> {
    it.heap.reserve(16)?;
    let name = |it: &Context<'_>, name| match is_quoted && name != Atom::NIL {
        true => quote_atom(it.program.text(name)).into_owned(),
        false => it.program.text(name).to_owned(),
    };
    let all = |it: &mut Context<'_>, parts: &[Value]| {
        let texts = parts.iter().map(|&part| deeper(|| written(it, part, is_quoted)));
        texts.collect::<Result<Vec<_>>>().map(|texts| texts.join(","))
    };
    Ok(match it.look(value)? {
        (_, Kind::Atom(atom)) => name(it, atom),
        (_, Kind::Integer(_) | Kind::Float(_)) => text_of(it, value)?,
        (_, Kind::String(_)) if !is_quoted => text_of(it, value)?,
        (list, Kind::Compound(Atom::CONS, 2)) => format!("[{}]", it.items(list).and_then(|items| all(it, &items))?),
        (term, Kind::Compound(functor, _)) if it.host.is_plain_name(it.program, it.loading.module, functor) => {
            format!("{}({})", name(it, functor), all(it, &it.heap.arguments(term))?)
        }
        _ => return Err(Stuck::Unsupported),
    })
}
