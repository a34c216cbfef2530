//! Where the analysis starts.

use std::mem;

use ahash::HashSet;

use super::{LoadError, Loader, Place};
use crate::program::lookup::Key;
use crate::program::{Entry, EntryKind, Location, Mode, Origin, PredicateId, WarningCode};
use crate::syntax::{Atom, Span, TermId, quote_atom};

/// A directive that may become an entry.
pub enum Start {
    /// `first` if it is in the first file.
    Query {
        place: Place,
        goal: TermId,
        variable_count: u32,
        first: bool,
    },
    Declared {
        place: Place,
        key: Key,
        modes: Vec<Mode>,
    },
    /// An import that may run in place of the one that calls resolve to.
    Rival(PredicateId),
}

impl Loader<'_> {
    pub(super) fn choose_entries(&mut self) -> Result<(), LoadError> {
        let mut entries = self.requested_entries()?;
        let by_default = entries.is_empty();
        let mut rivals = Vec::new();
        for start in mem::take(&mut self.starts) {
            match start {
                Start::Query { place, goal, variable_count, first } => {
                    let text = self.source_text(place.location, goal);
                    let entry = self.goal_entry(text, place.module, goal, variable_count, Some(place.location));
                    if first && by_default { entries.push(entry) } else { self.program.directives.push(entry) }
                }
                Start::Declared { place, key: (module, name, arity), modes } if by_default => {
                    match self.program.resolve(module, name, arity) {
                        Some(id) => entries.push(self.pattern_entry(id, modes, false, Some(place.location))),
                        None => self.warn(
                            WarningCode::BadDirective,
                            place.location,
                            self.no_such_predicate((module, name, arity)),
                        ),
                    }
                }
                Start::Declared { .. } => {}
                Start::Rival(id) => rivals.push(id),
            }
        }
        if by_default {
            self.add_default_patterns(&mut entries);
        }
        rivals.sort_unstable();
        rivals.dedup();
        entries.extend(rivals.into_iter().map(|id| self.general_entry(id, false)));
        self.program.entries = entries;
        Ok(())
    }

    fn add_default_patterns(&self, entries: &mut Vec<Entry>) {
        let program = &self.program;
        let mut entered: HashSet<PredicateId> = HashSet::default();
        for entry in entries.iter() {
            if let EntryKind::Pattern { predicate, .. } = entry.kind {
                entered.insert(predicate);
            }
        }
        let mut add = |entries: &mut Vec<Entry>, id, exported| {
            if entered.insert(id) {
                entries.push(self.general_entry(id, exported));
            }
        };
        let module = program.first_module();
        for &(name, arity) in &program.modules[&module].exports {
            program.resolve(module, name, arity).into_iter().for_each(|id| add(entries, id, true));
        }
        if entries.is_empty() {
            self.uncalled_predicates().into_iter().for_each(|id| add(entries, id, false));
        }
        for id in program.predicate_ids().filter(|&id| program.predicate(id).hook && program.has_own_clause(id)) {
            add(entries, id, false);
        }
    }

    /// With `any` arguments, placed at its first clause.
    fn general_entry(&self, id: PredicateId, exported: bool) -> Entry {
        let program = &self.program;
        let predicate = program.predicate(id);
        let location = predicate.clauses.first().map(|&clause| program.clause(clause).location);
        let location = location.or(program.roots.first().map(|&file| Location { file, span: Span::default() }));
        self.pattern_entry(id, vec![Mode::Any; predicate.arity as usize], exported, location)
    }

    pub(super) fn pattern_entry(
        &self,
        id: PredicateId,
        modes: Vec<Mode>,
        exported: bool,
        location: Option<Location>,
    ) -> Entry {
        let predicate = self.program.predicate(id);
        let mut text = quote_atom(self.text(predicate.name)).to_string();
        if ![Atom::USER, self.program.first_module()].contains(&predicate.module) {
            text = format!("{}:{text}", quote_atom(self.text(predicate.module)));
        }
        if !modes.is_empty() {
            text = format!("{text}({})", modes.iter().map(|mode| mode.as_str()).collect::<Vec<_>>().join(","));
        }
        Entry { text, module: predicate.module, kind: EntryKind::Pattern { predicate: id, modes, exported }, location }
    }

    pub(super) fn goal_entry(
        &mut self,
        text: String,
        module: Atom,
        mut goal: TermId,
        mut variable_count: u32,
        location: Option<Location>,
    ) -> Entry {
        if let Some(main) = self.script_main(module, goal) {
            return self.pattern_entry(main, vec![Mode::Ground], false, location);
        }
        if self.survey(goal) {
            goal = self.expand_body(goal, &mut variable_count);
        }
        Entry { text, module, kind: EntryKind::Goal { goal, variable_count }, location }
    }

    /// The program's main/1, if `goal` is the library's main/0, which calls it with the command line.
    pub(super) fn script_main(&self, module: Atom, goal: TermId) -> Option<PredicateId> {
        let (module, goal) = self.unqualified(module, goal);
        let main = self.atom(goal).filter(|&name| self.text(name) == "main")?;
        let program = &self.program;
        let is_library = |id| {
            let file = program.modules.get(&program.predicate(id).module).and_then(|module| module.file);
            file.is_some_and(|file| program.file(file).origin == Origin::Library)
        };
        program.resolve(module, main, 1).filter(|_| program.resolve(module, main, 0).is_none_or(is_library))
    }

    /// The goal as written, on one line.
    fn source_text(&self, location: Location, goal: TermId) -> String {
        let text = self.program.file(location.file).source.slice(self.terms.span(goal));
        text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }
}
