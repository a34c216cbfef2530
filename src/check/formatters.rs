//! The places that hand a text and its arguments to `format/2`: at once, through the user's wrappers, or as a message line.

use ahash::HashMap;

use super::checker::Checker;
use super::site::Site;
use super::unit::Unit;
use crate::program::{Callee, PredicateId, Program};
use crate::syntax::TermId;

/// How many wrappers a text is followed through.
const DEPTH: usize = 4;

/// How sure it is that the text gets formatted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Way {
    /// Whenever the goal runs.
    Call,
    /// When a debug topic is on, a wrapper gets that far, or the message is printed.
    Later,
    /// The term only looks like a format and its arguments.
    Guessed,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub text: TermId,
    /// `None` if there are none.
    pub arguments: Option<TermId>,
    pub way: Way,
}

/// By wrapper, the positions of the text and of its arguments.
pub struct Formatters(HashMap<PredicateId, (usize, Option<usize>)>);

impl Formatters {
    pub fn of(checker: &Checker<'_>) -> Formatters {
        let mut formatters = Formatters(HashMap::default());
        for _ in 0..DEPTH {
            let found: Vec<_> = checker.own_units().filter_map(|unit| formatters.wrapper(unit)).collect();
            if found.is_empty() {
                break;
            }
            formatters.0.extend(found);
        }
        formatters
    }

    /// The clause's predicate, if it is new and the clause formats two of its arguments as they come.
    fn wrapper(&self, unit: &Unit<'_>) -> Option<(PredicateId, (usize, Option<usize>))> {
        let (program, id) = (unit.program, unit.clause?.1.predicate);
        let position = |site: Site<'_>, term| {
            let variable = program.terms.as_variable(term)?;
            let has_it = |it: Site<'_>| {
                it.data_arguments(&program.terms).any(|it| program.terms.variables(it).any(|it| it == variable))
            };
            let position =
                unit.head_arguments().iter().position(|&it| program.terms.as_variable(it) == Some(variable))?;
            let mut heads = program.predicates[id].clauses.iter().map(|&it| program.clauses[it].head);
            // A test before it, or another clause, may sort out what is no format.
            let is_untested = !unit.sites().any(|other| other.id < site.id && has_it(other))
                && heads.all(|head| program.is_variable(program.terms.arguments(head)[position]));
            is_untested.then_some(position)
        };
        let in_site = |site: Site<'_>| {
            self.uses(site).into_iter().filter(|it| it.way != Way::Guessed).find_map(
                |Use { text, arguments, .. }| {
                    let given = arguments.filter(|&it| program.word(it) != Some("[]"));
                    Some((position(site, text)?, given.map_or(Some(None), |it| position(site, it).map(Some))?))
                },
            )
        };
        let is_first = program.predicates[id].clauses[0] == unit.clause?.0;
        (!self.0.contains_key(&id) && is_first).then(|| Some((id, unit.sites().find_map(in_site)?)))?
    }

    pub fn uses(&self, site: Site<'_>) -> Vec<Use> {
        let (program, mut uses) = (site.unit.program, Vec::new());
        let (name, arguments) = program.parts(site.term);
        let is_outside = match site.callee {
            Callee::Predicate(id) => !program.has_own_clause(id),
            callee => callee != Callee::Unknown,
        };
        let positions = match (name, arguments.len() + site.extra as usize) {
            _ if !is_outside => site.predicate().and_then(|id| self.0.get(&id)).map(|&it| (it, Way::Later)),
            ("format", 1) => Some(((0, None), Way::Call)),
            ("format", 2) => Some(((0, Some(1)), Way::Call)),
            ("format" | "ansi_format" | "sformat", 3) => Some(((1, Some(2)), Way::Call)),
            ("debug", 3) => Some(((1, Some(2)), Way::Later)),
            _ => None,
        };
        if let Some(((text, list), way)) = positions.filter(|it| it.0.0.max(it.0.1.unwrap_or(0)) < arguments.len()) {
            uses.push(Use { text: arguments[text], arguments: list.map(|at| arguments[at]), way });
        }

        for argument in site.data_arguments(&program.terms) {
            let is_message = match (name, program.parts(argument).0) {
                ("print_message", "format") | ("print_message_lines", "[|]") => is_outside,
                ("=", "[|]") => is_message_rule(site.unit) && site.unit.is_added(arguments[0]),
                _ => false,
            };
            in_data(program, argument, is_message, &mut uses);
        }
        uses
    }
}

/// Whether it is a rule like `prolog:message//1`, whose terminals are lines.
fn is_message_rule(unit: &Unit<'_>) -> bool {
    unit.clause
        .is_some_and(|(_, clause)| unit.program.text(unit.program.predicates[clause.predicate].module) == "prolog")
}

/// Adds the lines and the `format/2` terms in a term.
fn in_data(program: &Program, term: TermId, is_message: bool, uses: &mut Vec<Use>) {
    let mut pending = vec![(term, if is_message { Way::Later } else { Way::Guessed })];
    while let Some((term, way)) = pending.pop() {
        let (name, parts) = program.parts(term);
        if let ("-" | "format", &[text, list]) | ("ansi", &[_, text, list]) = (name, parts) {
            uses.push(Use { text, arguments: Some(list), way });
        }
        pending.extend(parts.iter().map(|&part| (part, if name == "[|]" { way } else { Way::Guessed })));
    }
}
