//! Generates code, compiles it with rustc and runs it.

mod content_models;
mod docs;
mod patterns;
mod published;
mod scratch;
mod warnings;
