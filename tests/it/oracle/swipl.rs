//! Observes programs under SWI-Prolog. The clauses and ports of dynamic predicates are not observed.

use std::fs;
use std::process::{Command, Stdio};

use super::ast::{Name, Program, Term, intern};
use super::machine::{End, Outcome};
use super::observed::{Mask, Observed, Snapshot};
use super::probes::Probed;

#[derive(Default)]
pub struct Trace {
    /// Sites and what was seen there, in the order of the run.
    pub events: Vec<(usize, Snapshot)>,
    pub words: Vec<(usize, Vec<Name>)>,
    pub outcomes: Vec<Outcome>,
}

impl Trace {
    pub fn observed(&self, probed: &Probed) -> Observed {
        let mut observed = Observed::nothing(probed);
        for (site, snapshot) in &self.events {
            observed.snapshots[*site].insert(snapshot.clone());
        }
        self.words.iter().for_each(|(site, words)| _ = observed.words[*site].insert(words.clone()));
        observed
    }
}

/// Runs each program with its queries, in a module of its own and all in one process.
pub fn run(jobs: &[(&Probed, &[Term])]) -> Vec<Trace> {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = include_str!("probe.pl").to_owned();
    // Everything is loaded before anything runs: a library loaded by a run could change how clauses compile.
    for (index, (probed, _)) in jobs.iter().enumerate() {
        fs::write(folder.path().join(format!("m{index}.pl")), module_text(index, probed)).unwrap();
        driver += &format!(":- use_module(m{index}).\n");
    }
    for (index, (_, queries)) in jobs.iter().enumerate() {
        driver += ":- format(\"~Nprogram~n\").\n";
        queries.iter().for_each(|query| driver += &format!(":- run_query(m{index}:({query})).\n"));
    }
    fs::write(folder.path().join("driver.pl"), driver.replacen("\n:- ", &format!("\n{QUIET}:- "), 1)).unwrap();
    let output = Command::new("swipl")
        .args(["--on-error=status", "-g", "true", "-t", "halt", "driver.pl"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output()
        .expect("swipl is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let traces = read_traces(&String::from_utf8_lossy(&output.stdout));
    assert_eq!(traces.len(), jobs.len());
    traces
}

const QUIET: &str = ":- style_check(-singleton), style_check(-no_effect).\n";

fn module_text(index: usize, probed: &Probed) -> String {
    let mut program = Program { directives: probed.directives.clone(), clauses: Vec::new() };
    let mut wrappers = String::new();
    for predicate in &probed.predicates {
        for clause in &predicate.clauses {
            let body = if predicate.dynamic { &clause.body } else { &clause.probed_body };
            program.clauses.push(Term::binary(":-", clause.head.clone(), body.clone()));
        }
        if !predicate.dynamic {
            let (name, arity) = predicate.indicator;
            let (name, site) = (Term::Atom(name), predicate.call_site);
            wrappers += &format!(":- observe_ports(m{index}:{name}/{arity}, {site}).\n");
        }
    }
    // An attribute is named for the module that has its hook.
    let program = program.to_string().replace(", user, ", &format!(", m{index}, "));
    format!(":- module(m{index}, []).\n{QUIET}{program}{wrappers}")
}

fn read_traces(output: &str) -> Vec<Trace> {
    let mut traces: Vec<Trace> = Vec::new();
    for line in output.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["program"] => traces.push(Trace::default()),
            ["seen", site, ref masks @ ..] => {
                let masks: Vec<Mask> = masks.iter().map(|mask| mask.parse().unwrap()).collect();
                let snapshot =
                    Snapshot { free: masks[0], compound: masks[1], repeating: masks[2], groups: masks[3..].to_vec() };
                traces.last_mut().unwrap().events.push((site.parse().unwrap(), snapshot));
            }
            ["words", site, ref words @ ..] => traces
                .last_mut()
                .unwrap()
                .words
                .push((site.parse().unwrap(), words.iter().map(|it| intern(it)).collect())),
            ["end", solutions, ending] => {
                let end = match ending {
                    "exhausted" => End::Exhausted,
                    "exception" => End::Exception,
                    _ => End::Stopped,
                };
                traces.last_mut().unwrap().outcomes.push(Outcome { solutions: solutions.parse().unwrap(), end });
            }
            _ => panic!("unexpected output: {line}"),
        }
    }
    traces
}
