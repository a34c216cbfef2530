//! PlDoc's mode lines: `%! name(+In, -Out) is det.`

use super::{Demand, Demands, Notation, Usage};
use crate::check::text::Text;
use crate::program::{FileId, Location, PredicateId, Program};
use crate::syntax::{Source, Span};

/// A head may go on for this many lines.
const MOST_LINES: usize = 8;

const DETERMINISMS: [&str; 6] = ["det", "semidet", "nondet", "multi", "failure", "undefined"];

pub fn read(program: &Program, texts: &[Text], add: &mut impl FnMut(PredicateId, Notation, Usage)) {
    for ((text, file), id) in texts.iter().zip(&program.files).zip(0..) {
        for (index, &comment) in text.comments.iter().enumerate() {
            let lines = text.comments[index..].iter().take(MOST_LINES).map_while(|&span| mode_line(&file.source, span));
            let Some((name, arity, demands)) = head(lines) else { continue };
            let predicate = program.atoms.get(&name).and_then(|name| program.resolve(file.module, name, arity as u32));
            let is_here = |&predicate: &PredicateId| {
                let predicate = program.predicate(predicate);
                predicate.module == file.module
                    && predicate.clauses.iter().any(|&clause| program.clause(clause).location.file == FileId(id))
            };
            if let Some(predicate) = predicate.filter(is_here) {
                let location = Location { file: FileId(id), span: comment };
                add(predicate, Notation::PlDoc, Usage { location, demands });
            }
        }
    }
}

fn mode_line(source: &Source, comment: Span) -> Option<&str> {
    let starts_line = comment.start == 0 || source.text.as_bytes()[comment.start as usize - 1] == b'\n';
    let text = source.slice(comment);
    let line = text.strip_prefix("%!").or(text.strip_prefix("%%").filter(|rest| rest.starts_with([' ', '\t'])));
    line.filter(|_| starts_line).map(str::trim)
}

/// The name, arity and demands of the head that starts on the first line.
fn head<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<(String, usize, Demands)> {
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
    let demands = arguments.iter().enumerate().filter_map(|(position, text)| Some((position, demand(text.trim())?)));
    Some((name.trim_matches('\'').to_owned(), arguments.len() + lists, demands.collect()))
}

/// `-` marks an output, which may be bound already. `+` asks for a term of the type, which for `any` is every term.
fn demand(argument: &str) -> Option<Demand> {
    let (sign, rest) =
        argument.split_at(argument.find(|character| !"+-".contains(character)).unwrap_or(argument.len()));
    let (name, kind) = rest.split_once(':').unwrap_or((rest, ""));
    let may_be_variable = matches!(kind.trim(), "any" | "term" | "var") || kind.is_empty() && name.starts_with("Var");
    match sign {
        _ if name.starts_with(|character: char| character.is_ascii_digit()) => None,
        "++" => Some(Demand::Ground),
        "+" if !may_be_variable => Some(Demand::Bound),
        "--" => Some(Demand::Unbound),
        _ => None,
    }
}
