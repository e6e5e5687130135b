//! A local EPP registry for tests: real TLS on loopback, state in memory, and faults on demand.
//!
//! ```
//! use epp_sandbox::Sandbox;
//! use epp_types::domain;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), epp_sandbox::Error> {
//! let sandbox = Sandbox::start().await?;
//! sandbox.execute("ClientY", domain::Create::new("taken.example", "transfer-code"))?;
//!
//! // Connect to this address, trust this CA, show this identity, and log in as `ClientX`.
//! let _ = (sandbox.address(), sandbox.ca_pem(), sandbox.client_pem(), epp_sandbox::PASSWORD);
//! # Ok(())
//! # }
//! ```

mod builder;
mod change;
mod das;
mod engine;
mod error;
mod fault;
mod flavour;
mod message;
mod record;
mod registry;
mod sandbox;
mod server;

pub use builder::{Builder, TlsVersion};
pub use change::{Change, Dispute, Qualification};
pub use error::Error;
pub use fault::Fault;
pub use flavour::{Flavour, Variant};
pub use message::Message;
pub use record::{Direction, Entry, RawFrame, Record, Verb};
pub use sandbox::Sandbox;

/// The accounts that every sandbox has.
pub const ACCOUNTS: [&str; 2] = ["ClientX", "ClientY"];

/// The password that each of the [`ACCOUNTS`] starts with.
pub const PASSWORD: &str = "Sandbox-pw1";
