//! Reading a clause where an operator or a flag may or may not have been set.
//!
//! It is read in each way. Where the readings differ, as they do on `a-b-c` if `-` may have become
//! right-associative, the term keeps only its variables.

use super::scopes::Scopes;
use crate::program::Program;
use crate::syntax::{Arena, Atom, Node, Read, ReadTerm, Reader, SyntaxError, TermId};

/// Every combination of so many uncertain settings is tried. Of more, each is tried alone and then all together.
const MOST_SETTINGS: usize = 5;

pub fn next_term(reader: &mut Reader<'_>, scopes: &Scopes, module: Atom, program: &mut Program) -> Option<Read> {
    crate::cancellation::checkpoint();
    let (start, syntax, (terms, atoms)) = (reader.position(), scopes.syntax(module), program.terms_mut());
    let first = reader.next_term(syntax, terms, atoms)?;
    if scopes.undone.is_empty() {
        return Some(first);
    }
    let names: Vec<Atom> =
        first.as_ref().map_or_else(|error| error.names.clone(), |read| terms.names(read.term).collect());
    let settings: Vec<_> = scopes.undone.iter().filter(|setting| setting.may_affect(&names)).collect();
    let mut readings = Vec::from_iter(first.clone().ok());
    let count = settings.len().min(63);
    let subsets: Vec<u64> = match count {
        ..=MOST_SETTINGS => (1..1 << count).collect(),
        _ => (0..count).map(|bit| 1 << bit).chain([!0]).collect(),
    };
    for subset in subsets {
        let mut other = syntax.clone();
        settings.iter().enumerate().filter(|it| subset >> it.0.min(63) & 1 == 1).for_each(|it| it.1.apply(&mut other));
        readings.extend(reader.reread(start, &other, terms, atoms));
    }
    let Some((read, others)) = readings.split_first() else { return Some(first) };
    reader.seek(read.span.end as usize);
    let is_alike = |other: &&ReadTerm| (other.span, &other.named_variables) == (read.span, &read.named_variables);
    let common =
        others.iter().try_fold(read.term, |term, other| merged(terms, term, Some(other).filter(is_alike)?.term));
    let has_head = |&term: &TermId| {
        !is_opaque(terms, term)
            && !matches!(terms.functor(term), Some((Atom::NECK, &[head, ..])) if is_opaque(terms, head))
    };
    let term = common.filter(has_head);
    Some(term.map(|term| ReadTerm { term, ..read.clone() }).ok_or_else(|| SyntaxError {
        span: read.span,
        clause: read.span,
        message: "how this reads depends on an operator or a flag that may or may not be set".into(),
        head: names.iter().find(|&&name| !matches!(name, Atom::NECK | Atom::GRAMMAR_RULE)).map(|&name| (name, None)),
        names,
    }))
}

fn is_opaque(terms: &Arena, term: TermId) -> bool {
    matches!(terms.functor(term), Some((Atom::OPAQUE, _)))
}

/// A term that stands for both.
fn merged(terms: &mut Arena, one: TermId, other: TermId) -> Option<TermId> {
    match (terms.node(one), terms.node(other)) {
        (Node::Compound { name, arity, .. }, Node::Compound { name: same, arity: count, .. })
            if (name, arity) == (same, count) =>
        {
            let mut is_merged = true;
            let parts = terms.map_arguments(one, |terms, position, part| {
                let both = merged(terms, part, terms.arguments(other)[position]);
                is_merged &= both.is_some();
                both.unwrap_or(part)
            });
            if is_merged { Some(parts) } else { opaque(terms, one, other) }
        }
        (left, right) if left == right => Some(one),
        (Node::Var(_), _) | (_, Node::Var(_)) => None,
        _ => opaque(terms, one, other),
    }
}

fn opaque(terms: &mut Arena, one: TermId, other: TermId) -> Option<TermId> {
    let variables: Vec<TermId> = terms.subterms(one).filter(|&part| terms.as_variable(part).is_some()).collect();
    let has_same_variables = terms.variables(one).eq(terms.variables(other));
    has_same_variables.then(|| terms.compound(Atom::OPAQUE, &variables, terms.span(one)))
}
