//! Every term that a run shows at a point is in the grammar that is printed for that point.

use std::collections::{HashMap, HashSet};

use ground_share::{LoadOptions, Options, Program, Shapes};

use crate::oracle::ast::{NIL, Name, Term};
use crate::oracle::generator::{Entry, Level, Sample, generate};
use crate::oracle::machine::{self, Heap, Value};
use crate::oracle::parse;
use crate::oracle::probes::{Port, Probed};

/// The alternatives of each rule, read back from the text.
struct Grammar {
    text: String,
    rules: HashMap<String, Vec<Term>>,
}

impl Grammar {
    fn read(text: String) -> Grammar {
        let rule = |line: &str| {
            let (name, alternatives) = line.split_once(" ::= ").unwrap();
            (name.to_owned(), alternatives.split(" | ").map(parse::term).collect())
        };
        Grammar { rules: text.lines().map(rule).collect(), text }
    }

    /// A pair that is met again counts as fitting: it is on a cycle, or its first meeting decides.
    fn fits(&self, form: &Term, value: Value, heap: &Heap, met: &mut HashSet<(Name, usize)>) -> bool {
        match (form, value) {
            (&Term::Var(rule), Value::Compound(address)) if !met.insert((rule, address)) => true,
            (&Term::Var(rule), _) => self.rules[rule].iter().any(|form| self.fits(form, value, heap, met)),
            (Term::Atom("any"), _) | (Term::Atom("var"), Value::Var(_)) => true,
            (_, Value::Var(_)) => false,
            (Term::Atom("nonvar"), _) | (Term::Atom("compound"), Value::Compound(_)) => true,
            (Term::Atom("ground"), _) => is_ground(value, heap, &mut HashSet::new()),
            (Term::Atom("atomic"), Value::Atom(_) | Value::Int(_)) => true,
            (Term::Atom("integer" | "number"), Value::Int(_)) => true,
            (Term::Atom("atom"), Value::Atom(name)) => name != NIL,
            (&Term::Atom(name), Value::Atom(own)) => name == own,
            (&Term::Int(number), Value::Int(own)) => number == own,
            (Term::Compound(name, forms), Value::Compound(address)) => {
                heap.functor(address) == (*name, forms.len())
                    && forms.iter().zip(1..).all(|(form, at)| self.fits(form, heap.argument(address, at), heap, met))
            }
            _ => false,
        }
    }
}

fn is_ground(value: Value, heap: &Heap, met: &mut HashSet<usize>) -> bool {
    match value {
        Value::Var(_) => false,
        Value::Compound(address) if met.insert(address) => {
            (1..=heap.functor(address).1).all(|at| is_ground(heap.argument(address, at), heap, met))
        }
        _ => true,
    }
}

#[derive(Default)]
struct Tally {
    grammars: usize,
    /// Those with no class that hides a term's structure.
    informative: usize,
    faults: Vec<String>,
}

/// Runs the sample, and sets its terms against the grammars once `edit` has had its way with them.
fn check(sample: &Sample, domain: &str, edit: &dyn Fn(String) -> String, tally: &mut Tally) {
    let text = sample.program.to_string();
    let mut load = LoadOptions::for_text("random.pl", &text);
    match &sample.entry {
        Entry::Pattern(pattern) => load.entries.push(pattern.clone()),
        Entry::Goal(goal) => load.goals.push(goal.clone()),
    }
    let program = Program::load(&load).unwrap();
    let mut options = Options::default();
    options.domain = domain.into();
    let mut shapes = Shapes::new(&program, &options).unwrap();
    let first_line = 1 + text.lines().take_while(|line| line.starts_with(":-")).count();
    let mut lines = HashMap::<_, Vec<u32>>::new();
    for (index, clause) in sample.program.clauses.iter().enumerate() {
        let head = if let (":-", [head, _]) = clause.parts() { head } else { clause };
        lines.entry(head.indicator()).or_default().push((first_line + index) as u32);
    }
    let (probed, mut grammars, mut fault) = (Probed::new(&sample.program), HashMap::new(), None);
    machine::run(&probed, &sample.queries, &mut |seen| {
        let site = &probed.sites[seen.site];
        let (line, point) = match site.port {
            Port::Point { clause, point } => (lines[&site.predicate][clause], Some(point as u32)),
            Port::Exit { clause } => (lines[&site.predicate][clause], None),
            Port::Call | Port::Success => return,
        };
        for (&name, &value) in site.variables.iter().zip(seen.values) {
            let read = || Grammar::read(edit(shapes.grammar(&program, line, point, name).unwrap()));
            let grammar = grammars.entry((seen.site, name)).or_insert_with(read);
            if fault.is_none() && !grammar.fits(&Term::Var("T"), value, seen.heap, &mut HashSet::new()) {
                fault = Some(format!("{sample}{domain}: {name} at {site}, line {line}, is not in\n{}", grammar.text));
            }
        }
    });
    let is_informative =
        |text: &str| text != "T ::= var" && !["any", "nonvar", "ground"].iter().any(|class| text.contains(class));
    tally.grammars += grammars.len();
    tally.informative += grammars.values().filter(|grammar| is_informative(&grammar.text)).count();
    tally.faults.extend(fault);
}

/// `SHAPE_SEEDS` sets the number of programs for each level.
#[test]
fn every_term_seen_is_in_its_grammar() {
    let seeds = std::env::var("SHAPE_SEEDS").map_or(4, |count| count.parse().unwrap());
    let mut tally = Tally::default();
    for (level, seed) in Level::ALL.into_iter().flat_map(|level| (0..seeds).map(move |seed| (level, seed))) {
        let domain = ["best", "best", "frs", "pos"][seed as usize % 4];
        check(&generate(level, seed), domain, &|text| text, &mut tally);
    }
    println!("{} grammars, {} informative", tally.grammars, tally.informative);
    let shortest = tally.faults.iter().min_by_key(|fault| fault.len());
    assert!(shortest.is_none(), "{} programs refute a grammar, such as\n{}", tally.faults.len(), shortest.unwrap());
    assert!(tally.informative * 8 > tally.grammars, "the grammars say too little to be tested");
}

#[test]
fn a_grammar_that_lacks_something_is_caught() {
    let without_holes = |text: String| text.replace("(var", "(a");
    let without_last_alternatives = |text: String| {
        text.lines().map(|line| line.rsplit_once(" | ").map_or(line, |(rest, _)| rest)).collect::<Vec<_>>().join("\n")
    };
    for edit in [&without_holes as &dyn Fn(String) -> String, &without_last_alternatives] {
        let is_caught = |seed| {
            let mut tally = Tally::default();
            check(&generate(Level::Pure, seed), "best", edit, &mut tally);
            !tally.faults.is_empty()
        };
        assert!((0..40).any(is_caught));
    }
}
