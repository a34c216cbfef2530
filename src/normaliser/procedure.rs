//! Procedures: what a call can name, and the clauses that each is made of.

use std::sync::OnceLock;

use ahash::AHashMap;
use indexmap::IndexMap;

use super::closures::Shape;
use super::draft::Draft;
use super::functors::FunctorNames;
use super::goal::Arguments;
use super::guards::Guard;
use super::loops::Walk;
use super::survey::Survey;
use super::*;
use crate::domains::{Cell, Functor, VarSet};
use crate::program::{Clause, ClauseId, Entry, EntryKind, Mode, PredicateId, Program, Tabling};
use crate::syntax::{Atom, Node, Span, TermId, Terms};

/// A table with more ground facts than this is not told apart by their functors.
const MOST_DISTINCT_FACTS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProcedureId(pub u32);

/// What the code is for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub reads_functors: bool,
    pub reads_control: bool,
    pub trusts_meta_calls: bool,
    /// Emit [`Op::Before`].
    pub marks_goal_starts: bool,
    /// Number functors so that an edit elsewhere leaves a clause's code as it is.
    pub has_lasting_names: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Predicate(PredicateId, Option<Box<Variant>>),
    /// An entry, or after them a directive.
    Root(usize),
    Dispatch(Reflection, Option<Functor>),
    /// Every call that an unknown goal may make.
    Anything {
        by_any_name: bool,
    },
    /// The clauses of a predicate as `clause/2` sees them: the arguments, then the body.
    SourceOf(PredicateId),
}

/// A predicate specialised for what its caller knows. It has more arguments: the holes, then the windows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    /// The caller's module, where closures are looked up there.
    pub context: Option<Atom>,
    pub closures: Vec<(u32, Shape)>,
    pub holes: u32,
    pub generation: u32,
    pub walks: Vec<Walk>,
}

impl Variant {
    pub fn is_special(&self) -> bool {
        self.context.is_some() || !self.closures.is_empty() || !self.walks.is_empty()
    }
}

pub struct Normaliser<'p> {
    pub program: &'p Program,
    pub code: Code,
    pub assumptions: Assumptions,
    pub(super) names: FunctorNames,
    pub(super) settings: Settings,
    procedures: IndexMap<Subject, Option<Slice<ClauseCode>>, ahash::RandomState>,
    pub(super) terms: Terms,
    pub(super) draft: Draft,
    /// Of the procedure being written.
    pub(super) arity: u32,
    pub(super) survey: OnceLock<Survey>,
    pub(super) meanings: AHashMap<(Atom, Atom, u32), super::goal::Meanings>,
    pub(super) inspected: AHashMap<(PredicateId, u32), u64>,
    pub(super) closure_positions: AHashMap<(PredicateId, u32), bool>,
}

impl<'p> Normaliser<'p> {
    pub fn new(program: &'p Program, settings: Settings, assumptions: Assumptions) -> Self {
        Normaliser {
            program,
            code: Code::default(),
            names: FunctorNames::new(
                &program.atoms,
                settings.has_lasting_names && (settings.reads_functors || settings.reads_control),
            ),
            assumptions,
            settings,
            procedures: IndexMap::default(),
            terms: Terms::on_top_of(program.terms.clone()),
            draft: Draft::default(),
            arity: 0,
            survey: OnceLock::new(),
            meanings: AHashMap::with_capacity(64),
            inspected: AHashMap::new(),
            closure_positions: AHashMap::new(),
        }
    }

    pub(super) fn procedure(&mut self, subject: Subject) -> ProcedureId {
        let entry = self.procedures.entry(subject);
        let id = ProcedureId(entry.index() as u32);
        entry.or_insert(None);
        id
    }

    /// The procedure, without arguments, that runs an entry. The directives are numbered after the entries.
    pub fn root(&mut self, index: usize) -> ProcedureId {
        self.procedure(Subject::Root(index))
    }

    pub fn dispatched(&mut self, reflection: Reflection, functor: Option<Functor>) -> ProcedureId {
        self.procedure(Subject::Dispatch(reflection, functor))
    }

