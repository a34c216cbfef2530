//! What `check` reports.

use crate::program::{Location, Program};
use crate::report::diagnostic::{Diagnostic, Severity};

/// A chain of calls that is longer is shown without its middle.
const LONGEST_CHAIN: usize = 8;

/// One code.
#[derive(Debug)]
pub struct Rule {
    pub code: &'static str,
    pub severity: Severity,
    pub summary: &'static str,
    /// Markdown, for the manual and for SARIF.
    pub explanation: &'static str,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    /// If not, it only could not be ruled out.
    pub is_proved: bool,
    pub location: Location,
    pub message: String,
    pub hint: Option<String>,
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
    pub(super) fn new(rule: &'static Rule, is_proved: bool, location: Location, message: String) -> Finding {
        Finding { rule, is_proved, location, message, hint: None, related: Vec::new(), chain: Vec::new() }
    }

    pub fn severity(&self) -> Severity {
        if self.is_proved { self.rule.severity } else { Severity::Note }
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        Diagnostic {
            code: Some(self.rule.code),
            location: Some(self.location),
            related: self.related.clone(),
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
