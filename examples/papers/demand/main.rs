//! Reps, "Demand Interprocedural Program Analysis Using Logic Databases", section 4: gen/kill problems.
//!
//! The equations of both phases are in [`common::two_phases`]. The paper gets its demand algorithm by transforming them
//! with magic sets. A local solver needs no transformation: the unknowns that it descends into are the magic facts.

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use bit_set::BitSet;
use clap::{Parser, ValueEnum};
use common::procedures::{Program, Statement};
use common::tokens::{Result, Tokens};
use common::two_phases::{Functions, TwoPhases, Unknown};
use ground_share::SolverKind;
use ground_share::constraints::Solution;

/// Solves a gen/kill problem for the state before each statement
#[derive(Parser)]
struct Arguments {
    file: PathBuf,
    #[arg(long, default_value = "reaching")]
    problem: Problem,
    /// Solve on demand, for the first statement on this line alone
    #[arg(long)]
    line: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Problem {
    /// The assignments whose value a variable may still have
    Reaching,
    /// The variables that may not have been assigned yet
    Unassigned,
}

/// `x ↦ (x ∩ nkill) ∪ generated`, as in section 4.1.
#[derive(Clone, PartialEq)]
struct Transfer {
    nkill: BitSet,
    generated: BitSet,
}

struct GenKill {
    /// The name of each fact.
    facts: Vec<String>,
    initial: BitSet,
    by_node: Vec<Transfer>,
    compositions: usize,
}

impl GenKill {
    fn new(program: &Program<'_>, problem: Problem) -> GenKill {
        let assigned = |node: usize| match program.graph.0[node].statement {
            Some(Statement::Assign(variable, _)) => Some(variable),
            _ => None,
        };
        // A fact is about a variable, and comes from a node or else holds at the start.
        let facts: Vec<(usize, Option<usize>)> = match problem {
            Problem::Reaching => program.nodes().filter_map(|node| Some((assigned(node)?, Some(node)))).collect(),
            Problem::Unassigned => (0..program.variables.len()).map(|variable| (variable, None)).collect(),
        };
        let those =
            |test: &dyn Fn((usize, Option<usize>)) -> bool| (0..facts.len()).filter(|&it| test(facts[it])).collect();
        let transfer = |node| Transfer {
            nkill: those(&|it| Some(it.0) != assigned(node)),
            generated: those(&|it| it.1 == Some(node)),
        };
        let name = |&(variable, node): &(usize, Option<usize>)| match node {
            Some(node) => format!("{}@{}", program.variables[variable], program.graph.0[node].line),
            None => program.variables[variable].into(),
        };
        GenKill {
            facts: facts.iter().map(name).collect(),
            initial: those(&|it| it.1.is_none()),
            by_node: program.nodes().map(transfer).collect(),
            compositions: 0,
        }
    }
}

impl Functions for GenKill {
    type Function = Option<Transfer>;

    fn identity(&self) -> Option<Transfer> {
        Some(Transfer { nkill: (0..self.facts.len()).collect(), generated: BitSet::new() })
    }

    fn initial(&self) -> Option<Transfer> {
        Some(Transfer { nkill: BitSet::new(), generated: self.initial.clone() })
    }

    fn of_node(&self, node: usize) -> Option<Transfer> {
        Some(self.by_node[node].clone())
    }

    /// The paper's rule (†).
    fn compose(&mut self, first: &Option<Transfer>, second: &Option<Transfer>) -> Option<Transfer> {
        let (first, second) = first.as_ref().zip(second.as_ref())?;
        self.compositions += 1;
        let generated = first.generated.intersection(&second.nkill).chain(&second.generated).collect();
        Some(Transfer { nkill: first.nkill.intersection(&second.nkill).collect(), generated })
    }

    /// Its rule (‡). Reps calls this the meet.
    fn join(&mut self, function: &mut Option<Transfer>, new: Option<Transfer>) -> Option<Option<Transfer>> {
        let new = new?;
        if function
            .as_ref()
            .is_some_and(|old| new.nkill.is_subset(&old.nkill) && new.generated.is_subset(&old.generated))
        {
            return None;
        }
        let joined = function.get_or_insert_with(|| new.clone());
        joined.nkill.union_with(&new.nkill);
        joined.generated.union_with(&new.generated);
        Some(Some(new))
    }
}

struct Analysis<'p>(Solution<TwoPhases<'p, GenKill>>);

impl<'p> Analysis<'p> {
    fn on_demand(program: &'p Program<'p>, problem: Problem, solver: SolverKind) -> Self {
        Analysis(Solution::new(TwoPhases::new(program, GenKill::new(program, problem)), solver))
    }

    /// All of phase I, and then all of phase II.
    fn exhaustive(program: &'p Program<'p>, problem: Problem, solver: SolverKind) -> Self {
        let mut analysis = Analysis::on_demand(program, problem, solver);
        program
            .nodes()
            .map(Unknown::Summary)
            .chain(program.nodes().map(Unknown::State))
            .for_each(|x| _ = analysis.0.solve(x));
        analysis
    }

    /// `None` if no valid path leads to the node.
    fn facts_before(&mut self, node: usize) -> Option<Vec<String>> {
        let facts = self.0.solve(Unknown::State(node)).clone()?.generated;
        Some(facts.iter().map(|fact| self.0.system().lattice.facts[fact].clone()).collect())
    }

    /// The unknowns that have been solved, and the compositions that this took.
    fn work(&self) -> (usize, usize) {
        (self.0.system().unknowns, self.0.system().lattice.compositions)
    }
}

fn answer(text: &str, &Arguments { problem, line, .. }: &Arguments) -> Result<Vec<String>> {
    let (program, solver) = (Program::parse(text)?, SolverKind::default());
    let work = |name, (unknowns, compositions)| format!("{name}: {unknowns} unknowns, {compositions} compositions");
    let mut exhaustive = Analysis::exhaustive(&program, problem, solver);
    let whole = work("exhaustive", exhaustive.work());
    let Some(line) = line else {
        return Ok(program
            .nodes()
            .map(|node| program.row(node, exhaustive.facts_before(node)))
            .chain([whole])
            .collect());
    };
    let Some(node) = program.graph.0.iter().position(|node| node.line == line) else {
        return Tokens::of(text).peek().error(format!("no statement starts on line {line}"));
    };
    let mut demand = Analysis::on_demand(&program, problem, solver);
    Ok(vec![program.row(node, demand.facts_before(node)), work("on demand", demand.work()), whole])
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::run(&arguments.file, |text| answer(text, &arguments))
}
