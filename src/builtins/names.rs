//! The names that each Prolog system defines without being asked, and those that its libraries export.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{LazyLock, OnceLock};

use ahash::{HashMap, HashSet};

use crate::syntax::Dialect;

/// SWI-Prolog's internal predicates, and those of packages that only some installations have.
const PREFIXES: [&str; 7] = ["$", "bdb_", "jpl_", "odbc_", "pce_", "py_", "win_"];

/// The libraries whose predicates the descriptors of those names describe.
const DESCRIBED_LIBRARIES: &str = "aggregate ansi_term apply apply_macros assoc base64 broadcast charsio clpfd codesio \
    csv ctypes date dcg/basics dcg/high_order debug dicts dif error filesex gensym heaps listing lists main memfile \
    nb_set occurs option optparse ordsets pairs pprint process prolog_code pure_input random rbtrees readutil \
    solution_sequences sort statistics strings terms thread time ugraphs uri utf8 varnumbers when yall";

const MOST_SEARCHES: u32 = 100;

pub fn is_described_library(name: &str) -> bool {
    let name = name.trim_start_matches("clp/");
    DESCRIBED_LIBRARIES.split(' ').any(|listed| listed == name)
}

/// One file of `names/`: comment lines, words of the form `NAME/ARITY,ARITY`, then more after each `[LIBRARY]`.
pub struct Names {
    text: &'static str,
    prefixes: &'static [&'static str],
    /// The words of each library, with the built-ins under the empty name.
    sections: OnceLock<HashMap<&'static str, &'static str>>,
    /// The built-ins, once so many have been asked for that indexing them pays.
    index: OnceLock<HashSet<(&'static str, usize)>>,
    searches: AtomicU32,
}

impl Names {
    const fn new(text: &'static str, prefixes: &'static [&'static str]) -> Names {
        Names { text, prefixes, sections: OnceLock::new(), index: OnceLock::new(), searches: AtomicU32::new(0) }
    }

    /// SWI-Prolog's stand for those of any system that has no list.
    pub fn of(dialect: Dialect) -> &'static Names {
        static SWI: Names = Names::new(include_str!("names/swi.txt"), &PREFIXES);
        static GNU: Names = Names::new(include_str!("names/gnu.txt"), &["$"]);
        static SCRYER: Names = Names::new(include_str!("names/scryer.txt"), &["$"]);
        static SICSTUS: Names = Names::new(include_str!("names/sicstus.txt"), &["$"]);
        match dialect {
            Dialect::Gnu => &GNU,
            Dialect::Scryer => &SCRYER,
            Dialect::Sicstus => &SICSTUS,
            _ => &SWI,
        }
    }

    fn section(&self, library: &str) -> Option<&'static str> {
        let split = || {
            let body = self.text.rsplit_once("\n%").map_or(self.text, |(_, rest)| rest);
            let body = &body[body.find('\n').unwrap_or(0)..];
            // `[|]/2` is a predicate.
            let is_heading = |&at: &usize| body[at + 1..].starts_with(|it: char| it.is_ascii_lowercase());
            let mut starts: Vec<usize> = memchr::memchr_iter(b'[', body.as_bytes()).filter(is_heading).collect();
            starts.push(body.len());
            let libraries = starts.windows(2).filter_map(|it| body[it[0] + 1..it[1]].split_once(']'));
            libraries.chain([("", &body[..starts[0]])]).collect()
        };
        self.sections.get_or_init(split).get(library).copied()
    }

    pub fn has(&self, name: &str, arity: usize) -> bool {
        let entries = || self.section("").unwrap_or_default().split_ascii_whitespace().filter_map(entry);
        let index = || entries().flat_map(|(name, arities)| arities.map(move |arity| (name, arity))).collect();
        self.prefixes.iter().any(|prefix| name.starts_with(prefix))
            || match self.index.get().is_none() && self.searches.fetch_add(1, Ordering::Relaxed) < MOST_SEARCHES {
                true => self.arities(name).any(|listed| listed == arity),
                false => self.index.get_or_init(index).contains(&(name, arity)),
            }
    }

    pub fn arities(&self, name: &str) -> impl Iterator<Item = usize> {
        arities_in(self.section("").unwrap_or_default(), name)
    }

    pub fn with_arity(&self, arity: usize) -> impl Iterator<Item = &'static str> {
        let entries = self.section("").unwrap_or_default().split_ascii_whitespace().filter_map(entry);
        entries.filter_map(move |(name, mut arities)| arities.any(|listed| listed == arity).then_some(name))
    }

    /// Whether some predicate of SWI-Prolog or its library that has this name is a meta-predicate.
    pub fn takes_goals(name: &str) -> bool {
        static ALL: LazyLock<HashSet<&str>> = LazyLock::new(|| {
            include_str!("names/swi_meta.txt").lines().skip(1).flat_map(str::split_ascii_whitespace).collect()
        });
        ALL.contains(name) || name.starts_with("pce_")
    }

    /// Whether SWI-Prolog counts the predicate as one of the ISO core, and so refuses clauses for it.
    pub fn is_iso(name: &str, arity: usize) -> bool {
        arities_in(include_str!("names/iso.txt"), name).any(|listed| listed == arity)
    }

    /// The libraries that export the predicate, by name.
    pub fn libraries_of(&self, name: &str, arity: usize) -> Vec<&'static str> {
        let libraries = self.section("").and(self.sections.get()).into_iter().flat_map(|it| it.keys().copied());
        let mut libraries =
            Vec::from_iter(libraries.filter(|library| self.exports(library, name, arity) == Some(true)));
        libraries.sort_unstable();
        libraries
    }

    pub fn has_library(&self, library: &str) -> bool {
        self.library(library).is_some()
    }

    /// Whether the library exports it, beyond what [`Names::has`] says. `None` if the library is not listed.
    pub fn exports(&self, library: &str, name: &str, arity: usize) -> Option<bool> {
        Some(arities_in(self.library(library)?, name).any(|listed| listed == arity))
    }

    fn library(&self, name: &str) -> Option<&'static str> {
        self.section(name.trim_start_matches("clp/").trim_end_matches(".pl")).filter(|_| !name.is_empty())
    }
}

/// Few names are asked for, so searching the text is quicker than indexing it.
fn arities_in(words: &'static str, name: &str) -> impl Iterator<Item = usize> {
    let starts = memchr::memmem::find_iter(words.as_bytes(), name).filter(|&at| words[..at].ends_with([' ', '\n']));
    let entries = starts.filter_map(|at| entry(words[at..].split_ascii_whitespace().next()?));
    entries.filter(move |(listed, _)| *listed == name).flat_map(|(_, arities)| arities)
}

fn entry(word: &str) -> Option<(&str, impl Iterator<Item = usize>)> {
    word.rsplit_once('/').map(|(name, arities)| (name, arities.split(',').filter_map(|arity| arity.parse().ok())))
}
