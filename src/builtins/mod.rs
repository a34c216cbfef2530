//! One descriptor for each built-in and library predicate: all that any part of the analyser knows of it.

mod descriptor;
mod functions;
mod index;
mod names;
mod sort;
#[cfg(test)]
mod tests;

pub use descriptor::{Binds, Descriptor, Flag, Gives, Instantiation, Need, Primitive, Role};
pub use functions::Function;
pub use index::{lookup, named, named_in};
pub use names::{Names, is_described_library};
pub use sort::Sort;
