//! Emitting the instructions and the terms of one clause.

use super::arguments::{ArgumentUses, may_be_closure};
use super::assumptions::{Assumptions, Hazard, Settings};
use super::code::{Address, Cells, Code, Definition, Instruction, Note, Op, Vars};
use super::flows::{Flows, Holder, Site, Unit};
use super::functors::FunctorNames;
use super::procedures::{Owner, Procedures};
use super::variables::Variables;
use crate::builtins::Descriptor;
use crate::domains::{Cell, Functor, Var, VarSet};
use crate::gather::PushAll;
use crate::program::{Body, Callee, Entries, Key, PredicateId, Program, Survey};
use crate::syntax::{Arena, Arguments, Atom, Node, Span, TermId, TextMeaning, deeper};

/// Below this depth, or past this size, a term keeps only its variables.
const DEEPEST_FUNCTOR: u32 = 8;
const MOST_FUNCTORS: usize = 64;

/// Marks what comes from a model's text. Such a goal is never one of the program's own.
pub const MODEL_SPAN: Span = Span { start: u32::MAX, end: u32::MAX };
/// The most nodes in a term that is followed as a closure.
pub const LARGEST_CLOSURE: usize = 400;

/// The code so far, and what is known at its end. It knows terms and instructions, but no goal.
pub struct Writer<'p> {
    pub program: &'p Program,
    pub entries: &'p Entries,
    pub settings: Settings,
    pub assumptions: Assumptions,
    pub names: FunctorNames,
    pub procedures: Procedures,
    pub uses: ArgumentUses,
    pub code: Code,
    /// The program's terms, and those made for the clause at hand.
    pub terms: Arena,
    pub variables: Variables,
    /// Of the procedure at hand.
    pub arity: u32,
    /// The number of the source's goal that is being written.
    pub goal: u32,
    /// The path so far ends in `Fail`.
    pub has_failed: bool,
    /// Where the code of the last built-in ends. The types may pass over that code.
    pub region_end: Address,
    pub place: Place,
    /// Whether the built-in at hand can make names. Code that stands for no built-in can.
    pub makes_names: bool,
    /// Whether writing a variable for the first time gives it a value.
    pub defines_variables: bool,
    /// The code is right only if no term with one of these is changed.
    pub stable_functors: ahash::HashSet<(Atom, u32)>,
    /// What [`Writer::hooks`] has given.
    hooks: ahash::HashMap<Key, Vec<PredicateId>>,
}

/// Where the clause at hand is, in the terms of the flow analysis.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub unit: Option<Unit>,
    pub predicate: Option<PredicateId>,
    /// For a model or a variable goal, the goal that it runs for.
    pub caller: Option<Site>,
}

impl<'p> Writer<'p> {
    pub fn new(program: &'p Program, entries: &'p Entries, settings: Settings, assumptions: Assumptions) -> Self {
        let is_stable = settings.has_stable_functors && (settings.reads_functors || settings.reads_control);
        let (names, terms) = (FunctorNames::new(&program.atoms, is_stable), Arena::on_top_of(program.terms.clone()));
        let (procedures, uses, code, variables, arity, goal, has_failed) = Default::default();
        Writer {
            program,
            entries,
            settings,
            assumptions,
            names,
            procedures,
            uses,
            code,
            terms,
            variables,
            arity,
            goal,
            has_failed,
            region_end: 0,
            place: Place::default(),
            makes_names: true,
            defines_variables: true,
            stable_functors: Default::default(),
            hooks: Default::default(),
        }
    }

    /// Starts a clause that has so many variables.
    pub fn reset(&mut self, variables: u32) {
        self.variables.reset(variables, self.arity);
        (self.goal, self.has_failed) = (0, false);
        if let Some(unit) = self.place.unit {
            self.variables
                .holders
                .iter_mut()
                .zip(0..)
                .for_each(|(holder, number)| *holder = Holder::Variable(unit, number));
        }
    }

    pub fn flows(&self) -> Option<&Flows> {
        self.assumptions.flows.as_deref()
    }

    /// The goal of the source that is being written, or that the model at hand runs for. `None` in a model that all share.
    pub fn site(&self) -> Option<Site> {
        let is_model = self.place.predicate.is_some_and(|id| self.program.is_model(id));
        self.place.caller.or(self.place.unit.filter(|_| !is_model).map(|unit| Site { unit, goal: self.goal }))
    }

