//! One analysis of the program that a document belongs to.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::ServerOptions;
use super::places::Lines;
use crate::cancellation::Token;
use crate::check::{Finding, check};
use crate::interpreter::Outcome;
use crate::normaliser::Hazard;
use crate::program::{Clause, ClauseId, FileId, Origin};
use crate::project::{Project, Purpose};
use crate::shape::Shapes;
use crate::{LoadError, LoadOptions, Program};

pub struct Job {
    pub document: PathBuf,
    pub uri: String,
    /// The open documents.
    pub texts: BTreeMap<PathBuf, String>,
    pub options: Arc<ServerOptions>,
    /// An edit cancels it.
    pub token: Token,
    /// For a [preview](super::preview), the document's last analysis.
    pub earlier: Option<Arc<Checked>>,
}

/// An analysis with fewer evaluations and clauses than these takes about as long as the pause after a keystroke.
const FEWEST_EVALUATIONS_IF_SLOW: u64 = 3000;
const FEWEST_CLAUSES_IF_SLOW: usize = 5000;

/// The part of an analysis that the next one may look at, on its own thread.
pub struct Checked {
    pub program: Program,
    pub findings: Vec<Finding>,
    pub hazard: Hazard,
}

impl Checked {
    pub fn file(&self, path: &Path) -> Option<FileId> {
        file_of(&self.program, path)
    }
}

impl Deref for Analysed {
    type Target = Checked;
    fn deref(&self) -> &Checked {
        &self.checked
    }
}

pub struct Analysed {
    pub checked: Arc<Checked>,
    pub outcome: Outcome,
    /// It keeps what each question has found.
    pub shapes: RefCell<Shapes>,

    /// The open documents, as they were.
    pub texts: BTreeMap<PathBuf, String>,
    /// It is the program that the options name, and serves for each of its files.
    pub is_main: bool,
    /// Why an entry or goal of the options was left out.
    pub refusals: Vec<String>,
}

impl Analysed {
    pub fn of(job: &Job) -> Result<Analysed, String> {
        let (options, project) = (&job.options, Project::around(&job.document, &job.options.workspace)?);
        let mut load = LoadOptions { overlays: job.texts.clone(), is_revisable: true, ..options.loading(&project) };
        let mut refusals = Vec::new();
        let main = if load.files.is_empty() { None } else { Some(load_what_fits(&project, &mut load, &mut refusals)?) };
        if main.is_some() {
            (load.entries, load.goals) = (Vec::new(), Vec::new());
        }
        let main = main.filter(|program| file_of(program, &job.document).is_some());
        let is_main = main.is_some();
        load.files = vec![job.document.clone()];
        let program = main.map_or_else(|| load_what_fits(&project, &mut load, &mut refusals), Ok)?;
        let (findings, analysis) =
            check(&program, &options.analysis(&project.config), &options.check(&project.config)?)
                .map_err(|it| it.to_string())?;
        let (shapes, outcome) = (RefCell::new(Shapes::of(&analysis)), analysis.outcome);
        let checked = Arc::new(Checked { program, findings, hazard: outcome.assumptions.hazard });
        Ok(Analysed { checked, texts: job.texts.clone(), outcome, shapes, is_main, refusals })
    }

    /// Whether an edit is worth a preview.
    pub fn is_slow(&self) -> bool {
        self.outcome.evaluations >= FEWEST_EVALUATIONS_IF_SLOW || self.program.clauses.len() >= FEWEST_CLAUSES_IF_SLOW
    }

    pub fn lines(&self, file: FileId) -> Lines<'_> {
        Lines::of_file(&self.program.files[file], &self.texts)
    }

    pub fn clauses(&self, file: FileId) -> impl Iterator<Item = (ClauseId, &Clause)> + Clone {
        self.program.clauses.iter_enumerated().filter(move |(_, clause)| clause.location.file == file)
    }
}

/// An entry may name a predicate of another file, or one that is being typed.
fn load_what_fits(project: &Project, load: &mut LoadOptions, refusals: &mut Vec<String>) -> Result<Program, String> {
    loop {
        let error = match project.program(load, Purpose::Faults) {
            Ok(program) => return Ok(program),
            Err(error) => error,
        };
        let count = load.entries.len() + load.goals.len();
        match &error {
            LoadError::BadEntry { text, .. } => load.entries.retain(|entry| entry != text),
            LoadError::BadGoal { text, .. } => load.goals.retain(|goal| goal != text),
            _ => {}
        }
        if load.entries.len() + load.goals.len() == count {
            return Err(error.to_string());
        }
        refusals.push(error.to_string());
    }
}

fn file_of(program: &Program, path: &Path) -> Option<FileId> {
    program.files.position(|file| file.origin != Origin::Model && file.path == path)
}
