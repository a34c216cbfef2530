//! Writing a body: its control constructs, and each goal by what it calls.

use std::ops::{Deref, DerefMut};

use super::caller::Caller;
use super::code::{Definition, Op, Reflection};
use super::flows::Reached;
use super::loops::Counters;
use super::marks::{Branching, Mark};
use super::procedures::{Owner, Reach, Subject, Variant};
use super::rewriting::View;
use super::writer::Writer;
use super::{closures, database, dispatch, guards, primitives, unknown};
use crate::builtins::{Binds, Descriptor, Flag, Need, Primitive};
use crate::domains::{Cell, Property, VarSet};
use crate::gather::Gather;
use crate::program::{Body, Builtin, Callee, Control, ControlId, GoalId, GoalKind, PredicateId, is_control};
use crate::syntax::{Arguments, Atom, Node, TermId, deeper};

/// How many goals one source goal may expand to through closures, and how deeply.
const FUEL: u32 = 5_000;
const DEEPEST_NESTING: u32 = 200;

/// Replaces built-ins by their effects, and follows the closures whose text is known.
pub struct Expander<'p> {
    pub writer: Writer<'p>,

    pub counters: Counters,
    /// The models being inlined since the last goal that the user wrote.
    inlining: Vec<PredicateId>,
    nesting: u32,
    fuel: u32,
    /// That of the variant being written.
    generation: u32,
    /// The numbered goal that is being expanded, if the states of the goals nested in it are wanted.
    source: Option<(Owner, GoalId)>,
}

impl<'p> Deref for Expander<'p> {
    type Target = Writer<'p>;

    fn deref(&self) -> &Writer<'p> {
        &self.writer
    }
}

impl DerefMut for Expander<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writer
    }
}

impl<'p> Caller<'p> for Expander<'p> {
    fn call(&mut self, closure: TermId, extra: &[TermId], module: Atom) {
        if self.fuel == 0 || self.nesting > DEEPEST_NESTING {
            return unknown::goal(self, Reach::All, closure, extra);
        }
        self.fuel -= 1;
        self.nesting += 1;
        let goal = self.stable_closure(closure);
        if goal == self.known_closure(closure) {
            deeper(|| self.call_term(goal, extra, module));
        } else if self.settings.is_for_flows || self.flows().is_some() {
            dispatch::variable(self, Reflection::Call(extra.len() as u32), goal, extra, module);
        } else {
            self.call_changed(goal, extra, module);
        }
        self.nesting -= 1;
    }

    fn call_predicate(&mut self, id: PredicateId, arguments: &[TermId], module: Atom) {
        let (mut arguments, predicate) = (Arguments::from_slice(arguments), &self.program.predicates[id]);
        if predicate.has_uncertain_roles {
            closures::qualify_possibly(self, predicate, &mut arguments, module);
        }
        let caller =
            Variant { context: Some(module), generation: self.generation, source: self.source, ..Variant::default() };
        let mut variant = closures::variant(&mut self.writer, id, &mut arguments, caller);
        variant.walks = self.counters.pass_windows(&mut self.writer, id, &mut arguments);
        let position = predicate.dynamic.then(|| self.survey().key_of(predicate.name, predicate.arity)).flatten();
        variant.key = position.and_then(|position| Some((position, database::key(self, arguments[position])?)));
        let is_special = variant.key.is_some()
            || !variant.closures.is_empty()
            || !variant.walks.is_empty()
            || variant.context.is_some();
        self.call_subject(Subject::Predicate(id, is_special.then(|| Box::new(variant))), &arguments);
    }

    fn in_branch(&mut self, write: impl FnOnce(&mut Self)) {
        let counters = self.counters.clone();
        write(self);
        self.counters = counters;
    }
}

impl<'p> Expander<'p> {
    pub fn new(writer: Writer<'p>) -> Self {
        let (counters, inlining) = Default::default();
        Expander { writer, counters, inlining, nesting: 0, fuel: FUEL, generation: 0, source: None }
    }

