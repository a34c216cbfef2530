//! The findings that a project already has, so that only new ones are reported.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Found;
use super::fingerprint::Fingerprint;
use crate::paths::identity;

const VERSION: u32 = 1;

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
        let mut findings: Vec<_> = findings.iter().map(|found| Fingerprint::of(found, &folder)).collect();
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
            let left = self.counts.get_mut(&Fingerprint::of(found, &self.folder)).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_none()
        });
        before - findings.len()
    }
}

fn folder_of(path: &Path) -> PathBuf {
    identity(path.parent().unwrap_or(path))
}
