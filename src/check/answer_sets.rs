//! Answer set programs, such as those of s(CASP), are often kept in `.pl` files and can be read as Prolog. They do not run
//! as Prolog does: the order of goals is free, and a predicate without clauses is false.

use super::Finding;
use super::rules::singleton;
use crate::program::{Program, WarningCode};
use crate::syntax::{Atom, TermId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    None,
    /// It is no module, loads none of the project's, and has no cut. A small Prolog program looks the same.
    Weak,
    /// A head `-p(X)` or `not p(X)`, or a line like `#show p/1.`
    Sure,
}

/// Leaves such programs only their singletons, and says how many there are. A weak sign counts where many programs have a sure one.
pub fn set_aside(all: &mut [(&Program, Vec<Finding>)], signs: &[Sign]) -> usize {
    let least =
        if 4 * signs.iter().filter(|&&it| it == Sign::Sure).count() >= signs.len() { Sign::Weak } else { Sign::Sure };
    let found = all.iter_mut().zip(signs).filter(|it| *it.1 >= least);
    found.map(|((_, findings), _)| findings.retain(|it| it.rule.code == singleton::RULE.code)).count()
}

pub fn sign(program: &Program) -> Sign {
    let (root, terms) = (program.roots[0], &program.terms);
    let file = &program.files[root];
    let mut subterms = file.items.iter().flat_map(|it| terms.subterms(it.term));
    if file.module != Atom::USER
        || file.loads.iter().any(|&it| program.files[it].module != Atom::USER)
        || subterms.any(|it| terms.functor(it) == Some((Atom::CUT, &[])))
    {
        return Sign::None;
    }
    let is_negation =
        |term: TermId| matches!(program.parts(term), ("not" | "-", &[inner]) if terms.functor(inner).is_some());
    let mut heads = program.clauses.iter().filter(|it| it.location.file == root).map(|it| it.head);
    let has_pragma =
        program.warnings.iter().any(|it| it.code == WarningCode::SyntaxError)
            && file.source.text.lines().any(|line| {
                line.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with(char::is_lowercase))
            });
    if has_pragma || heads.any(is_negation) { Sign::Sure } else { Sign::Weak }
}
