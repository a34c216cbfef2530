//! Fecht and Seidl, "Propagating Differences": the applications of sections 10 and 11, by all four solvers.

#[path = "../common/mod.rs"]
mod common;
mod control_flow;
mod ide;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use common::procedures::Program;
use control_flow::Expressions;
use ground_share::SolverKind;

#[derive(Parser)]
enum Arguments {
    /// Linear constant propagation in the framework IDE (section 10)
    Ide { file: PathBuf },
    /// Control-flow analysis of a functional program (section 11)
    Cfa { file: PathBuf },
    /// The work of both on ever larger programs, beside the paper's bounds
    Growth,
}

/// The lines of an answer, and the work that it took.
type Solved = (Vec<String>, usize);

/// The answer, and how the solvers compare.
fn by_each_solver(solve: impl Fn(SolverKind) -> Solved) -> Vec<String> {
    let all = SolverKind::ALL.map(solve);
    let work = Vec::from_iter(SolverKind::ALL.iter().zip(&all).map(|(kind, it)| format!("{} {}", kind.name(), it.1)));
    let verdict = if all.iter().all(|it| it.0 == all[0].0) { "agree" } else { "DISAGREE" };
    [all[0].0.clone(), vec![format!("The solvers {verdict}. Work: {}.", work.join(", "))]].concat()
}

/// A recursive procedure that hands each variable's value on to the next, so that its summaries fill up step by step.
fn ide_family(variables: usize) -> String {
    let shifts: String =
        (0..variables).rev().map(|it| format!("if ? then x{} := x{it} fi ", (it + 1) % variables)).collect();
    format!("proc main while ? do {shifts} if ? then call main fi od end")
}

/// Every function passes through `id`, and is then applied to every other.
fn cfa_family(functions: usize) -> String {
    format!("let id = \\x. x in {}", String::from_iter((0..functions).map(|it| format!("(id (\\a{it}. a{it})) "))))
}

/// `|p|`, `|M|` or `s`, and the work of each solver.
type Row = (usize, usize, [usize; 4]);

fn ide_row(variables: usize) -> Row {
    let text = ide_family(variables);
    let program = Program::parse(&text).expect("it is well formed");
    (program.nodes().len(), variables + 1, SolverKind::ALL.map(|kind| ide::work_for_summaries(&program, kind)))
}

fn cfa_row(functions: usize) -> Row {
    let text = cfa_family(functions);
    let program = Expressions::parse(&text).expect("it is well formed");
    (program.size(), functions, SolverKind::ALL.map(|kind| control_flow::solve(&program, kind).1))
}

fn growth() -> Vec<String> {
    let line = |cells: Vec<String>| String::from_iter(cells.iter().map(|cell| format!("{cell:>11}")));
    let table = |title: &str, names: &[&str], powers: &[u32], rows: &[Row]| {
        let names = [&names[..2], &SolverKind::ALL.map(SolverKind::name), &names[2..]].concat();
        let rows = rows.iter().map(|&(size, count, work)| {
            let bounds = powers.iter().map(|&power| size * count.pow(power));
            line([size, count].into_iter().chain(work).chain(bounds).map(|it| it.to_string()).collect())
        });
        [vec![title.into(), line(names.into_iter().map(String::from).collect())], rows.collect()].concat()
    };
    let ide = table(
        "IDE: operations on edge functions",
        &["|p|", "|M|", "|p|·|M|³", "|p|·|M|⁵"],
        &[3, 5],
        &[3, 7, 15, 31].map(ide_row),
    );
    let cfa =
        table("Control flow: elements of sets handled", &["|p|", "s", "|p|·s²"], &[2], &[4, 8, 16, 32].map(cfa_row));
    [ide, cfa].concat()
}

fn main() -> ExitCode {
    match Arguments::parse() {
        Arguments::Ide { file } => {
            common::run(&file, |text| Program::parse(text).map(|it| by_each_solver(|kind| ide::solve(&it, kind))))
        }
        Arguments::Cfa { file } => common::run(&file, |text| {
            Expressions::parse(text).map(|it| by_each_solver(|kind| control_flow::solve(&it, kind)))
        }),
        Arguments::Growth => common::print(&growth()),
    }
}
