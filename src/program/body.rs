//! The control structure of a clause body, which defines its program points.

use crate::syntax::{Atom, TermId, Terms};

/// One level of a body. Its `Goal`s, numbered from 1 left to right, are the program points.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    And(TermId, TermId),
    Or(TermId, TermId),
    /// `->` or `*->`.
    If {
        condition: TermId,
        then: TermId,
        otherwise: Option<TermId>,
    },
    Not(TermId),
    Goal(TermId),
    /// A goal that translation added. It runs, but is no program point.
    Silent(TermId),
}

impl Control {
    pub fn of(terms: &Terms, body: TermId) -> Control {
        match terms.functor(body) {
            Some((Atom::COMMA, &[left, right])) => Control::And(left, right),
            Some((Atom::SEMICOLON | Atom::BAR, &[left, right])) => {
                Control::conditional(terms, left, Some(right)).unwrap_or(Control::Or(left, right))
            }
            Some((Atom::NOT, &[goal])) => Control::Not(goal),
            Some((Atom::SILENT, &[goal])) => Control::Silent(goal),
            Some((Atom::SINGLE, &[goal])) => Control::Goal(goal),
            _ => Control::conditional(terms, body, None).unwrap_or(Control::Goal(body)),
        }
    }

    fn conditional(terms: &Terms, term: TermId, otherwise: Option<TermId>) -> Option<Control> {
        match terms.functor(term)? {
            (Atom::ARROW | Atom::SOFT_ARROW, &[condition, then]) => Some(Control::If { condition, then, otherwise }),
            _ => None,
        }
    }

    /// The goals of `body` in the order written: goal k is at index k - 1.
    pub fn goals(terms: &Terms, body: TermId) -> Vec<TermId> {
        let mut goals = Vec::new();
        let mut pending = vec![body];
        while let Some(part) = pending.pop() {
            match Control::of(terms, part) {
                Control::And(left, right) | Control::Or(left, right) => pending.extend([right, left]),
                Control::If { condition, then, otherwise, .. } => {
                    pending.extend(otherwise.into_iter().chain([then, condition]));
                }
                Control::Not(goal) => pending.push(goal),
                Control::Goal(goal) => goals.push(goal),
                Control::Silent(_) => {}
            }
        }
        goals
    }
}
