//! The summaries that were offered, by the source files that they stand in for.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::LoadError;
use super::disk::{Disk, identity};
use crate::program::summary::{Summary, dialect_name, digest};
use crate::syntax::Dialect;

pub struct Offer {
    pub path: PathBuf,
    pub summary: Summary,
    /// The identity of each of its files.
    sources: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Shelf {
    /// By the identity of the module's own file, so that the order of the offers does not count.
    offers: BTreeMap<PathBuf, Offer>,
}

impl Offer {
    pub fn error(&self, cause: impl Into<String>) -> LoadError {
        LoadError::BadSummary { path: self.path.clone(), cause: cause.into() }
    }

    /// Each file's identity, and the text that stands in for it.
    pub fn texts(&self) -> impl Iterator<Item = (&PathBuf, &String)> {
        self.sources.iter().zip(self.summary.files.iter().map(|file| &file.text))
    }

    /// Whether it was made of the sources as they now are, where they still exist.
    pub fn check(&self, disk: &Disk<'_>, dialect: Dialect) -> Result<(), LoadError> {
        if self.summary.dialect != dialect_name(dialect) {
            let (made, given) = (&self.summary.dialect, dialect_name(dialect));
            return Err(self.error(format!("it was made with --dialect {made}, and this run has {given}")));
        }
        for (source, file) in self.sources.iter().zip(&self.summary.files).filter(|(source, _)| disk.exists(source)) {
            if !disk.read_original(source).is_ok_and(|now| digest(&now.text) == file.digest) {
                return Err(self.error(format!("{} has changed since it was made; run `summarize` again", file.path)));
            }
        }
        Ok(())
    }
}

impl Shelf {
    pub fn read(disk: &Disk<'_>, given: &[PathBuf], unsummarised: Option<&Path>) -> Result<Shelf, LoadError> {
        let mut paths = Vec::new();
        for path in given {
            paths.extend(disk.summaries_at(path).map_err(|cause| LoadError::BadSummary { path: path.clone(), cause })?);
        }
        paths.sort();
        let mut shelf = Shelf::default();
        for path in paths {
            let summary = disk.read_utf_8(&path).and_then(|text| Summary::parse(&text));
            let summary = summary.map_err(|cause| LoadError::BadSummary { path: path.clone(), cause })?;
            let place = identity(&path);
            let directory = place.parent().unwrap_or(Path::new(""));
            let sources: Vec<_> = summary.files.iter().map(|file| identity(&directory.join(&file.path))).collect();
            let offer = Offer { path, summary, sources };
            match shelf.offers.get(&offer.sources[0]) {
                Some(other) if other.summary.to_text() == offer.summary.to_text() => {}
                Some(other) => {
                    return Err(offer.error(format!("{} is a summary of the same file", other.path.display())));
                }
                None => drop(shelf.offers.insert(offer.sources[0].clone(), offer)),
            }
        }
        unsummarised.and_then(|file| shelf.offers.remove(&identity(file)));
        Ok(shelf)
    }

    pub fn get(&self, source: &Path) -> Option<&Offer> {
        self.offers.get(source)
    }

    pub fn offers(&self) -> impl Iterator<Item = &Offer> {
        self.offers.values()
    }

    /// For a summary that was moved away from its source's place: the only absent source with this file name.
    pub fn stray(&self, disk: &Disk<'_>, name: &str) -> Option<PathBuf> {
        let wanted = Path::new(name).file_name();
        let is_named = |source: &&PathBuf| source.file_name() == wanted || source.file_stem() == wanted;
        let mut found = self.offers.keys().filter(is_named).filter(|source| !disk.exists(source));
        found.next().filter(|_| found.next().is_none()).cloned()
    }
}
