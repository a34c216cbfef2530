//! What to load, and why that may be refused.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::seen::Seen;
use crate::paths::normalised;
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
    /// Read the library of the SWI-Prolog that is installed, and its packs. `SWI_HOME_DIR` says where that is, or else
    /// `swipl` on the `PATH` does.
    pub reads_installed_library: bool,
    /// An entry or goal that does not fit the program is set aside rather than refused.
    pub(crate) requests_are_optional: bool,
    pub(crate) layout: Arc<Layout>,
    pub(crate) seen: Option<Arc<Seen>>,
    /// Files that lead to the first of `files`. They are read before it, and their results are not shown.
    pub(crate) setting: Vec<PathBuf>,
    /// Modules that are loaded after `files`, and imported nowhere. Each supplies default entries.
    pub(crate) companions: Vec<PathBuf>,
    /// The setting and every module supply default entries, as they would if each were named alone.
    pub(crate) enters_everywhere: bool,
    /// The program keeps what a [`Revision`](super::Revision) needs.
    pub(crate) is_revisable: bool,
}

/// What is known of the project around a program. All paths are identities.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The files below it are the user's own, however they are found.
    pub root: Option<PathBuf>,
    /// Its Prolog files, if it has been searched.
    pub files: Vec<PathBuf>,
    /// The `prolog` folder of each pack.
    pub packs: Vec<PathBuf>,
    /// The system that its files are written for, if enough of them show it.
    pub dialect: Option<Dialect>,
    /// Aliases that the configuration gives, and their directories.
    pub aliases: Vec<(String, PathBuf)>,
    /// The files that the configuration leaves out. If they are loaded, they are a library.
    pub excluded: Option<ignore::gitignore::Gitignore>,
}

impl Layout {
    pub fn owns(&self, path: &Path) -> bool {
        self.root.as_ref().is_some_and(|root| path.starts_with(root)) && !self.excludes(path)
    }

    pub fn excludes(&self, path: &Path) -> bool {
        let applies = self.excluded.as_ref().filter(|excluded| path.starts_with(excluded.path()));
        applies.is_some_and(|excluded| excluded.matched_path_or_any_parents(path, false).is_ignore())
    }

    /// The files whose path ends with `name`, which need not have its extension.
    pub fn ending_in(&self, name: &str) -> impl Iterator<Item = &PathBuf> {
        let name = normalised(Path::new(name));
        // Comparing paths by their components is slow, so most are ruled out by their bytes.
        let last = memchr::memmem::Finder::new(name.file_name().unwrap_or_default().as_encoded_bytes()).into_owned();
        let fits = move |file: &Path| name.file_name().is_some() && file.ends_with(&name);
        let near = self.files.iter().filter(move |file| last.find(file.as_os_str().as_encoded_bytes()).is_some());
        near.filter(move |file| fits(file) || fits(&file.with_extension("")))
    }

    /// The one file that `alias(name)` can mean, for an alias whose definition is not part of this program.
    pub fn guess(&self, alias: &str, name: &str) -> Option<&PathBuf> {
        [format!("{alias}/{name}"), name.to_owned()].iter().find_map(|name| {
            let mut found = self.ending_in(name);
            found.next().filter(|_| found.next().is_none())
        })
    }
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

impl LoadError {
    pub(crate) fn is_about(&self, file: &Path) -> bool {
        matches!(self, LoadError::Unreadable { path, .. } if path == file)
    }
}
