//! The client's `initializationOptions`.

use std::path::{Path, PathBuf};

use serde::de::{Deserialize as _, Deserializer, Error};
use serde_json::Value;

use super::places;
use crate::check::{RULES, Settings};
use crate::{AnalysisError, Dialect, Options, domains};

#[derive(Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct ServerOptions {
    /// The main program. A document that it does not load is a program of its own.
    pub files: Vec<PathBuf>,
    pub entries: Vec<String>,
    pub goals: Vec<String>,
    pub libraries: Vec<PathBuf>,
    #[serde(deserialize_with = "dialect")]
    pub dialect: Dialect,
    domain: Option<String>,
    trust_meta_calls: bool,
    possible: bool,
    allow: Vec<String>,
    pub debounce_ms: Option<u16>,
}

fn dialect<'de, D: Deserializer<'de>>(given: D) -> Result<Dialect, D::Error> {
    let name = String::deserialize(given)?;
    let dialect = Dialect::ALL.into_iter().find(|dialect| dialect.name() == name);
    dialect.ok_or(D::Error::custom(format!("there is no dialect `{name}`")))
}

impl ServerOptions {
    /// From the parameters of `initialize`. Paths are relative to the workspace.
    pub fn read(parameters: &Value) -> Result<ServerOptions, String> {
        let mut options = match &parameters["initializationOptions"] {
            Value::Null => ServerOptions::default(),
            given => ServerOptions::deserialize(given).map_err(|error| error.to_string())?,
        };
        if let Some(domain) = options.domain.as_ref().filter(|domain| domains::registered(domain).is_none()) {
            return Err(AnalysisError::UnknownDomain(domain.clone()).to_string());
        }
        if let Some(code) = options.allow.iter().find(|&code| RULES.iter().all(|rule| rule.code != code)) {
            return Err(format!("there is no code `{code}`"));
        }
        let root = parameters["workspaceFolders"][0]["uri"].as_str().or(parameters["rootUri"].as_str());
        let root = root.and_then(|uri| uri.parse().ok()).map(|uri| places::path_of(&uri));
        for path in options.files.iter_mut().chain(&mut options.libraries) {
            *path = crate::program::identity(&root.as_deref().unwrap_or(Path::new("")).join(&*path));
        }
        Ok(options)
    }

    pub fn analysis(&self) -> Options {
        let defaults = Options::default();
        let domain = self.domain.clone().unwrap_or(defaults.domain.clone());
        Options { domain, trust_meta_calls: self.trust_meta_calls, ..defaults }
    }

    pub fn check(&self) -> Settings {
        Settings { possible: self.possible, allowed: self.allow.clone(), dialect: self.dialect }
    }
}
