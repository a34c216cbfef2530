//! No run of a random program refutes a claim of any domain.
//!
//! For a long run, set `GROUND_SHARE_PROGRAMS` to the number of programs at each level, and build with
//! `--profile quick`. `GROUND_SHARE_SEED` is the first seed, and `GROUND_SHARE_DOMAIN` picks one domain, or with
//! `default` the default options alone.

use std::env;
use std::panic::{self, AssertUnwindSafe};

use ground_share::{Context, LoadOptions, Options, Program, SolverKind, analyze, domain_names};
use rayon::prelude::*;
use serde_json::{Value as Json, json};

use crate::oracle::ast::Term;
use crate::oracle::checker::refutations;
use crate::oracle::generator::{Entry, Level, Sample, generate, guards};
use crate::oracle::machine::End;
use crate::oracle::observed::Observed;
use crate::oracle::probes::Probed;
use crate::oracle::shrink::shrink;
use crate::oracle::{parse, swipl};

/// At each level.
const PROGRAMS: u64 = 40;
/// Shrinking is slow, and one fault shows in many programs.
const FAILURES_SHRUNK: usize = 4;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

pub fn seeds(default_count: u64) -> std::ops::Range<u64> {
    let first = setting("GROUND_SHARE_SEED", 0);
    first..first + setting("GROUND_SHARE_PROGRAMS", default_count)
}

#[derive(Clone, Copy, Debug)]
enum Variation {
    Plain,
    Depth(u32),
    Oldt,
    Budget(usize),
    Solver(SolverKind),
    CallSites(u32),
}

#[derive(Clone, Debug)]
struct Setup {
    domain: String,
    variation: Variation,
}

impl Setup {
    /// Every domain as it comes, and one of them varied. The seed decides, so that a failure can be repeated.
    fn all(seed: u64) -> Vec<Setup> {
        let domains: Vec<String> = match env::var("GROUND_SHARE_DOMAIN") {
            Ok(domain) if domain == "default" => {
                return vec![Setup { domain: Options::default().domain, variation: Variation::Plain }];
            }
            Ok(domain) => vec![domain],
            Err(_) => domain_names().iter().map(|name| name.to_string()).collect(),
        };
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut setups: Vec<_> =
            domains.iter().map(|it| Setup { domain: it.clone(), variation: Variation::Plain }).collect();
        let variations = [
            Variation::Depth(rng.u32(1..=3)),
            Variation::Oldt,
            Variation::Budget(rng.usize(1..=8)),
            Variation::Solver(rng.choice(SolverKind::ALL).unwrap()),
            Variation::CallSites(rng.u32(0..=2)),
        ];
        setups.push(Setup { variation: rng.choice(variations).unwrap(), domain: rng.choice(domains).unwrap() });
        setups
    }

    fn report(&self, program: &Program) -> Result<Json, String> {
        let mut options = Options::default();
        options.domain = self.domain.clone();
        options.verify = true;
        match self.variation {
            Variation::Plain => {}
            Variation::Depth(depth) => options.depth = Some(depth),
            Variation::Oldt => options.oldt = true,
            Variation::Budget(budget) => options.budget = budget,
            // Differences are right only for sets of answers.
            Variation::Solver(solver) => (options.solver, options.oldt) = (solver, matches!(solver, SolverKind::Delta)),
            Variation::CallSites(count) => options.context = Context::CallSites(count),
        }
        let run = AssertUnwindSafe(|| analyze(program, &options).map(|analysis| analysis.to_json()));
        let text = panic::catch_unwind(run).map_err(|_| "the analysis panicked")?.map_err(|error| error.to_string())?;
        let report: Json = serde_json::from_str(&text).unwrap();
        if report["complete"] == true { Ok(report) } else { Err("the program was not read in full".to_owned()) }
    }

    fn faults(&self, program: &Program, observed: &Observed) -> Vec<String> {
        self.report(program).map_or_else(|error| vec![error], |report| refutations(&report, observed))
    }

    /// Nothing if the sample does not load, as when shrinking has removed its entry.
    fn faults_on(&self, sample: &Sample) -> Vec<String> {
        load(sample).map(|program| self.faults(&program, &observe(sample))).unwrap_or_default()
    }
}

pub fn load(sample: &Sample) -> Result<Program, String> {
    let mut options = LoadOptions::for_text("random.pl", sample.program.to_string());
    match &sample.entry {
        Entry::Pattern(pattern) => options.entries.push(pattern.clone()),
        Entry::Goal(goal) => options.goals.push(goal.clone()),
    }
    Program::load(&options).map_err(|error| error.to_string())
}

fn observe(sample: &Sample) -> Observed {
    Observed::by_machine(&sample.program, &sample.queries).0
}

fn first_refuted(seed: u64, sample: &Sample, observed: &Observed) -> Option<(Setup, Vec<String>)> {
    let program = load(sample).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{sample}"));
    Setup::all(seed).into_iter().find_map(|setup| {
        let faults = setup.faults(&program, observed);
        (!faults.is_empty()).then_some((setup, faults))
    })
}

fn check(level: Level) {
    check_all(seeds(PROGRAMS), |seed| generate(level, seed))
}

fn check_all(seeds: std::ops::Range<u64>, generate: impl Fn(u64) -> Sample + Sync) {
    let failure = |seed| {
        let sample = generate(seed);

        first_refuted(seed, &sample, &observe(&sample)).map(|(setup, faults)| (seed, setup, faults))
    };
    let failures: Vec<_> = seeds.into_par_iter().filter_map(failure).collect();
    let mut message = String::new();
    for (index, (seed, setup, faults)) in failures.iter().enumerate() {
        message += &format!("% seed {seed}, {setup:?}: {}\n", faults[0]);
        if index < FAILURES_SHRUNK {
            let small = shrink(generate(*seed), |smaller| !setup.faults_on(smaller).is_empty());
            message += &format!("{small}{}\n\n", setup.faults_on(&small).join("\n"));
        }
    }
    assert!(failures.is_empty(), "{} programs fail:\n\n{message}", failures.len());
}

