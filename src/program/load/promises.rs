//! `% ground-share: calls(P, [Q, ...])` and `changes(P, [F, ...])`: what the author promises where the text does not show it.

use super::directives::Declarations;
use crate::program::{Location, PredicateId, Program, WarningCode};
use crate::syntax::{Atom, TermId, read_query};

/// Each comment's place, and its term or the reason why it has none.
pub type Promises = Vec<(Location, Result<TermId, String>)>;

pub fn read(program: &mut Program, declarations: &Declarations) -> Promises {
    let mut texts = Vec::new();
    for (id, file) in program.files.iter_enumerated().filter(|(id, _)| program.is_own(*id)) {
        for &span in &file.comments {
            let order = file.source.slice(span).trim_start_matches(['%', ' ', '\t']).strip_prefix("ground-share:");
            let is_promise = |text: &&str| text.starts_with("calls(") || text.starts_with("changes(");
            texts
                .extend(order.map(str::trim).filter(is_promise).map(|it| (Location { file: id, span }, it.to_owned())));
        }
    }
    let read = |(location, text): (Location, String)| {
        let syntax = declarations.scopes.syntax(program.files[location.file].module);
        let (terms, atoms) = program.terms_mut();
        (location, read_query(&text, syntax, terms, atoms).map(|it| it.term).map_err(|error| error.message))
    };
    texts.into_iter().map(read).collect()
}

pub fn apply(program: &mut Program, promises: Promises) {
    for (location, term) in promises {
        if let Err(cause) = term.and_then(|term| keep(program, program.files[location.file].module, term)) {
            program.warn(WarningCode::BadDirective, location, format!("this declaration has no effect: {cause}"));
        }
    }
}

fn keep(program: &mut Program, module: Atom, promise: TermId) -> Result<(), String> {
    let shape = || "it takes Name/Arity and a list of Name/Arity".to_owned();
    let (verb, &[subject, list]) = program.parts(promise) else { return Err(shape()) };
    let key = |term| program.indicated(module, term).ok_or_else(shape);
    let predicate = |term| -> Result<PredicateId, String> {
        let (home, name, arity) = key(term)?;
        let elsewhere = || program.definitions(name, arity).first().copied().filter(|_| home == module);
        let found = program.resolve(home, name, arity).or_else(elsewhere);
        found.ok_or_else(|| format!("{} is not defined", program.functor_text(name, arity as usize)))
    };
    let (id, items) = (predicate(subject)?, program.terms.list_items(list, |it| it).ok_or_else(shape)?.into_iter());
    if verb == "calls" {
        let callees: Vec<_> = items.map(predicate).collect::<Result<_, _>>()?;
        program.predicates[id].promised_calls.get_or_insert_default().extend(callees);
    } else {
        let functors: Vec<_> = items.map(|it| key(it).map(|it| (it.1, it.2))).collect::<Result<_, _>>()?;
        program.predicates[id].promised_changes.get_or_insert_default().extend(functors);
    }
    Ok(())
}
