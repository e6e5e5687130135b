//! Generates code, compiles it with rustc and runs it.

mod content_models;
mod docs;
mod long_names;
mod patterns;
mod published;
mod released;
mod scratch;
mod warnings;
