//! Abstract clauses, as trees that can be rewritten and compared.

use ahash::HashMap;

use crate::program::PredicateId;
use crate::syntax::{Arena, Atom, Node, TermId, TextMeaning, deeper};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Var(u32),
    /// An atom has no arguments.
    Struct(Atom, Vec<Term>),
    Integer(i64),
    Constant(Atom),
    Text(Atom, TextMeaning),
}

/// What a goal calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A static predicate, all of whose clauses are the module's.
    Own(PredicateId),
    /// An imported, dynamic, multifile or unknown predicate.
    Open,
    /// A built-in that does nothing but test and bind its arguments.
    Pure,
    /// A built-in that also reads or changes the world, but nothing that the analysis follows.
    Impure,
    /// A built-in that calls, stores or delays its arguments, or a qualified or unknown goal.
    Reflective,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Unify(Term, Term),
    /// With the number of the source's goal that it is or is in, if it has one.
    Call(Term, Callee, Option<u32>),
    /// One of [`crate::program::summary::PRIMITIVES`], or a helper of the summary.
    Primitive(String, Vec<Term>),
    And(Vec<Goal>),
    Or(Vec<Goal>),
    /// The condition succeeds exactly when the source's does.
    If(Box<[Goal; 3]>),
    /// The template, the goal and the list.
    Findall(Term, Box<Goal>, Term),
}

pub const TRUE: Goal = Goal::And(Vec::new());
pub const FAIL: Goal = Goal::Or(Vec::new());

/// `Head :- Guard, !, Body`, or `Head :- Body`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    pub head: Vec<Term>,
    /// It succeeds exactly when the source's does.
    pub guard: Option<Goal>,
    pub body: Goal,
}

/// Hands out variables that a clause does not have yet.
pub struct Fresh(pub u32);

impl Fresh {
    pub fn variable(&mut self) -> Term {
        self.0 += 1;
        Term::Var(self.0 - 1)
    }
}

impl Term {
    pub fn read(terms: &Arena, term: TermId) -> Term {
        match terms.node(term) {
            Node::Var(variable) => Term::Var(variable),
            Node::Integer(value) => Term::Integer(value),
            Node::Constant(text) => Term::Constant(text),
            Node::Text(text, meaning) => Term::Text(text, meaning),
            Node::Atom(name) | Node::Compound { name, .. } => {
                Term::Struct(name, terms.arguments(term).iter().map(|&a| deeper(|| Term::read(terms, a))).collect())
            }
        }
    }

    pub fn list(items: Vec<Term>) -> Term {
        let nil = Term::Struct(Atom::NIL, Vec::new());
        items.into_iter().rfold(nil, |rest, item| Term::Struct(Atom::CONS, vec![item, rest]))
    }

    /// A flat term with these parts, for a primitive that looks only at variables.
    pub fn tuple(parts: Vec<Term>) -> Term {
        if parts.len() <= 16 { Term::list(parts) } else { Term::Struct(Atom::CURLY, parts) }
    }

    pub fn arguments(&self) -> &[Term] {
        if let Term::Struct(_, arguments) = self { arguments } else { &[] }
    }

    /// The term and all that is in it, parents first and left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.arguments().iter().rev())))
    }

    /// Each occurrence.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.parts().filter_map(|part| if let Term::Var(variable) = *part { Some(variable) } else { None })
    }

    pub fn substituted(&self, value: &mut impl FnMut(u32) -> Term) -> Term {
        match self {
            Term::Var(variable) => value(*variable),
            Term::Struct(name, arguments) => {
                Term::Struct(*name, arguments.iter().map(|argument| deeper(|| argument.substituted(value))).collect())
            }
            other => other.clone(),
        }
    }

    /// Whether the two surely don't unify, by their roots.
    pub fn clashes(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Struct(a, left), Term::Struct(b, right)) => a != b || left.len() != right.len(),
            (Term::Integer(a), Term::Integer(b)) => a != b,
            (Term::Integer(_), Term::Struct(..)) | (Term::Struct(..), Term::Integer(_)) => true,
            _ => false,
        }
    }
}

impl Goal {
    pub fn primitive<const N: usize>(name: &str, arguments: [Term; N]) -> Goal {
        Goal::Primitive(name.into(), arguments.into())
    }

    /// Makes the variables any instance of what they are, sharing or not.
    pub fn bind(terms: Vec<Term>) -> Goal {
        let is_ground = terms.iter().all(|term| term.variables().next().is_none());
        if is_ground { TRUE } else { Goal::primitive("$bind", [Term::tuple(terms)]) }
    }

