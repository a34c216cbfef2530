//! The SWI-Prolog that is installed here. It is found by its files, and never run.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::inputs;
use crate::paths::identity;
use crate::syntax::quote_atom;

pub struct Installation {
    pub home: PathBuf,
    /// Where `library(Name)` is looked for.
    pub directories: Vec<PathBuf>,
    /// The `prolog` folder of each pack.
    pub packs: Vec<PathBuf>,
    /// Each directory's `INDEX.pl`, which lists what is autoloaded from it.
    indices: OnceLock<Vec<(PathBuf, String)>>,
}

impl Installation {
    pub fn find() -> Option<&'static Installation> {
        static FOUND: OnceLock<Option<Installation>> = OnceLock::new();
        FOUND.get_or_init(|| home().map(Installation::at)).as_ref()
    }

    fn at(home: PathBuf) -> Installation {
        let library = home.join("library");
        let directories = [library.clone(), library.join("clp")].into_iter().chain(folders(&library.join("ext")));
        let own_data = env::var_os("XDG_DATA_HOME").map(PathBuf::from);
        let own_data = own_data.or_else(|| Some(env::home_dir()?.join(".local/share")));
        let shared_data = env::var_os("XDG_DATA_DIRS").unwrap_or("/usr/local/share:/usr/share".into());
        let data = own_data.into_iter().chain(env::split_paths(&shared_data)).map(|it| it.join("swi-prolog/pack"));
        let packs = data.chain([home.join("pack")]).flat_map(|it| folders(&it)).map(|pack| pack.join("prolog"));
        Installation { directories: directories.collect(), packs: packs.collect(), home, indices: OnceLock::new() }
    }

    /// `SWI-Prolog 9.0.4 in /usr/lib/swi-prolog`.
    pub fn describe(&self) -> String {
        let header = inputs::read_text(&self.home.join("include/SWI-Prolog.h")).unwrap_or_default();
        let number = header.lines().find_map(|line| line.strip_prefix("#define PLVERSION ")?.trim().parse().ok());
        let version = number.map(|number: u32| format!(" {}.{}.{}", number / 10_000, number / 100 % 100, number % 100));
        format!("SWI-Prolog{} in {}", version.unwrap_or_default(), self.home.display())
    }

    /// The file from which the predicate is autoloaded.
    pub fn autoloaded(&self, name: &str, arity: u32) -> Option<PathBuf> {
        let autoloads =
            || self.directories.iter().filter(|directory| !directory.ends_with("clp")).chain(&self.packs).cloned();
        search(self.indices.get_or_init(|| autoloads().filter_map(with_index).collect()), name, arity)
    }

    /// Whether a library that has descriptors may define it. The lack of an index counts as a yes.
    pub fn has_in_library(&self, name: &str, arity: u32) -> bool {
        let others = ["library/clp", "library/dcg"].map(|folder| with_index(self.home.join(folder)));
        self.autoloaded(name, arity).is_some()
            || others.into_iter().any(|it| it.is_none_or(|it| search(&[it], name, arity).is_some()))
    }
}

fn with_index(directory: PathBuf) -> Option<(PathBuf, String)> {
    inputs::read_text(&directory.join("INDEX.pl")).ok().map(|index| (directory, index))
}

/// Few predicates are asked for, so an index is searched as text.
fn search(indices: &[(PathBuf, String)], name: &str, arity: u32) -> Option<PathBuf> {
    let wanted = format!("index(({}), {arity}, ", quote_atom(name));
    indices.iter().find_map(|(directory, index)| {
        let line = index[memchr::memmem::find(index.as_bytes(), wanted.as_bytes())?..].lines().next()?;
        let file = line.rsplit_once(", ")?.1.trim_end_matches([')', '.']).trim_matches('\'');
        Some(directory.join(format!("{file}.pl")))
    })
}

/// `SWI_HOME_DIR`, as for SWI-Prolog itself, or else a folder around the `swipl` on the path.
fn home() -> Option<PathBuf> {
    let is_home = |home: &PathBuf| inputs::is_file(&home.join("library/INDEX.pl"));
    if let Some(given) = env::var_os("SWI_HOME_DIR") {
        return Some(identity(Path::new(&given))).filter(is_home);
    }
    let name = format!("swipl{}", env::consts::EXE_SUFFIX);
    let program = env::split_paths(&env::var_os("PATH")?).map(|it| it.join(&name)).find(|it| inputs::is_file(it))?;
    let program = identity(&program);
    let places = ["", "lib/swipl", "lib/swi-prolog", "lib64/swipl", "share/swipl", "swipl", "Resources/swipl", "home"];
    let homes = program.ancestors().skip(1).take(3).flat_map(|around| places.map(|place| around.join(place)));
    homes.into_iter().find(is_home).map(|home| identity(&home))
}

fn folders(directory: &Path) -> Vec<PathBuf> {
    inputs::entries(directory).into_iter().flatten().filter(|path| inputs::is_folder(path)).collect()
}
