//! Where the analysis starts, unless it is told.

use std::sync::Arc;

use ahash::HashSet;

use super::builder::Place;
use super::clauses::Contents;
use super::conditions::Truth;
use super::dicts;
use super::properties::Properties;
use super::set_up::{self, Purpose};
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

/// A directive that may become an entry. A query has the span that it was written at, and may be in a file whose
/// queries are default entries.
pub enum Start {
    Query { question: Question, span: Span, first: bool, purpose: Purpose },
    Declared { key: Key, modes: Vec<Mode> },
}

#[derive(Default)]
pub struct Starts {
    pub list: Vec<(Place, Start)>,
    /// The predicates that arithmetic calls, whatever the entries are.
    pub functions: Vec<Key>,
    /// The expansion hooks that were not evaluated to their end.
    hooks: Vec<Key>,
}

/// The files that supply the default entries.
pub struct Defaults {
    /// If it has neither a query to run nor an export, the predicates that nothing calls are entries.
    pub first: Option<FileId>,
    pub companions: Vec<FileId>,
    /// The exports of every module of the program's own are entries too.
    pub everywhere: bool,
}

impl Starts {
    pub fn add_query(&mut self, first: bool, place: Place, term: TermId, variable_count: u32) {
        let question = Question { module: place.module, term, variable_count };
        self.list.push((place, Start::Query { question, span: Span::default(), first, purpose: Purpose::Unknown }));
    }

    pub fn mark_last(&mut self, as_being: Purpose) {
        if let Some((_, Start::Query { purpose, .. })) = self.list.last_mut() {
            *purpose = as_being;
        }
    }

    pub fn add_hook(&mut self, hook: Key) {
        self.hooks.extend((!self.hooks.contains(&hook)).then_some(hook));
    }

    pub fn goals_in_modules(&self) -> impl Iterator<Item = (Atom, TermId)> {
        let questions = self
            .list
            .iter()
            .filter_map(|it| if let Start::Query { question, .. } = &it.1 { Some(question) } else { None });
        questions.map(|question| (question.module, question.term))
    }

    pub fn goals(&self) -> impl Iterator<Item = TermId> {
        self.goals_in_modules().map(|(_, goal)| goal)
    }

    pub fn expand_dicts(&mut self, program: &mut Program, properties: &Properties) {
        for (_, start) in &mut self.list {
            if let Start::Query { question, span, .. } = start {
                *span = program.terms.span(question.term);
                question.expand_dicts(program, properties);
            }
        }
    }

    pub fn into_entries(self, program: &mut Program, mut calls: Vec<Entry>, defaults: &Defaults) -> Entries {
        let (by_default, mut purposes) = (calls.is_empty(), Vec::new());
        let hooks = self.hooks.iter().filter_map(|hook| program.names.defined.get(hook));
        let mut directives: Vec<Entry> = hooks.map(|&id| general_entry(program, id, true)).collect();
        for (place, start) in self.list {
            match start {
                Start::Query { question, span, first, purpose } => {
                    let lines: Vec<_> =
                        program.source(place.location.file).slice(span).lines().map(str::trim).collect();
                    let entry = question.into_entry(program, lines.join(" "), Some(place));
                    purposes.extend((first && by_default).then_some((calls.len(), purpose)));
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
        let further = by_default.then(|| add_default_patterns(program, &mut calls, &purposes, defaults)..calls.len());
        let functions = self.functions.iter().filter_map(|&(module, name, arity)| program.resolve(module, name, arity));
        calls.extend(functions.map(|id| general_entry(program, id, false)));
        Entries {
            are_default: by_default,
            further: further.filter(|_| defaults.everywhere).unwrap_or_default(),
            ..Entries::new(calls, directives)
        }
    }
}

/// `queries` has the place among the entries, and the purpose, of each query. Gives the place after the first file's own.
fn add_default_patterns(
    program: &Program,
    entries: &mut Vec<Entry>,
    queries: &[(usize, Purpose)],
    defaults: &Defaults,
) -> usize {
    let declared =
        |entry: &Entry| if let EntryKind::Pattern { predicate, .. } = entry.kind { Some(predicate) } else { None };
    let mut entered: HashSet<PredicateId> = entries.iter().filter_map(declared).collect();
    let mut add = |entries: &mut Vec<Entry>, id, exported| {
        entries.extend(entered.insert(id).then(|| general_entry(program, id, exported)))
    };
    let exports = |file: FileId| {
        let module = program.files[file].module;
        let exports = program.modules[&module].exports.iter().flat_map(move |it| program.callees(module, it.0, it.1));
        exports.filter_map(Callee::predicate).filter(|&id| !program.is_installed(id))
    };
    defaults.first.into_iter().flat_map(exports).for_each(|id| add(entries, id, true));
    let is_wanted = |id: PredicateId| {
        let mut files = program.predicates[id].clauses.iter().map(|&clause| program.clauses[clause].location.file);
        files.any(|file| if defaults.everywhere { program.is_own(file) } else { program.is_shown(file) })
    };
    let mut own: Vec<PredicateId> = program.predicates.indices().filter(|&id| is_wanted(id)).collect();
    if entries.len() == queries.len() {
        own.sort_by_key(|&id| program.predicates[id].clauses[0]);
        let home = defaults.first.map(|file| program.files[file].module);
        let is_open = |id: PredicateId| !defaults.everywhere || Some(program.predicates[id].module) == home;
        let candidates: Vec<_> = own.iter().copied().filter(|&id| is_open(id) && !program.is_generated(id)).collect();
        let queries = queries.iter().map(|&(index, purpose)| (&entries[index], purpose));
        set_up::other_ways_in(program, queries, &candidates).into_iter().for_each(|id| add(entries, id, false));
    }
    let first_further = entries.len();
    let others = program.files.indices().filter(|&file| defaults.everywhere && program.is_own(file));
    others.chain(defaults.companions.iter().copied()).flat_map(exports).for_each(|id| add(entries, id, true));
    own.into_iter().filter(|&id| program.predicates[id].hook).for_each(|id| add(entries, id, false));
    first_further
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
        file.is_some_and(|file| !program.is_own(file))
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
    for (id, predicate) in
        program.predicates.iter_enumerated().filter(|&(id, _)| !program.is_model(id) && !program.is_installed(id))
    {
        let candidate = program.text(predicate.name);
        if candidate.len().abs_diff(wanted.len()) <= tolerance {
            near.push((strsim::osa_distance(wanted, candidate), predicate.arity.abs_diff(arity), id));
        }
    }
    near.sort_unstable();
    let best = near.first().map_or(0, |&(distance, ..)| distance.min(tolerance));
    near.iter().take_while(|it| it.0 == best).take(3).map(|it| program.indicator(it.2)).collect()
}
