//! A comparison for scripts, in JSON or CSV: one record for each program and column.

use std::io::{self, Write};

use serde::Serialize;

use super::disagreement::View;
use super::{Axis, Comparison, Measure, Row};

#[derive(Serialize)]
struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    domain: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    solver: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    refused: bool,
    #[serde(flatten)]
    measure: Option<Measure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    analysis_ms: Option<f64>,
}

#[derive(Serialize)]
struct JsonProgram<'a> {
    file: &'a str,
    entries: &'a [String],
    complete: bool,
    clauses: usize,
    agree: bool,
}

#[derive(Serialize)]
struct JsonFailure<'a> {
    file: &'a str,
    message: &'a str,
}

#[derive(Serialize)]
struct JsonDisagreement<'a> {
    file: &'a str,
    line: u32,
    point: usize,
    views: Vec<JsonView<'a>>,
}

#[derive(Serialize)]
struct JsonView<'a> {
    columns: Vec<&'a str>,
    state: Option<&'a View>,
}

#[derive(Serialize)]
pub struct JsonComparison<'a> {
    format: u32,
    rows: Vec<Record<'a>>,
    totals: Vec<Record<'a>>,
    programs: Vec<JsonProgram<'a>>,
    failures: Vec<JsonFailure<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    disagreements: Option<Vec<JsonDisagreement<'a>>>,
}

fn records<'a>(comparison: &'a Comparison, file: Option<&'a str>, cells: &[Option<Measure>]) -> Vec<Record<'a>> {
    let record = |(column, &measure): (&'a String, &Option<Measure>)| {
        let (domain, solver) = match &comparison.axis {
            Axis::Domains => (column, None),
            Axis::Solvers { domain, .. } => (domain, Some(&**column)),
        };
        let analysis_ms = measure.filter(|_| comparison.timed).map(|measure| measure.milliseconds());
        Record { file, domain, solver, refused: measure.is_none(), measure, analysis_ms }
    };
    comparison.columns.iter().zip(cells).map(record).collect()
}

impl<'a> JsonComparison<'a> {
    pub fn of(comparison: &'a Comparison) -> Self {
        let Comparison { rows, columns, failures, .. } = comparison;
        let program = |Row { file, entries, complete, clauses, agree, .. }: &'a Row| JsonProgram {
            file,
            entries,
            complete: *complete,
            clauses: *clauses,
            agree: *agree,
        };
        let view = |(agreeing, view): &'a (Vec<usize>, Option<View>)| JsonView {
            columns: agreeing.iter().map(|&column| &*columns[column]).collect(),
            state: view.as_ref(),
        };
        let disagreements = rows.iter().flat_map(|row| row.disagreements.iter().flatten()).map(|at| JsonDisagreement {
            file: &at.file,
            line: at.line,
            point: at.point,
            views: at.views.iter().map(view).collect(),
        });
        JsonComparison {
            format: 1,
            rows: rows.iter().flat_map(|row| records(comparison, Some(&row.file), &row.cells)).collect(),
            totals: records(comparison, None, &comparison.totals()),
            programs: rows.iter().map(program).collect(),
            failures: failures.iter().map(|(file, message)| JsonFailure { file, message }).collect(),
            disagreements: rows.iter().any(|row| row.disagreements.is_some()).then(|| disagreements.collect()),
        }
    }
}

/// The figures of a refused analysis are empty.
pub fn write_csv(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
    let of_solvers = comparison.axis != Axis::Domains;
    let mut header = vec!["file", "domain"];
    header.extend(of_solvers.then_some(["solver", "agree"]).into_iter().flatten());
    header.extend(["pairs", "ground", "free", "unreached", "widened", "evaluations"]);
    header.extend(comparison.timed.then_some("analysis_ms"));
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&header)?;
    for row in &comparison.rows {
        // A spreadsheet would take such a name for a formula. With `./` it is the same file.
        let prefix = if row.file.starts_with(['=', '+', '-', '@', '\t', '\r']) { "./" } else { "" };
        for record in records(comparison, None, &row.cells) {
            let mut fields = vec![format!("{prefix}{}", row.file), record.domain.into()];
            fields.extend(record.solver.into_iter().flat_map(|solver| [solver.into(), row.agree.to_string()]));
            if let Some(Measure { pairs, ground, free, unreached, widened, evaluations, .. }) = record.measure {
                fields.extend([pairs, ground, free, unreached].map(|count| count.to_string()));
                fields.extend([widened.to_string(), evaluations.to_string()]);
            }
            fields.extend(record.analysis_ms.map(|time| format!("{time:.3}")));
            fields.resize(header.len(), String::new());
            writer.write_record(&fields)?;
        }
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
