//! What the whole program does with names and with its own clauses. It bounds what unknown goals may do.

use ahash::{HashMap, HashSet};
use bit_set::BitSet;
use smallvec::SmallVec;

use super::{Body, Builtin, Callee, Entries, EntryKind, GoalId, Mode, Program};
use crate::builtins::{Flag, Function, Role};
use crate::syntax::{Atom, FunctorSet, Node, TermId};

#[derive(Debug, Default)]
pub struct Survey {
    /// The names that are written in data, and so may end up in a goal.
    mentioned: BitSet,
    /// Those of them that are not only in the installed library.
    written: BitSet,
    /// The names and arities of the terms in data.
    functors: FunctorSet,
    /// The names of the goals that nothing defines.
    undefined: HashSet<Atom>,
    /// Names are made from text, as by `atom_codes/2`, or come in through an entry.
    pub makes_names: bool,
    /// A predicate that we know nothing of is given arguments, which it may bind to any name.
    pub calls_unknown_predicates: bool,
    /// Some text has the directive `~@`, with which `format/2` calls an argument.
    pub formats_goals: bool,
    /// A function such as `random/1` occurs as data, so that a variable in an expression may hold it.
    pub passes_impure_functions: bool,
    /// By name and arity, each way in which a clause is written as an argument, and its module.
    clauses: HashMap<(Atom, u32), Vec<(Role, Atom)>>,
    /// By name and arity, the first position at which an asserted clause has an atom.
    keys: HashMap<(Atom, u32), usize>,
    /// The ways in which a clause is used whose head the text does not show.
    unknown_clauses: SmallVec<[Role; 3]>,
}

/// What common built-ins hand back, whether or not the program has these names.
const STOCK_NAMES: &str = "user system end_of_file t - $VAR error context instantiation_error type_error domain_error \
    existence_error permission_error evaluation_error representation_error resource_error syntax_error";

pub fn is_stock_name(name: &str) -> bool {
    STOCK_NAMES.split(' ').any(|listed| listed == name)
}

/// Whether a format has the directive `~@`, perhaps with an argument, as in `~1@`.
pub fn formats_goal(mut text: &str) -> bool {
    while let Some((_, rest)) = text.split_once('~') {
        let rest = rest.strip_prefix('`').map_or(rest, |fill| &fill[fill.ceil_char_boundary(1)..]);
        let mut directive = rest.trim_start_matches(|it: char| it.is_ascii_digit() || "*:".contains(it)).chars();
        if directive.next() == Some('@') {
            return true;
        }
        text = directive.as_str();
    }
    false
}

impl Survey {
    pub fn mentions(&self, name: Atom) -> bool {
        self.mentioned.contains(name.index())
    }

    pub fn writes(&self, name: Atom) -> bool {
        self.written.contains(name.index())
    }

    pub fn has_functor(&self, name: Atom, arity: u32) -> bool {
        self.functors.contains(name, arity)
    }

    pub fn calls_undefined(&self, name: Atom) -> bool {
        self.undefined.contains(&name)
    }

    /// The names and arities of the clauses that are written as arguments.
    pub fn clause_functors(&self) -> impl Iterator<Item = (Atom, u32)> {
        self.clauses.keys().copied()
    }

    /// Whether a run can get hold of the name.
    pub fn may_spell(&self, name: Atom) -> bool {
        self.makes_names || self.mentions(name)
    }

    /// The modules in which the text uses a clause of this name and arity in this role.
    pub fn uses(&self, role: Role, name: Atom, arity: u32) -> impl Iterator<Item = Atom> {
        self.clauses.get(&(name, arity)).into_iter().flatten().filter(move |it| it.0 == role).map(|it| it.1)
    }

    pub fn asserts(&self, name: Atom, arity: u32) -> bool {
        self.uses(Role::Asserted, name, arity).next().is_some()
    }

    /// The argument by which the clauses of a table such as `setting(verbose, true)` are told apart.
    pub fn key_of(&self, name: Atom, arity: u32) -> Option<usize> {
        self.keys.get(&(name, arity)).copied()
    }

