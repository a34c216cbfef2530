//! States to text, JSON, tables and HTML.

pub mod annotated;
pub mod compare;
pub mod diagnostic;
pub mod html;
pub mod joined;
pub mod json;
mod json_types;
pub mod linked;
pub mod losses;
pub mod modes;
pub mod pldoc;
pub mod results;
pub mod shown;
#[cfg(test)]
mod tests;
pub mod text;
pub mod warnings;
pub mod words;
