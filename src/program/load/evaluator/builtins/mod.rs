//! The built-ins that are written in Rust. The prelude has the rest. Each file's `call` gives `None` for a name and
//! arity that are not its own.

mod arithmetic;
pub mod clauses;
mod loading;
mod terms;
mod text;

pub use loading::{is_declaration, is_load};

use super::context::{Answer, Context};
use super::heap::Value;
use super::stuck::Result;
use crate::syntax::Atom;

type Topic = fn(&mut Context<'_>, Atom, &str, &[Value]) -> Result<Option<Answer>>;

pub fn call(context: &mut Context<'_>, module: Atom, name: &str, arguments: &[Value]) -> Result<Option<Answer>> {
    let topics: [Topic; 5] = [terms::call, arithmetic::call, text::call, clauses::call, loading::call];
    topics.iter().find_map(|topic| topic(context, module, name, arguments).transpose()).transpose()
}
