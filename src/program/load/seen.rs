//! What loading has seen of the disk. Every file of a project names the same few others, and each of its programs reads
//! most of them again.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use ahash::HashMap;

use crate::syntax::Source;

/// It holds for one loading of a program or a project, since files change.
#[derive(Debug, Default)]
pub struct Seen {
    pub(super) sources: ByPath<Result<Arc<Source>, String>>,
    pub(super) are_files: ByPath<bool>,
    pub(super) identities: ByPath<PathBuf>,
}

/// By the path as it is spelt, which is quicker to hash than its components.
#[derive(Debug)]
pub(super) struct ByPath<T>(Mutex<HashMap<OsString, T>>);

impl<T> Default for ByPath<T> {
    fn default() -> Self {
        ByPath(Mutex::default())
    }
}

impl<T: Clone> ByPath<T> {
    /// What `look` gave the first time. Other threads go on while it runs.
    pub fn get(&self, path: &Path, look: impl FnOnce() -> T) -> T {
        let all = || self.0.lock().expect("nothing panics under this lock");
        let known = all().get(path.as_os_str()).cloned();
        known.unwrap_or_else(|| {
            let new = look();
            all().entry(path.into()).or_insert(new).clone()
        })
    }
}
