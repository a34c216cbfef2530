//! Loops that count through the arguments of a term.
//!
//! To `arg/3` alone, any argument may be the same as any other, and none is the last. So a loop that
//! is started at one end of a term gets a variant with one more argument, the *window*: the list of
//! the arguments that the count has yet to reach. `arg/3` at the count takes the window's first item,
//! and a count past the other end means that it is empty.

use smallvec::SmallVec;

use super::goal::{Arguments, Callee};
use super::procedure::Variant;
use super::*;
use crate::domains::Property;
use crate::program::{Control, PredicateId};
use crate::syntax::{Atom, Node, Span, TermId};

/// An integer: the value of a term variable, or 0, plus an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Count {
    base: Option<u32>,
    offset: i64,
}

impl Count {
    fn constant(offset: i64) -> Count {
        Count { base: None, offset }
    }

    fn plus(self, more: i64) -> Count {
        Count { offset: self.offset + more, ..self }
    }
}

/// `smaller + gap <= larger`, or with `equal` just that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    smaller: Count,
    larger: Count,
    equal: bool,
}

/// How a predicate walks a term, by argument positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Walk {
    term: u32,
    counter: u32,
    /// The next argument is the counter plus this.
    ahead: i64,
    /// 1 or -1.
    step: i64,
    /// Where the term's arity is passed, if it is.
    arity: Option<u32>,
}

#[derive(Clone, Copy)]
struct Window {
    term: u32,
    next: Count,
    step: i64,
    /// The index at which the walk ends, if we have a name for it.
    last: Option<Count>,
    rest: TermId,
}

/// What is known of integers and windows on the path so far.
#[derive(Clone, Default)]
pub(super) struct Counters {
    values: Vec<(u32, Count)>,
    arities: Vec<(u32, Count)>,
    windows: Vec<Window>,
}

/// Keeps the cost of a clause linear.
const MOST_FACTS: usize = 16;

impl Counters {
    fn is_idle(&self) -> bool {
        self.arities.is_empty() && self.windows.is_empty()
    }

    fn value(&self, variable: u32) -> Count {
        let known = self.values.iter().find(|(other, _)| *other == variable);
        known.map_or(Count { base: Some(variable), offset: 0 }, |(_, count)| *count)
    }
}

