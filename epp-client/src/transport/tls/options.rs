//! The settings that TLS over TCP and HTTPS share.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use crate::transport::limits::Limits;
use crate::transport::{Identity, Trust};

/// How to reach a server, prove who we are and check who it is.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TlsOptions {
    pub(super) identity: Option<Identity>,
    pub(super) trust: Trust,
    pub(super) server_name: Option<String>,
    pub(super) addresses: Option<Vec<SocketAddr>>,
    pub(super) source_address: Option<IpAddr>,
    pub(super) backend: TlsBackend,
    pub(super) limits: Limits,
}

impl TlsOptions {
    /// No client certificate, the system's roots, 30 seconds a step and frames of up to 32 MiB.
    pub fn new() -> Self {
        Self::default()
    }

    /// The client certificate and its key.
    pub fn identity(mut self, identity: Identity) -> Self {
        self.identity = Some(identity);
        self
    }

    /// Which server certificates to accept.
    pub fn trust(mut self, trust: Trust) -> Self {
        self.trust = trust;
        self
    }

    /// The name to ask for (SNI) and to expect in the server's certificate, in place of the host.
    pub fn server_name(mut self, name: impl Into<String>) -> Self {
        self.server_name = Some(name.into());
        self
    }

    /// The addresses to try, in order, in place of looking up the host.
    pub fn addresses(mut self, addresses: impl IntoIterator<Item = SocketAddr>) -> Self {
        self.addresses = Some(addresses.into_iter().collect());
        self
    }

    /// The local address to connect from, since registries allow by address. Only the server's
    /// addresses of the same family are tried, so `0.0.0.0` means any address, but IPv4.
    pub fn source_address(mut self, address: IpAddr) -> Self {
        self.source_address = Some(address);
        self
    }

    /// The TLS library to use.
    pub fn backend(mut self, backend: TlsBackend) -> Self {
        self.backend = backend;
        self
    }

    /// The time limit for each of the look-up, connecting, the handshake, the greeting and closing.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.limits.timeout = limit;
        self
    }

    /// The longest frame to accept, in bytes.
    pub fn max_frame_len(mut self, limit: usize) -> Self {
        self.limits.max_frame_len = limit;
        self
    }
}

/// A TLS library. Enabling a feature never changes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TlsBackend {
    /// rustls: TLS 1.3, and TLS 1.2 with ECDHE and AES-GCM or ChaCha20.
    #[default]
    Rustls,
    /// The platform's library, for servers that have only CBC or RSA key exchange suites.
    /// Needs the feature `native-tls`.
    #[cfg(feature = "native-tls")]
    Native,
}
