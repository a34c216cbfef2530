//! Finding the Prolog files below a folder.

use std::path::{Path, PathBuf};

use ignore::{Error, WalkBuilder};

use crate::inputs::{self, Look};
use crate::paths::identity;
use crate::program::Layout;

const EXTENSIONS: [&str; 4] = ["pl", "plt", "pro", "prolog"];

#[derive(Default)]
pub struct Walk {
    /// Identities, sorted. Some may turn out not to be Prolog.
    pub files: Vec<PathBuf>,
    /// What was left out that the user may have meant to be read, and why.
    pub skipped: Vec<(PathBuf, String)>,
}

impl Walk {
    /// Obeys `.gitignore`, leaves out hidden files, and gives up after so many files and folders.
    pub fn add(&mut self, folder: &Path, layout: &Layout, most_entries: usize) {
        let (mut builder, top, excluding) = (WalkBuilder::new(folder), folder.to_owned(), layout.clone());
        builder.follow_links(true).require_git(false).git_global(false).sort_by_file_name(Ord::cmp);
        // A link to a folder elsewhere is to someone else's code.
        builder.filter_entry(move |entry| {
            let leaves =
                entry.path_is_symlink() && inputs::is_folder(entry.path()) && !identity(entry.path()).starts_with(&top);
            !leaves && !excluding.excludes(entry.path())
        });
        let (mut entries, first) = (builder.build(), (self.files.len(), self.skipped.len()));
        for entry in entries.by_ref().take(most_entries) {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|it| it.is_file()) && may_be_prolog(entry.path()) => {
                    self.files.push(identity(entry.path()))
                }
                Ok(_) => {}
                Err(error) => self.skipped.extend(explained(error)),
            }
        }
        self.skipped.extend(entries.next().map(|_| (folder.into(), format!("it has more than {most_entries} files"))));
        inputs::note(Look::Walk(most_entries), folder, Some(&(&self.files[first.0..], &self.skipped[first.1..])));
        self.files.sort();
        self.files.dedup();
        self.skipped.sort();
        self.skipped.dedup();
    }
}

fn explained(error: Error) -> Option<(PathBuf, String)> {
    const CYCLE: &str = "it is a cycle of symbolic links";
    match error {
        Error::WithDepth { err, .. } => explained(*err),
        Error::Loop { child, .. } => Some((child, CYCLE.into())),
        Error::WithPath { path, err } => match err.io_error()?.kind() {
            std::io::ErrorKind::NotFound => has_extension(&path).then(|| (path, "it is a link to nothing".into())),
            std::io::ErrorKind::PermissionDenied => Some((path, "permission is denied".into())),
            _ if inputs::link(&path).is_ok() => Some((path, CYCLE.into())),
            _ => Some((path, err.to_string())),
        },
        _ => None,
    }
}

fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// By its extension, or else as a script that starts with `#!/usr/bin/env swipl`.
fn may_be_prolog(path: &Path) -> bool {
    let is_script = |start: Vec<u8>| {
        String::from_utf8_lossy(&start).lines().next().is_some_and(|it| it.starts_with("#!") && it.contains("swipl"))
    };
    has_extension(path) || path.extension().is_none() && inputs::read_at_most(path, 80).is_ok_and(is_script)
}

/// Perl has `.pl` too, Qt's and IDL's files `.pro`, and there is `Makefile.prolog`. `reads` says whether any term of the text can be read.
pub fn is_another_language(path: &Path, text: &str, reads: bool) -> bool {
    const PERL: [&str; 8] = ["use strict", "use warnings", "use utf8;", "use lib ", "my $", "my @", "my %", "our $"];
    let is_perl = |line: &str| {
        PERL.iter().any(|start| line.starts_with(start)) && line.contains(';')
            || line.starts_with("package ") && line.trim_end().ends_with(';')
            || line.starts_with("sub ") && line.trim_end().ends_with('{')
            || line.starts_with("print \"") && line.trim_end().ends_with(';')
    };
    // Prolog may quote Perl in a comment or a text, but then has clauses of its own.
    let has_clauses = || reads && text.lines().any(|line| line.starts_with(":-") || line.trim_end().ends_with(":-"));
    text.lines().next().is_some_and(|line| line.starts_with("#!") && line.contains("perl"))
        || path.file_stem().is_some_and(|name| name == "Makefile")
        || !has_clauses() && text.lines().any(is_perl)
        || path.extension().is_some_and(|it| it == "pro") && !reads && !text.contains(":-") && !text.trim().is_empty()
}
