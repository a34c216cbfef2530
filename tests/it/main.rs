//! The integration tests, as one binary so that they link once.

mod benchmarks_run;
mod cases;
mod oracle;
mod random_programs;
mod shape_soundness;
