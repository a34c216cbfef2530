//! `compare`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use indexmap::IndexSet;
use rayon::prelude::*;

use super::Result;
use super::arguments::{InputArguments, MethodArguments, domain_parser};
use super::session::{Session, Status};
use crate::report::compare::records::write_csv;
use crate::report::compare::table::{write_markdown, write_text};
use crate::report::compare::{Axis, Comparison, Row};
use crate::{AnalysisError, LoadOptions, Options, Program, SolverKind, analyze};

/// Those of Sundararajan's tables, then ours.
pub const DEFAULT_DOMAINS: [&str; 4] = ["frs", "js", "jl", "best"];
/// That of Fecht and Seidl's Table 1.
const SOLVERS_DOMAIN: &str = "pspos";

const EXAMPLES: &str = "\
Each file is a program of its own. An --entry or --goal applies to the files that define it;
a file that defines none of them starts from its own entries.

Examples:
  ground-share compare *.pl
  ground-share compare qsort.pl --domain frs,jl --explain
  ground-share compare main.pl --methods
  ground-share compare *.pl --solvers --stats --format markdown";

/// Set the precision and cost of several domains, or solvers, side by side
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// How to write the result
    #[arg(long, short, default_value = "text")]
    format: Format,
    /// List the points at which the analyses disagree
    #[arg(long)]
    explain: bool,
    /// Compare the solvers in one domain [default: --domain pspos --oldt]
    #[arg(long, conflicts_with = "solver")]
    solvers: bool,
    /// Show what each method of `summarize` loses, in one domain [default: --domain best]
    #[arg(long, conflicts_with_all = ["solvers", "explain", "summary"])]
    methods: bool,
    /// The domains, repeated or separated by commas [default: frs,js,jl,best]
    #[arg(long, short, value_delimiter = ',', value_parser = domain_parser(), help_heading = "Analysis")]
    domain: Vec<&'static str>,
    #[command(flatten)]
    method: MethodArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
    Html,
}

/// One way to analyse each program.
pub struct Column {
    pub name: String,
    pub options: Options,
}

pub fn run(arguments: Arguments, session: &Session) -> Result<Status> {
    if arguments.explain && arguments.format == Format::Csv {
        return Err("--explain does not fit in CSV; choose another --format".into());
    }
    if arguments.methods {
        let options = match arguments.domain[..] {
            [] => arguments.method.options(&Options::default().domain),
            [domain] => arguments.method.options(domain),
            _ => return Err("--methods compares the methods in one --domain".into()),
        };
        return super::compare_methods::run(&arguments.input, &options, arguments.format, session);
    }
    let (axis, columns) = columns(&arguments)?;
    let (programs, failures) = load_each(&arguments.input, session)?;
    let rows = measure(&programs, &columns, &arguments, session)?;
    let names = columns.iter().map(|column| column.name.clone()).collect();
    let comparison = Comparison { axis, columns: names, rows, failures, timed: session.global.stats };
    match arguments.format {
        Format::Json => session.print_json(&comparison.json())?,
        Format::Csv => session.print(|out| write_csv(out, &comparison))?,
        _ if comparison.rows.is_empty() => {}
        Format::Html => super::html::print_all(session, &comparison, &columns, &programs)?,
        Format::Text => session.print(|out| write_text(out, &comparison, session.colours_output()))?,
        Format::Markdown => session.print(|out| write_markdown(out, &comparison))?,
    }
    Ok(finish(programs, &comparison.failures, session))
}

/// Says what could not be read.
pub fn finish(programs: Named<Program>, failures: &Named<String>, session: &Session) -> Status {
    // The process ends sooner if they are not freed.
    let programs: Vec<&Program> = programs.leak().iter().map(|(_, program)| program).collect();
    failures.iter().for_each(|(_, message)| session.report_error(message));
    let warnings = programs.iter().flat_map(|it| it.placed_warnings()).filter(|it| it.1.code.makes_incomplete());
    let status = session.finish(&programs, warnings, None);
    if failures.is_empty() { status } else { Status::BadInput }
}

fn columns(arguments: &Arguments) -> Result<(Axis, Vec<Column>)> {
    let domains = Vec::from_iter(IndexSet::<&str>::from_iter(arguments.domain.iter().copied()));
    // Only the domains are compared, and timed.
    let plain = |domain: &str| Options { infers_types: false, ..arguments.method.options(domain) };
    if !arguments.solvers {
        let domains = if domains.is_empty() { &DEFAULT_DOMAINS[..] } else { &domains };
        let column = |&domain: &&str| Column { name: domain.into(), options: plain(domain) };
        return Ok((Axis::Domains, domains.iter().map(column).collect()));
    }
    let options = match domains[..] {
        [] => Options { oldt: true, ..plain(SOLVERS_DOMAIN) },
        [domain] => plain(domain),
        _ => return Err("--solvers compares the solvers in one --domain".into()),
    };
    let column =
        |solver: SolverKind| Column { name: solver.name().into(), options: Options { solver, ..options.clone() } };
    let columns = SolverKind::ALL.map(column).into();
    Ok((Axis::Solvers { domain: options.domain, oldt: options.oldt }, columns))
}

/// Each with its file's name.
pub type Named<T> = Vec<(String, T)>;

/// The programs, and why each other file could not be read.
pub fn load_each(input: &InputArguments, session: &Session) -> Result<(Named<Program>, Named<String>)> {
    let progress = session.progress("reading", input.files.len());
    let loaded = map(&input.files, input.files.len() > 1, |file: &PathBuf| {
        let options = LoadOptions { requests_are_optional: true, ..input.reading.options(vec![file.clone()]) };
        let program = Program::load(&options);
        progress.step();
        program
    });
    let (mut programs, mut failures) = (Vec::new(), Vec::new());
    for (file, program) in input.files.iter().map(|file| file.display().to_string()).zip(loaded) {
        match program {
            Ok(program) => programs.push((file, program)),
            Err(error) => failures.push((file, error.to_string())),
        }
    }
    // A request that fits no program is a mistake.
    for (index, error) in programs.iter().take(1).flat_map(|(_, first)| &first.unmet_requests) {
        if programs.iter().all(|(_, program)| program.unmet_requests.iter().any(|unmet| unmet.0 == *index)) {
            return Err(error.clone().into());
        }
    }
    Ok((programs, failures))
}

fn measure(programs: &Named<Program>, columns: &[Column], how: &Arguments, session: &Session) -> Result<Vec<Row>> {
    let progress = session.progress("analysing", programs.len() * columns.len());
    // Analyses that run together would take from each other's time.
    let in_parallel = !session.global.stats;
    let rows = map(programs, in_parallel, |(file, program)| {
        let analyses = map(columns, in_parallel, |column| {
            let analysis = analyze(program, &column.options);
            progress.step();
            match analysis {
                Err(AnalysisError::NotDistributive) if how.solvers => Ok(None),
                analysis => analysis.map(Some),
            }
        });
        let analyses = analyses.into_iter().collect::<std::result::Result<Vec<_>, _>>()?;
        Ok(Row::new(file.clone(), program, &analyses, how.explain))
    });
    rows.into_iter().collect()
}

/// The results are in order either way.
fn map<'a, T: Sync, U: Send>(items: &'a [T], in_parallel: bool, each: impl Fn(&'a T) -> U + Send + Sync) -> Vec<U> {
    if in_parallel { items.par_iter().with_max_len(1).map(each).collect() } else { items.iter().map(each).collect() }
}
