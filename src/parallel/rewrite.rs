//! Putting groups into the source's own text, which keeps its comments, operators and layout.

use super::ClausePlan;
use super::conjunction::{Member, comments_around_comma};
use super::groups::{Check, Group};
use crate::domains::Var;
use crate::program::Program;
use crate::syntax::Span;

/// A stretch of the source, and what takes its place.
pub type Edit = (Span, String);

/// The edits must not overlap.
pub fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.0);
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        result.extend([&text[copied..span.start as usize], &replacement]);
        copied = span.end as usize;
    }
    result + &text[copied..]
}

pub fn variable_name<'p>(program: &'p Program, plan: &ClausePlan<'_>, x: Var) -> &'p str {
    let clause = plan.body.clause;
    clause.named_index(x).map_or("_", |index| program.text(clause.named_variables[index as usize].1))
}

pub fn check_text(program: &Program, plan: &ClausePlan<'_>, check: Check) -> String {
    let name = |x| variable_name(program, plan, x);
    match check {
        Check::Ground(x) => format!("ground({})", name(x)),
        Check::Independent(x, y) => format!("indep({}, {})", name(x), name(y)),
    }
}

/// The pieces from which a group is written.
pub struct GroupText<'a> {
    span: Span,
    /// Starts a line at the column of the group's first goal.
    new_line: String,
    comments: Vec<&'a str>,
    pub checks: Vec<String>,
    /// A branch of several goals is in parentheses.
    pub branches: Vec<String>,
    pub goals: Vec<&'a str>,
}

impl<'a> GroupText<'a> {
    pub fn of(program: &'a Program, plan: &ClausePlan<'_>, group: &Group) -> Self {
        let source = program.source(plan.body.clause.location.file);
        let members = group.members(&plan.body);
        let span = Span { start: members[0].span.start, end: members[members.len() - 1].span.end };
        let line = source.text[..span.start as usize].rsplit('\n').next().unwrap_or_default();
        let indent = line.chars().take(80).map(|character| if character == '\t' { '\t' } else { ' ' });
        let gap = |pair: &[Member]| source.slice(Span { start: pair[0].span.end, end: pair[1].span.start });
        let goals = |members: &[Member]| members.iter().map(|member| source.slice(member.span)).collect::<Vec<_>>();
        let branch = |members: &[Member]| match goals(members)[..] {
            [only] => only.to_owned(),
            ref several => format!("({})", several.join(", ")),
        };
        GroupText {
            span,
            new_line: ['\n'].into_iter().chain(indent).collect(),
            comments: members.windows(2).map(gap).filter_map(comments_around_comma).flatten().collect(),
            checks: group.checks.iter().map(|&check| check_text(program, plan, check)).collect(),
            branches: group.branches(&plan.body).map(branch).collect(),
            goals: goals(members),
        }
    }

    /// The comments that stood between the goals come first.
    pub fn replaced_by(&self, lines: &[String]) -> Edit {
        let lines: Vec<&str> = self.comments.iter().copied().chain(lines.iter().map(String::as_str)).collect();
        (self.span, lines.join(&self.new_line))
    }
}
