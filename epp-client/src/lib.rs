//! An EPP client.
