//! The oracle is right, and its programs are worth running.

use super::ast::Term;
use super::generator::{Entry, Level, Sample, generate};
use super::machine::{self, End, Outcome};
use super::observed::{Observed, Snapshot};
use super::probes::{Port, Probed};
use super::shrink::shrink;
use super::{parse, swipl};

fn outcome(program: &str, query: &str) -> Outcome {
    Observed::by_machine(&parse::program(program), &[parse::term(query)]).1[0]
}

#[test]
fn the_machine_counts_solutions_as_prolog_does() {
    let program = ":- dynamic d/1. two(1). two(2). first(X) :- two(X), !. first(3).
                   branch(X) :- (two(X), ! ; X = 3). branch(4). local(X) :- call((two(X), !)). local(3).";
    for (query, solutions) in [
        ("two(X), first(Y)", 2),
        ("branch(X)", 1),
        ("local(X)", 2),
        ("(two(X) -> two(Y) ; true)", 2),
        ("(two(X) *-> two(Y) ; true)", 4),
        ("((!, fail) -> fail ; two(X))", 2),
        ("\\+ \\+ X = a, var(X)", 1),
        ("X = f(X), Y = f(f(Y)), X == Y, X = Y, ground(X)", 1),
        ("X = f(X, A), copy_term(X, f(Y, B)), Y = f(_, C), B == C, A \\== B", 1),
        ("catch((X = a, throw(g(X))), g(Y), true), var(X), Y == a", 1),
        ("catch((catch(true, _, fail), throw(a)), a, two(X))", 2),
        ("bagof(X, member(X - K, [1 - a, 2 - b, 3 - a]), L)", 2),
        ("assertz(d(1)), assertz(d(2)), d(X), assertz(d(3))", 2),
        ("freeze(X, two(Y)), var(Y), X = a, integer(Y)", 2),
        ("T = f(a), (setarg(1, T, b), T == f(b) ; T == f(a))", 2),
        ("b_setval(k, f(X)), b_getval(k, f(Y)), X == Y", 1),
    ] {
        assert_eq!(outcome(program, query), Outcome { solutions, end: End::Exhausted }, "{query}");
    }
}

#[test]
fn errors_and_limits_end_a_run() {
    assert_eq!(outcome("", "X is Y + 1").end, End::Exception);
    assert_eq!(outcome("", "functor(T, F, 2)").end, End::Exception);
    assert_eq!(outcome("p :- p.", "\\+ p"), Outcome { solutions: 0, end: End::Stopped });
    assert_eq!(outcome("", "length(L, N), fail").end, End::Stopped);
}

#[test]
fn points_are_numbered_through_control_and_see_the_named_variables() {
    let program =
        parse::program("p(X, _) :- (fail -> true ; X = f(Y, Y)), \\+ \\+ Z = g(Z, Y), findall(a, (true, true), _).");
    let (observed, _) = Observed::by_machine(&program, &[parse::term("p(_, _)")]);
    let at = |point| {
        let site = observed.sites.iter().position(|site| site.port == Port::Point { clause: 0, point }).unwrap();
        assert_eq!(observed.sites[site].variables, ["X", "Y", "Z"]);
        observed.snapshots[site].iter().cloned().collect::<Vec<_>>()
    };
    assert_eq!(observed.sites.len(), 2 + 6 + 1);
    assert_eq!(at(0), [Snapshot { free: 0b111, compound: 0, repeating: 0, groups: vec![0b001, 0b010, 0b100] }]);
    assert!(at(1).is_empty() && at(2).is_empty());
    assert_eq!(at(3), [Snapshot { free: 0b110, compound: 0b001, repeating: 0b001, groups: vec![0b011, 0b100] }]);
    assert_eq!(at(4), [Snapshot { free: 0b010, compound: 0b101, repeating: 0b101, groups: vec![0b111] }]);
    assert_eq!(at(5), at(3));
}

#[test]
fn a_seed_gives_one_program_which_prints_a_clause_a_line() {
    for level in Level::ALL {
        for seed in 0..20 {
            let sample = generate(level, seed);
            assert_eq!(sample, generate(level, seed));
            let text = sample.program.to_string();
            assert_eq!(parse::program(&text), sample.program, "{text}");
            assert_eq!(text.lines().count(), sample.program.directives.len() + sample.program.clauses.len());
        }
    }
}

