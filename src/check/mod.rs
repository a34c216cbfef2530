//! Faults that the analysis proves. Each code is one file of [`rules`]; the other modules are what those share.

mod blame;
mod calls;
mod checker;
mod declared;
mod finding;
pub mod formats;
mod merge;
mod rules;
mod silence;
mod site;
mod state;
#[cfg(test)]
mod tests;
mod unavoidable;
mod unifier;
mod unseen;

use std::time::Instant;

pub use finding::{Finding, Rule, Step};
pub use merge::{Found, merged};
pub use rules::RULES;

use crate::interpreter::Detail;
use crate::{Analysis, AnalysisError, Options, Program, analyze};
use checker::Checker;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Also report what could not be ruled out.
    pub possible: bool,
    /// The codes that are not reported.
    pub allowed: Vec<String>,
}

type Checked<'p> = (Vec<Finding>, Analysis<'p>);

/// The findings in the order of the source, and the analysis from the program's entries.
pub fn check<'p>(program: &'p Program, options: &Options, settings: &Settings) -> Result<Checked<'p>, AnalysisError> {
    let (start, analysis) =
        (Instant::now(), analyze(program, &Options { detail: Detail::Activations, ..options.clone() })?);
    let checker = Checker::new(program, &analysis.outcome, settings);
    let mut findings = Vec::new();
    rules::instantiation_error::find(&checker, &mut findings);
    rules::mode_violation::find(&checker, &mut findings);
    rules::occurs_check::find(&checker, &mut findings);
    rules::undefined_predicate::find(&checker, &mut findings);
    rules::unreachable::find(&checker, &mut findings);
    let suspects = rules::always_fails::suspects(&checker, &mut findings);
    let silenced = silence::Silenced::by_comments(program);
    findings.extend(rules::always_fails::confirm(program, options, suspects)?);

    // The text may then not be what runs.
    findings.iter_mut().for_each(|finding| finding.is_proved &= !program.may_be_misread);
    findings.retain(|finding| {
        (finding.is_proved || settings.possible)
            && !settings.allowed.iter().any(|code| code == finding.rule.code)
            && !silenced.covers(finding)
            && program.concerns(Some(finding.location))
    });
    // A file that is read twice has two ids.
    let place = |f: &Finding| (&program.files[f.location.file].source.name, f.location.span, f.rule.code);
    findings.sort_by_key(|finding| (place(finding), !finding.is_proved));
    findings.dedup_by(|later, first| place(later) == place(first));
    findings.sort_by_key(|finding| finding.location);
    Ok((findings, Analysis { elapsed: start.elapsed(), ..analysis }))
}
