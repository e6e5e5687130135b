//! Turns EPP schemas into Rust types.