#[test]
fn generated_programs_get_somewhere() {
    const PROGRAMS: usize = 60;
    for level in Level::ALL {
        let (mut sites, mut reached) = (0, 0);
        let mut programs =
            [("succeed", 75, 0), ("alias", 55, 0), ("repeat", 70, 0), ("are partial", 85, 0), ("cycle", 50, 0)];
        for seed in 0..PROGRAMS {
            let sample = generate(level, seed as u64);
            let probed = Probed::new(&sample.program);
            let mut seen_at = vec![false; probed.sites.len()];
            let [mut aliased, mut repeating, mut partial, mut cyclic] = [false; 4];
            let outcomes = machine::run(&probed, &sample.queries, &mut |seen| {
                seen_at[seen.site] = true;
                if !(aliased && repeating && partial) {
                    let snapshot = Snapshot::of(seen.heap, seen.values);
                    aliased |= snapshot.groups.iter().any(|group| (group & snapshot.free).count_ones() > 1);
                    repeating |= snapshot.repeating != 0;
                    partial |= snapshot.compound & snapshot.nonground() != 0;
                }
                cyclic = cyclic || seen.values.iter().any(|&value| seen.heap.is_cyclic(value));
            });
            let succeeded = outcomes.iter().any(|outcome| outcome.solutions > 0);
            for ((.., count), holds) in programs.iter_mut().zip([succeeded, aliased, repeating, partial, cyclic]) {
                *count += usize::from(holds);
            }
            sites += seen_at.len();
            reached += seen_at.iter().filter(|&&seen| seen).count();
        }
        println!("{level:?}: {reached} of {sites} sites reached; of {PROGRAMS} programs {programs:?}");
        // Many of the rest lie behind a guard that one program's calls always decide the same way.
        assert!(100 * reached >= 55 * sites, "{level:?}: only {reached} of {sites} sites are reached");
        for (what, percent, count) in programs {
            assert!(100 * count >= percent * PROGRAMS, "{level:?}: only {count} of {PROGRAMS} programs {what}");
        }
    }
}

#[test]
fn most_counting_loops_go_round_and_finish() {
    let finishes = |&seed: &u64| {
        let sample = generate(Level::Loops, seed);
        let probed = Probed::new(&sample.program);
        let (mut in_a_row, mut went_round) = (0, false);
        machine::run(&probed, &sample.queries, &mut |seen| match (
            probed.sites[seen.site].predicate.0,
            probed.sites[seen.site].port,
        ) {
            ("loop", Port::Success) => in_a_row += 1,
            ("visit", Port::Success) => went_round |= std::mem::take(&mut in_a_row) >= 3,
            _ => {}
        });
        went_round
    };
    let count = (0..60).filter(finishes).count();
    assert!(count > 30, "only {count} of 60 loops return from a second round");
}

#[test]
fn shrinking_keeps_what_makes_a_sample_fail() {
    let sample = Sample {
        program: parse::program("p(X, Y) :- Y = a, (q(Y) ; X = f(g(X), b)). q(_). q(b)."),
        entry: Entry::Pattern("p(free,any)".to_owned()),
        queries: vec![parse::term("p(_, b)"), parse::term("p(_, _)")],
    };
    let makes_a_cycle = |sample: &Sample| {
        let mut cyclic = false;
        machine::run(&Probed::new(&sample.program), &sample.queries, &mut |seen| {
            cyclic |= seen.values.iter().any(|&value| seen.heap.is_cyclic(value));
        });
        cyclic
    };
    let small = shrink(sample, makes_a_cycle);
    assert_eq!((small.program.to_string().as_str(), small.queries.len()), ("p(_, _) :- X = g(X).\n", 1));
}

/// Both must show the same snapshots in the same order, for as long as the run is portable.
#[test]
#[ignore = "needs swipl"]
fn the_machine_agrees_with_swipl() {
    let programs: u64 = std::env::var("GROUND_SHARE_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let (mut compared, mut disagreements) = (0, Vec::new());
    for level in Level::ALL {
        let mut samples: Vec<_> = (0..programs).map(|seed| generate(level, seed)).collect();
        let probed: Vec<_> = samples.iter().map(|sample| Probed::new(&sample.program)).collect();
        for (sample, probed) in samples.iter_mut().zip(&probed) {
            let outcomes = machine::run(probed, &sample.queries, &mut |_| {});
            sample.queries.truncate(outcomes.iter().take_while(|outcome| outcome.end != End::Stopped).count());
        }
        let jobs: Vec<(_, &[Term])> =
            probed.iter().zip(&samples).map(|(it, sample)| (it, &sample.queries[..])).collect();
        for ((sample, probed), theirs) in samples.iter().zip(&probed).zip(swipl::run(&jobs)) {
            let dynamic = sample.program.dynamic_predicates();
            let (mut events, mut portable) = (Vec::new(), true);
            let outcomes = machine::run(probed, &sample.queries, &mut |seen| {
                portable &= seen.portable;
                if portable && !dynamic.contains(&probed.sites[seen.site].predicate) {
                    events.push((seen.site, Snapshot::of(seen.heap, seen.values)));
                }
            });
            compared += events.len();
            let length = if portable { events.len().max(theirs.events.len()) } else { events.len() };
            if let Some(at) = (0..length).find(|&at| events.get(at) != theirs.events.get(at)) {
                let show = |events: &[(usize, Snapshot)]| {
                    events.get(at).map(|(site, snapshot)| format!("{} {snapshot:?}", probed.sites[*site]))
                };
                disagreements.push(format!("{sample}ours  {:?}\nswipl {:?}\n", show(&events), show(&theirs.events)));
            } else if portable && outcomes != theirs.outcomes {
                disagreements.push(format!("{sample}ours  {outcomes:?}\nswipl {:?}\n", theirs.outcomes));
            }
        }
    }
    println!("{compared} observations compared");
    assert!(compared as u64 > 100 * programs);
    disagreements.sort_by_key(String::len);
    let shortest = &disagreements[..disagreements.len().min(8)];
    assert!(disagreements.is_empty(), "{} programs differ, among them\n{}", disagreements.len(), shortest.join("\n"));
}
