//! What the text of a whole program does to its own predicates, and to arithmetic.

use ahash::AHashSet;

use crate::program::{EntryKind, Predicate, Program};
use crate::syntax::{Atom, TermId};

#[derive(Default)]
pub struct Survey {
    /// The names and arities for which a clause is asserted.
    pub asserted: AHashSet<(Atom, usize)>,
    /// Those whose clauses are read as data.
    inspected: AHashSet<(Atom, usize)>,
    inspects_any: bool,
    /// A function such as `random/1` occurs as data, so that a variable in an expression may hold it.
    pub passes_impure_functions: bool,
}

pub fn is_arithmetic(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2))
}

/// Whether evaluating the term's own functor reads a clock or draws a random number.
pub fn is_impure_function(program: &Program, term: TermId) -> bool {
    program.terms.functor(term).is_some_and(|(name, arguments)| {
        matches!(
            (program.atoms.text(name), arguments.len()),
            ("random", 1) | ("random_float" | "cputime" | "realtime", 0)
        )
    })
}

impl Survey {
    pub fn of(program: &Program) -> Survey {
        let mut survey = Survey::default();
        for clause in program.clauses.iter().filter(|clause| !program.is_model(clause.predicate)) {
            [clause.head].into_iter().chain(clause.body).for_each(|part| survey.read(program, part));
        }
        for entry in program.entries.iter().chain(&program.directives) {
            if let EntryKind::Goal { goal, .. } = entry.kind {
                survey.read(program, goal);
            }
        }
        survey
    }

    pub fn is_inspected(&self, predicate: &Predicate) -> bool {
        self.inspects_any || self.inspected.contains(&(predicate.name, predicate.arity as usize))
    }

    fn read(&mut self, program: &Program, term: TermId) {
        let mut pending = vec![(term, true)];
        while let Some((part, is_data)) = pending.pop() {
            let Some((name, arguments)) = program.terms.functor(part) else { continue };
            let name = program.atoms.text(name);
            match (name, arguments) {
                ("assert" | "asserta" | "assertz", [clause] | [clause, _]) => {
                    self.asserted.extend(head_of(program, *clause));
                }
                ("clause", [head, _] | [head, _, _]) => match head_of(program, *head) {
                    Some(key) => self.inspected.extend([key]),
                    None => self.inspects_any = true,
                },
                ("listing", [] | [_]) => self.inspects_any = true,
                _ => {}
            }
            // `statistics(cputime, T)` passes nothing on, and `random(X)` is also a goal.
            let is_data = is_data && !is_arithmetic(name, arguments.len()) && name != "statistics";
            let holds_goals = matches!(name, "," | ";" | "->" | "*->" | "\\+");
            for &argument in arguments {
                self.passes_impure_functions |= is_data && !holds_goals && is_impure_function(program, argument);
                pending.push((argument, is_data));
            }
        }
    }
}

fn head_of(program: &Program, mut clause: TermId) -> Option<(Atom, usize)> {
    loop {
        match program.terms.functor(clause)? {
            (Atom::NECK, &[inner, _]) | (Atom::COLON, &[_, inner]) => clause = inner,
            (name, arguments) => return Some((name, arguments.len())),
        }
    }
}
