//! Source clauses to abstract ones. A cut or `->` stays only behind a condition that no method approximates,
//! since the analysis draws conclusions from a condition's failure.

use super::callees::{callee, is_built_in};
use super::clause::{Callee, Clause, FAIL, Goal, TRUE, Term};
use crate::program::{self, Control, Program, deeper};
use crate::syntax::{Atom, TermId};

pub struct Converted {
    pub clause: Clause,
    /// It had a cut or a commit anywhere.
    pub has_control: bool,
    /// The built-ins, such as `forall/2`, whose goals were looked into.
    pub opened: Vec<Term>,
}

struct Converter<'p> {
    program: &'p Program,
    /// How many of the source's goals have been seen.
    goals: usize,
    /// How many cuts and commits.
    commits: usize,
    opened: Vec<Term>,
}

/// Whose number a goal has.
#[derive(Clone, Copy)]
enum Numbering {
    Own,
    Outer(Option<usize>),
}

pub fn convert(program: &Program, source: &program::Clause) -> Converted {
    let terms = &program.terms;
    let mut converter = Converter { program, goals: 0, commits: 0, opened: Vec::new() };
    let (mut guard, mut goals) = (None, Vec::new());
    let mut pending = Vec::from_iter(source.body);
    while let Some(part) = pending.pop() {
        if let Control::And(first, rest) = Control::of(terms, part) {
            pending.extend([rest, first]);
            continue;
        }
        let is_first_cut = converter.commits == 0 && matches!(terms.functor(part), Some((Atom::CUT, [])));
        goals.push(converter.body(part, Numbering::Own));
        if is_first_cut && goals.iter().all(is_exact) {
            guard = Some(Goal::all(goals.drain(..)));
        }
    }
    let head = terms.arguments(source.head).iter().map(|&argument| Term::read(terms, argument)).collect();
    let clause = Clause { head, guard, body: Goal::all(goals) };
    Converted { clause, has_control: converter.commits > 0, opened: converter.opened }
}

fn is_exact(goal: &Goal) -> bool {
    goal.parts().all(|part| matches!(part, Goal::And(_) | Goal::Unify(..) | Goal::Call(_, Callee::Pure, _)))
}

impl Converter<'_> {
    fn body(&mut self, body: TermId, numbering: Numbering) -> Goal {
        deeper(|| match Control::of(&self.program.terms, body) {
            Control::And(first, second) => Goal::all([self.body(first, numbering), self.body(second, numbering)]),
            Control::Or(first, second) => Goal::any([self.body(first, numbering), self.body(second, numbering)]),
            Control::If { condition, then, otherwise, .. } => {
                let condition = self.condition(condition, numbering);
                let then = self.body(then, numbering);
                conditional(condition, then, otherwise.map_or(FAIL, |otherwise| self.body(otherwise, numbering)))
            }
            Control::Not(goal) => conditional(self.condition(goal, numbering), FAIL, TRUE),
            Control::Silent(goal) => self.body(goal, Numbering::Outer(None)),
            Control::Goal(goal) => {
                let number = match numbering {
                    Numbering::Outer(number) => number,
                    Numbering::Own => {
                        self.goals += 1;
                        Some(self.goals)
                    }
                };
                if goal == body { self.goal(goal, number) } else { self.body(goal, Numbering::Outer(number)) }
            }
        })
    }

    /// The goal, and whether it is exact.
    fn condition(&mut self, goal: TermId, numbering: Numbering) -> (Goal, bool) {
        let before = self.commits;
        let goal = self.body(goal, numbering);
        let exact = self.commits == before && is_exact(&goal);
        self.commits += 1;
        (goal, exact)
    }

    fn goal(&mut self, goal: TermId, number: Option<usize>) -> Goal {
        let (program, terms) = (self.program, &self.program.terms);
        let Some((name, arguments)) = terms.functor(goal) else {
            // Unfolding may put a cut in the variable's place.
            return Goal::Call(Term::Struct(Atom::CALL, vec![Term::read(terms, goal)]), Callee::Reflective, number);
        };
        match (name, arguments) {
            (Atom::CUT, []) => {
                self.commits += 1;
                return TRUE;
            }
            (Atom::TRUE, []) => return TRUE,
            (Atom::FAIL, []) => return FAIL,
            (Atom::EQUALS, &[left, right]) => return Goal::Unify(Term::read(terms, left), Term::read(terms, right)),
            _ => {}
        }
        let inner = Numbering::Outer(number);
        let text = if is_built_in(program, name, arguments.len()) { program.atoms.text(name) } else { "" };
        let opened = match (text, arguments) {
            ("call" | "once", &[goal]) => self.condition(goal, inner).0,
            ("ignore", &[goal]) => conditional(self.condition(goal, inner), TRUE, TRUE),
            ("not", &[goal]) => conditional(self.condition(goal, inner), FAIL, TRUE),
            ("forall", &[condition, action]) => {
                Goal::any([Goal::all([self.condition(condition, inner).0, self.body(action, inner), FAIL]), TRUE])
            }
            ("findall", &[template, goal, list]) => {
                let goal = Box::new(self.condition(goal, inner).0);
                Goal::Findall(Term::read(terms, template), goal, Term::read(terms, list))
            }
            _ => return Goal::Call(Term::read(terms, goal), callee(program, name, arguments.len()), number),
        };
        self.opened.push(Term::read(terms, goal));
        opened
    }
}

fn conditional((condition, exact): (Goal, bool), then: Goal, otherwise: Goal) -> Goal {
    if exact { Goal::choice(condition, then, otherwise) } else { Goal::any([Goal::all([condition, then]), otherwise]) }
}
