//! One descriptor for each built-in and library predicate: all that any part of the analyser knows of it.

mod descriptor;
mod index;
pub mod swi_names;
#[cfg(test)]
mod tests;

pub use descriptor::{Binds, Descriptor, Flag, Gives, Need, Primitive, Role};
pub use index::{lookup, named};
