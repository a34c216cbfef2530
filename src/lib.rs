//! Groundness, freeness, linearity and sharing analysis for Prolog.

mod builtins;
mod domains;
mod program;
mod syntax;
