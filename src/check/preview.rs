//! A quick `check` of just the clauses that an edit has touched, for an editor to show while the whole one runs.
//!
//! Their predicates are called with arbitrary arguments, and only the nearest callees are followed. So what is found holds,
//! but a fault that only the real callers or a distant callee bring about is missed.

use std::collections::VecDeque;

use bit_set::BitSet;

use super::finding::Certainty;
use super::{Finding, Settings, Step, any_calls, check};
use crate::program::{CallGraph, PredicateId, Program, Revision};
use crate::{AnalysisError, Options};

/// How many clauses of callees are followed.
const MOST_CLAUSES: usize = 250;

/// The findings of the loaded program where they are now, and new ones for the clauses that have been read.
pub fn preview(
    revision: &mut Revision,
    earlier: &[Finding],
    options: &Options,
    settings: &Settings,
) -> Result<Vec<Finding>, AnalysisError> {
    let mut findings = Vec::from_iter(earlier.iter().filter_map(|finding| moved(revision, finding.clone())));
    if !revision.program.files[revision.new.file].items.is_empty() {
        let Revision { program, predicates, .. } = revision;
        // The directives still show what the program defines while it loads. Like all other code, they are not followed.
        program.entries = any_calls(program, predicates.iter().copied()).beside(&program.entries);
        (program.followed, program.skips_hidden) = (Some(nearest(program, predicates)), true);
        let mut found = check(program, options, settings)?.0;
        // A mere doubt may come of what is not followed.
        found.retain(|it| it.certainty <= Certainty::Likely);
        findings.extend(found.into_iter().filter_map(|finding| moved(revision, finding)));
    }
    findings.sort_by_key(|finding| finding.location);
    Ok(findings)
}

fn moved(revision: &Revision, mut finding: Finding) -> Option<Finding> {
    finding.location = revision.moved(finding.location)?;
    // Only the whole analysis offers fixes.
    finding.fixes.clear();
    finding.related = finding.related.into_iter().filter_map(|(at, text)| Some((revision.moved(at)?, text))).collect();
    finding.chain.iter_mut().for_each(|Step { call, .. }| *call = call.and_then(|at| revision.moved(at)));
    Some(finding)
}

/// The predicates, and those of their callees that there is room for, nearest first.
fn nearest(program: &Program, predicates: &[PredicateId]) -> BitSet {
    let mut followed: BitSet = predicates.iter().map(|id| id.index()).collect();
    let (mut pending, mut room) = (VecDeque::from(predicates.to_vec()), MOST_CLAUSES);
    while let Some(id) = pending.pop_front() {
        for callee in program.predicates[id].clauses.iter().flat_map(|&clause| CallGraph::called_by(program, clause)) {
            if let Some(rest) = room.checked_sub(program.predicates[callee].clauses.len())
                && followed.insert(callee.index())
            {
                room = rest;
                pending.push_back(callee);
            }
        }
    }
    followed
}
