//! Terms that are changed in place. A written term is known by its functor, and any other by where it is built.

use indexmap::{IndexMap, IndexSet};

use super::builder::{Builder, Watcher};
use super::constraint::{Freshness, Rule};
use super::graph::WANTED;
use super::spread::Cause;
use super::token::*;
use crate::normaliser::{Mutated, Site};
use crate::program::{PredicateId, is_control};
use crate::syntax::Atom;

/// Which terms are changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Changed {
    Written(Functor),
    /// Those that have the fields of this one, whatever their names.
    Built(Fields),
    AllBuilt,
    All,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Change {
    changed: Changed,
    /// Only those that the installed library builds.
    is_librarys: bool,
    position: Option<u32>,
}

#[derive(Default)]
pub struct Changes {
    /// With the new values.
    all: IndexMap<Change, Vertex, ahash::RandomState>,
    /// By change, how many tokens and how many unifications it has been applied to.
    progress: Vec<(usize, usize)>,
    pub mutated: Mutated,
    /// The goals that change a term which has been lost track of, and so may be any.
    pub lost: IndexSet<Site, ahash::RandomState>,
    /// A term that holds goals gets another goal.
    pub makes_goals: bool,
    /// The new values of the terms that hold goals.
    goal_values: Vec<Vertex>,
}

impl Builder<'_> {
    pub(super) fn mutate(&mut self, term: Vertex, position: Option<u32>, value: Vertex) {
        let by_library = self.frame.values.graph.is_in_library;
        self.spread.causes.extend((!by_library).then_some(Cause::Volatile(value)));
        self.watch(term, Watcher::Change(position, value, self.site), WANTED);
    }

    pub(super) fn change(&mut self, token: Token, position: Option<u32>, value: Vertex, site: Site) {
        let (by_library, promised) = (
            self.is_librarys(site),
            site.predicate(self.program).and_then(|id| self.program.predicates[id].promised_changes.as_ref()),
        );
        let (changed, is_librarys) = match self.frame.values.graph.kinds[token] {
            Kind::Compound(compound) => {
                let written = compound.functor().filter(|_| compound.is_written);
                (written.map_or(Changed::Built(compound.fields), Changed::Written), compound.is_librarys)
            }
            Kind::Lost if let Some(functors) = promised => {
                functors.iter().for_each(|&it| self.record_change(Changed::Written(it), false, position, value));
                (Changed::AllBuilt, by_library)
            }
            // A library is taken to change only its own terms, and those that are seen to get there.
            Kind::Lost => (Changed::All, by_library),
            Kind::Found => (Changed::AllBuilt, by_library),
            _ => return,
        };
        if changed == Changed::All && !is_librarys {
            self.changes.mutated.is_any = true;
            self.changes.lost.insert(site);
        }
        self.record_change(changed, is_librarys, position, value);
    }

    fn record_change(&mut self, changed: Changed, is_librarys: bool, position: Option<u32>, value: Vertex) {
        // One vertex has the values of all sites, or each site would be linked to each term.
        let (graph, position) =
            (&mut self.frame.values.graph, position.filter(|_| !matches!(changed, Changed::All | Changed::AllBuilt)));
        let values = *self
            .changes
            .all
            .entry(Change { changed, is_librarys, position })
            .or_insert_with(|| graph.vertex(Freshness::Dropped));
        graph.include(value, values);
    }

    /// Applies each change to the terms that have come up since the last time, and says whether there were any.
    pub(super) fn apply_changes(&mut self) -> bool {
        let (program, graph, changes) = (self.program, &mut self.frame.values.graph, &mut self.changes);
        let before = graph.constraints.len();
        changes.progress.resize(changes.all.len(), (0, 0));
        for ((&Change { changed, is_librarys, position }, &value), done) in
            changes.all.iter().zip(&mut changes.progress)
        {
            let mut functors = Vec::new();
            for token in (done.0..graph.kinds.len()).map(Token::new) {
                let Kind::Compound(compound) = graph.kinds[token] else { continue };
                let is_hit = match changed {
                    Changed::Written(functor) => compound.is_written && compound.functor() == Some(functor),
                    Changed::Built(fields) => compound.fields == fields,
                    Changed::AllBuilt => !compound.is_written,
                    Changed::All => true,
                };
                if is_hit && (compound.is_librarys || !is_librarys) {
                    self.spread.causes.push(Cause::Changes { value, home: compound.home });
                    self.spread.causes.extend(compound.fields(position).filter(|_| !is_librarys).map(Cause::Volatile));
                    compound.fields(position).for_each(|field| graph.include(value, field));
                    functors.extend(compound.functor().filter(|_| compound.is_written));
                }
            }
            let is_hit = |it: &&(Functor, Vertex, bool)| {
                (changed == Changed::All || changed == Changed::Written(it.0)) && (it.2 || !is_librarys)
            };
            for &(_, vertex, _) in self.frame.bound[done.1..].iter().filter(is_hit) {
                let home = graph.vertex(Freshness::Dropped);
                self.spread.causes.push(Cause::Changes { value, home });
                graph.constrain(home, Rule::Binds, vertex);
            }
            for (name, arity) in functors {
                let is_meta = |&id: &PredicateId| program.predicates[id].is_meta_predicate();
                let holds_goals = is_control(name, arity as usize)
                    || program.builtins_named(name).iter().any(|it| it.takes_code())
                    || program.predicates_named(name).iter().any(is_meta);
                changes.mutated.functors.insert((name, arity));
                if holds_goals && !is_librarys && !changes.goal_values.contains(&value) {
                    changes.goal_values.push(value);
                    graph.include(value, WANTED);
                }
            }
            *done = (graph.kinds.len(), self.frame.bound.len());
        }
        let names_goal = |&token: &Token| match graph.kinds[token] {
            Kind::Atom(Name::Is(name)) | Kind::Compound(Compound { name: Name::Is(name), .. }) => {
                !program.predicates_named(name).is_empty() || name == Atom::TRUE
            }
            _ => false,
        };
        changes.makes_goals = changes.goal_values.iter().any(|&value| graph.tokens(value).iter().any(names_goal));
        graph.constraints.len() > before
    }
}
