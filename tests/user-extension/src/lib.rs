//! An invented extension and object mapping, with no hand-written Rust.

include!(concat!(env!("OUT_DIR"), "/lock.rs"));
include!(concat!(env!("OUT_DIR"), "/mailbox.rs"));

/// Schemas that use XSD's constructs in awkward ways.
pub mod constructs {
    include!(concat!(env!("OUT_DIR"), "/constructs.rs"));
}
