//! The JSON report of `parallel`.

use serde_json::{Value, json};

use super::groups::Group;
use super::rewrite::{check_text, variable_name};
use super::{ClausePlan, Parallelism};
use crate::program::Program;
use crate::report::json::{heading, merged, warnings};

impl Parallelism<'_> {
    pub fn json(&self) -> Value {
        let own = json!({
            "restriction": self.restriction(),
            "clauses": self.clauses.iter().map(|plan| clause(self.analysis.program, plan)).collect::<Value>(),
            "checks_without_analysis": self.checks_given(None),
            "savings": self.savings,
            "warnings": warnings(std::slice::from_ref(&self.analysis)),
        });
        merged([heading(std::slice::from_ref(&self.analysis)), own])
    }
}

fn clause(program: &Program, plan: &ClausePlan<'_>) -> Value {
    let left_free = plan.pairs.left_free.iter().map(|(goals, variables)| {
        json!({ "goals": goals, "variables": variables.iter().map(|x| variable_name(program, plan, x)).collect::<Value>() })
    });
    let group = |group: &Group| {
        let branches =
            group.branches(&plan.body).map(|it| it.iter().filter_map(|member| member.goal).collect::<Value>());
        let checks = group.checks.iter().map(|&check| check_text(program, plan, check));
        let determinism = group.determinism.as_ref().map(|all| Vec::from_iter(all.iter().map(|it| it.as_str())));
        json!({
            "branches": branches.collect::<Value>(),
            "checks": checks.collect::<Value>(),
            "determinism": determinism,
            "speculative": group.is_speculative(),
        })
    };
    let (file, line, _) = program.position(plan.body.clause.location);
    json!({
        "file": file,
        "line": line,
        "predicate": program.indicator(plan.body.clause.predicate),
        "independent": plan.pairs.independent,
        "left_free": left_free.collect::<Value>(),
        "groups": plan.groups.iter().map(group).collect::<Value>(),
    })
}
