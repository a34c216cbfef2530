//! `:- if`, `elif`, `else` and `endif`, and deciding the goals that guard a declaration.

use ahash::HashSet;

use super::builder::Place;
use crate::program::{Location, PredicateId, Program};
use crate::syntax::{Atom, TermId, deeper};

/// Ordered so that `min` is conjunction and `max` disjunction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    #[default]
    Yes,
}

impl Truth {
    pub fn of(fact: bool) -> Truth {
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

    /// Whether the condition of an `:- elif` here would be tried.
    pub fn tries_next_branch(&self) -> Truth {
        let around = self.levels.iter().nth_back(1).map_or(self.outer, |level| level.branch);
        self.levels.last().map_or(Truth::No, |level| level.taken.not().min(around.loaded))
    }

    /// Obeys the directive if it is one of the four, and says whether it is. `holds` is about its condition.
    pub fn obey(&mut self, program: &mut Program, holds: Truth, place: Place, directive: TermId) -> bool {
        let at = place.location;
        let (earlier, condition) = match program.parts(directive) {
            ("if", &[condition]) => (None, Some(condition)),
            ("elif" | "else" | "endif", [] | [_]) if self.levels.is_empty() => {
                program.reject(place, directive, "there is no `:- if` before this");
                return true;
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
                return true;
            }
            _ => return false,
        };
        let (around, holds) = (self.branch(), if condition.is_some() { holds } else { Truth::Yes });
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
        true
    }
}

/// What its control constructs and its `known` parts say of a goal that could not be evaluated, as of `( p ; true )`.
pub fn by_control(program: &Program, goal: TermId, known: &[(TermId, Truth)]) -> Truth {
    let decide = |part| deeper(|| by_control(program, part, known));
    let commits = |goal| program.terms.names(goal).any(|it| matches!(it, Atom::CUT | Atom::ARROW | Atom::SOFT_ARROW));
    match program.parts(goal) {
        ("true" | "otherwise", []) => Truth::Yes,
        ("fail" | "false", []) => Truth::No,
        ("\\+" | "not", &[inner]) => decide(inner).not(),
        (",", &[left, right]) => decide(left).min(decide(right)),
        (";", &[left, right]) if !commits(left) => decide(left).max(decide(right)),
        _ => known.iter().find(|it| it.0 == goal).map_or(Truth::Maybe, |it| it.1),
    }
}