    pub fn uses_as_clause(&self, name: Atom, arity: u32) -> bool {
        self.clauses.contains_key(&(name, arity))
    }

    pub fn uses_unknown_clause(&self, role: Role) -> bool {
        self.unknown_clauses.contains(&role)
    }
}

impl Entries {
    /// Made on first use, since most analyses need none.
    pub fn survey(&self, program: &Program) -> &Survey {
        self.survey.get_or_init(|| {
            let mut it = Surveyor {
                program,
                survey: Survey { makes_names: program.skips_hidden, ..Survey::default() },
                is_users: true,
                passed: FunctorSet::default(),
            };
            it.survey
                .mentioned
                .extend(STOCK_NAMES.split(' ').filter_map(|name| Some(program.atoms.get(name)?.index())));
            for (id, clause) in program.source_clauses() {
                it.is_users = !program.is_installed_file(clause.location.file);
                // retract/1 can hand out the body of a dynamic predicate.
                let stored = clause.body.filter(|_| program.predicates[clause.predicate].dynamic);
                program.terms.arguments(clause.head).iter().chain(&stored).for_each(|&term| it.data(term, true));
                it.body(program.body(id));
            }
            it.is_users = true;
            for entry in self.all().chain(&self.unfollowed) {
                match &entry.kind {
                    EntryKind::Query(query) => it.body(&query.body),
                    // A module's users are taken to call only what it exports, which is called already.
                    EntryKind::Pattern { exported: true, .. } => {}
                    EntryKind::Pattern { modes, predicate, .. } => {
                        // A model is an entry where it stands for other modules.
                        it.survey.makes_names |=
                            program.is_model(*predicate) || modes.iter().any(|&it| it != Mode::Free)
                    }
                }
            }
            for &(new, (_, old, _)) in &program.names.renamed {
                if it.survey.mentions(new) {
                    it.mention(old, &[]);
                }
            }
            let mut texts = it.survey.written.iter().map(|name| program.text(Atom::from_index(name)));
            it.survey.formats_goals = texts.any(formats_goal);
            it.survey.into()
        })
    }
}

impl Program {
    /// Whether evaluating the term's own functor does more than compute: it reads a clock, draws a random number,
    /// or calls the program.
    pub(crate) fn is_impure_function(&self, term: TermId) -> bool {
        self.terms.functor(term).is_some_and(|(name, arguments)| {
            matches!(Function::named(self.text(name), arguments.len()), Some(Function::Varying(_)))
                || self.functions.contains(&(name, arguments.len() as u32))
        })
    }
}

struct Surveyor<'p> {
    program: &'p Program,
    survey: Survey,
    /// The clause at hand is not the installed library's.
    is_users: bool,
    /// The functors that have been looked up as functions.
    passed: FunctorSet,
}

