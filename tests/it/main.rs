//! The integration tests, as one binary so that they link once.

mod agreement;
mod benchmarks_run;
mod cases;
mod check;
mod cli;
mod docs;
mod expectations;
mod flows;
mod html;
mod library;
mod limits;
mod lsp;
mod oldt;
mod oracle;
mod parallel;
mod precision;
mod projects;
mod random_programs;
mod shape_command;
mod shape_soundness;
mod snapshots;
mod succeeding;
mod summaries;
mod swi_semantics;
mod types;
