//! Predicates, what is declared of them, and their clauses.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;
use thin_vec::ThinVec;

use super::{Body, ClauseId, Location, Mode, PredicateId, Program};
use crate::builtins::{Need, Role};
use crate::syntax::{Atom, TermId};

/// The predicates that loading itself calls.
pub const LOADER_HOOKS: [&str; 3] = ["term_expansion", "goal_expansion", "file_search_path"];

/// A predicate, and all that is declared of it.
// Most have few clauses and no declaration, and an empty `ThinVec` takes one word.
#[derive(Clone, Debug, Default)]
pub struct Predicate {
    pub module: Atom,
    pub name: Atom,
    pub arity: u32,
    pub clauses: SmallVec<[ClauseId; 4]>,
    pub dynamic: bool,
    /// It is dynamic by a declaration outside the installed library.
    pub is_declared_by_user: bool,
    /// Clauses that we have not seen may exist: one was skipped, or the predicate is multifile
    /// and belongs to a module that we did not load.
    pub open: bool,
    /// If a clause of it was skipped, the names in that clause's text.
    pub skipped_names: Option<ThinVec<Atom>>,
    /// The order or presence of its clauses is uncertain (multifile, an undecided `:- if`),
    /// so that a cut in one says nothing about the next.
    pub unordered: bool,
    pub tabling: Tabling,
    /// By position, what `meta_predicate` says. A caller qualifies each argument that is not data with its module.
    pub roles: ThinVec<Role>,
    /// That declaration may not have been obeyed, so such an argument may also arrive as it is.
    pub has_uncertain_roles: bool,
    /// The ways to call it that `mode`, `pred` and PlDoc lines give, sorted by notation.
    pub usages: ThinVec<Usage>,
    /// By a comment: the only predicates that it calls or asserts under a name that the text does not show.
    pub promised_calls: Option<ThinVec<PredicateId>>,
    /// By a comment: the only functors of the terms that it changes in place.
    pub promised_changes: Option<ThinVec<(Atom, u32)>>,
    pub transparent: bool,
    /// A predicate that is trusted and has no clauses is also `open`.
    pub trusted: ThinVec<Trust>,
    pub multifile: bool,
    pub discontiguous: bool,
    /// A `block`, `wait` or `when` declaration may suspend a call and run it later.
    pub delays: bool,
    /// It may not have been loaded at all, so that a call may run an import or a built-in instead.
    pub conditional: bool,
    /// The Prolog system calls it: `portray/1`, `attr_unify_hook/2`, a dict's function, a unit test.
    pub hook: bool,
}

impl Predicate {
    /// If not, it is only declared, and may be foreign or generated.
    pub fn is_defined(&self) -> bool {
        !self.clauses.is_empty() || self.dynamic || !self.trusted.is_empty()
    }

    /// Whether its clauses in the source are all that it ever has.
    pub fn is_closed(&self) -> bool {
        !(self.dynamic || self.open || self.multifile || self.clauses.is_empty())
    }

    /// A call tries just the clauses that were read, at once and in their order.
    pub fn runs_as_written(&self) -> bool {
        self.is_closed() && !(self.unordered || self.delays || self.conditional) && self.tabling == Tabling::None
    }

    /// The modes that its PlDoc comment declares.
    pub fn pldoc_lines(&self) -> impl Iterator<Item = &Usage> + Clone {
        self.usages.iter().filter(|it| it.notation == Notation::PlDoc)
    }

    pub fn has_only_facts(&self, program: &Program) -> bool {
        self.clauses.iter().all(|&it| program.clauses[it].body.is_none())
    }

    pub(super) fn add_usage(&mut self, usage: Usage) {
        self.usages.insert(self.usages.partition_point(|earlier| earlier.notation <= usage.notation), usage);
    }

    pub fn takes_code(&self, position: usize) -> bool {
        self.roles.get(position).is_some_and(|&role| role != Role::Data)
    }

    pub fn is_meta_predicate(&self) -> bool {
        self.roles.iter().any(|&role| role != Role::Data)
    }
}

/// One declared way to call a predicate. Those of one notation are alternatives.
#[derive(Clone, Debug)]
pub struct Usage {
    pub notation: Notation,
    pub location: Location,
    /// By position.
    pub needs: Vec<Option<Need>>,
    /// The rest is PlDoc's alone. By position, the sign and the type as written: `+` and `list(atom)`.
    pub arguments: Vec<(String, String)>,
    /// The word after `is`.
    pub determinism: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    PlDoc,
    Mode,
    Assertion,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Tabling {
    #[default]
    None,
    /// Answers are those of the clauses.
    Variant,
    /// Mode-directed or subsumptive: the clauses may be run for a more general call,
    /// and these predicates of the same module combine the answers.
    Aggregating(ThinVec<(Atom, u32)>),
}

/// `:- trust pred Head : Pre => Post`, with each side as what it says of argument positions.
#[derive(Clone, Debug)]
pub struct Trust {
    /// `None` if the precondition says something that we cannot check.
    pub call: Option<Vec<Mode>>,
    pub success: Vec<Mode>,
}

#[derive(Clone, Debug, Default)]
pub struct Clause {
    pub predicate: PredicateId,
    /// The module in which the body runs.
    pub module: Atom,
    /// Without module qualifier. A grammar rule's has its two lists.
    pub head: TermId,
    /// The term, which [`Program::body`] lowers. A grammar rule's is translated, and each goal has its source's span.
    pub body: Option<TermId>,
    /// Empty until [`Program::body`] is asked.
    pub lowered: OnceLock<Arc<Body>>,
    /// A `=>` rule: its head matches rather than unifies, and its guard is part of the body.
    pub single_sided: bool,
    /// The body of such a rule is `Guard, Rest`.
    pub has_guard: bool,
    /// It is under an undecided `:- if`, or an expansion that could not be applied may have changed it.
    pub is_uncertain: bool,
    /// The same holds of the clause as a whole, and not just of a goal in it.
    pub may_be_absent: bool,
    pub expansion: Expansion,
    /// Every variable is numbered below this.
    pub variable_count: u32,
    /// How many of those, the last ones, translation has added.
    pub added_variables: u32,
    /// The number and name of each named variable, in order of first occurrence.
    pub named_variables: Box<[(u32, Atom)]>,
    /// From the first token to the full stop.
    pub location: Location,
}

/// How a clause differs from what the user wrote. What was not written has the span of what it came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expansion {
    #[default]
    None,
    /// Some goals were replaced. Each is still one numbered goal.
    Goals,
    /// A hook or a macro made it of the term at its location.
    Term,
    /// A library made it of a declaration.
    Library,
}

impl Clause {
    /// Whether the variable is in the text, as the lists of a grammar rule are not.
    pub fn is_written(&self, variable: u32) -> bool {
        variable + self.added_variables < self.variable_count
    }

    /// Whether it stands in the text, but for goals that were expanded.
    pub fn is_in_source(&self) -> bool {
        self.expansion <= Expansion::Goals
    }

    /// The head, then the body if there is one.
    pub fn parts(&self) -> impl Iterator<Item = TermId> + use<> {
        [self.head].into_iter().chain(self.body)
    }

    pub fn is_ground_fact(&self) -> bool {
        self.body.is_none() && self.variable_count == 0
    }

    /// The variable's number in a state, which speaks of the named ones only.
    pub fn named_index(&self, variable: u32) -> Option<u32> {
        self.named_variables.binary_search_by_key(&variable, |named| named.0).ok().map(|index| index as u32)
    }
}
