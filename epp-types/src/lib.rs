//! EPP frames as Rust types.
