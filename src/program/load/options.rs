//! What to load, and why that may be refused.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::syntax::Dialect;

/// What to load. Start from the default or a constructor, and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// One program. The first supplies the default entries.
    pub files: Vec<PathBuf>,
    /// Where to look for `library(...)` sources.
    pub library_directories: Vec<PathBuf>,
    /// Such as `qsort(ground,free)`, `qsort/2` or `top`.
    pub entries: Vec<String>,
    /// Queries, such as `qsort([2,1], S)`.
    pub goals: Vec<String>,
    /// Whose syntax to read, where systems differ.
    pub dialect: Dialect,
    /// Summary files, or directories of them, to read in place of the sources that they were made of.
    pub summaries: Vec<PathBuf>,
    /// Texts that stand in for files, whether or not those exist.
    pub overlays: BTreeMap<PathBuf, String>,
    /// An entry or goal that does not fit the program is set aside rather than refused.
    pub(crate) requests_are_optional: bool,
}

impl LoadOptions {
    /// The program of these files.
    pub fn for_files(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> LoadOptions {
        LoadOptions { files: files.into_iter().map(Into::into).collect(), ..LoadOptions::default() }
    }

    /// A program of one file that is not on disk.
    pub fn for_text(path: impl Into<PathBuf>, text: impl Into<String>) -> LoadOptions {
        let path = path.into();
        LoadOptions { files: vec![path.clone()], overlays: [(path, text.into())].into(), ..LoadOptions::default() }
    }
}

/// Why there is no program. A fault in the source is not among these: it becomes a warning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A file or library directory that was asked for.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// As it was given.
        path: PathBuf,
        /// In words.
        cause: String,
    },
    /// It is damaged, out of date or of an unknown version.
    #[error("cannot use the summary {}: {cause}", path.display())]
    BadSummary {
        /// As it was given or found.
        path: PathBuf,
        /// In words.
        cause: String,
    },
    /// One of [`LoadOptions::entries`].
    #[error("bad entry `{text}`: {cause}")]
    BadEntry {
        /// As it was given.
        text: String,
        /// In words.
        cause: String,
    },
    /// One of [`LoadOptions::goals`].
    #[error("bad goal `{text}`: {cause}")]
    BadGoal {
        /// As it was given.
        text: String,
        /// In words.
        cause: String,
    },
}
