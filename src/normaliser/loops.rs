//! Loops that count through the arguments of a term.
//!
//! To `arg/3` alone, any argument may be the same as any other, and none is the last. So a loop that
//! is started at one end of a term gets a variant with one more argument, the *window*: the list of
//! the arguments that the count has yet to reach. `arg/3` at the count takes the window's first item,
//! and a count past the other end means that it is empty.

use smallvec::SmallVec;

use super::assumptions::Hazard;
use super::procedures::{Variant, Walk};
use super::writer::Writer;
use crate::domains::Property;
use crate::program::{PredicateId, Program};
use crate::syntax::{Arguments, Atom, Node, Span, TermId};

/// An integer: the value of a term variable, or 0, plus an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Count {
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

/// `smaller <= larger`, or with `equal`, `smaller == larger`.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    smaller: Count,
    larger: Count,
    equal: bool,
}

impl Comparison {
    pub fn renamed(self, mut rename: impl FnMut(u32) -> u32) -> Comparison {
        let [smaller, larger] =
            [self.smaller, self.larger].map(|count| Count { base: count.base.map(&mut rename), ..count });
        Comparison { smaller, larger, ..self }
    }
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
pub struct Counters {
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

    /// The value of an expression such as `N - 1`.
    fn count(&self, out: &Writer<'_>, term: TermId) -> Option<Count> {
        let term = out.unaliased(term);
        let small = |term| if let Node::Integer(it @ -0xFFFF..=0xFFFF) = out.node(term) { Some(it) } else { None };
        let simple =
            |term| out.as_variable(term).map(|variable| self.value(variable)).or(small(term).map(Count::constant));
        match out.terms.functor(term) {
            Some((Atom::PLUS, &[left, right])) if small(right).is_some() => Some(simple(left)?.plus(small(right)?)),
            Some((Atom::PLUS, &[left, right])) => Some(simple(right)?.plus(small(left)?)),
            Some((Atom::MINUS, &[left, right])) => Some(simple(left)?.plus(-small(right)?)),
            _ => simple(term),
        }
    }

    /// As [`Self::count`], where the term is not evaluated.
    fn plain_count(&self, out: &Writer<'_>, term: TermId) -> Option<Count> {
        self.count(out, term).filter(|_| out.terms.arguments(out.unaliased(term)).is_empty())
    }

    /// What follows if a built-in has succeeded, or failed.
    pub fn comparison(&self, out: &Writer<'_>, name: &str, arguments: &[TermId], holds: bool) -> Option<Comparison> {
        let count = |term| {
            if matches!(name, "=" | "==" | "\\==") { self.plain_count(out, term) } else { self.count(out, term) }
        };
        let &[left, right] = arguments else { return None };
        let (left, right) = (count(left)?, count(right)?);
        let (smaller, larger, equal) = match (name, holds) {
            ("=<", true) | (">", false) => (left, right, false),
            ("<", true) | (">=", false) => (left.plus(1), right, false),
            (">=", true) | ("<", false) => (right, left, false),
            (">", true) | ("=<", false) => (right.plus(1), left, false),
            ("=:=" | "=" | "==", true) | ("=\\=" | "\\==", false) => (left, right, true),
            _ => return None,
        };
        Some(Comparison { smaller, larger, equal })
    }

    pub fn note_success(&mut self, out: &mut Writer<'_>, name: &str, arguments: &[TermId]) {
        if !out.trusts_control() || out.assumptions.hazard > Hazard::None || self.is_idle() && arguments.len() != 3 {
            return;
        }
        match (name, arguments) {
            ("functor", &[term, _, arity]) if self.arities.len() < MOST_FACTS => {
                self.arities.extend(out.as_variable(term).zip(self.plain_count(out, arity)))
            }
            ("is", &[result, sum]) if self.values.len() < MOST_FACTS => {
                self.values.extend(out.as_variable(result).zip(self.count(out, sum)))
            }
            _ => self.comparison(out, name, arguments, true).into_iter().for_each(|it| self.close_windows(out, it)),
        }
    }

    /// Empties the windows whose count the comparison puts past the end.
    pub fn close_windows(&self, out: &mut Writer<'_>, Comparison { smaller, larger, equal }: Comparison) {
        // Whether `low < high` follows from `smaller <= larger`.
        let implies = |smaller: Count, larger: Count, low: Count, high: Count| {
            (low.base, high.base) == (smaller.base, larger.base)
                && low.offset - smaller.offset < high.offset - larger.offset
        };
        for window in &self.windows {
            let Some(last) = window.last else { continue };
            let (low, high) = if window.step < 0 { (window.next, last) } else { (last, window.next) };
            if implies(smaller, larger, low, high) || equal && implies(larger, smaller, low, high) {
                out.test(window.rest, Property::Ground);
            }
        }
    }

    /// Writes the built-in if it is `arg/3` at the count of a window, and says whether it is.
    pub fn takes_argument(&mut self, out: &mut Writer<'_>, name: &str, arguments: &[TermId]) -> bool {
        let ("arg", &[index, term, argument]) = (name, arguments) else { return false };
        let (next, variable) = (self.plain_count(out, index), out.as_variable(term));
        let Some(window) = self.windows.iter_mut().find(|it| Some(it.next) == next && Some(it.term) == variable) else {
            return false;
        };
        let (first, rest) = (out.new_variable(), out.new_variable());
        let list = out.terms.compound(Atom::CONS, &[first, rest], Span::default());
        out.test(term, Property::Compound);
        out.test(window.rest, Property::Bound);
        out.unify(window.rest, list);
        out.test(rest, Property::Bound);
        out.unify(argument, first);
        *window = Window { next: window.next.plus(window.step), rest, ..*window };
        true
    }

