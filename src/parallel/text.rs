//! The program with its `&` groups, and a summary in comments.

use std::fmt::Write;

use super::rewrite::{Edit, GroupText, apply, variable_name};
use super::{ClausePlan, Parallelism};
use crate::syntax::Span;

/// A clause's comment lists this many pairs. The JSON has all.
const MOST_PAIRS: usize = 24;

impl Parallelism<'_> {
    pub fn to_text(&self) -> String {
        let program = self.analysis.program;
        let mut text = String::new();
        for (id, file) in program.files.iter_enumerated().filter(|&(id, _)| program.is_shown(id)) {
            let plans = self.clauses.iter().filter(|plan| plan.body.clause.location.file == id);
            // A file that is included twice has each clause twice.
            let mut plans: Vec<_> = plans.collect();
            plans.sort_by_key(|plan| plan.body.clause.location);
            let once = plans.chunk_by(|a, b| a.body.clause.location == b.body.clause.location);
            let edits = once.filter(|same| same.len() == 1).flat_map(|same| self.edits(same[0])).collect();
            let name = file.source.name.escape_debug();
            let _ = writeln!(text, "% {name}\n\n{}\n", apply(&file.source.text, edits).trim_end());
        }
        text + &self.summary()
    }

    fn edits(&self, plan: &ClausePlan<'_>) -> Vec<Edit> {
        let program = self.analysis.program;
        let start = plan.body.clause.location.span.start;
        let mut edits = vec![(Span { start, end: start }, self.remarks(plan))];
        for group in &plan.groups {
            let text = GroupText::of(program, plan, group);
            let mut lines =
                Vec::from_iter((!text.checks.is_empty()).then(|| format!("(   {}", text.checks.join(", "))));
            for (index, branch) in text.branches.iter().enumerate() {
                let lead = match index {
                    0 if text.checks.is_empty() => "(",
                    0 => "=>",
                    _ => "&",
                };
                let remark = group.determinism.as_ref().map(|all| format!("  % {}", all[index].as_str()));
                lines.push(format!("{lead:4}{branch}{}", remark.unwrap_or_default()));
            }
            lines.push(")".into());
            edits.push(text.replaced_by(&lines));
        }
        edits
    }

    fn remarks(&self, plan: &ClausePlan<'_>) -> String {
        let (pairs, mut text) = (&plan.pairs, String::new());
        if !pairs.independent.is_empty() {
            text += "% independent goals:";
            pairs.independent.iter().take(MOST_PAIRS).for_each(|[a, b]| text += &format!(" {a}-{b}"));
            if pairs.independent.len() > MOST_PAIRS {
                let _ = write!(text, " and {} more", pairs.independent.len() - MOST_PAIRS);
            }
            text.push('\n');
        }
        for ([first, second], variables) in pairs.left_free.iter().take(MOST_PAIRS) {
            let names: Vec<_> = variables.iter().map(|x| variable_name(self.analysis.program, plan, x)).collect();
            let names = names.join(", ");
            let _ = writeln!(text, "% goals {first} and {second} share only {names}, which goal {first} leaves free");
        }
        text
    }

    fn summary(&self) -> String {
        let pairs: usize = self.clauses.iter().map(|plan| plan.pairs.independent.len()).sum();
        let left_free: usize = self.clauses.iter().map(|plan| plan.pairs.left_free.len()).sum();
        let conditional = self.groups().filter(|group| !group.checks.is_empty()).count();
        let entries: Vec<_> = self.analysis.program.entries().map(|entry| entry.replace('\n', " ")).collect();
        let mut lines = vec![
            format!("Domain: {}. Entries: {}.", self.analysis.domain, entries.join(", ")),
            format!(
                "Independent pairs of goals: {pairs}. Pairs that share only what the first leaves free: {left_free}."
            ),
            format!("Groups: {}, of which {conditional} with run-time checks.", self.groups().count()),
        ];
        let sure = self.groups().filter(|group| !group.is_speculative()).count();
        lines.extend(
            (sure > 0).then(|| format!("Groups that waste no work, since only their last branch can fail: {sure}.")),
        );
        lines.extend(self.restriction().map(String::from));
        let all = self.checks_given(None);
        if all > 0 && !self.savings.is_empty() {
            lines.extend([String::new(), format!("{:12}{:>7}{:>7}", "checks with", "needed", "saved")]);
            lines.push(format!("{:12}{all:7}{:7}", "no analysis", 0));
            lines.extend(self.savings.iter().map(|it| format!("{:12}{:7}{:7}", it.domain, it.needed, it.saved)));
        }
        lines.iter().map(|line| format!("% {line}").trim_end().to_owned() + "\n").collect()
    }
}
