//! States to text, JSON, tables and HTML.

pub mod diagnostic;
pub mod json;
pub mod text;
