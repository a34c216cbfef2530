//! Terms to a resolved program: loading, modules, grammar rules, lowered bodies and entries.

mod body;
mod call_graph;
mod entry;
mod grammar;
mod inspect;
mod load;
mod lookup;
mod lower;
mod model;
mod place;
mod predicate;
mod source_file;
pub mod summary;
mod survey;
mod warning;

pub use body::*;
pub use call_graph::CallGraph;
pub use entry::*;
pub use grammar::translate_grammar;
pub use load::{Alone, EXTENSIONS, Installation, Layout, LoadError, LoadOptions, Outline, Revision};
pub use lookup::{Key, LONGEST_REEXPORT};
pub use lower::is_control;
pub use model::*;
pub use place::{At, Point};
pub use predicate::*;
pub use source_file::*;
pub use survey::{Survey, formats_goal, is_stock_name};
pub use warning::{Warning, WarningCode};
