//! An EPP client.

pub mod framing;
pub mod transport;

pub use transport::{Identity, Trust};
