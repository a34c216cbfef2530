//! What SWI-Prolog defines without being asked.

/// Comment lines, then words of the form `NAME/ARITY,ARITY`.
const NAMES: &str = include_str!("swi_names.txt");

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

/// Few names are asked for, so searching the text is quicker than indexing it.
pub fn arities(name: &str) -> impl Iterator<Item = usize> {
    let starts = memchr::memmem::find_iter(NAMES.as_bytes(), name).filter(|&at| NAMES[..at].ends_with([' ', '\n']));
    let words = starts.filter_map(|at| entry(NAMES[at..].split_ascii_whitespace().next()?));
    words.filter(move |(listed, _)| *listed == name).flat_map(|(_, arities)| arities)
}

pub fn with_arity(arity: usize) -> impl Iterator<Item = &'static str> {
    let words = NAMES.lines().filter(|line| !line.starts_with('%')).flat_map(str::split_ascii_whitespace);
    words.filter_map(entry).filter_map(move |(name, mut arities)| arities.any(|listed| listed == arity).then_some(name))
}

fn entry(word: &str) -> Option<(&str, impl Iterator<Item = usize>)> {
    word.rsplit_once('/').map(|(name, arities)| (name, arities.split(',').filter_map(|arity| arity.parse().ok())))
}

pub fn lists_library(name: &str) -> bool {
    LISTED_LIBRARIES.split(' ').any(|listed| listed == name)
}
