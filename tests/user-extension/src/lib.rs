//! An invented extension and object mapping, with no hand-written Rust.

include!(concat!(env!("OUT_DIR"), "/lock.rs"));
include!(concat!(env!("OUT_DIR"), "/mailbox.rs"));

/// Schemas that use XSD's constructs in awkward ways.
pub mod constructs {
    include!(concat!(env!("OUT_DIR"), "/constructs.rs"));
}

/// A registry's own mapping for domains, and an extension of its check.
pub mod own {
    include!(concat!(env!("OUT_DIR"), "/own.rs"));
}

/// A registry's altered copies of the core schemas.
pub mod altered {
    include!(concat!(env!("OUT_DIR"), "/altered.rs"));
}
