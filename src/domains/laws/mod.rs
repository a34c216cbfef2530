//! The tests that every domain must pass.
//!
//! A case drives random operations in lock step on a state and on some of the substitutions that
//! it stands for, and holds every claim against them. `GROUND_SHARE_LAW_CASES` sets how many cases run.

mod abstraction;
mod claims;
mod heap;
mod lattice;
mod random;
mod run;
pub mod script;
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Domain;
use run::Run;

const DEFAULT_CASES: u64 = 400;

/// What was wrong, if anything.
type Verdict = Result<(), String>;

/// Panics, with the operations that led there, if `D` is unsound or breaks a lattice law.
pub fn check_laws<D: Domain>() {
    let cases = std::env::var("GROUND_SHARE_LAW_CASES")
        .map_or(DEFAULT_CASES, |cases| cases.parse().expect("GROUND_SHARE_LAW_CASES is a number"));
    let failure = find_unsoundness::<D>(cases).or_else(|| first_failure(cases.div_ceil(8), lattice::check::<D>));
    if let Some(failure) = failure {
        panic!("{}: {failure}", std::any::type_name::<D>());
    }
}

/// The first of so many cases in which a substitution refutes a claim of `D`, with its operations.
pub fn find_unsoundness<D: Domain>(cases: u64) -> Option<String> {
    first_failure(cases, |run| run.clause::<D>().map(drop))
}

fn first_failure(cases: u64, case: impl Fn(&mut Run) -> Verdict) -> Option<String> {
    let attempt =
        |run: &mut Run| catch_unwind(AssertUnwindSafe(|| case(run))).unwrap_or_else(|_| Err("a panic".into()));
    let seed = (0..cases).find(|&seed| attempt(&mut Run::new(seed, false)).is_err())?;
    // Writing the log costs more than the case does, so only the one that failed is logged.
    let mut run = Run::new(seed, true);
    let fault = attempt(&mut run).err().unwrap_or_else(|| "a failure that does not repeat".into());
    Some(format!("case {seed}, budget {}, depth {}:\n{}{fault}", run.work.budget, run.work.depth, run.log()))
}
