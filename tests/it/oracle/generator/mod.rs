//! Seeded random programs that get somewhere when they run.
//!
//! A predicate calls only later ones, except for a group that recurs on a shrinking first argument,
//! so that most runs end. Goals come from the templates in [`goals`], [`loops`] and [`flows`].

mod flows;
mod goals;
pub mod guards;
mod loops;
mod template;

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use fastrand::Rng;

use super::ast::{Program, Term};
use super::parse;
use template::Scope;

/// Each level has the features of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Pure,
    /// Branches, cuts, and tests that guard them.
    Control,
    Builtins,
    /// Counting loops over the arguments of a term, right and wrong.
    Loops,
    Meta,
    /// The clause store; in some programs global variables, `freeze/2` and `setarg/3`.
    State,
    /// Closures in data and in stores, terms that change and variables with attributes, among pure code.
    Flows,
}

impl Level {
    pub const ALL: [Level; 7] =
        [Level::Pure, Level::Control, Level::Builtins, Level::Loops, Level::Meta, Level::State, Level::Flows];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// For `--entry`.
    Pattern(String),
    /// For `--goal`.
    Goal(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    pub program: Program,
    pub entry: Entry,
    /// Concrete goals that the entry covers.
    pub queries: Vec<Term>,
}

impl Display for Sample {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.entry {
            Entry::Pattern(pattern) => writeln!(f, "% --entry '{pattern}'")?,
            Entry::Goal(goal) => writeln!(f, "% --goal '{goal}'")?,
        }
        self.queries.iter().try_for_each(|query| writeln!(f, "% ?- {query}."))?;
        self.program.fmt(f)
    }
}

pub fn generate(level: Level, seed: u64) -> Sample {
    let mut generator = Generator::new(level, seed);
    let mut text = generator.store();
    for predicate in 0..generator.arities.len() {
        text += &generator.predicate(predicate);
    }
    text += &generator.helpers(&text);
    let (entry, queries) = generator.entry();
    Sample { program: parse::program(&text), entry, queries: queries.iter().map(|query| parse::term(query)).collect() }
}

struct Generator {
    rng: Rng,
    level: Level,
    /// Of `p0`, `p1`, ...
    arities: Vec<usize>,
    /// The predicates whose first argument counts down.
    recursive: Range<usize>,
    /// The weighted templates from which this program draws its goals.
    menu: Vec<(u32, &'static [&'static str])>,
    /// Most compound terms have this form, so that they unify.
    usual_compound: &'static str,
    scope: Scope,
}

impl Generator {
    fn new(level: Level, seed: u64) -> Generator {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ level as u64);
        let count = rng.usize(2..=4);
        let start = rng.usize(1..count);
        let recursive = start..if rng.bool() { start } else { count.min(start + rng.usize(1..=2)) };
        let arities = (0..count).map(|index| rng.usize(1..=3) + usize::from(recursive.contains(&index))).collect();
        let menu = goals::menu(level, &mut rng);
        let usual_compound = rng.choice(["f($t, $t)", "f($t, $t)", "[$t|$t]", "h($t, $t, $t)"]).unwrap();
        Generator { rng, level, arities, recursive, menu, usual_compound, scope: Scope::default() }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// The declarations and first contents of the dynamic predicates.
    fn store(&mut self) -> String {
        if self.level < Level::State {
            return String::new();
        }
        let mut text = ":- dynamic d1/1, d2/2.\n".to_owned();
        for clause in [":- assertz(d{1($g)#1($t)#2($t, $t)}).", "d1({$g#$t}).", "d1($t) :- $u.", "d2($t, $t)."] {
            if self.chance(35) {
                self.scope = Scope::default();
                text += &(self.expand(clause) + "\n");
            }
        }
        text
    }

    fn predicate(&mut self, index: usize) -> String {
        let count = self.pick(&[1, 1, 2, 2, 3]).max(if self.recursive.contains(&index) { 2 } else { 1 });
        let commits = self.level >= Level::Control && self.chance(45);
        let drivers = if index == 0 { self.drivers() } else { String::new() };
        (0..count).fold(drivers, |text, position| text + &self.clause(index, position + 1 == count, commits))
    }

    /// First clauses for `p0` that call the other predicates directly, so that one failure does not hide them all.
    fn drivers(&mut self) -> String {
        let mut text = String::new();
        for callee in 1..self.arities.len() {
            if self.chance(if self.level == Level::Pure { 30 } else { 80 }) {
                self.scope = Scope::default();
                let head = self.expand(&vec!["$n"; self.arities[0]].join(", "));
                text += &format!("p0({head}) :- {}.\n", self.call_of(callee, 0));
            }
        }
        text
    }

