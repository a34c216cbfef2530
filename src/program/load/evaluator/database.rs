//! The dynamic predicates as they stand at this point of the loading, and which of them are no longer known.

use std::rc::Rc;

use ahash::{HashMap, HashSet};
use bit_set::BitSet;

use super::record::Record;
use crate::builtins::{self, Role};
use crate::program::lookup::Key;
use crate::program::{ClauseId, Program, is_control};
use crate::syntax::{Atom, TermId};

/// The name under which the prelude keeps global variables and flags, and the built-ins that set them.
const GLOBALS: &str = "$global";
const SETTERS: &str =
    "nb_setval b_setval nb_linkval nb_delete flag set_flag set_prolog_flag create_prolog_flag nodebug";

#[derive(Clone)]
pub enum Stored {
    Source(ClauseId),
    /// `Head :- Body`.
    Asserted(Rc<Record>),
}

impl PartialEq for Stored {
    fn eq(&self, other: &Stored) -> bool {
        match (self, other) {
            (Stored::Source(one), Stored::Source(other)) => one == other,
            (Stored::Asserted(one), Stored::Asserted(other)) => Rc::ptr_eq(one, other),
            _ => false,
        }
    }
}

/// A call that is under way keeps the clauses that it began with.
pub type Clauses = Rc<Vec<Stored>>;

#[derive(Default)]
pub struct Database {
    /// The clauses, and how many of the source's have been added to them.
    tables: HashMap<Key, (Clauses, usize)>,
    /// Goals that were not run to their end, and whose effects are not yet in `unsettled`.
    unfinished: Vec<TermId>,
    searched: HashSet<ClauseId>,
    /// The names of the predicates that such goals may have changed.
    unsettled: HashSet<Atom>,
    /// They change a clause whose head they do not show, so that it may have any of the names in their data.
    changes_unknown: bool,
    /// By the index of the name.
    mentioned: BitSet,
    are_globals_unsettled: bool,
}

impl Database {
    pub fn has_table(&self, key: Key) -> bool {
        self.tables.contains_key(&key)
    }

    /// The clauses of the source that have been read so far, and those asserted.
    pub fn clauses(&mut self, program: &Program, key: Key) -> &mut Clauses {
        let (clauses, count) = self.tables.entry(key).or_default();
        let source = program.names.defined.get(&key).map_or(&[][..], |&id| &program.predicates[id].clauses);
        if *count < source.len() {
            Rc::make_mut(clauses).extend(source[*count..].iter().copied().map(Stored::Source));
            *count = source.len();
        }
        clauses
    }

    /// Notes that the goal may have run, with effects that we have not seen.
    pub fn doubt(&mut self, goal: TermId) {
        self.unfinished.push(goal);
    }

    /// Whether a goal that was not run to its end may have asserted or retracted clauses of this name.
    pub fn is_unsettled(&mut self, program: &Program, name: Atom) -> bool {
        self.search(program);
        match program.text(name) {
            GLOBALS => self.are_globals_unsettled,
            _ => self.unsettled.contains(&name) || self.changes_unknown && self.mentioned.contains(name.index()),
        }
    }

    /// Follows every name in the unfinished goals, in data too, since any of them may have been called.
    fn search(&mut self, program: &Program) {
        // By name, whether it is a built-in that changes clauses.
        let (mut met, abolish) = (HashMap::<Atom, bool>::default(), program.atoms.get("abolish"));
        while let Some(goal) = self.unfinished.pop() {
            for (name, arguments) in program.terms.subterms(goal).filter_map(|part| program.terms.functor(part)) {
                let data = arguments.iter().filter(|_| !is_control(name, arguments.len()));
                self.mentioned.extend(data.filter_map(|&it| Some(program.terms.functor(it)?.0.index())));
                if Some(name) == abolish {
                    self.unsettled.extend(arguments.iter().flat_map(|&it| program.terms.names(it)));
                }
                if *met.entry(name).or_insert_with(|| self.follow(program, name)) {
                    match arguments.first().and_then(|&clause| program.head_of(Atom::USER, clause)) {
                        Some((_, name, _)) => _ = self.unsettled.insert(name),
                        None => self.changes_unknown = true,
                    }
                }
            }
        }
    }

    /// Has the clauses of this name searched too, and says whether it is a built-in that changes clauses.
    fn follow(&mut self, program: &Program, name: Atom) -> bool {
        let clauses = program.predicates_named(name).iter().flat_map(|&id| &program.predicates[id].clauses);
        let new = clauses.filter(|&&id| self.searched.insert(id));
        self.unfinished.extend(new.flat_map(|&id| program.clauses[id].parts()));
        let text = program.text(name);
        self.are_globals_unsettled |= SETTERS.split(' ').any(|setter| setter == text);
        let mut roles = builtins::named(text).filter_map(|builtin| builtin.roles.first());
        roles.any(|role| matches!(role, Role::Asserted | Role::Removed)) || text == "erase"
    }
}
