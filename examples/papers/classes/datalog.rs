//! Datalog clauses, and the operations of section 6.2 on one or two of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(usize),
    Constant(Rc<str>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub predicate: Rc<str>,
    pub arguments: Vec<Term>,
}

/// The head, and then the body. Variables are numbered in the order in which they first occur.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause(pub Vec<Atom>);

fn terms(atoms: &mut [Atom]) -> impl Iterator<Item = &mut Term> {
    atoms.iter_mut().flat_map(|atom| &mut atom.arguments)
}

impl Clause {
    /// From `head(?x,c) <- body(?x) more(?x,?y)`, where `?x` is a variable. Empty arguments are dropped.
    pub fn new(text: &str) -> Clause {
        let mut variables = indexmap::IndexSet::new();
        let atoms = text.split_whitespace().filter_map(|it| it.strip_suffix(')')?.split_once('('));
        Clause(Vec::from_iter(atoms.map(|(predicate, arguments)| {
            let term = |word| {
                if str::starts_with(word, '?') {
                    Term::Variable(variables.insert_full(word).0)
                } else {
                    Term::Constant(word.into())
                }
            };
            Atom {
                predicate: predicate.into(),
                arguments: arguments.split(',').filter(|it| !it.is_empty()).map(term).collect(),
            }
        })))
    }

    fn renumbered(mut atoms: Vec<Atom>) -> Clause {
        let mut seen = indexmap::IndexSet::new();
        for term in terms(&mut atoms) {
            if let Term::Variable(number) = term {
                *number = seen.insert_full(*number).0;
            }
        }
        Clause(atoms)
    }

    pub fn head(&self) -> &Atom {
        &self.0[0]
    }

    /// A number that no variable has.
    fn fresh(&self) -> usize {
        self.0.iter().map(|atom| atom.arguments.len()).sum()
    }

    /// Definition 9, for one atom of the body and one clause of its predicate.
    pub fn unfolded(&self, position: usize, definition: &Clause) -> Option<Clause> {
        let (mut other, offset) = (definition.0.clone(), self.fresh());
        terms(&mut other).for_each(|term| {
            if let Term::Variable(number) = term {
                *number += offset
            }
        });
        // The two atoms to unify go first, so that each binding reaches them too.
        let mut atoms =
            [&self.0[position..=position], &other[..1], &self.0[..position], &other[1..], &self.0[position + 1..]]
                .concat();
        for index in 0..atoms[0].arguments.len() {
            match [0, 1].map(|atom| atoms[atom].arguments[index].clone()) {
                [variable @ Term::Variable(_), value] | [value, variable @ Term::Variable(_)] => {
                    terms(&mut atoms).filter(|term| **term == variable).for_each(|term| *term = value.clone());
                }
                [one, other] => (one == other).then_some(())?,
            }
        }
        Some(Clause::renumbered(atoms.split_off(2)))
    }

    /// Whether some instance of it has the other's head, and a part of the other's body. Then the other adds nothing.
    pub fn subsumes(&self, other: &Clause) -> bool {
        fn search<'c>(
            atoms: &[Atom],
            targets: &'c [Atom],
            body: &'c [Atom],
            bindings: &BTreeMap<usize, &'c Term>,
        ) -> bool {
            let Some((atom, rest)) = atoms.split_first() else { return true };
            targets.iter().filter(|target| target.predicate == atom.predicate).any(|target| {
                let mut bindings = bindings.clone();
                let fits = atom.arguments.iter().zip(&target.arguments).all(|(term, value)| match term {
                    Term::Variable(number) => *bindings.entry(*number).or_insert(value) == value,
                    Term::Constant(_) => term == value,
                });
                fits && search(rest, body, body, &bindings)
            })
        }
        search(&self.0, &other.0[..1], &other.0[1..], &BTreeMap::new())
    }

    /// Chandra and Merlin's minimisation: without the atoms that the others imply.
    pub fn minimised(mut self) -> Clause {
        for position in (1..self.0.len()).rev() {
            let shorter = Clause([&self.0[..position], &self.0[position + 1..]].concat());
            if self.subsumes(&shorter) {
                self = shorter;
            }
        }
        Clause::renumbered(self.0)
    }

    /// Where a chain of the body's own variables would pass through one predicate twice, a fresh variable breaks it.
    /// That leaves finitely many minimal clauses.
    pub fn widened(mut self) -> Clause {
        let (mut fresh, head) = (self.fresh().., self.head().arguments.clone());
        // The predicates and the variables of each chain so far.
        let mut chains = Vec::<(BTreeSet<Rc<str>>, Vec<Term>)>::new();
        for atom in &mut self.0[1..] {
            let mut own = (BTreeSet::from([atom.predicate.clone()]), Vec::new());
            for term in atom.arguments.iter_mut().filter(|it| matches!(it, Term::Variable(_)) && !head.contains(it)) {
                match chains.iter().position(|chain| chain.1.contains(term)) {
                    Some(index) if chains[index].0.is_disjoint(&own.0) => {
                        let (predicates, variables) = chains.remove(index);
                        own.0.extend(predicates);
                        own.1.extend(variables);
                    }
                    Some(_) => *term = Term::Variable(fresh.next().expect("there is no last number")),
                    None => own.1.push(term.clone()),
                }
            }
            chains.push(own);
        }
        Clause::renumbered(self.0)
    }

    /// With just one atom for each variable of the head, and no chain at all. Such clauses are few.
    pub fn coarsened(&self) -> Clause {
        let (mut fresh, head) = (self.fresh().., &self.head().arguments);
        let sources = head.iter().filter_map(|term| self.0[1..].iter().find(|atom| atom.arguments.contains(term)));
        let mut atoms = Vec::from_iter([self.head()].into_iter().chain(sources).cloned());
        for term in terms(&mut atoms).filter(|it| matches!(it, Term::Variable(_)) && !head.contains(it)) {
            *term = Term::Variable(fresh.next().expect("there is no last number"));
        }
        Clause::renumbered(atoms)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(number) => write!(out, "?{number}"),
            Term::Constant(name) => write!(out, "{name}"),
        }
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, Atom { predicate, arguments })| {
            let arguments = Vec::from_iter(arguments.iter().map(Term::to_string)).join(",");
            write!(out, "{}{predicate}({arguments})", ["", " <- ", " "][index.min(2)])
        })
    }
}
