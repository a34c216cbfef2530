//! States to text, JSON, tables and HTML.

pub mod json;
