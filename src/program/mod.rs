//! Terms to a program: loading, modules, grammar rules and entries.

mod assertion;
mod body;
mod grammar;
mod load;
mod lookup;
mod model;
mod place;
pub mod summary;
mod warning;

pub use assertion::assertion_fields;
pub use body::Control;
pub use grammar::translate_grammar_body;
pub use load::{Alone, LoadError, LoadOptions, identity};
pub use model::*;
pub use place::{At, Point};
pub use warning::{Warning, WarningCode};

/// Runs one level of a recursion whose depth the input decides.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
