//! Which functors can flow to each variable goal, and which variables can hold a term that changes unseen.
//!
//! This is Besson and Jensen's class analysis with functors for classes, over the normaliser's code. It knows no domain and
//! no state, and runs only when the analysis meets something that it would help with.
//!
//! [`builder`] walks the procedures, and is extended by [`code`] for
//! instructions, [`builtins`], [`goals`] for variable goals and [`changes`] for `setarg/3`. [`scope`] has the variables of a
//! clause, and [`values`] and [`holdings`] what those hold. [`spread`] solves each [`constraint`] for [`marks`], and
//! [`graph`] for sets of [`token`]s.

mod builder;
mod builtins;
mod changes;
mod code;
mod constraint;
mod goals;
mod graph;
mod holdings;
mod marks;
mod scope;
mod spread;
mod token;
mod values;

use std::sync::Arc;

use crate::normaliser::{Assumptions, FlowUse, Flows, Mutated, Normaliser, Settings, Site};
use crate::program::{Entries, EntryKind, PredicateId, Program};

use builder::Builder;

/// After so many rounds in which more sites were confirmed, all are.
const MOST_ROUNDS: u32 = 4;

/// Where the flows do not tell, as far as they were worked out. A declaration helps there and nowhere else.
#[derive(Default)]
pub struct Gaps {
    /// The goals that change a term which may be any.
    pub changes: Vec<Site>,
    /// The predicates that run a goal which is not known.
    pub guessers: ahash::HashSet<PredicateId>,
    /// If any term may change, the goals that guess. The main analysis may then see no cost in them, or not get there.
    pub blinding: Vec<Site>,
}

/// Keeps its graph from one attempt of the main analysis to the next, since each only adds to what is known.
pub struct FlowAnalysis<'p> {
    program: &'p Program,
    entries: &'p Entries,
    builder: Option<Box<Builder<'p>>>,
    /// There are no flows to be had.
    has_given_up: bool,
    pub gaps: Gaps,
}

impl<'p> FlowAnalysis<'p> {
    /// It gives up at once if some of the code is left out or summed up, since terms may flow through that.
    pub fn new(program: &'p Program, entries: &'p Entries) -> Self {
        let stands_for_others =
            |kind: &EntryKind| matches!(*kind, EntryKind::Pattern { predicate, .. } if program.is_model(predicate));
        let is_whole = !program.skips_hidden && program.summaries.iter().all(|it| it.predicates.is_empty());
        let has_given_up = !is_whole || entries.all().any(|entry| stands_for_others(&entry.kind));
        FlowAnalysis { program, entries, builder: None, has_given_up, gaps: Gaps::default() }
    }

    /// Adds the flows to the assumptions, if those want them. `settings` are those of the code that they are for.
    pub fn supply(&mut self, settings: Settings, assumed: &mut Assumptions) {
        if !self.has_given_up && assumed.flow_use == FlowUse::Wanted && assumed.flows.is_none() {
            assumed.flows = self.flows(settings, assumed).map(Arc::new);
            self.has_given_up = assumed.flows.is_none();
        }
        if self.has_given_up {
            assumed.flow_use = FlowUse::GivenUp;
        }
    }

    /// Also notes in `assumed` what is asserted and what is changed. `None` if it gives up.
    fn flows(&mut self, settings: Settings, assumed: &mut Assumptions) -> Option<Flows> {
        // Both must follow the same closures, so that the same goals are left as variables.
        let Settings { reads_functors, trusts_meta_calls, .. } = settings;
        let settings = Settings {
            reads_functors,
            trusts_meta_calls,
            keeps_terms: true,
            is_for_flows: true,
            ..Settings::default()
        };
        let (mut asserted, mut mutated) = (assumed.asserted.clone(), Mutated::default());
        let mut earlier_work = 0;
        loop {
            let builder = self.builder.get_or_insert_with(|| {
                let assumptions =
                    Assumptions { asserted: asserted.clone(), mutated: mutated.clone(), ..Assumptions::default() };
                Box::new(Builder::new(Normaliser::new(self.program, self.entries, settings, assumptions)))
            });
            builder.asserted.append(&mut asserted);
            builder.frame.values.graph.earlier_work += std::mem::take(&mut earlier_work);
            builder.confirmed = (assumed.rounds < MOST_ROUNDS).then(|| assumed.confirmed.clone());
            let is_solved = builder.run();
            self.gaps = Gaps {
                changes: builder.changes.lost.iter().copied().collect(),
                guessers: builder.guessers(),
                blinding: builder.guessing_sites().filter(|_| builder.is_blind()).collect(),
            };
            if !is_solved {
                tracing::debug!(
                    vertices = builder.frame.values.graph.count(),
                    is_blind = builder.is_blind(),
                    "no flows"
                );
                self.builder = None;
                return None;
            } else if builder.is_consistent() {
                (assumed.asserted, assumed.mutated) =
                    (builder.asserted.clone(), builder.normaliser.assumptions().mutated.clone());
                return Some(builder.flows());
            }
            let Builder { asserted: all, changes, normaliser, frame, .. } = *self.builder.take()?;
            earlier_work = frame.values.graph.work();
            (asserted, mutated) = (all, normaliser.assumptions().mutated.clone());
            mutated.is_any |= changes.mutated.is_any;
            mutated.functors.extend(changes.mutated.functors);
        }
    }
}
