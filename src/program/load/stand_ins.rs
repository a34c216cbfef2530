//! The summaries that were given, by the source files that they stand in for.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::options::LoadError;
use crate::paths::identity;
use crate::program::FileId;
use crate::program::summary::{Summary, digest};
use crate::syntax::Dialect;

pub struct SummaryFile {
    pub path: PathBuf,
    pub summary: Summary,
    /// The identity of each of its files.
    sources: Vec<PathBuf>,
}

#[derive(Default)]
pub struct StandIns {
    /// By the identity of the module's own file, so that the order in which they are given does not count.
    by_source: BTreeMap<PathBuf, SummaryFile>,
    /// The identity of each file that was read from its summary.
    taken: Vec<(PathBuf, FileId)>,
}

impl SummaryFile {
    pub fn error(&self, cause: impl Into<String>) -> LoadError {
        LoadError::BadSummary { path: self.path.clone(), cause: cause.into() }
    }

    /// Each file's identity, and the text that stands in for it.
    fn texts(&self) -> impl Iterator<Item = (&PathBuf, &String)> {
        self.sources.iter().zip(self.summary.files.iter().map(|file| &file.text))
    }

    /// Whether it was made of the sources as they now are, where they still exist.
    pub fn check(&self, disk: &Disk<'_>, dialect: Dialect) -> Result<(), LoadError> {
        if self.summary.dialect != dialect.name() {
            let (made, given) = (&self.summary.dialect, dialect.name());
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

impl StandIns {
    pub fn read(disk: &mut Disk<'_>, given: &[PathBuf], unsummarised: Option<&Path>) -> Result<StandIns, LoadError> {
        let mut paths = Vec::new();
        for path in given {
            paths.extend(disk.summaries_at(path).map_err(|cause| LoadError::BadSummary { path: path.clone(), cause })?);
        }
        paths.sort();
        let mut stand_ins = StandIns::default();
        for path in paths {
            let summary = disk.read_utf_8(&path).and_then(|text| Summary::parse(&text));
            let summary = summary.map_err(|cause| LoadError::BadSummary { path: path.clone(), cause })?;
            let place = identity(&path);
            let directory = place.parent().unwrap_or(Path::new(""));
            let sources: Vec<_> = summary.files.iter().map(|file| identity(&directory.join(&file.path))).collect();
            let file = SummaryFile { path, summary, sources };
            match stand_ins.by_source.get(&file.sources[0]) {
                Some(other) if other.summary.to_text() == file.summary.to_text() => {}
                Some(other) => {
                    return Err(file.error(format!("{} is a summary of the same file", other.path.display())));
                }
                None => drop(stand_ins.by_source.insert(file.sources[0].clone(), file)),
            }
        }
        unsummarised.and_then(|file| stand_ins.by_source.remove(&identity(file)));
        for (source, text) in stand_ins.by_source.values().flat_map(|file| file.texts().take(1)) {
            disk.stand_in(source.clone(), text.clone());
        }
        Ok(stand_ins)
    }

    /// Notes that `source` is about to be read as the file `id`, from its summary if it has one.
    pub fn take(&mut self, disk: &mut Disk<'_>, source: &Path, id: FileId) {
        let Some(file) = self.by_source.get(source) else { return };
        file.texts().for_each(|(source, text)| disk.stand_in(source.clone(), text.clone()));
        self.taken.push((source.to_owned(), id));
    }

    pub fn taken(&self) -> impl Iterator<Item = (&SummaryFile, FileId)> {
        self.taken.iter().map(|(source, id)| (&self.by_source[source], *id))
    }

    /// For a summary that was moved away from its source's place: the only absent source with this file name.
    pub fn moved(&self, disk: &Disk<'_>, name: &str) -> Option<PathBuf> {
        let wanted = Path::new(name).file_name();
        let is_named = |source: &&PathBuf| source.file_name() == wanted || source.file_stem() == wanted;
        let mut found = self.by_source.keys().filter(is_named).filter(|source| !disk.exists(source));
        found.next().filter(|_| found.next().is_none()).cloned()
    }
}
