//! Framing, transports, identities and TLS, against loopback servers that the tests start.
//!
//! Tests that need the `openssl` command run with `--include-ignored`.

mod dialing;
mod framing;
mod handshake;
#[cfg(feature = "https")]
mod https;
#[cfg(feature = "https")]
mod https_sessions;
mod identity;
mod openssl_keys;
mod openssl_peer;
mod rejected;
mod stream;
mod support;
