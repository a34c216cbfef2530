//! The integration tests, as one binary so that they link once.

mod agreement;
mod benchmarks_run;
mod cases;
mod cli;
mod library;
mod limits;
mod check;
mod lsp;
mod oracle;
mod parallel;
mod precision;
mod random_programs;
mod shape_command;
mod shape_soundness;
mod snapshots;
