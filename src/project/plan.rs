//! Which files may load which, and from that the programs of a project. This goes by names alone, since aliases are
//! known only once a program is loaded. Loading then shows what is really read.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use ahash::HashMap;
use bit_set::BitSet;

use crate::builtins::Names;
use crate::inputs;
use crate::paths::identity;
use crate::program::{EXTENSIONS, Layout, Outline};
use crate::syntax::Dialect;

/// Programs below folders of these names come after the others.
const SIDE_FOLDERS: &str = "t test tests example examples demo demos doc docs bench benchmarks attic scripts";

/// One program, by the numbers of its files in the layout.
pub struct Planned {
    pub root: usize,
    /// Modules that nothing loads, and that are read in this program's setting.
    pub companions: Vec<usize>,
    /// All that it may read.
    pub files: BitSet,
}

pub struct Graph {
    outlines: Vec<Outline>,
    /// By file, itself and all that it may load at any depth.
    closures: Vec<BitSet>,
    /// By file, 0 if the configuration names it, then 1 for a pack's public module, 2 for most, and 3 for tests and
    /// examples.
    ranks: Vec<u8>,
}

impl Graph {
    pub fn new(layout: &Layout, outlines: Vec<Outline>, configured: &[PathBuf]) -> Graph {
        let numbers: HashMap<&Path, usize> = layout.files.iter().map(PathBuf::as_path).zip(0..).collect();
        let edges = layout.files.iter().zip(&outlines).map(|(file, outline)| {
            let loaded =
                outline.loads.iter().filter_map(|(alias, name)| may_mean(layout, file, alias.as_deref(), name));
            loaded.filter_map(|path| numbers.get(path.as_path()).copied()).collect()
        });
        let edges: Vec<Vec<usize>> = edges.collect();
        let closure = |start| {
            let (mut seen, mut pending) = (BitSet::new(), vec![start]);
            while let Some(file) = pending.pop() {
                pending.extend(seen.insert(file).then_some(&edges[file]).into_iter().flatten());
            }
            seen
        };
        let rank = |(file, outline): (&PathBuf, &Outline)| {
            let inner = layout.root.as_ref().and_then(|root| file.parent()?.strip_prefix(root).ok());
            let is_side = |folder: &std::ffi::OsStr| SIDE_FOLDERS.split(' ').any(|it| folder.eq_ignore_ascii_case(it));
            match () {
                () if configured.contains(file) => 0,
                () if outline.module.is_some() && layout.packs.iter().any(|pack| file.parent() == Some(pack)) => 1,
                () => 2 + u8::from(inner.is_some_and(|inner| inner.iter().any(is_side))),
            }
        };
        let ranks = layout.files.iter().zip(&outlines).map(rank).collect();
        Graph { closures: (0..outlines.len()).map(closure).collect(), ranks, outlines }
    }

    pub fn loads(&self, file: usize, other: Option<usize>) -> bool {
        other.is_some_and(|other| self.closures[file].contains(other))
    }

    pub fn loads_any(&self, file: usize, others: &BitSet) -> bool {
        !self.closures[file].is_disjoint(others)
    }

    /// Programs that together may read all of `files`, the main ones first.
    pub fn plan(&self, files: &BitSet) -> Vec<Planned> {
        let mut candidates: Vec<usize> = files.iter().collect();
        // A file that loads another has the larger closure, or an equal one if they load each other.
        candidates.sort_by_key(|&file| Reverse(self.closures[file].count()));
        let mut loaded = BitSet::new();
        candidates.retain(|&file| {
            let is_root = !loaded.contains(file) || self.ranks[file] == 0;
            loaded.union_with(&self.closures[file]);
            is_root || self.ranks[file] == 1
        });
        candidates.sort_by_key(|&file| self.ranks[file]);
        let mut programs: Vec<Planned> = Vec::new();
        for file in candidates {
            let closure = &self.closures[file];
            if self.ranks[file] == 1 && programs.iter().any(|program| program.files.contains(file)) {
                continue;
            }
            match programs.iter_mut().find(|program| self.ranks[file] > 0 && self.may_join(file, program)) {
                Some(program) => {
                    program.companions.push(file);
                    program.files.union_with(closure);
                }
                None => programs.push(Planned { root: file, companions: Vec::new(), files: closure.clone() }),
            }
        }
        programs
    }

    /// Whether the file is a module that uses the program's, and brings nothing that would mix with them.
    fn may_join(&self, file: usize, program: &Planned) -> bool {
        let is_taken = |name| program.files.iter().any(|other| self.outlines[other].module.as_ref() == Some(name));
        let mixes =
            |new: usize| self.outlines[new].has_global_hook || self.outlines[new].module.as_ref().is_some_and(is_taken);
        self.outlines[file].module.is_some()
            && !self.closures[file].is_disjoint(&program.files)
            && !self.closures[file].difference(&program.files).any(mixes)
    }
}

/// The file of the project that a directive in `file` most likely loads.
fn may_mean(layout: &Layout, file: &Path, alias: Option<&str>, name: &str) -> Option<PathBuf> {
    let within = |directory: &Path| {
        let paths = EXTENSIONS.map(|extension| directory.join(format!("{name}{extension}")));
        paths.iter().filter(|path| inputs::is_file(path)).map(|path| identity(path)).next()
    };
    let Some(alias) = alias else { return within(file.parent()?).or_else(|| within(layout.root.as_ref()?)) };
    let configured = layout.aliases.iter().filter(|it| it.0 == alias).map(|it| &it.1);
    let known = configured.chain(layout.packs.iter().filter(|_| alias == "library")).find_map(|it| within(it));
    let is_systems = alias == "library" && Names::of(Dialect::Swi).has_library(name);
    known.or_else(|| layout.guess(alias, name).filter(|_| !is_systems).cloned())
}
