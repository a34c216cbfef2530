//! What SWI-Prolog defines without being asked.

use std::sync::LazyLock;

use ahash::HashMap;

/// From each name to its arities, joined by commas.
static NAMES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("../builtins/table/swi_names.txt").lines().filter(|line| !line.starts_with('%'));
    lines.flat_map(str::split_ascii_whitespace).filter_map(|word| word.rsplit_once('/')).collect()
});

/// Internal predicates, and those of packages that only some installations have.
const PREFIXES: [&str; 7] = ["$", "bdb_", "jpl_", "odbc_", "pce_", "py_", "win_"];

/// Libraries that export only listed names, and make no predicates from declarations.
const LISTED_LIBRARIES: &str = "aggregate ansi_term apply apply_macros assoc base64 broadcast charsio clpfd codesio csv \
    ctypes date dcg/basics dcg/high_order debug dicts dif error filesex gensym heaps listing lists main memfile \
    nb_set occurs option optparse ordsets pairs pprint process prolog_code pure_input random rbtrees readutil \
    solution_sequences sort statistics strings terms thread time ugraphs uri utf8 varnumbers when yall";

pub fn has(name: &str, arity: usize) -> bool {
    PREFIXES.iter().any(|prefix| name.starts_with(prefix)) || arities(name).any(|listed| listed == arity)
}

pub fn arities(name: &str) -> impl Iterator<Item = usize> {
    NAMES.get(name).into_iter().flat_map(|arities| arities.split(',')).filter_map(|arity| arity.parse().ok())
}

pub fn with_arity(arity: usize) -> impl Iterator<Item = &'static str> {
    NAMES.keys().copied().filter(move |name| arities(name).any(|listed| listed == arity))
}

pub fn lists_library(name: &str) -> bool {
    LISTED_LIBRARIES.split(' ').any(|listed| listed == name)
}