    /// Starts a clause that has so many variables.
    pub fn reset(&mut self, variables: u32, variant: Option<&Variant>) {
        self.writer.reset(variables);
        (self.counters, self.fuel) = (Counters::default(), FUEL);
        (self.generation, self.source) = variant.map_or((0, None), |variant| (variant.generation, variant.source));
    }

    pub fn body(&mut self, view: View<'_>) {
        view.body.root.into_iter().for_each(|root| self.control(view, root));
    }

    fn control(&mut self, view: View<'_>, mut control: ControlId) {
        loop {
            match view.body[control] {
                Control::And(first, _) => deeper(|| self.control(view, first)),
                Control::Guarded(guard, _) => {
                    deeper(|| self.control(view, guard));
                    self.mark(Mark::Cut);
                }
                Control::If { condition, otherwise: None, commits, .. } => self.condition(view, condition, commits),
                _ => break,
            }
            control = view.body[control].parts()[1];
        }
        let failure_of = |this: &mut Self, goal| guards::failure_of(&mut this.writer, &this.counters, view, goal);
        match view.body[control] {
            Control::Goal(id) => self.goal(view, id),
            Control::Or(first, second) => {
                self.mark(Mark::Fork(if view.is_model() { Branching::Recovery } else { Branching::Or }));
                self.either(|this| this.control(view, first), |this| this.control(view, second))
            }
            Control::If { condition, then, otherwise: Some(otherwise), commits } => {
                self.mark(Mark::Fork(Branching::IfThenElse));
                self.either(
                    |this| {
                        this.condition(view, condition, commits);
                        this.control(view, then)
                    },
                    |this| {
                        failure_of(this, condition);
                        this.control(view, otherwise)
                    },
                )
            }
            Control::Not(goal) => {
                self.mark(Mark::Fork(Branching::Not));
                self.otherwise(|this| this.condition(view, goal, true), |this| failure_of(this, goal))
            }
            _ => unreachable!("only an argument is lowered as a grammar body"),
        }
    }

    fn condition(&mut self, view: View<'_>, control: ControlId, commits: bool) {
        let start = self.start_condition(commits);
        deeper(|| self.control(view, control));
        self.end_region(start);
    }

    fn goal(&mut self, view: View<'_>, id: GoalId) {
        let (goal, module) = (&view.body[id], view.module(&view.body[id]));
        let owner = view.owner.filter(|_| goal.kind == GoalKind::Numbered);
        if let Some(owner) = owner {
            (self.writer.goal, self.fuel) = (goal.point, FUEL);
            if self.settings.marks_goal_starts {
                self.source = Some((owner, id));
                self.emit(Op::Before);
            }
        } else if view.owner.is_some() {
            self.probe(goal.term);
        }
        match goal.callee {
            Callee::Block => deeper(|| self.control(view, goal.nested[0].1)),
            _ if goal.cuts_clause && view.owner.is_some() && self.settings.has_marks => self.mark(Mark::Cut),
            Callee::Unknown => {
                let term = view.instance(self, goal.term);
                self.call(term, &[], module);
            }
            _ => {
                let (name, arguments) = view.functor(self, goal.term);
                self.invoke_any(&self.program.callees_of(goal), name, &arguments, module);
            }
        }
        if !view.is_model() {
            self.havoc();
        }
        if owner.is_some() {
            self.emit(Op::After);
        }
    }

    /// A goal that is put together here, from a closure or an argument, is resolved here.
    fn call_term(&mut self, goal: TermId, extra: &[TermId], module: Atom) {
        let reflection = Reflection::Call(extra.len() as u32);
        let (name, own) = match (self.terms.node(goal), self.terms.functor(goal)) {
            (Node::Integer(_), _) => return self.fail(),
            (_, None | Some((Atom::OPAQUE, _))) => return dispatch::variable(self, reflection, goal, extra, module),
            // The flow analysis may know the module.
            (_, Some((Atom::COLON, &[qualifier, inner])))
                if self.settings.is_for_flows
                    && [qualifier, inner].iter().all(|&it| self.as_variable(self.known_closure(it)).is_some()) =>
            {
                return dispatch::variable(self, reflection, goal, extra, module);
            }
            (_, Some((Atom::COLON, &[qualifier, inner]))) => {
                return self.call(inner, extra, self.module_named(qualifier));
            }
            (_, Some(functor)) => functor,
        };
        let (arguments, span): (Arguments, _) = (own.iter().chain(extra).copied().gather(), self.terms.span(goal));
        if is_control(name, arguments.len()) {
            let whole = if extra.is_empty() { goal } else { self.terms.compound(name, &arguments, span) };
            return self.body(View::unresolved(&Body::unresolved(&self.terms, whole), module));
        }
        if self.is_from_model(goal) {
            let callee = self.program.callee(Atom::MODELS, name, arguments.len() as u32);
            return self.invoke(callee, name, &arguments, module);
        }
        self.probe(goal);
        let outer = std::mem::take(&mut self.inlining);
        self.invoke_any(&self.program.callees(module, name, arguments.len() as u32), name, &arguments, module);
        self.inlining = outer;
        self.havoc();
    }

