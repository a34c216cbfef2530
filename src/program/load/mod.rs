//! Files to a [`Program`]. Code that runs while loading runs only in the sealed [`evaluator`].
//!
//! [`files::Loader`] reads the files, and [`compile`] hands each term to the part that owns what it declares.

mod aliases;
mod alone;
mod assertions;
mod builder;
mod called;
mod chr;
mod clauses;
mod compile;
mod conditions;
mod dicts;
mod directives;
mod disk;
mod entries;
mod evaluator;
mod files;
mod finder;
mod goal_expansion;
mod hooks;
mod imports;
mod installation;
mod known_operators;
mod latent;
mod library;
mod load_time;
mod models;
mod options;
mod outline;
mod pldoc;
mod plunit;
mod promises;
mod properties;
mod readings;
mod requests;
pub(super) mod revision;
mod rule;
mod scopes;
mod seen;
mod set_up;
mod stand_ins;
mod summaries;
mod term_expansion;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use alone::Alone;
pub use disk::EXTENSIONS;
pub use installation::Installation;
pub use options::{Layout, LoadError, LoadOptions};
pub use outline::Outline;
pub use revision::Revision;

use super::{FileId, Program, Visibility};
use directives::Declarations;
use files::Loader;

impl Program {
    /// The model that stands for whatever code that is not analysed may store.
    pub(crate) const FOREIGN_STORES: &str = "$foreign_stores";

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
    let setting = options.setting.iter().enumerate().map(|(index, path)| loader.load_root(path, index == 0));
    let setting = setting.collect::<Result<Vec<_>, _>>()?.first().copied();
    for path in &options.files {
        let in_setting = setting.and_then(|_| loader.reading_of(path));
        let file = in_setting.map_or_else(|| loader.load_root(path, true), Ok)?;
        loader.program.roots.push(file);
    }
    let companions = options.companions.iter().map(|path| loader.load_root(path, false));
    let companions = companions.collect::<Result<Vec<_>, _>>()?;
    let requests = requests::read(&mut loader.program, &loader.declarations, options);
    let promises = promises::read(&mut loader.program, &loader.declarations);
    loader.read_library(requests.iter().skip(options.entries.len()).flatten().map(|goal| (goal.module, goal.term)));
    let Loader { mut program, finder, declarations, .. } = loader;
    program.context = options.is_revisable.then(|| revision::Context::of(&declarations).into());
    let Declarations { imports, properties, mut starts, .. } = declarations;
    if setting.is_some() {
        hide_setting(&mut program);
    }
    let linking = summaries::declare(&mut program, &finder.stand_ins, &finder.disk)?;
    imports.link(&mut program);
    let asked: Vec<_> = requests.iter().skip(options.entries.len()).flatten().map(|goal| goal.term).collect();
    summaries::link(&mut program, linking, &starts, &asked)?;
    starts.expand_dicts(&mut program, &properties);
    program.skips_hidden = options.enters_everywhere;
    program.atoms.intern(Program::FOREIGN_STORES);
    models::load(&mut program, models);
    properties.apply(&mut program);
    pldoc::read(&mut program);
    promises::apply(&mut program, promises);
    adjust(&mut program, &mut starts);
    let requested = requests::resolve(&mut program, requests, options)?;
    let first = setting.filter(|_| options.enters_everywhere).or(program.roots.first().copied());
    let defaults = entries::Defaults { first, companions, everywhere: options.enters_everywhere };
    program.entries = starts.into_entries(&mut program, requested, &defaults);
    Ok(program)
}

/// Leaves shown the files that were asked for, and those that they load.
fn hide_setting(program: &mut Program) {
    program.files.iter_mut().for_each(|file| file.visibility = Visibility::Setting);
    let mut pending: Vec<FileId> = program.roots.clone();
    while let Some(file) = pending.pop().map(|id| &mut program.files[id]) {
        if std::mem::take(&mut file.visibility) == Visibility::Setting {
            pending.extend(&file.loads);
        }
    }
}
