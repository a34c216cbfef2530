//! `summarize`, and linking against what it makes.

mod command;
mod linking;
mod methods;
mod random;

use std::borrow::Borrow;
use std::path::{Path, PathBuf};

use ground_share::{LoadOptions, Method, Options, Program, SummaryOptions, analyze, summarize};
use serde_json::Value as Json;

fn using(method: Method, keep_loops: bool) -> SummaryOptions {
    let mut options = SummaryOptions::default();
    (options.method, options.keep_loops) = (method, keep_loops);
    options
}

fn every_method() -> impl Iterator<Item = SummaryOptions> {
    Method::ALL.into_iter().map(|method| using(method, false)).chain([using(Method::Unfold, true)])
}

/// A program that is not on disk. The first file is its root.
#[derive(Clone)]
struct Files(LoadOptions);

fn path(name: &str, extension: &str) -> PathBuf {
    Path::new("in-memory").join(name).with_extension(extension)
}

impl Files {
    fn new(files: &[(&str, &str)]) -> Files {
        let mut options = LoadOptions::for_text(path(files[0].0, "pl"), files[0].1);
        options.overlays.extend(files.iter().map(|&(name, text)| (path(name, "pl"), text.to_owned())));
        Files(options)
    }

    fn with_entry(mut self, entry: &str) -> Files {
        self.0.entries.push(entry.into());
        self
    }

    fn summary(&self, name: &str, options: impl Borrow<SummaryOptions>) -> String {
        let made = summarize(&path(name, "pl"), &path(name, "summary"), &self.0, options.borrow());
        made.unwrap_or_else(|error| panic!("{error}")).to_text()
    }

    /// The program with summaries of these modules, and without their sources.
    fn linked(&self, names: &[&str], options: impl Borrow<SummaryOptions>) -> Files {
        let mut linked = self.clone();
        for name in names {
            linked.0.overlays.remove(&path(name, "pl"));
            linked.0.overlays.insert(path(name, "summary"), self.summary(name, options.borrow()));
            linked.0.summaries.push(path(name, "summary"));
        }
        linked
    }

    fn report_in(&self, domain: &str) -> Json {
        let program = Program::load(&self.0).unwrap_or_else(|error| panic!("{error}"));
        let mut options = Options::default();
        options.domain = domain.into();
        serde_json::from_str(&analyze(&program, &options).unwrap().to_json()).unwrap()
    }

    fn report(&self) -> Json {
        self.report_in("best")
    }
}

fn items(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn predicate<'a>(report: &'a Json, name: &str) -> &'a Json {
    let found = items(&report["predicates"]).iter().find(|predicate| predicate["name"] == name);
    found.unwrap_or_else(|| panic!("{name} is not in {report}"))
}

/// `g`, `f` or `?` for each argument at `call` or `success`, or `never`.
fn modes(report: &Json, name: &str, port: &str) -> String {
    let (arity, state) = (predicate(report, name)["arity"].as_u64().unwrap(), &predicate(report, name)[port]);
    let has = |key: &str, position: u64| items(&state[key]).contains(&position.to_string().into());
    let mode = |position| [("ground", 'g'), ("free", 'f')].into_iter().find(|mode| has(mode.0, position));
    if state.is_null() { "never".into() } else { (1..=arity).map(|x| mode(x).map_or('?', |mode| mode.1)).collect() }
}

/// The Prolog text of a summary.
fn abstract_clauses(summary: &str) -> &str {
    summary.splitn(3, '\n').nth(2).unwrap()
}

/// What `linked` claims and `whole` does not.
fn beyond(linked: &Json, whole: &Json) -> Vec<String> {
    fn states(predicate: &Json) -> Vec<&Json> {
        let clauses = items(&predicate["clauses"]).iter();
        let points = clauses.flat_map(|clause| items(&clause["points"]).iter().chain([&clause["exit"]]));
        [&predicate["call"], &predicate["success"]].into_iter().chain(points).collect()
    }
    let within = |some: &Json, all: &Json| items(some).iter().all(|item| items(all).contains(item));
    let mut found = Vec::new();
    for theirs in items(&whole["predicates"]) {
        let is_same = |ours: &&Json| ["module", "name", "arity"].iter().all(|&key| ours[key] == theirs[key]);
        let ours = items(&linked["predicates"]).iter().find(is_same).expect("every predicate is reported");
        assert_eq!(states(ours).len(), states(theirs).len(), "the points of {}", theirs["name"]);
        for (ours, state) in states(ours).into_iter().zip(states(theirs)).filter(|(_, state)| !state.is_null()) {
            let covers = ["ground", "free", "linear"].iter().all(|&key| within(&ours[key], &state[key]));
            if ours.is_null() || !covers || !within(&state["pairs"], &ours["pairs"]) {
                found.push(format!("{}: {ours} against {state}", theirs["name"]));
            }
        }
    }
    found
}
