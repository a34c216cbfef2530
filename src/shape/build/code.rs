//! The edges of each instruction of a clause. The variables of the terms here are the code's slots.

use std::ops::Range;

use super::{Builder, Ports, Site};
use crate::domains::{Property, VarSet};
use crate::normaliser::{Address, Cells, ClauseCode, Definition, Op, Owner, Target};
use crate::shape::flows::{Class, Level, state_at};
use crate::syntax::{Arguments, deeper};

impl Builder<'_> {
    /// A clause whose callers are at `ports`, with arguments that are instantiated as far as `level` says.
    pub(super) fn clause(&mut self, clause: ClauseCode, site: Site, ports: &Ports, level: &dyn Fn(u32) -> Level) {
        let (code, end) = (self.normaliser.code(), clause.instructions.end - 1);
        // The head is received as the terms that the exit gives back, in place of the instructions that unify it.
        let head_end = code[clause.instructions].iter().position(|it| it.goal == 0 && matches!(it.op, Op::After));
        let start = clause.instructions.start + head_end.unwrap_or(0) as Address;
        let Op::Exit(exit) = code.instructions[end as usize].op else { unreachable!("a clause ends in its exit") };
        let (mut once, mut used) = (VarSet::default(), VarSet::default());
        code.terms(exit).variables().filter(|&slot| !once.insert(slot)).for_each(|slot| _ = used.insert(slot));
        (start..end).for_each(|address| _ = code.operands(code.instructions[address as usize].op, &mut used));
        self.named = code.terms(clause.named).variables().filter(|_| !site.is_loading).collect();
        self.begin(site);
        let head = self.terms_of(exit);
        self.receive(&head, ports, level, &once.difference(&used));
        self.run(start..end);
        self.reach(None);
    }

    fn run(&mut self, Range { start: mut address, end }: Range<Address>) {
        // Whether the source's goal has done nothing so far but bring in its variables.
        let mut is_at_start = false;
        while address < end && !self.scope.has_failed {
            let instructions = &self.normaliser.code().instructions;
            let (instruction, next) = (instructions[address as usize], instructions[address as usize + 1].op);
            address += 1;
            if let Op::Fork(_) = instruction.op {
                let ([first, second], merge) = self.normaliser.code().branches(address - 1);
                // The jumps and labels belong to no goal.
                let (first, second) = (first.start..first.end - 1, second.start + 1..second.end - 1);
                deeper(|| self.either(|this| this.run(first), |this| this.run(second)));
                (address, is_at_start) = (merge, false);
                continue;
            }
            if !self.site.is_in_model && instruction.goal > self.site.goal {
                is_at_start = true;
                self.start_goal(instruction.goal);
            }
            if !self.scope.has_failed {
                self.apply(instruction.op, is_at_start && matches!(next, Op::After));
            }
            is_at_start &= matches!(instruction.op, Op::Define(_, Definition::Free) | Op::Nothing);
        }
    }

    /// With `is_goal`, the instruction is all that a goal of the source does.
    fn apply(&mut self, op: Op, is_goal: bool) {
        match op {
            Op::Define(x, Definition::Term(cells)) => {
                let (variable, term) = (self.terms.variable(x), self.terms_of(cells)[0]);
                self.unify(variable, term);
            }
            Op::Define(x, Definition::PartOf(whole)) if self.scope.level(whole) == Level::Ground => {
                let variable = self.terms.variable(x);
                self.bind_to(Class::Ground, variable);
            }
            Op::Define(x, definition @ (Definition::PartOf(_) | Definition::Linear)) => {
                let variables = [x, if let Definition::PartOf(whole) = definition { whole } else { x }]
                    .map(|x| self.terms.variable(x));
                self.bind_to_anything(&variables);
            }
            Op::Unify(cells) => self.terms_of(cells).chunks(2).for_each(|sides| self.unify(sides[0], sides[1])),
            Op::Bind(cells) => {
                let terms = self.terms_of(cells);
                self.bind_to_anything(&terms);
            }
            Op::Assume(x, Property::Free) => self.scope.has_failed |= self.scope.level(x) != Level::Open,
            Op::Assume(x, Property::Bound | Property::Compound) => self.scope.raise(x, Level::Bound),
            Op::Assume(x, Property::Ground | Property::Atomic) => self.scope.raise(x, Level::Ground),
            Op::MayShare(cells) => {
                let sides = self.terms_of(cells);
                let open =
                    |term| self.terms.variables(term).filter(|&x| self.scope.level(x) != Level::Ground).collect();
                let [left, right]: [VarSet; 2] = [sides[0], sides[1]].map(open);
                let is_touched = |side: &VarSet| side.iter().any(|x| self.scope.vertex(x).is_some());
                self.scope.has_failed |= !(left.meets(&right) || is_touched(&left) && is_touched(&right));
            }
            Op::Copy { from, to } => {
                let (originals, copies) = (self.terms_of(from), self.terms_of(to));
                // One vertex for both: the copy has the aliases of the original inside it.
                for (&original, &copy) in originals.iter().zip(&copies) {
                    self.note_copy_of(original);
                    self.unify(copy, original);
                }
            }
            Op::Typed(builtin, cells) => {
                let arguments = self.terms_of(cells);
                self.typed(builtin, &arguments);
            }
            Op::Store(store, cells) => {
                let terms = self.terms_of(cells);
                let ports = self.ports_of_store(store, terms.len());
                terms.iter().for_each(|&term| self.note_copy_of(term));
                let before = self.scope.clone();
                self.receive(&terms, &ports, &|_| Level::Open, &VarSet::default());
                self.scope = before;
            }
            Op::Call(target, cells) => {
                let arguments = self.terms_of(cells);
                match target {
                    Target::Procedure(procedure) => self.call(procedure, &arguments, is_goal),
                    Target::Dispatch(procedure) => self.open_call(procedure, &arguments),
                    Target::Store(store) => self.load(store, &arguments),
                }
            }
            Op::After => self.reach(Some(self.site.goal)),
            Op::Fail => self.scope.has_failed = true,
            _ => {}
        }
    }

    fn start_goal(&mut self, number: u32) {
        let body = match self.site.owner {
            Some(Owner::Clause(id)) => self.program.body(id),
            Some(Owner::Root(index)) if let Some(query) = self.normaliser.entries[index].query() => &query.body,
            _ => return,
        };
        let goal = body.written_at(number);
        (self.site.goal, self.site.location) =
            (number, self.site.location.zip(goal).map(|(at, goal)| self.program.locate(goal, at)));
        if let Some(states) = self.states() {
            self.learn(states.before[number as usize].as_deref());
        }
    }

    /// Records a point, or the clause's exit.
    fn reach(&mut self, point: Option<u32>) {
        let (Some(id), Some(states)) = (self.site.clause(), self.states()) else { return };
        self.learn(state_at(states, point));
        if !self.scope.has_failed && !self.named.is_empty() {
            let mut vertices = Vec::from_iter(self.named.iter().map(|&slot| self.scope.vertex(slot)));
            // A dynamic predicate's clauses are built once for each key that it is called with.
            for (own, earlier) in vertices.iter_mut().zip(self.flows.points.remove(&(id, point)).unwrap_or_default()) {
                if let Some(earlier) = earlier {
                    let both = self.vertex();
                    own.replace(both).into_iter().chain([earlier]).for_each(|it| self.flow(it, both));
                }
            }
            self.flows.points.insert((id, point), vertices.into());
        }
    }

    fn terms_of(&mut self, cells: Cells) -> Arguments {
        self.normaliser.code().written_terms(cells, &mut self.terms)
    }
}
