//! What real runs show, to set against what the analyser claims. Nothing here uses the crate.
//!
//! [`generator`] makes programs, [`machine`] or [`swipl`] runs them with the probes that
//! [`probes`] puts in, [`observed`] sums up the runs, and [`checker`] looks for a claim that they refute.

pub mod ast;
pub mod checker;
pub mod generator;
pub mod machine;
pub mod observed;
pub mod parse;
pub mod probes;
pub mod shrink;
pub mod swipl;
mod tests;
pub mod types;
