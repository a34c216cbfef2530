//! A comparison for scripts, in JSON or CSV: one record for each program and column.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Axis, Comparison, Measure, Row};
use crate::report::json::{merged, optional};
use crate::report::text::spreadsheet_name;

impl Comparison {
    /// The domain and the solver of each column, and its measure unless it was refused.
    fn records<'a>(
        &'a self,
        cells: &'a [Option<Measure>],
    ) -> impl Iterator<Item = (&'a str, Option<&'a str>, Option<Measure>)> {
        self.columns.iter().zip(cells).map(|(column, &measure)| match &self.axis {
            Axis::Domains => (&**column, None, measure),
            Axis::Solvers { domain, .. } => (&**domain, Some(&**column), measure),
        })
    }

    fn time(&self, measure: Option<Measure>) -> Option<f64> {
        measure.filter(|_| self.timed).map(|measure| measure.milliseconds())
    }

    pub fn json(&self) -> Value {
        let records = |file: Option<&str>, cells: &[Option<Measure>]| -> Vec<Value> {
            let record = |(domain, solver, measure): (&str, Option<&str>, Option<Measure>)| {
                let figures = measure.map_or(json!({ "refused": true }), |measure| json!(measure));
                let time = optional("analysis_ms", self.time(measure));
                merged([optional("file", file), json!({ "domain": domain }), optional("solver", solver), figures, time])
            };
            self.records(cells).map(record).collect()
        };
        let program = |Row { file, entries, complete, clauses, agree, .. }: &Row| json!({ "file": file, "entries": entries, "complete": complete, "clauses": clauses, "agree": agree });
        let disagreements = self.disagreements().map(|at| {
            let views =
                at.views.iter().map(|(agreeing, view)| json!({ "columns": self.names(agreeing), "state": view }));
            json!({ "file": at.file, "line": at.line, "point": at.point, "views": views.collect::<Value>() })
        });
        let is_explained = self.rows.iter().any(|row| row.disagreements.is_some());
        let all = json!({
            "format": 1,
            "rows": self.rows.iter().flat_map(|row| records(Some(&row.file), &row.cells)).collect::<Value>(),
            "totals": records(None, &self.totals()),
            "programs": self.rows.iter().map(program).collect::<Value>(),
            "failures": self.failures.iter().map(|(file, text)| json!({ "file": file, "message": text })).collect::<Value>(),
        });
        merged([all, optional("disagreements", is_explained.then(|| disagreements.collect::<Value>()))])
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
        for (domain, solver, measure) in comparison.records(&row.cells) {
            let mut fields = vec![spreadsheet_name(&row.file), domain.into()];
            fields.extend(solver.into_iter().flat_map(|solver| [solver.into(), row.agree.to_string()]));
            if let Some(Measure { pairs, ground, free, unreached, widened, evaluations, .. }) = measure {
                fields.extend([pairs, ground, free, unreached].map(|count| count.to_string()));
                fields.extend([widened.to_string(), evaluations.to_string()]);
            }
            fields.extend(comparison.time(measure).map(|time| format!("{time:.3}")));
            fields.resize(header.len(), String::new());
            writer.write_record(&fields)?;
        }
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