    /// Calls a closure that is written out, but whose arguments may have been replaced. Its functor cannot have been.
    fn call_changed(&mut self, variable: TermId, extra: &[TermId], module: Atom) {
        let (program, closure) = (self.program, self.known_closure(variable));
        let (closure, home, _) = self.unqualified(closure, module);
        let functor = self.terms.functor(closure).map(|(name, arguments)| (name, arguments.len() as u32));
        let is_plain = |&(name, arity): &(Atom, u32)| {
            let callee = program.callee(home, name, arity + extra.len() as u32);
            callee.predicate().is_some_and(|id| !program.predicates[id].is_meta_predicate())
        };
        match functor.filter(is_plain) {
            Some((name, arity)) => {
                let reached = Reached::Functor(home, name, arity);
                dispatch::write(self, Reflection::Call(extra.len() as u32), reached, variable, extra)
            }
            None => unknown::goal(self, Reach::MadeElsewhere, variable, extra),
        }
    }

    /// If the term is an instance of a goal that is nested in the source's, asks for the state of its variables.
    fn probe(&mut self, instance: TermId) {
        let Some((owner, outer)) = self.source else { return };
        let (body, span) = (self.body_of(owner), self.terms.span(instance));
        let key = |term| (self.terms.span(term), self.terms.functor(term).map(|(name, _)| name));
        let Some(id) = body.within(outer).skip(1).find(|&id| key(body[id].term) == key(instance)) else { return };
        let (values, mut seen, mut variables) =
            (self.terms.matches(body[id].term, instance), VarSet::default(), Vec::new());
        for variable in self.terms.variables(body[id].term).filter(|&variable| seen.insert(variable)) {
            let Some(value) = values.iter().find(|it| it.0 == variable).and_then(|it| self.as_variable(it.1)) else {
                return;
            };
            variables.push(value);
        }
        // A stand-in for each new variable, which the goal itself may define more precisely.
        let value = |variable| match self.variables.defined.contains(variable) {
            true => self.terms.add(Node::Var(variable), span),
            false => self.temporary(Definition::Free),
        };
        let values: Arguments = variables.into_iter().map(value).collect();
        let cells = self.cells(&values);
        self.emit(Op::Probe(id, cells));
    }

    fn invoke_any(&mut self, callees: &[Callee], name: Atom, arguments: &[TermId], module: Atom) {
        self.any_of(callees, &|this, callee| this.invoke(callee, name, arguments, module));
    }

    fn invoke(&mut self, callee: Callee, name: Atom, arguments: &[TermId], module: Atom) {
        let builtin = match callee {
            Callee::Predicate(id) => return self.call_predicate(id, arguments, module),
            Callee::Builtin(builtin) => builtin,
            _ => return database::undefined(self, name, arguments, module),
        };
        if builtin.primitive.is_none() && self.is_asserted(name, arguments.len()) {
            return self.either(
                |this| database::stored_answer(this, name, arguments),
                |this| this.invoke_builtin(builtin, arguments, module),
            );
        }
        self.invoke_builtin(builtin, arguments, module);
    }

