//! The findings that a project already has, so that only new ones are reported.
//!
//! A finding is known by its file, its code, the predicate that it is in and the text that it marks. So it stays known when
//! lines move, or when a later release words its message otherwise.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Found;
use crate::Program;
use crate::paths::{identity, relative};
use crate::program::Location;
use crate::report::text::abridged;
use crate::syntax::Atom;

const VERSION: u32 = 1;
const LONGEST_TEXT: usize = 120;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Fingerprint {
    /// From the baseline's folder, with `/` between the parts.
    file: String,
    code: String,
    /// `name/arity` as the head is written, or empty outside a clause.
    within: String,
    text: String,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    baseline: u32,
    /// One that is found twice stands twice.
    findings: Vec<Fingerprint>,
}

pub struct Baseline {
    folder: PathBuf,
    counts: BTreeMap<Fingerprint, usize>,
}

impl Baseline {
    /// An error starts with the file's name.
    pub fn read(path: &Path) -> Result<Baseline, String> {
        let name = path.display();
        let text =
            crate::inputs::read_text(path).map_err(|error| format!("cannot read the baseline {name}: {error}"))?;
        let malformed = |error: serde_json::Error| {
            format!("{name}:{}:{}: this is no baseline: {error}", error.line(), error.column())
        };
        let version = serde_json::from_str::<serde_json::Value>(&text).map_err(malformed)?["baseline"].as_u64();
        if let Some(version) = version.filter(|&it| it > VERSION.into()) {
            return Err(format!("{name}: this baseline has format {version}, which needs a later release"));
        }
        let (stored, mut counts) = (serde_json::from_str::<Stored>(&text).map_err(malformed)?, BTreeMap::new());
        stored.findings.into_iter().for_each(|it| *counts.entry(it).or_default() += 1);
        Ok(Baseline { folder: folder_of(path), counts })
    }

    /// Replaces no file but a baseline.
    pub fn write(path: &Path, findings: &[Found<'_>]) -> Result<(), String> {
        if path.metadata().is_ok_and(|it| it.len() > 0) {
            Baseline::read(path).map_err(|error| format!("{error}\nit is left as it is"))?;
        }
        let folder = folder_of(path);
        let mut findings: Vec<_> = findings.iter().map(|found| fingerprint(&folder, found)).collect();
        findings.sort();
        // A line for each keeps a diff short.
        let lines: Vec<_> = findings.iter().map(|it| format!("\n  {}", serde_json::json!(it))).collect();
        let text = format!("{{\"baseline\": {VERSION}, \"findings\": [{}\n]}}\n", lines.join(","));
        std::fs::write(path, text).map_err(|error| format!("cannot write the baseline {}: {error}", path.display()))
    }

    /// Takes out the findings that it has, and says how many.
    pub fn remove_from(mut self, findings: &mut Vec<Found<'_>>) -> usize {
        let before = findings.len();
        findings.retain(|found| {
            let left = self.counts.get_mut(&fingerprint(&self.folder, found)).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_none()
        });
        before - findings.len()
    }
}

fn folder_of(path: &Path) -> PathBuf {
    identity(path.parent().unwrap_or(path))
}

fn fingerprint(folder: &Path, (program, finding): &Found<'_>) -> Fingerprint {
    let file = &program.files[finding.location.file];
    Fingerprint {
        file: relative(&file.path, folder).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
        code: finding.rule.code.into(),
        within: head_around(program, finding.location).unwrap_or_default(),
        text: abridged(&String::from_iter(file.source.slice(finding.location.span).split_whitespace()), LONGEST_TEXT),
    }
}

fn head_around(program: &Program, location: Location) -> Option<String> {
    let mut term = program.written_at(location)?;
    loop {
        match program.terms.functor(program.unqualified(Atom::USER, term).1)? {
            (Atom::NECK | Atom::QUERY, [_]) => return None,
            (
                Atom::NECK | Atom::GRAMMAR_RULE | Atom::SINGLE_SIDED | Atom::SINGLE_SIDED_GRAMMAR | Atom::COMMA,
                &[head, _],
            ) => term = head,
            (name, arguments) => return Some(program.functor_text(name, arguments.len())),
        }
    }
}
