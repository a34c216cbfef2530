//! What control tells: the else branch, and the clauses after a cut, run only if a guard has failed.

use smallvec::SmallVec;

use super::code::{Condition, Op, Slice};
use super::loops::{Comparison, Counters};
use super::rewriting::View;
use super::writer::Writer;
use crate::builtins::{Descriptor, Primitive};
use crate::domains::{Cell, Property, Var, VarSet};
use crate::program::{Body, Callee, ClauseId, Control, ControlId, is_control};
use crate::syntax::{Arguments, Atom, TermId};

/// A predicate's later cuts are not looked at.
pub const MOST_GUARDS: usize = 48;
/// Of the guards whose heads clash with a clause's, one tells it much the same as the next.
const MOST_CLASHING: usize = 2;
const LONGEST_GUARD: usize = 8;

/// The head and the tests of a clause up to its cut, in terms of the arguments.
pub struct Guard {
    conditions: Slice<Condition>,
    /// What its failure says, if a comparison of two arguments or integers is all there is to it.
    pub comparison: Option<Comparison>,
}

/// A call of a built-in, or its negation.
struct Test {
    builtin: &'static Descriptor,
    arguments: Arguments,
    is_negated: bool,
}

type Tests = SmallVec<[Test; 2]>;

pub fn tested_property(primitive: Primitive) -> Option<Property> {
    Some(match primitive {
        Primitive::Var => Property::Free,
        Primitive::Nonvar => Property::Bound,
        Primitive::Ground => Property::Ground,
        Primitive::Atomic => Property::Atomic,
        Primitive::Compound => Property::Compound,
        _ => return None,
    })
}

/// Emits what holds if the goals have failed.
pub fn failure_of(out: &mut Writer<'_>, counters: &Counters, view: View<'_>, control: ControlId) {
    let (mut tests, mut reading) = (Tests::new(), Reading::default());
    if out.trusts_control() && add_tests(out, view, control, &mut tests).is_some() {
        failed_comparison(out, counters, &tests).into_iter().for_each(|it| counters.close_windows(out, it));
        if tests.iter().all(|test| reading.test(out, test)) {
            reading.refute(out);
        }
    }
}

pub fn failure_of_unification(out: &mut Writer<'_>, left: TermId, right: TermId) {
    let mut reading = Reading::default();
    if out.trusts_control() && reading.unification(out, left, right) {
        reading.refute(out);
    }
}

fn failed_comparison(out: &Writer<'_>, counters: &Counters, tests: &[Test]) -> Option<Comparison> {
    let [Test { builtin, arguments, is_negated: false }] = tests else { return None };
    counters.comparison(out, builtin.name, arguments, false)
}

/// Emits what the cuts of earlier clauses imply for the arguments.
pub fn refute_earlier(out: &mut Writer<'_>, guards: &[Guard], head: &[TermId]) {
    let mut clashing = 0;
    for guard in guards {
        let clashes = out.code[guard.conditions].iter().any(|condition| {
            matches!(*condition, Condition::Unifies(position, Cell::Functor(functor))
                if out.names.functor_of(out.terms.node(head[position as usize])).is_some_and(|own| own != functor))
        });
        clashing += usize::from(clashes);
        if !clashes || clashing <= MOST_CLASHING {
            out.emit(Op::Refute(guard.conditions));
        }
    }
}

/// The guard of the clause, if it has a cut that only tests come before.
pub fn of_clause(out: &mut Writer<'_>, id: ClauseId) -> Option<Guard> {
    let (clause, body) = (&out.program.clauses[id], out.program.body(id));
    let conjuncts = || {
        body.root
            .filter(|_| !clause.single_sided)
            .into_iter()
            .flat_map(|root| body.conjuncts(root))
            .take(LONGEST_GUARD + 1)
    };
    let cut = conjuncts().position(|it| matches!(body[it], Control::Goal(goal) if body.is_cut(goal)))?;
    out.reset(clause.variable_count);
    let (mut tests, mut reading, mut others) =
        (Tests::new(), Reading::default(), SmallVec::<[(Var, TermId); 4]>::new());
    let view = View::source(body, None, clause.module, clause.module);
    conjuncts().take(cut).try_for_each(|it| add_tests(out, view, it, &mut tests))?;
    for (slot, &argument) in (0..).zip(out.program.terms.arguments(clause.head)) {
        match out.as_new_variable(argument) {
            Some(variable) => out.variables.adopt(variable, slot),
            None => others.push((slot, argument)),
        }
    }
    let is_readable = others.iter().all(|&(slot, term)| reading.matches(out, slot, term))
        && tests.iter().all(|it| reading.test(out, it));
    let comparison = failed_comparison(out, &Counters::default(), &tests).filter(|_| is_readable && others.is_empty());
    let comparison = comparison.map(|it| it.renamed(|variable| out.variables.slot(variable)));
    is_readable.then(|| Guard { conditions: reading.finish(out), comparison })
}