    /// The last clause tends to accept every call, and in a predicate that `commits` the others tend to cut.
    fn clause(&mut self, index: usize, last: bool, commits: bool) -> String {
        let (counts_down, is_leaf) = (self.recursive.contains(&index), index + 1 == self.arities.len());
        let callees = match (counts_down, last) {
            (true, false) => self.recursive.start,
            (true, true) => self.recursive.end,
            (false, _) => index + 1,
        }..self.arities.len();
        self.scope = Scope::new(callees, counts_down);

        let plain = if last {
            85
        } else if commits {
            75
        } else {
            55
        };
        let mut arguments = Vec::new();
        if counts_down {
            arguments.push(self.expand(if last { "{z#_#_}" } else { "s(Fuel)" }));
        }
        while arguments.len() < self.arities[index] {
            let form = if self.chance(plain) { "$n" } else { "$t" };
            arguments.push(self.expand(form));
        }

        let mut goals = Vec::new();
        for _ in 0..self.rng.usize(usize::from(!is_leaf)..=if last { 3 } else { 2 }) {
            goals.push(self.expand("$G"));
        }
        // Without these calls most predicates would never be reached.
        let mut callees = Vec::new();
        if counts_down && !last {
            callees.push(self.rng.usize(self.recursive.clone()));
        }
        if last && self.scope.callees.start < self.arities.len() {
            callees.push(self.scope.callees.start);
        }
        if counts_down && !last && self.recursive.contains(&(index + 1)) {
            callees.push(index + 1);
        }
        for callee in callees {
            let call = self.call_of(callee, 0);
            goals.insert(self.rng.usize(..=goals.len()), call);
        }
        if self.level == Level::Loops && index == 0 && last {
            let call = self.expand(loops::CALLS[0]);
            goals.insert(self.rng.usize(..=goals.len().min(1)), call);
        }
        if commits && !last {
            self.scope.forget_after(self.arities[index]);
            goals.insert(0, self.expand("{$T, !#$T, !#$T, !#$T, !#!#$T, $T, !#$u, $T, !#($T, ! ; true)#$T, $u, !}"));
        }
        if last && self.rng.u32(..200) == 0 {
            // More live variables than a machine word has bits.
            let wide = (0..66).map(|number| format!("W{number}")).collect::<Vec<_>>().join(", ");
            goals.insert(0, format!("Wide = w({wide})"));
            goals.push(self.expand(&format!("W65 = $t, $r = w({wide})")));
        }
        let head = format!("p{index}({})", arguments.join(", "));
        if goals.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", goals.join(", ")) }
    }

    /// The definitions of the helper predicates that the text names.
    fn helpers(&mut self, text: &str) -> String {
        let (mut definitions, mut left) = (String::new(), [goals::HELPERS, flows::HELPERS].concat());
        let names = |name: &str, more: &str| [text, more].iter().any(|it| it.contains(&format!("{name}(")));
        let last = self.arities.len() - 1..self.arities.len();
        if names("put_attr", "") {
            self.scope = Scope::new(last.clone(), false);
            definitions += &self.expand(flows::UNIFY_HOOK);
        }
        while let Some(index) = left.iter().position(|(name, _)| names(name, &definitions)) {
            let (name, clauses) = left.remove(index);
            for clause in clauses {
                self.scope = Scope::new(last.clone(), false);
                definitions += &format!("{name}{}.\n", self.expand(clause));
            }
        }
        if names("visit", "") {
            definitions += &self.counting_loop();
        }
        definitions
    }

    fn entry(&mut self) -> (Entry, Vec<String>) {
        if self.chance(20) {
            self.scope = Scope::default();
            let goal = self.call_of(0, 0);
            return (Entry::Goal(goal.clone()), vec![goal]);
        }
        let modes: Vec<_> =
            (0..self.arities[0]).map(|_| self.pick(&["ground", "free", "free", "any", "any"])).collect();
        let mut queries = Vec::new();
        for _ in 0..4 {
            self.scope = Scope::default();
            let setup =
                if modes.contains(&"any") { self.expand("{###$1 = f($1, $v), #$1 = [$v|$1], }") } else { "".into() };
            let arguments = modes.iter().map(|&mode| match mode {
                "free" => "_",
                "any" => "{$t#$t#$c#$l}",
                _ => "{$g#$g#$g#$g#$g#$g#$g#Cycle}",
            });
            let call = self.expand(&format!("p0({})", arguments.collect::<Vec<_>>().join(", ")));
            let cycle = if call.contains("Cycle") { "Cycle = f(a, Cycle), " } else { "" };
            let query = format!("{cycle}{setup}{call}");
            if !queries.contains(&query) {
                queries.push(query);
            }
        }
        (Entry::Pattern(format!("p0({})", modes.join(","))), queries)
    }
}
