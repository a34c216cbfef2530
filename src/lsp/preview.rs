//! Diagnostics for an edit, ahead of the analysis of the whole program.

use lsp_types::Diagnostic;

use super::analysed::Job;
use super::diagnostics;
use crate::Options;
use crate::check::preview;
use crate::program::{Revision, Warning};
use crate::project::Project;
use crate::syntax::Source;

/// `None` if the edit is not one of clauses alone.
pub fn of(job: &Job) -> Option<Vec<Diagnostic>> {
    let (earlier, project) = (job.earlier.as_deref()?, Project::around(&job.document, &job.options.workspace).ok()?);
    let file = earlier.file(&job.document)?;
    let old = earlier.program.source(file);
    let source = Source::decode(old.name.clone(), job.texts[&job.document].as_bytes()).ok()?;
    let mut revision = Revision::of(&earlier.program, file, source)?;
    let options =
        Options { least_hazard: earlier.hazard, joins_states: false, ..job.options.analysis(&project.config) };
    let findings =
        preview(&mut revision, &earlier.findings, &options, &job.options.check(&project.config).ok()?).ok()?;
    let moved = |it: &Warning| Some(Warning { location: Some(revision.moved(it.location?)?), ..it.clone() });
    let warnings = Vec::from_iter(revision.program.warnings.iter().filter_map(moved));
    Some(diagnostics::of_file(&revision.program, &job.texts, (&warnings, &findings), revision.new.file))
}
