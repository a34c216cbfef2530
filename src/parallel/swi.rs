//! The program with its groups, for SWI-Prolog to run on threads.

use super::rewrite::{Edit, GroupText, apply};
use super::{ClausePlan, Parallelism};
use crate::builtins::Role;
use crate::program::{Declaration, FileId};
use crate::syntax::Span;

const RUNTIME: &str = include_str!("runtime.pl");

impl Parallelism<'_> {
    /// The first file's text. The files that it loads stay as they are. An error says why there is none.
    pub fn to_swi(&self) -> Result<String, &'static str> {
        let program = self.analysis.program;
        let file = match program.roots[..] {
            _ if !program.complete => return Err("part of the program could not be read or expanded"),
            _ if program.expands() => return Err("the program rewrites its own source"),
            [file] => file,
            _ => return Err("it writes one file; name the one that loads the others"),
        };
        let text = &program.files[file].source.text;
        let plans = self.clauses.iter().filter(|plan| self.can_rewrite(plan, file));
        let mut edits: Vec<Edit> = plans.flat_map(|plan| self.forks(plan)).collect();
        let start = if text.starts_with("#!") { text.find('\n').map_or(text.len(), |end| end + 1) as u32 } else { 0 };
        if !edits.is_empty() {
            let end = self.declarations(file, "module").next().map_or(start, |module| module.location.span.end);
            edits.push((Span { start: end, end }, format!("\n{RUNTIME}\n")));
        }
        // We write UTF-8, whatever was read.
        if !text.is_ascii() {
            edits.insert(0, (Span { start, end: start }, ":- encoding(utf8).\n".into()));
            let declared = self.declarations(file, "encoding").flat_map(|it| program.terms.arguments(it.term));
            edits.extend(declared.map(|&name| (program.terms.span(name), "utf8".into())));
        }
        Ok(apply(text, edits))
    }

    fn declarations(&self, file: FileId, name: &str) -> impl Iterator<Item = &Declaration> {
        let program = self.analysis.program;
        program.declarations.iter().filter(move |it| it.location.file == file && program.parts(it.term).0 == name)
    }

    /// A clause that the program may look at keeps its body.
    fn can_rewrite(&self, plan: &ClausePlan<'_>, file: FileId) -> bool {
        let program = self.analysis.program;
        let clause = plan.body.clause;
        let (predicate, survey) = (&program.predicates[clause.predicate], program.entries.survey(program));
        let is_inspected = survey.uses_unknown_clause(Role::Inspected)
            || survey.uses(Role::Inspected, predicate.name, predicate.arity).next().is_some();
        let is_plain = !predicate.dynamic && !predicate.transparent && !is_inspected;
        is_plain && clause.location.file == file && clause.module == program.files[file].module
    }

    /// The goals stay in the clause too, so that they cost no meta-call while all threads are busy.
    fn forks<'a>(&'a self, plan: &'a ClausePlan<'_>) -> impl Iterator<Item = Edit> {
        plan.groups.iter().map(|group| {
            let text = GroupText::of(self.analysis.program, plan, group);
            let checks: String = text.checks.iter().map(|check| format!(", ground_share:{check}")).collect();
            let branches = text.branches.iter().cloned().rev();
            let fork = branches.reduce(|rest, first| format!("ground_share_parallel({first}, {rest})"));
            text.replaced_by(&[
                format!("(   ground_share:ready{checks}"),
                format!("->  {}", fork.unwrap_or_default()),
                format!(";   {}", text.goals.join(", ")),
                ")".into(),
            ])
        })
    }
}