    fn subject(&self, id: ProcedureId) -> &Subject {
        self.procedures.get_index(id.0 as usize).expect("it was numbered here").0
    }

    /// The program's own predicate that the procedure is, or is a variant of.
    pub fn predicate_of(&self, id: ProcedureId) -> Option<PredicateId> {
        match *self.subject(id) {
            Subject::Predicate(predicate, _) if !self.program.is_model(predicate) => Some(predicate),
            _ => None,
        }
    }

    pub fn entry_of(&self, id: ProcedureId) -> Option<&'p Entry> {
        let Subject::Root(index) = *self.subject(id) else { return None };
        self.program.entries.get(index).or_else(|| self.program.directives.get(index - self.program.entries.len()))
    }

    /// How many arguments its patterns have.
    pub fn arity_of(&self, id: ProcedureId) -> u32 {
        match self.subject(id) {
            Subject::Predicate(predicate, variant) => {
                self.program.predicate(*predicate).arity
                    + variant.as_ref().map_or(0, |v| v.holes + v.walks.len() as u32)
            }
            Subject::SourceOf(predicate) => self.program.predicate(*predicate).arity + 1,
            Subject::Root(_) | Subject::Anything { .. } => 0,
            Subject::Dispatch(Reflection::Call(extra), _) => 1 + extra,
            Subject::Dispatch(Reflection::Phrase, _) => 3,
            Subject::Dispatch(Reflection::AssertRule | Reflection::Clause, _) => 2,
            Subject::Dispatch(Reflection::Assert | Reflection::Retract, _) => 1,
        }
    }

    /// The clauses of a procedure that [`Self::clauses`] was asked for.
    pub fn written_clauses(&self, id: ProcedureId) -> Slice<ClauseCode> {
        self.procedures[id.0 as usize].unwrap_or_default()
    }

    /// The clauses of a procedure, which are written now if they were not yet.
    pub fn clauses(&mut self, id: ProcedureId) -> Slice<ClauseCode> {
        if let Some(clauses) = self.procedures[id.0 as usize] {
            return clauses;
        }
        let first = self.code.clauses.len();
        self.arity = self.arity_of(id);
        match self.subject(id).clone() {
            Subject::Predicate(predicate, variant) => {
                self.write_predicate(predicate, &variant.map(|v| *v).unwrap_or_default())
            }
            Subject::Root(_) => self.write_root(self.entry_of(id).expect("a root is an entry")),
            Subject::Dispatch(reflection, functor) => self.write_dispatch(reflection, functor),
            Subject::Anything { by_any_name } => {
                for callee in self.possible_callees(by_any_name) {
                    self.write_made_up(|this, _| this.aside(|this| this.call_with_anything(callee)));
                }
            }
            Subject::SourceOf(predicate) => self.write_source_of(predicate),
        }
        *self.procedures[id.0 as usize].insert(Slice::new(first, self.code.clauses.len()))
    }

    fn begin(&mut self, variables: u32, generation: u32) -> Address {
        self.terms.clear();
        self.draft.reset(variables, self.arity, generation);
        self.emit(Op::Nothing)
    }

    /// `exit` holds the arguments as the clause knows them best.
    fn finish(&mut self, start: Address, exit: &[TermId], source: Option<&Clause>, sources: &[ClauseId]) {
        let exit = if self.assumptions.mutates() {
            self.distrust();
            Cells::pushed(&mut self.code.cells, (0..self.arity).map(Cell::Var))
        } else {
            self.cells(exit)
        };
        self.emit(Op::Exit(exit));
        let names = source.map_or(&[][..], |clause| &clause.named_variables);
        let named = Cells::pushed(
            &mut self.code.cells,
            names.iter().map(|&(variable, _)| Cell::Var(self.draft.slot(variable))),
        );
        let named_slots: VarSet = self.code.terms(named).variables().collect();
        self.code.trim(start, self.arity, &named_slots);
        let instructions = Slice::new(start as usize, self.code.instructions.len());
        let sources = Slice::pushed(&mut self.code.sources, sources.iter().copied());
        self.code.clauses.push(ClauseCode { instructions, sources, named, goal_count: self.draft.goal });
    }

    /// A clause whose head has just variables, which `body` is given.
    fn write_made_up(&mut self, body: impl FnOnce(&mut Self, &[TermId])) {
        let start = self.begin(0, 0);
        let arguments: Arguments = (0..self.arity).map(|slot| self.term_for_slot(slot)).collect();
        body(self, &arguments);
        self.finish(start, &arguments, None, &[]);
    }

    fn write_predicate(&mut self, id: PredicateId, variant: &Variant) {
        let (program, predicate) = (self.program, self.program.predicate(id));
        let is_dynamic = predicate.dynamic || self.is_asserted(predicate.name, predicate.arity as usize);
        let has_order =
            !is_dynamic && !predicate.unordered && !program.is_model(id) && predicate.tabling == Tabling::None;
        let is_ground_fact = |clause: &Clause| clause.body.is_none() && clause.variable_count == 0;
        let facts = predicate.clauses.iter().filter(|&&clause| is_ground_fact(program.clause(clause))).count();
        let is_table = facts > if self.settings.reads_functors { MOST_DISTINCT_FACTS } else { 1 };
        let mut guards = Vec::new();
        let mut alike = IndexMap::<smallvec::SmallVec<[Cell; 4]>, Vec<ClauseId>, ahash::RandomState>::default();
        for (index, &clause_id) in predicate.clauses.iter().enumerate() {
            let clause = program.clause(clause_id);
            if is_table && is_ground_fact(clause) {
                alike.entry(self.blurred(clause)).or_default().push(clause_id);
                continue;
            }
            self.write_clause(clause_id, variant, &guards);
            if has_order && self.trusts_control() && index + 1 < predicate.clauses.len() {
                self.add_guard(clause, &mut guards);
            }
        }
        for (cells, sources) in alike {
            let start = self.begin(0, 0);
            let arguments: Arguments = (0..self.arity).map(|slot| self.term_for_slot(slot)).collect();
            arguments.iter().zip(cells).for_each(|(&argument, cell)| self.unify_with_cell(argument, cell));
            self.emit(Op::After);
            self.finish(start, &arguments, None, &sources);
        }
        self.write_unseen_clauses(id, is_dynamic);
    }

    /// The arguments of a ground fact, without their functors.
    fn blurred(&self, fact: &Clause) -> smallvec::SmallVec<[Cell; 4]> {
        let blur = |&argument: &TermId| match self.terms.node(argument) {
            Node::Atom(_) | Node::Integer(_) | Node::Constant(_) if self.settings.reads_functors => Cell::Atomic,
            _ => Cell::Ground,
        };
        self.terms.arguments(fact.head).iter().map(blur).collect()
    }

    fn write_clause(&mut self, id: ClauseId, variant: &Variant, guards: &[Guard]) {
        let clause = self.program.clause(id);
        let is_model = self.program.is_model(clause.predicate);
        let start = self.begin(clause.variable_count, variant.generation);
        let (mut head, mut body) = (clause.head, clause.body);
        if is_model {
            let same = |variable| Some(self.terms.add(Node::Var(variable), Span::default()));
            let mut variables: Vec<_> = (0..clause.variable_count).map(same).collect();
            head = self.instantiate_model(head, &mut variables);
            body = body.map(|body| self.instantiate_model(body, &mut variables));
        }
        let mut arguments = Arguments::from_slice(self.terms.arguments(head));
        self.refute_earlier(guards, &arguments);
        self.unify_head(&arguments);
        self.receive_closures(variant, &arguments);
        let windows = self.receive_windows(variant, &arguments, Self::failed_comparisons(guards));
        self.after_goal();
        self.emit(Op::After);
        if let Some(body) = body {
            // A transparent predicate's own goals are its module's, and its closures are its caller's.
            let module = match variant.context {
                Some(context) if is_model => context,
                None if !is_model => clause.module,
                _ => Atom::OPAQUE,
            };
            self.body(body, module, !is_model);
        }
        let own = arguments.len() as u32;
        arguments.extend((own..own + variant.holes).map(|slot| self.term_for_slot(slot)).collect::<Arguments>());
        arguments.extend(windows);
        let sources = if is_model { &[][..] } else { &[id] };
        self.finish(start, &arguments, (!is_model).then_some(clause), sources);
    }

    /// What a predicate does besides running the clauses of the source.
    fn write_unseen_clauses(&mut self, id: PredicateId, is_dynamic: bool) {
        let predicate = self.program.predicate(id);
        let own = ..predicate.arity as usize;
        if is_dynamic {
            self.write_made_up(|this, arguments| this.stored_answer(predicate.name, &arguments[own]));
        }
        if !predicate.trusted.is_empty() && predicate.clauses.is_empty() {
            self.write_made_up(|this, arguments| this.trusted(&predicate.trusted, &arguments[own]));
        } else if predicate.open {
            self.write_made_up(|this, arguments| this.external(predicate.name, &arguments[own]));
        }
        if predicate.delays {
            self.write_made_up(|this, arguments| {
                let all = this.opaque(arguments);
                this.delay(all);
                this.note(Note::Deferred);
                this.aside(|this| this.call_predicate(id, &arguments[own], predicate.module));
            });
        }
        if let Tabling::Aggregating(combiners) = &predicate.tabling {
            let mut called: Vec<_> =
                combiners.iter().flat_map(|&(name, arity)| self.definitions(name, arity as usize)).collect();
            called.push(id);
            self.write_made_up(|this, arguments| {
                this.note(Note::Tabling);
                this.aside(|this| this.any_of(&called, &Self::call_with_anything));
                let all = this.opaque(arguments);
                this.bind(all);
            });
        }
    }

    fn write_root(&mut self, entry: &Entry) {
        match &entry.kind {
            EntryKind::Goal { goal, variable_count } => {
                let start = self.begin(*variable_count, 0);
                self.body(*goal, entry.module, true);
                self.finish(start, &[], None, &[]);
            }
            EntryKind::Pattern { predicate, modes, .. } => self.write_made_up(|this, _| {
                let mut arbitrary =
                    this.arbitrary_terms(modes.iter().filter(|&&mode| mode == Mode::Any).count()).into_iter();
                let argument = |mode: &Mode| match mode {
                    Mode::Ground => this.opaque(&[]),
                    Mode::Free => this.new_variable(),
                    Mode::Any => arbitrary.next().expect("there is one for each"),
                };
                let arguments: Arguments = modes.iter().map(argument).collect();
                if this.is_defined(*predicate) {
                    this.call_predicate(*predicate, &arguments, Atom::OPAQUE);
                }
            }),
        }
    }

    fn write_dispatch(&mut self, reflection: Reflection, functor: Option<Functor>) {
        self.write_made_up(|this, arguments| {
            let Some(functor) = functor else { return this.reflect_unknown(reflection, arguments[0], &arguments[1..]) };
            let Some(name) = this.names.atom_of(functor) else { return this.fail() };
            let parts: Arguments = (0..functor.arity).map(|_| this.new_variable()).collect();
            let term = this.terms.callable(name, &parts, Span::default());
            this.unify(arguments[0], term);
            this.reflect(reflection, term, &arguments[1..], Atom::OPAQUE);
        });
    }

    fn write_source_of(&mut self, id: PredicateId) {
        let predicate = self.program.predicate(id);
        let mut ground_facts = 0;
        for clause in predicate.clauses.iter().map(|&clause| self.program.clause(clause)) {
            let is_ground_fact = clause.body.is_none() && clause.variable_count == 0;
            ground_facts += usize::from(is_ground_fact);
            if is_ground_fact && ground_facts > 1 {
                continue;
            }
            let start = self.begin(clause.variable_count, 0);
            let mut arguments = Arguments::from_slice(self.terms.arguments(clause.head));
            if is_ground_fact {
                arguments.fill(self.opaque(&[]));
            }
            // Systems hand a body back in forms of their own.
            arguments.push(match clause.body {
                Some(body) => self.opaque(&[body]),
                None => self.terms.add(Node::Atom(Atom::TRUE), Span::default()),
            });
            self.unify_head(&arguments);
            self.finish(start, &arguments, None, &[]);
        }
        if predicate.open {
            self.write_made_up(|this, arguments| {
                let all = this.opaque(arguments);
                this.bind(all);
            });
        }
    }
}
