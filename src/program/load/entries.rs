//! Where the analysis starts, unless it is told.

use std::sync::Arc;

use ahash::HashSet;

use super::builder::Place;
use super::clauses::Contents;
use super::conditions::Truth;
use super::dicts;
use super::properties::Properties;
use crate::builtins::Role;
use crate::program::lookup::Key;
use crate::program::*;
use crate::syntax::{Atom, Span, TermId};

/// A goal that is not lowered yet.
pub struct Question {
    pub module: Atom,
    pub term: TermId,
    pub variable_count: u32,
}

impl Question {
    pub fn expand_dicts(&mut self, program: &mut Program, properties: &Properties) {
        if Contents::of(program, self.term).has_dicts {
            self.term = dicts::expand_goal(program, properties, self.term, &mut self.variable_count);
        }
    }

    pub fn into_entry(self, program: &Program, text: String, place: Option<Place>) -> Entry {
        let (Question { module, term, variable_count }, location) = (self, place.map(|place| place.location));
        if let Some(main) = script_main(program, module, term) {
            return Entry { location, ..pattern_entry(program, main, vec![Mode::Ground], false) };
        }
        let (body, is_uncertain) =
            (program.lower(term, module, Role::Goal(0)), place.is_some_and(|it| it.truth != Truth::Yes));
        let kind = EntryKind::Query(Arc::new(Query { module, term, variable_count, body, is_uncertain }));
        Entry { text, kind, location }
    }
}

/// A directive that may become an entry. A query has the span that it was written at, and may be in the first file.
pub enum Start {
    Query { question: Question, span: Span, first: bool },
    Declared { key: Key, modes: Vec<Mode> },
}

#[derive(Default)]
pub struct Starts {
    pub list: Vec<(Place, Start)>,
    /// The predicates that arithmetic calls, whatever the entries are.
    pub functions: Vec<Key>,
}

impl Starts {
    pub fn add_query(&mut self, first: bool, place: Place, term: TermId, variable_count: u32) {
        let question = Question { module: place.module, term, variable_count };
        self.list.push((place, Start::Query { question, span: Span::default(), first }));
    }

    pub fn goals(&self) -> impl Iterator<Item = TermId> {
        self.list
            .iter()
            .filter_map(|it| if let Start::Query { question, .. } = &it.1 { Some(question.term) } else { None })
    }

    pub fn expand_dicts(&mut self, program: &mut Program, properties: &Properties) {
        for (_, start) in &mut self.list {
            if let Start::Query { question, span, .. } = start {
                *span = program.terms.span(question.term);
                question.expand_dicts(program, properties);
            }
        }
    }

    pub fn into_entries(self, program: &mut Program, mut calls: Vec<Entry>) -> Entries {
        let (by_default, mut directives) = (calls.is_empty(), Vec::new());
        for (place, start) in self.list {
            match start {
                Start::Query { question, span, first } => {
                    let lines: Vec<_> =
                        program.source(place.location.file).slice(span).lines().map(str::trim).collect();
                    let entry = question.into_entry(program, lines.join(" "), Some(place));
                    if first && by_default { calls.push(entry) } else { directives.push(entry) }
                }
                Start::Declared { key, modes } if by_default => match program.resolve(key.0, key.1, key.2) {
                    Some(id) => {
                        calls.push(Entry { location: Some(place.location), ..pattern_entry(program, id, modes, false) })
                    }
                    None => program.warn(WarningCode::BadDirective, place.location, no_such_predicate(program, key)),
                },
                Start::Declared { .. } => {}
            }
        }
        if by_default {
            add_default_patterns(program, &mut calls);
        }
        let functions = self.functions.iter().filter_map(|&(module, name, arity)| program.resolve(module, name, arity));
        calls.extend(functions.map(|id| general_entry(program, id, false)));
        Entries::new(calls, directives)
    }
}

