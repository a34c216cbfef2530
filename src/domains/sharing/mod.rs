//! The set-sharing kernel that `frs`, `jl` and `best` are built on.

mod adaptive;
mod bits;
mod canonical;
mod cube;
mod groups;
mod matching;

pub use adaptive::{Adaptive, Resize};
pub use bits::Bits;
pub use cube::{Cube, Cubes, closure, pairwise_unions, variables_of};
pub use groups::{Occurrences, Sharing};
