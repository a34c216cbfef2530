//! Finding descriptors by name.
//!
//! In the files of `descriptors/`, a line `%: NAME... | ROW` describes predicates that behave alike.
//! The clauses up to the next such line are their model, written for the first name.

use std::sync::{LazyLock, OnceLock};

use ahash::HashMap;
use smallvec::SmallVec;

use super::Descriptor;
use crate::syntax::Dialect;

macro_rules! topics {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("descriptors/", $name, ".pl")))),*] };
}

pub(super) const TOPICS: &[(&str, &str)] = topics!(
    "primitives" "shared" "control" "goals" "terms" "arithmetic" "text" "input_output" "streams_files" "stores"
    "system" "threads" "lists" "apply" "collections" "dcg_basics" "clpfd"
);

/// Each block of a file as its names, its row and its clauses.
pub(super) fn blocks(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    text.split("\n%: ").skip(1).map(|block| {
        let (line, clauses) = block.split_once('\n').unwrap_or((block, ""));
        let (names, row) = line.split_once(" | ").unwrap_or((line, ""));
        (names, row, clauses)
    })
}

/// A program uses few of the descriptors, so each is parsed on first use.
struct Unparsed {
    block: (&'static str, &'static str, &'static str),
    parsed: OnceLock<Box<Descriptor>>,
}

type Index = HashMap<&'static str, SmallVec<[Unparsed; 1]>>;

static INDEX: LazyLock<Index> = LazyLock::new(|| index(TOPICS, 896));
static GNU: LazyLock<Index> = LazyLock::new(|| index(topics!("gnu"), 64));

fn index(topics: &[(&str, &'static str)], capacity: usize) -> Index {
    let mut index = Index::with_capacity_and_hasher(capacity, Default::default());
    for block in topics.iter().flat_map(|(_, text)| blocks(text)) {
        for name in block.0.split(' ') {
            index.entry(name).or_default().push(Unparsed { block, parsed: OnceLock::new() });
        }
    }
    index
}

fn listed(index: &'static Index, name: &str) -> impl Iterator<Item = &'static Descriptor> + use<> {
    index.get_key_value(name).into_iter().flat_map(|(&name, all)| {
        all.iter().map(move |Unparsed { block: (names, row, clauses), parsed }| {
            let parse = || Descriptor::parse(name, row).expect("a test parses every row").with_model(names, clauses);
            &**parsed.get_or_init(|| Box::new(parse()))
        })
    })
}

/// The descriptors of every arity that have this name.
pub fn named(name: &str) -> impl Iterator<Item = &'static Descriptor> + use<> {
    listed(&INDEX, name)
}

/// As [`named`], after those that only this dialect has.
pub fn named_in(dialect: Dialect, name: &str) -> impl Iterator<Item = &'static Descriptor> + use<> {
    (dialect == Dialect::Gnu).then(|| listed(&GNU, name)).into_iter().flatten().chain(named(name))
}

pub fn lookup(name: &str, arity: usize) -> Option<&'static Descriptor> {
    named(name).find(|descriptor| descriptor.has_arity(arity))
}