/// `None` unless the goals are a short conjunction of built-ins.
fn add_tests(out: &mut Writer<'_>, view: View<'_>, control: ControlId, tests: &mut Tests) -> Option<()> {
    for member in view.body.conjuncts(control) {
        let (goal, first) = match view.body[member] {
            _ if tests.len() > LONGEST_GUARD => return None,
            Control::Goal(goal) => (&view.body[goal], tests.len()),
            Control::Not(inner) if let Control::Goal(goal) = view.body[inner] => (&view.body[goal], tests.len()),
            _ => return None,
        };
        if let Callee::Builtin(builtin) = goal.callee {
            let arguments = view.functor(out, goal.term).1;
            tests.push(Test { builtin: builtin.descriptor, arguments, is_negated: false });
        } else {
            let term = (goal.callee == Callee::Unknown).then(|| view.instance(out, goal.term))?;
            add_term(out, out.unaliased(term), view.module(goal), tests)?;
        }
        if matches!(view.body[member], Control::Not(_)) {
            let [test] = &mut tests[first..] else { return None };
            test.is_negated = !test.is_negated;
        }
    }
    Some(())
}

/// As [`add_tests`], for a goal that a model is given, as in `ignore(var(X))`.
fn add_term(out: &mut Writer<'_>, goal: TermId, module: Atom, tests: &mut Tests) -> Option<()> {
    let (name, arguments) = out.terms.functor(goal).filter(|_| out.is_small(goal))?;
    if is_control(name, arguments.len()) {
        let body = Body::unresolved(&out.terms, goal);
        return add_tests(out, View::unresolved(&body, module), body.root?, tests);
    }
    let module = if out.is_from_model(goal) { Atom::MODELS } else { Some(module).filter(|&it| it != Atom::OPAQUE)? };
    let Callee::Builtin(builtin) = out.program.callee(module, name, arguments.len() as u32) else { return None };
    tests.push(Test { builtin: builtin.descriptor, arguments: arguments.into(), is_negated: false });
    Some(())
}

/// Turns tests into conditions. A variable that it meets first is its own, and may be used only in a term to match.
#[derive(Default)]
struct Reading {
    conditions: SmallVec<[Condition; 4]>,
    /// For the terms to match, the index of the condition and the variables.
    matched: SmallVec<[(usize, VarSet); 4]>,
}

impl Reading {
    fn test(&mut self, out: &mut Writer<'_>, &Test { builtin, ref arguments, is_negated }: &Test) -> bool {
        if let (Some(Primitive::Unify), &[left, right], false) = (builtin.primitive, &arguments[..], is_negated) {
            return self.unification(out, left, right);
        }
        let all = out.opaque(arguments);
        if !out.is_small(all) || !out.variables_in(all).is_subset(&out.variables.defined) {
            return false;
        }
        let has_variable = arguments.iter().any(|&argument| out.as_variable(argument).is_some());
        let primitive = match builtin.primitive {
            Some(Primitive::Var) if is_negated => Some(Primitive::Nonvar),
            Some(Primitive::Nonvar) if is_negated => Some(Primitive::Var),
            _ if is_negated => return false,
            primitive => primitive,
        };
        self.conditions.push(match (primitive, &arguments[..]) {
            (Some(Primitive::True), _) => return true,
            (None, _) if matches!(builtin.name, "<" | ">" | "=<" | ">=" | "=:=" | "=\\=") => {
                Condition::Compares(out.cells_of_variables(all))
            }
            _ if !has_variable => return false,
            (_, &[term]) if let Some(property) = primitive.and_then(tested_property) => {
                Condition::Has(out.slot_holding(term), property)
            }
            (Some(primitive @ (Primitive::Identical | Primitive::Distinct)), &[left, right]) => {
                let (slot, term) = out.comparands(left, right);
                let condition =
                    if primitive == Primitive::Identical { Condition::Identical } else { Condition::Distinct };
                condition(slot, term)
            }
            _ => return false,
        });
        true
    }

    fn unification(&mut self, out: &mut Writer<'_>, left: TermId, right: TermId) -> bool {
        let is_old = |term| out.as_variable(term).is_some() && out.as_new_variable(term).is_none();
        let (variable, term) = if is_old(left) { (left, right) } else { (right, left) };
        is_old(variable) && {
            let slot = out.slot_holding(variable);
            self.matches(out, slot, term)
        }
    }

    fn matches(&mut self, out: &mut Writer<'_>, slot: Var, term: TermId) -> bool {
        let term = out.unaliased(term);
        if out.as_new_variable(term).is_some() {
            return false;
        }
        let cell = if out.as_variable(term).is_some() {
            Cell::Var(out.slot_holding(term))
        } else {
            self.matched.push((self.conditions.len(), out.variables_in(term)));
            out.most_general_functor(term).map_or(Cell::Opaque(0), Cell::Functor)
        };
        self.conditions.push(Condition::Unifies(slot, cell));
        true
    }

    /// A functor's arguments match anything only if no other term has them.
    fn finish(mut self, out: &mut Writer<'_>) -> Slice<Condition> {
        for (index, variables) in &self.matched {
            let is_tied = self.matched.iter().any(|(other, theirs)| other != index && variables.meets(theirs));
            if let (Condition::Unifies(_, cell), true) = (&mut self.conditions[*index], is_tied) {
                *cell = Cell::Opaque(0);
            }
        }
        Slice::pushed(&mut out.code.conditions, self.conditions)
    }

    fn refute(self, out: &mut Writer<'_>) {
        let conditions = self.finish(out);
        out.emit(Op::Refute(conditions));
    }
}