fn add_default_patterns(program: &Program, entries: &mut Vec<Entry>) {
    let declared =
        |entry: &Entry| if let EntryKind::Pattern { predicate, .. } = entry.kind { Some(predicate) } else { None };
    let mut entered: HashSet<PredicateId> = entries.iter().filter_map(declared).collect();
    let mut add = |entries: &mut Vec<Entry>, id, exported| {
        entries.extend(entered.insert(id).then(|| general_entry(program, id, exported)))
    };
    let module = program.first_module();
    let exports = program.modules[&module].exports.iter().flat_map(|it| program.callees(module, it.0, it.1));
    exports.filter_map(Callee::predicate).for_each(|id| add(entries, id, true));
    let mut own: Vec<PredicateId> = program.predicates.indices().filter(|&id| program.has_own_clause(id)).collect();
    if entries.is_empty() {
        own.sort_by_key(|&id| program.predicates[id].clauses[0]);
        CallGraph::of(program).roots(&own, &[]).into_iter().for_each(|id| add(entries, id, false));
    }
    own.into_iter().filter(|&id| program.predicates[id].hook).for_each(|id| add(entries, id, false));
}

/// With `any` arguments, placed at its first clause.
fn general_entry(program: &Program, id: PredicateId, exported: bool) -> Entry {
    let predicate = &program.predicates[id];
    let location = predicate.clauses.first().map(|&clause| program.clauses[clause].location);
    let location = location.or(program.roots.first().map(|&file| Location { file, span: Span::default() }));
    Entry { location, ..pattern_entry(program, id, vec![Mode::Any; predicate.arity as usize], exported) }
}

pub fn pattern_entry(program: &Program, id: PredicateId, modes: Vec<Mode>, exported: bool) -> Entry {
    let mut text = program.name_of(id);
    if !modes.is_empty() {
        text = format!("{text}({})", modes.iter().map(|mode| mode.as_str()).collect::<Vec<_>>().join(","));
    }
    Entry { text, kind: EntryKind::Pattern { predicate: id, modes, exported }, location: None }
}

/// The program's main/1, if `goal` is the library's main/0, which calls it with the command line.
fn script_main(program: &Program, module: Atom, goal: TermId) -> Option<PredicateId> {
    let (module, goal) = program.unqualified(module, goal);
    let main = program.atom(goal).filter(|&name| program.text(name) == "main")?;
    let is_library = |id: PredicateId| {
        let file = program.modules.get(&program.predicates[id].module).and_then(|module| module.file);
        file.is_some_and(|file| program.files[file].origin == Origin::Library)
    };
    program.resolve(module, main, 1).filter(|_| program.resolve(module, main, 0).is_none_or(is_library))
}

pub fn no_such_predicate(program: &Program, key @ (_, name, arity): Key) -> String {
    let mut message = format!("the program has no predicate {}", program.functor_text(name, arity as usize));
    let similar = similar_predicates(program, key);
    if !similar.is_empty() {
        message += &format!("; did you mean {}?", similar.join(" or "));
    }
    // The predicate may be in what could not be read, and nothing else will be shown.
    let unread =
        program.warnings.iter().filter(|it| it.code.makes_incomplete() && it.code != WarningCode::TermExpansion);
    for (warning, location) in unread.filter_map(|warning| Some((warning, warning.location?))).take(5) {
        message += &format!("\n{}: {}: {}", program.position_text(location), warning.code.as_str(), warning.message);
    }
    message
}

/// The indicators of up to three predicates whose names are nearest.
pub fn similar_predicates(program: &Program, (_, name, arity): Key) -> Vec<String> {
    let wanted = program.text(name);
    let tolerance = wanted.len().div_ceil(4).min(3);
    let mut near = Vec::new();
    for (id, predicate) in program.predicates.iter_enumerated().filter(|&(id, _)| !program.is_model(id)) {
        let candidate = program.text(predicate.name);
        if candidate.len().abs_diff(wanted.len()) <= tolerance {
            near.push((strsim::osa_distance(wanted, candidate), predicate.arity.abs_diff(arity), id));
        }
    }
    near.sort_unstable();
    let best = near.first().map_or(0, |&(distance, ..)| distance.min(tolerance));
    near.iter().take_while(|it| it.0 == best).take(3).map(|it| program.indicator(it.2)).collect()
}
