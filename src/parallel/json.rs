//! The JSON report of `parallel`.

use serde::Serialize;

use super::groups::Group;
use super::rewrite::{check_text, variable_name};
use super::{ClausePlan, Parallelism, Saving};
use crate::domains::VarSet;
use crate::report::json::JsonWarning;

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    domain: &'a str,
    complete: bool,
    entries: Vec<&'a str>,
    restriction: Option<&'a str>,
    clauses: Vec<JsonClause<'a>>,
    checks_without_analysis: usize,
    savings: &'a [Saving],
    warnings: Vec<JsonWarning<'a>>,
}

#[derive(Serialize)]
struct JsonClause<'a> {
    file: &'a str,
    line: u32,
    predicate: String,
    independent: &'a [[u32; 2]],
    left_free: Vec<LeftFree<'a>>,
    groups: Vec<JsonGroup>,
}

#[derive(Serialize)]
struct LeftFree<'a> {
    goals: [u32; 2],
    variables: Vec<&'a str>,
}

#[derive(Serialize)]
struct JsonGroup {
    branches: Vec<Vec<u32>>,
    checks: Vec<String>,
}

impl Parallelism<'_> {
    pub fn json(&self) -> impl Serialize {
        let program = self.analysis.program;
        Report {
            format: 1,
            domain: &self.analysis.domain,
            complete: program.complete,
            entries: program.entries().collect(),
            restriction: self.restriction(),
            clauses: self.clauses.iter().map(|plan| self.json_clause(plan)).collect(),
            checks_without_analysis: self.checks_given(None),
            savings: &self.savings,
            warnings: self.analysis.warnings().map(|warning| JsonWarning::of(program, warning)).collect(),
        }
    }

    fn json_clause<'a>(&'a self, plan: &'a ClausePlan<'_>) -> JsonClause<'a> {
        let (program, clause) = (self.analysis.program, plan.body.clause);
        let source = &program.files[clause.location.file].source;
        let left_free = |(goals, variables): &([u32; 2], VarSet)| LeftFree {
            goals: *goals,
            variables: variables.iter().map(|x| variable_name(program, plan, x)).collect(),
        };
        let group = |group: &Group| JsonGroup {
            branches: group
                .branches(&plan.body)
                .map(|it| it.iter().filter_map(|member| member.goal).collect())
                .collect(),
            checks: group.checks.iter().map(|&check| check_text(program, plan, check)).collect(),
        };
        JsonClause {
            file: &source.name,
            line: source.line(clause.location.span.start),
            predicate: program.indicator(clause.predicate),
            independent: &plan.pairs.independent,
            left_free: plan.pairs.left_free.iter().map(left_free).collect(),
            groups: plan.groups.iter().map(group).collect(),
        }
    }
}
