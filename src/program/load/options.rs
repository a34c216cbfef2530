//! What to load, and why that may be refused.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{error, fmt};

use crate::syntax::Dialect;

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// One program. The first supplies the default entries.
    pub files: Vec<PathBuf>,
    pub library_directories: Vec<PathBuf>,
    /// Such as `qsort(ground,free)`, `qsort/2` or `top`.
    pub entries: Vec<String>,
    pub goals: Vec<String>,
    pub dialect: Dialect,
    /// Texts that stand in for files, whether or not those exist.
    pub overlays: BTreeMap<PathBuf, String>,
}

impl LoadOptions {
    /// A program of one file that is not on disk.
    pub fn for_text(path: impl Into<PathBuf>, text: impl Into<String>) -> LoadOptions {
        let path = path.into();
        LoadOptions { files: vec![path.clone()], overlays: [(path, text.into())].into(), ..LoadOptions::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    /// A file or library directory that was asked for.
    Unreadable {
        path: PathBuf,
        cause: String,
    },
    BadEntry {
        text: String,
        cause: String,
    },
    BadGoal {
        text: String,
        cause: String,
    },
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LoadError::Unreadable { path, cause } => write!(out, "cannot read {}: {cause}", path.display()),
            LoadError::BadEntry { text, cause } => write!(out, "bad entry `{text}`: {cause}"),
            LoadError::BadGoal { text, cause } => write!(out, "bad goal `{text}`: {cause}"),
        }
    }
}

impl error::Error for LoadError {}
