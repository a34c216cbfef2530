//! What `parallel --emit swi` writes has the answers of the original under SWI-Prolog, in the same order.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::oracle::generator::{Entry, Level, generate};
use crate::oracle::machine::{self, End};
use crate::oracle::probes::Probed;

struct Job {
    original: String,
    emitted: String,
    queries: Vec<String>,
}

fn emit(text: &str, arguments: &[&str]) -> String {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    fs::write(&file, text).unwrap();
    let mut command = crate::cli::command(".", &[]);
    let output = command.args(["parallel", "--emit", "swi"]).arg(file.path()).args(arguments).output().unwrap();
    assert!(output.status.success(), "{text}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What each job prints, the messages, and how many workers were started.
fn run(jobs: &[Job], text: fn(&Job) -> &str) -> (Vec<String>, String, usize) {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = include_str!("driver.pl").to_owned();
    for (index, job) in jobs.iter().enumerate() {
        fs::write(folder.path().join(format!("m{index}.pl")), text(job)).unwrap();
        driver += &format!(":- load_files(m{index}:m{index}, [encoding(utf8)]).\n");
    }
    for (index, job) in jobs.iter().enumerate() {
        driver += ":- format(\"~Nprogram~n\").\n";
        job.queries.iter().for_each(|query| driver += &format!(":- show(m{index}:({query})).\n"));
    }
    fs::write(folder.path().join("driver.pl"), driver).unwrap();
    let output = Command::new("swipl")
        .args(["--on-error=status", "-g", "report_workers", "-t", "halt", "driver.pl"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output()
        .expect("swipl is installed");
    let (printed, messages) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{messages}");
    let (answers, workers) = printed.rsplit_once("workers ").unwrap();
    (answers.split("program\n").skip(1).map(String::from).collect(), messages.into(), workers.trim().parse().unwrap())
}

/// Gives the answers, the emitted programs' messages, and how many workers they started.
fn assert_same_answers(jobs: &[Job]) -> (Vec<String>, String, usize) {
    let (expected, _, _) = run(jobs, |job| &job.original);
    let (found, messages, workers) = run(jobs, |job| &job.emitted);
    assert_eq!((expected.len(), found.len()), (jobs.len(), jobs.len()));
    for ((job, expected), found) in jobs.iter().zip(&expected).zip(&found) {
        assert_eq!(found, expected, "{}\n{:?}", job.original, job.queries);
    }
    (found, messages, workers)
}

#[test]
#[ignore = "needs swipl"]
fn groups_keep_order_failure_exceptions_and_termination() {
    let original = include_str!("behaviour.pl");
    // A domain without determinism also groups the branches that never succeed.
    let emitted = emit(original, &["--entry", "case(ground,free)", "--entry", "checked/2", "--domain", "frs"]);
    let cases = original.lines().filter_map(|line| line.strip_prefix("case(")?.split(',').next());
    let queries: Vec<_> = cases.map(|name| format!("behaviour:case({name}, _)")).collect();
    let count = queries.len();
    assert_eq!(emitted.matches("->  ground_share_parallel(").count(), count, "{emitted}");
    let (answers, messages, workers) = assert_same_answers(&[Job { original: original.into(), emitted, queries }]);
    assert!(answers[0].contains("ball(late)") && answers[0].contains("3-b-3"), "{}", answers[0]);
    assert_eq!(messages, "");
    assert!(workers >= count / 2, "{workers}");
}

#[test]
#[ignore = "needs swipl"]
fn the_benchmarks_keep_their_answers() {
    let mut jobs = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benchmarks-pl")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "pl") {
            let original = fs::read_to_string(path).unwrap();
            let query = original.rsplit("\n:- ").next().unwrap().trim_end().trim_end_matches('.').to_owned();
            jobs.push(Job { emitted: emit(&original, &[]), original, queries: vec![query] });
        }
    }
    let (answers, messages, workers) = assert_same_answers(&jobs);
    assert!(answers.iter().all(|printed| printed.contains("answer(")), "{answers:?}");
    assert_eq!(messages, "");
    assert!(workers > 0);
}

#[test]
#[ignore = "needs swipl"]
fn random_programs_keep_their_answers() {
    let programs: u64 = std::env::var("GROUND_SHARE_PROGRAMS").map_or(100, |count| count.parse().unwrap());
    let mut jobs = Vec::new();
    for sample in Level::ALL.into_iter().flat_map(|level| (0..programs).map(move |seed| generate(level, seed))) {
        let original = sample.program.to_string();
        let emitted = match &sample.entry {
            Entry::Pattern(pattern) => emit(&original, &["--entry", pattern]),
            Entry::Goal(goal) => emit(&original, &["--goal", goal]),
        };
        // A run that is not portable depends on the order of variables, for one.
        let mut is_portable = true;
        let outcomes =
            machine::run(&Probed::new(&sample.program), &sample.queries, &mut |seen| is_portable &= seen.portable);
        let ending = sample.queries.iter().zip(outcomes).take_while(|(_, outcome)| outcome.end != End::Stopped);
        if is_portable && emitted != original {
            jobs.push(Job { original, emitted, queries: ending.map(|(query, _)| query.to_string()).collect() });
        }
    }
    let (_, _, workers) = assert_same_answers(&jobs);
    println!("{} programs with groups started {workers} workers", jobs.len());
    assert!(jobs.len() as u64 > programs / 10 && workers > jobs.len());
}

#[test]
#[ignore = "needs swipl"]
fn workers_may_end_while_atoms_are_collected() {
    let original = "count(0).\ncount(N) :- N > 0, M is N - 1, count(M).\n\
        never(N) :- count(N), N < 0.\n\
        round(N) :- never(N), count(N), count(100).\n\
        round(N) :- count(N), count(3).\n";
    let query = "forall(between(1, 1000, I), (N is I mod 300, round(N), (I mod 10 > 0 ; garbage_collect_atoms)))";
    let emitted = emit(original, &["--entry", "round(ground)"]);
    let (_, _, workers) =
        assert_same_answers(&[Job { original: original.into(), emitted, queries: vec![query.into()] }]);
    assert!(workers > 500, "{workers}");
}

#[test]
fn a_goal_that_is_not_proved_pure_stays_in_place() {
    let has_group = |text: &str| {
        let original = format!("{text}\ntop :- s(_), s(_).\n");
        emit(&original, &["--entry", "top"]) != original
    };
    assert!(has_group("s(X) :- p(X).\np(0)."));
    for text in [
        ":- catch(thread_local(p/1), _, true).\ns(X) :- p(X).\np(0).",
        "s(X) :- findall(Y, limit(random(3) + 1, member(Y, [1, 2])), X).",
        "s(X) :- E =.. [random, 9], X is E.",
        ":- module_transparent s/1.\ns(X) :- maplist(p, [X]).\np(_).",
        "s(X) :- r(true, X).\nr(G, X) :- G, maplist([G]>>call(G), [write(X)]).",
        "s(_).\nu(B) :- G = clause(top), call(G, B).",
        "s(_).\nu(R) :- rule(top, R).",
    ] {
        assert!(!has_group(text), "{text}");
    }
}

#[test]
#[ignore = "needs swipl"]
fn output_and_goal_expansion_are_as_in_a_sequential_run() {
    let spin = "spin(0) :- !.\nspin(N) :- M is N - 1, spin(M).\nsame(X, X).\n";
    for (text, has_group) in [
        // A worker is cancelled while the line is not yet flushed.
        ("no :- spin(300000), fail.\nboth :- no, spin(30000000).\ntop :- write('result: '), \\+ both, nl.", true),
        // The lambda is compiled, and so does not share K.
        (
            ":- use_module(library(yall)).\n:- use_module(library(apply)).\n\
             t(K, A, B) :- maplist([_, Y]>>same(K, Y), [1], A), same(1, B).\ntop :- t(5, [A], _), var(A).",
            true,
        ),
        ("say(N, T) :- spin(N), normalize_space(user_output, T).\ntop :- say(900000, a), say(0, b), nl.", false),
        ("no :- spin(900000), fail.\nsure :- assertion(fail).\ntop :- \\+ (no, sure).", false),
        (
            ":- use_module(library(arithmetic)).\n:- arithmetic_function(twice/1).\ntwice(X, Y) :- Y is 2 * X.\n\
             top :- same(1, _), N is twice(2), same(N, _).",
            false,
        ),
    ] {
        let original = format!("{spin}{text}\n");
        let emitted = emit(&original, &["--entry", "top", "--domain", "frs"]);
        assert_eq!(emitted != original, has_group, "{text}");
        let (answers, messages, _) = assert_same_answers(&[Job { original, emitted, queries: vec!["top".into()] }]);
        assert!(answers[0].contains("answer(") && messages.is_empty(), "{text}\n{answers:?}\n{messages}");
    }
}
