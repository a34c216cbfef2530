//! `:- if`, `elif`, `else` and `endif`, and deciding the goals that guard a declaration.

use ahash::HashSet;

use crate::program::{Location, PredicateId, Program};
use crate::syntax::{Atom, Dialect, TermId, deeper};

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
pub struct Branch {
    pub loaded: Truth,
    /// It depends on which Prolog system is loading the file.
    pub for_some_systems: bool,
}

struct Level {
    branch: Branch,
    /// Whether this branch or one before it is chosen.
    taken: Truth,
    location: Location,
    /// The predicates that this branch defines, and those that each earlier branch that may be chosen does.
    defined: HashSet<PredicateId>,
    defined_earlier: Option<HashSet<PredicateId>>,
}

impl Level {
    fn defined_by_all(self) -> Option<HashSet<PredicateId>> {
        match self.defined_earlier {
            earlier if self.branch.loaded == Truth::No => earlier,
            Some(earlier) => Some(&earlier & &self.defined),
            None => Some(self.defined),
        }
    }
}

/// The `:- if`s that are open in a file.
#[derive(Default)]
pub struct Conditions {
    /// What holds outside them all.
    pub outer: Branch,
    levels: Vec<Level>,
}

const SYSTEMS: &str = "dialect version_data swi sicstus yap gprolog ciao xsb eclipse scryer trealla quintus";

impl Conditions {
    pub fn within(outer: Branch) -> Conditions {
        Conditions { outer, levels: Vec::new() }
    }

    pub fn branch(&self) -> Branch {
        let inner = self.levels.last().map_or(self.outer, |level| level.branch);
        Branch { loaded: inner.loaded.min(self.outer.loaded), ..inner }
    }

    /// Whether what is being read is part of the program.
    pub fn truth(&self) -> Truth {
        self.branch().loaded
    }

    pub fn unclosed(&self) -> Option<Location> {
        self.levels.last().map(|level| level.location)
    }

    pub fn note_definition(&mut self, id: PredicateId) {
        self.levels.last_mut().into_iter().for_each(|level| _ = level.defined.insert(id));
    }

    /// Obeys the directive if it is one of the four, and says whether it is. An error says what is wrong with it.
    pub fn obey(
        &mut self,
        program: &mut Program,
        judge: &Judge<'_>,
        directive: TermId,
        at: Location,
    ) -> Result<bool, &'static str> {
        let (earlier, condition) = match program.parts(directive) {
            ("if", &[condition]) => (None, Some(condition)),
            ("elif" | "else" | "endif", [] | [_]) if self.levels.is_empty() => {
                return Err("there is no `:- if` before this");
            }
            ("elif", &[condition]) => (self.levels.pop(), Some(condition)),
            ("else", []) => (self.levels.pop(), None),
            ("endif", []) => {
                // What every branch defines is defined wherever the whole `:- if` is loaded.
                let exhaustive = self.levels.pop().filter(|level| level.taken == Truth::Yes);
                for id in exhaustive.and_then(Level::defined_by_all).unwrap_or_default() {
                    program.predicates[id].conditional &= self.truth() != Truth::Yes;
                    self.note_definition(id);
                }
                return Ok(true);
            }
            _ => return Ok(false),
        };
        let (around, holds) = (self.branch(), condition.map_or(Truth::Yes, |it| judge.decide(program, it)));
        let taken = earlier.as_ref().map_or(Truth::No, |level| level.taken);
        let is_system = |name| SYSTEMS.split(' ').any(|system| system == program.text(name));
        let for_some_systems = earlier.as_ref().map_or(around, |level| level.branch).for_some_systems
            || holds == Truth::Maybe && condition.is_some_and(|it| program.terms.names(it).any(is_system));
        self.levels.push(Level {
            branch: Branch { loaded: around.loaded.min(taken.not()).min(holds), for_some_systems },
            taken: taken.max(holds),
            location: earlier.as_ref().map_or(at, |level| level.location),
            defined: HashSet::default(),
            defined_earlier: earlier.and_then(Level::defined_by_all),
        });
        Ok(true)
    }
}

/// Decides whether a goal succeeds while the program loads, where its text makes that evident.
pub struct Judge<'a> {
    pub module: Atom,
    /// Decides `exists_source/1`.
    pub exists: &'a dyn Fn(&Program, TermId) -> Truth,
}

impl Judge<'_> {
    pub fn decide(&self, program: &Program, condition: TermId) -> Truth {
        let decide = |part| deeper(|| self.decide(program, part));
        match program.parts(condition) {
            ("true" | "otherwise", []) => Truth::Yes,
            ("fail" | "false", []) => Truth::No,
            ("\\+" | "not", &[inner]) => decide(inner).not(),
            (",", &[left, right]) => decide(left).min(decide(right)),
            (";", &[left, right]) => decide(left).max(decide(right)).min(match program.parts(left).0 {
                "->" | "*->" => Truth::Maybe,
                _ => Truth::Yes,
            }),
            ("catch", &[inner, _, recovery]) if decide(recovery) == Truth::No => decide(inner),
            ("current_prolog_flag", &[flag, value]) => match (program.word(flag), program.dialect, program.word(value))
            {
                (Some("dialect"), Dialect::Swi, Some(value)) => Truth::of(value == "swi"),
                (Some("dialect"), Dialect::Ciao, Some(value)) => Truth::of(value == "ciao"),
                (Some("bounded"), Dialect::Swi | Dialect::Ciao, Some(value)) => Truth::of(value == "false"),
                _ => Truth::Maybe,
            },
            ("exists_source", &[file]) => (self.exists)(program, file),
            ("current_predicate", &[indicator]) => {
                let defined = program.indicated(self.module, indicator).and_then(|key| program.names.defined.get(&key));
                match defined.map(|&id| &program.predicates[id]) {
                    Some(predicate) if !predicate.clauses.is_empty() && !predicate.conditional => Truth::Yes,
                    _ => Truth::Maybe,
                }
            }
            _ => Truth::Maybe,
        }
    }
}
