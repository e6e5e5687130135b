//! NASK, the registry of .pl: what its profiles add to the types.
//!
//! ```
//! use epp_client::{Client, domain, registry, registry::nask};
//!
//! let create = domain::Create::new("Żółw.pl", "transfer-code").with_extension(nask::book());
//! let frames = Client::builder(registry::nask()).dry_run(create)?;
//! assert!(frames[0].xml.contains("http://www.dns.pl/nask-epp-schema/domain-2.1"));
//! assert!(frames[0].xml.contains("<extdom:book/>"));
//! # Ok::<(), epp_client::Error>(())
//! ```

mod commands;
mod events;
pub(super) mod profiles;
mod reason;
mod report;

pub use commands::{book, cancel_report, consent, create_future, individual, reactivate, taste};
pub use reason::ReasonCode;
pub use report::{Report, contacts, domains, funds, futures, hosts, payments};
