//! The constraints of each instruction of a clause.

use std::ops::Range;

use super::builder::{Builder, Ports};
use super::constraint::Rule;
use super::graph::*;
use super::scope::{Cell, Scope};
use super::spread::Cause;
use super::token::*;
use super::values::{Literals, made_by};
use crate::normaliser::{
    Address, Cells, ClauseCode, Definition, Hazard, Holder, Note, Op, ProcedureId, Site, Spelling, Subject, Target,
    Unit,
};
use crate::program::{EntryKind, PredicateId};
use crate::syntax::{Arguments, TermId, deeper};

/// The clause at hand.
#[derive(Clone, Copy)]
struct Running {
    /// Unless it is a clause of the source, the goal that it runs for.
    caller: Option<Site>,
    unit: Unit,
    ports: Ports,
}

impl Builder<'_> {
    pub(super) fn procedure(&mut self, procedure: ProcedureId, caller: Option<Site>, ports: Ports) {
        let clauses = self.normaliser.clauses(procedure);
        let unit = match *self.normaliser.subject(procedure) {
            Subject::Root(index) => Unit::Root(index),
            Subject::Predicate(id, _) => {
                self.frame.values.graph.is_in_library =
                    self.program.is_installed(id) && !self.program.has_own_clause(id);
                self.ground_facts(id, ports);
                Unit::Unseen(id)
            }
            Subject::SourceOf(id) => Unit::Unseen(id),
            ref subject => {
                self.calls_anything |= matches!(subject, Subject::Anything(_));
                caller.map_or(Unit::Root(usize::MAX), |site| site.unit)
            }
        };
        let is_run = !matches!(self.normaliser.subject(procedure), Subject::SourceOf(_));
        for clause in Vec::from(&self.normaliser.code()[clauses]) {
            let source = self.normaliser.code()[clause.sources].first().filter(|_| is_run);
            self.clause(clause, Running { caller, unit: source.map_or(unit, |&id| Unit::Clause(id)), ports });
        }
    }

    /// All the ground facts of a predicate are one constraint for each argument.
    fn ground_facts(&mut self, id: PredicateId, ports: Ports) {
        let (program, values, mut literals) = (self.program, &mut self.frame.values, Literals::default());
        let facts =
            || program.predicates[id].clauses.iter().map(|&it| &program.clauses[it]).filter(|it| it.is_ground_fact());
        for position in (0..ports.count).filter(|_| facts().next().is_some()) {
            if position >= program.predicates[id].arity as usize {
                values.graph.include(ports.call(position), ports.exit(position));
                continue;
            }
            let all = values.graph.holding(&[]);
            for fact in facts() {
                let value =
                    values.literal(&program.terms, program.terms.arguments(fact.head)[position], STOCK, &mut literals);
                values.graph.include(value, all);
            }
            values.graph.include(all, ports.exit(position));
            values.graph.constrain(all, Rule::Binds, ports.call(position));
        }
    }

    fn clause(&mut self, clause: ClauseCode, running: Running) {
        self.frame.scope = Scope::default();
        self.frame.terms.clear();
        self.frame.open.clear();
        self.start_goal(0, running);
        for position in 0..running.ports.count {
            let cell = self.frame.cell(running.ports.call(position));
            self.frame.assign(position as u32, cell);
        }
        self.instructions(clause.instructions.start..clause.instructions.end, running);
        let caller = running.caller;
        self.frame.holdings.name_slots(caller, &self.normaliser.code()[clause.holders]);
    }

    fn start_goal(&mut self, goal: u32, running: Running) {
        self.site = running.caller.unwrap_or(Site { unit: running.unit, goal });
        self.frame.values.graph.is_in_library = self.is_librarys(self.site);
        let holdings = &mut self.frame.holdings;
        let (own, clause) = (
            holdings.of(Some(self.site), Holder::Goal),
            holdings.of(Some(Site { goal: 0, ..self.site }), Holder::Clause),
        );
        holdings.contains(clause, own);
        (holdings.user, self.frame.literals) = (Some(own), Literals::default());
    }

    fn instructions(&mut self, Range { start: mut address, end }: Range<Address>, running: Running) {
        while address < end && !self.frame.scope.has_failed {
            let instruction = self.normaliser.code().instructions[address as usize];
            if running.caller.is_none() && instruction.goal != self.site.goal {
                self.start_goal(instruction.goal, running);
            }
            let is_outside =
                |index: usize| matches!(self.normaliser.entries[index].kind, EntryKind::Pattern { exported: true, .. });
            self.frame.made = match running.unit {
                Unit::Root(index) if index != usize::MAX && is_outside(index) => Name::Made(Spelling::Outside),
                _ => made_by(instruction.makes_names),
            };
            self.apply(instruction.op, running.ports);
            // What is dead after a fork is so only in its first branch.
            let before = matches!(instruction.op, Op::Fork(_)).then(|| self.frame.scope.clone());
            self.normaliser.code()[instruction.dead].iter().for_each(|&slot| self.frame.forget(slot));
            address += 1;
            if let Some(before) = before {
                let ([first, second], merge) = self.normaliser.code().branches(address - 1);
                deeper(|| self.instructions(first, running));
                let other = std::mem::replace(&mut self.frame.scope, before);
                deeper(|| self.instructions(second, running));
                self.frame.join(other);
                address = merge;
            }
        }
    }

    fn terms(&mut self, cells: Cells) -> Arguments {
        let (frame, code) = (&mut self.frame, self.normaliser.code());
        let terms = code.written_terms(cells, &mut frame.terms);
        for &term in terms.iter().filter(|_| code.terms(cells).variables().next().is_some()) {
            for part in frame.terms.subterms(term).collect::<Vec<_>>().into_iter().rev() {
                let is_open = |it: &TermId| frame.terms.as_variable(*it).is_some() || frame.open.contains(it);
                if frame.terms.arguments(part).iter().any(is_open) {
                    frame.open.insert(part);
                }
            }
        }
        terms
    }

    pub(super) fn cells(&mut self, terms: &[TermId]) -> Vec<Cell> {
        terms.iter().map(|&term| self.frame.cell_of(term)).collect()
    }

    fn apply(&mut self, op: Op, ports: Ports) {
        match op {
            Op::Define(x, definition) => {
                let cell = self.defined(definition);
                self.frame.assign(x, cell);
            }
            Op::Jump(_, missing) => {
                for x in Vec::from(&self.normaliser.code()[missing]) {
                    let cell = self.frame.cell(NEW);
                    self.frame.assign(x, cell);
                }
            }
            Op::Unify(cells) => {
                for sides in self.terms(cells).chunks(2) {
                    let cell = self.frame.cell_of(sides[0]);
                    self.frame.unify(cell, sides[1]);
                }
            }
            Op::Assume(x, property) => {
                let cell = self.frame.in_slot(x);
                self.frame.assume(cell, property);
            }
            Op::Bind(cells) => {
                let terms = self.terms(cells);
                self.bind_to_anything(&terms);
            }
            Op::Copy { from, to } => {
                // The same tokens stand for both, since a copy is bound as its original might be.
                let originals = self.terms(from);
                let originals = self.cells(&originals);
                let copies = Vec::from_iter(self.normaliser.code().terms(to).variables());
                for (value, slot) in self.frame.handed_on(&originals).into_iter().zip(copies) {
                    let cell = self.frame.cell(value);
                    self.frame.assign(slot, cell);
                }
            }
            Op::Typed(builtin, cells) => {
                let arguments = self.terms(cells);
                self.builtin(builtin, &arguments);
            }
            Op::Store(store, cells) => {
                let values = self.shared(cells);
                let first = self.store(store, values.len());
                values
                    .iter()
                    .enumerate()
                    .for_each(|(position, &it)| self.frame.values.graph.include(it, first + position));
                self.spread.causes.extend(store.is_global().then_some(Cause::Escapes(first)));
            }
            Op::Risk(Hazard::DelayedGoals, cells) => {
                let values = self.shared(cells);
                self.spread.causes.extend(values.into_iter().map(Cause::Escapes));
            }
            Op::Call(target, cells) => {
                let arguments = self.terms(cells);
                self.call(target, &arguments);
            }
            Op::Exit(cells) => {
                let arguments = self.terms(cells);
                let arguments = self.cells(&arguments);
                for (position, value) in self.frame.handed_on(&arguments).into_iter().enumerate() {
                    self.frame.values.graph.include(value, ports.exit(position));
                }
            }
            Op::Note(Note::Asserts(name, arity)) => _ = self.asserted.insert((name, arity)),
            Op::Note(Note::UnknownPredicate(name, arity)) => _ = self.unknown.insert((name, arity)),
            Op::Fail => self.frame.scope.has_failed = true,
            Op::Identical(x, _) | Op::Distinct(x, _) => _ = self.frame.in_slot(x),
            _ => {}
        }
    }

    fn shared(&mut self, cells: Cells) -> Vec<Vertex> {
        let terms = self.terms(cells);
        self.cells(&terms).into_iter().map(|cell| self.frame.shared(cell)).collect()
    }

    fn defined(&mut self, definition: Definition) -> Cell {
        let inputs = match definition {
            Definition::Free => return self.frame.cell(NEW),
            Definition::Term(cells) => {
                let term = self.terms(cells)[0];
                return self.frame.cell_of(term);
            }
            Definition::Linear => NEW,
            Definition::PartOf(whole) => {
                let whole = self.frame.in_slot(whole);
                self.frame.shared(whole)
            }
        };
        let blend = self.frame.values.blend(&[inputs], self.frame.made);
        self.frame.cell(blend)
    }

    /// The variables of the terms may be bound to anything, which includes the terms' own parts.
    pub(super) fn bind_to_anything(&mut self, terms: &[TermId]) {
        let slots: Vec<u32> = terms.iter().flat_map(|&term| self.frame.terms.variables(term)).collect();
        let cells: Vec<Cell> = slots.into_iter().map(|slot| self.frame.in_slot(slot)).collect();
        let mut inputs: Vec<Vertex> = cells.iter().map(|&cell| self.frame.value(cell)).collect();
        inputs.push(NEW);
        let name = if self.frame.made == STOCK { made_by(true) } else { self.frame.made };
        let anything = self.frame.values.blend(&inputs, name);
        cells.into_iter().for_each(|cell| self.frame.fill(cell, anything));
    }

    fn call(&mut self, target: Target, arguments: &[TermId]) {
        let (values, before) = self.frame.call_arguments(arguments);
        let (ports, first) = match target {
            Target::Procedure(procedure) => (self.ports_of(procedure, self.site), 0),
            // What a goal's callee makes of the goal says nothing of its module qualifiers.
            Target::Dispatch(procedure) => (self.open_call(procedure), 1),
            Target::Store(store) => {
                let (first, cells) = (self.store(store, values.len()), self.cells(arguments));
                return cells
                    .into_iter()
                    .enumerate()
                    .for_each(|(position, cell)| self.frame.set(cell, first + position));
            }
        };
        for (position, value) in values.into_iter().enumerate() {
            self.frame.values.graph.include(value, ports.call(position));
            if position >= first {
                self.frame.take_back(arguments[position], ports.exit(position), &before);
            }
        }
    }
}
