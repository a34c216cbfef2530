//! Terms to a program: loading, modules, grammar rules and entries.

mod body;
mod model;

pub use body::Control;
pub use model::*;
