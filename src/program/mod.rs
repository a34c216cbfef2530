//! Terms to a program: loading, modules, grammar rules and entries.

mod body;
mod grammar;
mod load;
mod lookup;
mod model;
mod place;
mod warning;

pub use body::Control;
pub use grammar::translate_grammar_body;
pub use load::{LoadError, LoadOptions};
pub use model::*;
pub use place::{At, Point};
pub use warning::{Warning, WarningCode};

/// Runs one level of a recursion whose depth the input decides.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
