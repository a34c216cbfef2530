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
            let Some((name, needs)) = head(lines) else { continue };
            let key = program.atoms.get(&name).map(|name| (file.module, name, needs.len() as u32));
            let is_here = |&clause: &ClauseId| program.clauses[clause].location.file == id;
            let predicate = key.and_then(|key| program.names.defined.get(&key));
            let location = Location { file: id, span: comment };
            match predicate.filter(|&&it| program.predicates[it].clauses.iter().any(is_here)) {
                Some(&id) => found.push((id, Usage { notation: Notation::PlDoc, location, needs })),
                None => stray.push((location, name, needs.len() as u32)),
            }
        }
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

/// The name and the needs of the head that starts on the first line.
fn head<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<(String, Vec<Option<Need>>)> {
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
    let determinism = rest.strip_prefix("is ").map(|word| word.trim().trim_end_matches('.'));
    if !matches!(rest, "" | ".") && !determinism.is_some_and(|word| DETERMINISMS.contains(&word)) {
        return None;
    }
    let needs = arguments.iter().map(|text| need(text.trim())).chain(vec![None; lists]);
    Some((name.trim_matches('\'').to_owned(), needs.collect()))
}

/// `-` marks an output, which may be bound already. `+` asks for a term of the type, which for `any` is every term.
fn need(argument: &str) -> Option<Need> {
    let (sign, rest) =
        argument.split_at(argument.find(|character| !"+-".contains(character)).unwrap_or(argument.len()));
    let (name, kind) = rest.split_once(':').unwrap_or((rest, ""));
    let may_be_variable = matches!(kind.trim(), "any" | "term" | "var") || kind.is_empty() && name.starts_with("Var");
    match sign {
        _ if name.starts_with(|character: char| character.is_ascii_digit()) => None,
        "++" => Some(Need::Ground),
        "+" if !may_be_variable => Some(Need::Bound),
        "--" => Some(Need::Unbound),
        _ => None,
    }
}
