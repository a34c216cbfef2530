//! Finding and reading files, or the texts that stand in for them.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ahash::HashMap;

use super::options::{LoadError, LoadOptions};
use super::seen::Seen;
use crate::inputs;
use crate::paths::identity;
use crate::syntax::Source;

/// What is added to a name that a directive loads, in the order tried.
pub const EXTENSIONS: [&str; 4] = [".pl", ".prolog", ".pro", ""];

pub struct Disk<'a> {
    overlays: HashMap<PathBuf, &'a str>,
    /// By identity, what summaries hold in place of a source.
    stand_ins: HashMap<PathBuf, String>,
    /// The library directories, then their subfolders.
    libraries: Vec<PathBuf>,
    seen: Arc<Seen>,
}

impl<'a> Disk<'a> {
    pub fn new(options: &'a LoadOptions) -> Result<Disk<'a>, LoadError> {
        let overlays: HashMap<_, _> = options.overlays.iter().map(|(path, text)| (identity(path), &**text)).collect();
        let mut libraries = options.library_directories.clone();
        for directory in &options.library_directories {
            match subfolders(directory) {
                Ok(found) => libraries.extend(found),
                Err(_) if overlays.keys().any(|path| path.starts_with(identity(directory))) => {}
                Err(error) => return Err(LoadError::Unreadable { path: directory.clone(), cause: cause(&error) }),
            }
        }
        Ok(Disk { overlays, stand_ins: HashMap::default(), libraries, seen: options.seen.clone().unwrap_or_default() })
    }

    /// The source file that `name` means in `directory`, with or without an extension.
    pub fn find(&self, directory: &Path, name: &str) -> Option<PathBuf> {
        let mut paths = EXTENSIONS.iter().map(|it| directory.join(format!("{name}{it}")).components().collect());
        paths.find(|path: &PathBuf| self.exists(path) || self.stand_in_for(path).is_some())
    }

    fn stand_in_for(&self, path: &Path) -> Option<&String> {
        if self.stand_ins.is_empty() { None } else { self.stand_ins.get(&self.identity(path)) }
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.seen.are_files.get(path, || inputs::is_file(path)) || self.overlay(path).is_some()
    }

    pub fn identity(&self, path: &Path) -> PathBuf {
        self.seen.identities.get(path, || identity(path))
    }

    fn overlay(&self, path: &Path) -> Option<&'a str> {
        if self.overlays.is_empty() { None } else { self.overlays.get(&self.identity(path)).copied() }
    }

    pub fn stand_in(&mut self, identity: PathBuf, text: String) {
        self.stand_ins.insert(identity, text);
    }

    /// The path itself, or the `.summary` files of a directory.
    pub fn summaries_at(&self, path: &Path) -> Result<Vec<PathBuf>, String> {
        if !inputs::is_folder(path) {
            return Ok(vec![path.to_owned()]);
        }
        let entries = inputs::entries(path).map_err(|error| cause(&error))?.into_iter();
        let found: Vec<_> = entries.filter(|path| path.extension().is_some_and(|end| end == "summary")).collect();
        if found.is_empty() { Err("the directory has no .summary file".into()) } else { Ok(found) }
    }

    /// The file that `alias(name)` means.
    pub fn find_library(&self, alias: &str, name: &str) -> Option<PathBuf> {
        let search = |name: &str| self.libraries.iter().find_map(|directory| self.find(directory, name));
        if alias == "library" { search(name) } else { search(&format!("{alias}/{name}")).or_else(|| search(name)) }
    }

    /// The text of a file, or why there is none.
    pub fn read(&self, path: &Path) -> Result<Arc<Source>, String> {
        if let Some(text) = self.stand_in_for(path) {
            return Ok(Source::new(path.to_string_lossy(), text).into());
        }
        self.seen.sources.get(path, || self.read_original(path).map(Arc::new))
    }

    /// As [`Disk::read`], whatever summaries there are.
    pub fn read_original(&self, path: &Path) -> Result<Source, String> {
        Source::decode(path.to_string_lossy().into_owned(), &self.bytes(path)?).map_err(|error| error.message)
    }

    pub fn read_utf_8(&self, path: &Path) -> Result<String, String> {
        Ok(String::from_utf8_lossy(&self.bytes(path)?).into_owned())
    }

    fn bytes(&self, path: &Path) -> Result<Cow<'a, [u8]>, String> {
        Ok(match self.overlay(path) {
            Some(text) => Cow::Borrowed(text.as_bytes()),
            // One byte more than decoding accepts.
            None => {
                Cow::Owned(inputs::read_at_most(path, Source::MAX_BYTES as u64 + 1).map_err(|error| cause(&error))?)
            }
        })
    }
}

fn subfolders(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = inputs::entries(directory)?.into_iter();
    // SWI-Prolog keeps its imitations of other systems' libraries in dialect/.
    Ok(entries.filter(|path| inputs::is_folder(path) && !path.ends_with("dialect")).collect())
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or directory".into(),
        io::ErrorKind::IsADirectory => "it is a directory".into(),
        _ => error.to_string(),
    }
}
