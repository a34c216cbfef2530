//! Every look at the file system that a result depends on. While they are recorded, each leaves a fingerprint of what it
//! saw, so that a later run can tell whether it would see the same. `.clippy.toml` keeps other modules from going round this.

#![expect(clippy::disallowed_methods)]

use std::fs::{self, File};
use std::hash::Hash;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Look {
    /// Whether it is a file, a folder or not there.
    Kind,
    /// At most so many bytes.
    Contents(u64),
    Entries,
    RealPath,
    Link,
    /// The search of a project's folder, through at most so many files and folders.
    Walk(usize),
}

/// `None` where looking again need not see the same: at a pipe, or at a file that changed during the run.
type Fingerprint = Option<u128>;

#[derive(Default, Serialize, Deserialize)]
pub struct Inputs(ahash::HashMap<(Look, PathBuf), Fingerprint>);

static IS_RECORDING: AtomicBool = AtomicBool::new(false);
static RECORDED: Mutex<Option<Inputs>> = Mutex::new(None);

impl Inputs {
    /// Starts a new record, of all threads of the process.
    pub fn record() {
        IS_RECORDING.store(true, Ordering::Relaxed);
        Inputs::take();
    }

    /// All that has been recorded.
    pub fn take() -> Inputs {
        RECORDED.lock().expect("nothing panics under this lock").take().unwrap_or_default()
    }

    /// Looks at each again, which starts a new record. `walk` repeats a [`Look::Walk`].
    pub fn are_unchanged(&self, walk: impl Fn(&Path, usize)) -> bool {
        Inputs::record();
        for ((look, path), _) in self.0.iter().filter(|it| it.1.is_some()) {
            match *look {
                Look::Kind => _ = kind(path),
                // To open a pipe would take its contents, or wait.
                Look::Contents(_) if kind(path) == Kind::Other => return false,
                Look::Contents(limit) => _ = read_at_most(path, limit),
                Look::Entries => _ = entries(path),
                Look::RealPath => _ = real_path(path),
                Look::Link => _ = link(path),
                Look::Walk(most) => walk(path, most),
            }
        }
        let now = Inputs::take();
        self.0.iter().all(|(input, then)| then.is_some() && now.0.get(input) == Some(then))
    }
}

pub fn note(look: Look, path: &Path, seen: Option<&impl Hash>) {
    if IS_RECORDING.load(Ordering::Relaxed) {
        let mut hasher = Xxh3Default::new();
        let fingerprint = seen.map(|seen| seen.hash(&mut hasher)).map(|()| hasher.digest128());
        let mut recorded = RECORDED.lock().expect("nothing panics under this lock");
        let earlier = recorded.get_or_insert_default().0.entry((look, path.to_owned())).or_insert(fingerprint);
        earlier.take_if(|earlier| Some(*earlier) != fingerprint);
    }
}

fn noted<T: Hash>(look: Look, path: &Path, seen: io::Result<T>) -> io::Result<T> {
    note(look, path, Some(&seen.as_ref().map_err(io::Error::kind)));
    seen
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Missing,
    File,
    Folder,
    Other,
}

fn kind(path: &Path) -> Kind {
    let kind = match fs::metadata(path) {
        Ok(it) if it.is_file() => Kind::File,
        Ok(it) if it.is_dir() => Kind::Folder,
        Ok(_) => Kind::Other,
        Err(_) => Kind::Missing,
    };
    note(Look::Kind, path, Some(&kind));
    kind
}

pub fn exists(path: &Path) -> bool {
    kind(path) != Kind::Missing
}

pub fn is_file(path: &Path) -> bool {
    kind(path) == Kind::File
}

pub fn is_folder(path: &Path) -> bool {
    kind(path) == Kind::Folder
}

/// There is a limit, since a pipe or device may have no end.
pub fn read_at_most(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let read = |file: File| {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            note(Look::Contents(limit), path, None::<&()>);
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes).map(|_| bytes)
    };
    noted(Look::Contents(limit), path, File::open(path).and_then(read))
}

pub fn read_text(path: &Path) -> io::Result<String> {
    io::read_to_string(&read_at_most(path, u64::MAX)?[..])
}

/// What is in the folder, sorted.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let sorted = |entries: fs::ReadDir| {
        let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
        paths.sort();
        paths
    };
    noted(Look::Entries, folder, fs::read_dir(folder).map(sorted))
}

/// Absolute, and through no link.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    noted(Look::RealPath, path, fs::canonicalize(path))
}

/// Where the link leads.
pub fn link(path: &Path) -> io::Result<PathBuf> {
    noted(Look::Link, path, fs::read_link(path))
}
