//! Independent and-parallelism: which goals of a conjunction may run at the same time.

mod conjunction;
mod effects;
mod groups;
mod json;
mod knowledge;
mod pairs;
mod rewrite;
mod survey;
mod swi;
#[cfg(test)]
mod tests;
mod text;

use rayon::prelude::*;

use crate::interpreter::Detail;
use crate::normaliser::Hazard;
use crate::program::{ClauseId, Origin, Program};
use crate::{Analysis, AnalysisError, Options, analyze};
use conjunction::Body;
use effects::Effects;
use groups::Group;
use knowledge::Knowledge;
use pairs::Pairs;
use survey::Survey;

/// What may run in parallel in a program.
pub struct Parallelism<'p> {
    pub analysis: Analysis<'p>,
    survey: Survey,
    /// The rules of the program's own files, in the order read.
    clauses: Vec<ClausePlan>,
    savings: Vec<Saving>,
}

struct ClausePlan {
    id: ClauseId,
    body: Body,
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
        let survey = Survey::of(program);
        let effects = Effects::of(program, &survey);
        let plan = |id: ClauseId| {
            let clause = program.clause(id);
            let is_own = program.file(clause.location.file).origin == Origin::Program;
            let body = Body::of(program, clause.body.filter(|_| is_own).map(|_| clause)?, &effects);
            let knowledge = Knowledge::of(&analysis, id, &body);
            let (pairs, groups) = (pairs::find(&body, &knowledge), groups::find(&body, &knowledge));
            Some(ClausePlan { id, body, pairs, groups })
        };
        let clauses = (0..program.clauses.len() as u32).map(ClauseId).filter_map(plan).collect();
        Ok(Parallelism { analysis, survey, clauses, savings: Vec::new() })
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
        let count = |plan: &ClausePlan| {
            let mut knowledge = match analysis {
                Some(analysis) => Knowledge::of(analysis, plan.id, &plan.body),
                None => Knowledge::of_text(&plan.body),
            };
            knowledge.hazard = self.analysis.outcome.hazard;
            plan.groups.iter().map(|group| group.checks_given(&plan.body, &knowledge)).sum::<usize>()
        };
        self.clauses.iter().filter(|plan| !plan.groups.is_empty()).map(count).sum()
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.clauses.iter().flat_map(|plan| &plan.groups)
    }

    /// Why less is found than the sharing alone would allow.
    fn restriction(&self) -> Option<&'static str> {
        match self.analysis.outcome.hazard {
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
