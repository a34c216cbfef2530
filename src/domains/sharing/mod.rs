//! The set-sharing kernel that `frs`, `jl` and `best` are built on.

mod adaptive;
mod arguments;
mod bits;
mod canonical;
mod closure;
mod cube;
mod groups;
mod matching;
mod widening;

pub use adaptive::{Adaptive, Resize};
pub use arguments::{Argument, Arguments, Occurrences, open_arguments};
pub use bits::{Bits, Wide};
pub use closure::close;
pub use cube::{Cube, Cubes, pairwise_unions, variables_of};
pub use groups::Sharing;
