//! The files of `--cache DIR`: one of evaluations for each program and way of analysing it, and one of output for each
//! command line.

// What is in the cache changes no result.
#![expect(clippy::disallowed_methods)]

use std::fs;
use std::hash::{Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// The format's name and version.
const MAGIC: &[u8] = b"ground-share cache 1\n";

pub struct CacheFile {
    directory: PathBuf,
    path: PathBuf,
    /// What the contents are right for: the key, and this very build of the analyser.
    owner: [u8; 16],
}

impl CacheFile {
    pub fn new(directory: &Path, key: impl Hash) -> CacheFile {
        let mut hasher = Xxh3Default::new();
        key.hash(&mut hasher);
        let path = directory.join(format!("{:016x}.ground-share-cache", hasher.finish()));
        let executable = std::env::current_exe().and_then(fs::metadata).ok();
        (env!("CARGO_PKG_VERSION"), executable.map(|file| (file.len(), file.modified().ok()))).hash(&mut hasher);
        CacheFile { directory: directory.into(), path, owner: hasher.digest128().to_le_bytes() }
    }

    /// The same file, whose contents are right only while `state` is as it is.
    pub fn valid_for(self, state: impl Hash) -> CacheFile {
        let mut hasher = Xxh3Default::new();
        (self.owner, state).hash(&mut hasher);
        CacheFile { owner: hasher.digest128().to_le_bytes(), ..self }
    }

    fn header(&self, contents: &[u8]) -> Vec<u8> {
        [MAGIC, &self.owner, &xxh3_128(contents).to_le_bytes()].concat()
    }

    /// Empty if the file is missing, damaged or another's.
    pub fn read(&self) -> Vec<u8> {
        let is_file = fs::metadata(&self.path).is_ok_and(|metadata| metadata.is_file());
        let mut header = if is_file { fs::read(&self.path).unwrap_or_default() } else { Vec::new() };
        let contents = header.split_off(self.header(&[]).len().min(header.len()));
        if header == self.header(&contents) { contents } else { Vec::new() }
    }

    /// Another run sees the old file or the new one, never a part.
    pub fn write(&self, contents: &[u8]) -> Result<(), String> {
        let write = || -> io::Result<()> {
            fs::create_dir_all(&self.directory)?;
            let mut file = tempfile::NamedTempFile::new_in(&self.directory)?;
            file.write_all(&self.header(contents))?;
            file.write_all(contents)?;
            file.persist(&self.path).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|error| format!("cannot write the cache in {}: {error}", self.directory.display()))
    }
}
