//! `--format html`, for `analyze` and `compare`.

use super::Result;

use super::compare::{Column, DEFAULT_DOMAINS, Named};
use super::session::Session;
use crate::interpreter::Detail;
use crate::report::compare::{Axis, Comparison, Measure};
use crate::report::html::{Page, ProgramPage};
use crate::{Analysis, Options, Program, analyze};

/// The page opens in the chosen domain, and has the usual ones to switch to.
pub fn print_analyses(session: &Session, programs: &[&Program], chosen: &Options) -> Result<()> {
    let others = DEFAULT_DOMAINS.into_iter().filter(|&domain| domain != chosen.domain);
    let columns: Vec<String> = [chosen.domain.as_str()].into_iter().chain(others).map(String::from).collect();
    let (progress, mut pages) = (session.progress("analysing", programs.len() * columns.len()), Vec::new());
    for program in programs {
        let name = program.roots.first().map(|&file| program.files[file].source.name.clone()).unwrap_or_default();
        let mut page = ProgramPage::new(name, program);
        for domain in &columns {
            let options = Options { domain: domain.clone(), ..chosen.clone() };
            // The time is that of a plain analysis, as in the other formats.
            let timed = session.global.stats.then(|| analyze(program, &options)).transpose()?;
            page.add(Some(&in_detail(program, &options)?), timed.map(|timed| Measure::of(&timed).milliseconds()));
            progress.step();
        }
        pages.push(page);
    }
    drop(progress);
    session.print(|out| Page { axis: "Domain", columns, programs: pages, failures: Vec::new() }.write(out))
}

pub fn print_all(session: &Session, comparison: &Comparison, columns: &[Column], all: &Named<Program>) -> Result<()> {
    let progress = session.progress("drawing", all.len());
    let mut pages = Vec::new();
    for ((name, program), row) in all.iter().zip(&comparison.rows) {
        let mut page = ProgramPage::new(name.clone(), program);
        for (column, cell) in columns.iter().zip(&row.cells) {
            let analysis = cell.map(|_| in_detail(program, &column.options)).transpose()?;
            page.add(analysis.as_ref(), cell.filter(|_| comparison.timed).map(|cell| cell.milliseconds()));
        }
        pages.push(page);
        progress.step();
    }
    drop(progress);
    let page = Page {
        axis: if comparison.axis == Axis::Domains { "Domain" } else { "Solver" },
        columns: comparison.columns.clone(),
        programs: pages,
        failures: comparison.failures.iter().map(|(_, message)| message.clone()).collect(),
    };
    session.print(|out| page.write(out))
}

fn in_detail<'p>(program: &'p Program, options: &Options) -> Result<Analysis<'p>> {
    Ok(analyze(program, &Options { detail: Detail::Activations, ..options.clone() })?)
}
