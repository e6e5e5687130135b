//! An EPP client.

#[cfg(feature = "afnic")]
pub mod afnic_mail;
#[cfg(feature = "das")]
pub mod das;
pub mod framing;
pub mod transport;

pub use transport::{Identity, Trust};
