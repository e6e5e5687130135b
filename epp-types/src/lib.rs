//! EPP frames as Rust types, generated from the schemas. There is no I/O here.
//!
//! Each schema is a module: [`domain`], [`host`], [`contact`], [`sec_dns`] and so on, with the
//! envelope in [`epp`]. Registries' and optional extensions are behind Cargo features.
//!
//! - A required field is an argument of `new`, an optional one has a `with_` setter, and a choice is
//!   an enum.
//! - A [`Command`] becomes a [`Request`], and its answer is a [`Reply`]. A [`Frame`] is any document.
//! - Writing is strict: facets and counts are checked first. Reading is tolerant, and records each
//!   [`Deviation`](xml::Deviation).
//!
//! ```
//! use epp_types::{Command, domain, xml::Encoder};
//!
//! let request = domain::Check::new(["example.ch", "example.li"]).into_request();
//! let frame = request.encode(&Encoder::new(), Some("ABC-1"))?;
//! assert!(frame.xml.contains("<domain:name>example.li</domain:name>"));
//! # Ok::<(), epp_types::xml::CheckError>(())
//! ```

mod explanation;
mod frame;
#[rustfmt::skip]
mod generated;
pub mod object;
mod reply;
mod request;
#[doc(hidden)]
pub mod runtime;
mod salvage;
mod shorthands;
mod value;
pub mod xml;

pub use frame::Frame;
pub use generated::*;
/// The date library that [`Date`] and [`DateTime`] are built on.
pub use jiff;
pub use reply::{DataError, Reply};
pub use request::{Command, Encoded, Request};
/// An exact decimal number, for money.
pub use rust_decimal::Decimal;
pub use value::{Date, DateTime, ParseDateError, Secret};
