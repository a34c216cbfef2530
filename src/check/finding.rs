//! What `check` reports.

use super::Fix;
use crate::program::{Location, Program};
use crate::report::diagnostic::{Diagnostic, Severity};

/// A chain of calls that is longer is shown without its middle.
const LONGEST_CHAIN: usize = 8;
/// The text shows so many related places, and JSON all.
const MOST_RELATED: usize = 3;

/// One code.
#[derive(Debug)]
pub struct Rule {
    pub code: &'static str,
    pub severity: Severity,
    pub summary: &'static str,
    /// Why it is bad, what to write instead, and when exactly it is reported. All are Markdown.
    pub harm: &'static str,
    pub remedy: &'static str,
    pub details: &'static str,
}

impl Rule {
    /// For `--explain`, the manual and SARIF.
    pub fn explanation(&self) -> String {
        format!("Why it is bad: {}\n\nWhat to write: {}\n\n{}", self.harm, self.remedy, self.details)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    Proved,
    /// It rests on a heuristic.
    Likely,
    /// Something points to it. Only `--possible` shows this and the next.
    Possible,
    /// Nothing points to it, but it is not ruled out. A file gets one note for all of a code.
    Unproved,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub certainty: Certainty,
    /// The most that it is. See [`Finding::severity`].
    pub(super) ceiling: Severity,
    /// Another program of the project that loads the file may disprove it, by defining or calling a predicate.
    pub(super) needs_agreement: bool,
    /// So may a file that is consulted beside its program, since it is about a predicate of `user`.
    pub(super) is_about_user: bool,
    pub location: Location,
    pub message: String,
    pub hint: Option<String>,
    /// Each of these mends it.
    pub fixes: Vec<Fix>,
    /// Such as the declaration that is broken.
    pub related: Vec<(Location, String)>,
    /// From an entry to the predicate that has the fault.
    pub chain: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// A predicate, or the text of a query.
    pub name: String,
    /// Where the step before calls it.
    pub call: Option<Location>,
}

impl Finding {
    pub(super) fn new(rule: &'static Rule, certainty: Certainty, location: Location, message: String) -> Finding {
        let (hint, fixes, related, chain, needs_agreement, is_about_user) = Default::default();
        Finding {
            rule,
            certainty,
            ceiling: rule.severity,
            needs_agreement,
            is_about_user,
            location,
            message,
            hint,
            fixes,
            related,
            chain,
        }
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> Finding {
        Finding { hint: Some(hint.into()), ..self }
    }

    pub(super) fn with_fixes(self, fixes: impl IntoIterator<Item = Fix>) -> Finding {
        Finding { fixes: fixes.into_iter().collect(), ..self }
    }

    pub(super) fn with_related(mut self, location: Location, message: impl Into<String>) -> Finding {
        self.related.push((location, message.into()));
        self
    }

    pub(super) fn with_severity(self, ceiling: Severity) -> Finding {
        Finding { ceiling, ..self }
    }

    pub fn is_proved(&self) -> bool {
        self.certainty == Certainty::Proved
    }

    /// Only what is proved can be an error.
    pub fn severity(&self) -> Severity {
        self.ceiling.max(match self.certainty {
            Certainty::Proved => Severity::Error,
            Certainty::Likely => Severity::Warning,
            Certainty::Possible | Certainty::Unproved => Severity::Note,
        })
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        Diagnostic {
            code: Some(self.rule.code),
            location: Some(self.location),
            related: self.related.iter().take(MOST_RELATED).cloned().collect(),
            notes: self.chain_text(program).into_iter().collect(),
            help: self.hint.clone(),
            ..Diagnostic::new(self.severity(), &self.message)
        }
    }

    fn chain_text(&self, program: &Program) -> Option<String> {
        let step = |step: &Step| {
            let Some(call) = step.call else { return step.name.clone() };
            let source = &program.files[call.file].source;
            match source.line(call.span.start) {
                line if call.file == self.location.file => format!("{} (line {line})", step.name),
                line => format!("{} ({}:{line})", step.name, source.name),
            }
        };
        let mut steps: Vec<String> = self.chain.iter().map(step).collect();
        if steps.len() > LONGEST_CHAIN {
            let middle = 2..steps.len() - (LONGEST_CHAIN - 3);
            steps.splice(middle.clone(), [format!("({} more)", middle.len())]);
        }
        (!steps.is_empty()).then(|| format!("reached from the entry {}", steps.join(" -> ")))
    }
}
