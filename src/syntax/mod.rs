//! Bytes to terms with spans. Knows nothing of what a clause means.

mod atom;
mod characters;
mod dialect;
mod error;
mod functor_set;
mod lexer;
mod operators;
mod parser;
mod reader;
mod skim;
mod source;
mod term;
mod writer;

pub use atom::{Atom, Atoms};
pub use dialect::{Dialect, Syntax};
pub use error::SyntaxError;
pub use functor_set::FunctorSet;
pub use operators::{ASSERTIONS, GNU, Groups, Operators, SICSTUS};
pub use reader::{Read, ReadTerm, Reader, read_query};
pub use skim::skim_clause;
pub use source::Source;
pub use term::{Arena, Arguments, Node, Span, TermId, TextMeaning, deeper};
pub use writer::{quote_atom, write_term};

#[cfg(test)]
mod tests;