impl Surveyor<'_> {
    fn body(&mut self, body: &Body) {
        let (program, mut data_until) = (self.program, GoalId::new(0));
        for (id, goal) in body.goals.iter_enumerated() {
            let arguments = program.terms.arguments(goal.term);
            for callee in program.callees_of(goal) {
                self.survey
                    .undefined
                    .extend(goal.functor(&program.terms).filter(|_| callee == Callee::Undefined).map(|it| it.0));
                self.survey.makes_names |= matches!(callee, Callee::Builtin(builtin) if builtin.has(Flag::Names));
                self.survey.calls_unknown_predicates |=
                    callee == Callee::Undefined && arguments.len() as u32 + goal.extra > 0;
            }
            if id < data_until || goal.callee == Callee::Block {
                continue;
            }
            let Callee::Builtin(builtin) = goal.callee else {
                // The callee may be a built-in after all, so the whole goal is looked at.
                if let (Callee::Ambiguous, Some((name, _))) = (goal.callee, program.terms.functor(goal.term)) {
                    self.builtins_named(name, arguments);
                }
                arguments.iter().for_each(|&argument| self.data(argument, true));
                data_until = goal.end;
                continue;
            };
            self.clause_arguments(builtin, arguments, goal.module);
            // A pure built-in runs a whole goal in place, so that the goal's names go nowhere else.
            let runs_in_place = |role| builtin.has(Flag::Pure) && matches!(role, Role::Goal(0) | Role::Existential);
            // `statistics(cputime, T)` passes no function on.
            let passes_functions = !builtin.has(Flag::Evaluates) && builtin.name != "statistics";
            for (position, &argument) in arguments.iter().enumerate() {
                match builtin.roles.get(position).copied().unwrap_or(Role::Data) {
                    Role::Asserted | Role::Removed => self.clause_data(argument),
                    role if runs_in_place(role) => {}
                    // The text of format/2,3 goes nowhere else.
                    _ if builtin.name == "format"
                        && position + 2 == arguments.len()
                        && program.terms.arguments(argument).is_empty() => {}
                    _ => self.data(argument, passes_functions),
                }
            }
            if goal.nested.iter().any(|&(position, _)| !runs_in_place(builtin.roles[position])) {
                goal.nested.iter().for_each(|&(position, _)| self.data(arguments[position], true));
                data_until = goal.end;
            }
        }
    }

    /// All of a clause but the name of its head.
    fn clause_data(&mut self, mut clause: TermId) {
        while let Some((Atom::COLON, &[data, inner]) | (Atom::NECK, &[inner, data])) =
            self.program.terms.functor(clause)
        {
            self.data(data, true);
            clause = inner;
        }
        self.program.terms.arguments(clause).iter().for_each(|&argument| self.data(argument, true));
    }

    fn data(&mut self, term: TermId, passes_functions: bool) {
        let program = self.program;
        for part in program.terms.subterms(term) {
            if let Node::Atom(name) | Node::Compound { name, .. } | Node::Text(name, _) = program.terms.node(part) {
                let functor = program.terms.functor(part).filter(|_| passes_functions);
                self.survey.passes_impure_functions |= functor
                    .is_some_and(|it| self.passed.insert(name, it.1.len() as u32))
                    && program.is_impure_function(part);
                self.mention(name, program.terms.arguments(part));
            }
        }
    }

    fn mention(&mut self, name: Atom, arguments: &[TermId]) {
        self.survey.mentioned.insert(name.index());
        self.survey.functors.insert(name, arguments.len() as u32);
        self.survey.written.extend(self.is_users.then_some(name.index()));
        self.builtins_named(name, arguments);
    }

    /// A term in data may be called, with more arguments perhaps, in a module that is not known.
    fn builtins_named(&mut self, name: Atom, arguments: &[TermId]) {
        for &builtin in self.program.builtins_named(name).iter().filter(|builtin| !builtin.is_private()) {
            self.survey.makes_names |= builtin.has(Flag::Names);
            if builtin.arity() >= arguments.len() {
                self.clause_arguments(builtin, arguments, Atom::OPAQUE);
            }
        }
    }

    fn clause_arguments(&mut self, builtin: Builtin, arguments: &[TermId], module: Atom) {
        // listing/0,1,2 take a pattern of names, and not a head.
        let is_listing = builtin.name == "listing";
        let role = if is_listing { Role::Inspected } else { builtin.roles.first().copied().unwrap_or(Role::Data) };
        if matches!(role, Role::Asserted | Role::Removed | Role::Inspected) {
            match arguments.first().filter(|_| !is_listing).and_then(|&clause| self.program.head_of(module, clause)) {
                Some((module, name, arity)) => {
                    let head = self.program.unqualified(module, arguments[0]).1;
                    let is_key =
                        |&it: &TermId| matches!(self.program.terms.node(it), Node::Atom(atom) if atom != Atom::NIL);
                    let parts = self.program.terms.functor(head).filter(|it| it.0 == name && role == Role::Asserted);
                    if let Some(position) = parts.and_then(|it| it.1.iter().position(is_key)) {
                        self.survey
                            .keys
                            .entry((name, arity))
                            .and_modify(|it| *it = position.min(*it))
                            .or_insert(position);
                    }
                    let uses = self.survey.clauses.entry((name, arity)).or_default();
                    uses.extend((!uses.contains(&(role, module))).then_some((role, module)));
                }
                None if self.survey.uses_unknown_clause(role) => {}
                None => self.survey.unknown_clauses.push(role),
            }
        }
    }
}