#[test]
fn pure_programs() {
    check(Level::Pure);
}

#[test]
fn programs_with_control() {
    check(Level::Control);
}

#[test]
fn programs_with_builtins() {
    check(Level::Builtins);
}

#[test]
fn programs_with_counting_loops() {
    check(Level::Loops);
}

#[test]
fn programs_with_meta_calls() {
    check(Level::Meta);
}

#[test]
fn programs_with_state() {
    check(Level::State);
}

#[test]
fn programs_with_flows() {
    check(Level::Flows);
}

#[test]
fn programs_with_guards() {
    check_all(seeds(5 * PROGRAMS), guards::generate);
}

/// Under a real system `setarg/3` reaches further than in the machine, as a variable may live in the cell that it sets.
#[test]
#[ignore = "needs swipl"]
fn programs_with_state_under_swipl() {
    let both = |seed| [Level::State, Level::Flows].map(|level| (seed, generate(level, seed)));
    let mut samples: Vec<_> = seeds(PROGRAMS).flat_map(both).collect();
    for (_, sample) in &mut samples {
        let outcomes = Observed::by_machine(&sample.program, &sample.queries).1;
        sample.queries.truncate(outcomes.iter().take_while(|outcome| outcome.end != End::Stopped).count());
    }
    let probed: Vec<_> = samples.iter().map(|(_, sample)| Probed::new(&sample.program)).collect();
    let jobs: Vec<(_, &[Term])> =
        probed.iter().zip(&samples).map(|(it, (_, sample))| (it, &sample.queries[..])).collect();
    for (((seed, sample), probed), trace) in samples.iter().zip(&probed).zip(swipl::run(&jobs)) {
        if let Some((setup, faults)) = first_refuted(*seed, sample, &trace.observed(probed)) {
            panic!("% seed {seed}, {setup:?}\n{sample}{}", faults.join("\n"));
        }
    }
}

#[test]
fn the_checker_catches_doctored_types_and_determinism() {
    let program = parse::program("p(X) :- member(X, [[1], [a, 2]]).");
    let sample = Sample { program, entry: Entry::Pattern("p(free)".to_owned()), queries: vec![parse::term("p(_)")] };
    let honest =
        Setup { domain: "best".to_owned(), variation: Variation::Plain }.report(&load(&sample).unwrap()).unwrap();
    assert_eq!(refutations(&honest, &observe(&sample)), [""; 0]);
    for (key, lie, refutation) in [
        ("/success/types/1", json!(["atom"]), "1 reported [\"atom\"], but was list"),
        ("/success/regular_types/1", json!("list(integer)"), "1 reported list(integer), but was [a"),
        ("/determinism", json!("semidet"), "reported semidet, but a call answered Twice"),
    ] {
        let mut report = honest.clone();
        *report["predicates"][0].pointer_mut(key).unwrap() = lie;
        let found = refutations(&report, &observe(&sample)).join("\n");
        assert!(found.contains(refutation), "{found}");
    }
}

#[test]
fn the_checker_catches_a_doctored_report() {
    let sample = Sample {
        program: parse::program("p(X) :- X = f(Y, Y), q(Z). q(_)."),
        entry: Entry::Pattern("p(free)".to_owned()),
        queries: vec![parse::term("p(_)")],
    };
    let observed = observe(&sample);
    let honest =
        Setup { domain: "frs".to_owned(), variation: Variation::Plain }.report(&load(&sample).unwrap()).unwrap();
    assert_eq!(refutations(&honest, &observed), [""; 0]);

    let p = honest["predicates"].as_array().unwrap().iter().position(|it| it["name"] == "p").unwrap();
    let caught = |doctor: &dyn Fn(&mut Json)| {
        let mut report = honest.clone();
        doctor(&mut report["predicates"][p]);
        refutations(&report, &observed).join("\n")
    };
    for (key, lie, refutation) in [
        ("ground", json!(["Z"]), "Z reported ground, but was not"),
        ("free", json!(["X"]), "X reported free, but was not"),
        ("linear", json!(["X"]), "X reported linear, but was not"),
        ("bound", json!(["X", "Y"]), "Y reported bound, but was not"),
        ("atomic", json!(["X"]), "X reported atomic, but was not"),
        ("compound", json!(["X", "Z"]), "Z reported compound, but was not"),
        ("pairs", json!([["X", "Z"]]), "X and Y reported independent, but shared"),
        ("sharing", json!([["X", "Y", "Z"], ["Z"]]), "sharing group [X, Y] occurred, but is not reported"),
    ] {
        let found = caught(&|p| p["clauses"][0]["points"][1][key] = lie.clone());
        assert_eq!(found, format!("p/1 clause 1 point 1: {refutation}"));
    }
    let unreachable = "reported unreachable, but reached";
    assert_eq!(caught(&|p| p["clauses"][0]["exit"] = Json::Null), format!("p/1 clause 1 exit: {unreachable}"));
    assert_eq!(caught(&|p| p["success"] = Json::Null), format!("p/1 success: {unreachable}"));
    assert_eq!(
        caught(&|p| p["patterns"][0]["call"]["ground"] = json!(["1"])),
        "p/1 call: a state occurred that fits none of the patterns"
    );
    assert_eq!(
        caught(&|p| drop(p["clauses"][0]["points"].as_array_mut().unwrap().pop())),
        "p/1 clause 1 point 2: reached, but missing from the report"
    );
}