impl Normaliser<'_> {
    fn count(&self, term: TermId, counters: &Counters) -> Option<Count> {
        let term = self.unaliased(term);
        let small = |term| match self.terms.node(self.unaliased(term)) {
            Node::Integer(value @ -0xFFFF..=0xFFFF) => Some(value),
            _ => None,
        };
        let simple =
            |term| self.as_variable(term).map(|variable| counters.value(variable)).or(small(term).map(Count::constant));
        match self.terms.functor(term) {
            Some((Atom::PLUS, &[left, right])) if small(right).is_some() => Some(simple(left)?.plus(small(right)?)),
            Some((Atom::PLUS, &[left, right])) => Some(simple(right)?.plus(small(left)?)),
            Some((Atom::MINUS, &[left, right])) => Some(simple(left)?.plus(-small(right)?)),
            _ => simple(term),
        }
    }

    /// As [`Self::count`], where the term is not evaluated.
    fn plain_count(&self, term: TermId, counters: &Counters) -> Option<Count> {
        self.count(term, counters).filter(|_| self.terms.arguments(self.unaliased(term)).is_empty())
    }

    fn comparison(&self, name: &str, left: TermId, right: TermId, succeeded: bool) -> Option<Comparison> {
        let count = |term| {
            if matches!(name, "=" | "==" | "\\==") {
                self.plain_count(term, &self.draft.counters)
            } else {
                self.count(term, &self.draft.counters)
            }
        };
        let (left, right) = (count(left)?, count(right)?);
        let (smaller, larger, equal) = match (name, succeeded) {
            ("=<", true) | (">", false) => (left, right, false),
            ("<", true) | (">=", false) => (left.plus(1), right, false),
            (">=", true) | ("<", false) => (right, left, false),
            (">", true) | ("=<", false) => (right.plus(1), left, false),
            ("=:=" | "=" | "==", true) | ("=\\=" | "\\==", false) => (left, right, true),
            _ => return None,
        };
        Some(Comparison { smaller, larger, equal })
    }

    fn failed_comparison(&self, goal: TermId, module: Atom) -> Option<Comparison> {
        let (Callee::Builtin(..) | Callee::Primitive(_), name, arguments) = self.resolved(goal, module)? else {
            return None;
        };
        let &[left, right] = &arguments[..] else { return None };
        self.comparison(self.program.atoms.text(name), left, right, false)
    }

    /// What the failure of a clause's only test says, with argument positions for variables.
    pub(super) fn comparison_of_arguments(&mut self, test: TermId, module: Atom) -> Option<Comparison> {
        let mut comparison = self.failed_comparison(test, module)?;
        for count in [&mut comparison.smaller, &mut comparison.larger] {
            count.base = count.base.map(|variable| self.draft.slot(variable));
        }
        Some(comparison)
    }

    pub(super) fn count_failure(&mut self, goal: TermId, module: Atom) {
        if let Some(comparison) =
            (!self.draft.counters.is_idle()).then(|| self.failed_comparison(goal, module)).flatten()
        {
            self.close_windows(comparison);
        }
    }

    pub(super) fn count_success(&mut self, name: Atom, arguments: &[TermId]) {
        if !self.trusts_control() || self.draft.counters.is_idle() && arguments.len() != 3 {
            return;
        }
        match (self.program.atoms.text(name), arguments) {
            ("functor", &[term, _, arity]) if self.draft.counters.arities.len() < MOST_FACTS => {
                let fact = self.as_variable(term).zip(self.plain_count(arity, &self.draft.counters));
                self.draft.counters.arities.extend(fact);
            }
            ("is", &[result, sum]) => {
                let mut counters = std::mem::take(&mut self.draft.counters);
                self.learn_sum(result, sum, &mut counters);
                self.draft.counters = counters;
            }
            (name, &[left, right]) => {
                self.comparison(name, left, right, true).into_iter().for_each(|c| self.close_windows(c))
            }
            _ => {}
        }
    }

    fn learn_sum(&self, result: TermId, sum: TermId, counters: &mut Counters) {
        if counters.values.len() < MOST_FACTS {
            counters.values.extend(self.as_variable(result).zip(self.count(sum, counters)));
        }
    }

    /// Empties the windows whose count the comparison puts past the end.
    fn close_windows(&mut self, Comparison { smaller, larger, equal }: Comparison) {
        // Whether `low < high` follows from `smaller <= larger`.
        let implies = |smaller: Count, larger: Count, low: Count, high: Count| {
            low.base == smaller.base
                && high.base == larger.base
                && low.offset - smaller.offset < high.offset - larger.offset
        };
        for window in self.draft.counters.windows.clone() {
            let Some(last) = window.last else { continue };
            let (low, high) = if window.step < 0 { (window.next, last) } else { (last, window.next) };
            if implies(smaller, larger, low, high) || equal && implies(larger, smaller, low, high) {
                self.test(window.rest, Property::Ground);
            }
        }
    }

    /// `arg/3` at the count of a window.
    pub(super) fn takes_counted_argument(&mut self, name: Atom, arguments: &[TermId]) -> bool {
        let counters = &self.draft.counters;
        let &[index, term, argument] = arguments else { return false };
        if counters.windows.is_empty() || self.program.atoms.text(name) != "arg" {
            return false;
        }
        let (next, variable) = (self.plain_count(index, counters), self.as_variable(term));
        let Some(at) = counters.windows.iter().position(|w| Some(w.next) == next && Some(w.term) == variable) else {
            return false;
        };
        let (window, first, rest) = (counters.windows[at], self.new_variable(), self.new_variable());
        let list = self.terms.compound(Atom::CONS, &[first, rest], Span::default());
        self.test(term, Property::Compound);
        self.test(window.rest, Property::Bound);
        self.unify(window.rest, list);
        self.test(rest, Property::Bound);
        self.unify(argument, first);
        self.draft.counters.windows[at] = Window { next: window.next.plus(window.step), rest, ..window };
        true
    }

    /// Adds a window for each term that the callee walks from where a window, or the term, begins.
    pub(super) fn pass_windows(&mut self, id: PredicateId, arguments: &mut Arguments, variant: &mut Variant) {
        if self.draft.counters.is_idle() {
            return;
        }
        let own = self.program.predicate(id).arity as usize;
        for walk in self.walks(id) {
            let counters = &self.draft.counters;
            let term = arguments[walk.term as usize];
            let start =
                self.plain_count(arguments[walk.counter as usize], counters).map(|count| count.plus(walk.ahead));
            let (Some(variable), Some(start)) = (self.as_variable(term), start) else { continue };
            let window = counters.windows.iter().find(|w| (w.term, w.next, w.step) == (variable, start, walk.step));
            let mut arities = counters.arities.iter().filter(|(of, _)| *of == variable).map(|(_, arity)| *arity);
            let (rest, arity) = match (window, walk.step) {
                (Some(window), _) => (window.rest, window.last),
                (None, 1) if start == Count::constant(1) => (term, arities.next()),
                (None, -1) if arities.any(|arity| arity == start) => (term, None),
                _ => continue,
            };
            let is_arity = |&position: &usize| {
                position != walk.counter as usize && self.plain_count(arguments[position], counters) == arity
            };
            let arity = (0..own).find(is_arity).filter(|_| walk.step > 0 && arity.is_some());
            variant.walks.push(Walk { arity: arity.map(|position| position as u32), ..walk });
            arguments.push(self.opaque(&[rest]));
        }
    }

    /// Opens the windows that the variant is given, and gives them as it should return them.
    pub(super) fn receive_windows(
        &mut self,
        variant: &Variant,
        head: &[TermId],
        failed: impl Iterator<Item = Comparison>,
    ) -> Arguments {
        if variant.walks.is_empty() {
            return Arguments::new();
        }
        let first_name = self.draft.add_variables(head.len() as u32);
        let at = |position: u32| Count { base: Some(first_name + position), offset: 0 };
        let mut returned = Arguments::new();
        for (index, walk) in (0..).zip(&variant.walks) {
            let rest = self.term_for_slot(head.len() as u32 + variant.holes + index);
            returned.push(self.opaque(&[rest]));
            let term = self.as_variable(head[walk.term as usize]).unwrap_or(first_name + walk.term);
            let last = if walk.step < 0 { Some(Count::constant(1)) } else { walk.arity.map(at) };
            self.draft.counters.windows.push(Window {
                term,
                next: at(walk.counter).plus(walk.ahead),
                step: walk.step,
                last,
                rest,
            });
        }
        let mut positions: SmallVec<[u32; 4]> =
            variant.walks.iter().flat_map(|walk| [Some(walk.counter), walk.arity]).flatten().collect();
        positions.sort_unstable();
        positions.dedup();
        for position in positions {
            let argument = head[position as usize];
            match (self.as_variable(argument), self.plain_count(argument, &self.draft.counters)) {
                (Some(variable), Some(count)) if count.base == Some(variable) => {
                    self.draft.counters.values.push((variable, at(position)))
                }
                (_, Some(count)) => {
                    self.close_windows(Comparison { smaller: count, larger: at(position), equal: true })
                }
                _ => {}
            }
        }
        for comparison in failed {
            let named = |count: Count| Count { base: count.base.map(|position| first_name + position), ..count };
            self.close_windows(Comparison {
                smaller: named(comparison.smaller),
                larger: named(comparison.larger),
                ..comparison
            });
        }
        returned
    }

    /// The walks that a predicate seems to make. This only decides what is worth a window.
    fn walks(&self, id: PredicateId) -> SmallVec<[Walk; 2]> {
        let (program, terms) = (self.program, &self.program.terms);
        let mut walks = SmallVec::<[Walk; 2]>::new();
        for clause in program.predicate(id).clauses.iter().take(MOST_FACTS).map(|&clause| program.clause(clause)) {
            let head = terms.arguments(clause.head);
            let position = |variable| head.iter().position(|&argument| terms.node(argument) == Node::Var(variable));
            let mut sums: Vec<(u32, u32, i64)> = Vec::new();
            let mut taken = Vec::new();
            for goal in clause.body.map(|body| Control::goals(terms, body)).unwrap_or_default().into_iter().take(64) {
                let Some((name, arguments)) = terms.functor(goal) else { continue };
                let count = |term| {
                    let Node::Var(variable) = terms.node(term) else { return None };
                    Some(sums.iter().find(|sum| sum.0 == variable).map_or((variable, 0), |sum| (sum.1, sum.2)))
                };
                match (program.atoms.text(name), arguments) {
                    ("is", &[result, sum]) => {
                        let Some((sign @ (Atom::PLUS | Atom::MINUS), &[from, by])) = terms.functor(sum) else {
                            continue;
                        };
                        if let (Node::Var(result), Some((base, offset)), Node::Integer(1)) =
                            (terms.node(result), count(from), terms.node(by))
                        {
                            sums.push((result, base, offset + if sign == Atom::PLUS { 1 } else { -1 }));
                        }
                    }
                    ("arg", &[index, term, _]) => taken.extend(count(index).zip(count(term))),
                    _ if name == program.predicate(id).name && arguments.len() == head.len() => {
                        for &((counter, ahead), (term, _)) in &taken {
                            let (Some(at), Some(term)) = (position(counter), position(term)) else { continue };
                            if let Some((_, step @ (1 | -1))) = count(arguments[at]).filter(|next| next.0 == counter)
                                && walks.iter().all(|walk| walk.term != term as u32)
                            {
                                walks.push(Walk { term: term as u32, counter: at as u32, ahead, step, arity: None });
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        walks
    }
}
