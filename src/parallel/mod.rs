//! Independent and-parallelism: which goals of a conjunction may run at the same time.

mod conjunction;
mod effects;
mod groups;
mod json;
mod knowledge;
mod pairs;
mod rewrite;
mod swi;
#[cfg(test)]
mod tests;
mod text;

use rayon::prelude::*;

use crate::interpreter::Detail;
use crate::normaliser::Hazard;
use crate::program::{ClauseId, Program};
use crate::{Analysis, AnalysisError, Options, analyze};
use conjunction::Conjunctions;
use effects::Effects;
use groups::Group;
use knowledge::Knowledge;
use pairs::Pairs;

/// What may run in parallel in a program.
pub struct Parallelism<'p> {
    pub analysis: Analysis<'p>,
    /// The rules of the program's own files, in the order read.
    clauses: Vec<ClausePlan<'p>>,
    savings: Vec<Saving>,
}

struct ClausePlan<'p> {
    id: ClauseId,
    body: Conjunctions<'p>,
    pairs: Pairs,
    groups: Vec<Group>,
}

/// How many run-time checks the groups need, given one domain's states.
#[derive(serde::Serialize)]
struct Saving {
    domain: String,
    needed: usize,
    saved: usize,
}

impl<'p> Parallelism<'p> {
    pub fn of(program: &'p Program, options: &Options) -> Result<Self, AnalysisError> {
        let analysis = analyze(program, &Options { detail: Detail::Activations, ..options.clone() })?;
        let effects = Effects::of(program);
        let plan = |id: ClauseId| {
            let body = Conjunctions::of(program, id, &effects);
            let knowledge = Knowledge::of(&analysis, id, &body);
            let (pairs, groups) = (pairs::find(&body, &knowledge), groups::find(&body, &knowledge));
            ClausePlan { id, body, pairs, groups }
        };
        let rules = program.source_clauses().filter(|(_, it)| it.body.is_some() && program.is_shown(it.location.file));
        let clauses = rules.map(|(id, _)| plan(id)).collect();
        Ok(Parallelism { analysis, clauses, savings: Vec::new() })
    }

    /// Counts the checks that the same groups would need in each of these domains.
    pub fn compare_domains(&mut self, domains: &[&str], options: &Options) -> Result<(), AnalysisError> {
        let all = self.checks_given(None);
        let saving = |&domain: &&str| {
            let needed = if domain == self.analysis.domain || all == 0 {
                self.groups().map(|group| group.checks.len()).sum()
            } else {
                let options = Options { domain: domain.into(), detail: Detail::Activations, ..options.clone() };
                self.checks_given(Some(&analyze(self.analysis.program, &options)?))
            };
            Ok(Saving { domain: domain.into(), needed, saved: all.saturating_sub(needed) })
        };
        self.savings = domains.par_iter().map(saving).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// With no analysis, only the first occurrences of variables are known.
    fn checks_given(&self, analysis: Option<&Analysis<'_>>) -> usize {
        let count = |plan: &ClausePlan<'_>| {
            let mut knowledge = match analysis {
                Some(analysis) => Knowledge::of(analysis, plan.id, &plan.body),
                None => Knowledge::of_text(&plan.body),
            };
            knowledge.hazard = self.analysis.outcome.assumptions.hazard;
            plan.groups.iter().map(|group| group.checks_given(&plan.body, &knowledge)).sum::<usize>()
        };
        self.clauses.iter().filter(|plan| !plan.groups.is_empty()).map(count).sum()
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.clauses.iter().flat_map(|plan| &plan.groups)
    }

    /// Why less is found than the sharing alone would allow.
    fn restriction(&self) -> Option<&'static str> {
        match self.analysis.outcome.assumptions.hazard {
            Hazard::None => None,
            Hazard::DelayedGoals | Hazard::GlobalVariables => Some(
                "The program may delay goals or use global variables, so a goal's variables must be ground or new.",
            ),
            Hazard::GroundMutation | Hazard::Mutation => {
                Some("The program may change terms in place, so no goals are grouped.")
            }
        }
    }
}
