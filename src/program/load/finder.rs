//! Which file a name means, and whose it is.

use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::installation::Installation;
use super::options::{Layout, LoadError, LoadOptions};
use super::seen::ByPath;
use super::stand_ins::StandIns;
use crate::builtins::Names;
use crate::paths::named_like;
use crate::program::Origin;
use crate::syntax::Dialect;

/// Aliases that a Prolog system defines for files of its own.
const SYSTEM_ALIASES: &str = "library swi autoload pce chr pldoc engine foreign app_config app_data user_profile";

/// A path and its origin.
pub type Found = (PathBuf, Origin);

pub struct Finder<'a> {
    pub disk: Disk<'a>,
    pub stand_ins: StandIns,
    layout: &'a Layout,
    /// The file that loading starts from.
    start: &'a Path,
    /// What the program's own files are called.
    names: ByPath<PathBuf>,
    dialect: Dialect,
    reads_installed_library: bool,
}

impl<'a> Finder<'a> {
    pub fn new(options: &'a LoadOptions, unsummarised: Option<&Path>) -> Result<Finder<'a>, LoadError> {
        let mut disk = Disk::new(options)?;
        let stand_ins = StandIns::read(&mut disk, &options.summaries, unsummarised)?;
        let start = options.setting.first().or(options.files.first()).map_or(Path::new(""), |file| file);
        let LoadOptions { dialect, reads_installed_library, ref layout, .. } = *options;
        Ok(Finder { disk, stand_ins, layout, start, names: ByPath::default(), dialect, reads_installed_library })
    }

    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
    }

    pub fn installation(&self) -> Option<&'static Installation> {
        (self.reads_installed_library && self.dialect.follows_swi()).then(Installation::find)?
    }

    /// Whether a file under this alias belongs to the Prolog system, so that not finding it is no fault.
    pub fn is_system_alias(&self, alias: &str) -> bool {
        self.dialect == Dialect::Ciao || SYSTEM_ALIASES.split(' ').any(|listed| listed == alias)
    }

    /// A path that a file in `directory` gives. SWI-Prolog tries the working directory next, and we don't know
    /// that, so the likely ones are tried.
    pub fn plain(&self, directory: &Path, name: &str, origin: Origin) -> Option<Found> {
        let likely = self.start.parent().into_iter().chain(self.layout.root.as_deref());
        let mut directories = [directory].into_iter().chain(likely.filter(|_| origin == Origin::Program));
        let found = directories.find_map(|directory| self.disk.find(directory, name));
        Some(self.owned(found.or_else(|| self.stand_ins.moved(&self.disk, name))?, origin))
    }

    /// `alias(name)`, as the command line, the project and the Prolog system define the alias.
    pub fn aliased(&self, alias: &str, name: &str, origin: Origin) -> Option<Found> {
        let within = |directories: &[PathBuf], name: &str| directories.iter().find_map(|it| self.disk.find(it, name));
        let installed = || {
            let Installation { home, directories, packs, .. } = self.installation()?;
            let found = match alias {
                "library" | "autoload" => within(directories, name),
                "swi" => self.disk.find(home, name),
                _ => within(directories, &format!("{alias}/{name}")).filter(|_| self.is_system_alias(alias)),
            };
            let in_pack = || Some((within(packs, name).filter(|_| alias == "library")?, Origin::Library));
            found.map(|path| (path, Origin::Installed)).or_else(in_pack)
        };
        if origin == Origin::Installed {
            return installed().filter(|found| found.1 == Origin::Installed);
        }
        let configured =
            self.layout.aliases.iter().filter(|it| it.0 == alias).find_map(|it| self.disk.find(&it.1, name));
        let in_project = || within(&self.layout.packs, name).filter(|_| alias == "library");
        let is_systems = || alias == "library" && Names::of(self.dialect).has_library(name);
        let guessed = || self.layout.guess(alias, name).filter(|_| !is_systems()).cloned();
        (configured.map(|path| self.owned(path, Origin::Program)))
            .or_else(|| Some(self.owned(self.disk.find_library(alias, name).or_else(in_project)?, Origin::Library)))
            .or_else(installed)
            .or_else(|| Some(self.owned(guessed()?, Origin::Program)))
    }

    /// A file in the project is the user's however it was found. Any other has the origin `otherwise`.
    fn owned(&self, path: PathBuf, otherwise: Origin) -> Found {
        if otherwise == Origin::Installed {
            return (path, otherwise);
        }
        let own = self.disk.identity(&path);
        let origin = match otherwise {
            _ if self.layout.owns(&own) => Origin::Program,
            _ if self.layout.excludes(&own) => Origin::Library,
            _ => otherwise,
        };
        (if origin == Origin::Program { self.names.get(&path, || named_like(&path, self.start)) } else { path }, origin)
    }
}
