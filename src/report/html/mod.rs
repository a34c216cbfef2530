//! One self-contained page. The analyses go into it as JSON, and the script in page/ draws them.
//!
//! page/types.js describes the data from the script's side.

mod calls;
mod source;
mod view;

use std::io::{self, Write};

use serde::Serialize;

use super::shown::reported_predicates;
use crate::Analysis;
use crate::program::Program;
use source::PredicateSource;
use view::{States, View};

const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    include_str!("page/elements.js"),
    include_str!("page/source.js"),
    include_str!("page/inspector.js"),
    include_str!("page/calls.js"),
    include_str!("page/charts.js"),
    include_str!("page/main.js"),
);

#[derive(Serialize)]
pub struct Page {
    /// What the columns are: `Domain` or `Solver`.
    pub axis: &'static str,
    pub columns: Vec<String>,
    pub programs: Vec<ProgramPage>,
    /// Why each file that has no program could not be read.
    pub failures: Vec<String>,
}

#[derive(Serialize)]
pub struct ProgramPage {
    name: String,
    entries: Vec<String>,
    predicates: Vec<PredicateSource>,
    /// By column. `None` where the analysis was refused.
    views: Vec<Option<View>>,
    #[serde(flatten)]
    states: States,
}

impl ProgramPage {
    pub fn new(name: String, program: &Program) -> ProgramPage {
        let numbers = calls::Numbers::of(program);
        ProgramPage {
            name,
            entries: program.entries().map(String::from).collect(),
            predicates: reported_predicates(program).map(|id| PredicateSource::of(program, id, &numbers)).collect(),
            views: Vec::new(),
            states: States::default(),
        }
    }

    /// Adds the next column. The analysis must have its activations.
    pub fn add(&mut self, analysis: Option<&Analysis<'_>>, milliseconds: Option<f64>) {
        self.views.push(analysis.map(|analysis| View::of(analysis, milliseconds, &mut self.states)));
    }
}

impl Page {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        // The program's text is only in here, and without a `<` nothing can end the element.
        let data = serde_json::to_string(self)?.replace('<', "\\u003c");
        write!(out, include_str!("page/page.html"), style = STYLE, data = data, script = SCRIPT)
    }
}
