//! What `file_search_path/2` makes of a file name such as `core(util)`.

use super::builder::Place;
use super::evaluator::Query;
use super::imports::FileName;
use super::load_time::{LoadTime, STEPS_OF_DIRECTIVE, question};
use crate::syntax::Atom;

/// Each way to read the name, in order: a path, or a name under an alias that the system may define. A rule that cannot
/// be evaluated gives none, and the file is then missing.
pub fn expand(loader: &mut impl LoadTime, place: Place, file: &FileName) -> Vec<(Option<String>, String)> {
    let (program, _, evaluator) = loader.parts();
    let table = program.atoms.get("file_search_path").map(|name| (Atom::USER, name, 2));
    let is_installed = program.modules.get(&place.module).is_some_and(|module| module.is_installed);
    let mut ways = Vec::new();
    if !is_installed && table.is_some_and(|table| evaluator.has_clauses(program, table)) {
        let query = question(program, Atom::USER, "$alias_path", &[file.term], 0);
        for answer in loader.evaluate(place, Query { takes_all: true, steps: STEPS_OF_DIRECTIVE, ..query }, &[]).answers
        {
            let program = loader.program();
            let pair = answer.export(program.terms_mut().0, &mut 0, place.location.span);
            if let &[alias, name] = program.terms.arguments(pair)
                && let (Some(alias), Some(name)) = (program.atom(alias), program.word(name))
            {
                ways.push(((alias != Atom::NIL).then(|| program.text(alias).to_owned()), name.to_owned()));
            }
        }
    }
    let as_written = (file.alias.map(|alias| loader.program().text(alias).to_owned()), file.name.clone());
    ways.extend((!ways.contains(&as_written)).then_some(as_written));
    ways
}
