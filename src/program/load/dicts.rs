//! SWI-Prolog's functional notation on dicts, and quasi-quotations, as goals of their own.

use super::properties::Properties;
use super::rule::{Rule, conjoin, conjunction};
use crate::builtins::{self, Role};
use crate::program::grammar::{extend, new_variable};
use crate::program::{Program, is_control};
use crate::syntax::{Arena, Atom, Atoms, TermId};

type Goals = Vec<TermId>;

/// Whether a term with this functor stands for the value that a goal gives it.
pub fn is_evaluated(name: Atom, arity: usize) -> bool {
    matches!((name, arity), (Atom::DOT, 2) | (Atom::QUASI_QUOTATION, 1))
}

/// Turns `Dict.f(X) := Value` into a clause for `f(X, Dict, Value)`, and says whether the rule is one such.
pub fn define_function(program: &mut Program, properties: &Properties, rule: &mut Rule) -> bool {
    let (":=", &[access, value]) = program.parts(rule.head) else { return false };
    let (module, access) = program.unqualified(rule.head_module, access);
    let Some((Atom::DOT, &[dict, call])) = program.terms.functor(access) else { return false };
    // The value may use what the body binds, so it is evaluated last.
    let ((terms, atoms), mut evaluations) = (program.terms_mut(), Vec::new());
    let value = Expansion { atoms, properties, variable_count: &mut rule.variable_count }.extract(
        terms,
        value,
        &mut evaluations,
    );
    let Some(head) = extend(terms, call, &[dict, value]) else { return false };
    let evaluations = conjunction(terms, evaluations, None);
    (rule.head_module, rule.head, rule.body) = (module, head, conjoin(terms, rule.body, evaluations));
    true
}

struct Expansion<'a> {
    atoms: &'a mut Atoms,
    properties: &'a Properties,
    variable_count: &'a mut u32,
}

pub fn expand_rule(program: &mut Program, properties: &Properties, rule: &mut Rule) {
    let ((terms, atoms), Rule { head, guard, body, variable_count, .. }) = (program.terms_mut(), rule);
    let (mut expansion, mut evaluations) = (Expansion { atoms, properties, variable_count }, Vec::new());
    (*guard, *body) = (guard.map(|it| expansion.body(terms, it)), body.map(|it| expansion.body(terms, it)));
    // Only its arguments: the head of `'.' --> ...` looks like a dict access.
    *head = terms.map_arguments(*head, |terms, _, argument| expansion.extract(terms, argument, &mut evaluations));
    let start = if guard.is_some() { guard } else { body };
    *start = conjunction(terms, evaluations, *start);
}

pub fn expand_goal(program: &mut Program, properties: &Properties, goal: TermId, variable_count: &mut u32) -> TermId {
    let (terms, atoms) = program.terms_mut();
    Expansion { atoms, properties, variable_count }.body(terms, goal)
}

impl Expansion<'_> {
    fn body(&mut self, terms: &mut Arena, body: TermId) -> TermId {
        let mut evaluations = Vec::new();
        let goal = match terms.functor(body).map(|(name, arguments)| (name, arguments.len())) {
            Some((name, arity)) if !is_evaluated(name, arity) => {
                self.goal(terms, body, (name, arity), &mut evaluations)
            }
            _ => self.extract(terms, body, &mut evaluations),
        };
        conjunction(terms, evaluations, Some(goal)).unwrap_or(goal)
    }

    /// What is inside an argument that is a goal is evaluated there, when its variables are bound.
    fn goal(&mut self, terms: &mut Arena, goal: TermId, functor: (Atom, usize), evaluations: &mut Goals) -> TermId {
        let (name, arity) = functor;
        let roles = match builtins::lookup(self.atoms.text(name), arity).filter(|builtin| builtin.takes_code()) {
            _ if is_control(name, arity) => &[Role::Goal(0); 2],
            _ if name == Atom::COLON => &[Role::Data, Role::Goal(0)],
            Some(builtin) => &builtin.roles[..],
            None => self.properties.roles(name, arity),
        };
        terms.map_arguments(goal, |terms, position, argument| match roles.get(position) {
            Some(Role::Goal(0)) => self.body(terms, argument),
            Some(Role::Existential) => {
                let (first_new, span) = (*self.variable_count, terms.span(argument));
                let inner = self.body(terms, argument);
                (first_new..*self.variable_count).fold(inner, |inner, mut variable| {
                    let local = new_variable(terms, &mut variable, span);
                    terms.compound(Atom::CARET, &[local, inner], span)
                })
            }
            _ => self.extract(terms, argument, evaluations),
        })
    }

    /// `term` with a new variable for each evaluated part, whose goal is added to `evaluations`.
    fn extract(&mut self, terms: &mut Arena, term: TermId, evaluations: &mut Vec<TermId>) -> TermId {
        let term = terms.map_arguments(term, |terms, _, argument| self.extract(terms, argument, evaluations));
        if !terms.functor(term).is_some_and(|(name, arguments)| is_evaluated(name, arguments.len())) {
            return term;
        }
        let span = terms.span(term);
        let value = new_variable(terms, self.variable_count, span);
        let goal = match *terms.arguments(term) {
            [dict, key] => terms.compound(Atom::DOT, &[dict, key, value], span),
            ref syntax => {
                let pair = terms.compound(Atom::MINUS, &[value, syntax[0]], span);
                let bind = terms.compound(self.atoms.intern("$bind"), &[pair], span);
                terms.qualified(Atom::MODELS, bind)
            }
        };
        evaluations.push(terms.compound(Atom::SILENT, &[goal], span));
        value
    }
}
