//! Files to a [`Program`]. Nothing here runs a goal of the program.
//!
//! [`files::Loader`] reads the files, and hands each term to the part that owns what it declares.

mod alone;
mod assertions;
mod builder;
mod clauses;
mod conditions;
mod dicts;
mod directives;
mod disk;
mod entries;
mod files;
mod imports;
mod known_operators;
mod latent;
mod models;
mod options;
mod pldoc;
mod properties;
mod readings;
mod requests;
mod rule;
mod scopes;

mod stand_ins;
mod summaries;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use alone::Alone;
pub use disk::identity;
pub use options::{LoadError, LoadOptions};

use super::Program;
use directives::Declarations;
use files::Loader;

impl Program {
    /// Loads the files, all that they load, and the models. Faults in the source become warnings.
    pub fn load(options: &LoadOptions) -> Result<Program, LoadError> {
        load(options, None, &[], |_, _| {})
    }
}

/// No summary stands in for the file `unsummarised`. The `models` are loaded even if the program does not name them.
/// `adjust` may change the program before any name is resolved.
fn load(
    options: &LoadOptions,
    unsummarised: Option<&Path>,
    models: &[&str],
    adjust: impl FnOnce(&mut Program, &mut entries::Starts),
) -> Result<Program, LoadError> {
    let mut loader = Loader::new(options, unsummarised)?;
    options.files.iter().try_for_each(|path| loader.load_root(path))?;
    let Loader { mut program, disk, stand_ins, declarations, .. } = loader;
    let requests = requests::read(&mut program, &declarations, options);
    let Declarations { imports, properties, mut starts, .. } = declarations;
    let linking = summaries::declare(&mut program, &stand_ins, &disk)?;
    imports.link(&mut program);
    let asked: Vec<_> = requests.iter().skip(options.entries.len()).flatten().map(|goal| goal.term).collect();
    summaries::link(&mut program, linking, &starts, &asked)?;
    starts.expand_dicts(&mut program, &properties);
    models::load(&mut program, models);
    properties.apply(&mut program);
    pldoc::read(&mut program);
    adjust(&mut program, &mut starts);
    let requested = requests::resolve(&mut program, requests, options)?;
    program.entries = starts.into_entries(&mut program, requested);
    Ok(program)
}
