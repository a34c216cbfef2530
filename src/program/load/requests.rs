//! `--entry` and `--goal`.

use super::directives::Declarations;
use super::entries::{Question, no_such_predicate, pattern_entry, similar_predicates};
use super::options::LoadError::{self, BadEntry, BadGoal};
use super::options::LoadOptions;
use crate::builtins;
use crate::program::{Callee, Entry, Goal, Mode, Program};
use crate::syntax::{Atom, TermId, read_query};

/// Each entry and then each goal, or why it cannot be read.
type Requests = Vec<Result<Question, String>>;

/// Reads the entries and then the goals, so that their names are known before the models are chosen.
pub fn read(program: &mut Program, declarations: &Declarations, options: &LoadOptions) -> Requests {
    let module = program.first_module();
    let read = |text: &String| {
        let (terms, atoms) = program.terms_mut();
        let read = read_query(text, declarations.scopes.syntax(module), terms, atoms).map_err(|error| error.message)?;
        let term =
            if let Some((Atom::QUERY | Atom::NECK, &[goal])) = terms.functor(read.term) { goal } else { read.term };
        let mut question = Question { module, term, variable_count: read.variable_count };
        question.expand_dicts(program, &declarations.properties);
        Ok(question)
    };
    options.entries.iter().chain(&options.goals).map(read).collect()
}

pub fn resolve(program: &mut Program, read: Requests, options: &LoadOptions) -> Result<Vec<Entry>, LoadError> {
    let mut entries = Vec::new();
    for (index, (question, text)) in read.into_iter().zip(options.entries.iter().chain(&options.goals)).enumerate() {
        let (is_entry, text) = (index < options.entries.len(), text.clone());
        let result =
            question.and_then(|it| if is_entry { pattern(program, it, &text) } else { goal(program, it, &text) });
        match result.map_err(|cause| if is_entry { BadEntry { text, cause } } else { BadGoal { text, cause } }) {
            Err(error) if options.requests_are_optional => program.unmet_requests.push((index, error)),
            result => entries.push(result?),
        }
    }
    Ok(entries)
}

fn pattern(program: &Program, question: Question, text: &str) -> Result<Entry, String> {
    let (module, term) = program.unqualified(question.module, question.term);
    let mode = |&word: &TermId| {
        let span = program.terms.span(word);
        let written = text.get(span.start as usize..span.end as usize).unwrap_or(text);
        let mode = [Mode::Ground, Mode::Free, Mode::Any].into_iter().find(|it| program.word(word) == Some(it.as_str()));
        mode.ok_or(format!("`{written}` is not a mode: write ground, free or any, or give a query with --goal"))
    };
    let (key, modes) = match program.indicated(module, term) {
        Some(key) => (key, vec![Mode::Any; key.2 as usize]),
        None => {
            let key = program.head_key(module, term).ok_or("expected name(mode, ...) or name/arity")?;
            (key, program.terms.arguments(term).iter().map(mode).collect::<Result<_, _>>()?)
        }
    };
    let id = program.resolve(key.0, key.1, key.2).ok_or_else(|| no_such_predicate(program, key))?;
    Ok(pattern_entry(program, id, modes, false))
}

fn goal(program: &Program, question: Question, text: &str) -> Result<Entry, String> {
    program.terms.functor(question.term).ok_or("a goal is an atom or a compound term")?;
    let entry = question.into_entry(program, text.trim().to_owned(), None);
    let goals = entry.query().map_or(&[][..], |query| &query.body.goals.raw);
    // Beside a call to the program, a name that is like none of ours may be a built-in that we don't know.
    let calls_program = goals.iter().any(|goal| matches!(goal.callee, Callee::Predicate(_) | Callee::Ambiguous));
    let mistake = |goal: &Goal| {
        let (name, arity) = goal.functor(&program.terms).filter(|_| goal.callee == Callee::Undefined)?;
        let key = (goal.module, name, arity);
        let is_like_ours =
            || !similar_predicates(program, key).is_empty() && builtins::named(program.text(name)).next().is_none();
        (program.resolve(key.0, key.1, key.2).is_none() && (!calls_program || is_like_ours())).then_some(key)
    };
    goals.iter().find_map(mistake).map_or(Ok(entry.clone()), |key| Err(no_such_predicate(program, key)))
}
