//! A local EPP registry for tests: real TLS on loopback, state in memory, and faults on demand.
//!
//! ```
//! use epp_client::{domain, registry};
//! use epp_sandbox::Sandbox;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let sandbox = Sandbox::start().await?;
//! sandbox.execute("ClientY", domain::Create::new("taken.example", "transfer-code"))?;
//!
//! let client = sandbox.client(registry::rfc()).connect().await?;
//! let reply = client.send(domain::Check::new(["taken.example"])).await?;
//! assert!(!reply.data()?.cd[0].name.avail);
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
#[doc(hidden)]
pub mod listener;
mod message;
mod record;
mod registry;
mod sandbox;
mod server;
mod verb;

pub use builder::{Builder, TlsVersion};
pub use change::{Change, Dispute, Qualification};
pub use error::Error;
pub use fault::Fault;
pub use flavour::{Flavour, Variant};
pub use message::Message;
pub use record::{Direction, Entry, Record, RecordedFrame};
pub use sandbox::Sandbox;
pub use verb::Verb;

/// The accounts that every sandbox has.
pub const ACCOUNTS: &[&str] = &["ClientX", "ClientY"];

/// The password that each of the [`ACCOUNTS`] starts with.
pub const PASSWORD: &str = "Sandbox-pw1";