    /// Adds a window for each term that the callee walks from where a window, or the term, begins.
    pub fn pass_windows(&self, out: &mut Writer<'_>, id: PredicateId, arguments: &mut Arguments) -> Vec<Walk> {
        let (own, mut passed) = (out.program.predicates[id].arity as usize, Vec::new());
        for walk in if self.is_idle() { SmallVec::new() } else { walks(out.program, id) } {
            let term = arguments[walk.term as usize];
            let start = self.plain_count(out, arguments[walk.counter as usize]).map(|count| count.plus(walk.ahead));
            let (Some(variable), Some(start)) = (out.as_variable(term), start) else { continue };
            let window = self.windows.iter().find(|it| (it.term, it.next, it.step) == (variable, start, walk.step));
            let mut arities = self.arities.iter().filter(|(of, _)| *of == variable).map(|(_, arity)| *arity);
            let (rest, arity) = match (window, walk.step) {
                (Some(window), _) => (window.rest, window.last),
                (None, 1) if start == Count::constant(1) => (term, arities.next()),
                (None, -1) if arities.any(|arity| arity == start) => (term, None),
                _ => continue,
            };
            let is_arity = |&position: &usize| {
                position != walk.counter as usize && self.plain_count(out, arguments[position]) == arity
            };
            let arity = (0..own).find(is_arity).filter(|_| walk.step > 0 && arity.is_some());
            passed.push(Walk { arity: arity.map(|position| position as u32), ..walk });
            arguments.push(out.opaque(&[rest]));
        }
        passed
    }

    /// Opens the windows that the variant is given, and gives them as it should return them. `failed` is what
    /// the guards of earlier clauses say, with argument positions for variables.
    pub fn receive(
        &mut self,
        out: &mut Writer,
        variant: &Variant,
        head: &[TermId],
        failed: &[Comparison],
    ) -> Arguments {
        let mut returned = Arguments::new();
        if variant.walks.is_empty() {
            return returned;
        }
        let first_name = out.variables.add(head.len() as u32);
        let at = |position: u32| Count { base: Some(first_name + position), offset: 0 };
        for (index, walk) in (0..).zip(&variant.walks) {
            let rest = out.term_for_slot(head.len() as u32 + variant.holes + index);
            returned.push(out.opaque(&[rest]));
            let term = out.as_variable(head[walk.term as usize]).unwrap_or(first_name + walk.term);
            let last = if walk.step < 0 { Some(Count::constant(1)) } else { walk.arity.map(at) };
            self.windows.push(Window { term, next: at(walk.counter).plus(walk.ahead), step: walk.step, last, rest });
        }
        let is_counted =
            |&position: &u32| variant.walks.iter().any(|walk| walk.counter == position || walk.arity == Some(position));
        for position in (0..head.len() as u32).filter(is_counted) {
            match (out.as_variable(head[position as usize]), self.plain_count(out, head[position as usize])) {
                (Some(variable), Some(count)) if count.base == Some(variable) => {
                    self.values.push((variable, at(position)))
                }
                (_, Some(count)) => {
                    self.close_windows(out, Comparison { smaller: count, larger: at(position), equal: true })
                }
                _ => {}
            }
        }
        failed.iter().for_each(|it| self.close_windows(out, it.renamed(|position| first_name + position)));
        returned
    }
}

/// The walks that a predicate seems to make. This only decides what is worth a window.
fn walks(program: &Program, id: PredicateId) -> SmallVec<[Walk; 2]> {
    let (terms, mut walks) = (&program.terms, SmallVec::<[Walk; 2]>::new());
    for &clause in program.predicates[id].clauses.iter().take(MOST_FACTS) {
        let head = terms.arguments(program.clauses[clause].head);
        let position = |variable| head.iter().position(|&argument| terms.node(argument) == Node::Var(variable));
        let (mut sums, mut taken) = (Vec::<(u32, u32, i64)>::new(), Vec::new());
        for goal in program.body(clause).numbered().take(64) {
            let count = |term| {
                let variable = terms.as_variable(term)?;
                Some(sums.iter().find(|sum| sum.0 == variable).map_or((variable, 0), |sum| (sum.1, sum.2)))
            };
            match (goal.builtin().map(|builtin| builtin.name), terms.arguments(goal.term)) {
                (Some("is"), &[result, sum])
                    if let Some((sign @ (Atom::PLUS | Atom::MINUS), &[from, by])) = terms.functor(sum) =>
                {
                    if let (Node::Var(result), Some((base, offset)), Node::Integer(1)) =
                        (terms.node(result), count(from), terms.node(by))
                    {
                        sums.push((result, base, offset + if sign == Atom::PLUS { 1 } else { -1 }));
                    }
                }
                (Some("arg"), &[index, term, _]) => taken.extend(count(index).zip(count(term))),
                (_, arguments) if goal.predicate() == Some(id) => {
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
