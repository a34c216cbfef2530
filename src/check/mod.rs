//! Faults that are found without running anything. Each code is one file of [`rules`]; the other modules are what those share.

pub mod answer_sets;
pub mod baseline;
mod blame;
mod calls;
mod checker;
mod closures;
mod declared;
mod evident;
mod failure;
mod finding;
mod fingerprint;
mod fix;
mod format_text;
pub mod formats;
mod formatters;
mod import_fix;
mod mentions;
mod merge;
mod needs;
mod omissions;
mod preview;
mod rules;
mod silence;
mod site;
mod state;
mod suggestion;
mod swaps;
#[cfg(test)]
mod tests;
mod type_words;
mod typed;
mod unavoidable;
mod unifier;
mod unit;
mod unseen;

use std::time::Instant;

pub use finding::{Finding, Rule, Step};
pub use fix::Fix;
pub use merge::{Found, merged};
pub use preview::preview;
pub use rules::RULES;

use crate::analysis::analyze_from;
use crate::domains::VarSet;
use crate::interpreter::Detail;
use crate::program::{Entries, Entry, Mode, PredicateId};
use crate::project::config::Config;
use crate::report::text::count;
use crate::threads::beside;
use crate::{Analysis, AnalysisError, Options, Program, analyze};
use checker::Checker;
use finding::Certainty;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Also report what could not be ruled out.
    pub possible: bool,
    /// The codes that are not reported.
    pub allowed: Vec<String>,
}

impl Settings {
    /// The caller's choices, with what the project's configuration adds.
    pub fn configured(possible: bool, allowed: &[String], config: &Config) -> Result<Settings, String> {
        let allowed = [allowed, &config.allowed(&RULES.map(|rule| rule.code))?].concat();
        Ok(Settings { possible: possible || config.possible, allowed })
    }
}

/// With fewer activations than this, the rules take less time than a thread does to start.
const FEWEST_FOR_TWO_THREADS: usize = 200;

type Checked<'p> = (Vec<Finding>, Analysis<'p>);

/// The findings in the order of the source, and the analysis from the program's entries.
pub fn check<'p>(program: &'p Program, options: &Options, settings: &Settings) -> Result<Checked<'p>, AnalysisError> {
    let (start, options) = (Instant::now(), Options { detail: Detail::Activations, ..options.clone() });
    let (analysis, units) = (analyze(program, &options)?, unit::units(program));
    let (checker, mut findings) =
        (Checker::new(program, &program.entries, &units, &analysis.outcome, settings), Vec::new());
    // What the entries leave out is checked for any call, and so is a goal that goes wrong for their calls.
    let wanted: VarSet = checker.unchecked().chain(rules::suspects(&checker)).map(PredicateId::raw).collect();
    let entries = (!wanted.is_empty()).then(|| any_calls(program, wanted.iter().map(PredicateId::from_raw)));
    let options = Options { cache: None, trust_meta_calls: true, joins_states: false, ..options };
    let for_any_call = || entries.as_ref().map(|entries| analyze_from(program, entries, &options)).transpose();
    let is_parallel = entries.is_some() && checker.activations.all.len() >= FEWEST_FOR_TWO_THREADS;
    let ((), second) = beside(is_parallel, || rules::from_entries(&checker, &mut findings), for_any_call);
    if let Some((entries, Analysis { outcome, .. })) = entries.as_ref().zip(second?) {
        let only_sure = Settings::default();
        let general = Checker::new(program, entries, &units, &outcome, &only_sure);
        rules::for_any_call(&general, &wanted, &checker, &mut findings);
    }
    Ok((selected(program, settings, findings), Analysis { elapsed: start.elapsed(), ..analysis }))
}

/// Calls each predicate with arbitrary arguments. The rest of the program is left out, and may have stored anything.
fn any_calls(program: &Program, predicates: impl Iterator<Item = PredicateId>) -> Entries {
    let calls = predicates.map(|id| Entry::uniform(program, id, Mode::Any, false));
    Entries::new(calls.collect(), vec![Entry::of_model(program, Program::FOREIGN_STORES)])
}

/// Those that are wanted, each once and in order.
fn selected(program: &Program, settings: &Settings, mut findings: Vec<Finding>) -> Vec<Finding> {
    let (silenced, is_any_misread) = (silence::Silenced::by_comments(program), program.may_be_misread());
    for finding in findings.iter_mut().filter(|_| is_any_misread) {
        // The text may not be what runs, though it has the variables that it has.
        let is_misread =
            program.files[finding.location.file].may_be_misread && finding.rule.code != rules::singleton::RULE.code;
        finding.certainty = finding.certainty.max(if is_misread { Certainty::Possible } else { Certainty::Likely });
    }
    findings.retain(|finding| {
        (finding.certainty <= Certainty::Likely || settings.possible)
            && !settings.allowed.iter().any(|code| code == finding.rule.code)
            && !silenced.covers(finding)
            && program.concerns(Some(finding.location))
    });
    // A file that is read twice has two ids.
    let place = |f: &Finding| (&program.files[f.location.file].source.name, f.location.span, f.rule.code);
    findings.sort_by_key(|finding| (place(finding), finding.certainty, finding.ceiling));
    findings.dedup_by(|later, first| place(later) == place(first));
    findings.sort_by_key(|finding| finding.location);
    condensed(findings)
}

/// What is merely not ruled out can be thousands of goals. The first of a file and a code stands for the others.
fn condensed(findings: Vec<Finding>) -> Vec<Finding> {
    let (mut kept, mut firsts) = (Vec::<Finding>::new(), ahash::HashMap::default());
    for finding in findings {
        let key = (finding.certainty == Certainty::Unproved).then_some((finding.location.file, finding.rule.code));
        match key.map(|key| *firsts.entry(key).or_insert(kept.len())).and_then(|first| kept.get_mut(first)) {
            Some(first) => first.related.push((finding.location, finding.message)),
            None => kept.push(finding),
        }
    }
    for first in firsts.into_values() {
        let Finding { message, related, .. } = &mut kept[first];
        if !related.is_empty() {
            *message += &format!(" (and {} like it in this file)", count(related.len(), "place"));
        }
    }
    kept
}
