//! Terms that change while no goal is given them, and the calls around which that must be allowed for.

use super::assumptions::Hazard;
use super::code::{Op, Slice, Target};
use super::flows::{Holder, Site, Taint};
use super::procedures::Subject;
use super::writer::Writer;
use crate::domains::{Var, VarSet};
use crate::syntax::{Arguments, Node, TermId};

const CHANGED: Taint = Taint::MUTABLE.union(Taint::VOLATILE);

impl Writer<'_> {
    /// The taints that the assumed hazard can bring about.
    fn possible_taints(&self) -> Taint {
        match self.assumptions.hazard {
            Hazard::None => Taint::empty(),
            Hazard::DelayedGoals | Hazard::GlobalVariables => Taint::ESCAPED,
            Hazard::GroundMutation => Taint::all() - Taint::REFILLED,
            Hazard::Mutation => Taint::all(),
        }
    }

    fn taint_at(&self, site: Option<Site>, holder: Holder) -> Taint {
        let possible = self.possible_taints();
        let taints = self.flows().and_then(|flows| flows.taints.as_ref()).filter(|_| !possible.is_empty());
        taints.map_or(possible, |taints| taints.get(&(site, holder)).copied().unwrap_or_default() & possible)
    }

    fn taint_of(&self, holder: Holder) -> Taint {
        match (holder, self.site()) {
            // A model that all callers share changes nothing, but may be given anything.
            (_, None) if self.flows().is_some() => self.possible_taints() & Taint::ESCAPED,
            (Holder::Goal, site) => self.taint_at(site, holder),
            (Holder::Clause, site) => self.taint_at(site.map(|site| Site { goal: 0, ..site }), holder),
            _ => self.taint_at(self.place.caller, holder),
        }
    }

    pub fn taint(&self, variable: u32) -> Taint {
        self.taint_of(self.variables.holders[variable as usize])
    }

    /// Whether the term is a variable in whose value an argument may be replaced.
    pub fn is_mutable(&self, term: TermId) -> bool {
        self.as_variable(term).is_some_and(|variable| self.taint(variable).contains(Taint::MUTABLE))
    }

    /// The positions of the procedure's arguments that may be changed in place.
    pub fn changing_arguments(&self) -> Vec<u32> {
        let taint = |position| self.taint_of(Holder::argument(self.program, self.place.predicate, position));
        (0..self.arity).filter(|&position| self.assumptions.mutates() && taint(position).intersects(CHANGED)).collect()
    }

    /// A delayed goal can make any unification of its variables fail, and bind them.
    pub fn trusts_control(&self) -> bool {
        self.settings.reads_control && !self.program.sets_occurs_check && self.taint_of(Holder::Clause).is_empty()
    }

    pub fn may_wake_goals(&self) -> bool {
        // The flows have no holder for the clause of a ground fact, which still binds its arguments.
        let arguments = (0..self.arity).map(|position| Holder::argument(self.program, self.place.predicate, position));
        arguments.chain([Holder::Clause]).any(|holder| self.taint_of(holder).contains(Taint::ESCAPED))
    }

    /// Marks a place where terms may have been changed by something that was not given them.
    pub fn havoc(&mut self) {
        if self.assumptions.hazard < Hazard::GlobalVariables || self.site().is_none() && self.flows().is_some() {
            return;
        }
        let (first, mut slots) = (self.code.taints.len(), VarSet::default());
        for variable in self.variables.defined.clone().iter() {
            let taint = self.taint(variable);
            if !taint.is_empty() {
                let slot = self.variables.slot(variable);
                if slots.insert(slot) {
                    self.code.taints.push((slot, taint));
                } else {
                    self.code.taints[first..].iter_mut().filter(|it| it.0 == slot).for_each(|it| it.1 |= taint);
                }
            }
        }
        let taints = Slice::new(first, self.code.taints.len());
        if taints.is_empty() || self.has_just_allowed_for(taints) {
            return self.code.taints.truncate(first);
        }
        let spare = *self.variables.spare.get_or_insert(self.variables.slot_count);
        self.variables.slot_count = self.variables.slot_count.max(spare + 1);
        self.emit(Op::Havoc(taints, spare));
    }

    /// Whether nothing has run since the same was given up, as between the end of a call and the start of the next.
    fn has_just_allowed_for(&self, taints: Slice<(Var, Taint)>) -> bool {
        let mut earlier = self.code.instructions[self.region_end as usize..].iter().rev().map(|it| it.op);
        let last = earlier.find(|op| !matches!(op, Op::Before | Op::After));
        matches!(last, Some(Op::Havoc(old, _)) if self.code[old] == self.code[taints])
    }

    pub fn call_subject(&mut self, subject: Subject, arguments: &[TermId]) {
        let (mut arguments, is_dispatch) = (Arguments::from_slice(arguments), matches!(subject, Subject::Dispatch(_)));
        if self.assumptions.mutates() {
            self.loosen_arguments(&subject, &mut arguments);
            self.havoc();
        }
        let (procedure, cells) = (self.procedures.id(subject), self.cells(&arguments));
        self.emit(Op::Call(
            if is_dispatch { Target::Dispatch(procedure) } else { Target::Procedure(procedure) },
            cells,
        ));
        self.havoc();
    }

    /// What becomes of a term that may be changed says nothing of the variables that it was built from. So it is passed
    /// as a variable of its own.
    fn loosen_arguments(&mut self, callee: &Subject, arguments: &mut [TermId]) {
        let (site, predicate) = match *callee {
            Subject::Predicate(id, ref variant) => (variant.as_ref().and_then(|variant| variant.site), Some(id)),
            Subject::Dispatch(dispatch) => (dispatch.site, None),
            Subject::Guess(_) | Subject::Reached(..) => (Some(Site::GUESSED), None),
            _ => return,
        };

        for (argument, position) in arguments.iter_mut().zip(0..) {
            let is_changed =
                self.taint_at(site, Holder::argument(self.program, predicate, position)).intersects(CHANGED);
            if is_changed && matches!(self.node(*argument), Node::Compound { .. } | Node::Text(..)) {
                let slot = self.slot_holding(*argument);
                *argument = self.term_for_slot(slot);
            }
        }
    }
}
