//! Source clauses to abstract ones. A cut or `->` stays only behind a condition that no method approximates,
//! since the analysis draws conclusions from a condition's failure.

use super::clause::{Callee, Clause, FAIL, Goal, TRUE, Term};
use crate::builtins::{Flag, Primitive};
use crate::program::{self, Body, ClauseId, Control, ControlId, GoalKind, Program};
use crate::syntax::{Atom, deeper};

pub struct Converted {
    pub clause: Clause,
    /// It had a cut or a commit anywhere.
    pub has_control: bool,
    /// The built-ins, such as `forall/2`, whose goals were looked into.
    pub opened: Vec<Term>,
}

struct Converter<'p> {
    program: &'p Program,
    body: &'p Body,
    /// How many cuts and commits have been seen.
    commits: usize,
    opened: Vec<Term>,
}

pub fn convert(program: &Program, id: ClauseId) -> Converted {
    let (terms, body) = (&program.terms, program.body(id));
    let mut converter = Converter { program, body, commits: 0, opened: Vec::new() };
    let (mut guard, mut goals) = (None, Vec::new());
    for part in body.root.into_iter().flat_map(|root| body.conjuncts(root)) {
        let is_first_cut =
            converter.commits == 0 && matches!(body[part], Control::Goal(id) if body[id].is(Primitive::Cut));
        goals.push(converter.control(part));
        if is_first_cut && goals.iter().all(is_exact) {
            guard = Some(Goal::all(goals.drain(..)));
        }
    }
    let head = terms.arguments(program.clauses[id].head).iter().map(|&argument| Term::read(terms, argument)).collect();
    let clause = Clause { head, guard, body: Goal::all(goals) };
    Converted { clause, has_control: converter.commits > 0, opened: converter.opened }
}

fn is_exact(goal: &Goal) -> bool {
    goal.parts().all(|part| matches!(part, Goal::And(_) | Goal::Unify(..) | Goal::Call(_, Callee::Pure, _)))
}

impl Converter<'_> {
    fn control(&mut self, control: ControlId) -> Goal {
        deeper(|| match self.body[control] {
            Control::Goal(id) => self.goal(&self.body[id]),
            Control::Or(first, second) => Goal::any([self.control(first), self.control(second)]),
            Control::If { condition, then, otherwise, commits } => {
                // A summary has no `*->`.
                let (condition, is_exact) = self.condition(condition);
                let (then, otherwise) = (self.control(then), otherwise.map_or(FAIL, |it| self.control(it)));
                conditional((condition, is_exact && commits), then, otherwise)
            }
            Control::Not(goal) => conditional(self.condition(goal), FAIL, TRUE),
            other => Goal::all(other.parts().into_iter().map(|part| self.control(part)).collect::<Vec<_>>()),
        })
    }

    /// The goal, and whether it is exact.
    fn condition(&mut self, control: ControlId) -> (Goal, bool) {
        let before = self.commits;
        let goal = self.control(control);
        let exact = self.commits == before && is_exact(&goal);
        self.commits += 1;
        (goal, exact)
    }

    fn goal(&mut self, goal: &program::Goal) -> Goal {
        let (written, number) =
            (Term::read(&self.program.terms, goal.written), (goal.kind != GoalKind::Added).then_some(goal.point));
        let builtin = match goal.callee {
            _ if goal.written != goal.term => return Goal::Call(written, Callee::Reflective, number),
            program::Callee::Block => return self.control(goal.nested[0].1),
            // Unfolding may put a cut in a variable's place.
            program::Callee::Unknown => {
                return Goal::Call(Term::Struct(Atom::CALL, vec![written]), Callee::Reflective, number);
            }
            program::Callee::Builtin(builtin) if builtin.name == self.program.parts(goal.term).0 => builtin,
            other => return Goal::Call(written, self.callee(other), number),
        };
        let opened = match (builtin.name, written.arguments(), &goal.nested[..]) {
            ("!" | "$" | "true", [], _) => {
                self.commits += usize::from(builtin.name != "true");
                return TRUE;
            }
            ("fail", [], _) => return FAIL,
            ("=", [left, right], _) => return Goal::Unify(left.clone(), right.clone()),
            ("call" | "once", [_], &[(_, inner)]) => self.condition(inner).0,
            ("ignore", _, &[(_, inner)]) => conditional(self.condition(inner), TRUE, TRUE),
            ("not", _, &[(_, inner)]) => conditional(self.condition(inner), FAIL, TRUE),
            ("forall", _, &[(_, test), (_, action)]) => {
                Goal::any([Goal::all([self.condition(test).0, self.control(action), FAIL]), TRUE])
            }
            ("findall", [template, _, list], &[(_, inner)]) => {
                Goal::Findall(template.clone(), Box::new(self.condition(inner).0), list.clone())
            }
            _ if builtin.has(Flag::Pure) && !builtin.takes_code() => return Goal::Call(written, Callee::Pure, number),
            _ if builtin.model.is_none() && builtin.primitive.is_none() => {
                return Goal::Call(written, Callee::Impure, number);
            }
            _ => return Goal::Call(written, Callee::Reflective, number),
        };
        self.opened.push(written);
        opened
    }

    fn callee(&self, callee: program::Callee) -> Callee {
        match callee {
            program::Callee::Predicate(id) if self.program.predicates[id].is_closed() => Callee::Own(id),
            program::Callee::Predicate(_) | program::Callee::Undefined => Callee::Open,
            _ => Callee::Reflective,
        }
    }
}

fn conditional((condition, exact): (Goal, bool), then: Goal, otherwise: Goal) -> Goal {
    if exact { Goal::choice(condition, then, otherwise) } else { Goal::any([Goal::all([condition, then]), otherwise]) }
}
