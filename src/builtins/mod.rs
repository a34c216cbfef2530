//! One descriptor for each built-in and library predicate: all that any part of the analyser knows of it.

mod descriptor;
mod index;
mod names;
#[cfg(test)]
mod tests;

pub use descriptor::{Binds, Descriptor, Flag, Gives, Need, Primitive, Role};
pub use index::{lookup, named, named_in};
pub use names::{Names, is_described_library};