    fn invoke_builtin(&mut self, builtin: Builtin, arguments: &[TermId], module: Atom) {
        // The code of these primitives is exact.
        let is_plain = builtin.primitive.is_some_and(|it| it != Primitive::NotUnifiable)
            && builtin.has(Flag::Pure)
            && !builtin.is_private();
        let start = (!is_plain).then(|| self.start_builtin(builtin.descriptor, arguments));
        match builtin.primitive {
            Some(primitive) => primitives::write(self, primitive, arguments, module),
            None => self.builtin(builtin, arguments, module),
        }
        self.counters.note_success(&mut self.writer, builtin.name, arguments);
        if let Some(start) = start {
            self.end_region(start);
            self.region_end = self.here();
        }
    }

    pub fn builtin(&mut self, builtin: Builtin, arguments: &[TermId], module: Atom) {
        let outer = self.makes_names;
        self.makes_names = builtin.has(Flag::Names) || outer && !self.inlining.is_empty();
        self.described(builtin, arguments, module);
        self.makes_names = outer;
    }

    fn described(&mut self, builtin: Builtin, arguments: &[TermId], module: Atom) {
        if primitives::builds_known_term(self, builtin.name, arguments)
            || self.counters.takes_argument(&mut self.writer, builtin.name, arguments)
        {
            return;
        }
        require(self, &builtin, arguments);
        if self.settings.keeps_terms && builtin.gives_all() || self.settings.is_for_flows && builtin.has(Flag::Flows) {
            return self.typed(builtin.descriptor, arguments);
        }
        bind(self, &builtin, arguments);
        builtin.model.into_iter().for_each(|model| self.call_model(model, arguments, module));
        if builtin.has(Flag::Never) {
            self.fail();
        }
    }

    /// A model of one clause is written in line.
    fn call_model(&mut self, id: PredicateId, arguments: &[TermId], module: Atom) {
        let program = self.program;
        let [clause] = program.predicates[id].clauses[..] else { return self.call_predicate(id, arguments, module) };
        // Variables are numbered as they occur, so those of a plain head are 0, 1, ...
        let mut formals = program.terms.arguments(program.clauses[clause].head).iter().zip(0..);
        if !formals.all(|(&formal, index)| program.terms.as_variable(formal) == Some(index))
            || self.inlining.contains(&id)
        {
            return self.call_predicate(id, arguments, module);
        }
        let locals = (arguments.len() as u32..program.clauses[clause].variable_count).map(|_| self.new_model_local());
        let values: smallvec::SmallVec<[TermId; 16]> = arguments.iter().copied().chain(locals).gather();
        self.inlining.push(id);
        deeper(|| self.body(View::model(program.body(clause), &values, module)));
        self.inlining.pop();
    }
}

/// A call that does not meet its needs raises an error, so afterwards they hold.
fn require(out: &mut Writer<'_>, builtin: &Descriptor, arguments: &[TermId]) {
    if let [needs] = &builtin.needs[..] {
        let property = |need| if need == Need::Ground { Property::Ground } else { Property::Bound };
        return needs.iter().for_each(|&(position, need)| out.test(arguments[position], property(need)));
    }
    let mut alternatives = Arguments::new();
    for needs in &builtin.needs {
        let is_open = |&&(position, need): &&(usize, Need)| {
            need == Need::Ground || out.as_variable(arguments[position]).is_some()
        };
        let parts: Arguments = needs.iter().filter(is_open).map(|&(position, _)| arguments[position]).collect();
        if parts.is_empty() {
            return;
        }
        alternatives.push(out.opaque(&parts));
    }
    if !alternatives.is_empty() {
        let cells = out.cells(&alternatives);
        out.emit(Op::Require(cells));
    }
}

fn bind(out: &mut Writer<'_>, builtin: &Descriptor, arguments: &[TermId]) {
    let mut arbitrary = Arguments::new();
    for (&argument, binds) in arguments.iter().zip(&builtin.binds) {
        match binds {
            Binds::Nothing => {}
            Binds::Atomic => out.unify_with_cell(argument, Cell::Atomic),
            Binds::Ground => out.unify_with_cell(argument, Cell::Ground),
            Binds::Linear => out.unify_with_new(argument, Definition::Linear),
            Binds::Any => arbitrary.push(argument),
        }
    }
    if !arbitrary.is_empty() {
        out.bind_all(&arbitrary);
    }
}
