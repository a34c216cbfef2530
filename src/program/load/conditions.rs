//! `:- if`, `elif`, `else` and `endif`.

use super::files::Frame;
use super::{Loader, Place};
use crate::program::{Location, deeper};
use crate::syntax::{Dialect, TermId};

/// Ordered so that `min` is conjunction and `max` disjunction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    #[default]
    Yes,
}

impl Truth {
    fn of(fact: bool) -> Truth {
        if fact { Truth::Yes } else { Truth::No }
    }

    fn not(self) -> Truth {
        if self == Truth::Maybe { self } else { Truth::of(self == Truth::No) }
    }
}

/// What holds of a branch, given all the branches around it.
#[derive(Clone, Copy, Default)]
struct Branch {
    loaded: Truth,
    /// It depends on which Prolog system is loading the file.
    for_some_systems: bool,
}

struct Level {
    branch: Branch,
    /// Whether this branch or one before it is chosen.
    taken: Truth,
    location: Location,
}

/// The `:- if`s that are open in a file.
#[derive(Default)]
pub struct Conditions {
    /// The branch in which the file was loaded.
    outer: Branch,
    levels: Vec<Level>,
}

impl Conditions {
    fn branch(&self) -> Branch {
        self.levels.last().map_or(self.outer, |level| level.branch)
    }

    /// Whether what is being read is part of the program.
    pub fn truth(&self) -> Truth {
        self.branch().loaded
    }

    pub fn is_for_some_systems(&self) -> bool {
        self.branch().for_some_systems
    }

    /// For a file that is loaded from here.
    pub fn inherited(&self) -> Conditions {
        Conditions { outer: self.branch(), levels: Vec::new() }
    }

    /// For a module, which is the same whoever loads it.
    pub fn forget_outer(&mut self) {
        self.outer.loaded = Truth::Yes;
    }

    pub fn unclosed(&self) -> Option<Location> {
        self.levels.last().map(|level| level.location)
    }
}

const SYSTEMS: [&str; 12] = [
    "dialect",
    "version_data",
    "swi",
    "sicstus",
    "yap",
    "gprolog",
    "ciao",
    "xsb",
    "eclipse",
    "scryer",
    "trealla",
    "quintus",
];

impl Loader<'_> {
    /// Obeys the directive if it is one of the four, and says whether it is.
    pub(super) fn conditional_compilation(&mut self, frame: &mut Frame, place: Place, directive: TermId) -> bool {
        let (earlier, condition) = match self.shape(directive) {
            ("if", &[condition]) => (None, Some(condition)),
            ("elif" | "else" | "endif", [] | [_]) if frame.conditions.levels.is_empty() => {
                self.reject(place, directive, "there is no `:- if` before this");
                return true;
            }
            ("elif", &[condition]) => (frame.conditions.levels.pop(), Some(condition)),
            ("else", []) => (frame.conditions.levels.pop(), None),
            ("endif", []) => return frame.conditions.levels.pop().is_some(),
            _ => return false,
        };
        let around = frame.conditions.branch();
        let holds = condition.map_or(Truth::Yes, |condition| self.decide(frame, condition));
        let taken = earlier.as_ref().map_or(Truth::No, |level| level.taken);
        let loaded = around.loaded.min(taken.not()).min(holds);
        let names_a_system =
            |condition| self.terms.subterms(condition).any(|part| SYSTEMS.contains(&self.shape(part).0));
        let for_some_systems = earlier.as_ref().map_or(around, |level| level.branch).for_some_systems
            || holds == Truth::Maybe && condition.is_some_and(names_a_system);
        frame.conditions.levels.push(Level {
            branch: Branch { loaded, for_some_systems },
            taken: taken.max(holds),
            location: earlier.map_or(place.location, |level| level.location),
        });
        true
    }

    fn decide(&self, frame: &Frame, condition: TermId) -> Truth {
        let decide = |part| deeper(|| self.decide(frame, part));
        match self.shape(condition) {
            ("true" | "otherwise", []) => Truth::Yes,
            ("fail" | "false", []) => Truth::No,
            ("\\+" | "not", &[inner]) => decide(inner).not(),
            (",", &[left, right]) => decide(left).min(decide(right)),
            (";", &[left, right]) => decide(left).max(decide(right)).min(match self.shape(left).0 {
                "->" | "*->" => Truth::Maybe,
                _ => Truth::Yes,
            }),
            ("catch", &[inner, _, recovery]) if decide(recovery) == Truth::No => decide(inner),
            ("current_prolog_flag", &[flag, value]) => self.decide_flag(flag, value).map_or(Truth::Maybe, Truth::of),
            ("exists_source", &[file]) => match self.file_name(file) {
                Some(name) if self.locate(frame, &name).is_some() => Truth::Yes,
                Some(name) if name.alias.is_none() => Truth::No,
                _ => Truth::Maybe,
            },
            ("current_predicate", &[indicator]) => {
                let defined =
                    self.indicator(frame.module, indicator).and_then(|key| self.program.names.defined.get(&key));
                match defined.map(|&id| self.program.predicate(id)) {
                    Some(predicate) if !predicate.clauses.is_empty() && !predicate.conditional => Truth::Yes,
                    _ => Truth::Maybe,
                }
            }
            _ => Truth::Maybe,
        }
    }

    fn decide_flag(&self, flag: TermId, value: TermId) -> Option<bool> {
        let actual = match (self.word(flag)?, self.options.dialect) {
            ("dialect", Dialect::Swi) => "swi",
            ("dialect", Dialect::Ciao) => "ciao",
            ("bounded", Dialect::Swi | Dialect::Ciao) => "false",
            _ => return None,
        };
        Some(self.word(value)? == actual)
    }
}
