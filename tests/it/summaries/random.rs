//! Random programs, split into modules at random and linked from summaries.

use fastrand::Rng;
use ground_share::Method;

use super::{Files, beyond, every_method};
use crate::oracle::ast::{Indicator, Term};
use crate::oracle::checker::refutations;
use crate::oracle::generator::{Entry, Level, Sample, generate};
use crate::oracle::observed::Observed;

const MODULES: [&str; 3] = ["m0", "m1", "m2"];

fn defines(clause: &Term) -> Indicator {
    match clause.parts() {
        (":-", [head, _]) => head.indicator(),
        ("-->", [head, _]) => {
            let (name, arity) = if let (",", [head, _]) = head.parts() { head.indicator() } else { head.indicator() };
            (name, arity + 2)
        }
        _ => clause.indicator(),
    }
}

fn mentions(term: &Term, name: &str) -> bool {
    term.parts().0 == name || term.parts().1.iter().any(|argument| mentions(argument, name))
}

/// Whether the name is anywhere but in the place of a goal.
fn is_data(term: &Term, name: &str) -> bool {
    match term.parts() {
        ("findall", [template, goal, list]) => mentions(template, name) || is_data(goal, name) || mentions(list, name),
        (":-" | "forall" | "once" | "ignore", parts) => parts.iter().any(|part| is_data(part, name)),
        (_, parts) if term.is_control() => parts.iter().any(|part| is_data(part, name)),
        (_, arguments) => arguments.iter().any(|argument| mentions(argument, name)),
    }
}

/// Modules that import one another and export enough for every name to mean what it did.
fn split(sample: &Sample, rng: &mut Rng) -> Files {
    let program = &sample.program;
    let dynamic = program.dynamic_predicates();
    let mut homes: Vec<(Indicator, usize)> = Vec::new();
    let count = rng.usize(1..=MODULES.len());
    for predicate in program.clauses.iter().map(defines).chain(dynamic.iter().copied()) {
        if homes.iter().all(|(other, _)| *other != predicate) {
            homes.push((predicate, rng.usize(..count)));
        }
    }
    let home = |clause: &Term| homes.iter().find(|(predicate, _)| *predicate == defines(clause)).unwrap().1;
    let imports = MODULES.map(|name| format!(":- use_module({name}).\n")).concat();
    let mut root = imports.clone();
    for directive in program.directives.iter().filter(|goal| goal.parts().0 != "dynamic") {
        root += &format!(":- {directive}.\n");
    }
    let module = |index: usize| {
        let is_needed = |name: &str| {
            program
                .clauses
                .iter()
                .any(|clause| is_data(clause, name) || home(clause) != index && mentions(clause, name))
                || program.directives.iter().chain(&sample.queries).any(|goal| mentions(goal, name))
        };
        let own = || homes.iter().filter(|(_, home)| *home == index).map(|(predicate, _)| *predicate);
        let exports: Vec<_> = own().filter(|(name, _)| is_needed(name)).map(|(n, a)| format!("({n})/{a}")).collect();
        let mut text = format!(":- module({}, [{}]).\n{imports}", MODULES[index], exports.join(", "));
        own()
            .filter(|it| dynamic.contains(it))
            .for_each(|(name, arity)| text += &format!(":- dynamic {name}/{arity}.\n"));
        program.clauses.iter().filter(|clause| home(clause) == index).for_each(|it| text += &format!("{it}.\n"));
        text
    };
    let texts = [0, 1, 2].map(module);
    let mut files = Files::new(&[("main", &root), ("m0", &texts[0]), ("m1", &texts[1]), ("m2", &texts[2])]);
    match &sample.entry {
        Entry::Pattern(pattern) => files.0.entries.push(pattern.clone()),
        Entry::Goal(goal) => files.0.goals.push(goal.clone()),
    }
    files
}

/// `SUMMARY_SEEDS=FROM..TO` chooses the programs of each level.
fn seeds() -> std::ops::Range<u64> {
    let range = std::env::var("SUMMARY_SEEDS").unwrap_or_else(|_| "0..2".into());
    let (from, to) = range.split_once("..").expect("it is a range");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn no_run_refutes_a_linked_report() {
    let (mut compared, mut sharper) = (0, Vec::new());
    for (level, seed) in seeds().flat_map(|seed| Level::ALL.map(|level| (level, seed))) {
        let (sample, mut rng) = (generate(level, seed), Rng::with_seed(seed * 6 + level as u64));
        let (observed, files) = (Observed::by_machine(&sample.program, &sample.queries).0, split(&sample, &mut rng));
        let domain = rng.choice(["best", "best", "best", "frs", "pos", "js"]).unwrap();
        let whole = files.report_in(domain);
        let chosen: Vec<&str> = MODULES.into_iter().filter(|&name| name == "m0" || rng.u8(..4) > 0).collect();
        for mut options in every_method() {
            options.domain = domain.into();
            let linked = files.linked(&chosen, &options);
            let report = linked.report_in(domain);
            let mut found = refutations(&report, &observed);
            // A summary holds no types of its module's own predicates.
            found.retain(|fault| !fault.contains("unreachable by types"));
            if options.method == Method::PartialFixpoint {
                found.extend(beyond(&report, &whole).into_iter().chain(beyond(&whole, &report)));
            } else if domain == "best" {
                compared += 1;
                sharper.extend(beyond(&report, &whole).first().map(|claim| format!("{level:?} {seed}: {claim}")));
            }
            let texts = || files.0.overlays.values().chain(linked.0.overlays.values()).cloned().collect::<String>();
            assert!(found.is_empty(), "{level:?} {seed} {options:?} {:?}\n{}{found:#?}", sample.entry, texts());
        }
        println!("{level:?} {seed}: {} of {compared} are sharper than the whole program so far", sharper.len());
    }
    // Unfolding and answers may keep apart two cases that the whole-program analysis joins.
    assert!(compared > 0 && sharper.len() <= 3 + compared / 20, "{sharper:#?}");
}
