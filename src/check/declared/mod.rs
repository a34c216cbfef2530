//! What a program declares of the calls to its predicates, in three notations.

mod directives;
mod pldoc;

use std::collections::BTreeMap;

use super::body::Callee;
use super::moment::Moment;
use super::text::Text;
use crate::program::{Location, PredicateId, Program};
use crate::syntax::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notation {
    PlDoc,
    Mode,
    Assertion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Bound,
    Ground,
    Unbound,
}

/// Each with its argument's position, from 0.
pub type Demands = Vec<(usize, Demand)>;

/// One way to call a predicate.
#[derive(Debug)]
pub struct Usage {
    pub location: Location,
    pub demands: Demands,
}

/// The usages of one predicate in one notation are alternatives.
pub struct Declared(BTreeMap<(PredicateId, Notation), Vec<Usage>>);

/// A demand that a call surely does not meet.
pub struct Breach<'a> {
    pub usage: &'a Usage,
    pub position: usize,
    pub demand: Demand,
    /// The argument, or the unbound variable in it.
    pub culprit: TermId,
}

impl Demand {
    pub fn as_str(self) -> &'static str {
        match self {
            Demand::Bound => "bound",
            Demand::Ground => "ground",
            Demand::Unbound => "unbound",
        }
    }

    /// The part of the argument that surely goes against the demand.
    pub fn culprit(self, moment: Moment<'_>, argument: TermId) -> Option<TermId> {
        match self {
            Demand::Bound => moment.unbound(argument),
            Demand::Ground => moment.unbound_part(argument),
            Demand::Unbound => moment.is_bound(argument).then_some(argument),
        }
    }

    pub fn is_met(self, moment: Moment<'_>, argument: TermId) -> bool {
        match self {
            Demand::Bound => moment.is_bound(argument),
            Demand::Ground => moment.is_ground(argument),
            Demand::Unbound => moment.unbound(argument).is_some(),
        }
    }
}

impl Declared {
    pub fn read(program: &Program, texts: &[Text]) -> Declared {
        let mut usages = BTreeMap::<_, Vec<_>>::new();
        let mut add = |predicate, notation, usage| usages.entry((predicate, notation)).or_default().push(usage);
        pldoc::read(program, texts, &mut add);
        directives::read(program, &mut add);
        Declared(usages)
    }

    /// The alternatives of each notation that speaks of the callee.
    pub fn of(&self, callee: Callee<'_>) -> impl Iterator<Item = &[Usage]> {
        let id = if let Callee::Predicate(id) = callee { Some(id) } else { None };
        let found = id.into_iter().flat_map(|id| self.0.range((id, Notation::PlDoc)..=(id, Notation::Assertion)));
        found.map(|(_, usages)| &usages[..])
    }

    /// A breach of each alternative, if the call surely breaks them all.
    pub fn broken_at(&self, program: &Program, moment: Moment<'_>) -> Option<Vec<Breach<'_>>> {
        let arguments = program.terms.arguments(moment.goal.term);
        self.of(moment.goal.callee).find_map(|usages| {
            let breaches = usages.iter().map(|usage| {
                usage.demands.iter().find_map(|&(position, demand)| {
                    let culprit =
                        demand.culprit(moment, arguments[position]).filter(|&term| !moment.is_hidden(term))?;
                    Some(Breach { usage, position, demand, culprit })
                })
            });
            breaches.collect()
        })
    }
}
