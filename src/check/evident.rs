//! The goals whose outcome the text of their clause settles.

use super::site::Site;
use super::unifier::{Side, Unifier};
use crate::syntax::{Atom, Node, TermId};

pub struct Outcome {
    pub succeeds: bool,
    /// Goes after "since".
    pub reason: String,
}

/// Of a type test or a comparison.
pub fn outcome(site: Site<'_>) -> Option<Outcome> {
    let terms = &site.unit.program.terms;
    let unbound =
        |succeeds, variable| Outcome { succeeds, reason: format!("nothing has bound {}", site.quote(variable)) };
    match site.call() {
        ("ground", &[term]) if let Some(new) = terms.subterms(term).find(|&it| site.is_new(it)) => {
            Some(unbound(false, new))
        }
        (name, &[term]) if site.is_new(term) => Some(unbound(holds_of_variable(name)?, term)),
        (name, &[term]) => {
            let value = if name == "ground" { term } else { site.value(term) };
            let reason = || match value == term {
                true => format!("{} is no variable", site.quote(term)),
                false => format!("{} is {} here", site.quote(term), site.quote(value)),
            };
            holds_of_term(site, name, value).map(|succeeds| Outcome { succeeds, reason: reason() })
        }
        (name, &[left, right]) if terms.are_same(left, right) && !terms.names(left).any(is_vague) => {
            let succeeds = match name {
                "==" | "=@=" | "@=<" | "@>=" => true,
                "\\==" | "\\=" | "\\=@=" | "@<" | "@>" => false,
                "<" | ">" | "=<" | ">=" if terms.as_variable(left).is_some() => name.len() == 2,
                _ => return None,
            };
            Some(Outcome { succeeds, reason: "both sides are the same".into() })
        }
        (name @ ("==" | "\\==" | "\\="), &[left, right]) => {
            let is_alone = |&(one, other): &(TermId, TermId)| {
                site.is_new(one) && terms.variables(other).all(|it| Some(it) != terms.as_variable(one))
            };
            match [(left, right), (right, left)].into_iter().find(is_alone) {
                Some((new, _)) => Some(unbound(name == "\\==", new)),
                None => clash(site, left, right, name != "=="),
            }
        }
        ("=", &[left, right]) => clash(site, left, right, false),
        _ => None,
    }
}

/// A dict does not show its keys.
fn is_vague(name: Atom) -> bool {
    name == Atom::OPAQUE
}

fn clash(site: Site<'_>, left: TermId, right: TermId, succeeds: bool) -> Option<Outcome> {
    let unifies = Unifier::new(&site.unit.program.terms).unify((left, Side::Caller), (right, Side::Caller));
    (!unifies).then(|| Outcome { succeeds, reason: "the two sides do not match".into() })
}

fn holds_of_variable(test: &str) -> Option<bool> {
    match test {
        "var" => Some(true),
        "nonvar" | "atom" | "atomic" | "number" | "integer" | "float" | "rational" | "string" | "compound"
        | "callable" | "is_list" | "is_dict" | "is_stream" | "attvar" => Some(false),
        _ => None,
    }
}

fn holds_of_term(site: Site<'_>, test: &str, term: TermId) -> Option<bool> {
    let terms = &site.unit.program.terms;
    let passed: &[&str] = match terms.node(term) {
        Node::Var(_) => return None,
        _ if matches!(test, "var" | "nonvar") => return Some(test == "nonvar"),
        _ if test == "ground" => return terms.is_ground(term).then_some(true),
        Node::Atom(name) if name != Atom::NIL => &["atom", "atomic", "callable"],
        Node::Integer(_) => &["integer", "number", "rational", "atomic"],
        Node::Compound { name, .. } if !is_vague(name) && name != Atom::CONS => &["compound", "callable"],
        _ => return None,
    };
    holds_of_variable(test).filter(|_| test != "is_stream").map(|_| passed.contains(&test))
}
