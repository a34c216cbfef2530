//! `compare --methods`.

use std::io::{self, Write};

use serde::Serialize;

use super::Result;
use super::arguments::InputArguments;
use super::compare::{Format, finish, load_each};
use super::session::{Session, Status};
use crate::report::compare::table::Table;
use crate::report::text::{spreadsheet_name, visible};
use crate::summary::{Loss, losses};
use crate::{LoadOptions, Options, analyze};

const NOTES: [&str; 3] = [
    "Every module but the first file's is summarised. Lost: claims of the whole-program analysis that linking lacks.",
    "outside: in source clauses, and at the call and success of what has not vanished. inside: in the summaries.",
    "bytes: of the modules' sources, of their summaries, and of the part of those that is analysed.",
];

#[derive(Serialize)]
struct Row<'a> {
    file: &'a str,
    domain: &'a str,
    #[serde(flatten)]
    loss: Loss,
}

pub fn run(input: &InputArguments, options: &Options, format: Format, session: &Session) -> Result<Status> {
    let (programs, mut failures) = load_each(input, session)?;
    let mut rows = Vec::new();
    let progress = session.progress("summarising", programs.len());
    for (file, program) in &programs {
        let reading = LoadOptions { requests_are_optional: true, ..input.reading.options(vec![file.into()]) };
        match losses(&reading, &analyze(program, options)?, options) {
            Ok(found) => rows.extend(found.into_iter().map(|loss| Row { file, domain: &options.domain, loss })),
            Err(error) => failures.push((file.clone(), error.to_string())),
        }
        progress.step();
    }
    drop(progress);
    match format {
        Format::Json => session.print_json(&serde_json::json!({ "format": 1, "rows": rows }))?,
        Format::Csv => session.print(|out| write_csv(out, &rows))?,
        Format::Html => return Err("this comparison has no HTML form; choose another --format".into()),
        _ if rows.is_empty() => {}
        Format::Text => session.print(|out| table(&rows).write_text(out, session.colours_output()))?,
        Format::Markdown => session.print(|out| table(&rows).write_markdown(out))?,
    }
    Ok(finish(programs, &failures, session))
}

fn headings() -> Vec<(String, &'static str)> {
    let lost = ["ground", "free", "pairs", "unreachable"];
    let groups = [
        ("", &["program", "method"][..]),
        ("lost outside", &lost),
        ("lost inside", &lost),
        ("bytes", &["source", "summary", "program"]),
    ];
    groups.iter().flat_map(|&(group, names)| names.iter().map(move |&name| (group.to_owned(), name))).collect()
}

fn cells(Row { file, loss, .. }: &Row<'_>) -> Vec<String> {
    let lost = [loss.outside, loss.inside].into_iter().flat_map(|it| [it.ground, it.free, it.pairs, it.unreachable]);
    let figures = lost.chain([loss.source_bytes, loss.summary_bytes, loss.program_bytes]);
    [visible(file).into_owned(), loss.method.clone()].into_iter().chain(figures.map(|it| it.to_string())).collect()
}

fn table(rows: &[Row<'_>]) -> Table {
    let (lines, notes) = (rows.iter().map(cells).collect(), NOTES.map(Into::into).into());
    Table { headings: headings(), lines, total: None, notes }
}

fn write_csv(out: &mut impl Write, rows: &[Row<'_>]) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(headings().iter().map(|(group, name)| format!("{group} {name}").trim().replace(' ', "_")))?;
    for mut cells in rows.iter().map(cells) {
        cells[0] = spreadsheet_name(&cells[0]);
        writer.write_record(cells)?;
    }
    writer.flush()
}
