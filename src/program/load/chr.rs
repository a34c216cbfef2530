//! Constraint Handling Rules. They are not compiled: a constraint may bind its arguments at any later time, and the
//! goals of any rule may run at any time, with its variables bound to anything.

use super::rule::conjoin;
use crate::program::Program;
use crate::syntax::{Arguments, Atom, ReadTerm, Span, TermId};

/// The one clause that stands for a constraint, declared as `leq/2` or as `leq(+int, ?)`.
pub fn constraint(program: &mut Program, declared: TermId, span: Span) -> Option<ReadTerm> {
    let declared = if let ("#", &[plain, _]) = program.parts(declared) { plain } else { declared };
    let (_, name, arity) =
        program.indicated(Atom::USER, declared).or_else(|| program.head_key(Atom::USER, declared))?;
    let (terms, atoms) = program.terms_mut();
    let arguments: Arguments = (0..arity).map(|number| terms.variable(number)).collect();
    let head = terms.callable(name, &arguments, span);
    let body = terms.compound(atoms.intern("$constraint"), &[head], span);
    let body = terms.qualified(Atom::MODELS, body);
    let term = terms.compound(Atom::NECK, &[head, body], span);
    Some(ReadTerm { term, variable_count: arity, named_variables: Vec::new(), span })
}

/// If the term is a rule, a goal that leaves its guard and body to run later.
pub fn rule_goal(program: &mut Program, module: Atom, mut rule: TermId) -> Option<TermId> {
    while let ("@", &[_, inner]) | ("pragma", &[inner, _]) = program.parts(rule) {
        rule = inner;
    }
    let ("<=>" | "==>", &[_, right]) = program.parts(rule) else { return None };
    let (guard, body) =
        if let ("|", &[guard, body]) = program.parts(right) { (Some(guard), body) } else { (None, right) };
    let (span, (terms, atoms)) = (program.terms.span(rule), program.terms_mut());
    let goal = conjoin(terms, guard, Some(body))?;
    let goal = terms.qualified(module, goal);
    let later = terms.compound(atoms.intern("$call_later"), &[goal], span);
    Some(terms.qualified(Atom::MODELS, later))
}
