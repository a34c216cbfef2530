//! Ways of getting to a result that must not change it: the solver, a demand query, and the cache.

use std::collections::BTreeSet;
use std::fs;

use ground_share::{At, Options, Program, SolverKind, analyze, query};
use rayon::prelude::*;
use serde_json::Value as Json;

use crate::oracle::generator::{Level, Sample, generate};
use crate::random_programs::{load, seeds};

fn each_sample(count: u64, check: impl Fn(u64, &Sample) + Sync) {
    let cases: Vec<_> = Level::ALL.into_iter().flat_map(|level| seeds(count).map(move |seed| (level, seed))).collect();
    cases.into_par_iter().for_each(|(level, seed)| check(seed, &generate(level, seed)));
}

fn in_domain(domain: &str) -> Options {
    let mut options = Options::default();
    options.domain = domain.into();
    options
}

fn report(program: &Program, options: &Options) -> String {
    analyze(program, options).unwrap().to_json()
}

#[test]
fn the_four_solvers_agree_on_sets_of_answers() {
    each_sample(8, |seed, sample| {
        let program = load(sample).unwrap();
        let by = |solver| {
            let mut options = in_domain("pspos");
            (options.oldt, options.solver, options.verify) = (true, solver, true);
            report(&program, &options)
        };
        let reports = BTreeSet::from(SolverKind::ALL.map(by));
        assert_eq!(reports.len(), 1, "seed {seed}:\n{sample}");
    });
}

/// Every point of the report, with its state.
fn points(report: &Json) -> Vec<(At, &Json)> {
    let clauses = report["predicates"].as_array().unwrap().iter().flat_map(|it| it["clauses"].as_array().unwrap());
    let mut points = Vec::new();
    for clause in clauses {
        let at = |point: &str| format!("{}:{point}", clause["line"]).parse().unwrap();
        points.extend(
            clause["points"].as_array().unwrap().iter().enumerate().map(|(k, state)| (at(&k.to_string()), state)),
        );
        points.push((at("exit"), &clause["exit"]));
    }
    points
}

#[test]
fn a_query_at_every_point_gives_what_analyze_does() {
    each_sample(4, |seed, sample| {
        let (program, mut options) = (load(sample).unwrap(), in_domain(["best", "frs", "js"][seed as usize % 3]));
        options.verify = false;
        let whole: Json = serde_json::from_str(&report(&program, &options)).unwrap();
        let (places, states): (Vec<At>, Vec<&Json>) = points(&whole).into_iter().unzip();
        let one_by_one = places.iter().flat_map(|&at| query(&program, &options, &[at]).unwrap());
        let together = query(&program, &options, &places).unwrap();
        for (answer, (at, &state)) in one_by_one.chain(together).zip(places.iter().zip(&states).cycle()) {
            let answer: Json = serde_json::from_str(&answer.to_json()).unwrap();
            let mut state = state.clone();
            state.as_object_mut().into_iter().for_each(|it| it.retain(|key, _| !key.ends_with("types")));
            assert_eq!(answer, state, "seed {seed} in {} at {at}:\n{sample}", options.domain);
        }
    });
}

#[test]
fn a_query_runs_only_what_comes_before_and_keeps_it() {
    let text = "top :- early(X), late(X), later(X).\nearly(a).\nlate(X) :- later(X), later(_).\nlater(_).\n";
    let program = Program::load(&ground_share::LoadOptions::for_text("a.pl", text)).unwrap();
    let cost = |places: &[&str]| -> Vec<u64> {
        let places: Vec<At> = places.iter().map(|at| at.parse().unwrap()).collect();
        query(&program, &in_domain("frs"), &places).unwrap().iter().map(|answer| answer.clause_evaluations()).collect()
    };
    // The entry, top/0 and early/1; then also both uses of later/1, and late/1.
    assert_eq!((cost(&["2"]), cost(&["1:exit"])), (vec![3], vec![6]));
    assert_eq!(cost(&["1:exit", "1:2"]), [6, 2]);
}

/// Drops, repeats or moves a clause, or takes one from another program.
fn edit(sample: &mut Sample, donor: &Sample, random: &mut fastrand::Rng) {
    let clauses = &mut sample.program.clauses;
    let (from, to) = (random.usize(..clauses.len()), random.usize(..clauses.len()));
    match random.u32(..4) {
        0 if clauses.len() > 2 => drop(clauses.remove(from)),
        1 => clauses.insert(to, clauses[from].clone()),
        2 => clauses.swap(from, to),
        _ => clauses.insert(to, random.choice(&donor.program.clauses).unwrap().clone()),
    }
}

#[test]
fn a_cached_run_equals_a_cold_one_after_every_edit() {
    each_sample(4, |seed, sample| {
        let (directory, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
        let mut cold = in_domain(["best", "frs", "pspos"][seed as usize % 3]);
        cold.budget = [32, 4][seed as usize % 2];
        let mut cached = cold.clone();
        cached.cache = Some(directory.path().into());
        let (mut sample, donor) = (sample.clone(), generate(Level::Meta, seed + 1));
        for _ in 0..5 {
            if let Ok(program) = load(&sample) {
                assert_eq!(report(&program, &cached), report(&program, &cold), "seed {seed}:\n{sample}");
            }
            edit(&mut sample, &donor, &mut random);
        }
    });
}

#[test]
fn the_cache_saves_what_an_edit_leaves_and_survives_damage() {
    let directory = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.cache = Some(directory.path().join("made-on-demand"));
    let cost = |first: &str| {
        let text = format!("top :- p(X), q(X, Y), r(Y).\n{first}\nq(X, f(X, b)).\nq(_, g(_)).\nr(f(_, b)).\n");
        let program = Program::load(&ground_share::LoadOptions::for_text("a.pl", text)).unwrap();
        query(&program, &options, &["1:exit".parse().unwrap()]).unwrap()[0].clause_evaluations()
    };
    assert_eq!([cost("p(_)."), cost("p(_).")], [6, 0]);
    // New names shift the others' numbers, which must not matter.
    assert_eq!(cost("p(_) :- fresh \\== names, other = other."), 1);

    let file = fs::read_dir(options.cache.as_ref().unwrap()).unwrap().next().unwrap().unwrap().path();
    let good = fs::read(&file).unwrap();
    let flipped = |index: usize| good.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at == index)).collect();
    let newer = String::from_utf8_lossy(&good).replace("cache 1", "cache 2").into_bytes();
    for damaged in [Vec::new(), good[..good.len() / 2].to_vec(), flipped(good.len() - 3), flipped(25), newer] {
        fs::write(&file, damaged).unwrap();
        assert_eq!([cost("p(_)."), cost("p(_).")], [6, 0]);
    }
}
