//! One analysis of the program that a document belongs to.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::ServerOptions;
use super::places::Lines;
use crate::cancellation::Token;
use crate::check::{Finding, check};
use crate::interpreter::Outcome;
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
}

pub struct Analysed {
    pub program: Program,
    pub outcome: Outcome,
    pub findings: Vec<Finding>,
    /// It keeps what each question has found.
    pub shapes: RefCell<Shapes>,
    /// By file. A model has none.
    pub paths: Vec<Option<PathBuf>>,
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
        let mut load = LoadOptions { overlays: job.texts.clone(), ..options.loading(&project) };
        let mut refusals = Vec::new();
        let main = if load.files.is_empty() { None } else { Some(load_what_fits(&project, &mut load, &mut refusals)?) };
        if main.is_some() {
            (load.entries, load.goals) = (Vec::new(), Vec::new());
        }
        let main = main.filter(|program| paths(program).iter().flatten().any(|path| *path == job.document));
        let is_main = main.is_some();
        load.files = vec![job.document.clone()];
        let program = main.map_or_else(|| load_what_fits(&project, &mut load, &mut refusals), Ok)?;
        let (findings, analysis) =
            check(&program, &options.analysis(&project.config), &options.check(&project.config)?)
                .map_err(|it| it.to_string())?;
        let (shapes, outcome) = (RefCell::new(Shapes::of(&analysis)), analysis.outcome);
        Ok(Analysed {
            paths: paths(&program),
            texts: job.texts.clone(),
            program,
            outcome,
            shapes,
            findings,
            is_main,
            refusals,
        })
    }

    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.paths.iter().position(|own| own.as_deref() == Some(path)).map(FileId::new)
    }

    pub fn lines(&self, file: FileId) -> Lines<'_> {
        let (file, has_mark) = (&self.program.files[file], |text: &String| text.starts_with('\u{feff}'));
        let mut lines = Lines::of(&file.source.text);
        lines.lead = (self.texts.get(&file.path).is_some_and(has_mark) && !has_mark(&file.source.text)).into();
        lines
    }

    pub fn clauses(&self, file: FileId) -> impl Iterator<Item = (ClauseId, &Clause)> {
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

fn paths(program: &Program) -> Vec<Option<PathBuf>> {
    let files = program.files.iter();
    files.map(|file| (file.origin != Origin::Model).then(|| file.path.clone())).collect()
}
