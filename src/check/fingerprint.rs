//! What a finding is known by: its file, its code, the predicate that it is in and the text that it marks. So it stays
//! known when lines move, or when a later release words its message otherwise.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Found;
use crate::Program;
use crate::paths::{relative, with_slashes};
use crate::program::Location;
use crate::report::text::abridged;
use crate::syntax::Atom;

const LONGEST_TEXT: usize = 120;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fingerprint {
    /// From a given folder, with `/` between the parts.
    file: String,
    code: String,
    /// `name/arity` as the head is written, or empty outside a clause.
    within: String,
    text: String,
}

impl Fingerprint {
    /// The program must still have its terms.
    pub fn of((program, finding): &Found<'_>, folder: &Path) -> Fingerprint {
        let file = &program.files[finding.location.file];
        Fingerprint {
            file: with_slashes(&relative(&file.path, folder)),
            code: finding.rule.code.into(),
            within: head_around(program, finding.location).unwrap_or_default(),
            text: abridged(
                &String::from_iter(file.source.slice(finding.location.span).split_whitespace()),
                LONGEST_TEXT,
            ),
        }
    }

    /// Services store this, so it must not change between releases.
    pub fn digest(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(
            [&self.file, &self.code, &self.within, &self.text].map(String::as_str).join("\0").as_bytes(),
        )
    }
}

fn head_around(program: &Program, location: Location) -> Option<String> {
    let mut term = program.written_at(location)?;
    loop {
        match program.terms.functor(program.unqualified(Atom::USER, term).1)? {
            (Atom::NECK | Atom::QUERY, [_]) => return None,
            (
                Atom::NECK | Atom::GRAMMAR_RULE | Atom::SINGLE_SIDED | Atom::SINGLE_SIDED_GRAMMAR | Atom::COMMA,
                &[head, _],
            ) => term = head,
            (name, arguments) => return Some(program.functor_text(name, arguments.len())),
        }
    }
}
