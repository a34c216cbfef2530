//! What a program loses when its modules are linked from summaries.

use std::path::Path;

use ahash::HashMap;
use serde::Serialize;

use super::{Method, SummaryError, SummaryOptions, summarize};
use crate::interpreter::{State, joined_call, joined_success};
use crate::program::{FileId, PredicateId, Program};
use crate::report::linked::LinkedStates;
use crate::report::shown::{reported_predicates, source_clauses};
use crate::{Analysis, LoadOptions, Options, analyze};

/// Claims of the whole-program analysis that the linked one lacks.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Lost {
    pub ground: usize,
    pub free: usize,
    /// Pairs that are no longer independent.
    pub pairs: usize,
    /// States that are no longer unreachable.
    pub unreachable: usize,
}

#[derive(Debug, Serialize)]
pub struct Loss {
    pub method: String,
    pub modules: usize,
    pub source_bytes: usize,
    pub summary_bytes: usize,
    /// The part of the summaries that is analysed.
    pub program_bytes: usize,
    /// In the clauses that were not reduced, and at the call and success of what has not vanished.
    pub outside: Lost,
    /// In the states that the summaries carry.
    pub inside: Lost,
}

/// For each method, with every module but the first file's summarised.
pub fn losses(reading: &LoadOptions, whole: &Analysis<'_>, options: &Options) -> Result<Vec<Loss>, SummaryError> {
    let program = whole.program;
    let is_imported = |file: &FileId| *file != program.roots[0] && program.is_own(*file);
    let declared = program.modules.values().filter(|module| module.parent.is_none()).filter_map(|module| module.file);
    let files: Vec<FileId> = declared.filter(is_imported).collect();
    let measure = |(method, keep_loops)| {
        let how = &SummaryOptions { method, keep_loops, domain: options.domain.clone() };
        let (mut linked, mut sizes) = (reading.clone(), [0; 3]);
        for source in files.iter().map(|&file| &program.files[file].source) {
            let path = Path::new(&source.name).with_extension("summary");
            let summary = summarize(Path::new(&source.name), &path, reading, how)?;
            let (text, left) = (summary.to_text(), summary.files[0].text.len() + summary.abstract_clauses.len());
            sizes = [sizes[0] + source.text.len(), sizes[1] + text.len(), sizes[2] + left];
            linked.overlays.insert(path.clone(), text);
            linked.summaries.push(path);
        }
        let linked = Program::load(&linked)?;
        let [outside, inside] = lost(whole, &analyze(&linked, options)?);
        let [source_bytes, summary_bytes, program_bytes] = sizes;
        Ok(Loss {
            method: how.name(),
            modules: files.len(),
            source_bytes,
            summary_bytes,
            program_bytes,
            outside,
            inside,
        })
    };
    Method::ALL.map(|method| (method, false)).into_iter().chain([(Method::Unfold, true)]).map(measure).collect()
}

/// The states of a predicate's source clauses, each with its number of variables.
fn points(analysis: &Analysis<'_>, id: PredicateId) -> Vec<(State, usize)> {
    let Analysis { program, outcome, .. } = analysis;
    let states =
        |id| outcome.states(program, id).map(move |state| (state.cloned(), program.clauses[id].named_variables.len()));
    source_clauses(program, id).flat_map(states).collect()
}

fn lost(whole: &Analysis<'_>, linked: &Analysis<'_>) -> [Lost; 2] {
    let ids: HashMap<String, PredicateId> = (linked.program.predicates.indices())
        .filter(|&id| !linked.program.is_model(id))
        .map(|id| (linked.program.indicator(id), id))
        .collect();
    let (stored, mut lost) = (LinkedStates::new(linked), [Lost::default(); 2]);
    for id in reported_predicates(whole.program) {
        let Some(&other) = ids.get(&whole.program.indicator(id)) else { continue };
        let reduced = stored.reduced(other);
        let patterns = reduced.and_then(|reduced| reduced.patterns());
        let patterns = patterns.as_deref().unwrap_or(&linked.outcome.patterns[other]);
        let at_ports = &mut lost[usize::from(reduced.is_some_and(|reduced| reduced.stored.vanished))];
        let arity = whole.program.predicates[id].arity as usize;
        at_ports.add(&whole.outcome.call(id), &joined_call(patterns), arity);
        at_ports.add(&whole.outcome.success(id), &joined_success(patterns), arity);
        let kept = reduced.iter().flat_map(|it| it.stored.clauses.iter().flat_map(|clause| it.states(clause)));
        let states = kept.chain(points(linked, other).into_iter().map(|(state, _)| state));
        for ((before, count), after) in points(whole, id).into_iter().zip(states) {
            lost[usize::from(reduced.is_some())].add(&before, &after, count);
        }
    }
    lost
}

impl Lost {
    fn add(&mut self, whole: &State, linked: &State, count: usize) {
        match (whole, linked) {
            (_, None) => {}
            (None, Some(_)) => self.unreachable += 1,
            (Some(whole), Some(linked)) => {
                self.ground += (0..count as u32).filter(|&x| whole.is_ground(x) && !linked.is_ground(x)).count();
                self.free += whole.free.difference(&linked.free).len();
                self.pairs += linked.pairs().into_iter().filter(|&(x, y)| !whole.may_share(x, y)).count();
            }
        }
    }
}
