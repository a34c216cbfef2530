//! PlDoc's mode lines: `%! name(+In, -Out) is det.`

use crate::builtins::Need;
use crate::program::{ClauseId, Location, Notation, Origin, Program, Usage};
use crate::syntax::{Source, Span};

/// A head may go on for this many lines.
const MOST_LINES: usize = 8;

const DETERMINISMS: [&str; 6] = ["det", "semidet", "nondet", "multi", "failure", "undefined"];

/// A library's lines are not read: a user is not to be blamed for its comments.
pub fn read(program: &mut Program) {
    let (mut found, mut stray) = (Vec::new(), Vec::new());
    for (id, file) in program.files.iter_enumerated().filter(|(_, file)| file.origin == Origin::Program) {
        for (index, &comment) in file.comments.iter().enumerate() {
            let lines = file.comments[index..].iter().take(MOST_LINES).map_while(|&span| mode_line(&file.source, span));
            let location = Location { file: id, span: comment };
            let Some((name, usage)) = head(lines, location) else { continue };
            let arity = usage.needs.len() as u32;
            let key = program.atoms.get(&name).map(|name| (file.module, name, arity));
            let is_here = |&clause: &ClauseId| program.clauses[clause].location.file == id;
            let predicate = key.and_then(|key| program.names.defined.get(&key));
            match predicate.filter(|&&it| program.predicates[it].clauses.iter().any(is_here)) {
                Some(&id) => found.push((id, usage)),
                None => stray.push((location, name, arity)),
            }
        }
    }
    // A type may list an atom that the clauses have forgotten.
    for (_, text) in found.iter().flat_map(|it| &it.1.arguments) {
        let words = if text.starts_with("bool") { "true false" } else { text.strip_prefix("oneof").unwrap_or("") };
        words.split(|it| "([, ])".contains(it)).for_each(|word| _ = program.atoms.intern(word));
    }
    found.into_iter().for_each(|(id, usage)| program.predicates[id].add_usage(usage));
    program.stray_mode_lines = stray;
}

fn mode_line(source: &Source, comment: Span) -> Option<&str> {
    let starts_line = comment.start == 0 || source.text.as_bytes()[comment.start as usize - 1] == b'\n';
    let text = source.slice(comment);
    let line = text.strip_prefix("%!").or(text.strip_prefix("%%").filter(|rest| rest.starts_with([' ', '\t'])));
    line.filter(|_| starts_line).map(str::trim)
}

/// The name and the usage of the head that starts on the first line.
fn head<'a>(mut lines: impl Iterator<Item = &'a str>, location: Location) -> Option<(String, Usage)> {
    let (name, mut line) = lines.next()?.split_once('(')?;
    let (mut arguments, mut depth) = (vec![String::new()], 0);
    let rest = 'head: loop {
        for (at, character) in line.char_indices() {
            match character {
                ')' if depth == 0 => break 'head line[at + 1..].trim(),
                ',' if depth == 0 => arguments.push(String::new()),
                _ => {
                    depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
                    arguments.last_mut()?.push(character);
                }
            }
        }
        line = lines.next()?;
    };
    let (lists, rest) = rest.strip_prefix("//").map_or((0, rest), |rest| (2, rest.trim_start()));
    // Anything else is prose, or a clause that is commented out.
    let word = rest.strip_prefix("is ").map(|word| word.trim().trim_end_matches('.'));
    let determinism = DETERMINISMS.into_iter().find(|&it| Some(it) == word);
    if !matches!(rest, "" | ".") && determinism.is_none() {
        return None;
    }
    let arguments = arguments.iter().map(|text| parts(text.trim())).chain(vec![("", "", ""); lists]);
    let (needs, arguments) = arguments.map(|it| (need(it), (it.0.to_owned(), it.2.to_owned()))).unzip();
    let usage = Usage { notation: Notation::PlDoc, location, needs, arguments, determinism };
    Some((name.trim_matches('\'').to_owned(), usage))
}

/// The sign, the name and the type.
fn parts(argument: &str) -> (&str, &str, &str) {
    let (sign, rest) =
        argument.split_at(argument.find(|character| !"+-".contains(character)).unwrap_or(argument.len()));
    let (name, kind) = rest.split_once(':').filter(|it| !it.0.is_empty()).unwrap_or((rest, ""));
    (sign, name, kind.trim())
}

/// `-` marks an output, which may be bound already. `+` asks for a term of the type, which for `any` is every term.
fn need((sign, name, kind): (&str, &str, &str)) -> Option<Need> {
    let may_be_variable = matches!(kind, "any" | "term" | "var") || kind.is_empty() && name.starts_with("Var");
    match sign {
        _ if name.starts_with(|character: char| character.is_ascii_digit()) => None,
        "++" => Some(Need::Ground),
        "+" if !may_be_variable => Some(Need::Bound),
        "--" => Some(Need::Unbound),
        _ => None,
    }
}