    pub fn survey(&self) -> &'p Survey {
        self.entries.survey(self.program)
    }

    pub fn body_of(&self, owner: Owner) -> &'p Body {
        match owner {
            Owner::Clause(id) => self.program.body(id),
            Owner::Root(index) => &self.entries[index].query().expect("only a query has goals").body,
        }
    }

    /// The program's predicates that a call of the system's may run. Each `must_be/2` asks, and the answer can take a
    /// search of every module.
    pub fn hooks(&mut self, key @ (module, name, arity): Key) -> Vec<PredicateId> {
        let search = || {
            let (mut all, visible) = (self.program.definitions(name, arity), self.program.callees(module, name, arity));
            all.retain(|&id| visible.contains(&Callee::Predicate(id)));
            all
        };
        self.hooks.entry(key).or_insert_with(search).clone()
    }

    pub fn is_asserted(&self, name: Atom, arity: usize) -> bool {
        self.assumptions.asserted.contains(&(name, arity as u32))
    }

    pub fn may_be_closure(&self, term: TermId) -> bool {
        may_be_closure(self.program, &self.terms, term)
    }

    pub fn is_from_model(&self, term: TermId) -> bool {
        self.terms.span(term) == MODEL_SPAN
    }

    pub fn is_small(&self, term: TermId) -> bool {
        self.terms.subterms(term).nth(LARGEST_CLOSURE).is_none()
    }

    pub fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    pub fn emit(&mut self, op: Op) -> Address {
        self.has_failed |= matches!(op, Op::Fail);
        self.code.instructions.push(Instruction {
            op,
            goal: self.goal,
            dead: Vars::default(),
            dead_unnamed: 0,
            makes_names: self.makes_names,
        });
        self.here() - 1
    }

    pub fn fail(&mut self) {
        self.emit(Op::Fail);
    }

    pub fn note(&mut self, note: Note) {
        self.emit(Op::Note(note));
    }

    /// Leaves the built-in to the reader of the code.
    pub fn typed(&mut self, builtin: &'static Descriptor, arguments: &[TermId]) {
        let cells = self.cells(arguments);
        self.emit(Op::Typed(builtin, cells));
    }

    /// The hazard arises unless the term is ground.
    pub fn risk(&mut self, hazard: Hazard, term: TermId) {
        let cells = self.cells_of_variables(term);
        self.emit(Op::Risk(hazard, cells));
    }

    /// Binds the term's variables to anything.
    pub fn bind(&mut self, term: TermId) {
        let cells = self.cells_of_variables(term);
        if cells.len() > 1 {
            self.emit(Op::Bind(cells));
        }
    }

    pub fn bind_all(&mut self, terms: &[TermId]) {
        let all = self.opaque(terms);
        self.bind(all);
    }

    pub fn atom(&mut self, name: Atom) -> TermId {
        self.terms.add(Node::Atom(name), Span::default())
    }

    pub fn list_items(&self, list: TermId) -> Option<Arguments> {
        self.terms.list_items(list, |cell| self.unaliased(cell))
    }

    pub fn new_variable(&mut self) -> TermId {
        let variable = self.variables.add(1);
        self.terms.variable(variable)
    }

    /// A term that names a slot which has a value.
    pub fn term_for_slot(&mut self, slot: Var) -> TermId {
        let term = self.new_variable();
        let variable = self.variables.count() - 1;
        self.variables.adopt(variable, slot);
        self.variables.slot_names.insert(variable);
        term
    }

    /// A term that names an argument of the procedure.
    pub fn argument(&mut self, position: u32) -> TermId {
        let term = self.term_for_slot(position);
        self.hold_as(term, Holder::argument(self.program, self.place.predicate, position));
        term
    }

    pub fn hold_as(&mut self, variable: TermId, holder: Holder) {
        self.terms.as_variable(variable).into_iter().for_each(|it| self.variables.holders[it as usize] = holder);
    }

    /// A new variable with this value.
    pub fn temporary(&mut self, definition: Definition) -> TermId {
        let slot = self.variables.new_slot();
        self.emit(Op::Define(slot, definition));
        self.term_for_slot(slot)
    }

    /// A term with the variables of `parts`.
    pub fn opaque(&mut self, parts: &[TermId]) -> TermId {
        self.terms.compound(Atom::OPAQUE, parts, Span::default())
    }

    /// Replaces an alias by the term that it stands for.
    #[inline]
    pub fn unaliased(&self, mut term: TermId) -> TermId {
        while let Node::Var(variable) = self.terms.node(term)
            && self.variables.model_locals.contains(variable)
            && let Some(value) = self.variables.known(variable)
        {
            term = value;
        }
        term
    }

    /// The root of the term, through aliases.
    pub fn node(&self, term: TermId) -> Node {
        self.terms.node(self.unaliased(term))
    }

    /// The variable that the term is, if this is its first occurrence.
    pub fn as_new_variable(&self, term: TermId) -> Option<u32> {
        self.as_variable(term).filter(|&variable| !self.variables.defined.contains(variable))
    }

    #[inline]
    pub fn as_variable(&self, term: TermId) -> Option<u32> {
        self.terms.as_variable(self.unaliased(term))
    }

    /// The slot of a variable, which is made now if this is its first occurrence.
    #[inline]
    pub fn touch(&mut self, variable: u32) -> Var {
        let slot = self.variables.slot(variable);
        if self.defines_variables && self.variables.defined.insert(variable) {
            self.emit(Op::Define(slot, Definition::Free));
        }
        slot
    }

    /// A slot that holds the term.
    pub fn slot_holding(&mut self, term: TermId) -> Var {
        if let Some(variable) = self.as_variable(term) {
            return self.touch(variable);
        }
        let (cells, slot) = (self.cells(&[term]), self.variables.new_slot());
        self.emit(Op::Define(slot, Definition::Term(cells)));
        slot
    }

    /// Calls `visit` on each occurrence of a variable, looking through aliases.
    #[inline]
    pub fn each_variable(&mut self, term: TermId, mut visit: impl FnMut(&mut Self, u32)) {
        let mut pending = smallvec::SmallVec::<[TermId; 16]>::new();
        let mut next = Some(term);
        while let Some(part) = next {
            let part = self.unaliased(part);
            match self.terms.node(part) {
                Node::Var(variable) => visit(self, variable),
                Node::Compound { .. } => pending.push_all(self.terms.arguments(part).iter().rev().copied()),
                _ => {}
            }
            next = pending.pop();
        }
    }

    pub fn variables_in(&mut self, term: TermId) -> VarSet {
        let mut found = VarSet::default();
        self.each_variable(term, |_, variable| _ = found.insert(variable));
        found
    }

    /// Each occurrence of a variable, as a term.
    pub fn occurrences(&mut self, term: TermId) -> Arguments {
        let mut found = Arguments::new();
        self.each_variable(term, |this, variable| found.push(this.terms.variable(variable)));
        found
    }

    pub fn cells(&mut self, terms: &[TermId]) -> Cells {
        let start = self.code.cells.len();
        terms.iter().for_each(|&term| self.push_term(term));
        Cells::new(start, self.code.cells.len())
    }

    /// One term with the variables of `term`, and no structure.
    pub fn cells_of_variables(&mut self, term: TermId) -> Cells {
        let start = self.code.cells.len();
        if self.settings.is_for_flows {
            self.code.cells.push(Cell::Opaque(1));
            self.push_term(term);
        } else {
            self.push_variables(term, Cell::Opaque);
        }
        Cells::new(start, self.code.cells.len())
    }

    pub fn push_term(&mut self, term: TermId) {
        let depth = if self.settings.reads_functors { DEEPEST_FUNCTOR } else { 0 };
        self.push_to_depth(term, depth, self.code.cells.len() + MOST_FUNCTORS);
    }

    fn push_to_depth(&mut self, term: TermId, depth: u32, limit: usize) {
        let (term, index) = (self.unaliased(term), self.code.cells.len());
        self.push_cells(term, depth, limit);
        self.keep_in_full(index, term);
    }

    #[inline]
    fn push_cells(&mut self, term: TermId, depth: u32, limit: usize) {
        let node = self.terms.node(term);
        let cell = match (node, self.names.functor_of(node)) {
            (Node::Var(variable), _) => Cell::Var(self.touch(variable)),
            _ if self.settings.keeps_terms => {
                let arguments = Arguments::from_slice(self.terms.arguments(term));
                let span = if self.is_from_model(term) { Span::default() } else { self.terms.span(term) };
                self.code.written.insert(self.code.cells.len() as u32, (node, span));
                self.code.cells.push(Cell::Opaque(arguments.len() as u32));
                return arguments.into_iter().for_each(|argument| deeper(|| self.push_term(argument)));
            }
            (Node::Compound { .. }, Some(functor)) if depth > 0 && self.code.cells.len() < limit => {
                self.code.cells.push(Cell::Functor(functor));
                for index in 0..functor.arity as usize {
                    self.push_to_depth(self.terms.arguments(term)[index], depth - 1, limit);
                }
                return;
            }
            (Node::Compound { .. }, Some(_)) if !self.settings.reads_functors => {
                return self.push_variables(term, |arity| Cell::Functor(Functor { name: 0, arity }));
            }
            (Node::Compound { .. }, _) => return self.push_variables(term, Cell::Opaque),
            _ if !self.settings.reads_functors => Cell::Ground,
            (_, Some(constant)) => Cell::Functor(constant),
            (Node::Text(_, TextMeaning::Codes | TextMeaning::Chars | TextMeaning::Unsettled), _) => Cell::Ground,
            _ => Cell::Atomic,
        };
        self.code.cells.push(cell);
    }

    fn push_variables(&mut self, term: TermId, root_for: impl FnOnce(u32) -> Cell) {
        let root = self.code.cells.len();
        self.code.cells.push(Cell::Ground);
        self.each_variable(term, |this, variable| {
            let slot = this.touch(variable);
            this.code.cells.push(Cell::Var(slot));
        });
        if let count @ 1.. = self.code.cells.len() - root - 1 {
            self.code.cells[root] = root_for(count as u32);
        }
    }
}
