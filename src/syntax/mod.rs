//! Bytes to terms with spans. Knows nothing of what a clause means.

mod atom;
mod term;

pub use atom::{Atom, Atoms};
pub use term::{Node, Span, TermId, Terms, TextMeaning};
