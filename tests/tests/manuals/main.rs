//! Every example of the five registries' manuals: decoded, written back, and built as a user would.

mod commands;
mod examples;
mod snapshot;
