//! The findings of the programs of a project, as one list.

use std::path::Path;

use ahash::{HashMap, HashSet};

use super::Finding;
use super::finding::Certainty;

use crate::program::{Origin, Program};

/// A finding, and the program that its places are in.
pub type Found<'p> = (&'p Program, Finding);

/// Each finding once. A predicate is undefined, or never called, only if every program that loads it says so. One program's findings keep
/// their order, and those of several are sorted by file.
pub fn merged(all: Vec<(&Program, Vec<Finding>)>) -> Vec<Found<'_>> {
    fn place<'p>(&(program, ref finding): &Found<'p>) -> (&'p Path, crate::syntax::Span, &'static str) {
        (&program.files[finding.location.file].path, finding.location.span, finding.rule.code)
    }
    let (mut readers, is_one) = (HashMap::<&Path, usize>::default(), all.len() == 1);
    for (program, _) in &all {
        let own = program.files.iter().filter(|file| file.origin == Origin::Program);
        own.map(|file| &*file.path)
            .collect::<HashSet<_>>()
            .into_iter()
            .for_each(|path| *readers.entry(path).or_default() += 1);
    }
    let mut found: Vec<Found<'_>> =
        all.into_iter().flat_map(|(program, findings)| findings.into_iter().map(move |it| (program, it))).collect();
    if is_one {
        return found;
    }
    for (_, finding) in found.iter_mut().filter(|it| it.1.is_about_user) {
        finding.certainty = finding.certainty.max(Certainty::Likely);
    }
    found.sort_by_key(|it| (place(it), it.1.certainty));
    let is_agreed = |same: &&[Found<'_>]| {
        !same[0].1.needs_agreement || readers.get(place(&same[0]).0).is_none_or(|&all| same.len() >= all)
    };
    found.chunk_by(|one, other| place(one) == place(other)).filter(is_agreed).map(|same| same[0].clone()).collect()
}
