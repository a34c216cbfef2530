//! All that a command has printed, kept by `--cache` and printed again while nothing that it read has changed.

use std::cell::RefCell;
use std::hash::Hash;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::session::Status;
use crate::cache::CacheFile;
use crate::inputs::Inputs;
use crate::project::Project;

/// A longer output is not kept.
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stream {
    Output,
    Errors,
}

#[derive(Serialize, Deserialize)]
pub struct Transcript {
    inputs: Inputs,
    pub parts: Vec<(Stream, String)>,
    pub status: Status,
}

struct Recording {
    file: CacheFile,
    parts: Vec<(Stream, Vec<u8>)>,
    length: usize,
}

thread_local! {
    /// Only the main thread prints.
    static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

impl Transcript {
    /// That of the same command, if it would print the same. Otherwise this run is recorded from here on.
    /// `terminal` is what the output depends on besides the command line and the files.
    pub fn find_or_record(directory: &Path, project: &Project, terminal: impl Hash) -> Option<Self> {
        let command = (Vec::from_iter(std::env::args_os().skip(1)), std::env::current_dir().ok()?, terminal);
        let file = CacheFile::new(directory, command).valid_for(project.fingerprint());
        let known = postcard::from_bytes::<Self>(&file.read()).ok();
        let known = known.filter(|it| it.inputs.are_unchanged(|folder, most| project.look_through(folder, most)));
        if known.is_none() {
            Inputs::record();
            RECORDING.set(Some(Recording { file, parts: Vec::new(), length: 0 }));
        }
        known
    }

    /// Stores what has been recorded, if anything. A cache that cannot be written has been warned of by the analysis.
    pub fn store(status: Status) -> Option<()> {
        let Recording { file, parts, .. } = RECORDING.take()?;
        let parts = parts.into_iter().map(|(stream, bytes)| Some((stream, String::from_utf8(bytes).ok()?)));
        let transcript = Transcript { inputs: Inputs::take(), parts: parts.collect::<Option<_>>()?, status };
        file.write(&postcard::to_stdvec(&transcript).ok()?).ok()
    }
}

/// For a run that says something which the next need not.
pub fn discard() {
    RECORDING.take();
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match self {
            Stream::Output => io::stdout().write_all(bytes),
            Stream::Errors => io::stderr().write_all(bytes),
        };
        RECORDING.with_borrow_mut(|recording| {
            recording.take_if(|it| written.is_err() || it.length + bytes.len() > MOST_BYTES);
            let Some(Recording { parts, length, .. }) = recording else { return };
            *length += bytes.len();
            match parts.last_mut() {
                Some((stream, part)) if stream == self => part.extend(bytes),
                _ => parts.push((*self, bytes.into())),
            }
        });
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().inspect_err(|_| discard())
    }
}
