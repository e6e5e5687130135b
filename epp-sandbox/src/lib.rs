//! A local EPP registry.
