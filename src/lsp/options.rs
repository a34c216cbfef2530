//! The client's `initializationOptions`.

use std::path::{Path, PathBuf};

use serde::de::Deserialize as _;
use serde_json::Value;

use super::places;
use crate::check::{RULES, Settings};
use crate::project::Project;
use crate::project::config::{self, Config, Name};
use crate::{Dialect, LoadOptions, Options};

#[derive(Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct ServerOptions {
    /// The main program. A document that it does not load is a program of its own.
    pub files: Vec<PathBuf>,
    pub entries: Vec<String>,
    pub goals: Vec<String>,
    pub libraries: Vec<PathBuf>,
    #[serde(deserialize_with = "config::dialect")]
    dialect: Option<Dialect>,
    #[serde(deserialize_with = "config::domain")]
    domain: Option<Name>,
    installed_library: Option<bool>,
    trust_meta_calls: bool,
    possible: bool,
    allow: Vec<String>,
    pub debounce_ms: Option<u16>,
    #[serde(skip)]
    pub workspace: PathBuf,
}

impl ServerOptions {
    /// From the parameters of `initialize`. Paths are relative to the workspace.
    pub fn read(parameters: &Value) -> Result<ServerOptions, String> {
        let mut options = match &parameters["initializationOptions"] {
            Value::Null => ServerOptions::default(),
            given => ServerOptions::deserialize(given).map_err(|error| error.to_string())?,
        };

        if let Some(code) = options.allow.iter().find(|&code| RULES.iter().all(|rule| rule.code != code)) {
            return Err(format!("there is no code `{code}`"));
        }
        let root = parameters["workspaceFolders"][0]["uri"].as_str().or(parameters["rootUri"].as_str());
        let root = root.map(places::path_of);
        for path in options.files.iter_mut().chain(&mut options.libraries) {
            *path = crate::paths::identity(&root.as_deref().unwrap_or(Path::new("")).join(&*path));
        }
        Ok(ServerOptions { workspace: root.unwrap_or_default(), ..options })
    }

    /// These options win over the project's configuration, as flags do.
    pub fn loading(&self, project: &Project) -> LoadOptions {
        project.configured(LoadOptions {
            files: self.files.clone(),
            library_directories: self.libraries.clone(),
            entries: self.entries.clone(),
            goals: self.goals.clone(),
            dialect: self.dialect.or(project.config.dialect).unwrap_or_default(),
            reads_installed_library: self.installed_library != Some(false),
            ..LoadOptions::default()
        })
    }

    pub fn analysis(&self, config: &Config) -> Options {
        let defaults = Options::default();
        let domain = self.domain.or(config.domain).map_or(defaults.domain.clone(), String::from);
        Options { domain, trust_meta_calls: self.trust_meta_calls || config.trust_meta_calls, ..defaults }
    }

    pub fn check(&self, config: &Config) -> Result<Settings, String> {
        Settings::configured(self.possible, &self.allow, config)
    }
}
