//! The goals that a body's structure does not show: closures of predicates without a `meta_predicate` declaration, and
//! the rules that HTML terms name.

use ahash::HashMap;

use super::checker::Checker;
use super::site::Site;
use super::unit::Unit;
use crate::builtins::Role;
use crate::program::{Body, Callee, PredicateId};
use crate::syntax::TermId;

/// How many predicates a closure is followed through.
const DEPTH: usize = 4;

/// The predicates of library(http/html_write) that take HTML terms.
const WRITING_HTML: [&str; 4] = ["html", "page", "reply_html_page", "html_post"];

/// By predicate, the positions that it calls, each with how many arguments it adds.
pub struct Closures(HashMap<PredicateId, Vec<(usize, u32)>>);

impl Closures {
    pub fn of(checker: &Checker<'_>) -> Closures {
        let (program, mut closures) = (checker.program, Closures(HashMap::default()));
        for _ in 0..DEPTH {
            let mut found = Vec::new();
            for unit in checker.own_units() {
                let Some(id) =
                    unit.clause.map(|it| it.1.predicate).filter(|&id| program.predicates[id].roles.is_empty())
                else {
                    continue;
                };
                // An interpreter has clauses for the goals that it does not hand to Prolog.
                let takes_any = |position| {
                    let mut heads = program.predicates[id].clauses.iter().map(|&it| program.clauses[it].head);
                    heads.all(|head| program.is_variable(program.terms.arguments(head)[position]))
                        && checker.units_of(id).all(|other| closures.only_hands_on(other, position))
                };
                let is_new =
                    |it: &(usize, u32)| closures.0.get(&id).is_none_or(|all| !all.iter().any(|known| known.0 == it.0));
                let called = closures.called_parameters(unit).into_iter().map(|it| (it.0, it.1)).filter(is_new);
                found.extend(
                    called.filter(|it| !program.predicates[id].transparent && takes_any(it.0)).map(|it| (id, it)),
                );
            }
            if found.is_empty() {
                break;
            }
            found.dedup();
            found.into_iter().for_each(|(id, it)| closures.0.entry(id).or_default().push(it));
        }
        closures
    }

    /// Each use of an argument of the head as a closure: its position, the arguments added, and the goal.
    pub fn called_parameters<'a>(&self, unit: &'a Unit<'a>) -> Vec<(usize, u32, Site<'a>)> {
        let terms = &unit.program.terms;
        let position = |term| {
            unit.head_arguments()
                .iter()
                .position(|&it| terms.as_variable(it).is_some() && terms.node(it) == terms.node(term))
        };
        let uses = unit.sites().flat_map(|site| self.called(site).into_iter().map(move |it| (it, site)));
        uses.filter_map(|((term, extra), site)| Some((position(term)?, extra, site))).collect()
    }

    /// The terms that the goal calls, each with how many arguments it adds.
    fn called(&self, site: Site<'_>) -> Vec<(TermId, u32)> {
        if site.callee == Callee::Unknown && site.written == site.term {
            return vec![(site.term, site.extra)];
        }
        let positions = site.predicate().and_then(|id| self.0.get(&id)).into_iter().flatten();
        positions.filter_map(|&(position, extra)| Some((*site.arguments().get(position)?, extra))).collect()
    }

    /// Whether the clause does nothing with that argument but call it, or pass it to its own predicate.
    fn only_hands_on(&self, unit: &Unit<'_>, position: usize) -> bool {
        let (terms, Some(variable)) = (&unit.program.terms, unit.parameter(position)) else { return false };
        let has_it = |term| terms.variables(term).any(|it| it == variable);
        unit.sites().all(|site| {
            let is_recursive = site.predicate() == unit.clause.map(|it| it.1.predicate);
            is_recursive || self.called(site).iter().any(|it| has_it(it.0)) || !site.data_arguments(terms).any(has_it)
        })
    }

    /// The bodies that are hidden in the goal's arguments.
    pub fn hidden_in(&self, site: Site<'_>) -> Vec<Body> {
        let (program, mut bodies) = (site.unit.program, Vec::new());
        // Without a declaration, a closure runs in its callee's module.
        if let Some(module) = site.predicate().map(|id| program.predicates[id].module) {
            bodies.extend(
                self.called(site).into_iter().map(|(term, extra)| program.lower(term, module, Role::Goal(extra))),
            );
        }
        let is_librarys = site.predicate().is_none_or(|id| program.text(program.predicates[id].module) == "html_write");
        if is_librarys && WRITING_HTML.contains(&program.parts(site.term).0) {
            let mut pending = site.arguments().to_vec();
            while let Some(term) = pending.pop() {
                match program.parts(term) {
                    ("\\", &[rule]) if !matches!(program.parts(rule).0, "" | "[|]" | "[]") => {
                        bodies.push(program.lower(rule, site.module, Role::Goal(2)))
                    }
                    // A format's arguments are data, and a qualifier changes the module.
                    ("-" | ":" | "\\", _) => {}
                    (_, parts) => pending.extend(parts),
                }
            }
        }
        bodies
    }
}
