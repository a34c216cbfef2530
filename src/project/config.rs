//! `ground-share.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::{Deserialize, Deserializer, Error};

use crate::syntax::Source;
use crate::{AnalysisError, Dialect, domains};

/// A domain's name. Written out, serde would take it for a text that is borrowed from the file.
pub type Name = &'static str;

pub const FILE_NAME: &str = "ground-share.toml";

/// Paths are relative to the file's folder. A flag on the command line wins over a value here, and adds to a list.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    /// The files that programs start from. Others are found for what these do not load.
    pub files: Vec<PathBuf>,
    /// Patterns as in `.gitignore`.
    pub exclude: Vec<String>,
    pub entries: Vec<String>,
    pub goals: Vec<String>,
    pub libraries: Vec<PathBuf>,
    pub aliases: BTreeMap<String, PathBuf>,
    pub installed_library: Option<bool>,
    #[serde(deserialize_with = "dialect")]
    pub dialect: Option<Dialect>,
    #[serde(deserialize_with = "domain")]
    pub domain: Option<Name>,
    pub trust_meta_calls: bool,
    pub possible: bool,
    pub baseline: Option<PathBuf>,
    pub allow: Vec<toml::Spanned<String>>,
    #[serde(skip)]
    source: Source,
}

pub fn dialect<'de, D: Deserializer<'de>>(given: D) -> Result<Option<Dialect>, D::Error> {
    let name = String::deserialize(given)?;
    Dialect::named(&name).map(Some).ok_or(D::Error::custom(format!("there is no dialect `{name}`")))
}

pub fn domain<'de, D: Deserializer<'de>>(given: D) -> Result<Option<&'static str>, D::Error> {
    let name = String::deserialize(given)?;
    domains::registered(&name).map(|it| Some(it.name)).ok_or(D::Error::custom(AnalysisError::UnknownDomain(name)))
}

impl Config {
    /// An error starts with the file, line and column.
    pub fn read(path: &Path) -> Result<Config, String> {
        let name = path.to_string_lossy().into_owned();
        let bytes =
            crate::inputs::read_at_most(path, u64::MAX).map_err(|error| format!("cannot read {name}: {error}"))?;
        let source = Source::decode(name.clone(), &bytes).map_err(|error| format!("{name}: {}", error.message))?;
        match toml::from_str(&source.text) {
            Ok(config) => Ok(Config { source, ..config }),
            Err(error) => Err(placed(&source, error.span().map_or(0, |span| span.start), error.message())),
        }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The codes under `allow`, which must be among `known`.
    pub fn allowed(&self, known: &[&str]) -> Result<Vec<String>, String> {
        let code = |code: &toml::Spanned<String>| match known.contains(&code.get_ref().as_str()) {
            true => Ok(code.get_ref().clone()),
            false => Err(placed(&self.source, code.span().start, &format!("there is no code `{code}`"))),
        };
        self.allow.iter().map(code).collect()
    }
}

fn placed(source: &Source, offset: usize, message: &str) -> String {
    let (line, column) = source.line_column(offset as u32);
    format!("{}:{line}:{column}: {message}", source.name)
}
