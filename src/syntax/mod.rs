//! Bytes to terms with spans. Knows nothing of what a clause means.

mod atom;
mod characters;
mod dialect;
mod error;
mod lexer;
mod operators;
mod parser;
mod reader;
mod source;
mod term;
mod writer;

pub use atom::{Atom, Atoms};
pub use dialect::{Dialect, Syntax};
pub use error::SyntaxError;
pub use operators::Operators;
pub use reader::{ReadTerm, Reader, read_query};
pub use source::Source;
pub use term::{Arguments, Node, Span, TermId, Terms, TextMeaning, deeper};
pub use writer::{quote_atom, write_term};

#[cfg(test)]
mod tests;
