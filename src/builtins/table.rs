//! The table's text and its index.
//!
//! A line is `NAME OUTCOMES [NEEDS] [FLAG...]`, and `%` starts a comment line.
//!
//! - OUTCOMES has a letter for each argument, or is `0` if there are none: `-` unchanged, `a` atomic, `g` ground,
//!   `l` linear, `?` anything.
//! - NEEDS is alternatives joined by `|`, each with a letter for each argument: `-` nothing, `B` bound, `G` ground.
//! - The flags are `effect`, `names` and `never`.

use std::sync::{LazyLock, OnceLock};

use ahash::RandomState;
use indexmap::IndexMap;

use super::{Need, Outcome, Row};

/// The table, as (topic, text).
pub(super) const TOPICS: &[(&str, &str)] = &[
    ("Control", include_str!("table/control.txt")),
    ("Terms", include_str!("table/terms.txt")),
    ("Arithmetic", include_str!("table/arithmetic.txt")),
    ("Text", include_str!("table/text.txt")),
    ("Lists", include_str!("table/lists.txt")),
    ("Input and output", include_str!("table/input_output.txt")),
    ("Streams and files", include_str!("table/streams_files.txt")),
    ("Database and loading", include_str!("table/database.txt")),
    ("System", include_str!("table/system.txt")),
    ("Threads", include_str!("table/threads.txt")),
    ("Attributes and constraints", include_str!("table/constraints.txt")),
];

/// A program calls few of the rows, so each is parsed on first use.
struct Entry {
    line: &'static str,
    row: OnceLock<Row>,
}

impl Entry {
    fn row(&self) -> &Row {
        self.row.get_or_init(|| parse(self.line).expect("a test parses every row"))
    }
}

type Index = IndexMap<(&'static str, usize), Entry, RandomState>;

static INDEX: LazyLock<Index> = LazyLock::new(index);

fn index() -> Index {
    let mut index = Index::with_capacity_and_hasher(896, RandomState::with_seeds(1, 2, 3, 4));
    for line in TOPICS.iter().flat_map(|(_, text)| lines(text)) {
        let mut words = line.split_ascii_whitespace();
        if let (Some(name), Some(outcomes)) = (words.next(), words.next()) {
            let arity = if outcomes == "0" { 0 } else { outcomes.len() };
            index.insert((name, arity), Entry { line, row: OnceLock::new() });
        }
    }
    index
}

/// The row of a built-in, if it has one. It may have a model as well, or instead.
pub fn lookup(name: &str, arity: usize) -> Option<&'static Row> {
    let position = INDEX.get_index_of(&(name, arity))?;
    Some(INDEX[position].row())
}

/// Every row, in the order written.
pub fn rows() -> impl Iterator<Item = &'static Row> {
    INDEX.values().map(Entry::row)
}

pub(super) fn lines(text: &'static str) -> impl Iterator<Item = &'static str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('%'))
}

pub(super) fn parse(line: &'static str) -> Option<Row> {
    let mut words = line.split_ascii_whitespace();
    let name = words.next()?;
    let outcomes = match words.next()? {
        "0" => Vec::new(),
        letters => letters.bytes().map(outcome).collect::<Option<_>>()?,
    };
    let mut row =
        Row { name, outcomes, needs: Vec::new(), never_succeeds: false, side_effect: false, makes_names: false };
    for word in words {
        match word {
            "effect" => row.side_effect = true,
            "names" => row.makes_names = true,
            "never" => row.never_succeeds = true,
            _ if row.needs.is_empty() => {
                row.needs = word.split('|').map(|letters| needs(letters, row.outcomes.len())).collect::<Option<_>>()?;
            }
            _ => return None,
        }
    }
    Some(row)
}

fn outcome(letter: u8) -> Option<Outcome> {
    Some(match letter {
        b'-' => Outcome::Unchanged,
        b'a' => Outcome::Atomic,
        b'g' => Outcome::Ground,
        b'l' => Outcome::Linear,
        b'?' => Outcome::Any,
        _ => return None,
    })
}

fn needs(letters: &str, arity: usize) -> Option<Vec<(usize, Need)>> {
    let mut needs = Vec::new();
    for (position, letter) in letters.bytes().enumerate() {
        match letter {
            b'-' => {}
            b'B' => needs.push((position, Need::Bound)),
            b'G' => needs.push((position, Need::Ground)),
            _ => return None,
        }
    }
    (letters.len() == arity && !needs.is_empty()).then_some(needs)
}