    /// A flat conjunction, without what follows `fail` and without repeated unifications.
    pub fn all(goals: impl IntoIterator<Item = Goal>) -> Goal {
        let mut flat: Vec<Goal> = Vec::new();
        for goal in goals.into_iter().flat_map(|goal| if let Goal::And(inner) = goal { inner } else { vec![goal] }) {
            if goal == FAIL {
                // Bindings that nothing sees.
                while flat.pop_if(|last| matches!(last, Goal::Unify(..))).is_some() {}
                flat.push(goal);
                break;
            }
            if !matches!(&goal, Goal::Unify(left, right) if left == right || flat.contains(&goal)) {
                flat.push(goal);
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Goal::And(flat) }
    }

    /// A flat disjunction, with each branch once.
    pub fn any(goals: impl IntoIterator<Item = Goal>) -> Goal {
        let branches = goals.into_iter().flat_map(|goal| if let Goal::Or(inner) = goal { inner } else { vec![goal] });
        let mut flat: Vec<Goal> = branches.collect::<indexmap::IndexSet<_, ahash::RandomState>>().into_iter().collect();
        if flat.len() == 1 { flat.remove(0) } else { Goal::Or(flat) }
    }

    pub fn choice(condition: Goal, then: Goal, otherwise: Goal) -> Goal {
        match condition {
            _ if condition == TRUE => then,
            _ if condition == FAIL => otherwise,
            _ if otherwise == FAIL => Goal::all([condition, then]),
            _ => Goal::If(Box::new([condition, then, otherwise])),
        }
    }

    fn children(&self) -> &[Goal] {
        match self {
            Goal::And(goals) | Goal::Or(goals) => goals,
            Goal::If(goals) => &goals[..],
            Goal::Findall(_, goal, _) => std::slice::from_ref(goal),
            _ => &[],
        }
    }

    /// The goal and all goals in it, in the order written.
    pub fn parts(&self) -> impl Iterator<Item = &Goal> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children().iter().rev())))
    }

    /// Its own terms, without those of the goals in it.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Goal::Unify(left, right) | Goal::Findall(left, _, right) => vec![left, right],
            Goal::Call(goal, ..) => vec![goal],
            Goal::Primitive(_, arguments) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The goal with each part that has no goals in it replaced, simplified.
    pub fn rewritten(&self, replace: &mut impl FnMut(&Goal) -> Goal) -> Goal {
        let mut inner = |goal: &Goal| deeper(|| goal.rewritten(replace));
        match self {
            Goal::And(goals) => Goal::all(goals.iter().map(inner)),
            Goal::Or(goals) => Goal::any(goals.iter().map(inner)),
            Goal::If(goals) => Goal::choice(inner(&goals[0]), inner(&goals[1]), inner(&goals[2])),
            Goal::Findall(template, goal, list) => Goal::Findall(template.clone(), Box::new(inner(goal)), list.clone()),
            _ => replace(self),
        }
    }

    /// Also forgets the goals' numbers, and decides the unifications that can be.
    pub fn substituted(&self, value: &mut impl FnMut(u32) -> Term) -> Goal {
        let mut inner = |goal: &Goal| deeper(|| goal.substituted(value));
        match self {
            Goal::And(goals) => Goal::all(goals.iter().map(inner)),
            Goal::Or(goals) => Goal::any(goals.iter().map(inner)),
            Goal::If(goals) => Goal::choice(inner(&goals[0]), inner(&goals[1]), inner(&goals[2])),
            Goal::Findall(template, goal, list) => {
                let goal = Box::new(inner(goal));
                Goal::Findall(template.substituted(value), goal, list.substituted(value))
            }
            Goal::Unify(left, right) => match (left.substituted(value), right.substituted(value)) {
                (left, right) if left.clashes(&right) => FAIL,
                (left, right) => Goal::all([Goal::Unify(left, right)]),
            },
            Goal::Call(goal, callee, _) => Goal::Call(goal.substituted(value), *callee, None),
            Goal::Primitive(name, arguments) => {
                Goal::Primitive(name.clone(), arguments.iter().map(|argument| argument.substituted(value)).collect())
            }
        }
    }
}

impl Clause {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.guard.iter().chain([&self.body]).flat_map(Goal::parts)
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.head.iter().chain(self.goals().flat_map(Goal::terms))
    }

    pub fn size(&self) -> usize {
        self.goals().count() + self.terms().flat_map(Term::parts).count()
    }

    pub fn fresh(&self) -> Fresh {
        Fresh(self.terms().flat_map(Term::variables).max().map_or(0, |last| last + 1))
    }

    /// With its variables numbered as they occur, so that variants are equal.
    pub fn canonical(&self) -> Clause {
        let (mut renamed, mut fresh) = (HashMap::<u32, Term>::default(), Fresh(0));
        let value = &mut |variable| renamed.entry(variable).or_insert_with(|| fresh.variable()).clone();
        Clause {
            head: self.head.iter().map(|argument| argument.substituted(value)).collect(),
            guard: self.guard.as_ref().map(|guard| guard.substituted(value)),
            body: self.body.substituted(value),
        }
    }
}
